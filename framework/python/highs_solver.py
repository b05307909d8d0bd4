#!/usr/bin/env python3
"""HiGHS, through scipy, as a whole solver. It is pdbench's built-in `highs`."""

import numpy as np
import scipy.optimize

from pdbench_sdk import Answer, Decline, Params, Problem, Solver, as_program, serve

TIGHTEST = 1e-10  # HiGHS ignores a tolerance below this


class Highs(Solver):
    name, title = "highs", "HiGHS"

    def __init__(self, problem: Problem, params: Params) -> None:
        self.program = as_program(problem)
        if self.program.p.nnz:
            raise Decline("scipy's interface to HiGHS takes only linear programs")

    def solve(self, tol: float) -> Answer:
        lp, used = self.program, max(tol, TIGHTEST)
        options = {name + "_tolerance": used for name in ("primal_feasibility", "dual_feasibility", "ipm_optimality")}
        found = scipy.optimize.linprog(lp.q, lp.g, lp.h, lp.a, lp.b, np.c_[lp.lower, lp.upper], method="highs", options=options)
        if not found.success:
            return Answer(None, gave_up=found.message)
        # scipy's marginals are the optimum's derivatives, which have the other sign.
        of_bounds = -found.lower.marginals - found.upper.marginals
        gave_up = f"it takes no tolerance below {TIGHTEST}" if tol < TIGHTEST else ""
        return lp.answer(found.x, -found.eqlin.marginals, -found.ineqlin.marginals, of_bounds, gave_up)


if __name__ == "__main__":
    serve(Highs)

#!/usr/bin/env python3
"""CVXOPT's interior-point methods as a whole solver. It is pdbench's built-in `cvxopt`."""

from typing import Any

import cvxopt
import numpy as np
import scipy.sparse

from pdbench_sdk import Answer, Params, Problem, Solver, as_program, serve

# CVXOPT needs independent equalities. Without them only its dense, regularised LDLᵀ can go on, up to this order.
DENSE_ORDER = 1500
REGULARISATION = 1e-9
# This is its default. The same number decides when it calls a problem infeasible, which a looser one makes it do wrongly.
LOOSEST_FEASIBILITY = 1e-7


def converted(matrix: Any) -> Any:
    """Returns CVXOPT's dense or sparse matrix, whichever suits."""
    rows, columns = matrix.shape
    if 3 * matrix.nnz > rows * columns:
        return cvxopt.matrix(matrix.toarray())
    entries = matrix.tocoo()
    return cvxopt.spmatrix(entries.data.tolist(), entries.row.tolist(), entries.col.tolist(), (rows, columns), "d")


class Cvxopt(Solver):
    name, title = "cvxopt", "CVXOPT"

    def __init__(self, problem: Problem, params: Params) -> None:
        self.program = qp = as_program(problem)
        # It has no bounds on variables, so they become rows: of A where they are equal, and else of G.
        each = scipy.sparse.identity(len(qp.q), format="csr")
        fixed = qp.lower == qp.upper
        above, below = np.isfinite(qp.upper) & ~fixed, np.isfinite(qp.lower) & ~fixed
        self.fixing, self.bounding = each[fixed], scipy.sparse.vstack([each[above], -each[below]])
        a, b = scipy.sparse.vstack([qp.a, self.fixing]), np.r_[qp.b, qp.upper[fixed]]
        g, h = scipy.sparse.vstack([qp.g, self.bounding]), np.r_[qp.h, qp.upper[above], -qp.lower[below]]
        self.order = len(qp.q) + len(b) + len(h)
        self.arguments = [cvxopt.matrix(qp.q), converted(g), cvxopt.matrix(h), converted(a), cvxopt.matrix(b)]
        self.method = cvxopt.solvers.lp
        if qp.p.nnz or not len(h):
            self.method = cvxopt.solvers.qp
            self.arguments.insert(0, converted(qp.p))

    def solve(self, tol: float) -> Answer:
        options = {"show_progress": False, "abstol": tol, "reltol": tol, "feastol": min(tol, LOOSEST_FEASIBILITY)}
        try:
            return self.call(options=options)
        except (ValueError, ArithmeticError) as error:  # how it reports a singular system
            if self.order > DENSE_ORDER:
                return Answer(None, gave_up=str(error))
        try:
            return self.call(options={**options, "kktreg": REGULARISATION}, kktsolver="ldl")
        except (ValueError, ArithmeticError) as error:
            return Answer(None, gave_up=str(error))

    def call(self, **settings: Any) -> Answer:
        found = self.method(*self.arguments, **settings)
        gave_up = "" if found["status"] == "optimal" else f"its status is “{found['status']}”"
        if any(found[name] is None for name in "xyz"):
            return Answer(None, gave_up=gave_up)
        qp = self.program
        z, of_a, of_g = (np.array(found[name]).ravel() for name in "xyz")
        of_bounds = self.fixing.T @ of_a[len(qp.b):] + self.bounding.T @ of_g[len(qp.h):]
        return qp.answer(z, of_a[:len(qp.b)], of_g[:len(qp.h)], of_bounds, gave_up)


if __name__ == "__main__":
    serve(Cvxopt)

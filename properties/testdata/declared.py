"""AFBA with every declaration. Under OVERSTATED each claims too much."""

import os

from pdbench_sdk import Algorithm, Descent, Lyapunov, Param, Range, Rate, State, Twin, serve

OVERSTATED = bool(os.environ.get("OVERSTATED"))


class Declared(Algorithm, Descent, Lyapunov, Twin):
    name, same_as = "declared", "afba"
    parameters = (Param("alpha"), Param("beta"), Param("share"))
    rate = Rate(3 if OVERSTATED else 1, averaged=True)
    ranges = (Range("share", 0.1, 1),)

    @staticmethod
    def steps(c, p):
        p.setdefault("beta", 0.99 * p.setdefault("share", 1) / (p.setdefault("alpha", c.alpha) * c.norm_k2))

    @staticmethod
    def twin_params(c, p):
        return {"alpha": p["alpha"], "beta": p["beta"] / (1 + OVERSTATED)}

    def step(self):
        p, alpha, beta = self.problem, self.problem.step_size(self.params["alpha"]), self.params["beta"]
        bar = p.prox(self.x - alpha * (p.gradient(self.x) + p.kt(self.dual)), alpha)
        last, self.dual = self.dual, p.dual_prox(self.dual + beta * p.k(bar), beta)
        self.x = bar + alpha * p.kt(last - self.dual)

    def translate(self):
        return State(self.x, self.dual)

    def lyapunov(self, star):
        d = star.offset
        return d.x @ d.x / self.params["alpha"] + (not OVERSTATED) * d.dual @ d.dual / self.params["beta"]

    def decrease(self, move):
        alpha = self.params["alpha"]
        lead = move.x + alpha * self.problem.kt(move.dual)
        return (1 / alpha - self.problem.constants.lipschitz / 2) * lead @ lead * (1 + 9 * OVERSTATED)


serve(Declared)

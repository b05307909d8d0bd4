#!/usr/bin/env python3
"""BALPA on the Python SDK, as an example of Problem.factor."""

from pdbench_sdk import Algorithm, Carrier, Constants, Factors, Param, Params, Problem, Reflector, Vector, serve


class Balpa(Algorithm, Carrier, Factors, Reflector):
    name, title = "balpa-py", "BALPA (Python)"
    parameters = (Param("alpha", "primal step", "1/L"), Param("gamma", "dual step", "1e9/(α‖K‖²)"))
    forms, proved = ("lifted", "direct"), ("sgd", "saga", "lsvrg")
    step_rule, condition = "α = 1/L, γ = 1e9/(α‖K‖²)", "α < 2/L, γ > 0"
    carried = ("pull",)

    @staticmethod
    def steps(c: Constants, p: Params) -> None:
        p.setdefault("gamma", 1e9 / (p.setdefault("alpha", c.alpha) * c.norm_k2))

    @staticmethod
    def converges(c: Constants, p: Params) -> bool:
        return p["alpha"] < c.max_alpha and p["gamma"] > 0

    @staticmethod
    def region(c: Constants, s: float, t: float) -> Params:
        return {"alpha": c.alpha_at(s), "gamma": 10 ** (12 * t - 3) / (c.alpha_at(s) * c.norm_k2)}

    def __init__(self, problem: Problem, params: Params, x: Vector, dual: Vector) -> None:
        super().__init__(problem, params, x, dual)
        self.solve = problem.factor(1 / params["gamma"], params["alpha"])
        self.pull = problem.kt(dual)

    def step(self) -> None:
        p, alpha = self.problem, self.problem.step_size(self.params["alpha"])
        bar = p.prox(self.x - alpha * (p.gradient(self.x) + self.pull), alpha)
        self.dual = self.dual + self.solve(p.k(bar) - p.rhs)
        pull = p.kt(self.dual)
        self.x, self.pull = bar + alpha * (self.pull - pull), pull

    def distance(self, x: Vector, dual: Vector) -> float:
        alpha, pull = self.params["alpha"], self.problem.kt(dual)
        return float(x @ x / alpha + dual @ dual / self.params["gamma"] + alpha * pull @ pull)

    def reflection(self) -> float:
        return 2 - self.params["alpha"] * self.problem.constants.lipschitz / 2


if __name__ == "__main__":
    serve(Balpa)

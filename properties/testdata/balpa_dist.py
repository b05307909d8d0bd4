"""The twin of plugins/balpa/dist.go."""

from pdbench_sdk import Agent, Factors, Param, serve


class Dist(Agent, Factors):
    name, parameters = "dist", (Param("alpha"), Param("gamma"))

    @staticmethod
    def steps(c, p):
        p.setdefault("alpha", c.alpha)
        p.setdefault("gamma", 0.5)

    def __init__(self, problem, params, state):
        super().__init__(problem, params, state)
        self.alpha, self.gamma = params["alpha"], params["gamma"]
        self.scale = self.alpha / (1 - self.gamma)
        self.shift = self.alpha * (1 + self.gamma) / self.gamma - self.scale
        self.solve = problem.factor(self.shift, self.scale)
        self.pull = self.new_pull()

    def new_pull(self):
        pull = self.problem.kt(self.dual)
        pull[:len(self.mu)] += self.mu
        return pull

    def step(self):
        p, alpha = self.problem, self.problem.step_size(self.alpha)
        bar = p.prox(self.x - alpha * (self.pull + p.gradient(self.x)), alpha)
        own = bar[:len(self.mu)]
        self.mu = self.mu + self.gamma / self.alpha / 2 * (own - p.exchange(own))
        self.dual = self.dual + self.solve(p.k(bar) - p.rhs)
        last, self.pull = self.pull, self.new_pull()
        self.x = bar + alpha * (last - self.pull)

    def distance(self, d):
        kt = self.problem.kt(d.dual)
        return d.x @ d.x / self.alpha + self.alpha / self.gamma * d.mu_norm2 + self.shift * d.dual @ d.dual + self.scale * kt @ kt


serve(Dist)

"""The Python twin of probe in oracles_test.go: each step calls other oracles, and leaves their answers in the state."""

import numpy as np

from pdbench_sdk import Algorithm, Lyapunov, Need, Reporter, Watcher, serve


class Probe(Algorithm, Lyapunov, Reporter, Watcher):
    name, forms = "probe", ("lifted", "stacked", "direct")
    needs, watched = (Need.BLOCKS, Need.CONVEXITY), ("number",)
    number = 0.0

    def report(self):
        return 2 * self.x, self.dual

    def lyapunov(self, star):
        return star.primal_gap(self.x) + 3 * star.dual_gap(self.dual) + star.offset.x @ star.offset.x

    def step(self):
        p, k = self.problem, self.problem.iteration
        u, v = np.sin(np.arange(p.primal_size) + k), np.cos(np.arange(p.dual_size) + k)
        s, t = p.pool_steps(1.5 + u, 1.5 + v)
        if k == 0:
            self.number = p.value(u) + p.constants.mu
            if p.block_count() > 1:
                self.x = p.block_gradient(u, 1)
        elif k == 1:
            self.number, self.x = p.value_and_gradient(u)
        elif k == 2:
            self.number, self.x, self.dual = p.uniform(), p.prox(u, s), p.dual_prox(v, t)
            if p.block_count() > 1:
                self.number += p.block_lipschitz(p.block_count() - 1)
        elif k == 3:
            self.dual, self.x = p.abs_sums()
            p.add_work(17)
        elif k == 4:
            self.x, self.dual = u, v
            for block in p.row_blocks(3):
                self.dual[block.rows] = block.dual_prox(block.k(u), block.norm_k2)
            for block in p.row_blocks(2):
                self.x = self.x + block.kt(self.dual[block.rows])
        elif k == 5:
            system = p.dual_system()
            system.factor(t, s)
            system.factor(t * t, 1 / s)
            self.x, self.dual = p.loss_prox(0.3)(u), system.solve(v)
        elif k == 6:
            scaled, of_x, of_dual = p.equilibrate()
            self.x, self.dual = scaled.prox(u, s) + of_x + scaled.kt(v), scaled.dual_prox(scaled.k(u), 2) + of_dual
        elif p.constants.quadratic:
            system = p.primal_system()
            system.factor(s, t)
            system.factor(s * s, 1 / t)
            self.x = system.solve(p.hessian(u) + p.linear() + p.linear())


serve(Probe)

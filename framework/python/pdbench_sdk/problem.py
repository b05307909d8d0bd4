"""The counted oracles of min F(X) + R(X) + H(KX). None of them changes its arguments."""

from __future__ import annotations

import copy
import math
import time
from functools import cache, cached_property

import numpy as np
import scipy.sparse

from .arrays import Vector, scale_rows
from .constants import Constants
from .core import Core
from .operators import Operator, scaled, sums_of
from .parts import Part, joined
from .rows import RowBlock, deal_terms
from .system import Cholesky, Solve, System

__all__ = ["Constants", "Problem"]


class Problem(Core):
    """Core's oracles, and those that only some methods need. Each has the contract and the counts of its namesake in Go."""

    def value(self, x: Vector) -> float:
        """Returns F(x), for an epoch. A difference of values is lost in their rounding once the steps are small."""
        self._counts.values += 1
        self._counts.values_alone += 1
        self._count_epoch()
        return self._loss.value(x[:self._n])

    def value_and_gradient(self, x: Vector) -> tuple[float, Vector]:
        """Returns F(x) and the exact ∇F(x), for one epoch."""
        self._counts.values += 1
        self._count_epoch()
        value, gradient = self._loss.value_and_gradient(x[:self._n])
        return value, self._padded(gradient)

    def _need_quadratic(self, call: str) -> None:
        if not self.constants.quadratic:
            raise ValueError(f"{call} is for a quadratic F; test constants.quadratic, or list Need.QUADRATIC in needs")

    def hessian(self, v: Vector) -> Vector:
        """Returns Pv, where F(X) = ½⟨X, PX⟩ + ⟨q, X⟩ + F(0). It counts as a full gradient."""
        self._need_quadratic("hessian")
        self._count_epoch()
        return self._padded(self._loss.hessian_times(v[:self._n]))

    def linear(self) -> Vector:
        """Returns q. The first call counts as a full gradient."""
        self._need_quadratic("linear")
        return self._linear

    @cached_property
    def _linear(self) -> Vector:
        self._count_epoch()
        return self._padded(self._loss.gradient(np.zeros(self._n)))

    def loss_prox(self, t: float) -> Solve:
        """Returns the function prox_{tF}. For a quadratic F a call counts as one epoch; for others, as its gradients."""
        make = self._exact_prox if self.constants.quadratic else self._iterative_prox
        on_x = self._set_up.recall(self, "loss_prox", t, lambda: make(t))
        return lambda v: np.concatenate([on_x(v[:self._n]), v[self._n:]])

    def _exact_prox(self, t: float) -> Solve:
        if self._on_operators and not self._loss.has_stored_rows():
            solve = self._image_solver.solver(np.ones(self._n), t, [], np.empty(0))
        else:
            solve = Cholesky().factor(1 + t * self._loss.ridge, t * self._loss.hessian())
        self._counts.prox_factors += 1
        at_zero = self._loss.gradient(np.zeros(self._n))

        def prox(v: Vector) -> Vector:
            self._counts.solves += 1
            self._counts.prox_solves += 1
            self._count_epoch()
            return solve(v - t * at_zero)

        return prox

    def _iterative_prox(self, t: float) -> Solve:
        """Minimises t·f(x) + ½‖x − v‖² to rounding by Nesterov's method, from the last answer."""
        smoothness = 1 + t * self.constants.lipschitz
        momentum = (math.sqrt(smoothness) - 1) / (math.sqrt(smoothness) + 1)
        x = np.zeros(self._n)

        def prox(v: Vector) -> Vector:
            nonlocal x
            ahead = x
            for _ in range(int(40 * math.sqrt(smoothness))):
                slope = t * self.gradient(ahead)[:self._n] + ahead - v
                last, x = x, ahead - slope / smoothness
                ahead = x + momentum * (x - last)
                if not np.linalg.norm(slope) > 1e-13 * np.linalg.norm(v):
                    break
            return x

        return prox

    def block_count(self) -> int:
        """Returns m, where F is the mean of F₀ … F_{m−1}."""
        return int(self._loss.blocks)

    def _check_block(self, call: str, i: int) -> None:
        if not self._each_block:
            raise ValueError(f"{call} needs Need.BLOCKS in needs")
        if not 0 <= i < self._loss.blocks:
            raise ValueError(f"{call} got block {i}, but they count from 0 to {self._loss.blocks - 1}")

    def block_lipschitz(self, i: int) -> float:
        """Returns an upper bound on the Lipschitz constant of ∇Fᵢ."""
        self._check_block("block_lipschitz", i)
        return float(self._each_block[i])

    def block_gradient(self, x: Vector, i: int) -> Vector:
        """Returns ∇Fᵢ(x), for 1/m of an epoch."""
        self._check_block("block_gradient", i)
        self._estimator.blocks_taken += 1
        self._counts.single_blocks += 1
        loss, x = self._loss, x[:self._n]
        rows, place = loss.block(i)
        return self._padded(loss.complete(loss.blocks * (loss.slopes(rows @ x, place) @ rows), x))

    def row_blocks(self, count: int) -> list[RowBlock]:
        """Deals the rows of K out in turn, into at most count blocks over which H is a sum. It is neither counted nor timed.

        Where K has a wide operator each term is one block instead, and a scan's angles are dealt into count blocks of their own.
        """
        if count < 1:
            raise ValueError(f"row_blocks cannot make {count} blocks")
        return self._set_up.recall(self, "row_blocks", count, lambda: self._row_blocks(count))

    def _row_blocks(self, count: int) -> list[RowBlock]:
        began = time.perf_counter()
        if self._is_wide:
            blocks = deal_terms(self._counts, self._d_parts + self._b_parts, self._lifted, self.rhs, self._penalty, count)
        else:
            blocks = self._deal_rows(count)
        for block in blocks:
            block._prox_share *= self._size / max(self._size + self._own.size, 1)
        self._counts.untimed += time.perf_counter() - began
        return blocks

    def _deal_rows(self, count: int) -> list[RowBlock]:
        parts = len(self.rhs)
        if parts < self.dual_size:
            parts += len(self._penalty.starts) - 1
        k, entries = self._matrix(), self._d.size + self._b.size + self._lifted
        count = min(count, parts)
        return [RowBlock(self._counts, k, entries, self.rhs, self._penalty, np.arange(i, parts, count)) for i in range(count)]

    def uniform(self) -> float:
        """Draws from [0, 1), on the run's own stream."""
        return (self._stream.next() >> 11) * 2.0**-53

    def abs_sums(self) -> tuple[Vector, Vector]:
        """Returns Σⱼ|Kᵢⱼ| for each row and Σᵢ|Kᵢⱼ| for each column, at the cost of two products."""
        self._counts.scans += 2
        return self._sums(1)

    def pool_steps(self, primal: Vector, dual: Vector) -> tuple[Vector, Vector]:
        """Returns steps for X and for Λ, each lowered to the least of its group of the penalty."""
        primal, dual = primal.copy(), dual.copy()
        for penalty, steps in ((self._r, primal), (self._penalty, dual))[:1 + (self._r is self._own)]:
            if penalty.size:
                steps[-penalty.size:] = penalty.least(steps[-penalty.size:])[penalty.group]
        return primal, dual

    def majorant(self) -> Vector:
        """Returns m, as long as X, with ∇²F ⪯ diag(m) everywhere. Like L it is neither counted nor timed."""
        return self._diagonal_only("majorant")

    def restraint(self) -> Vector:
        """Returns c, for the steps 1/αⱼ = mⱼ + cⱼ/α. It is small where R leaves the entry alone; reweight changes the rest."""
        return self._diagonal_only("restraint")

    def _diagonal_only(self, call: str) -> Vector:
        if not self.constants.diagonal:
            raise ValueError(f"{call} needs constants.diagonal")
        return self._diagonal[call].copy()

    def row_squares(self, weights: Vector) -> Vector:
        """Returns the diagonal of K·diag(weights)·Kᵀ, at the cost of one product."""
        return self._row_squares(weights)

    def dual_system(self) -> System:
        """Returns diag(shift) + K·diag(weights)·Kᵀ."""
        return self._set_up.recall(self, "dual_system", 0, self._dual_system)

    def _dual_system(self) -> System:
        matrix = cache(self._matrix)

        def factor(cholesky: Cholesky, shift: Vector, weights: Vector) -> Solve:
            if solve := self._unfactorised(shift, weights, self.constants.diagonal and self._solver == "cg"):
                return solve
            if self.constants.diagonal:
                self._counts.solver = "cholesky"
            self._counts.dual_factors += self.dual_size > 0
            return cholesky.factor(shift, matrix() @ scale_rows(matrix().T, weights))

        def count_solve() -> None:
            self._counts.solves += 1

        return System(factor, count_solve, self._set_up)

    def primal_system(self) -> System:
        """Returns P + diag(shift) + Kᵀ·diag(weights)·K, for a quadratic F. A solve also counts as an epoch."""
        self._need_quadratic("primal_system")
        return self._set_up.recall(self, "primal_system", 0, self._primal_system)

    def _primal_system(self) -> System:
        def count_solve() -> None:
            self._counts.solves += 1
            self._counts.primal_solves += 1
            self._count_epoch()

        is_wide = self._is_wide or any(part.wide for part in self._loss.parts)
        if is_wide or self._on_operators and not self._loss.has_stored_rows() and not self._split:
            return System(lambda _, shift, weights: self._primal_on_image(shift, weights), count_solve, self._set_up)
        k, hessian = self._matrix(), self._loss.hessian()
        if self._lifted:
            hessian = scipy.sparse.block_diag([hessian, scipy.sparse.csr_matrix((self._lifted, self._lifted))])
        ridge = np.concatenate([self._loss.ridge, np.zeros(self._lifted)])

        def factor(cholesky: Cholesky, shift: Vector, weights: Vector) -> Solve:
            self._counts.primal_factors += 1
            coupling = [k.T @ scale_rows(k, weights)] if self.dual_size else []
            return cholesky.factor(shift + ridge, hessian, *coupling)

        return System(factor, count_solve, self._set_up)

    def _primal_on_image(self, shift: Vector, weights: Vector) -> Solve:
        """Eliminates a lifted y = (v_y + WBx)/(S + W), which leaves the rows of B the weights WS/(S + W)."""
        n, rows = self._n, self._d_parts + self._b_parts
        if not self._lifted:
            return self._image_solver.solver(shift, 1, rows, weights)
        total = shift[n:] + weights[self._split:]
        share = weights[self._split:] / total
        on_image = self._image_solver.solver(shift[:n], 1, rows, np.concatenate([weights[:self._split], share * shift[n:]]))

        def solve(v: Vector) -> Vector:
            self._counts.products += 2
            x = on_image(v[:n] + (share * v[n:]) @ self._b)
            return np.concatenate([x, v[n:] / total + share * (self._b @ x)])

        return solve

    def equilibrate(self) -> tuple[Problem, Vector, Vector]:
        """Returns the problem with the rows of D and B scaled to unit length, and y with them; and the scales of X and of Λ.

        A state of it, times the scales entry by entry, is a state of this one.
        """
        twin, primal, dual = self._set_up.recall(self, "equilibrate", 0, self._equilibrate)
        return twin, primal.copy(), dual.copy()

    def _equilibrate(self) -> tuple[Problem, Vector, Vector]:
        primal, dual = np.ones(self.primal_size), np.ones(self.dual_size)
        if self._equilibrated:
            return self, primal, dual
        self._counts.scans += 2
        split, twin = self._split, copy.copy(self)
        twin._d_parts, norms = self._divide_rows(self._d_parts, np.sqrt(sums_of(self._d, 2)[0]))
        dual[:split] /= norms
        twin._d, twin.rhs = joined(twin._d_parts, self._n), self.rhs * dual[:len(self.rhs)]
        if self._lifted:
            primal[self._n:] = np.sqrt(sums_of(self._b, 2)[0])
            if not self._penalty.separable:
                primal[-self._size:] = self._penalty.root_mean_square(primal[-self._size:])
            twin._b_parts, primal[self._n:] = self._divide_rows(self._b_parts, primal[self._n:])
            dual[split:] /= primal[self._n:]
            twin._b, twin._penalty = joined(twin._b_parts, self._n), self._penalty.composed(primal[-self._size:])
            twin._equilibrated = True
        return twin, primal, dual

    def _divide_rows(self, parts: list[Part], norms: Vector) -> tuple[list[Part], Vector]:
        """Also returns the norms that it took. In a sum on operators, or among wide ones, all rows of one count alike."""
        r = self._penalty
        is_plain = not r.terms and r.shift is None and r.kind not in ("squares", "kl")
        as_wholes, norms, divided, first = self._is_wide or self._on_operators and not is_plain, norms.copy(), [], 0
        for part in parts:
            own = norms[first:first + part.matrix.shape[0]]
            first += len(own)
            if as_wholes:
                own[:] = np.sqrt(np.mean(own**2))
            own[own == 0] = 1
            matrix = scaled(part.matrix, 1 / own) if isinstance(part.matrix, Operator) else scale_rows(part.matrix, 1 / own)
            divided.append(part._replace(matrix=matrix, basis=part.basis if as_wholes else None))
        return divided, norms

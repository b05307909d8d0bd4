"""The oracles that every plain splitting method needs."""

from __future__ import annotations

import math

import numpy as np
import scipy.sparse

from . import plugin_pb2 as pb
from .arrays import Mapper, Matrix, Vector, stack
from .constants import Constants
from .counts import Counts
from .decline import NotFactorised
from .gradient import Estimator, Stream
from .image import ImageSolver
from .loss import Loss
from .normal import conjugate_gradients
from .operators import sums_of
from .parts import joined, parts_of
from .penalty import Penalty
from .recall import SetUp
from .system import Cholesky, Solve

_MOST_DENSE_ROWS = 10_000
"""The order past which a dense factorisation gives way to conjugate gradients, as in Go."""


class Core:
    def __init__(self, request: pb.StartRequest, agent: int = 0, mapper: Mapper | None = None) -> None:
        p = request.problem.agents[agent] if request.problem.agents else request.problem
        c, mapper = request.constants, mapper or Mapper()
        # To the method the split form is direct, with the lifted y as further variables that f ignores.
        is_split = request.form == "split"
        self.form = "direct" if is_split else request.form
        self.constants = Constants(
            p.n + p.b.rows * is_split, c.l, c.norm_k2, c.alpha, c.max_alpha, c.block_l, c.mean_block_l, c.norm,
            mu=c.mu, quadratic=p.loss.kind == "squares", form=self.form, diagonal=bool(c.majorant),
            network=bool(c.agent_l), min_lipschitz=min(c.agent_l, default=0.0),
            own_lipschitz=c.agent_l[agent] if c.agent_l else 0.0, mixing_min=c.mixing_min, mixing_second=c.mixing_second)
        self._n, self._size = p.n, p.penalty.size or p.b.rows
        self._d_parts = parts_of(p.d, p.n, mapper)
        self._b_parts = [] if request.form == "direct" else parts_of(p.b, p.n, mapper)
        self._d, self._b = joined(self._d_parts, p.n), joined(self._b_parts, p.n)
        self._on_operators, self._is_wide = p.on_operators, any(part.wide for part in self._d_parts + self._b_parts)
        self._split, self._lifted = p.d.rows, p.b.rows if request.form in ("lifted", "split") else 0
        self._penalty = Penalty(p.penalty, self._size, mapper)
        self._own = Penalty(p.own, p.own.size, mapper)
        self._diagonal = {"majorant": np.array(c.majorant), "restraint": np.array(c.restraint)}
        self._set_up = SetUp()
        self._each_block = c.each_block_l[agent * p.loss.blocks:(agent + 1) * p.loss.blocks]
        self._loss = Loss(p.loss, p.n, mapper, request.gradient.kind != "full" or bool(self._each_block))
        self._estimator = Estimator(self._loss, request.gradient, agent)
        self._stream = Stream(request.gradient.seed, -1 - agent)
        self._solver = request.solver or "auto"
        self._counts = Counts()
        self._image_solver = ImageSolver(request, self._loss, self._counts, self._count_epoch)
        self._equilibrated = False
        self.primal_size, self.dual_size = p.n + self._lifted, self._split + self._b.shape[0]
        self.rhs: Vector = np.concatenate([mapper.array(p.rhs), np.zeros(self._lifted)])
        """b, where H is the indicator of b. In the stacked and the mixed form it covers only the rows of D."""

    @property
    def iteration(self) -> int:
        """The number of steps that have been taken."""
        return self._counts.iteration

    @iteration.setter
    def iteration(self, count: int) -> None:
        self._counts.iteration = count

    def _count_epoch(self, count: int = 1) -> None:
        self._estimator.blocks_taken += count * self._loss.blocks

    @property
    def _r(self) -> Penalty:
        """R, on the last entries of X. Its size may be 0."""
        return self._own if self.form in ("stacked", "mixed") else self._penalty

    def _count_prox(self, penalty: Penalty) -> None:
        self._counts.proxes += penalty.size / (self._penalty.size + self._own.size)

    def _padded(self, gradient: Vector) -> Vector:
        """Counts a gradient call, and gives the gradient its zeros for y."""
        self._counts.gradients += 1
        return np.concatenate([gradient, np.zeros(self._lifted)])

    def gradient(self, x: Vector) -> Vector:
        """Returns ∇F(x), or a new draw of the run's estimator."""
        return self._padded(self._estimator.estimate(x[:self._n]))

    def step_size(self, alpha: float) -> float:
        """Returns this iteration's primal step: alpha itself, unless the estimator is SGD."""
        return self._estimator.step_size(alpha, self.iteration)

    def prox(self, v: Vector, t: float | Vector) -> Vector:
        """Returns prox_{tR}(v). t may have a step for each entry, equal within each group of the penalty."""
        r = self._r
        if not r.size:
            return v.copy()
        self._count_prox(r)
        step = t[-r.size:] if isinstance(t, np.ndarray) and t.ndim else t
        return np.concatenate([v[:-r.size], r.prox(v[-r.size:], step)])

    def dual_prox(self, v: Vector, t: float | Vector) -> Vector:
        """Returns prox_{tH*}(v), with t as for prox."""
        if len(self.rhs) == len(v):
            return v - t * self.rhs
        self._count_prox(self._penalty)
        return self._penalty.dual_prox(v, t, self.rhs)

    def k(self, x: Vector) -> Vector:
        """Returns Kx."""
        self._counts.products += 1
        return self._k(x)

    def kt(self, dual: Vector) -> Vector:
        """Returns Kᵀλ."""
        self._counts.products += 1
        return self._kt(dual)

    def _k(self, x: Vector) -> Vector:
        image = self._b @ x[:self._n]
        return np.concatenate([self._d @ x[:self._n], image - x[self._n:] if self._lifted else image])

    def _kt(self, dual: Vector) -> Vector:
        nu = dual[self._split:]
        return np.concatenate([dual[:self._split] @ self._d + nu @ self._b, -nu[:self._lifted]])

    def exchange(self, v: Vector) -> Vector:
        """Sends v to an agent's neighbours, and returns Σⱼ Uᵢⱼvⱼ: one round. All agents must call it from step, equally often."""
        if self._counts.mix is None:
            raise ValueError("exchange may be called only from the step of an Agent")
        return self._counts.mix(v)

    def _matrix(self) -> Matrix:
        """Returns K, if it is stored."""
        rows = stack(self._d, self._b)
        if not self._lifted:
            return rows
        return scipy.sparse.hstack([rows, -scipy.sparse.eye(self.dual_size, self._lifted, -self._split)], format="csr")

    def factor(self, shift: float, scale: float) -> Solve:
        """Returns a function that solves with shift·I + scale·KKᵀ: by Cholesky, a transform or conjugate gradients."""
        if not self.dual_size:
            return np.copy
        ratio = shift / scale if scale else math.nan
        solve, kept_scale = self._set_up.recall(self, "factor", ratio, lambda: (self._factor(shift, scale), scale))
        return solve if kept_scale == scale else lambda v: solve(v) * (kept_scale / scale)

    def _factor(self, shift: float, scale: float) -> Solve:
        diagonal = np.full(self.dual_size, shift, dtype=float)
        is_sparse = any(map(scipy.sparse.issparse, (self._d, self._b)))
        iterate = self._solver == "cg" or self._solver == "auto" and self.dual_size > _MOST_DENSE_ROWS and not is_sparse
        solve = self._unfactorised(diagonal, np.full(self.primal_size, scale, dtype=float), iterate)
        if solve is not None:
            return self._counted(solve)
        diagonal[self.dual_size - self._lifted:] += scale
        rows = stack(self._d, self._b)
        try:
            solve = Cholesky(definite=False).factor(diagonal, scale * rows @ rows.T)
        except (np.linalg.LinAlgError, RuntimeError) as error:
            raise NotFactorised(f"{shift:.3g}·I + {scale:.3g}·KKᵀ cannot be factorised: "
                                "K has dependent rows and the first term is lost in rounding") from error
        self._counts.dual_factors += 1
        self._counts.solver = "cholesky"
        return self._counted(solve)

    def _unfactorised(self, shift: Vector, weights: Vector, iterate: bool) -> Solve | None:
        """Solves with diag(shift) + K·diag(weights)·Kᵀ, unless a factorisation is the way. iterate rules that out."""
        if self._is_wide and self._solver == "cholesky":
            raise NotFactorised("K has an operator that is never stored, so there is nothing to factorise; use solver=auto")
        has_transform = self._solver == "auto" and all(part.basis for part in self._b_parts)
        if self._lifted and not self._split and (self._is_wide or has_transform):
            return self._by_woodbury(shift + weights[self._n:], weights[:self._n])
        if not self._is_wide and not iterate:
            return None
        self._counts.solver = "cg"
        diagonal = shift + self._row_squares(weights)
        return conjugate_gradients(lambda v: shift * v + self.k(weights * self.kt(v)), lambda v: v / diagonal,
                                   self.dual_size, self._image_solver.tol, self._counts.miss_tolerance)

    def _by_woodbury(self, e: Vector, w: Vector) -> Solve:
        """The inverse of E + BWBᵀ is E⁻¹ − E⁻¹B(W⁻¹ + BᵀE⁻¹B)⁻¹BᵀE⁻¹."""
        on_image = self._image_solver.solver(1 / w, 0, self._b_parts, 1 / e)

        def solve(v: Vector) -> Vector:
            self._counts.products += 2
            return np.asarray((v - self._b @ on_image((v / e) @ self._b)) / e)

        return solve

    def _sums(self, power: int) -> tuple[Vector, Vector]:
        """Returns Σ|Kᵢⱼ|^power for each row and for each column."""
        (of_d, d_columns), (of_b, b_columns) = sums_of(self._d, power), sums_of(self._b, power)
        return np.concatenate([of_d, of_b + bool(self._lifted)]), np.concatenate([d_columns + b_columns, np.ones(self._lifted)])

    def _row_squares(self, weights: Vector) -> Vector:
        self._counts.scans += 1
        if self._is_wide:  # the weights of x count by their mean
            of_x = np.concatenate([sums_of(a, 2)[0] for a in (self._d, self._b)]) * weights[:self._n].mean()
            return np.asarray(of_x + np.concatenate([np.zeros(self.dual_size - self._lifted), weights[self._n:]]))
        k = self._matrix()
        return np.asarray((k.multiply(k) if scipy.sparse.issparse(k) else k * k) @ weights)

    def _counted(self, solve: Solve) -> Solve:
        def counted(v: Vector) -> Vector:
            self._counts.solves += 1
            return solve(v)

        return counted

    def add_work(self, multiplications: float) -> None:
        """Adds arithmetic of the plugin's own to the run's work. The few vector updates of a plain step are charged already."""
        if not multiplications >= 0:
            raise ValueError(f"add_work got {multiplications} multiplications")
        self._counts.declared += multiplications

    def tally(self) -> tuple[float, ...]:
        """Returns epochs, gradient calls, proxes, products with K or Kᵀ, and solves."""
        return self._totals(0)[1:6]

    def _totals(self, seconds: float) -> tuple[float, ...]:
        return self._counts.totals(seconds, self._estimator.blocks_taken / self._loss.blocks, self._loss.blocks)

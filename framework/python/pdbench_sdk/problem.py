"""The counted oracles of min F(X) + R(X) + H(KX). None of them changes its arguments."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from . import plugin_pb2 as pb
from .arrays import Mapper, Vector
from .gradient import Estimator
from .penalty import Penalty


@dataclass(frozen=True)
class Constants:
    """What step rules need. The host computes them once, for all algorithms."""

    n: int
    """The length of x, with which X begins."""
    lipschitz: float
    """An upper bound L on the Lipschitz constant of ∇F; 0 if F is affine."""
    norm_k2: float
    """A positive upper bound on ‖K‖²."""
    alpha: float
    """The usual primal step: 1/L, or 1/‖K‖ if L is 0, or 0.99·max_alpha for a stochastic gradient."""
    max_alpha: float
    """Its usual limit: 2/L, 1/(8·block_lipschitz) for SAGA and loopless SVRG, or 1/(1 + L) for SGD."""
    block_lipschitz: float
    mean_block_lipschitz: float
    norm: float
    """genlasso's ‖[D; B]‖², and else 0."""

    def alpha_at(self, s: float) -> float:
        """Maps s in (0, 1) onto the primal steps below max_alpha."""
        return self.alpha * s / (1 - s) if math.isinf(self.max_alpha) else s * self.max_alpha


class Problem:
    def __init__(self, request: pb.StartRequest) -> None:
        p, c, mapper = request.problem, request.constants, Mapper()
        self.constants = Constants(p.n, c.l, c.norm_k2, c.alpha, c.max_alpha, c.block_l, c.mean_block_l, c.norm)
        self.form, self._n, self._size = request.form, p.n, p.b.rows
        self._d = mapper.matrix(p.d, p.n)
        self._b = np.empty((0, p.n)) if self.form == "direct" else mapper.matrix(p.b, p.n)
        self._split, self._lifted = p.d.rows, self._size if self.form == "lifted" else 0
        self._penalty = Penalty(p.penalty, self._size, mapper)
        self._estimator = Estimator(p.loss, p.n, request.gradient, mapper)
        self.primal_size, self.dual_size = p.n + self._lifted, self._split + self._b.shape[0]
        self.rhs: Vector = np.concatenate([mapper.array(p.rhs), np.zeros(self._lifted)])
        """b, where H is the indicator of b. In the stacked form it covers only the rows of D."""
        self.iteration = self._gradients = self._proxes = self._products = self._solves = 0

    def gradient(self, x: Vector) -> Vector:
        """Returns ∇F(x), or a new draw of the run's estimator."""
        self._gradients += 1
        return np.concatenate([self._estimator.estimate(x[:self._n]), np.zeros(self._lifted)])

    def step_size(self, alpha: float) -> float:
        """Returns this iteration's primal step: alpha itself, unless the estimator is SGD."""
        return self._estimator.step_size(alpha, self.iteration)

    def prox(self, v: Vector, t: float) -> Vector:
        """Returns prox_{tR}(v)."""
        if not self._size or self.form == "stacked":
            return v.copy()
        self._proxes += 1
        return np.concatenate([v[:-self._size], self._penalty.prox(v[-self._size:], t)])

    def dual_prox(self, v: Vector, t: float) -> Vector:
        """Returns prox_{tH*}(v)."""
        if len(self.rhs) == len(v):
            return v - t * self.rhs
        self._proxes += 1
        nearest: Vector = np.concatenate([self.rhs, self._penalty.prox(v[self._split:] / t, 1 / t)])
        return v - t * nearest

    def k(self, x: Vector) -> Vector:
        """Returns Kx."""
        self._products += 1
        image = self._b @ x[:self._n]
        return np.concatenate([self._d @ x[:self._n], image - x[self._n:] if self._lifted else image])

    def kt(self, dual: Vector) -> Vector:
        """Returns Kᵀλ."""
        self._products += 1
        nu = dual[self._split:]
        return np.concatenate([dual[:self._split] @ self._d + nu @ self._b, -nu[:self._lifted]])

    def factor(self, shift: float, scale: float) -> Callable[[Vector], Vector]:
        """Factorises shift·I + scale·KKᵀ, and returns a function that solves with it."""
        if not self.dual_size:
            return np.copy
        diagonal = np.full(self.dual_size, shift, dtype=float)
        diagonal[self.dual_size - self._lifted:] += scale
        if scipy.sparse.issparse(self._d) or scipy.sparse.issparse(self._b):
            rows = scipy.sparse.vstack([scipy.sparse.csr_matrix(m, copy=True) for m in (self._d, self._b)])
            solve = scipy.sparse.linalg.factorized((scale * rows @ rows.T + scipy.sparse.diags(diagonal)).tocsc())
        else:
            rows = np.vstack([self._d, self._b])
            cholesky = scipy.linalg.cho_factor(scale * rows @ rows.T + np.diag(diagonal))

            def solve(v: Vector) -> Vector:
                return np.asarray(scipy.linalg.cho_solve(cholesky, v, check_finite=False))

        def counted(v: Vector) -> Vector:
            self._solves += 1
            return np.asarray(solve(v))

        return counted

    def tally(self) -> tuple[float, ...]:
        """Returns epochs, gradient calls, proxes, products with K or Kᵀ, and solves."""
        epochs = self._estimator.blocks_taken / self._estimator.loss.blocks
        return epochs, self._gradients, self._proxes, self._products, self._solves

"""Blocks of K's rows."""

from __future__ import annotations

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from .arrays import Matrix, Vector
from .counts import Counts
from .penalty import Indices, Penalty

_EXACT_ORDER = 64


def _norm_squared(k: Matrix) -> float:
    """Bounds ‖K‖² from above as the host does: to rounding for a small matrix, and else within 0.1%."""
    if not k.nnz:
        return 1.0
    short = k if k.shape[0] <= k.shape[1] else k.T
    order = short.shape[0]
    if order <= _EXACT_ORDER:
        return float(np.linalg.eigvalsh((short @ short.T).toarray())[-1] * (1 + 1e-12))
    gram = scipy.sparse.linalg.LinearOperator((order, order), lambda v: short @ (v @ short))
    start = np.random.default_rng(0).standard_normal(order)
    return float(scipy.sparse.linalg.eigsh(gram, 1, tol=5e-4, v0=start, return_eigenvectors=False)[0] * (1 + 1e-3))


class RowBlock:
    """Some rows Kᵢ of K, with their part Hᵢ of H. A call counts its share of a product or a prox. Problem makes it."""

    def __init__(self, counts: Counts, whole: Matrix, entries: int, rhs: Vector, penalty: Penalty, parts: Indices) -> None:
        """parts numbers first the rows that rhs covers, and then the parts of the penalty."""
        split = len(rhs)
        plain = parts[parts < split]
        self._counts, self._rhs = counts, rhs[plain]
        self._penalty, penalised = penalty.restrict(parts[len(plain):] - split)
        self._prox_share = len(penalised) / max(penalty.size, 1)
        self.rows: Indices = np.concatenate([plain, split + penalised])
        """Its entries of Λ, in the order of its vectors."""
        self._k = scipy.sparse.csr_matrix(whole[self.rows])
        self._k.eliminate_zeros()
        self._share = (self._k.nnz + len(self.rows)) / (entries + whole.shape[0])
        self.norm_k2 = _norm_squared(self._k)
        """A positive upper bound on ‖Kᵢ‖²."""
        self._kt = self._k.T

    def k(self, x: Vector) -> Vector:
        """Returns Kᵢx."""
        self._counts.products += self._share
        return np.asarray(self._k @ x)

    def kt(self, dual: Vector) -> Vector:
        """Returns Kᵢᵀλ."""
        self._counts.products += self._share
        return np.asarray(self._kt @ dual)

    def dual_prox(self, v: Vector, t: float) -> Vector:
        """Returns prox_{tHᵢ*}(v)."""
        if len(self._rhs) == len(v):
            return np.asarray(v - t * self._rhs)
        self._counts.proxes += self._prox_share
        return self._penalty.dual_prox(v, t, self._rhs)

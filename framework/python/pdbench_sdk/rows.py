"""Blocks of K's rows."""

from __future__ import annotations

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from .arrays import Matrix, Vector
from .counts import Counts
from .operators import Operator, Product
from .parts import Part
from .penalty import Indices, Penalty

_EXACT_ORDER = 64


def _norm_squared(k: Matrix) -> float:
    """Bounds ‖K‖² from above as the host does: to rounding for a small matrix, and else within 0.1%."""
    rows, cols = k.shape
    order = min(rows, cols)
    gram = scipy.sparse.linalg.LinearOperator((order, order), lambda v: k @ (v @ k) if rows <= cols else (k @ v) @ k, dtype=float)
    if not isinstance(k, Operator) and not abs(k).sum():
        return 1.0
    if order <= _EXACT_ORDER:
        return float(np.linalg.eigvalsh([gram @ unit for unit in np.eye(order)])[-1] * (1 + 1e-12))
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
        k = scipy.sparse.csr_matrix(whole[self.rows])
        k.eliminate_zeros()
        self._share = (k.nnz + len(self.rows)) / (entries + whole.shape[0])
        self.norm_k2 = _norm_squared(k)
        """A positive upper bound on ‖Kᵢ‖²."""
        self._k: Product = k.dot
        self._kt: Product = k.T.dot

    def k(self, x: Vector) -> Vector:
        """Returns Kᵢx."""
        self._counts.products += self._share
        return np.asarray(self._k(x))

    def kt(self, dual: Vector) -> Vector:
        """Returns Kᵢᵀλ."""
        self._counts.products += self._share
        return np.asarray(self._kt(dual))

    def dual_prox(self, v: Vector, t: float) -> Vector:
        """Returns prox_{tHᵢ*}(v)."""
        if len(self._rhs) == len(v):
            return np.asarray(v - t * self._rhs)
        self._counts.proxes += self._prox_share
        return self._penalty.dual_prox(v, t, self._rhs)


class _TermBlock(RowBlock):
    """One term, or some views of it. whole has the length of Λ, of a lifted y, and the work of a product with K."""

    def __init__(
        self, counts: Counts, part: Part, rows: Indices, whole: tuple[int, int, int], rhs: Vector, penalty: Penalty,
    ) -> None:
        a, (dual_size, lifted, work) = part.matrix, whole
        n, lifts = a.shape[1], rows[0] >= dual_size - lifted
        own_y = n + rows - (dual_size - lifted)

        def adjoint(dual: Vector) -> Vector:
            pull = np.concatenate([dual @ a, np.zeros(lifted)])
            if lifts:
                pull[own_y] = -dual
            return np.asarray(pull)

        self._counts, self.rows, self._kt = counts, rows, adjoint
        self._k = lambda x: np.asarray(a @ x[:n] - (x[own_y] if lifts else 0))
        self._share = (part.work + (1 + lifts) * len(rows)) / (work + lifted + dual_size)
        self.norm_k2 = _norm_squared(a) + lifts
        self._rhs = rhs[rows[rows < len(rhs)]]
        if not len(self._rhs):
            term, own = next((term, own) for term, own in penalty.each() if rows[0] - len(rhs) < own.stop)
            self._penalty = term if len(rows) == term.size else term.restrict(rows - len(rhs) - own.start)[0]
        self._prox_share = len(rows) / max(penalty.size, 1)


def deal_terms(counts: Counts, parts: list[Part], lifted: int, rhs: Vector, penalty: Penalty, count: int) -> list[RowBlock]:
    """Makes a block of each part of K, or count blocks of one that has views and on whose rows H acts one by one."""
    whole = (sum(part.matrix.shape[0] for part in parts), lifted, sum(part.work for part in parts))
    blocks: list[RowBlock] = []
    first = 0
    for part in parts:
        own = np.arange(part.matrix.shape[0])
        subsets = [(part, own)]
        if part.views and (first < len(rhs) or len(np.unique(penalty.group[first - len(rhs) + own])) == len(own)):
            chosen = [own.reshape(part.views, -1)[k::count].ravel() for k in range(min(count, part.views))]
            subsets = [(part._replace(matrix=part.matrix[rows], work=part.work * len(rows) // len(own)), rows) for rows in chosen]
        blocks += [_TermBlock(counts, subset, first + rows, whole, rhs, penalty) for subset, rows in subsets]
        first += len(own)
    return blocks

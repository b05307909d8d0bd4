"""Positive definite systems."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from .arrays import Matrix, Vector
from .recall import SetUp

Solve = Callable[[Vector], Vector]


class Cholesky:
    """Factorises diag(diagonal) plus some matrices, and keeps the ordering for the next of that pattern."""

    def __init__(self, definite: bool = True) -> None:
        """Without definite, a sparse matrix that rounding has made indefinite is still factorised."""
        self._definite = definite
        self._order: Any = None

    def factor(self, diagonal: Vector, *terms: Matrix) -> Solve:
        if not len(diagonal):
            return np.copy
        if all(map(scipy.sparse.issparse, terms)):
            return self._sparse(sum(terms, scipy.sparse.diags(diagonal)).tocsc())
        dense = sum((t.toarray() if scipy.sparse.issparse(t) else t for t in terms), np.diag(diagonal))
        factor = scipy.linalg.cho_factor(dense)
        return lambda v: np.asarray(scipy.linalg.cho_solve(factor, v, check_finite=False))

    def _sparse(self, matrix: Matrix) -> Solve:
        if not self._definite:
            pivoted = scipy.sparse.linalg.factorized(matrix)
            return lambda v: np.asarray(pivoted(v))
        order = self._order
        if order is not None:
            matrix = matrix[order][:, order]
        try:  # scipy has no sparse Cholesky, but LU on the diagonal is the same
            lu = scipy.sparse.linalg.splu(
                matrix, "MMD_AT_PLUS_A" if order is None else "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from error
        if not np.all(lu.U.diagonal() > 0):
            raise np.linalg.LinAlgError("the matrix is not positive definite in floating point")
        if order is None:
            self._order = np.argsort(lu.perm_c)
            return lambda v: np.asarray(lu.solve(v))
        back = np.argsort(order)
        return lambda v: np.asarray(lu.solve(v[order])[back])


class System:
    """A positive definite matrix whose diagonals may change. Problem makes it."""

    def __init__(
        self, factor: Callable[[Cholesky, Vector, Vector], Solve], count_solve: Callable[[], None], set_up: SetUp | None = None,
    ) -> None:
        self._factor, self._count_solve, self._cholesky = factor, count_solve, Cholesky()
        self._solve: Solve | None = None
        self._set_up, self._diagonals = set_up or SetUp(), np.empty(0)

    def factor(self, shift: Vector, weights: Vector) -> None:
        """Factorises it, or raises numpy.linalg.LinAlgError. Later calls keep the first one's ordering, and each is counted."""
        diagonals = np.concatenate([np.ravel(shift), np.ravel(weights)])
        if self._set_up.again and self._solve is not None and np.array_equal(diagonals, self._diagonals):
            return
        self._solve, self._diagonals = None, diagonals
        self._solve = self._factor(self._cholesky, shift, weights)

    def solve(self, v: Vector) -> Vector:
        """Returns the inverse times v."""
        if self._solve is None:
            raise ValueError("solve needs a call of factor that has succeeded")
        if len(v):
            self._count_solve()
        return self._solve(v)

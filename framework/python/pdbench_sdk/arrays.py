"""Maps the problem's arrays, read-only and without copying."""

from __future__ import annotations

import mmap
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import plugin_pb2 as pb

Vector = NDArray[np.float64]
Matrix = Any  # a two-dimensional array or a scipy.sparse.csr_matrix


def sparse(rows: int, cols: int, values: Vector, columns: NDArray[np.int32], starts: NDArray[np.int32]) -> Matrix:
    """Builds a matrix around the arrays; scipy's constructor may copy them."""
    matrix = scipy.sparse.csr_matrix((rows, cols))
    matrix.data, matrix.indices, matrix.indptr = values, columns, starts
    return matrix


def row_range(matrix: Matrix, first: int, last: int) -> Matrix:
    """Returns some rows, sharing their entries."""
    if not scipy.sparse.issparse(matrix):
        return matrix[first:last]
    starts = matrix.indptr[first:last + 1]
    entries = slice(starts[0], starts[-1])
    return sparse(last - first, matrix.shape[1], matrix.data[entries], matrix.indices[entries], starts - starts[0])


class Mapper:
    """Maps each file once. A mapping lasts as long as an array of it."""

    def __init__(self) -> None:
        self._files: dict[str, mmap.mmap] = {}

    def array(self, ref: pb.Array, dtype: str = "<f8") -> NDArray[Any]:
        if not ref.length:
            return np.empty(0, dtype)
        if ref.path not in self._files:
            with open(ref.path, "rb") as file:
                self._files[ref.path] = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        array = np.frombuffer(self._files[ref.path], dtype, ref.length, ref.offset)
        array[::512].sum()  # faults the pages in now, outside the clock
        return array

    def matrix(self, m: pb.Matrix, cols: int) -> Matrix:
        """An absent matrix becomes one with no rows."""
        values = self.array(m.values)
        if m.HasField("row_starts"):
            return sparse(m.rows, cols, values, self.array(m.columns, "<i4"), self.array(m.row_starts, "<i4"))
        return values.reshape(m.rows, cols)


def stack(upper: Matrix, lower: Matrix) -> Matrix:
    """Puts one matrix on top of another. The result is sparse if either is."""
    if scipy.sparse.issparse(upper) or scipy.sparse.issparse(lower):
        return scipy.sparse.vstack([scipy.sparse.csr_matrix(m, copy=True) for m in (upper, lower)], format="csr")
    return np.vstack([upper, lower])


def scale_rows(matrix: Matrix, scales: Vector) -> Matrix:
    return scipy.sparse.diags(scales) @ matrix if scipy.sparse.issparse(matrix) else scales[:, None] * matrix

"""The operators that are too wide to store. The host sends the entries of all others."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
import scipy.fft
import scipy.sparse

from .arrays import Matrix, Vector

Product = Callable[[Vector], Vector]
Sums = Callable[[int], tuple[Vector, Vector]]


class Operator:
    """A matrix by its products: a @ x and y @ a. sums(power) gives Σ|Aᵢⱼ|^power for the rows and the columns, or a bound."""

    __array_ufunc__ = None  # so that an array leaves y @ a to this class

    def __init__(self, shape: tuple[int, int], forward: Product, adjoint: Product, sums: Sums) -> None:
        self.shape, self._forward, self._adjoint, self.sums = shape, forward, adjoint, sums

    def __matmul__(self, x: Vector) -> Vector:
        return self._forward(x)

    def __rmatmul__(self, y: Vector) -> Vector:
        return self._adjoint(y)

    def __getitem__(self, rows: slice) -> Operator:
        def adjoint(y: Vector) -> Vector:
            whole = np.zeros(self.shape[0])
            whole[rows] = y
            return whole @ self

        def sums(power: int) -> tuple[Vector, Vector]:
            of_rows, of_columns = self.sums(power)
            return of_rows[rows], of_columns

        return Operator((rows.stop - rows.start, self.shape[1]), lambda x: (self @ x)[rows], adjoint, sums)


def sums_of(a: Matrix, power: int) -> tuple[Vector, Vector]:
    if isinstance(a, Operator):
        return a.sums(power)
    sizes = abs(a.copy()).power(power) if scipy.sparse.issparse(a) else np.abs(a) ** power
    return np.asarray(sizes.sum(axis=1)).ravel(), np.asarray(sizes.sum(axis=0)).ravel()


def scaled(a: Matrix, factors: Vector | float) -> Matrix:
    """Returns diag(factors)·A."""
    def sums(power: int) -> tuple[Vector, Vector]:
        rows, columns = sums_of(a, power)
        return rows * np.abs(factors) ** power, columns * np.max(np.abs(factors)) ** power

    return Operator(a.shape, lambda x: np.asarray(factors * (a @ x)), lambda y: np.asarray((factors * y) @ a), sums)


def stacked(parts: list[Matrix]) -> Operator:
    ends = np.cumsum([a.shape[0] for a in parts])

    def adjoint(y: Vector) -> Vector:
        return np.asarray(sum(own @ a for a, own in zip(parts, np.split(y, ends[:-1]))))

    def sums(power: int) -> tuple[Vector, Vector]:
        rows, columns = zip(*(sums_of(a, power) for a in parts))
        return np.concatenate(rows), np.sum(columns, axis=0)

    return Operator((int(ends[-1]), parts[0].shape[1]), lambda x: np.concatenate([a @ x for a in parts]), adjoint, sums)


def _extension(length: int, taps: int, boundary: str) -> Matrix:
    """Returns the matrix that extends a line beyond its ends, as far as a kernel reaches."""
    mode: Any = {"periodic": "wrap", "reflect": "symmetric", "zero": "constant"}[boundary]
    source = np.pad(np.arange(1, length + 1), ((taps - 1) // 2, taps // 2), mode)  # 0 stands for none
    places = np.flatnonzero(source)
    return scipy.sparse.csr_matrix((np.ones(len(places)), (places, source[places] - 1)), (len(source), length))


def blur(shape: tuple[int, int], kernel: Matrix, boundary: str) -> Operator:
    """Convolves the extended image by FFT, and keeps the part that has not wrapped around."""
    down, across = (_extension(length, taps, boundary) for length, taps in zip(shape, kernel.shape))
    size = [scipy.fft.next_fast_len(e.shape[0], real=True) for e in (down, across)]
    kept = tuple(slice(taps - 1, taps - 1 + length) for length, taps in zip(shape, kernel.shape))
    response = scipy.fft.rfft2(kernel, size)

    def forward(x: Vector) -> Vector:
        extended = down @ x.reshape(shape) @ across.T
        return np.ravel(scipy.fft.irfft2(scipy.fft.rfft2(extended, size) * response, size)[kept])

    def adjoint(y: Vector) -> Vector:
        placed = np.zeros(size)
        placed[kept] = y.reshape(shape)
        extended = scipy.fft.irfft2(scipy.fft.rfft2(placed) * response.conj(), size)
        return np.ravel(down.T @ extended[:down.shape[0], :across.shape[0]] @ across)

    def sums(power: int) -> tuple[Vector, Vector]:
        sizes, ones = blur(shape, np.abs(kernel) ** power, boundary), np.ones(shape[0] * shape[1])
        return sizes @ ones, ones @ sizes

    return Operator((shape[0] * shape[1],) * 2, forward, adjoint, sums)


def fourier(shape: tuple[int, int], mask: Matrix, centred: bool) -> Operator:
    """Gives the real and the imaginary part of the unitary transform, for each entry of the mask that is not 0."""
    pixels = shape[0] * shape[1]
    places = np.arange(pixels).reshape(shape)
    samples = (np.fft.fftshift(places) if centred else places)[mask.reshape(shape) != 0]

    def forward(x: Vector) -> Vector:
        coefficients = np.ravel(scipy.fft.fft2(x.reshape(shape), norm="ortho"))[samples]
        return np.column_stack([coefficients.real, coefficients.imag]).ravel()

    def adjoint(y: Vector) -> Vector:
        coefficients = np.zeros(pixels, complex)
        coefficients[samples] = y[::2] + 1j * y[1::2]
        return np.ravel(scipy.fft.ifft2(coefficients.reshape(shape), norm="ortho").real)

    def sums(power: int) -> tuple[Vector, Vector]:
        is_real = (2 * (samples // shape[1]) % shape[0] == 0) & (2 * samples % shape[1] == 0)
        squares = np.where(is_real[:, None], [1, 0], 0.5).ravel()
        if power == 2:
            return squares, np.full(pixels, len(samples) / pixels)
        return np.sqrt(squares * pixels), np.full(pixels, len(samples) * np.sqrt(2 / pixels))

    return Operator((2 * len(samples), pixels), forward, adjoint, sums)


def _split(length: int, low: Vector, high: Vector) -> Matrix:
    """Returns the matrix that gives a line's averages, then the last sample of an odd one, then its details."""
    pairs, odd = divmod(length, 2)
    k, t = (index.ravel() for index in np.indices((pairs, len(low))))
    columns = (2 * k + t) % max(2 * pairs, 1)
    entries = ([low[t], high[t], np.ones(odd)], [k, pairs + odd + k, [pairs] * odd], [columns, columns, [length - 1] * odd])
    values, rows, places = map(np.concatenate, entries)
    return scipy.sparse.csr_matrix((values, (rows.astype(int), places.astype(int))), (length, length))


def wavelet(shape: tuple[int, int], low: Vector, high: Vector, levels: int) -> Operator:
    """Splits the top left corner along both sides, level by level."""
    splits: list[Any] = [[_split(-(-length // 2**level), low, high) for length in shape] for level in range(levels)]
    joins = [(down.T, across.T) for down, across in reversed(splits)]

    def by_levels(steps: list[Any], x: Vector) -> Vector:
        image = x.reshape(shape).copy()
        for down, across in steps:
            corner = image[:down.shape[0], :across.shape[0]]
            corner[:] = down @ corner @ across.T
        return image.ravel()

    def sums(power: int) -> tuple[Vector, Vector]:
        ones = np.ones(shape[0] * shape[1])
        if power == 2:
            return ones, ones
        sizes = wavelet(shape, np.abs(low), np.abs(high), levels)
        return sizes @ ones, ones @ sizes

    return Operator((shape[0] * shape[1],) * 2, lambda x: by_levels(splits, x), lambda y: by_levels(joins, y), sums)

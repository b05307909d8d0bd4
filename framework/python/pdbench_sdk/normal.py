"""Systems that are solved without a factorisation, as the Go framework does."""

from __future__ import annotations

from functools import partial
from typing import Callable

import numpy as np
import scipy.fft

from .arrays import Matrix, Vector
from .operators import sums_of
from .parts import Part
from .system import Solve


def conjugate_gradients(times: Solve, inverse: Solve, length: int, tol: float, miss: Callable[[], None]) -> Solve:
    """Returns a solver that starts from the best multiple of its last solution. inverse is the preconditioner."""
    x = np.zeros(length)

    def solve(b: Vector) -> Vector:
        nonlocal x
        goal, residual = tol**2 * (b @ inverse(b)), b
        if x.any():
            image = times(x)
            scale = x @ b / (x @ image)
            x, residual = scale * x, b - scale * image
        direction = inverse(residual)
        size = residual @ direction
        for _ in range(1000 + 10 * length):
            if not size > goal:
                break
            image = times(direction)
            step = size / (direction @ image)
            x, residual = x + step * direction, residual - step * image
            preconditioned, last = inverse(residual), size
            size = residual @ preconditioned
            direction = preconditioned + size / last * direction
        else:
            miss()
        return x

    return solve


def _is_uniform(v: Vector) -> bool:
    return bool(np.all(np.abs(v - v[0]) <= 1e-9 * abs(v[0])))


def _spectrum(a: Matrix, shape: tuple[int, int], basis: str) -> Matrix:
    """Returns the eigenvalues of AᵀA; in Fourier's basis, of the convolution that treats each pixel as A does the middle one."""
    if basis == "cosine":
        probe = scipy.fft.idctn(np.ones(shape), norm="ortho")
        return np.abs(scipy.fft.dctn((a @ probe.ravel() @ a).reshape(shape), norm="ortho"))
    probe, middle = np.zeros(shape), (shape[0] // 2, shape[1] // 2)
    probe[middle] = 1
    return np.abs(scipy.fft.rfft2(np.fft.ifftshift((a @ probe.ravel() @ a).reshape(shape))).real)


class Normal:
    """Solves with diag(diagonal) + Σ AᵀWA: by the transform that diagonalises it, or by conjugate gradients under the nearest."""

    def __init__(
        self, shape: tuple[int, int], diagonal: Vector, terms: list[tuple[Part, Vector]], tol: float, miss: Callable[[], None],
    ) -> None:
        self.passes = self.transforms = 0
        self._shape, self._diagonal, self._terms = shape, diagonal, []
        for part, weights in terms:
            if part.basis == "pixels" or part.basis == "every" and _is_uniform(weights):
                self._diagonal = self._diagonal + weights * sums_of(part.matrix, 2)[1]
            else:
                self._terms.append((part, weights))
        bases = {part.basis for part, _ in self._terms} - {None, "every"}
        self._basis = "pixels" if not bases else "cosine" if bases == {"cosine"} else "fourier"
        self._eigenvalues = self._diagonal if self._basis == "pixels" else self._diagonal.mean()
        for part, weights in self._terms:
            self._eigenvalues = self._eigenvalues + weights.mean() * self._nearest_eigenvalues(part)
        is_exact = not self._terms or _is_uniform(self._diagonal) and all(
            part.basis == self._basis and _is_uniform(weights) for part, weights in self._terms)
        self.solve: Solve = self._divide if is_exact else conjugate_gradients(self._times, self._divide, len(diagonal), tol, miss)
        self.way = {"pixels": "diagonal", "cosine": "dct", "fourier": "fft"}[self._basis] if is_exact else "cg"

    def _nearest_eigenvalues(self, part: Part) -> Matrix:
        if self._basis == "pixels":
            return sums_of(part.matrix, 2)[1]
        if part.basis in (None, "every"):
            return sums_of(part.matrix, 2)[1].mean()
        return _spectrum(part.matrix, self._shape, self._basis)

    def _times(self, v: Vector) -> Vector:
        self.passes += 1
        return np.asarray(sum(((weights * (part.matrix @ v)) @ part.matrix for part, weights in self._terms), self._diagonal * v))

    def _divide(self, v: Vector) -> Vector:
        if self._basis == "pixels":
            return np.asarray(v / self._eigenvalues)
        self.transforms += 2
        forward, back = scipy.fft.rfft2, partial(scipy.fft.irfft2, s=self._shape)
        if self._basis == "cosine":
            forward, back = scipy.fft.dctn, scipy.fft.idctn
        return np.ravel(back(forward(v.reshape(self._shape)) / self._eigenvalues))

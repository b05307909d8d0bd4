"""f itself, exactly and uncounted."""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from . import plugin_pb2 as pb
from .arrays import Mapper, Matrix, Vector, row_range
from .parts import Part, joined, parts_of


class Loss:
    """f(x) = scale·S(x) + Σ ridgeⱼxⱼ²/2 + ⟨linear, x⟩, where S is a Gram matrix's quadratic or a sum over rows."""

    def __init__(self, message: pb.Loss, n: int, mapper: Mapper, reads_rows: bool) -> None:
        self.kind, self.blocks = message.kind, message.blocks
        self.scale, self.delta = message.scale, message.delta
        self.ridge: Vector = message.ridge * (mapper.array(message.ridge_weights) if message.ridge_weights.length else np.ones(n))
        self.linear = mapper.array(message.linear) if message.linear.length else np.zeros(n)
        self.gram = mapper.matrix(message.gram, n) if message.HasField("gram") else None
        self.gram_linear, self.gram_constant = mapper.array(message.gram_linear), message.gram_constant
        self._is_operator = message.a.HasField("operator")
        self.parts: list[Part] = []
        if reads_rows or self.gram is None:
            self.parts = parts_of(message.a, n, mapper)
            self.a, self.target = joined(self.parts, n), mapper.array(message.target)
            self.weights = mapper.array(message.row_weights) if message.row_weights.length else None

    def has_stored_rows(self) -> bool:
        """Says whether f is more than a ridge and an operator."""
        return bool(self.gram.size) if self.gram is not None else not self._is_operator

    def block(self, i: int) -> tuple[Matrix, slice]:
        """Returns the rows of block i, and their place among all."""
        first, last = (len(self.target) * k // self.blocks for k in (i, i + 1))
        return row_range(self.a, first, last), slice(first, last)

    def slopes(self, z: Vector, rows: slice = slice(None)) -> Vector:
        """Returns the loss's derivatives at some rows' products with x."""
        return self._weighted(self._plain_slopes(z, self.target[rows]), rows)

    def _weighted(self, values: Vector, rows: slice = slice(None)) -> Vector:
        return values if self.weights is None else self.weights[rows] * values

    def _plain_slopes(self, z: Vector, target: Vector) -> Vector:
        if self.kind == "logistic":
            return np.asarray(-target * expit(-target * z))
        if self.kind == "huber":
            return np.clip(z - target, -self.delta, self.delta)
        return z - target

    def _sum_of_rows(self, z: Vector) -> float:
        if self.kind == "logistic":
            return float(self._weighted(np.logaddexp(0, -self.target * z)).sum())
        slopes = self._plain_slopes(z, self.target)
        return float(self._weighted(slopes) @ (z - self.target - slopes / 2))

    def _image(self, x: Vector) -> Vector:
        return np.asarray((self.a if self.gram is None else self.gram) @ x)

    def _value(self, x: Vector, image: Vector) -> float:
        total = self._sum_of_rows(image) if self.gram is None else x @ (image / 2 + self.gram_linear) + self.gram_constant
        return float(self.scale * total + self.ridge @ (x * x) / 2 + self.linear @ x)

    def _gradient(self, x: Vector, image: Vector) -> Vector:
        return self.complete(self.slopes(image) @ self.a if self.gram is None else image + self.gram_linear, x)

    def complete(self, rows_sum: Vector, x: Vector) -> Vector:
        """Turns the gradient of S, or an estimate of it, into that of f."""
        return np.asarray(self.scale * rows_sum + self.ridge * x + self.linear)

    def value(self, x: Vector) -> float:
        return self._value(x, self._image(x))

    def gradient(self, x: Vector) -> Vector:
        return self._gradient(x, self._image(x))

    def value_and_gradient(self, x: Vector) -> tuple[float, Vector]:
        image = self._image(x)
        return self._value(x, image), self._gradient(x, image)

    def hessian_times(self, v: Vector) -> Vector:
        image = self._image(v)
        return np.asarray(self.scale * (image @ self.a if self.gram is None else image) + self.ridge * v)

    def hessian(self) -> Matrix:
        """Returns ∇²f without the ridge, for a quadratic f."""
        return self.scale * (self.a.T @ self.a if self.gram is None else self.gram)

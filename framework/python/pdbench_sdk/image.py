"""What a problem needs in place of a factorisation, where its matrices are operators."""

from __future__ import annotations

from typing import Callable

import numpy as np

from . import plugin_pb2 as pb
from .arrays import Vector
from .counts import Counts
from .loss import Loss
from .normal import Normal
from .parts import Part
from .system import Solve


class ImageSolver:
    """Solves with diag(diagonal) + curvature·∇²f + Kᵀ·diag(weights)·K on the image, and counts what that takes."""

    def __init__(self, request: pb.StartRequest, loss: Loss, counts: Counts, count_epochs: Callable[[int], None]) -> None:
        self.tol = request.solver_tol or 1e-10
        self._shape = (request.problem.height, request.problem.width)
        self._loss, self._counts, self._count_epochs = loss, counts, count_epochs

    def solver(self, diagonal: Vector, curvature: float, rows: list[Part], weights: Vector) -> Solve:
        ends = np.cumsum([part.matrix.shape[0] for part in rows], dtype=int)
        terms, products = list(zip(rows, np.split(weights, ends[:-1]))), 2 * bool(rows)
        of_loss = self._loss.parts if curvature else []
        terms += [(part, np.full(part.matrix.shape[0], curvature * self._loss.scale)) for part in of_loss]
        normal = Normal(self._shape, diagonal + curvature * self._loss.ridge, terms, self.tol, self._counts.miss_tolerance)
        if not curvature:
            self._counts.solver = normal.way
        self._counts.scans += products

        def solve(v: Vector) -> Vector:
            normal.passes = normal.transforms = 0
            solution = normal.solve(v)
            self._counts.transforms += normal.transforms
            self._counts.products += products * normal.passes
            self._count_epochs(len(of_loss) * normal.passes)
            return solution

        return solve

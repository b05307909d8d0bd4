"""A matrix as the host describes it: parts on top of each other, each stored or an operator."""

from __future__ import annotations

from functools import reduce
from typing import Callable, NamedTuple

import numpy as np

from . import operators
from . import plugin_pb2 as pb
from .arrays import Mapper, Matrix, stack

_Build = Callable[[tuple[int, int], pb.Operator, dict[str, Matrix]], Matrix]

_BUILDERS: dict[str, _Build] = {
    "blur": lambda shape, m, arrays: operators.blur(shape, arrays["kernel"], m.words["boundary"]),
    "fourier": lambda shape, m, arrays: operators.fourier(shape, arrays["mask"], bool(m.numbers.get("centred"))),
    "wavelet": lambda shape, m, arrays: operators.wavelet(
        shape, arrays["filters"][0], arrays["filters"][1], int(m.numbers["levels"])),
}

READS_OPERATORS = tuple("operator_" + name for name in _BUILDERS)


class Part(NamedTuple):
    matrix: Matrix
    work: int
    """The multiplications of a product."""
    basis: str | None = None
    """That of protocol's Operator, or None for a plain matrix."""
    wide: bool = False
    views: int = 0


def parts_of(message: pb.Matrix, cols: int, mapper: Mapper) -> list[Part]:
    """An absent matrix has none."""
    if message.parts or not message.rows:
        return [part for each in message.parts for part in parts_of(each, cols, mapper)]
    if not message.HasField("operator"):
        stored = mapper.matrix(message, cols)
        return [Part(stored, stored.size)]
    m = message.operator
    if message.HasField("values") or message.HasField("row_starts"):
        matrix = mapper.matrix(message, cols)
    else:
        arrays = {key: mapper.matrix(array, array.cols) for key, array in m.arrays.items()}
        matrix = _BUILDERS[m.name]((m.height, m.width), m, arrays)
        if m.factor != 1 or m.row_scale.length:
            matrix = operators.scaled(matrix, m.factor * mapper.array(m.row_scale) if m.row_scale.length else m.factor)
    is_uneven = m.row_scale.length and m.basis != "pixels"
    return [Part(matrix, m.work, None if is_uneven else m.basis, not m.narrow, m.views)]


def joined(parts: list[Part], cols: int) -> Matrix:
    """Returns the whole, which is stored if all its parts are."""
    matrices = [part.matrix for part in parts] or [np.empty((0, cols))]
    if len(matrices) > 1 and any(isinstance(a, operators.Operator) for a in matrices):
        return operators.stacked(matrices)
    return reduce(stack, matrices)

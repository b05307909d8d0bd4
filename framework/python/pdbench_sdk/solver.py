"""The interface of a whole solver."""

from __future__ import annotations

from typing import ClassVar, NamedTuple

from .algorithm import Param
from .arrays import Vector
from .constants import Params
from .problem import Problem


class Answer(NamedTuple):
    x: Vector | None
    """None if there is no point to return."""
    dual: Vector | None = None
    """The multipliers (λ, ν) of Dx = d and of r, with ∇f + Dᵀλ + Bᵀν = 0. None means zeros, which only some metrics can pass."""
    gave_up: str = ""
    """Why it did not reach the tolerance."""


class Solver:
    """One call of a solver that runs to its own end, and is compared by time alone. The problem is in the stacked form."""

    name: ClassVar[str]
    title: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    parameters: ClassVar[tuple[Param, ...]] = ()

    def __init__(self, problem: Problem, params: Params) -> None:
        """Puts the problem into the solver's own format, or raises Decline. Like building a problem, this is not timed."""
        self.problem, self.params = problem, params

    def solve(self, tol: float) -> Answer:
        """Runs until the solver's own test at tol is met. This is timed."""
        raise NotImplementedError

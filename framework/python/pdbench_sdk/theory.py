"""States a method's theorems, so that verify can test them. All of it is optional."""

from __future__ import annotations

from typing import Callable, ClassVar, NamedTuple

from .arrays import Vector
from .constants import Constants, Params
from .state import Difference, State


class Rate(NamedTuple):
    """Claims that an error is O(1/k^power)."""

    power: float
    averaged: bool = False
    """Makes it a claim about the mean of the first k iterates, and not about the last."""
    of_distance: bool = False
    """Makes the error ‖x − x*‖², for a strongly convex f, and not the larger of the objective's error and the infeasibility."""


class Range(NamedTuple):
    """The values of a parameter that verify may try, beyond those of region. Both ends are allowed."""

    name: str
    low: float = 0.0
    high: float = 0.0
    whole: bool = False
    rule: str = ""
    """In place of ends: "convexity" makes it a lower bound on f's modulus, and "smoothness" an upper bound on L."""


class Saddle(NamedTuple):
    """A saddle point of 𝓛(X, Λ) = F(X) + R(X) + ⟨Λ, KX⟩ − H*(Λ). Only verify knows one."""

    x: Vector
    dual: Vector
    mu: Vector
    offset: Difference
    """The state minus the saddle point."""
    primal_gap: Callable[[Vector], float]
    """𝓛(X, Λ*) − 𝓛(X*, Λ*), for an X that a prox has returned."""
    dual_gap: Callable[[Vector], float]
    """𝓛(X*, Λ*) − 𝓛(X*, Λ), likewise."""


class Lyapunov:
    """A further base of a method with a function of its state, its history and a saddle point that never grows."""

    def lyapunov(self, star: Saddle) -> float:
        """Is called after each step. An agent returns its share. NaN says that the theorem does not cover that step."""
        raise NotImplementedError


class Descent:
    """A further base of a method whose Lyapunov function, or else its distance, falls by at least some amount in each step."""

    def decrease(self, move: Difference) -> float:
        """Returns that amount for the step just taken, which has made this move."""
        raise NotImplementedError


class Twin:
    """A further base of a method that takes the same steps as a built-in one."""

    same_as: ClassVar[str]
    same_as_form: ClassVar[str] = ""
    """If set, the only form in which that holds."""

    @staticmethod
    def twin_params(c: Constants, p: Params) -> Params:
        """Returns the built-in's parameters."""
        return p

    def translate(self) -> State:
        """Returns the built-in's state that matches the step just taken."""
        raise NotImplementedError

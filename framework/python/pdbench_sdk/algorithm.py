"""The step interface."""

from __future__ import annotations

from enum import Enum
from typing import ClassVar, NamedTuple

from .arrays import Vector
from .constants import Constants, Params
from .decline import Decline as Decline  # noqa: F401  (plugins may take it from here)
from .problem import Problem
from .state import Difference, State
from .theory import Range, Rate


class Param(NamedTuple):
    """Documents a parameter. The default is text, such as "1/L"."""

    name: str
    doc: str = ""
    default: str = ""


class Need(Enum):
    """Something that the host must prepare or check before a run starts."""

    CONVEXITY = "convexity"
    """Has Constants.mu set."""
    BLOCKS = "blocks"
    """Keeps the rows of data that Problem.block_gradient reads. A problem without them is unsupported."""
    QUADRATIC = "quadratic"
    """Makes a problem unsupported unless f is quadratic."""
    MIXING = "mixing"
    """Has Constants.mixing_min and mixing_second set."""
    LOSS_PROX = "loss_prox"
    """Says that F enters through Problem.loss_prox. A loss on an operator that makes this dear becomes a term instead."""


class Reporter:
    """A further base of an Algorithm that is judged at a point other than its state, such as an average."""

    def report(self) -> tuple[Vector, Vector]:
        """Returns that X and Λ. It is called after each step, and timed with it."""
        raise NotImplementedError


class Watcher:
    """A further base of an Algorithm with numbers of its own for the trace and the report."""

    watched: ClassVar[tuple[str, ...]]
    """The attributes that are read after each step. A trace keeps few steps, so count events up rather than flag them."""


class Carrier:
    """A further base of an Algorithm that keeps vectors from step to step, such as Kᵀλ.

    The shell of accelerate, reweight and boost combines them as it does the state. It starts any other again before each step.
    """

    carried: ClassVar[tuple[str, ...]]
    """The attributes beside x and dual that the next step reads."""


class Reflector:
    """A further base of an Algorithm with a distance, whose step T may be lengthened. For any other the shell takes ρ = 1."""

    def reflection(self) -> float:
        """Returns the largest ρ, from 1 to 2, for which W + ρ(T(W) − W) is nonexpansive."""
        raise NotImplementedError


class DiagonalSteps:
    """A further base of an Algorithm that takes the option diagonal: under constants.diagonal, a primal step for each entry."""


class Factors:
    """A further base of a method that calls Problem.factor, and so takes the options solver and solver_tol."""


class Method:
    """What an Algorithm and an Agent say of themselves."""

    name: ClassVar[str]
    title: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    parameters: ClassVar[tuple[Param, ...]] = ()
    step_rule: ClassVar[str] = ""
    condition: ClassVar[str] = ""
    forms: ClassVar[tuple[str, ...]] = ("lifted",)
    """Of lifted, stacked, direct and mixed; the default first. With direct comes split: direct with more variables."""
    proved: ClassVar[tuple[str, ...]] = ()
    """The stochastic estimators that a theorem covers. The others run too, and are marked."""
    full_gradient_only: ClassVar[bool] = False
    needs: ClassVar[tuple[Need, ...]] = ()
    rate: ClassVar[Rate | None] = None
    ranges: ClassVar[tuple[Range, ...]] = ()
    """These two are for verify alone."""

    @staticmethod
    def steps(c: Constants, p: Params) -> None:
        """Fills in, with p.setdefault, the parameters that the user left open."""

    @staticmethod
    def paper_steps(c: Constants, p: Params) -> None:
        """Does the same, before steps, under the policy "paper"."""

    @staticmethod
    def converges(c: Constants, p: Params) -> bool:
        """Says whether p meets the convergence condition. Steps that do not still run, with a warning."""
        return True

    @staticmethod
    def region(c: Constants, s: float, t: float) -> Params:
        """Maps the open unit square onto the convergence region: s for the primal step, t for the dual."""
        return {}


class Algorithm(Method):
    """One run of an algorithm. Only name and step are required; pdbench uses the rest where it is overridden."""

    def __init__(self, problem: Problem, params: Params, x: Vector, dual: Vector) -> None:
        """Prepares to iterate from (X, Λ). Its time is reported as set-up."""
        self.problem, self.params, self.x, self.dual = problem, params, x, dual

    def step(self) -> None:
        """Takes one iteration, and leaves it in self.x and self.dual."""
        raise NotImplementedError

    def distance(self, x: Vector, dual: Vector) -> float:
        """Returns the squared norm, a positive definite quadratic form, of a difference of two states."""
        raise NotImplementedError

    def variables(self, x: Vector, dual: Vector) -> tuple[Vector, Vector]:
        """Returns a state in the variables that distance is about."""
        return x, dual


class Agent(Method):
    """One agent of a decentralized algorithm, with its share of the problem. Problem.exchange is its only way to the others."""

    def __init__(self, problem: Problem, params: Params, state: State) -> None:
        """Prepares to iterate. The agents' mu sum to zero at the start, and must stay so."""
        self.problem, self.params = problem, params
        self.x, self.dual, self.mu = state

    def step(self) -> None:
        """Takes one iteration, and leaves it in self.x, self.dual and self.mu."""
        raise NotImplementedError

    def distance(self, d: Difference) -> float:
        """Returns the agent's share of the squared norm, a positive definite quadratic form, of a difference of two states."""
        raise NotImplementedError

    def variables(self, state: State) -> State:
        """Returns a state in the variables that distance is about."""
        return state

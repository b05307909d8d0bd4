"""Takes the numbers that a method's theorems are about, step by step."""

from __future__ import annotations

import math
from typing import Callable

import numpy as np

from . import values
from .arrays import Vector
from .problem import Problem
from .state import Difference, State
from .team import Team
from .theory import Descent, Lyapunov, Saddle

Gap = Callable[[Vector], float]


def _gaps(problem: Problem, star: State) -> tuple[Gap, Gap]:
    """Returns the primal and the dual gap, which are not counted."""
    pull, image = problem._kt(star.dual), problem._k(star.x)
    pull[:len(star.mu)] += star.mu
    r, rhs = problem._r, problem.rhs

    def primal(x: Vector) -> float:
        """F(X) + R(X) + ⟨KᵀΛ*, X⟩"""
        return problem._loss.value(x[:problem._n]) + values.value(r, x[len(x) - r.size:]) + float(pull @ x)

    def dual(point: Vector) -> float:
        """H*(Λ) − ⟨Λ, KX*⟩"""
        of_penalty = values.conjugate(problem._penalty, point[len(rhs):]) if len(point) > len(rhs) else 0.0
        return float(rhs @ point[:len(rhs)] - point @ image) + of_penalty

    return lambda x: primal(x) - primal(star.x), lambda point: dual(point) - dual(star.dual)


class Records:
    def __init__(self, team: Team, saddle: bytes) -> None:
        self._team = team
        self._stars = next(team.layout.each(saddle))
        self._gaps = [_gaps(problem, star) for problem, star in zip(team.problems, self._stars)]
        self._before = self._copied_states()
        self.numbers: list[tuple[float, float]] = []
        """For each step, the Lyapunov function and the least decrease."""

    def _copied_states(self) -> list[State]:
        return [State(np.array(w.x), np.array(w.dual), np.array(w.mu)) for w in self._team.states()]

    def _offsets(self, origins: list[State]) -> list[Difference]:
        pairs = zip(self._team.states(), origins)
        return self._team.differences([State(w.x - o.x, w.dual - o.dual, w.mu - o.mu) for w, o in pairs])

    def note(self) -> None:
        """Is called after each step."""
        offsets, moves = self._offsets(self._stars), self._offsets(self._before)
        value = decrease = 0.0
        for i, run in enumerate(self._team.runs):
            value += run.lyapunov(Saddle(*self._stars[i], offsets[i], *self._gaps[i])) if isinstance(run, Lyapunov) else math.nan
            decrease += run.decrease(moves[i]) if isinstance(run, Descent) else math.nan
        self.numbers.append((value, decrease))
        self._before = self._copied_states()

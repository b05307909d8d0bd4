"""States, and how they lie in the protocol's vectors."""

from __future__ import annotations

from typing import Iterator, NamedTuple

import numpy as np

from .arrays import Vector


class State(NamedTuple):
    """X and Λ; and an agent's multiplier for consensus, which is as long as x."""

    x: Vector
    dual: Vector
    mu: Vector = np.empty(0)


class Difference(NamedTuple):
    """One state, or its variables, minus another."""

    x: Vector
    dual: Vector
    mu: Vector
    mu_norm2: float
    """An agent's share of μᵀ((I − U)/2)⁺μ, the squared length of the multiplier that mu stands for."""


class Layout:
    """Every agent's x comes first, and then every y, every μ and every Λ. A single machine is one agent without μ."""

    def __init__(self, n: int, sizes: list[tuple[int, int]], has_mu: bool) -> None:
        """sizes has the lengths of each agent's X and Λ."""
        self._n = n
        self._shapes = [((primal,), (dual,), (n * has_mu,)) for primal, dual in sizes]
        lengths = [[n, primal - n, n * has_mu, dual] for primal, dual in sizes]
        self._ends = np.cumsum(np.transpose(lengths))
        self.size = int(self._ends[-1])

    def check(self, call: str, states: list[State]) -> list[State]:
        for state, wanted in zip(states, self._shapes):
            shapes = tuple(map(np.shape, state))
            if shapes != wanted:
                names, count = ("x, dual and mu", 3) if wanted[2][0] or shapes[2] != wanted[2] else ("x and dual", 2)
                raise ValueError(f"{call} left a vector of the wrong length: {names} are {shapes[:count]}, not {wanted[:count]}")
        return states

    def primal(self, states: list[State], whole: bool = True) -> list[Vector]:
        """Returns the parts of X, or of x alone."""
        return [w.x[:self._n] for w in states] + [w.x[self._n:] for w in states if whole]

    @staticmethod
    def dual(states: list[State]) -> list[Vector]:
        return [w.mu for w in states] + [w.dual for w in states]

    def cut(self, flat: Vector) -> list[State]:
        """Returns copies."""
        count, parts = len(self._shapes), np.split(flat, self._ends[:-1])
        x, y, mu, dual = (parts[k * count:(k + 1) * count] for k in range(4))
        return [State(np.concatenate([x[i], y[i]]), dual[i].copy(), mu[i].copy()) for i in range(count)]

    def each(self, packed: bytes) -> Iterator[list[State]]:
        """Cuts whole states that lie one after another."""
        return map(self.cut, np.frombuffer(packed, "<f8").reshape(-1, self.size))

"""The totals of a run, from which the host works out its cost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from .arrays import Vector

SENT = 7
"""The place of the numbers sent among the totals."""


@dataclass
class Counts:
    """What a problem shares with its equilibrated twin. docs/protocol.md says what each total counts."""

    iteration: int = 0
    untimed: float = 0.0
    """The seconds spent on constants, which are outside a run's time."""
    solver: str = ""
    warning: str = ""
    mix: Callable[[Vector], Vector] | None = None
    """An agent's way to its neighbours."""

    gradients: int = 0
    proxes: float = 0
    products: float = 0
    solves: int = 0
    rounds: int = 0
    sent: int = 0
    values: int = 0
    values_alone: int = 0
    single_blocks: int = 0
    scans: int = 0
    dual_factors: int = 0
    prox_factors: int = 0
    prox_solves: int = 0
    primal_factors: int = 0
    primal_solves: int = 0
    declared: float = 0
    transforms: int = 0

    def miss_tolerance(self) -> None:
        self.warning = "conjugate gradients did not reach solver_tol in some iterations"

    def totals(self, seconds: float, epochs: float, blocks: int) -> tuple[float, ...]:
        """Returns them in the protocol's order."""
        return (
            seconds, epochs, self.gradients, self.proxes, self.products, self.solves, self.rounds, self.sent,
            self.values, self.values_alone, self.single_blocks / blocks, self.scans, self.dual_factors,
            self.prox_factors, self.prox_solves, self.primal_factors, self.primal_solves, self.declared, self.transforms,
        )

"""What the host works out for step rules."""

from __future__ import annotations

import math
from dataclasses import dataclass

Params = dict[str, float]


@dataclass(frozen=True)
class Constants:
    """What step rules need. The host computes them once, for all algorithms."""

    n: int
    """The length of x, with which X begins."""
    lipschitz: float
    """An upper bound L on the Lipschitz constant of ∇F; 0 if F is affine."""
    norm_k2: float
    """A positive upper bound on ‖K‖²."""
    alpha: float
    """The usual primal step: 1/L, or 1/‖K‖ if L is 0, or 0.99·max_alpha for a stochastic gradient."""
    max_alpha: float
    """Its usual limit: 2/L, 1/(1 + L) for SGD, or 1/(8·block_lipschitz/batch + 2(1 − 1/batch)L) for SAGA and loopless SVRG."""
    block_lipschitz: float
    mean_block_lipschitz: float
    norm: float
    """genlasso's ‖[D; B]‖², and else 0."""
    mu: float = 0.0
    """A lower bound on the strong convexity of f, in x and not in a lifted y. It is 0 without Need.CONVEXITY."""
    quadratic: bool = False
    """Whether F is quadratic or affine."""
    form: str = ""
    diagonal: bool = False
    """Whether to take a primal step for each entry. alpha and max_alpha are then those of an entry without curvature."""
    network: bool = False
    """Whether the problem is a network's. There lipschitz is the largest agent's, and K includes the consensus constraint."""
    min_lipschitz: float = 0.0
    own_lipschitz: float = 0.0
    """The smallest agent's L; and that of the agent whose Problem has these constants, or 0 in a step rule."""
    mixing_min: float = 0.0
    mixing_second: float = 0.0
    """Bounds on the mixing matrix's least eigenvalue from below, and on its second largest from above, under Need.MIXING."""

    def alpha_at(self, s: float) -> float:
        """Maps s in (0, 1) onto the primal steps below max_alpha."""
        return self.alpha * s / (1 - s) if math.isinf(self.max_alpha) else s * self.max_alpha

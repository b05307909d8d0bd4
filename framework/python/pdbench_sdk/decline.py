"""How a run becomes unsupported."""

import numpy as np


class Decline(Exception):
    """Raised by __init__ to mark a run as unsupported, with the reason."""


class NotFactorised(Decline, np.linalg.LinAlgError):
    """A system cannot be factorised. If __init__ does not catch that, the run is unsupported."""

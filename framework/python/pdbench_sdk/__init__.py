"""Write a pdbench plugin in Python: subclass Algorithm, and pass the class to serve."""

from . import requirements  # noqa: F401  (first, to name a missing package before anything imports it)
from .algorithm import Algorithm, Decline, Param, Params
from .arrays import Vector
from .problem import Constants, Problem
from .server import serve

__all__ = ["Algorithm", "Constants", "Decline", "Param", "Params", "Problem", "Vector", "serve"]

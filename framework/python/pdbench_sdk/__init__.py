"""Write a pdbench plugin in Python: subclass Algorithm, or Solver for a whole solver, and pass the class to serve."""

from . import requirements  # noqa: F401  (first, to name a missing package before anything imports it)
from .algorithm import Algorithm, Carrier, Decline, DiagonalSteps, Need, Param, Params, Reflector, Reporter, Watcher
from .arrays import Vector
from .problem import Constants, Problem
from .program import Program, as_program
from .rows import RowBlock
from .server import serve
from .solver import Answer, Solver
from .system import System

__all__ = [
    "Algorithm", "Answer", "Carrier", "Constants", "Decline", "DiagonalSteps", "Need", "Param", "Params", "Problem", "Program",
    "Reflector", "Reporter", "RowBlock", "Solver", "System", "Vector", "Watcher", "as_program", "serve",
]

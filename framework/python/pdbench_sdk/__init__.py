"""Write a pdbench plugin in Python, and read pdbench's results.

Subclass Algorithm, or Agent on a network, or Solver for a whole solver, and pass the class to serve.
"""

from . import requirements  # noqa: F401  (first, to name a missing package before anything imports it)
from .algorithm import Agent, Algorithm, Carrier, DiagonalSteps, Factors, Need, Param, Reflector, Reporter, Watcher
from .arrays import Vector
from .constants import Constants, Params
from .decline import Decline
from .frames import Results, load
from .problem import Problem
from .program import Program, as_program
from .rows import RowBlock
from .server import serve
from .solver import Answer, Solver
from .state import Difference, State
from .system import System
from .theory import Descent, Lyapunov, Range, Rate, Saddle, Twin

__all__ = [
    "Agent", "Algorithm", "Answer", "Carrier", "Constants", "Decline", "Descent", "DiagonalSteps", "Difference", "Factors",
    "Lyapunov", "Need", "Param", "Params", "Problem", "Program", "Range", "Rate", "Reflector", "Reporter", "Results", "RowBlock",
    "Saddle", "Solver", "State", "System", "Twin", "Vector", "Watcher", "as_program", "load", "serve",
]

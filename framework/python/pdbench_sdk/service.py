"""Answers the protocol's calls, for an algorithm or for a whole solver."""

from __future__ import annotations

import os
import time
from typing import Any, Iterator, Sequence

import numpy as np

from . import plugin_pb2 as pb
from .algorithm import Algorithm, Carrier, Decline, DiagonalSteps, Need, Params, Reflector, Reporter, Watcher
from .arrays import Vector
from .parts import READS_OPERATORS
from .problem import Problem
from .solver import Solver

_SHORT_TALLY = 8


def _packed(v: Any) -> bytes:
    return np.asarray(v, "<f8").tobytes()


def _described(m: type[Algorithm] | type[Solver], operators: tuple[str, ...], **rest: Any) -> pb.Description:
    params = [pb.Param(name=p.name, doc=p.doc, default_rule=p.default) for p in m.parameters]
    return pb.Description(name=m.name, title=m.title, summary=m.summary, citation=m.citation, params=params,
                          reads=("row_weights", "ridge_weights", "terms", *operators), **rest)


def _started(params: Params, **rest: Any) -> pb.StartReply:
    threads = int(os.environ.get("OPENBLAS_NUM_THREADS", 0))
    return pb.StartReply(params=params, kernels="numpy " + np.__version__, threads=threads, **rest)


def _since(began: float, problem: Problem) -> float:
    """Returns the seconds that have passed, less those that the oracles have spent on constants."""
    untimed, problem._counts.untimed = problem._counts.untimed, 0.0
    return max(time.perf_counter() - began - untimed, 0.0)


class StepService:
    def __init__(self, method: type[Algorithm]) -> None:
        self.method, self.seconds = method, 0.0
        self.run: Algorithm
        self.problem: Problem
        self.request = pb.StartRequest()
        self.params: Params = {}
        self.totals = _SHORT_TALLY
        self.watched: tuple[str, ...] = ()

    def _has(self, name: str) -> bool:
        return getattr(self.method, name) is not getattr(Algorithm, name)

    def describe(self, _: pb.DescribeRequest) -> pb.Description:
        m = self.method
        # A plugin that is older than `needs` may mean something else by it.
        needs = [need.value for need in m.needs if isinstance(need, Need)] if isinstance(m.needs, (tuple, list)) else []
        return _described(
            m, READS_OPERATORS, step_rule=m.step_rule, condition=m.condition, forms=m.forms, proved=m.proved, needs=needs,
            full_gradient_only=m.full_gradient_only, has_paper_steps=self._has("paper_steps"), has_region=self._has("region"),
            takes_shell=True, diagonal_steps=issubclass(m, DiagonalSteps),
        )

    def _choose_steps(self, point: Sequence[float]) -> Params:
        m, c = self.method, self.problem.constants
        params = m.region(c, *point) if point else {}
        params.update(self.request.params)
        if self.request.paper_steps:
            m.paper_steps(c, params)
        m.steps(c, params)
        return params

    def _begin(self, x: Vector, dual: Vector) -> str:
        """Starts the method, and returns why it has declined, if it has."""
        try:
            with self.problem._set_up.starting():
                self.run = self.method(self.problem, dict(self.params), x, dual)
        except Decline as reason:
            return str(reason) or "no reason given"
        return ""

    def start(self, request: pb.StartRequest) -> pb.StartReply:
        self.problem, self.seconds, self.request = Problem(request), 0.0, request
        m, c = self.method, self.problem.constants
        params = self.params = self._choose_steps(request.region)
        self.totals = min(request.totals or _SHORT_TALLY, len(self.problem._totals(0)))
        self.watched = m.watched if issubclass(m, Watcher) and request.totals else ()
        reply = _started(
            params, outside_condition=not m.converges(c, params), has_metric=self._has("distance"),
            totals=self.totals, watched=self.watched, carries=issubclass(m, Carrier))
        x = np.frombuffer(request.primal, "<f8").copy() if request.primal else np.zeros(self.problem.primal_size)
        dual = np.frombuffer(request.dual, "<f8").copy() if request.dual else np.zeros(self.problem.dual_size)
        began = time.perf_counter()
        reply.declined = self._begin(x, dual)
        reply.seconds = _since(began, self.problem)
        return reply

    def step(self, request: pb.StepRequest) -> pb.StepReply:
        run, problem = self.run, self.problem
        primal, dual, tallies = [], [], []
        for _ in range(request.count):
            began = time.perf_counter()
            run.step()
            x, multipliers = run.report() if isinstance(run, Reporter) and not request.own_state else (run.x, run.dual)
            self.seconds += _since(began, problem)
            problem.iteration += 1
            shapes, wanted = (np.shape(x), np.shape(multipliers)), ((problem.primal_size,), (problem.dual_size,))
            if shapes != wanted:
                raise ValueError(f"step left a vector of the wrong length: x and dual are {shapes}, not {wanted}")
            primal.append(_packed(x if request.whole_primal else x[:self.request.problem.n]))
            if request.dual:
                dual.append(_packed(multipliers))
            tallies.append((*problem._totals(self.seconds)[:self.totals], *(getattr(run, name) for name in self.watched)))
        return pb.StepReply(primal=b"".join(primal), dual=b"".join(dual), tallies=_packed(tallies))

    def _vectors(self) -> tuple[str, ...]:
        return ("x", "dual", *(self.run.carried if isinstance(self.run, Carrier) else ()))

    def apply(self, request: pb.ApplyRequest) -> pb.ApplyReply:
        problem, reply = self.problem, pb.ApplyReply()
        given = np.frombuffer(request.vectors, "<f8").copy()
        for name in self._vectors():
            if len(given):
                length = np.size(getattr(self.run, name))
                setattr(self.run, name, given[:length])
                given = given[length:]
        began = time.perf_counter()
        if request.begin:
            if request.region:
                self.params = self._choose_steps(request.region)
            if request.restraint:
                problem._diagonal["restraint"] = np.frombuffer(request.restraint, "<f8")
            reply.declined = self._begin(self.run.x, self.run.dual)
        if request.step and not reply.declined:
            self.run.step()
        if request.HasField("measure"):
            reply.measure.CopyFrom(self.measure(request.measure))
        self.seconds += _since(began, problem)
        if not request.HasField("measure"):
            vectors = [getattr(self.run, name) for name in self._vectors()]
            reply.vectors = b"".join(map(_packed, vectors))
            reply.carried.extend(np.size(v) for v in vectors[2:])
            reply.reflection = self.run.reflection() if isinstance(self.run, Reflector) else 0
            reply.has_variables = self._has("variables")
        reply.tally = _packed(problem._totals(self.seconds))
        return reply

    def _states(self, packed: bytes) -> Iterator[tuple[Vector, Vector]]:
        split = self.problem.primal_size
        for w in np.frombuffer(packed, "<f8").reshape(-1, split + self.problem.dual_size).copy():
            yield w[:split], w[split:]

    def measure(self, request: pb.MeasureRequest) -> pb.MeasureReply:
        return pb.MeasureReply(
            variables=b"".join(_packed(np.concatenate(self.run.variables(*w))) for w in self._states(request.states)),
            distances=_packed([self.run.distance(*d) for d in self._states(request.differences)]),
        )


class SolverService:
    def __init__(self, solver: type[Solver]) -> None:
        self.solver = solver

    def describe(self, _: pb.DescribeRequest) -> pb.Description:
        return _described(self.solver, (), forms=["stacked"], whole_solver=True)

    def solve(self, request: pb.SolveRequest) -> pb.SolveReply:
        problem, params = Problem(request.start), dict(request.start.params)
        try:
            solver = self.solver(problem, params)
        except Decline as reason:
            return pb.SolveReply(start=_started(params, declined=str(reason) or "no reason given"))
        began = time.perf_counter()
        x, dual, gave_up = solver.solve(request.tol)
        start = _started(params, seconds=_since(began, problem))
        if x is None:
            return pb.SolveReply(start=start, gave_up=gave_up or "no reason given")
        if dual is None:
            dual = np.zeros(problem.dual_size)
        return pb.SolveReply(start=start, primal=_packed(x), dual=_packed(dual), gave_up=gave_up)

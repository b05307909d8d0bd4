"""Answers the protocol's calls, for an algorithm or for a whole solver."""

from __future__ import annotations

import os
import time
from typing import Any, Iterable, Sequence

import numpy as np

from . import plugin_pb2 as pb
from .algorithm import Agent, Algorithm, Carrier, DiagonalSteps, Factors, Need, Reflector, Watcher
from .constants import Params
from .decline import Decline
from .parts import READS_OPERATORS
from .problem import Problem
from .records import Records
from .solver import Solver
from .state import State
from .team import Team
from .theory import Descent, Lyapunov, Range, Rate, Twin

_SHORT_TALLY = 8


def _packed(v: Any) -> bytes:
    return np.asarray(v, "<f8").tobytes()


def _joined(vectors: Iterable[Any]) -> bytes:
    return b"".join(map(_packed, vectors))


def _described(m: type[Algorithm] | type[Agent] | type[Solver], operators: tuple[str, ...], **rest: Any) -> pb.Description:
    params = [pb.Param(name=p.name, doc=p.doc, default_rule=p.default) for p in m.parameters]
    return pb.Description(name=m.name, title=m.title, summary=m.summary, citation=m.citation, params=params,
                          reads=("row_weights", "ridge_weights", "terms", *operators), **rest)


def _those(declared: object, kind: type) -> list[Any]:
    """A plugin that is older than an attribute may mean something else by its name."""
    return [item for item in declared if isinstance(item, kind)] if isinstance(declared, (tuple, list)) else []


def _started(params: Params, **rest: Any) -> pb.StartReply:
    threads = int(os.environ.get("OPENBLAS_NUM_THREADS", 0))
    return pb.StartReply(params=params, kernels="numpy " + np.__version__, threads=threads, **rest)


def _since(began: float, problems: list[Problem]) -> float:
    """Returns the seconds that have passed, less those that the oracles have spent on constants."""
    took = time.perf_counter() - began
    for problem in problems:
        took -= problem._counts.untimed
        problem._counts.untimed = 0.0
    return max(took, 0.0)


class StepService:
    def __init__(self, method: type[Algorithm] | type[Agent]) -> None:
        self.method, self.seconds = method, 0.0
        self.team: Team
        self.request = pb.StartRequest()
        self.params: Params = {}
        self.totals = _SHORT_TALLY
        self.watched: tuple[str, ...] = ()

    def _has(self, name: str) -> bool:
        return getattr(self.method, name) is not getattr(Agent if issubclass(self.method, Agent) else Algorithm, name)

    def describe(self, _: pb.DescribeRequest) -> pb.Description:
        m = self.method
        d = _described(
            m, READS_OPERATORS, step_rule=m.step_rule, condition=m.condition, forms=m.forms, proved=m.proved,
            needs=[need.value for need in _those(m.needs, Need)], network=issubclass(m, Agent), factors=issubclass(m, Factors),
            full_gradient_only=m.full_gradient_only, has_paper_steps=self._has("paper_steps"), has_region=self._has("region"),
            takes_shell=True, diagonal_steps=issubclass(m, DiagonalSteps),
            ranges=[pb.Range(**r._asdict()) for r in _those(m.ranges, Range)],
            rate=pb.Rate(**m.rate._asdict()) if isinstance(m.rate, Rate) else None,
        )
        if issubclass(m, Twin):
            d.same_as, d.same_as_form = m.same_as, m.same_as_form
        return d

    def _choose_steps(self, point: Sequence[float]) -> Params:
        m, c = self.method, self.team.constants
        params = m.region(c, *point) if point else {}
        params.update(self.request.params)
        if self.request.paper_steps:
            m.paper_steps(c, params)
        m.steps(c, params)
        return params

    def start(self, request: pb.StartRequest) -> pb.StartReply:
        if hasattr(self, "team"):
            self.team.stop()
        m, team = self.method, Team(self.method, request)
        self.team, self.seconds, self.request = team, 0.0, request
        params = self.params = self._choose_steps(request.region)
        self.totals = min(request.totals or _SHORT_TALLY, len(team.totals(0)))
        self.watched = m.watched if issubclass(m, Watcher) and request.totals else ()
        reply = _started(
            params, outside_condition=not m.converges(team.constants, params), has_metric=self._has("distance"),
            totals=self.totals, watched=self.watched, carries=issubclass(m, Carrier),
            has_lyapunov=issubclass(m, Lyapunov), has_decrease=issubclass(m, Descent), translates=issubclass(m, Twin),
            twin_params=m.twin_params(team.constants, dict(params)) if issubclass(m, Twin) else {})
        states = next(team.layout.each(request.primal + request.dual or bytes(8 * team.layout.size)))
        began = time.perf_counter()
        reply.declined = team.begin(params, states)
        reply.seconds = _since(began, team.problems)
        reply.solver = team.problems[0]._counts.solver
        return reply

    def _warning(self) -> str:
        return max(problem._counts.warning for problem in self.team.problems)

    def step(self, request: pb.StepRequest) -> pb.StepReply:
        team, layout = self.team, self.team.layout
        primal, dual, tallies = [], [], []
        records = Records(team, request.saddle) if request.saddle else None
        for _ in range(request.count):
            began = time.perf_counter()
            team.step()
            states = team.states() if request.own_state else team.reported()
            self.seconds += _since(began, team.problems)
            for problem in team.problems:
                problem.iteration += 1
            layout.check("step", states)
            if records is not None:
                records.note()
            if request.translated:
                states = layout.check("translate", team.translated())
            primal.append(_joined(layout.primal(states, request.whole_primal)))
            if request.dual:
                dual.append(_joined(layout.dual(states)))
            tallies.append((*team.totals(self.seconds)[:self.totals], *team.watched(self.watched)))
        return pb.StepReply(primal=b"".join(primal), dual=b"".join(dual), tallies=_packed(tallies), warning=self._warning(),
                            theory=_packed(records.numbers) if records else b"")

    def _vectors(self) -> tuple[str, ...]:
        return ("x", "dual", *(self.team.runs[0].carried if issubclass(self.method, Carrier) else ()))

    def apply(self, request: pb.ApplyRequest) -> pb.ApplyReply:
        team, reply = self.team, pb.ApplyReply()
        given = np.frombuffer(request.vectors, "<f8").copy()
        for name in self._vectors():
            if len(given):
                length = np.size(getattr(team.runs[0], name))
                setattr(team.runs[0], name, given[:length])
                given = given[length:]
        began = time.perf_counter()
        if request.begin:
            if request.region:
                self.params = self._choose_steps(request.region)
            if request.restraint:
                team.problems[0]._diagonal["restraint"] = np.frombuffer(request.restraint, "<f8")
            reply.declined = team.begin(self.params, team.states())
        if request.step and not reply.declined:
            team.step()
        if request.HasField("measure"):
            reply.measure.CopyFrom(self.measure(request.measure))
        self.seconds += _since(began, team.problems)
        if not request.HasField("measure"):
            run = team.runs[0]
            vectors = [getattr(run, name) for name in self._vectors()]
            reply.vectors = _joined(vectors)
            reply.carried.extend(np.size(v) for v in vectors[2:])
            reply.reflection = run.reflection() if isinstance(run, Reflector) else 0
            reply.has_variables = self._has("variables")
        reply.tally, reply.warning = _packed(team.totals(self.seconds)), self._warning()
        return reply

    def _flat(self, states: list[State]) -> bytes:
        return _joined(self.team.layout.primal(states) + self.team.layout.dual(states))

    def measure(self, request: pb.MeasureRequest) -> pb.MeasureReply:
        team = self.team
        return pb.MeasureReply(
            variables=b"".join(self._flat(team.variables(w)) for w in team.layout.each(request.states)),
            distances=_packed([team.distance(d) for d in team.layout.each(request.differences)]),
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
        start = _started(params, seconds=_since(began, [problem]))
        if x is None:
            return pb.SolveReply(start=start, gave_up=gave_up or "no reason given")
        if dual is None:
            dual = np.zeros(problem.dual_size)
        return pb.SolveReply(start=start, primal=_packed(x), dual=_packed(dual), gave_up=gave_up)

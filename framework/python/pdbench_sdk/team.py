"""The instances of a method in one run: one on a single machine, or one for each agent."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from . import plugin_pb2 as pb
from .algorithm import Agent, Algorithm, Reporter
from .arrays import Mapper
from .constants import Params
from .counts import SENT
from .decline import Decline
from .network import Network
from .problem import Problem
from .state import Difference, Layout, State
from .theory import Twin


class Team:
    def __init__(self, method: type[Algorithm] | type[Agent], request: pb.StartRequest) -> None:
        self._method = method
        mapper, agents = Mapper(), len(request.problem.agents)
        self.problems = [Problem(request, agent, mapper) for agent in range(max(agents, 1))]
        self.constants = replace(self.problems[0].constants, own_lipschitz=0.0)
        self.layout = Layout(request.problem.n, [(p.primal_size, p.dual_size) for p in self.problems], agents > 0)
        self._mixing = mapper.matrix(request.problem.mixing, agents) if agents else None
        self._network: Network | None = None
        self.runs: list[Any] = []

    def begin(self, params: Params, states: list[State]) -> str:
        """Starts the method, and returns why it has declined, if it has."""
        method, runs = self._method, []
        try:
            for problem, w in zip(self.problems, states):
                with problem._set_up.starting():
                    run: Algorithm | Agent
                    if issubclass(method, Agent):
                        run = method(problem, dict(params), w)
                    else:
                        run = method(problem, dict(params), w.x, w.dual)
                runs.append(run)
        except Decline as reason:
            return str(reason) or "no reason given"
        self.runs = runs
        if self._mixing is not None:
            self._network = Network(self._mixing, self.problems, [run.step for run in runs])
        return ""

    def stop(self) -> None:
        if self._network is not None:
            self._network.stop()

    def step(self) -> None:
        if self._network is None:
            self.runs[0].step()
        else:
            self._network.step()

    def states(self) -> list[State]:
        if self._network is None:  # where an attribute mu is the author's own
            return [State(self.runs[0].x, self.runs[0].dual)]
        return [State(run.x, run.dual, run.mu) for run in self.runs]

    def reported(self) -> list[State]:
        """Returns the points that are judged."""
        if not issubclass(self._method, Reporter):
            return self.states()
        return [State(*run.report(), mu=w.mu) for run, w in zip(self.runs, self.states())]  # type: ignore[misc]

    def translated(self) -> list[State]:
        return [State(*run.translate()) for run in self.runs] if issubclass(self._method, Twin) else self.states()

    def differences(self, states: list[State]) -> list[Difference]:
        shares = [0.0] if self._network is None else self._network.mu_shares([w.mu for w in states]).tolist()
        return [Difference(*w, share) for w, share in zip(states, shares)]

    def variables(self, states: list[State]) -> list[State]:
        if self._network is None:
            return [State(*self.runs[0].variables(states[0].x, states[0].dual))]
        return [run.variables(w) for run, w in zip(self.runs, states)]

    def distance(self, states: list[State]) -> float:
        if self._network is None:
            return float(self.runs[0].distance(states[0].x, states[0].dual))
        return float(sum(run.distance(d) for run, d in zip(self.runs, self.differences(states))))

    def watched(self, names: tuple[str, ...]) -> list[float]:
        return [sum(getattr(run, name) for run in self.runs) / len(self.runs) for name in names]

    def totals(self, seconds: float) -> tuple[float, ...]:
        """Gives counts as the mean over the agents, and the numbers sent as their total."""
        if self._network is None:
            return self.problems[0]._totals(seconds)
        count, sums = len(self.problems), np.sum([p._totals(0) for p in self.problems], axis=0)
        means = sums / count
        # Epochs take one division, so that tenths stay round.
        epochs = sum(p._estimator.blocks_taken for p in self.problems) / (count * self.problems[0].block_count())
        means[0], means[1], means[SENT] = seconds, epochs, sums[SENT]
        return tuple(means)

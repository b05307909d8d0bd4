"""Simulates agents in one process. Each pauses at an exchange and at the end of a step, so their order cannot matter."""

from __future__ import annotations

import threading
from functools import cached_property
from typing import Callable

import numpy as np
import scipy.sparse

from .arrays import Matrix, Vector
from .problem import Problem


class _Stopped(BaseException):
    """Unwinds an agent whose run has been dropped."""


class _Node:
    """An agent's steps as a coroutine: a thread that runs only while its caller waits."""

    def __init__(self, step: Callable[[], None]) -> None:
        self._go, self._paused = threading.Lock(), threading.Lock()
        self._go.acquire()
        self._paused.acquire()
        self._stopped = False
        self._failure: BaseException | None = None
        self.sent: Vector | None = None
        """Its message, or None at the end of a step."""
        self.received = np.empty(0)
        self._thread = threading.Thread(target=self._run, args=(step,), daemon=True)
        self._thread.start()

    def _run(self, step: Callable[[], None]) -> None:
        try:
            with np.errstate(all="ignore"):
                self._wait()
                while True:
                    step()
                    self._pause(None)
        except BaseException as error:
            self._failure = error
            self._paused.release()

    def _wait(self) -> None:
        self._go.acquire()
        if self._stopped:
            raise _Stopped

    def _pause(self, message: Vector | None) -> None:
        self.sent = message
        self._paused.release()
        self._wait()

    def exchange(self, v: Vector) -> Vector:
        if threading.current_thread() is not self._thread:
            raise ValueError("exchange may be called only from step")
        self._pause(np.array(v, dtype=float))
        return self.received

    def resume(self) -> None:
        if self._failure is None:
            self._go.release()
            self._paused.acquire()
        if self._failure is not None:
            raise self._failure

    def stop(self) -> None:
        self._stopped = True
        if self._failure is None:
            self._go.release()
        self._thread.join()


class Network:
    def __init__(self, mixing: Matrix, problems: list[Problem], steps: list[Callable[[], None]]) -> None:
        self._mixing = scipy.sparse.csr_matrix(mixing, copy=True)
        self._neighbours = np.diff(self._mixing.indptr) - 1
        self._problems = problems
        self._nodes = [_Node(step) for step in steps]
        for problem, node in zip(problems, self._nodes):
            problem._counts.mix = node.exchange

    def step(self) -> None:
        while True:
            for node in self._nodes:
                node.resume()
            messages = [node.sent for node in self._nodes if node.sent is not None]
            if not messages:
                return
            if len(messages) < len(self._nodes) or {np.shape(v) for v in messages} != {(messages[0].size,)}:
                raise ValueError("the agents must call exchange equally often in a step, with vectors of one length")
            self._deliver(self._mixing @ np.array(messages))

    def _deliver(self, mixed: Matrix) -> None:
        for node, problem, neighbours, own in zip(self._nodes, self._problems, self._neighbours, mixed):
            node.received = own
            problem._counts.rounds += 1
            problem._counts.sent += int(neighbours) * len(own)

    def stop(self) -> None:
        for node in self._nodes:
            node.stop()

    @cached_property
    def _inverse(self) -> Matrix:
        """((I − U)/2)⁺. No iterate has a mean in μ; weighing that direction heavily keeps a correct metric definite."""
        count, mean_eigenvalue = len(self._nodes), 1e-4
        return np.linalg.inv((np.eye(count) - self._mixing.toarray()) / 2 + mean_eigenvalue / count)

    def mu_shares(self, mus: list[Vector]) -> Vector:
        """Returns each agent's part of μᵀ((I − U)/2)⁺μ."""
        stacked = np.array(mus)
        return np.asarray(np.sum(stacked * (self._inverse @ stacked), axis=1))

"""Gives each run a fresh copy of the process, so that one start of Python serves many runs and no state passes between them.

A template is forked before gRPC has any threads. For each run it forks a worker, to which the server relays the calls.
"""

from __future__ import annotations

import os
import pickle
import random
import signal
import socket
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Callable, NoReturn

import numpy as np

Answer = tuple[bool, bytes]
"""Whether a call has succeeded, and its reply or its error."""
Dispatch = Callable[[str, bytes], Answer]

_BEGIN_A_RUN = ("Start", "Solve")


def _global_draws() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))


_UNSEEDED = _global_draws()


def _work(connection: Connection, dispatch: Dispatch) -> NoReturn:
    try:
        while True:
            connection.send(dispatch(*connection.recv()))
    finally:  # the server has closed the connection, for the next run or for good
        os._exit(0)


def _next_connection(control: socket.socket) -> list[int]:
    """Returns its descriptor, or none once the server has ended."""
    try:
        return socket.recv_fds(control, 1, 1)[1]
    except ConnectionError:
        return []


def _be_template(control: socket.socket, dispatch: Dispatch) -> NoReturn:
    seeded, state = _global_draws() != _UNSEEDED, random.getstate()
    while descriptors := _next_connection(control):
        worker = os.fork()
        if worker == 0:
            # As in a new process, the global generators go on from the author's seed, or else differ from run to run.
            if seeded:
                random.setstate(state)
            else:
                np.random.seed()
            _work(Connection(descriptors[0]), dispatch)
        os.close(descriptors[0])
        status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
        with suppress(ConnectionError):  # the server may have ended
            control.sendall(status.to_bytes(4, "little", signed=True))
    os._exit(0)


class Relay:
    """The server's end. Its dispatch stands in for the one that it was made from."""

    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._worker: Connection | None = None

    def _last_status(self) -> int:
        return int.from_bytes(self._control.recv(4, socket.MSG_WAITALL), "little", signed=True)

    def _new_worker(self) -> Connection:
        if self._worker is not None:
            self._worker.close()
            self._last_status()
        ours, theirs = socket.socketpair()
        socket.send_fds(self._control, [b"w"], [theirs.fileno()])
        theirs.close()
        return Connection(ours.detach())

    def dispatch(self, call: str, request: bytes) -> Answer:
        if self._worker is None or call in _BEGIN_A_RUN:
            self._worker = self._new_worker()
        try:
            self._worker.send((call, request))
            answer: Answer = self._worker.recv()
        except (EOFError, OSError):
            self._end_as_worker_did()
        return answer

    def _end_as_worker_did(self) -> NoReturn:
        status = self._last_status()
        if status < 0 and -status != signal.SIGINT:  # which Python would catch
            os.kill(os.getpid(), -status)
        os._exit(status if status >= 0 else 128 - status)


def fork_template(dispatch: Dispatch) -> Relay | None:
    """Returns None where a fork is not safe: outside Linux, or if the plugin's imports have left threads running."""
    if sys.platform != "linux" or len(os.listdir("/proc/self/task")) > 2 * int(os.environ.get("OPENBLAS_NUM_THREADS", 1)):
        return None
    ours, theirs = socket.socketpair()
    if os.fork() == 0:
        ours.close()
        _be_template(theirs, dispatch)
    theirs.close()
    if len(os.listdir("/proc/self/task")) > 1:  # OpenBLAS ends its own before a fork
        ours.close()
        return None
    return Relay(ours)

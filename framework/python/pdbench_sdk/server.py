"""The plugin's side of the protocol."""

from __future__ import annotations

import io
import os
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, Iterator

import grpc
import numpy as np

from . import plugin_pb2 as pb
from .algorithm import Algorithm, Decline
from .arrays import Vector
from .problem import Problem

VERSION = 1


def _packed(v: Any) -> bytes:
    return np.asarray(v, "<f8").tobytes()


class _Service:
    def __init__(self, method: type[Algorithm]) -> None:
        self.method, self.seconds = method, 0.0
        self.run: Algorithm
        self.problem: Problem

    def _has(self, name: str) -> bool:
        return getattr(self.method, name) is not getattr(Algorithm, name)

    def describe(self, _: pb.DescribeRequest) -> pb.Description:
        m = self.method
        return pb.Description(
            name=m.name, title=m.title, summary=m.summary, citation=m.citation, step_rule=m.step_rule,
            condition=m.condition, forms=m.forms, proved=m.proved, full_gradient_only=m.full_gradient_only,
            params=[pb.Param(name=p.name, doc=p.doc, default_rule=p.default) for p in m.parameters],
            has_paper_steps=self._has("paper_steps"), has_region=self._has("region"),
        )

    def start(self, request: pb.StartRequest) -> pb.StartReply:
        self.problem, self.seconds = Problem(request), 0.0
        m, c = self.method, self.problem.constants
        params = m.region(c, *request.region) if request.region else {}
        params.update(request.params)
        if request.paper_steps:
            m.paper_steps(c, params)
        m.steps(c, params)
        reply = pb.StartReply(
            params=params, outside_condition=not m.converges(c, params), has_metric=self._has("distance"),
            kernels="numpy " + np.__version__, threads=int(os.environ.get("OPENBLAS_NUM_THREADS", 0)),
        )
        x = np.frombuffer(request.primal, "<f8").copy() if request.primal else np.zeros(self.problem.primal_size)
        dual = np.frombuffer(request.dual, "<f8").copy() if request.dual else np.zeros(self.problem.dual_size)
        began = time.perf_counter()
        try:
            self.run = m(self.problem, params, x, dual)
        except Decline as reason:
            reply.declined = str(reason) or "no reason given"
        reply.seconds = time.perf_counter() - began
        return reply

    def step(self, request: pb.StepRequest) -> pb.StepReply:
        run, problem = self.run, self.problem
        primal, dual, tallies = [], [], []
        for _ in range(request.count):
            began = time.perf_counter()
            run.step()
            self.seconds += time.perf_counter() - began
            problem.iteration += 1
            shapes, wanted = (np.shape(run.x), np.shape(run.dual)), ((problem.primal_size,), (problem.dual_size,))
            if shapes != wanted:
                raise ValueError(f"step left a vector of the wrong length: x and dual are {shapes}, not {wanted}")
            primal.append(_packed(run.x if request.whole_primal else run.x[:problem.constants.n]))
            if request.dual:
                dual.append(_packed(run.dual))
            tallies.append((self.seconds, *problem.tally(), 0, 0))
        return pb.StepReply(primal=b"".join(primal), dual=b"".join(dual), tallies=_packed(tallies))

    def _states(self, packed: bytes) -> Iterator[tuple[Vector, Vector]]:
        split = self.problem.primal_size
        for w in np.frombuffer(packed, "<f8").reshape(-1, split + self.problem.dual_size).copy():
            yield w[:split], w[split:]

    def measure(self, request: pb.MeasureRequest) -> pb.MeasureReply:
        return pb.MeasureReply(
            variables=b"".join(_packed(np.concatenate(self.run.variables(*w))) for w in self._states(request.states)),
            distances=_packed([self.run.distance(*d) for d in self._states(request.differences)]),
        )


def _handler(call: Callable[[Any], Any], request_type: Any) -> Any:
    def guarded(request: Any, context: Any) -> Any:
        try:
            with np.errstate(all="ignore"):  # the host reports an iterate that is not finite
                return call(request)
        except BaseException as error:  # sys.exit too, which would otherwise end only this thread
            traceback.print_exc()
            context.abort(grpc.StatusCode.INTERNAL, f"{type(error).__name__}: {error}")

    return grpc.unary_unary_rpc_method_handler(guarded, request_type.FromString, lambda reply: reply.SerializeToString())


def serve(method: type[Algorithm]) -> None:
    """Answers the pdbench that started this process, and exits when that ends."""
    if os.environ.get("PDBENCH_PLUGIN") != "primal-dual":
        sys.exit("This is a pdbench plugin. Use it with\n  pdbench verify {0}\n  pdbench run --plugin {0}".format(sys.argv[0]))
    service = _Service(method)
    server = grpc.server(ThreadPoolExecutor(4), options=[("grpc.max_receive_message_length", -1)])
    raw = grpc.unary_unary_rpc_method_handler
    server.add_generic_rpc_handlers([
        grpc.method_handlers_generic_handler("pdbench.v1.Algorithm", {
            "Describe": _handler(service.describe, pb.DescribeRequest),
            "Start": _handler(service.start, pb.StartRequest),
            "Step": _handler(service.step, pb.StepRequest),
            "Measure": _handler(service.measure, pb.MeasureRequest),
        }),
        # go-plugin's own two services; the bytes are a health reply that says SERVING.
        grpc.method_handlers_generic_handler("grpc.health.v1.Health", {"Check": raw(lambda *_: b"\x08\x01")}),
        grpc.method_handlers_generic_handler("plugin.GRPCController", {"Shutdown": raw(lambda *_: os._exit(0))}),
    ])
    if os.name == "posix":
        network, address = "unix", os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "plugin")
        server.add_insecure_port("unix:" + address)
    else:
        network, address = "tcp", f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    print(f"1|{VERSION}|{network}|{address}|grpc", flush=True)
    # Unbuffered, since the process ends without flushing, and may be killed.
    sys.stdout = sys.stderr = io.TextIOWrapper(
        open(2, "wb", buffering=0, closefd=False), "utf-8", "backslashreplace", write_through=True)
    sys.stdin.buffer.read()  # the host holds standard input open for as long as it lives
    os._exit(0)

"""The plugin's side of the protocol."""

from __future__ import annotations

import io
import os
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable

import grpc
import numpy as np

from . import plugin_pb2 as pb
from .algorithm import Agent, Algorithm
from .fresh import Answer, Dispatch, fork_template
from .service import SolverService, StepService
from .solver import Solver
from .sources import own_sources

VERSION = 1


def _calls(method: type[Algorithm] | type[Agent] | type[Solver]) -> dict[str, tuple[Callable[[Any], Any], Any]]:
    """Returns each call's function, and the type of its request."""
    if issubclass(method, Solver):
        whole = SolverService(method)
        return {"Describe": (whole.describe, pb.DescribeRequest), "Solve": (whole.solve, pb.SolveRequest)}
    service = StepService(method)
    return {
        "Describe": (service.describe, pb.DescribeRequest),
        "Start": (service.start, pb.StartRequest),
        "Step": (service.step, pb.StepRequest),
        "Measure": (service.measure, pb.MeasureRequest),
        "Apply": (service.apply, pb.ApplyRequest),
    }


def _handler(name: str, dispatch: Dispatch, added: bytes = b"") -> Any:
    """Handles a call in bytes. Those that are added to a reply set further fields of it."""
    def handle(request: bytes, context: Any) -> bytes:
        succeeded, reply = dispatch(name, request)
        if not succeeded:
            context.abort(grpc.StatusCode.INTERNAL, reply.decode())
        return reply + added

    return grpc.unary_unary_rpc_method_handler(handle)


def _handlers(method: type[Algorithm] | type[Agent] | type[Solver]) -> dict[str, Any]:
    calls = _calls(method)

    def dispatch(name: str, request: bytes) -> Answer:
        call, request_type = calls[name]
        try:
            with np.errstate(all="ignore"):  # the host reports an iterate that is not finite
                return True, call(request_type.FromString(request)).SerializeToString()
        except BaseException as error:  # sys.exit too, which would otherwise end only this thread
            traceback.print_exc()
            return False, f"{type(error).__name__}: {error}".encode(errors="backslashreplace")

    reuse = os.environ.get("PDBENCH_REUSE")
    relay = fork_template(dispatch) if reuse else None
    about = pb.Description(reusable=relay is not None, sources=() if reuse else own_sources())  # a run has no use for its sources
    handlers = {name: _handler(name, relay.dispatch if relay else dispatch) for name in calls}
    return {**handlers, "Describe": _handler("Describe", dispatch, about.SerializeToString())}


def serve(method: type[Algorithm] | type[Agent] | type[Solver]) -> None:
    """Answers the pdbench that started this process, and exits when that ends."""
    if os.environ.get("PDBENCH_PLUGIN") != "primal-dual":
        sys.exit("This is a pdbench plugin. Use it with\n  pdbench verify {0}\n  pdbench run --plugin {0}".format(sys.argv[0]))
    # The host holds standard input open for as long as it lives.
    # It gets another descriptor, since on Windows a read that waits on the first would block other threads' imports.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    handshake = sys.stdout
    handshake.flush()
    # Unbuffered, since the process ends without flushing, and may be killed.
    sys.stdout = sys.stderr = io.TextIOWrapper(
        open(2, "wb", buffering=0, closefd=False), "utf-8", "backslashreplace", write_through=True)
    handlers = _handlers(method)
    server = grpc.server(ThreadPoolExecutor(4), options=[("grpc.max_receive_message_length", -1)])
    raw = grpc.unary_unary_rpc_method_handler
    server.add_generic_rpc_handlers([
        grpc.method_handlers_generic_handler("pdbench.v1.Algorithm", handlers),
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
    print(f"1|{VERSION}|{network}|{address}|grpc", file=handshake, flush=True)
    while os.read(lifeline, 4096):
        pass
    os._exit(0)

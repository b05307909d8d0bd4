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
from .algorithm import Algorithm
from .service import SolverService, StepService
from .solver import Solver

VERSION = 1


def _handler(call: Callable[[Any], Any], request_type: Any) -> Any:
    def guarded(request: Any, context: Any) -> Any:
        try:
            with np.errstate(all="ignore"):  # the host reports an iterate that is not finite
                return call(request)
        except BaseException as error:  # sys.exit too, which would otherwise end only this thread
            traceback.print_exc()
            context.abort(grpc.StatusCode.INTERNAL, f"{type(error).__name__}: {error}")

    return grpc.unary_unary_rpc_method_handler(guarded, request_type.FromString, lambda reply: reply.SerializeToString())


def _handlers(method: type[Algorithm] | type[Solver]) -> dict[str, Any]:
    if issubclass(method, Solver):
        whole = SolverService(method)
        return {"Describe": _handler(whole.describe, pb.DescribeRequest), "Solve": _handler(whole.solve, pb.SolveRequest)}
    service = StepService(method)
    return {
        "Describe": _handler(service.describe, pb.DescribeRequest),
        "Start": _handler(service.start, pb.StartRequest),
        "Step": _handler(service.step, pb.StepRequest),
        "Measure": _handler(service.measure, pb.MeasureRequest),
        "Apply": _handler(service.apply, pb.ApplyRequest),
    }


def serve(method: type[Algorithm] | type[Solver]) -> None:
    """Answers the pdbench that started this process, and exits when that ends."""
    if os.environ.get("PDBENCH_PLUGIN") != "primal-dual":
        sys.exit("This is a pdbench plugin. Use it with\n  pdbench verify {0}\n  pdbench run --plugin {0}".format(sys.argv[0]))
    server = grpc.server(ThreadPoolExecutor(4), options=[("grpc.max_receive_message_length", -1)])
    raw = grpc.unary_unary_rpc_method_handler
    server.add_generic_rpc_handlers([
        grpc.method_handlers_generic_handler("pdbench.v1.Algorithm", _handlers(method)),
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

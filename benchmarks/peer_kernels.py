"""Times one kernel with numpy and scipy, once for each line of input. Of equivalent calls, the quickest counts."""

import statistics
import sys
import time
from typing import Any, Callable

import numpy as np
import scipy.sparse
from scipy.linalg import blas, lapack
from scipy.special import expit

Call = Callable[[], Any]
rng = np.random.default_rng(1)


def nothing() -> None:
    pass


def ways(name: str, args: list[str]) -> tuple[list[Call], Call]:
    """Returns the calls, and what must be done before each, outside the clock."""
    if name == "logistic":
        values, columns, starts, labels = (np.fromfile(f"{args[0]}.{i}", t) for i, t in enumerate(["f8", "i4", "i4", "f8"]))
        s = scipy.sparse.csr_matrix((values, columns, starts))
        transposed, w = s.T.tocsr(), rng.standard_normal(s.shape[1]) / 10
        return [
            lambda: s.T @ (-labels * expit(-labels * (s @ w))),
            lambda: transposed @ (-labels * expit(-labels * (s @ w))),
        ], nothing
    rows, n = int(args[0]), int(args[1])
    a, x, target = rng.standard_normal((rows, n)), rng.standard_normal(n), rng.standard_normal(rows)
    out = np.zeros((n, n), order="F")
    if name == "symv":
        return [lambda: blas.dsymv(1, a.T, x, lower=0), lambda: blas.dsymv(1, a.T, x, lower=1)], nothing
    if name == "read":
        return [lambda: a @ x], nothing
    if name == "fused":
        return [lambda: (a @ x - target) @ a], nothing
    if name == "gram":
        return [
            lambda: blas.dsyrk(1, a.T, beta=1, c=out, overwrite_c=1, lower=0),
            lambda: blas.dsyrk(1, a.T, beta=1, c=out, overwrite_c=1, lower=1),
        ], nothing
    if name == "product":
        return [lambda: blas.dgemm(1, a.T, a.T, beta=1, c=out, overwrite_c=1)], nothing
    gram = np.asfortranarray(a.T @ a)
    return [
        lambda: lapack.dpotrf(out, lower=0, clean=0, overwrite_a=1),
        lambda: lapack.dpotrf(out, lower=1, clean=0, overwrite_a=1),
    ], lambda: np.copyto(out, gram)


def median_time(call: Call, before: Call) -> float:
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.15:
        before()
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


calls, prepare = ways(sys.argv[1], sys.argv[2:])
for _ in sys.stdin:
    print(min(median_time(call, prepare) for call in calls), flush=True)

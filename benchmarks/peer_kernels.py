"""Times one kernel with numpy and scipy, once for each line of input. Of equivalent calls, the quickest counts."""

import os
import statistics
import sys
import time
from typing import Any, Callable

import numpy as np
import scipy.fft
import scipy.ndimage
import scipy.sparse
from scipy.linalg import blas, lapack
from scipy.special import expit

Call = Callable[[], Any]
rng = np.random.default_rng(1)
threads = int(os.environ["OPENBLAS_NUM_THREADS"])


def nothing() -> None:
    pass


def denoising_step(n: int, lifted: bool) -> Call:
    """Returns Condat–Vũ's step on ½‖x − a‖² + TV(x)/10, in the stacked or the lifted form. It allocates nothing."""
    alpha, beta, weight = 1.0, 0.05, 0.1
    a, x, ahead, u, v = rng.random((5, n, n))
    dual, image, y, bar = np.zeros((4, 2, n, n))

    def descend_and_differentiate() -> None:
        np.subtract(x, a, out=u)
        np.subtract(u, dual[0], out=u)
        np.subtract(u, dual[1], out=u)
        u[:, 1:] += dual[0, :, :-1]
        u[1:] += dual[1, :-1]
        np.multiply(u, alpha, out=u)
        np.subtract(x, u, out=x)
        np.subtract(x, u, out=ahead)
        np.multiply(ahead, beta, out=ahead)
        np.subtract(ahead[:, 1:], ahead[:, :-1], out=image[0, :, :-1])
        np.subtract(ahead[1:], ahead[:-1], out=image[1, :-1])

    def shares_within(pairs: Any, radius: float) -> Any:
        np.add(np.square(pairs[0], out=u), np.square(pairs[1], out=v), out=u)
        return np.divide(radius, np.maximum(np.sqrt(u, out=u), radius, out=u), out=u)

    def stacked_step() -> None:
        descend_and_differentiate()
        np.add(dual, image, out=dual)
        np.multiply(dual, shares_within(dual, weight), out=dual)

    def lifted_step() -> None:
        descend_and_differentiate()
        np.add(np.multiply(dual, alpha, out=bar), y, out=bar)
        np.multiply(bar, np.subtract(1, shares_within(bar, alpha * weight), out=u), out=bar)
        np.subtract(np.subtract(y, bar, out=y), bar, out=y)
        np.add(np.add(dual, image, out=dual), np.multiply(y, beta, out=y), out=dual)
        np.copyto(y, bar)

    return lifted_step if lifted else stacked_step


def image_ways(name: str, n: int, taps: int) -> list[Call]:
    if name in ("stacked", "lifted"):
        return [denoising_step(n, name == "lifted")]
    x, kernel = rng.random((n, n)), rng.random((taps, taps))
    if name == "cosine":
        return [lambda: scipy.fft.dctn(x, norm="ortho", workers=threads)]
    if name == "hartley":
        return [lambda: scipy.fft.rfft2(x, norm="ortho", workers=threads)]
    response = scipy.fft.rfft2(kernel, x.shape)
    by_fft = [lambda: scipy.fft.irfft2(scipy.fft.rfft2(x, workers=threads) * response, x.shape, workers=threads)]
    return by_fft + [lambda: scipy.ndimage.convolve(x, kernel, mode="wrap")] * (taps < 10)


def ways(name: str, args: list[str]) -> tuple[list[Call], Call]:
    """Returns the calls, and what must be done before each, outside the clock."""
    if name == "image":
        return image_ways(args[0], int(args[1]), int(args[2])), nothing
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

"""A cold run in numpy and scipy: generate the generalized lasso, certify its optimum, and run five algorithms."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.typing import NDArray
from scipy.linalg import blas, cho_factor, cho_solve
from scipy.sparse.linalg import LinearOperator, eigsh

Array = NDArray[Any]
n, blocks, rows = int(sys.argv[1]), 10, 20
threads = int(os.environ["OPENBLAS_NUM_THREADS"])
streams = [np.random.default_rng(seed) for seed in np.random.SeedSequence(1).spawn(threads)]
rng = streams[0]

# One block at a time, drawn by all threads into one buffer.
hessian, linear, block = np.zeros((n, n), order="F"), np.zeros(n), np.empty((2 * n, n))
scale = 1 / (blocks * 2 * n)


def draw(stream: np.random.Generator, part: Array) -> None:
    stream.standard_normal(out=part)


with ThreadPoolExecutor(threads) as pool:
    for _ in range(blocks):
        list(pool.map(draw, streams, np.array_split(block, threads)))
        blas.dsyrk(scale, block.T, beta=1, c=hessian, overwrite_c=1)
        linear -= scale * (rng.standard_normal(2 * n) @ block)
stacked, rhs = rng.standard_normal((2 * rows, n)), np.concatenate([rng.standard_normal(rows), np.zeros(rows)])
factor = np.sqrt(1e3 / np.linalg.eigvalsh(stacked @ stacked.T)[-1])
stacked, rhs = factor * stacked, factor * rhs
k = np.hstack([stacked, np.vstack([np.zeros((rows, rows)), -np.eye(rows)])])


def gradient(x: Array) -> Array:
    return np.concatenate([blas.dsymv(1, hessian, x[:n]) + linear, np.zeros(rows)])


def prox(v: Array, t: float) -> Array:
    return np.concatenate([v[:n], v[n:] - np.clip(v[n:], -t, t)])


def certified_optimum() -> Array:
    """Solves the dual, a small box-constrained program, by an active-set method."""
    solved = cho_solve(cho_factor(hessian, check_finite=False), np.column_stack([stacked.T, linear]), check_finite=False)
    schur, offset = stacked @ solved[:, :-1], -stacked @ solved[:, -1] - rhs
    dual = np.zeros(2 * rows)
    for _ in range(50):
        guess = dual + (offset - schur @ dual) / np.diag(schur)
        bound = (np.abs(guess) > 1) & (np.arange(2 * rows) >= rows)
        dual = np.where(bound, np.sign(guess), 0)
        dual[~bound] = np.linalg.solve(schur[~bound][:, ~bound], (offset - schur @ dual)[~bound])
        x: Array = -solved[:, -1] - solved[:, :-1] @ dual
        image, nu = stacked @ x - rhs, dual[rows:]
        penalty = nu - np.clip(image[rows:] + nu, -1, 1)
        if max(norm(gradient(x)[:n] + dual @ stacked), norm(image[:rows]), norm(penalty)) < 1e-10:
            return x
    raise SystemExit("no certificate")


optimum = certified_optimum()
operator = LinearOperator((n, n), lambda v: blas.dsymv(1, hessian, v), dtype=float)
alpha = 1 / (1.001 * eigsh(operator, 1, tol=1e-3, return_eigenvectors=False)[0])
norm_k2 = np.linalg.eigvalsh(k @ k.T)[-1]
q = cho_factor(alpha * norm_k2 / 1e9 * np.eye(2 * rows) + alpha * k @ k.T)

for name in "balpa", "pd3o", "pdfp", "afba", "condatvu":
    beta = (0.49 if name == "condatvu" else 0.99) / (alpha * norm_k2)
    x, pull, multiplier = np.zeros(n + rows), np.zeros(n + rows), np.zeros(2 * rows)
    g = gradient(x)
    for _ in range(3000):
        bar = point = prox(x - alpha * (pull + g), alpha)
        if name == "pd3o":
            following = gradient(bar)
            point = 2 * bar - x + alpha * (g - following)
        elif name == "condatvu":
            point = 2 * bar - x
        multiplier += cho_solve(q, k @ point - rhs) if name == "balpa" else beta * (k @ point - rhs)
        last, pull = pull, multiplier @ k
        if name in ("balpa", "afba"):
            x = bar + alpha * (last - pull)
        else:
            x = prox(x - alpha * (pull + g), alpha) if name == "pdfp" else bar
        if norm(x[:n] - optimum) < 1e-6 * norm(optimum):
            break
        g = following if name == "pd3o" else gradient(x)
    else:
        raise SystemExit(name + " did not converge")

"""Writes a problem as a quadratic program, for whole solvers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.sparse as sparse

from .arrays import Matrix, Vector, stack
from .decline import Decline
from .loss import Loss
from .penalty import Penalty
from .problem import Problem
from .solver import Answer


class Program(NamedTuple):
    """min ½zᵀPz + qᵀz subject to Az = b, Gz ≤ h and lower ≤ z ≤ upper, with sparse matrices. z begins with x."""

    p: Matrix
    q: Vector
    a: Matrix
    b: Vector
    g: Matrix
    h: Vector
    lower: Vector
    upper: Vector
    n: int
    """The length of x."""
    to_dual: Matrix
    """What answer needs."""

    def answer(self, z: Vector, of_a: Vector, of_g: Vector, of_bounds: Vector, gave_up: str = "") -> Answer:
        """Takes z with multipliers for which Pz + q + Aᵀ·of_a + Gᵀ·of_g + of_bounds = 0."""
        return Answer(z[:self.n], self.to_dual @ np.concatenate([of_a, of_g, of_bounds]), gave_up)


class _Builder:
    """Collects rows with two bounds, and the variables that follow x."""

    def __init__(self, rows: Matrix, lower: Vector, upper: Vector, p: Matrix, q: Vector) -> None:
        self.rows, self.lower, self.upper = sparse.csr_matrix(rows, copy=True), lower, upper
        self.p, self.q, self.least = [sparse.csr_matrix(p)], [q], [np.full(len(q), -np.inf)]

    def add_rows(self, columns: Matrix, first: int, lower: float | Vector, upper: float | Vector) -> int:
        """Adds rows whose entries start at a column, and returns the number of the first."""
        at, (height, width) = self.rows.shape[0], columns.shape
        self.rows = stack(self.rows, columns @ sparse.eye(width, self.rows.shape[1], first))
        self.lower = np.concatenate([self.lower, np.broadcast_to(lower, height)])
        self.upper = np.concatenate([self.upper, np.broadcast_to(upper, height)])
        return int(at)

    def add_slack(self, at: int, count: int, sign: float, cost: float | Vector, curvature: float | Vector, least: float) -> int:
        """Adds a variable with a sign to each of some rows, and returns the number of the first."""
        height, first = self.rows.shape
        self.rows = sparse.hstack([self.rows, sign * sparse.eye(height, count, -at)], format="csr")
        self.p.append(sparse.diags(np.ones(count) * curvature))
        self.q.append(np.ones(count) * cost)
        self.least.append(np.full(count, least))
        return int(first)

    def add_magnitudes(self, at: int, count: int, cost: float | Vector, curvature: float | Vector = 0) -> int:
        """Takes y₊ − y₋ off some rows, with the cost on both."""
        first = self.add_slack(at, count, -1, cost, curvature, 0)
        self.add_slack(at, count, 1, cost, curvature, 0)
        return first

    def add_huber(self, at: int, count: int, weight: float | Vector, delta: float) -> None:
        self.add_slack(at, count, -1, 0, weight, -np.inf)
        self.add_magnitudes(at, count, weight * delta)

    def add_penalty(self, r: Penalty, at: int) -> None:
        """Makes the rows of B, which start as Bx = 0, stand for r(Bx)."""
        size, rows = r.size, slice(at, at + r.size)
        if r.kind == "squares":
            self.add_slack(at, size, -1, 0, r.weight, -np.inf)
        elif r.kind == "box":
            self.lower[rows], self.upper[rows] = r.lower, r.upper
        elif r.kind in ("l1", "elastic-net"):
            self.add_magnitudes(at, size, r.weight, r.weight * r.shape if r.kind == "elastic-net" else 0)
        elif r.kind == "huber":
            self.add_huber(at, size, r.weight, r.shape)
        elif r.kind == "hinge":
            self.add_slack(at, size, 1, r.weight, 0, 0)
            self.lower[rows], self.upper[rows] = 1, np.inf
        elif r.kind == "simplex":
            self.add_rows(np.ones((1, size)), self.add_slack(at, size, -1, 0, 0, 0), r.shape, r.shape)
        elif r.kind == "l1-ball":
            self.add_rows(np.ones((1, 2 * size)), self.add_magnitudes(at, size, 0), -np.inf, r.shape)
        elif r.kind == "linf":
            first = self.add_magnitudes(at, size, 0)
            self.add_slack(self.rows.shape[0], 1, 0, r.weight, 0, 0)
            self.add_rows(sparse.hstack([sparse.eye(size), sparse.eye(size), -np.ones((size, 1))]), first, -np.inf, 0)
        else:
            raise Decline(f"the penalty {r.kind} does not make a quadratic program")
        if r.shift is not None:
            self.lower[rows] += r.shift
            self.upper[rows] += r.shift

    def add_residuals(self, loss: Loss) -> None:
        at, count = self.add_rows(sparse.csr_matrix(loss.a, copy=True), 0, loss.target, loss.target), len(loss.target)
        if loss.kind == "huber":
            self.add_huber(at, count, loss.scale if loss.weights is None else loss.scale * loss.weights, loss.delta)
        else:
            self.add_slack(at, count, -1, 0, loss.scale, -np.inf)

    def finish(self, n: int, duals: int) -> Program:
        rows, (height, width) = self.rows, self.rows.shape
        rows.eliminate_zeros()
        lower, upper = np.concatenate(self.least), np.full(width, np.inf)

        # The first row that bounds a variable of x alone becomes its bounds.
        single = np.flatnonzero(np.diff(rows.indptr) == 1)
        single = single[(rows.indices[rows.indptr[single]] < n) & (rows.data[rows.indptr[single]] == 1)]
        columns, first = np.unique(rows.indices[rows.indptr[single]], return_index=True)
        bounds = single[first]
        lower[columns], upper[columns] = self.lower[bounds], self.upper[bounds]

        idle = (np.diff(rows.indptr) == 0) & (self.lower <= 0) & (self.upper >= 0)
        general = ~np.isin(np.arange(height), bounds) & ~idle
        equal = general & (self.lower == self.upper)
        above = general & ~equal & np.isfinite(self.upper)
        below = general & ~equal & np.isfinite(self.lower)
        each_row = sparse.identity(height, format="csr")
        to_a, to_g = each_row[equal], stack(each_row[above], -each_row[below])
        to_bounds = sparse.csr_matrix((np.ones(len(bounds)), (columns, bounds)), (width, height))
        p = sparse.block_diag(self.p, format="csr")
        p.eliminate_zeros()
        return Program(
            p, np.concatenate(self.q), to_a @ rows, self.upper[equal],
            to_g @ rows, np.concatenate([self.upper[above], -self.lower[below]]), lower, upper,
            n, sparse.vstack([to_a, to_g, to_bounds], format="csc")[:, :duals].T)


def as_program(problem: Problem) -> Program:
    """Raises Decline unless the loss is squares or Huber's, and the penalty is piecewise linear or quadratic."""
    loss, n = problem._loss, problem.constants.n
    if problem.form != "stacked":
        raise ValueError("as_program needs the stacked form, which a Solver has")
    if loss.kind == "logistic":
        raise Decline("the logistic loss does not make a quadratic program")
    p, q = sparse.diags(loss.ridge), loss.linear
    # Residuals of their own keep a wide or sparse A from filling in.
    by_residuals = loss.gram is None and (loss.kind == "huber" or loss.a.size > 2 * n or loss.a.shape[0] < n)
    if not by_residuals:
        p, q = p + sparse.csr_matrix(loss.hessian()), loss.gradient(np.zeros(n))
    rhs = np.concatenate([problem.rhs, np.zeros(problem._size)])
    builder = _Builder(problem._matrix(), rhs, rhs.copy(), p, q)
    for term, own in problem._penalty.each() if problem._size else ():
        builder.add_penalty(term, problem._split + own.start)
    if by_residuals:
        builder.add_residuals(loss)
    return builder.finish(n, problem.dual_size)

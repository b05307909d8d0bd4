"""The values of the penalties and of their conjugates, which only verify needs."""

from __future__ import annotations

import numpy as np
from scipy.special import kl_div

from .arrays import Vector
from .penalty import Penalty


def value(r: Penalty, y: Vector) -> float:
    """Returns r(y). A set counts as 0, since y is what a prox has returned."""
    y = y if r.scale is None else r.scale * y
    if r.terms:
        return sum(value(term, y[own]) for term, own in r.each())
    if not r.size:
        return 0.0
    return float(np.sum(r.weight * _of_parts(r, y if r.shift is None else y - r.shift)))


def _of_parts(r: Penalty, y: Vector) -> Vector | float:
    size: Vector = np.abs(y)
    if r.kind == "l1":
        return size
    if r.kind == "elastic-net":
        return size + r.shape / 2 * y * y
    if r.kind == "huber":
        return np.where(size <= r.shape, y * y / 2, r.shape * (size - r.shape / 2))
    if r.kind == "hinge":
        return np.maximum(1 - y, 0)
    if r.kind == "squares":
        return y * y / 2
    if r.kind == "kl":
        return np.where(r.counts == 0, y, kl_div(r.counts, y))
    if r.kind == "l2":
        return np.asarray(np.sqrt(np.bincount(r.group, y * y)))
    if r.kind == "linf":
        return float(size.max())
    if r.kind == "nuclear":
        return float(np.linalg.norm(y.reshape(int(r.shape), -1), "nuc")) if np.isfinite(y).all() else np.nan
    return 0.0


def conjugate(r: Penalty, nu: Vector) -> float:
    """Returns r* at the nearest point to ν at which it is finite."""
    nu = nu if r.scale is None else nu / r.scale
    if r.terms:
        return sum(conjugate(term, nu[own]) for term, own in r.each())
    if not r.size:
        return 0.0
    nearest, total = _unshifted_conjugate(r, nu)
    return total if r.shift is None else total + float(r.shift @ nearest)


def _unshifted_conjugate(r: Penalty, nu: Vector) -> tuple[Vector, float]:
    if r.kind == "box":
        bound = np.where(nu < 0, r.lower, r.upper)
        nearest = np.where(np.isinf(bound), 0, nu)
        return nearest, float(nearest @ np.where(np.isinf(bound), 0, bound))
    if r.kind in ("simplex", "l1-ball", "l2-ball"):
        support = {"simplex": nu.max(), "l1-ball": np.abs(nu).max(), "l2-ball": np.linalg.norm(nu)}[r.kind]
        return nu, float(r.shape * support)
    if not r.separable:  # a norm's conjugate is the indicator of a ball, and the prox is what lies beyond that ball
        return nu - r._plain_prox(nu, 1.0), 0.0
    nearest, values = _of_entries(r, nu / np.where(r.weight > 0, r.weight, 1))
    return r.weight * nearest, float(np.sum(r.weight * values))


def _of_entries(r: Penalty, v: Vector) -> tuple[Vector, Vector]:
    if r.kind == "elastic-net" and r.shape:
        return v, (v - np.clip(v, -1, 1)) ** 2 / (2 * r.shape)
    if r.kind == "huber":
        nearest = np.clip(v, -r.shape, r.shape)
        return nearest, nearest * nearest / 2
    if r.kind == "hinge":
        nearest = np.clip(v, -1, 0)
        return nearest, nearest
    if r.kind == "squares":
        return v, v * v / 2
    if r.kind == "kl":
        nearest = np.minimum(v, 1 - 2.0**-52)
        return nearest, -r.counts * np.log1p(-nearest)
    return np.clip(v, -1, 1), np.zeros(len(v))

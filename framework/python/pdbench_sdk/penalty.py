"""The proximal maps of the penalties."""

from __future__ import annotations

import copy

import numpy as np
from numpy.typing import NDArray

from . import plugin_pb2 as pb
from .arrays import Mapper, Vector


def _shrink(v: Vector, t: Vector | float) -> Vector:
    return v - np.clip(v, -t, t)


def _level(v: Vector, radius: float) -> float:
    """Returns the θ with Σ max(v − θ, 0) = radius."""
    return float(np.max((np.cumsum(np.sort(v)[::-1]) - radius) / np.arange(1, len(v) + 1)))


def _l1_ball(v: Vector, radius: float) -> Vector:
    return _shrink(v, max(_level(np.abs(v), radius), 0.0))


Indices = NDArray[np.intp]

_SEPARABLE = ("l1", "elastic-net", "huber", "hinge", "box", "squares", "kl")


def _kl(v: Vector, t: Vector, counts: Vector) -> Vector:
    """Returns the positive root of z² − (v − t)z − t·counts, in the form that does not cancel."""
    half, product = (v - t) / 2, t * counts
    larger = np.sqrt(half * half + product) + np.abs(half)
    return np.where(t == 0, v, np.where(half < 0, product / np.where(larger > 0, larger, 1), larger))


class Penalty:
    """One term, or with terms of its own their sum. Each of those takes the next entries."""

    def __init__(self, message: pb.Penalty, size: int, mapper: Mapper) -> None:
        self.kind, self.shape = message.kind, message.shape
        weights = mapper.array(message.weights)
        self.weight = message.weight * (weights if len(weights) else np.ones(1))
        self.scale: Vector | None = mapper.array(message.scale) if message.scale.length else None
        """With it the penalty is y ↦ r(scale·y)."""
        self.shift: Vector | None = mapper.array(message.shift) if message.shift.length else None
        """And with it y ↦ r(scale·y − shift)."""
        self.counts = mapper.array(message.counts)
        self.terms = [Penalty(term, term.size, mapper) for term in message.terms]
        self.lower, self.upper = mapper.array(message.lower), mapper.array(message.upper)
        starts, members = mapper.array(message.group_starts, "<i4"), mapper.array(message.group_members, "<i4")
        self.size, self.separable = size, self.kind in _SEPARABLE
        # The parts are the smallest sets of entries over which it is a sum. Part g is members[starts[g]:starts[g + 1]].
        self.members: Indices = members.astype(np.intp) if len(members) else np.arange(size)
        self.starts: Indices = np.arange(size + 1) if self.separable else np.array(starts if len(starts) else [0, size])
        if self.terms:
            self._join_terms()
        self._number_groups()

    def each(self) -> list[tuple[Penalty, slice]]:
        """Returns the terms with their entries. A single one is its own."""
        terms = self.terms or [self]
        ends = np.cumsum([term.size for term in terms])
        return [(term, slice(int(end) - term.size, int(end))) for term, end in zip(terms, ends)]

    def _join_terms(self) -> None:
        self.separable = all(term.separable for term in self.terms)
        self.members = np.concatenate([own.start + term.members for term, own in self.each()])
        self.starts = np.concatenate([own.start + term.starts[:-1] for term, own in self.each()] + [np.array([self.size])])

    def _number_groups(self) -> None:
        self.group = np.zeros(self.size, np.intp)
        self.group[self.members] = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def restrict(self, parts: Indices) -> tuple[Penalty, Indices]:
        """Returns the sum over some rising parts, and the entries that it takes, one part after another."""
        lengths = np.diff(self.starts)
        entries = self.members[np.repeat(np.isin(np.arange(len(lengths)), parts), lengths)]
        own = copy.copy(self)
        own.size = len(entries)
        own.members = np.arange(own.size)
        own.starts = np.concatenate([[0], np.cumsum(lengths[parts])])
        own._number_groups()
        own.terms, first = [], 0
        for term in self.terms:
            count = len(term.starts) - 1
            chosen = parts[(parts >= first) & (parts < first + count)] - first
            own.terms += [term.restrict(chosen)[0]] if len(chosen) else []
            first += count
        if self.shift is not None:
            own.shift = self.shift[entries]
        if self.kind == "kl":
            own.counts = self.counts[parts]
        if len(self.weight) > 1:
            own.weight = self.weight[parts]
        if self.scale is not None:
            own.scale = self.scale[entries]
        if self.kind == "box":
            own.lower, own.upper = self.lower[parts], self.upper[parts]
        return own, entries

    def least(self, steps: Vector) -> Vector:
        """Returns the least step of each part."""
        return steps if self.separable else np.minimum.reduceat(steps[self.members], self.starts[:-1])

    def root_mean_square(self, v: Vector) -> Vector:
        """Gives each entry that of its part."""
        return np.asarray(np.sqrt(np.bincount(self.group, v * v) / np.diff(self.starts))[self.group])

    def composed(self, scale: Vector) -> Penalty:
        """Returns y ↦ r(scale·y), for a scale that is constant on each part."""
        own = copy.copy(self)
        own.scale = scale if self.scale is None else scale * self.scale
        return own

    def prox(self, v: Vector, step: float | Vector) -> Vector:
        if self.scale is None:
            return self._shifted_prox(v, step)
        return self._shifted_prox(self.scale * v, step * self.scale**2) / self.scale

    def _shifted_prox(self, v: Vector, step: float | Vector) -> Vector:
        if self.terms:
            steps = np.asarray(step)
            return np.concatenate([term.prox(v[own], steps[own] if steps.ndim else step) for term, own in self.each()])
        if self.shift is None:
            return self._plain_prox(v, step)
        return self.shift + self._plain_prox(v - self.shift, step)

    def _plain_prox(self, v: Vector, step: float | Vector) -> Vector:
        if isinstance(step, np.ndarray) and step.ndim:
            each, step = step, self.least(step)
            if not self.separable and np.any(step[self.group] < each):
                raise ValueError("the steps differ within a group of the penalty; pool_steps makes them equal")
        t, shape = step * self.weight, self.shape
        if self.kind == "l1":
            return _shrink(v, t)
        if self.kind == "elastic-net":
            return _shrink(v, t) / (1 + t * shape)
        if self.kind == "huber":
            return np.where(np.abs(v) <= shape * (1 + t), v / (1 + t), _shrink(v, t * shape))
        if self.kind == "hinge":
            return v + np.clip(1 - v, 0, t)
        if self.kind == "squares":
            return v / (1 + t)
        if self.kind == "kl":
            return _kl(v, t, self.counts)
        if self.kind == "box":
            return np.clip(v, self.lower, self.upper)
        if self.kind == "l2":
            lengths = np.sqrt(np.bincount(self.group, v * v))
            return np.asarray(v * (np.maximum(lengths - t, 0) / np.where(lengths > 0, lengths, 1))[self.group])
        if self.kind == "linf":
            return v - _l1_ball(v, float(t[0]))
        if self.kind == "simplex":
            return np.maximum(v - _level(v, shape), 0)
        if self.kind == "l1-ball":
            return _l1_ball(v, shape)
        if self.kind == "l2-ball":
            return v * (shape / max(float(np.linalg.norm(v)), shape))
        if self.kind == "nuclear":
            if not np.isfinite(v).all():
                return np.full_like(v, np.nan)
            left, values, right = np.linalg.svd(v.reshape(int(shape), -1), full_matrices=False)
            return np.ravel(left * np.maximum(values - t, 0) @ right)
        raise ValueError(f"unknown penalty {self.kind}; run `pdbench new --upgrade` in the plugin's folder")

    def dual_prox(self, v: Vector, t: float | Vector, rhs: Vector) -> Vector:
        """Returns prox_{tH*}(v) by Moreau's identity, where H is the indicator of rhs followed by this penalty."""
        split = len(rhs)
        step = t[split:] if isinstance(t, np.ndarray) and t.ndim else t
        nearest: Vector = np.concatenate([rhs, self.prox(v[split:] / step, 1 / step)])
        return v - t * nearest

"""The estimators of ∇f, with the same draws and counts as the Go framework's."""

from __future__ import annotations

import math

import numpy as np

from . import plugin_pb2 as pb
from .arrays import Vector
from .loss import Loss

_MASK = 2**64 - 1


class Stream:
    """SplitMix64."""

    def __init__(self, seed: int, index: int) -> None:
        self.state = seed
        self.state = (self.next() + index) & _MASK
        self.state = self.next()

    def next(self) -> int:
        self.state = z = (self.state + 0x9E3779B97F4A7C15) & _MASK
        z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & _MASK
        z = ((z ^ z >> 27) * 0x94D049BB133111EB) & _MASK
        return z ^ z >> 31


class Estimator:
    """Estimates the sum over the rows; the ridge and the linear term are added exactly."""

    def __init__(self, loss: Loss, options: pb.Gradient, agent: int) -> None:
        self.loss, self.options, self.blocks_taken = loss, options, 0
        if options.kind == "full":
            return
        self.rows, self.places = zip(*map(loss.block, range(loss.blocks)))
        self.draws, self.coin = Stream(options.seed, 2 * agent), Stream(options.seed, 2 * agent + 1)
        self.order, self.used = list(range(loss.blocks)), 0
        self.table: list[Vector] = []
        self.anchor = self.sum = np.empty(0)

    def _slopes(self, block: int, x: Vector) -> Vector:
        return self.loss.slopes(self.rows[block] @ x, self.places[block])

    def _sum(self, blocks: list[int], x: Vector) -> Vector:
        self.blocks_taken += len(blocks)
        return np.asarray(sum(self._slopes(i, x) @ self.rows[i] for i in blocks))

    def _draw(self) -> int:
        count = self.loss.blocks
        if not self.options.reshuffle:
            return self.draws.next() % count
        i = self.used % count
        j = i + self.draws.next() % (count - i)
        self.order[i], self.order[j] = self.order[j], self.order[i]
        self.used += 1
        return self.order[i]

    def _saga(self, drawn: list[int], weight: float, x: Vector) -> Vector:
        if not self.table:
            self.table = [self._slopes(i, x) for i in range(self.loss.blocks)]
            self.sum = np.asarray(sum(slopes @ rows for slopes, rows in zip(self.table, self.rows)))
            self.blocks_taken += self.loss.blocks
        estimate = self.sum
        for i in sorted(set(drawn)):
            slopes = self._slopes(i, x)
            change = (slopes - self.table[i]) @ self.rows[i]
            estimate = estimate + weight * drawn.count(i) * change
            self.table[i], self.sum = slopes, self.sum + change
        self.blocks_taken += len(drawn)
        return estimate

    def _svrg(self, drawn: list[int], weight: float, x: Vector) -> Vector:
        every = list(range(self.loss.blocks))
        if not len(self.anchor):
            self.anchor, self.sum = x.copy(), self._sum(every, x)
        estimate = self.sum + weight * (self._sum(drawn, x) - self._sum(drawn, self.anchor))
        if self.coin.next() % len(every) < len(drawn):
            self.anchor, self.sum = x.copy(), self._sum(every, x)
        return estimate

    def _rows_sum(self, x: Vector) -> Vector:
        drawn = [self._draw() for _ in range(self.options.batch)]
        weight = self.loss.blocks / len(drawn)
        if self.options.kind == "sgd":
            return weight * self._sum(drawn, x)
        return {"saga": self._saga, "lsvrg": self._svrg}[self.options.kind](drawn, weight, x)

    def estimate(self, x: Vector) -> Vector:
        if self.options.kind == "full":
            self.blocks_taken += self.loss.blocks
            return self.loss.gradient(x)
        return self.loss.complete(self._rows_sum(x), x)

    def step_size(self, alpha: float, k: int) -> float:
        options = self.options
        if options.kind != "sgd":
            return alpha
        if options.schedule == "strong":
            return 1 / (1 / alpha + options.mu * (k + 1))
        return 1 / (1 / alpha + math.sqrt((options.horizon - 1 if options.schedule == "horizon" else k) / options.batch))

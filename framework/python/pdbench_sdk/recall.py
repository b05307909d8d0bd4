"""What a method has asked for while it started, such as a factorisation."""

from __future__ import annotations

import math
from contextlib import contextmanager
from typing import Any, Callable, Iterator, TypeVar, cast

T = TypeVar("T")


class SetUp:
    """The shell starts a method again and again. A request that is the same as last time gets the same answer for free."""

    def __init__(self) -> None:
        self.again = False
        """Whether a start is running that is not the first."""
        self._next: int | None = None
        self._answers: list[tuple[object, str, float, Any]] = []

    @contextmanager
    def starting(self) -> Iterator[None]:
        self._next, self.again = 0, bool(self._answers)
        try:
            yield
        finally:
            self._next, self.again = None, False

    def recall(self, problem: object, call: str, number: float, compute: Callable[[], T]) -> T:
        """Returns the last start's answer to this call with this number, or else a new one."""
        if self._next is None:
            return compute()
        at = self._next
        if at < len(self._answers):
            asked, last_call, last_number, answer = self._answers[at]
            if asked is problem and last_call == call and math.isclose(number, last_number, rel_tol=1e-12):
                self._next = at + 1
                return cast(T, answer)
        new = compute()
        self._answers[at:at + 1] = [(problem, call, number, new)]
        self._next = at + 1
        return new

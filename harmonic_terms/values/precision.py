"""FLINT's working precision, of which a process has only one."""

from __future__ import annotations

import os
from collections.abc import Callable
from threading import RLock
from typing import TypeVar

from flint import ctx

T = TypeVar("T")

# A thread that waits for its turn wakes this often, so that its time limit can reach it.
_WAKE_SECONDS = 0.05


class _Turns:
    """`outside` is the precision to go back to, while some thread has its turn."""

    def __init__(self) -> None:
        self.lock = RLock()
        self.outside: int | None = None

    def after_fork(self) -> None:
        """The thread whose turn it was does not exist in the child."""
        if self.outside is not None:
            ctx.prec = self.outside
        self.lock, self.outside = RLock(), None


_TURNS = _Turns()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_TURNS.after_fork)


def at_precision(bits: int, work: Callable[[], T]) -> T:
    """The result of `work`, with balls of so many bits. Threads take turns; calls do not nest."""
    lock = _TURNS.lock
    try:
        while not lock.acquire(timeout=_WAKE_SECONDS):
            pass
        _TURNS.outside = before = ctx.prec
        try:
            ctx.prec = bits
            return work()
        finally:
            ctx.prec = before
            _TURNS.outside = None
    finally:
        try:  # noqa: SIM105 - a time limit could strike inside `suppress`, before the release
            lock.release()
        except RuntimeError:  # interrupted while waiting
            pass

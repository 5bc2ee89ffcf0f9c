"""An event loop whose clock jumps to the next timer, so that hours of wire time take seconds."""

import asyncio
import contextvars
import heapq
import itertools
import selectors
from collections.abc import Callable
from typing import Any


class _JumpingSelector(selectors.SelectSelector):
    def __init__(self, release: Callable[[bool], bool]) -> None:
        super().__init__()
        self._release = release

    def select(self, timeout: float | None = None) -> Any:
        idle = timeout is None
        return super().select(None) if not self._release(idle) and idle else []


class VirtualLoop(asyncio.SelectorEventLoop):
    """For simulated links only: sockets and threads are not waited for while a timer is due.

    It keeps its own timers, because asyncio fires all that are due within the resolution of the
    system's clock together, and on Windows that is 15.6 ms.
    """

    def __init__(self) -> None:
        self._now = 1000.0
        self._order = itertools.count()
        self._timers: list[tuple[float, int, asyncio.TimerHandle, Any, Any, Any]] = []
        super().__init__(_JumpingSelector(self._release))

    def time(self) -> float:
        return self._now

    def call_at(
        self,
        when: float,
        callback: Callable[..., object],
        *args: object,
        context: contextvars.Context | None = None,
    ) -> asyncio.TimerHandle:
        context = context or contextvars.copy_context()
        timer = asyncio.TimerHandle(when, callback, args, self, context)
        heapq.heappush(self._timers, (when, next(self._order), timer, callback, args, context))
        return timer

    def _release(self, idle: bool) -> bool:
        """Hands the timers that are due to the loop; if it is idle, first jumps to the next."""
        timers, released = self._timers, False
        while timers and ((idle and not released) or timers[0][0] <= self._now + 1e-9):
            when, _, timer, callback, args, context = heapq.heappop(timers)
            if not timer.cancelled():
                self._now, released = max(self._now, when), True
                self.call_soon(_fire, timer, callback, args, context=context)
        return released


def _fire(timer: asyncio.TimerHandle, callback: Callable[..., object], args: Any) -> None:
    if not timer.cancelled():
        callback(*args)

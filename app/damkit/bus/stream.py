"""Bytes without Modbus, for bootloaders and for listening."""

from collections import deque
from collections.abc import Callable

from damkit.bus.wire import Wire
from damkit.protocol.line import Line

_MOST_CHUNKS = 20_000


class Stream:
    def __init__(self, wire: Wire, line: Line, check_writable: Callable[[], None]) -> None:
        self._wire, self.line, self._check_writable = wire, line, check_writable
        self._chunks: deque[tuple[bytes, float]] = deque(maxlen=_MOST_CHUNKS)

    def now(self) -> float:
        return self._wire.link.now()

    def take(self, data: bytes, at: float) -> None:
        self._chunks.append((data, at))

    def discard(self) -> None:
        self._chunks.clear()

    async def read(self, timeout_s: float) -> tuple[bytes, float]:
        """The next bytes and when they arrived; no bytes after `timeout_s`."""
        deadline = self.now() + timeout_s
        await self._wire.wait(lambda: 0.0 if self._chunks else deadline)
        return self._chunks.popleft() if self._chunks else (b"", self.now())

    async def write(self, data: bytes) -> None:
        """Returns once the last byte has left."""
        self._check_writable()
        self._wire.raise_if_lost()
        end = await self._wire.send(data, self.line)
        await self._wire.wait(lambda: end)

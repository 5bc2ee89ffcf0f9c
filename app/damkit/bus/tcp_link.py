"""A TCP connection that carries Modbus TCP, or RTU frames for a serial device server."""

import asyncio
import contextlib
from collections.abc import Mapping

from damkit.bus.link import Link, OnData, OnLost
from damkit.errors import PortError
from damkit.i18n import tr
from damkit.protocol.line import Line

_HANG_UP_S = 0.3  # a device that closes after each reply has done so by then


def is_dropped_connection(context: Mapping[str, object]) -> bool:
    """Whether an event loop's complaint is only about a socket whose peer has gone.

    Windows' loop fails as it shuts such a socket down, after its reader has been told.
    """
    error = context.get("exception")
    about_socket = "transport" in context or "connection_lost" in str(context.get("message"))
    return isinstance(error, ConnectionError) or (isinstance(error, OSError) and about_socket)


class TcpLink(Link):
    """A device that closes a connection on which it has answered is connected to again.

    Some do so after each reply, and many after an idle minute.
    """

    sets_line = False
    latency_s = 0.02

    def __init__(
        self, name: str, host: str, port: int, *, modbus_tcp: bool, connect_s: float = 3.0
    ) -> None:
        super().__init__(name)
        self.modbus_tcp, self._endpoint, self._connect_s = modbus_tcp, (host, port), connect_s
        self._writer: asyncio.StreamWriter | None = None
        self._reading: asyncio.Task[None] | None = None
        self._heard_at, self._replies, self._asked = 0.0, 0, False

    async def open(self, on_data: OnData, on_lost: OnLost) -> None:
        self._on_data, self._on_lost = on_data, on_lost
        await self._connect()

    async def _connect(self) -> None:
        try:
            async with asyncio.timeout(self._connect_s):
                reader, self._writer = await asyncio.open_connection(*self._endpoint)
        except (OSError, UnicodeError) as error:
            cause = tr("no answer") if isinstance(error, TimeoutError) else error
            raise PortError(self._unreachable(cause)) from error
        self._replies, self._asked = 0, False
        self._reading = asyncio.create_task(self._read(reader))

    async def _read(self, reader: asyncio.StreamReader) -> None:
        with contextlib.suppress(OSError):
            while data := await reader.read(4096):
                self._heard_at = self.now()
                self._replies, self._asked = self._replies + self._asked, False
                self._on_data(data, self._heard_at)
        if not self._replies:
            self._on_lost(self._lost())
        elif self.now() - self._heard_at < _HANG_UP_S:
            self.quirks.closed_after(self._replies)

    async def set_line(self, line: Line) -> None:
        """The far end has its own line settings."""

    async def send(self, data: bytes, not_before: float, silence_s: float) -> float:
        due = max(not_before, self._heard_at + silence_s)
        while (wait := due - self.now()) > 0:  # Windows' timers may fire early
            await asyncio.sleep(wait)
        if self._replies and self._reading:
            await self._follow_hang_up(self._reading)
        if self._writer is None or self._writer.is_closing():
            raise self._lost()
        self._writer.write(data)
        self._asked = True
        return self.now()

    async def _follow_hang_up(self, reading: "asyncio.Task[None]") -> None:
        if self.quirks.hangs_up and not reading.done():
            await asyncio.wait([reading], timeout=_HANG_UP_S)
            if not reading.done():
                self.quirks.stayed_open()
        if reading.done() and self._writer:
            await self.close()
            self._replies = 0
            try:
                await self._connect()
            except PortError as error:
                raise self._lost() from error
            except asyncio.CancelledError:
                self._on_lost(self._lost())  # so that the next request opens it again
                raise

    async def close(self) -> None:
        if self._reading:
            self._reading.cancel()
        writer, self._writer = self._writer, None
        if writer:
            writer.close()
            with contextlib.suppress(OSError):
                async with asyncio.timeout(1):
                    await writer.wait_closed()

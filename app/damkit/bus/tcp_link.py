"""A TCP connection that carries Modbus TCP, or RTU frames for a serial device server."""

import asyncio
import contextlib
from collections.abc import Mapping

from damkit.bus.link import Link, OnData, OnLost
from damkit.errors import PortError, PortLost
from damkit.i18n import tr
from damkit.protocol.line import Line


def is_dropped_connection(context: Mapping[str, object]) -> bool:
    """Whether an event loop's complaint is only about a socket whose peer has gone.

    Windows' loop fails as it shuts such a socket down, after its reader has been told.
    """
    error = context.get("exception")
    about_socket = "transport" in context or "connection_lost" in str(context.get("message"))
    return isinstance(error, ConnectionError) or (isinstance(error, OSError) and about_socket)


class TcpLink(Link):
    sets_line = False
    latency_s = 0.02

    def __init__(
        self, name: str, host: str, port: int, *, modbus_tcp: bool, connect_s: float = 3.0
    ) -> None:
        self.name, self.modbus_tcp = name, modbus_tcp
        self._endpoint, self._connect_s = (host, port), connect_s
        self._writer: asyncio.StreamWriter | None = None
        self._reading: asyncio.Task[None] | None = None
        self._heard_at = 0.0

    async def open(self, on_data: OnData, on_lost: OnLost) -> None:
        try:
            async with asyncio.timeout(self._connect_s):
                reader, self._writer = await asyncio.open_connection(*self._endpoint)
        except (OSError, UnicodeError) as error:
            cause = tr("no answer") if isinstance(error, TimeoutError) else error
            raise PortError(
                tr(
                    "Cannot connect to {port}: {cause}. Check the address and the cable, and that "
                    "this computer is in the module's subnet.",
                    port=self.name,
                    cause=cause,
                )
            ) from error
        self._reading = asyncio.create_task(self._read(reader, on_data, on_lost))

    async def _read(self, reader: asyncio.StreamReader, on_data: OnData, on_lost: OnLost) -> None:
        with contextlib.suppress(OSError):
            while data := await reader.read(4096):
                self._heard_at = self.now()
                on_data(data, self._heard_at)
        on_lost(self._lost())

    async def set_line(self, line: Line) -> None:
        """The far end has its own line settings."""

    async def send(self, data: bytes, not_before: float, silence_s: float) -> float:
        due = max(not_before, self._heard_at + silence_s)
        while (wait := due - self.now()) > 0:  # Windows' timers may fire early
            await asyncio.sleep(wait)
        if self._writer is None or self._writer.is_closing():
            raise self._lost()
        self._writer.write(data)
        return self.now()

    async def close(self) -> None:
        if self._reading:
            self._reading.cancel()
        writer, self._writer = self._writer, None
        if writer:
            writer.close()
            with contextlib.suppress(OSError):
                async with asyncio.timeout(1):
                    await writer.wait_closed()

    def _lost(self) -> PortLost:
        return PortLost(
            tr(
                "Port lost: {port} closed the connection. Check its power and cable.",
                port=self.name,
            )
        )

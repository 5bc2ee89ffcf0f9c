"""Modbus TCP frames in UDP datagrams. A lost one is a silence, and is retried as such."""

import asyncio

from damkit.bus.link import Link, OnData, OnLost
from damkit.errors import PortError, PortLost
from damkit.i18n import tr
from damkit.protocol.line import Line


class UdpLink(Link):
    sets_line = False
    modbus_tcp = True
    latency_s = 0.02

    def __init__(self, name: str, host: str, port: int) -> None:
        super().__init__(name)
        self._endpoint = host, port
        self._transport: asyncio.DatagramTransport | None = None

    async def open(self, on_data: OnData, on_lost: OnLost) -> None:
        link = self

        class Listener(asyncio.DatagramProtocol):
            def datagram_received(self, data: bytes, address: object) -> None:
                on_data(data, link.now())

            def error_received(self, error: Exception) -> None:
                on_lost(link._lost())

        try:
            self._transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
                Listener, remote_addr=self._endpoint
            )
        except (OSError, UnicodeError) as error:
            raise PortError(self._unreachable(error)) from error

    async def set_line(self, line: Line) -> None:
        """The far end has its own line settings."""

    async def send(self, data: bytes, not_before: float, silence_s: float) -> float:
        while (wait := not_before - self.now()) > 0:
            await asyncio.sleep(wait)
        if self._transport is None or self._transport.is_closing():
            raise self._lost()
        self._transport.sendto(data)
        return self.now()

    async def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport:
            transport.close()

    def _lost(self) -> PortLost:
        return PortLost(
            tr(
                "Nothing listens at {port}. Check the address and the port number, or try tcp://.",
                port=self.name,
            )
        )

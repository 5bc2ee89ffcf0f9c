"""Modbus TCP: one Ethernet module, or a gateway in front of serial ones."""

import asyncio
from collections.abc import Callable, Iterable

from damkit.protocol import framing
from damkit.protocol.framing import Frame
from damkit.protocol.line import TCP_LINE, Framing, Line
from damkit.protocol.pdu import EXCEPTION_FLAG, ExceptionCode
from damkit.simulator.faults import LineFaults
from damkit.simulator.module import SimulatedModule


class SimulatedEthernet:
    def __init__(self, modules: Iterable[SimulatedModule]) -> None:
        self.modules, self.faults = list(modules), LineFaults()
        self.host_line: Line = TCP_LINE
        self.plugged = True
        self._to_host: Callable[[bytes], None] | None = None
        self._pending = b""

    def connect(self, to_host: Callable[[bytes], None], on_unplug: Callable[[], None]) -> None:
        self._to_host, self._pending = to_host, b""

    def disconnect(self) -> None:
        self._to_host = None

    def host_sends(self, data: bytes) -> None:
        loop = asyncio.get_running_loop()
        pieces, self._pending = framing.split_replies(self._pending + data, Framing.TCP)
        for frame in (piece.frame for piece in pieces if piece.frame):
            if reply := self._answer(frame, loop.time()):
                answer = Frame(frame.address, reply, frame.transaction)
                delay = self.modules[0].faults.delay_s
                loop.call_later(delay, self._deliver, framing.encode(answer, Framing.TCP))

    def _answer(self, frame: Frame, now: float) -> bytes | None:
        if self.modules[0].line.framing == Framing.TCP:  # it answers whatever the unit ID
            return self.modules[0].answer(frame.pdu, now)
        replies = [
            r for module in self.modules if (r := module.receive(frame.address, frame.pdu, now))
        ]
        if len(replies) == 1:
            return replies[0][1]
        return bytes([frame.pdu[0] | EXCEPTION_FLAG, ExceptionCode.GATEWAY_TARGET])

    def _deliver(self, data: bytes) -> None:
        if self._to_host:
            self._to_host(data)

"""A simulated line as a port of this process."""

import asyncio

from damkit.bus.link import LONGEST_SILENCE_WAIT_S, Link, OnData, OnLost
from damkit.protocol.line import Line
from damkit.simulator.ethernet import SimulatedEthernet
from damkit.simulator.line import SimulatedLine

Medium = SimulatedLine | SimulatedEthernet


class SimulatedLink(Link):
    def __init__(self, medium: Medium, name: str = "simulator") -> None:
        super().__init__(name)
        self.medium = medium
        self.modbus_tcp = isinstance(medium, SimulatedEthernet)
        self.sets_line = not self.modbus_tcp
        self._heard_at = -1e9

    def now(self) -> float:
        return asyncio.get_running_loop().time()

    async def open(self, on_data: OnData, on_lost: OnLost) -> None:
        def receive(data: bytes) -> None:
            self._heard_at = self.now()
            on_data(data, self._heard_at)

        self._check_plugged()
        self.medium.connect(receive, lambda: on_lost(self._lost()))

    async def set_line(self, line: Line) -> None:
        if line.parity in self.medium.faults.refused_parities:
            raise self._refusal(line)
        self.medium.host_line = line

    async def send(self, data: bytes, not_before: float, silence_s: float) -> float:
        latest = max(not_before, self.now()) + LONGEST_SILENCE_WAIT_S
        while (
            wait := min(latest, max(not_before, self._heard_at + silence_s)) - self.now()
        ) > 1e-6:
            await asyncio.sleep(wait)
        self._check_plugged()
        self.medium.host_sends(data)
        self._check_plugged()
        return self.now()

    async def close(self) -> None:
        self.medium.disconnect()

    def _check_plugged(self) -> None:
        if not self.medium.plugged:
            raise self._lost()

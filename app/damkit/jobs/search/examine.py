"""From "something answered" to a confirmed module, a conflict, an odd device, or nothing."""

import contextlib
from dataclasses import replace

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.bus.traffic import Entry, Event
from damkit.devices.catalog import Catalog
from damkit.devices.identify import Identity, identify
from damkit.devices.module import Module
from damkit.devices.presence import PROBE, is_from_module, is_garble
from damkit.errors import ExchangeError
from damkit.jobs.search.oddities import Round, describe, has_two_talkers
from damkit.jobs.search.plan import Found
from damkit.protocol.pdu import EXCEPTION_FLAG, ExceptionCode, Request

_TWIN_S = 0.066  # a second module on the address has begun its reply by then
_ROUNDS = 4
_NO_SUCH_REGISTER = bytes([PROBE.function | EXCEPTION_FLAG, ExceptionCode.ILLEGAL_ADDRESS])


class Examiner:
    def __init__(self, bus: Bus, catalog: Catalog) -> None:
        self._bus, self._catalog = bus, catalog

    async def module_at(self, target: Target, request: Request, reply: bytes) -> Found | None:
        """After a sound reply to `request`. A second answer confirms it."""
        bus = self._bus
        oddities: list[Entry] = []

        def hear(entry: Entry) -> None:
            if _is_oddity(entry, target):
                oddities.append(entry)

        with bus.traffic.listening(hear):
            await self._await_twin(target, reply)
            lacks_probe = request == PROBE and reply == _NO_SUCH_REGISTER
            identity = None if oddities else await self._identify(target, lacks_probe)
        if oddities and (device := await self.inspect(target, request)) and device.conflict:
            return device
        identity = identity or await self._identify(target, lacks_probe)
        if not identity.answered and not await self._answers(target, request):
            return None
        return Found.identified(bus.port, target.line, identity)

    async def is_shared(self, target: Target) -> bool:
        """For a module found through its wildcard: is another one at its own address?"""
        heard: list[Entry] = []
        with self._bus.traffic.listening(heard.append):
            if reply := await self._bus.probe(target, PROBE, _TWIN_S + target.line.gap_s):
                await self._await_twin(target, reply.pdu)
        odd = any(_is_oddity(entry, target) for entry in heard)
        device = await self.inspect(target, PROBE) if odd else None
        return bool(device and device.conflict)

    async def inspect(
        self, target: Target, request: Request, listen_s: float = 0.15
    ) -> Found | None:
        """A conflict or an odd device, if every ask goes wrong on an otherwise quiet line."""
        bus = self._bus
        listen_s = max(listen_s, 1.5 * (bus.delay_s(target) or 0)) + target.line.gap_s
        heard: list[Entry] = []
        rounds: list[Round] = []
        await bus.listen(target.line, listen_s)
        bus.forget_probes(target.address)
        with bus.traffic.listening(heard.append):
            for count in range(_ROUNDS):
                heard.clear()
                reply = await bus.probe(target, request, listen_s)
                await bus.listen(target.line, listen_s if reply else 0.07)
                bus.forget_probes(target.address)
                if any(_is_oddity(entry, target) for entry in heard):
                    rounds.append(_round(heard, target))
                elif reply or count > len(rounds):
                    return None
            heard.clear()
            await bus.listen(target.line, 2 * listen_s)
            if not heard:  # an adapter may make the same rubbish after every request
                elsewhere = replace(
                    target, address=(target.address + 101) % 247 + 1, wildcard=False
                )
                await bus.probe(elsewhere, request, listen_s)
        if any(map(is_garble, heard)):
            return None
        found = Found(bus.port, target.address, target.line)
        asked = rounds, target.address, request, target.line.framing
        if has_two_talkers(*asked):
            return replace(found, conflict=True)
        fault = describe(*asked)
        return replace(found, problem=fault) if fault else None

    async def one_device(self, first: Target, second: Target) -> Found | None:
        """What answers at both, unless model or serial number tell them apart."""
        marks, bus = set(), self._bus
        for target in (first, second):
            bus.forget_probes(target.address)
            who, serial = await identify(bus, target, self._catalog), ""
            if who.model:
                with contextlib.suppress(ExchangeError):
                    serial = await Module(bus, target, self._catalog[who.model]).serial()
            marks.add((who.candidates, serial))
        return Found.identified(bus.port, first.line, who) if len(marks) == 1 else None

    async def _await_twin(self, target: Target, reply: bytes) -> None:
        """The next request would talk over a second, slower reply."""
        if not self._bus.link.modbus_tcp:
            spent = (self._bus.delay_s(target) or 0) + (len(reply) + 3) * target.line.char_s
            await self._bus.listen(target.line, _TWIN_S + target.line.gap_s - spent)

    async def _identify(self, target: Target, lacks_probe: bool) -> Identity:
        target = replace(target, gap_s=0)  # the longer gap is needed only after other talkers
        identity = await identify(self._bus, target, self._catalog, lacks_probe=lacks_probe)
        if identity.unknown and identity.answered:
            return await identify(self._bus, target, self._catalog, lacks_probe=lacks_probe)
        return identity

    async def _answers(self, target: Target, request: Request) -> bool:
        """Its reply may have fitted several probes, and been credited to the wrong one."""
        for asked in (request, *self._bus.witnesses(target), request, request):
            reply = await self._bus.probe(target, asked, 1.0)
            if reply and is_from_module(reply.pdu):
                return True
        return False


def _is_oddity(entry: Entry, target: Target) -> bool:
    if entry.event == Event.FOREIGN:
        return target.wildcard or entry.address == target.address
    return is_garble(entry)


def _round(heard: list[Entry], target: Target) -> Round:
    replies = (
        e.reply for e in heard if e.reply and (target.wildcard or e.address == target.address)
    )
    return Round(tuple(replies), b"".join(e.data for e in heard if e.event == Event.NOISE))

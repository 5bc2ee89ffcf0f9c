"""The quick and the patient pass.

The quick pass listens only until the first byte of a prompt reply would be there. A later reply
is credited to the address that it carries; one that a later probe cut into shows as garble, and
the addresses asked just before are then asked again slowly.
"""

from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, replace

from damkit.bus.bus import DEAF_S, Bus
from damkit.bus.ledger import Target
from damkit.bus.traffic import Entry, Event
from damkit.devices.catalog import Catalog
from damkit.devices.presence import PROBE, VARIED_PROBES, is_from_module, is_garble
from damkit.errors import LineRefused
from damkit.i18n import tr
from damkit.jobs.search.agenda import Agenda, Spot
from damkit.jobs.search.diagnosis import Evidence
from damkit.jobs.search.examine import Examiner
from damkit.jobs.search.plan import Found, Notice, Progress, SearchEvent, SearchPlan
from damkit.protocol.line import Framing, Line
from damkit.protocol.pdu import Request

_THINK_S = 0.013  # a prompt module starts its reply this long after the frame gap
_THINK_AFTER_TIMEOUT_S = 0.008  # ... or this long after its own, longer frame timeout
_GATEWAY_S = 0.1
_QUICK_HORIZON_S, _PATIENT_HORIZON_S = 0.25, 1.2  # how late a garbled reply is taken to be
_RECOVERY_S = DEAF_S - 0.08  # a deaf module's half second, counted from the next address
_NOISY_AFTER = 3  # unexplained garbles, after which most noise is just noise


@dataclass(frozen=True)
class _Asked:
    spot: Spot
    request: Request
    at: float


class Sweep:
    def __init__(
        self,
        bus: Bus,
        plan: SearchPlan,
        catalog: Catalog,
        report: Callable[[SearchEvent], None],
        known: Iterable[Found] = (),
    ) -> None:
        self._bus, self._plan, self._catalog, self._report = bus, plan, catalog, report
        self._examiner = Examiner(bus, catalog)
        self.lines = plan.lines if bus.link.sets_line else self._fixed_lines()
        self.evidence = Evidence()
        self.found = {(module.line, module.address): module for module in known}
        self._frame_timeout_s = max(p.factory.frame_gap_ms for p in catalog) / 1000
        self._wildcards = (0, *catalog.wildcards)
        self._agenda = Agenda([], [])
        self._recent: deque[_Asked] = deque(maxlen=24)
        self._answers: deque[tuple[Spot, Request, bytes]] = deque()
        self._garbled_at: float | None = None
        self._crowded_wildcards: list[Spot] = []
        self._judged: set[Spot] = set()
        self._patient = self.over = self._disturbed = False
        self._last_chase = 0

    async def quick(self, likely: Iterable[Spot]) -> None:
        plan = self._plan
        self._agenda = Agenda(self.lines, plan.addresses)
        factory = sorted({p.factory.address for p in self._catalog} - {0})
        openers = [*self._catalog.wildcards, *factory]
        if self._bus.link.modbus_tcp:
            openers = [*factory, 255, *self._catalog.wildcards]
        wanted = {*plan.addresses, *(self._wildcards if plan.single else ())}
        self._agenda.add((line, a) for line in self.lines for a in openers if a in wanted)
        if plan.single:
            self._agenda.add((line, 0) for line in self.lines)
        self._agenda.add(spot for spot in likely if spot[1] in wanted)
        await self._run(self._ask_quickly)

    async def patient(self) -> None:
        self._patient = True
        self._agenda = Agenda(self.lines, self._plan.addresses)
        self._judged.clear()
        for line in (*(spot[0] for spot in self.found), *self.evidence.unexplained):
            self._agenda.heard_on(line)
        await self._run(self._ask_patiently)

    def report_crowded_wildcards(self) -> None:
        """Garble at a wildcard is expected only if several of its modules were found."""
        for line, address in dict.fromkeys(self._crowded_wildcards):
            owners = sum(
                module.line == line
                and any(self._catalog[m].factory.wildcard == address for m in module.candidates)
                for module in self.found.values()
            )
            if owners < 2 and address and not self.over:
                self._keep(Found(self._bus.port, address, line, conflict=True))

    def _fixed_lines(self) -> list[Line]:
        first = self._plan.lines[0]
        lines = (self._bus.usable_line(replace(first, framing=f)) for f in self._plan.framings)
        return list(dict.fromkeys(lines))

    async def _run(self, ask: Callable[[Spot], Awaitable[None]]) -> None:
        with self._bus.traffic.listening(self._hear):
            while not self.over:
                spot = self._agenda.next()
                try:
                    if spot is None:
                        if not await self._hear_out():
                            break
                    elif spot not in self.found:
                        await self._leave_line_for(spot[0])
                        if not self.over:
                            await ask(spot)
                            await self._follow_up()
                except LineRefused as error:
                    self._skip_line(spot, error)
                if spot:
                    self._report_progress(spot)

    def _skip_line(self, spot: Spot | None, error: LineRefused) -> None:
        assert spot is not None  # a line that was used before cannot be refused
        self._agenda.drop(spot[0])
        self.lines.remove(spot[0])
        self._report(Notice(self._bus.port, tr("{cause} Skipping it.", cause=error)))

    async def _hear_out(self) -> bool:
        """Wait for late answers to the last probes. True if that left more to ask."""
        if self._recent:
            wait_s = DEAF_S if self._patient else 0.1
            await self._bus.listen(self._recent[-1].spot[0], wait_s)
            await self._follow_up()
        return len(self._agenda) > 0

    async def _leave_line_for(self, line: Line) -> None:
        """A late reply is unreadable at other line settings, and a slow probe may hide it."""
        if not self._recent or (old := self._recent[-1].spot[0]) == line or old not in self.lines:
            return
        if not self._agenda.left_on(old):
            await self._hear_out()
            return
        for asked in self._recent:
            unsettled = asked.spot not in self._judged and asked.spot[0] == old
            if unsettled and self._bus.now() - asked.at < _QUICK_HORIZON_S + 8 * old.char_s:
                self._agenda.later(asked.spot)

    def _listen_s(self, line: Line) -> float:
        if line.framing == Framing.TCP:
            return _GATEWAY_S
        prompt = max(line.gap_s + _THINK_S, self._frame_timeout_s + _THINK_AFTER_TIMEOUT_S)
        # A slow adapter only delays the news of a reply that began in time, so the window grows
        # just enough that the fastest modules are not talked over.
        return line.char_s + max(prompt + 0.001, line.gap_s + 0.003 + self._bus.latency_s)

    def _target(self, spot: Spot) -> Target:
        line, address = spot
        return Target(address, line, address in self._wildcards, self._frame_timeout_s + 0.001)

    async def _probe(self, spot: Spot, request: Request, listen_s: float) -> None:
        self.evidence.probes += 1
        asked = _Asked(spot, request, self._bus.now())
        await self._bus.probe(self._target(spot), request, listen_s)
        self._recent.append(asked)

    async def _ask_quickly(self, spot: Spot) -> None:
        await self._probe(spot, PROBE, self._listen_s(spot[0]))

    async def _ask_patiently(self, spot: Spot) -> None:
        """Vary the probe while a deaf module recovers from the last address, then ask again."""
        awake = self._bus.now() + _RECOVERY_S
        listen_s = self._listen_s(spot[0]) + 0.02
        for request in (PROBE, *VARIED_PROBES):
            await self._probe(spot, request, listen_s)
            if self._answers or self._garbled_at is not None:
                await self._follow_up()
                awake = self._bus.now() + _RECOVERY_S
            if spot in self.found or spot in self._judged or self.over:
                return
        if not self._bus.link.modbus_tcp:
            await self._bus.listen(spot[0], awake - self._bus.now())
            await self._probe(spot, PROBE, listen_s + 0.02)

    def _hear(self, entry: Entry) -> None:
        self.evidence.hear(entry)
        if entry.event == Event.NOISE and not self.evidence.other_master:
            self._garbled_at = self._garbled_at or self._bus.now()
        if entry.address is None or not entry.reply or not is_from_module(entry.reply):
            return
        spot = entry.line, entry.address
        if entry.request and entry.request in (PROBE, *VARIED_PROBES):
            self._answers.append((spot, entry.request, entry.reply))
        elif entry.event != Event.REPLY:  # an exception may have been credited to an older request
            self._answers.append((spot, PROBE, b""))
        self._disturbed |= entry.event != Event.REPLY and not self._patient

    async def _follow_up(self) -> None:
        if self._disturbed:  # a late reply may have drowned the latest probes
            lag = self._bus.latency_s > 0.005  # a slow adapter tells of it one probe later
            for asked in list(self._recent)[-2 - lag :]:
                if asked.spot not in self._judged:
                    self._agenda.again(asked.spot)
        for _ in range(2):  # identifying one module may garble a slower one's reply
            if (garbled_at := self._garbled_at) is not None and not self.over:
                await self._chase(garbled_at)
            self._garbled_at = None
            while self._answers and not self.over:
                await self._examine(*self._answers.popleft())
        self._garbled_at, self._disturbed = None, False

    async def _chase(self, garbled_at: float) -> None:
        """Ask again, slowly, every address whose reply the garble could have been."""
        horizon = _PATIENT_HORIZON_S if self._patient else _QUICK_HORIZON_S
        recent = [asked for asked in reversed(self._recent) if asked.at <= garbled_at]
        if not recent:
            return
        line = recent[0].spot[0]
        horizon += 20 * line.char_s
        suspects: dict[Spot, _Asked] = {}
        for asked in recent:
            if garbled_at - asked.at < horizon and (
                asked.spot not in suspects or asked.request == PROBE
            ):
                suspects[asked.spot] = asked
        if self.evidence.unexplained.total() >= _NOISY_AFTER:
            if self.evidence.probes - self._last_chase < 40:
                return
            suspects = dict(list(suspects.items())[:2])
        # The rest of the garbled reply may still be on the wire, and would drown the first ask.
        await self._bus.listen(line, 16 * line.char_s + self._frame_timeout_s)
        explained = False
        for index, asked in enumerate(suspects.values()):
            if asked.spot in self.found or asked.spot in self._judged:
                explained |= asked.spot in self.found or asked.spot in self._crowded_wildcards
                continue
            if await self._ask_slowly(asked, garbled_at - asked.at + 0.03):
                explained = True
                # A prompt module was only drowned by the garble; a slow one was its cause.
                slow = (self._bus.delay_s(self._target(asked.spot)) or 0) > self._listen_s(line)
                if (index and slow) or asked.spot in self._crowded_wildcards or self.over:
                    break
        self._last_chase = self.evidence.probes
        if explained or self._answers:
            self._agenda.heard_on(line)
        else:
            self.evidence.unexplained[line] += 1

    async def _ask_slowly(self, asked: _Asked, listen_s: float) -> bool:
        """Whether somebody is there."""
        bus, target = self._bus, self._target(asked.spot)
        if not self._patient:  # with two probes owed, the reply would not tell its delay
            bus.forget_probes(target.address)
        heard: list[Entry] = []
        with bus.traffic.listening(heard.append):
            reply = await bus.probe(target, asked.request, listen_s)
        if reply:
            return is_from_module(reply.pdu)
        if not any(map(is_garble, heard)):
            return False
        if not await self._examiner.is_conflict(target, asked.request, listen_s):
            return any(spot == asked.spot for spot, *_ in self._answers)
        self._keep_conflict(asked.spot)
        return True

    async def _examine(self, spot: Spot, request: Request, reply: bytes) -> None:
        if spot in self.found or spot in self._judged:
            return
        self._judged.add(spot)
        target = self._target(spot)
        if self._patient:  # a slow module may still owe replies to the other probes
            await self._bus.listen(target.line, min(1.5, 1.5 * (self._bus.delay_s(target) or 0.5)))
        self._bus.forget_probes(target.address)
        module = await self._examiner.module_at(target, request, reply)
        if module is None:
            return
        if module.conflict:
            self._keep_conflict(spot)
            return
        if module.address not in (0, spot[1]) and not self._plan.single:
            own = module.line, module.address
            if own not in self.found and await self._examiner.is_shared(self._target(own)):
                module = replace(module, model=None, candidates=(), conflict=True)
        if spot[1] == 0 and not module.candidates and self.found:
            return  # one that was found already, answering the broadcast address
        self._keep(module)
        if self._bus.link.modbus_tcp and await self._examiner.answers_any_unit(target):
            self.over = True

    def _keep_conflict(self, spot: Spot) -> None:
        self._judged.add(spot)
        if spot[1] in self._wildcards:
            self._crowded_wildcards.append(spot)
        else:
            self._keep(Found(self._bus.port, spot[1], spot[0], conflict=True))

    def _keep(self, module: Found) -> None:
        spot = module.line, module.address
        if spot not in self.found:
            self.found[spot] = module
            self._agenda.strike(spot)
            self._agenda.hit(spot)
            self._report(module)
        self.over |= self._plan.single

    def _report_progress(self, spot: Spot) -> None:
        def quick_s(line: Line) -> float:
            return self._listen_s(line) + (17 if line.framing == Framing.ASCII else 8) * line.char_s

        def patient_s(line: Line) -> float:
            return max(_RECOVERY_S, 8 * (quick_s(line) + 0.02)) + quick_s(line) + 0.04

        agenda, count = self._agenda, len(self._plan.addresses)
        cost = patient_s if self._patient else quick_s
        left_s = sum(agenda.left_on(line) * cost(line) for line in self.lines)
        if self._plan.thorough and not self._patient:
            left_s += sum(count * patient_s(line) for line in self.lines)
        total = agenda.done + len(agenda)
        self._report(Progress(self._bus.port, *spot, self._patient, agenda.done, total, left_s))

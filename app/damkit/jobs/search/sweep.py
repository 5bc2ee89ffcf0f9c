"""Carries a search policy's steps out on a bus, and tells it what is heard."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.bus.traffic import Entry, Event
from damkit.devices.catalog import Catalog
from damkit.devices.presence import PROBE, VARIED_PROBES, is_from_module
from damkit.errors import LineRefused
from damkit.i18n import tr
from damkit.jobs.search.agenda import LOW
from damkit.jobs.search.diagnosis import Evidence
from damkit.jobs.search.examine import Examiner
from damkit.jobs.search.plan import Found, Notice, SearchEvent, SearchPlan
from damkit.jobs.search.policy import Findings, Policy, Setting
from damkit.jobs.search.serial_policy import SerialPolicy
from damkit.jobs.search.steps import (
    Compare,
    Examine,
    Heard,
    Inspect,
    Listen,
    Probe,
    Sound,
    Spot,
    Step,
)
from damkit.jobs.search.tcp_policy import TcpPolicy
from damkit.protocol.line import Line

_QUEUED_S = 60.0  # a gateway may answer a probe after all those before it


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
        self.lines = plan.lines if bus.link.sets_line else self._fixed_lines(plan.lines[0].baud)
        self.findings = Findings({(module.line, module.address): module for module in known})
        self.evidence = Evidence(self.findings)
        self._frame_timeout_s = max(p.factory.frame_gap_ms for p in catalog) / 1000
        self._wildcards = (0, *catalog.wildcards)

    async def quick(self, likely: Iterable[Spot]) -> None:
        plan, link = self._plan, self._bus.link
        factory = sorted({p.factory.address for p in self._catalog} - {0})
        openers = [*self._catalog.wildcards, *factory]
        wanted = {*plan.addresses, *(self._wildcards if plan.single else ())}
        if link.modbus_tcp:
            openers, wanted = [*factory, 255, 0], wanted | ({0} if 255 in wanted else set())
        first = [(line, address) for line in self.lines for address in openers]
        first += [(line, 0) for line in self.lines if plan.single]
        await self._run(plan, [spot for spot in (*first, *likely) if spot[1] in wanted])
        if lines := [line for line, _ in self._crowded_without_cause()]:
            await self._run(plan, lines=lines, off_beat=True)  # a board is known to be hiding
        slowest = min(plan.bauds)
        if not (link.sets_line or link.modbus_tcp or self.findings.modules):
            # A serial server's line may be slower than the probes, which then run together.
            low = tuple(address for address in plan.addresses if address <= LOW)
            if (lines := self._fixed_lines(slowest)) != self.lines:
                backlog_s = self.findings.probes * (8 * lines[0].char_s - 0.025)
                await self._bus.listen(lines[0], min(backlog_s, 12.0))
                await self._run(replace(plan, addresses=low), lines=lines)

    async def patient(self) -> None:
        await self._run(self._plan, patient=True)

    def report_crowded_wildcards(self) -> None:
        for line, address in self._crowded_without_cause():
            conflict = Found(self._bus.port, address, line, conflict=True)
            self._report(self.findings.modules.setdefault((line, address), conflict))

    def _crowded_without_cause(self) -> list[Spot]:
        """Garble at a wildcard is expected only if several of its modules were found."""
        findings, catalog = self.findings, self._catalog

        def owners(line: Line, address: int) -> int:
            models = (
                module.candidates for module in findings.modules.values() if module.line == line
            )
            return sum(any(catalog[m].factory.wildcard == address for m in each) for each in models)

        crowded = () if findings.over else dict.fromkeys(findings.crowded_wildcards)
        return [spot for spot in crowded if spot[1] and owners(*spot) < 2]

    def _fixed_lines(self, baud: int) -> list[Line]:
        first = replace(self._plan.lines[0], baud=baud)
        lines = (self._bus.usable_line(replace(first, framing=f)) for f in self._plan.framings)
        return list(dict.fromkeys(lines))

    async def _run(
        self,
        plan: SearchPlan,
        first: Sequence[Spot] = (),
        *,
        patient: bool = False,
        lines: Sequence[Line] = (),
        off_beat: bool = False,
    ) -> None:
        bus = self._bus
        await bus.open()
        setting = Setting(
            bus.port,
            plan,
            lines or self.lines,
            patient,
            first,
            self._wildcards,
            self._frame_timeout_s,
            bus.warm_until,
            bool(bus.quirks.warm_up_s),
            off_beat,
        )
        policy = (TcpPolicy if bus.link.modbus_tcp else SerialPolicy)(setting, self.findings)
        outcome = None
        with bus.traffic.listening(lambda entry: self._hear(policy, entry)):
            while step := policy.next(bus.now(), outcome):
                try:
                    outcome = await self._carry_out(step)
                except LineRefused as error:
                    assert isinstance(step, Probe)  # which is the first step on any line
                    policy.refuse(step.spot[0])
                    self._report(Notice(bus.port, tr("{cause} Skipping it.", cause=error)))
                policy.latency_s = bus.latency_s

    async def _carry_out(self, step: Step) -> Found | None:
        bus, examiner = self._bus, self._examiner
        match step:
            case Probe(spot, request, listen_s, afresh):
                if afresh:
                    bus.forget_probes(spot[1])
                late_s = _QUEUED_S if bus.link.modbus_tcp else 1.5
                await bus.probe(self._target(spot), request, listen_s, late_s)
            case Listen(line, seconds):
                await bus.listen(line, seconds)
            case Examine():
                return await self._examine(step)
            case Inspect(spot, request, listen_s):
                return await examiner.inspect(self._target(spot), request, listen_s)
            case Compare(first, second):
                return await examiner.one_device(self._target(first), self._target(second))
            case _:
                self._report(step)
        return None

    async def _examine(self, step: Examine) -> Found | None:
        bus, target = self._bus, self._target(step.spot)
        if step.patient:  # a slow module may still owe replies to the other probes
            await bus.listen(target.line, min(1.5, 1.5 * (bus.delay_s(target) or 0.5)))
        bus.forget_probes(target.address)
        module = await self._examiner.module_at(target, step.request, step.reply)
        if module and module.address not in (0, target.address) and not self._plan.single:
            own = module.line, module.address
            if own not in self.findings.modules and await self._examiner.is_shared(
                self._target(own)
            ):
                return replace(module, model=None, candidates=(), conflict=True)
        return module

    def _target(self, spot: Spot) -> Target:
        line, address = spot
        return Target(address, line, address in self._wildcards, self._frame_timeout_s + 0.001)

    def _hear(self, policy: Policy, entry: Entry) -> None:
        self.evidence.hear(entry)
        if entry.event in (Event.NOISE, Event.STRAY) and not self.evidence.other_master:
            sound = Sound.GARBLE if entry.event == Event.NOISE else Sound.STRAY
            policy.hear(Heard(sound, self._bus.now(), entry.line, reply=entry.data))
        if entry.address is None or not entry.reply:
            return
        probed = entry.request == PROBE or entry.request in VARIED_PROBES
        if entry.event == Event.REPLY and not probed:
            return  # identification's, or another job's
        sound = Sound.FOREIGN if entry.event == Event.FOREIGN else Sound.ANSWER
        policy.hear(
            Heard(
                sound if is_from_module(entry.reply) or entry.request is None else Sound.ABSENT,
                self._bus.now(),
                entry.line,
                entry.address,
                entry.request if probed else None,
                entry.reply,
                entry.delay_s or 0.0,
                entry.event == Event.LATE,
            )
        )

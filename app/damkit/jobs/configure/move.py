"""Changing how a module is reached, without losing it (safety rule 3)."""

import asyncio
import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from damkit.bus.bus import Patience
from damkit.devices import line_settings, values
from damkit.devices.catalog import Catalog
from damkit.devices.identify import Survey, own_address
from damkit.devices.module import Module
from damkit.devices.presence import require_answer
from damkit.devices.registers import Cells, Registers, Span
from damkit.errors import DamkitError, ExchangeError, PortLost, Refused
from damkit.i18n import tr
from damkit.jobs.configure.changes import Change, Outcome
from damkit.jobs.search.job import run_search
from damkit.jobs.search.plan import Found, SearchEvent, SearchPlan
from damkit.protocol.line import BAUDS, Line
from damkit.store.journal import Journal
from damkit.store.records import Place

Where = tuple[int, Line]

_PAUSES_S = (0.02, 0.3, 0.7, 1.0)  # some modules take a second to apply a new address


@dataclass
class Move:
    """One write, of one or more line settings that lie side by side."""

    module: Module
    span: Span
    changes: Sequence[Change]
    journal: Journal
    catalog: Catalog
    say: Callable[[str], None]

    async def run(self) -> tuple[Outcome, str]:
        module = self.module
        self._old: Where = module.address, module.target.line
        self._new = line_settings.changed(*self._old, {c.name: c.new for c in self.changes})
        await require_answer(module.bus, module.target)  # a neighbour's probe may have deafened it
        self._cells = await module.cells_for(
            self.span, {c.name: c.to_store for c in self.changes}, {}
        )
        self._serial = await self._serial_at(self._old)
        self._record("intended")
        try:
            async with module.bus.exclusive():
                refusal = await self._write()
                outcome = await self._locate()
            message = self._message(outcome, refusal)
            if outcome == Outcome.LOST:
                self.say(tr("The module answers at neither setting. Searching for it…"))
                outcome, message = await self._search()
        except PortLost as error:
            outcome, message = Outcome.LOST, f"{error} {self._message(Outcome.LOST)}"
        with contextlib.suppress(DamkitError):  # the outcome matters more than its record
            self._record(outcome)
        return outcome, message

    def _record(self, outcome: str) -> None:
        old, new = Place.at(*self._old), Place.at(*self._new)
        for change in self.changes:
            pair = change.old, change.new
            self.journal.add(self.module, change.setting, pair, outcome, place=old, moves_to=new)

    async def _write(self) -> str:
        """Once. A missing or strange acknowledgement decides nothing; a refusal is kept to tell."""
        cells = [cell for point in self.span.points for cell in self._cells[point.name]]
        try:
            await self.module.registers.write(self.span.points[0], cells, also_from=self._new[0])
        except ExchangeError as error:
            return str(error) if isinstance(error, Refused) else ""
        return ""

    async def _locate(self) -> Outcome:
        old, new = self._old, self._new
        places = list(dict.fromkeys([new, old, (new[0], old[1]), (old[0], new[1])]))
        waits = any(change.setting.power_cycle for change in self.changes)
        outcome = Outcome.LOST
        for round_number, pause in enumerate(_PAUSES_S):
            await asyncio.sleep(pause)
            outcome = Outcome.LOST
            for place in places:
                if (judged := await self._judge(place)) is not None:
                    outcome = judged
                    break
            hopeful = outcome == Outcome.LOST or (
                outcome == Outcome.NEEDS_POWER_CYCLE and not waits
            )
            if outcome == Outcome.CONFIRMED or (not hopeful and round_number >= 1):
                break
        return outcome

    async def _judge(self, place: Where) -> Outcome | None:
        """What it means if the module answers here; None if it does not."""
        module = self.module
        target = module.profile.target(*place)
        if place == self._old:
            target = module.target if module.target.line == place[1] else target
        delay = module.bus.delay_s(module.target) or 0.1
        patience = Patience(4, 1.5 * delay + 0.15, 0.4)
        try:
            stored = await Registers(module.bus, target, module.profile).read(
                self.span.points, patience
            )
            address = await own_address(Survey(module.bus, target), module.profile)
        except ExchangeError:
            return None
        holds = all(self._holds(point.name, stored[point.name]) for point in self.span.points)
        arrived = (address, place[1]) == self._new
        if not holds and place == self._new != self._old:
            return None  # somebody else
        module.move_to(module.profile.target(address, place[1]) if arrived else target, address)
        if not holds:
            return Outcome.UNCHANGED
        return Outcome.CONFIRMED if arrived else Outcome.NEEDS_POWER_CYCLE

    def _holds(self, name: str, cells: Cells | Refused) -> bool:
        point = self.module.settings[name]
        return not isinstance(cells, Refused) and values.same_cells(point, cells, self._cells[name])

    async def _serial_at(self, place: Where) -> Cells | None:
        module = self.module
        if (point := module.info.get("serial")) is None or not module.is_bound(point):
            return None
        try:
            return await Registers(
                module.bus, module.profile.target(*place), module.profile
            ).read_one(point)
        except ExchangeError:
            return None

    async def _search(self) -> tuple[Outcome, str]:
        module, (old, new) = self.module, (self._old, self._new)
        baud = module.settings.get("baud")
        supported = [int(rate) for rate in values.options(baud)] if baud else []
        plan = SearchPlan(
            tuple({new[1].baud, old[1].baud, *(b for b in BAUDS if b in (supported or BAUDS))}),
            tuple(dict.fromkeys([new[1].parity, old[1].parity])),
            tuple(dict.fromkeys([new[1].framing, old[1].framing])),
            data_bits=new[1].data_bits,
            stop_bits=new[1].stop_bits,
        )
        first = [Place.at(a, line) for line in plan.lines for a in (new[0], old[0])]
        sightings: asyncio.Queue[Found | None] = asyncio.Queue()

        def report(event: SearchEvent) -> None:
            if isinstance(event, Found) and module.profile.id in event.candidates:
                sightings.put_nowait(event)

        task = asyncio.ensure_future(
            run_search(module.bus, plan, self.catalog, report, first=first)
        )
        task.add_done_callback(lambda _: sightings.put_nowait(None))
        alike = []
        try:
            while found := await sightings.get():
                if result := await self._recognise((found.address, found.line)):
                    return result
                alike.append(f"{found.address} @ {found.line}")
        finally:
            task.cancel()
        message = self._message(Outcome.LOST)
        if alike:
            message += " " + tr(
                "Modules of its model answer at: {places}.", places=", ".join(alike)
            )
        return Outcome.LOST, message

    async def _recognise(self, place: Where) -> tuple[Outcome, str] | None:
        if place in (self._old, self._new) and (outcome := await self._judge(place)):
            return outcome, self._message(outcome)
        if self._serial is None or await self._serial_at(place) != self._serial:
            return None
        self.module.move_to(self.module.profile.target(*place), place[0])
        return Outcome.LOST, tr(
            "The change went wrong, but the search found the module at {place}.", place=_text(place)
        )

    def _message(self, outcome: Outcome, refusal: str = "") -> str:
        old, new = _text(self._old), _text(self._new)
        if outcome in (Outcome.CONFIRMED, Outcome.NEEDS_POWER_CYCLE):
            return ""
        if outcome == Outcome.UNCHANGED:
            kept = tr("The module kept its old setting, and still answers at {old}.", old=old)
            return f"{refusal} {kept}".strip()
        return tr(
            "It should be at {new} or {old}. Check its power and search: both are tried first.",
            new=new,
            old=old,
        )


def _text(place: Where) -> str:
    return f"{place[0]} @ {place[1]}"

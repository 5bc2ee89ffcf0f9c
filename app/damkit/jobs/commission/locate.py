"""Which module on the bus belongs to which row of a plan. Reads only."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from damkit.bus.bus import Bus
from damkit.devices.catalog import Catalog
from damkit.devices.connect import open_module
from damkit.devices.module import Module
from damkit.devices.points import LINE_SETTINGS
from damkit.errors import Declined, LineRefused, NoReply
from damkit.jobs.backup import unit_of
from damkit.jobs.commission.plan import Row
from damkit.jobs.commission.progress import Progress
from damkit.jobs.configure.changes import differences
from damkit.jobs.configure.move import Where
from damkit.jobs.replacement import at_factory_address, same_place
from damkit.protocol.line import Line


@dataclass
class Seat:
    module: Module
    unit: str

    @property
    def where(self) -> Where:
        return self.module.address, self.module.target.line


def wanted(row: Row, module: Module) -> dict[str, object]:
    """The settings that a row asks of this module."""
    result: dict[str, object] = dict(row.settings)
    if not row.profile.rack:
        result["address"] = row.address
    if row.baud and module.bus.link.sets_line:
        result["baud"] = row.baud
    if (size := module.settings.get("max_modules")) and not module.is_bound(size):
        result.pop(size.name, None)  # then it only told the check how wide the rack is
    return {
        n: value for n, value in result.items() if n in module.settings or n not in LINE_SETTINGS
    }


class Locator:
    def __init__(self, bus: Bus, rows: Sequence[Row], catalog: Catalog, progress: Progress) -> None:
        self._bus, self._rows, self._catalog, self._progress = bus, rows, catalog, progress
        self._silent: set[Where] = set()
        self.seats: dict[int, Seat] = {}  # by row number
        self.presumed_done: list[Row] = []

    async def find_all(self, *, trust_plan: bool) -> None:
        rows = [row for row in self._rows if not row.profile.rack]
        for row in rows:
            if seat := await self._as_recorded(row):
                self.seats[row.number] = seat
        options = {
            row.number: (
                await self._first_of(row, self._origins(row)),
                await self._first_of(row, self._goals(row)),
            )
            for row in rows
            if row.number not in self.seats
        }
        self._settle_forced(options)
        # What is left is at both of its places, as in a swap: either all moved or none did.
        undecided = [row for row in rows if row.number in options and all(options[row.number])]
        moved = bool(undecided) and not trust_plan and await self._look_moved(undecided, options)
        self.presumed_done = undecided if moved else []
        for row in undecided:
            if seat := options[row.number][moved]:
                self.seats[row.number] = seat
        for row in self._rows:
            if row.profile.rack:
                slots = [(address, row.line) for address in row.addresses]
                known = [s.where for s in self.seats.values() if s.where[0] in row.addresses]
                if seat := await self._first_of(row, known or slots):
                    self.seats[row.number] = seat

    def holder_of(self, where: Where) -> Row | None:
        return next(
            (
                row
                for row in self._rows
                if not row.profile.rack
                and (seat := self.seats.get(row.number))
                and same_place(seat.where, where)
            ),
            None,
        )

    async def find_fresh(self, row: Row) -> Seat | None:
        """A module at its factory address, at any baud, that no row holds."""
        async for module in at_factory_address(self._bus, row.profile, self._catalog):
            seat = Seat(module, await unit_of(module))
            holder = self.holder_of(seat.where)
            if not holder or self.seats[holder.number].unit != seat.unit:
                return seat
        return None

    async def _as_recorded(self, row: Row) -> Seat | None:
        if (record := self._progress.of(row)) is None:
            return None
        places = [(place.address, place.line) for place in record.places]
        for where in places + (self._origins(row) + self._goals(row) if record.unit else []):
            seat = await self._look(row, where)
            if seat and seat.unit == record.unit and not self.holder_of(seat.where):
                return seat
        return None

    def _origins(self, row: Row) -> list[Where]:
        if row.current_address is None and row.current_baud is None:
            return []
        shared = sum(
            (r.current_address, r.current_baud) == (row.current_address, row.current_baud)
            for r in self._rows
        )
        if row.is_fresh and shared > 1:
            return []
        address = row.address if row.current_address is None else row.current_address
        factory = row.profile.factory
        bauds = [row.current_baud] if row.current_baud else [row.line.baud, factory.baud]
        lines = [replace(line, baud=baud) for baud in bauds for line in (row.line, factory.line)]
        return [(address, line) for line in dict.fromkeys(lines)]

    def _goals(self, row: Row) -> list[Where]:
        lines: list[Line] = [row.line]
        if row.baud is None and row.current_baud is None:
            lines += [replace(row.line, baud=other.baud) for other in self._rows if other.baud]
        return [(row.address, line) for line in dict.fromkeys(lines)]

    async def _first_of(self, row: Row, places: Sequence[Where]) -> Seat | None:
        for where in places:
            if seat := await self._look(row, where):
                return seat
        return None

    async def _look(self, row: Row, where: Where) -> Seat | None:
        where = where[0], self._bus.usable_line(where[1])
        if where in self._silent:
            return None
        try:
            module = await open_module(
                self._bus, *where, model=row.profile.id, catalog=self._catalog
            )
        except (NoReply, LineRefused):
            self._silent.add(where)
            return None
        except Declined:  # another model
            return None
        if where[0] not in (module.address, row.profile.factory.wildcard):
            return None  # the wildcard reached a module that has an address of its own
        return Seat(module, await unit_of(module))

    def _settle_forced(self, options: dict[int, tuple[Seat | None, Seat | None]]) -> None:
        """Seat each row that has one choice left. A row's claim to its origin comes first."""
        while True:
            for number, pair in options.items():
                origin, goal = (s if s and not self.holder_of(s.where) else None for s in pair)
                same = origin and goal and same_place(origin.where, goal.where)
                options[number] = origin, None if same else goal
            forced = [
                (pair[0] is None, n) for n, pair in options.items() if any(pair) and not all(pair)
            ]
            if not forced:
                return
            at_goal, number = min(forced)
            if seat := options.pop(number)[at_goal]:
                self.seats[number] = seat

    async def _look_moved(
        self, rows: Sequence[Row], options: dict[int, tuple[Seat | None, Seat | None]]
    ) -> bool:
        """Whether the plan's other settings fit the modules at the goals, and only those."""
        origins = [seat.where for row in rows if (seat := options[row.number][0])]
        origins_fit = True
        for row in rows:
            origin, goal = options[row.number]
            if not (origin and goal and any(same_place(goal.where, where) for where in origins)):
                return False
            if (await differences(goal.module, wanted(row, goal.module))).changes:
                return False
            there = await differences(origin.module, wanted(row, origin.module))
            origins_fit &= there.changes == there.moves
        return not origins_fit

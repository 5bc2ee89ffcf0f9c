"""Carrying out a plan: the modules on the bus in a safe order, then new ones one at a time."""

import asyncio
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.devices.catalog import Catalog
from damkit.devices.connect import SAFE_GAP_S
from damkit.devices.module import Module
from damkit.devices.presence import is_free
from damkit.errors import DamkitError, Declined, PortError
from damkit.i18n import tr
from damkit.jobs import login
from damkit.jobs.commission.locate import Locator, Seat, wanted
from damkit.jobs.commission.plan import Row
from damkit.jobs.commission.progress import Progress
from damkit.jobs.commission.report import changes_on, snapshot, write_report
from damkit.jobs.configure.apply import apply
from damkit.jobs.configure.changes import Change, Outcome, differences, propose
from damkit.jobs.configure.move import Where
from damkit.jobs.replacement import same_place
from damkit.store.records import Place


class State(StrEnum):
    WAITING = "waiting"
    CONNECT = "connect"
    WORKING = "working"
    VERIFIED = "verified"
    POWER_CYCLE = "power cycle"
    FAILED = "failed"

    @property
    def label(self) -> str:
        return {
            State.WAITING: tr("Waiting"),
            State.CONNECT: tr("Connect it now"),
            State.WORKING: tr("Working"),
            State.VERIFIED: tr("Verified"),
            State.POWER_CYCLE: tr("Needs a power cycle"),
            State.FAILED: tr("Failed"),
        }[self]


@dataclass
class Task:
    row: Row
    state: State = State.WAITING
    note: str = ""
    changes: list[Change] = field(default_factory=list)
    module: Module | None = None
    origin: Where | None = None


class Commissioning:
    def __init__(
        self,
        bus: Bus,
        rows: Sequence[Row],
        catalog: Catalog,
        report: Callable[[Task], None] = lambda task: None,
        *,
        password: str | None = None,
        afresh: bool = False,
    ) -> None:
        self._bus, self._catalog, self._report = bus, catalog, report
        self._password, self._afresh = password, afresh
        self.tasks = [Task(row) for row in rows]
        self.progress = Progress(rows, afresh=afresh)
        self._locator = Locator(bus, rows, catalog, self.progress)
        self.warnings: list[str] = []

    async def prepare(self) -> None:
        """Find each row's module and its differences. Raises, with nothing written, on a flaw."""
        await self._locator.find_all(trust_plan=self._afresh)
        problems = []
        for task in self.tasks:
            if problem := await self._check(task):
                problems.append(f"{task.row.title}: {problem}")
            self._report(task)
        if problems:
            raise Declined("\n".join([tr("Nothing was written:"), *problems]))
        if presumed := self._locator.presumed_done:
            self.warnings.append(
                tr(
                    "{tags} already match the plan, so they are taken to have swapped. If they "
                    "have not, start afresh (--afresh).",
                    tags=", ".join(row.title for row in presumed),
                )
            )

    @property
    def has_work(self) -> bool:
        return any(task.changes or task.module is None for task in self.tasks)

    async def run(self, wait_s: float = math.inf) -> None:
        """`wait_s` is how long to wait for each new module. The user has agreed to the changes."""
        if self.has_work:
            self._bus.check_writable()
        present = [task for task in self.tasks if task.module]
        for task in present:
            self._note(task)
        await self._move_all(present)
        fresh = [task for task in self.tasks if task.module is None]
        # One that keeps the factory address would be in the way of the others.
        for task in sorted(fresh, key=lambda t: t.row.address == t.row.profile.factory.address):
            if not await self._await_fresh(task, wait_s):
                return
            await self._configure(task)
            if task.state != State.VERIFIED:
                return  # it is still at the factory address, and would be taken for the next one

    async def write_report(self, path: Path) -> None:
        shots = [
            await snapshot(task.module, task.row.title, f"{task.state.label} {task.note}".strip())
            for task in self.tasks
            if task.module
        ]
        absent = [task.row.title for task in self.tasks if task.module is None]
        write_report(path, shots, changes_on([self._bus.port], self.progress.started), absent)

    def _seat(self, task: Task) -> Seat:
        return self._locator.seats[task.row.number]

    def _goal(self, task: Task) -> Where:
        row, module = task.row, task.module
        line = module.target.line if module and row.baud is None else row.line
        return row.address, self._bus.usable_line(line)

    async def _check(self, task: Task) -> str:
        row = task.row
        if (seat := self._locator.seats.get(row.number)) is None:
            movable = any(s.name == "address" and not s.read_only for s in row.profile.setting)
            task.note = tr("Not on the bus yet.")
            return (
                ""
                if row.is_fresh and movable
                else tr("No {model} answers where the plan says.", model=row.profile.name)
            )
        module = task.module = seat.module
        task.origin, module.password = seat.where, self._password
        try:
            task.changes = (await differences(module, wanted(row, module))).changes
        except PortError:
            raise
        except DamkitError as error:
            return str(error)
        for change in task.changes:
            if reason := module.why_fixed(change.setting):
                return f"{change.name}: {reason}"
        if (
            self._password is None
            and any(c.setting.login for c in task.changes)
            and not await login.is_unlocked(module)
        ):
            return tr("It is locked: give its password.")
        goal = self._goal(task)
        if row.profile.rack or same_place(seat.where, goal):
            return ""
        if "address" not in module.settings:
            return tr("It is not at {address}, and damkit cannot move it.", address=row.address)
        if not self._locator.holder_of(goal) and not await self._is_free(goal):
            return tr(
                "Address {address} is taken by a module outside the plan.", address=row.address
            )
        return ""

    async def _is_free(self, where: Where) -> bool:
        return await is_free(self._bus, Target(*where, gap_s=SAFE_GAP_S))

    def _blocker(self, task: Task) -> Row | None:
        """A module passes through its new address at its old baud, so that must be free too."""
        if task.row.profile.rack:
            return None
        goal, here = self._goal(task), self._seat(task).where
        holders = (self._locator.holder_of(where) for where in (goal, (goal[0], here[1])))
        return next((row for row in holders if row and row is not task.row), None)

    async def _move_all(self, tasks: list[Task]) -> None:
        waiting, parked = list(tasks), set[int]()
        while waiting:
            if task := next((task for task in waiting if not self._blocker(task)), None):
                waiting.remove(task)
                await self._configure(task)
                continue
            blockers = {row.number for task in waiting if (row := self._blocker(task))}
            task = next((t for t in waiting if t.row.number in blockers - parked), None)
            if task is None:
                break
            parked.add(task.row.number)
            if not await self._park(task):
                waiting.remove(task)
        for task in waiting:
            await self._get_past(task)

    async def _get_past(self, task: Task) -> None:
        """Its way is barred by a module that will not move now."""
        row = self._blocker(task)
        if not self._locator.holder_of(self._goal(task)):  # only at its old baud: change that first
            if await self._park(task, with_baud=True):
                await self._configure(task)
            return
        blocker = next(other for other in self.tasks if other.row is row)
        state = State.POWER_CYCLE if blocker.state == State.POWER_CYCLE else State.FAILED
        self._set(
            task,
            state,
            tr(
                "{tag} still holds this address. Run the plan again once it has moved.",
                tag=blocker.row.title,
            ),
        )

    async def _park(self, task: Task, *, with_baud: bool = False) -> bool:
        """Step aside to a spare address, to break a ring."""
        used = {a for other in self.tasks for a in other.row.addresses}
        used |= {seat.where[0] for seat in self._locator.seats.values()}
        line = self._goal(task)[1] if with_baud else self._seat(task).where[1]
        for address in range(247, 1, -1):
            if address not in used and await self._is_free((address, line)):
                self._set(
                    task, State.WORKING, tr("Stepping aside to address {address}.", address=address)
                )
                settings = {"address": address} | ({"baud": line.baud} if with_baud else {})
                return await self._apply(task, settings, (address, line))
        self._set(task, State.FAILED, tr("No address is spare for the swap."))
        return False

    async def _configure(self, task: Task) -> None:
        module = self._seat(task).module
        self._set(task, State.WORKING)
        goal = self._seat(task).where if task.row.profile.rack else self._goal(task)
        if await self._apply(task, wanted(task.row, module), goal):
            self._set(task, State.VERIFIED)

    async def _apply(self, task: Task, settings: Mapping[str, object], goal: Where) -> bool:
        try:
            proposal = await propose(self._seat(task).module, settings)
            self._note(task, goal)  # only now is the goal known to be free
            result = await apply(proposal, consent=True, catalog=self._catalog)
        except DamkitError as error:
            self._set(task, State.FAILED, str(error))
            if isinstance(error, PortError):
                raise
            return False
        if result.outcome in (Outcome.CONFIRMED, Outcome.UNCHANGED):
            self._note(task)
        if result.outcome != Outcome.CONFIRMED:
            self._set(task, State.POWER_CYCLE if result.succeeded else State.FAILED, result.message)
        return result.outcome == Outcome.CONFIRMED

    def _note(self, task: Task, *goal: Where) -> None:
        seat = self._seat(task)
        self.progress.note(task.row, seat.unit, *(Place.at(*w) for w in (*goal, seat.where)))

    async def _await_fresh(self, task: Task, wait_s: float) -> bool:
        row, factory = task.row, task.row.profile.factory
        note = tr("Connect the next one: a new {model}.", model=row.profile.name)
        if factory.wildcard is not None:
            note += " " + tr("It must be the only board of its make on the line.")
        elif holder := self._locator.holder_of((factory.address, factory.line)):
            note += " " + tr(
                "First disconnect {tag}, which has the factory address.", tag=holder.title
            )
        self._set(task, State.CONNECT, note)
        deadline = self._bus.now() + wait_s
        while (seat := await self._locator.find_fresh(row)) is None:
            if self._bus.now() >= deadline:
                self._set(
                    task, State.FAILED, tr("No new module appeared. Run the plan again to go on.")
                )
                return False
            await asyncio.sleep(0.5)
        self._locator.seats[row.number] = seat
        task.module, task.origin, seat.module.password = seat.module, seat.where, self._password
        return True

    def _set(self, task: Task, state: State, note: str = "") -> None:
        task.state, task.note = state, note
        self._report(task)

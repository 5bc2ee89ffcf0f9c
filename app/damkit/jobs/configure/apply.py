"""Applying settings: ordinary ones first, then the password, and address and line last."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from damkit.devices.catalog import Catalog, load_catalog
from damkit.devices.module import Module
from damkit.devices.points import LINE_SETTINGS
from damkit.devices.registers import Span
from damkit.errors import DamkitError, Declined, NotVerified, Refused
from damkit.i18n import tr
from damkit.jobs import login
from damkit.jobs.configure.changes import Change, Outcome, Proposal, propose
from damkit.jobs.configure.move import Move
from damkit.store.journal import Journal


@dataclass
class Result:
    outcome: Outcome = Outcome.CONFIRMED
    done: list[Change] = field(default_factory=list)  # read back, or remembered where stated
    notes: list[str] = field(default_factory=list)

    @property
    def succeeded(self) -> bool:
        return self.outcome in (Outcome.CONFIRMED, Outcome.NEEDS_POWER_CYCLE)

    @property
    def message(self) -> str:
        headline = {
            Outcome.CONFIRMED: tr("Confirmed.") if self.done else tr("Nothing to change."),
            Outcome.NEEDS_POWER_CYCLE: tr("Stored; needs a power cycle."),
            Outcome.UNCHANGED: tr("Unchanged."),
            Outcome.LOST: tr("Lost."),
        }[self.outcome]
        notes = [note for note in dict.fromkeys(self.notes) if note]
        if self.done and not self.succeeded:
            names = ", ".join(change.name for change in self.done)
            notes.append(tr("These did change: {names}.", names=names))
        return " ".join([headline, *notes])


async def configure(
    module: Module, settings: Mapping[str, object], *, allow_assumed: bool = False
) -> Result:
    """Check, write and verify settings. Only those that differ are written."""
    return await apply(await propose(module, settings), consent=allow_assumed)


async def apply(
    proposal: Proposal,
    *,
    consent: bool = False,
    catalog: Catalog | None = None,
    say: Callable[[str], None] = lambda text: None,
) -> Result:
    """Raises only while nothing has been changed; after that, the Result tells."""
    if proposal.needs_consent and not consent:
        raise Declined(tr("A setting is only assumed, so it needs your confirmation (--yes)."))
    run = _Application(proposal, catalog, say)
    try:
        await run.all()
    except (NotVerified, Refused) as error:
        run.fail(error)
    except DamkitError as error:
        if not run.result.done:
            raise
        run.fail(error)
    return run.conclude()


class _Application:
    def __init__(
        self, proposal: Proposal, catalog: Catalog | None, say: Callable[[str], None]
    ) -> None:
        self._proposal, self._catalog, self._say = proposal, catalog, say
        self._module, self._journal = proposal.module, Journal()
        self._changes = {change.name: change for change in proposal.changes}
        self._destination = proposal.destination
        self._current: list[Change] = []
        self.result = Result()

    def fail(self, error: DamkitError) -> None:
        self.result.outcome = Outcome.UNCHANGED
        self.result.notes.append(str(error))
        self._record(self._current, Outcome.UNCHANGED)

    def conclude(self) -> Result:
        needs_mode = any(change.setting.setup_mode for change in self._current)
        if needs_mode and self.result.outcome == Outcome.UNCHANGED:
            self.result.notes.append(
                tr("This setting needs the module's set-up mode: see its guide.")
            )
        return self.result

    async def all(self) -> None:
        module, changes = self._module, list(self._changes.values())
        written = [c for c in changes if module.is_bound(c.setting) and not c.stored_already]
        if any(change.setting.login for change in written):
            await login.ensure(module)
        ordinary = [
            c.setting for c in written if c.name not in LINE_SETTINGS and not c.setting.is_secret
        ]
        # A range goes before the limits that are scaled by it.
        for group in ([s for s in ordinary if not s.needs], [s for s in ordinary if s.needs]):
            for span in module.registers.write_spans(group):
                await self._store(span)
        for change in changes:
            if module.is_stated(change.setting):
                self._state(change)
            elif change.stored_already:
                self.result.outcome = Outcome.NEEDS_POWER_CYCLE
            elif change.setting.is_secret:
                self._current = [change]
                await login.change_password(module, change.setting, str(change.new))
                self._done([change])
        spans = module.registers.write_spans(c.setting for c in written if c.name in LINE_SETTINGS)
        for span in sorted(spans, key=lambda span: all(p.name != "address" for p in span.points)):
            if self.result.succeeded:
                await self._move(span)

    async def _begin(self, span: Span) -> list[Change]:
        self._current = [self._changes[point.name] for point in span.points]
        if any(change.setting.login for change in self._current):
            await login.ensure(self._module)
        return self._current

    async def _store(self, span: Span) -> None:
        changes = await self._begin(span)
        await self._module.store({c.name: c.to_store for c in changes}, self._proposal.context)
        self._done(changes)

    def _state(self, change: Change) -> None:
        self._module.stated[change.name] = change.new
        self.result.done.append(change)
        self.result.notes.append(
            tr("{name} is your statement, kept by damkit; nothing was sent.", name=change.name)
        )

    async def _move(self, span: Span) -> None:
        changes = await self._begin(span)
        catalog = self._catalog or load_catalog()
        outcome, note = await Move(
            self._module, span, changes, self._journal, catalog, self._say
        ).run()
        if outcome in (Outcome.CONFIRMED, Outcome.NEEDS_POWER_CYCLE):
            self.result.done += changes
        if outcome == Outcome.NEEDS_POWER_CYCLE:
            address, line = self._destination
            note = tr("After a power cycle it will answer at {new}.", new=f"{address} @ {line}")
        if outcome != Outcome.CONFIRMED:
            self.result.outcome = outcome
            self.result.notes.append(note)

    def _done(self, changes: list[Change]) -> None:
        self.result.done += changes
        for change in changes:
            if change.setting.power_cycle:
                self.result.outcome = Outcome.NEEDS_POWER_CYCLE
            pending = change.setting.power_cycle
            self._record([change], Outcome.NEEDS_POWER_CYCLE if pending else Outcome.CONFIRMED)

    def _record(self, changes: list[Change], outcome: Outcome) -> None:
        try:
            for change in changes:
                self._journal.add(self._module, change.setting, (change.old, change.new), outcome)
        except DamkitError as error:
            self.result.notes.append(str(error))

"""Old and new values to confirm, and then the write."""

from collections.abc import Awaitable, Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from damkit.devices.module import Module
from damkit.errors import LoginRequired
from damkit.gui import tasks
from damkit.gui.bench import Bench
from damkit.gui.dialogs.base import JobDialog
from damkit.gui.dialogs.login import LoginDialog
from damkit.gui.slots import Slot
from damkit.gui.theme import Tone
from damkit.gui.widgets import Banner, Listing, label
from damkit.i18n import tr
from damkit.jobs import login
from damkit.jobs.configure.apply import Result, apply
from damkit.jobs.configure.changes import Proposal

Propose = Callable[[Module], Awaitable[Proposal]]


async def apply_changes(
    parent: QWidget, bench: Bench, slot: Slot, propose: Propose
) -> Result | None:
    """None if nothing was written."""
    dialog = ChangesDialog(parent, bench, slot, propose)
    await tasks.show(dialog)
    return dialog.outcome


async def ensure_login(parent: QWidget, module: Module) -> None:
    try:
        await login.ensure(module)
    except LoginRequired:
        if not await tasks.show(LoginDialog(parent, module)):
            raise


class ChangesDialog(JobDialog):
    def __init__(self, parent: QWidget, bench: Bench, slot: Slot, propose: Propose) -> None:
        super().__init__(parent, tr("Apply changes"), tr("Write"))
        self._bench, self._slot = bench, slot
        self._proposal: Proposal | None = None
        self.outcome: Result | None = None
        self.changes = Listing(tr("Changes"), [tr("Setting"), tr("Old"), tr("New")])
        self._warnings = Banner()
        self.consent = QCheckBox(tr("Write the assumed settings anyway"))
        self.consent.hide()
        self.consent.toggled.connect(self.refresh)
        self.arrange(label(slot.full_title, scale=1.1), self.changes, self._warnings, self.consent)
        self.run(self._propose(propose))

    def may_proceed(self) -> bool:
        proposal = self._proposal
        return proposal is not None and (self.consent.isChecked() or not proposal.needs_consent)

    async def _propose(self, propose: Propose) -> None:
        self.banner.say(tr("Checking, by reads only…"))
        proposal = await propose(await self._slot.connect())
        self.banner.say("")
        if not proposal.changes:
            self.outcome = Result()
            self.accept()
            return
        self._proposal = proposal
        self.changes.fill((c.setting.title, c.old_text, c.new_text) for c in proposal.changes)
        self._warnings.say("\n".join(proposal.warnings), Tone.WARNING)
        self.consent.setVisible(proposal.needs_consent)

    async def work(self) -> None:
        assert self._proposal is not None
        if any(change.setting.login for change in self._proposal.changes):
            await ensure_login(self, self._proposal.module)
        proposal, self._proposal = self._proposal, None  # an address is never written twice
        self.stop_question = None
        self.conclude()
        self.refresh()
        self.banner.say(tr("Writing and verifying…"))
        try:
            self.outcome = await apply(
                proposal, consent=True, catalog=self._bench.catalog, say=self._searching
            )
        finally:
            self._bench.follow(self._slot)
        if self.outcome.succeeded:
            self.accept()
        else:
            self.banner.fail(self.outcome.message)

    def _searching(self, text: str) -> None:
        self.banner.say(text, Tone.WARNING)
        self.stop_question = tr("The module has not been found yet. Stop searching for it?")
        self.refresh()

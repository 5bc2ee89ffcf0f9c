"""What the Module menu does."""

import contextlib
from pathlib import Path

from PySide6.QtWidgets import QWidget

from damkit.errors import Declined
from damkit.files.atomic import saved_text
from damkit.gui import tasks
from damkit.gui.bench import Bench
from damkit.gui.dialogs.calibration import CalibrationDialog
from damkit.gui.dialogs.changes import apply_changes
from damkit.gui.dialogs.small import ModulesDialog, NamesDialog, RestoreDialog
from damkit.gui.slots import Slot
from damkit.i18n import tr
from damkit.jobs import backup, replace
from damkit.jobs.configure.apply import Result
from damkit.jobs.configure.changes import Outcome, Proposal
from damkit.jobs.monitor import main_channels
from damkit.store import backups
from damkit.store.backups import Backup
from damkit.store.inventory import Inventory


class ModuleCommands:
    """Each returns a line for the status bar, or nothing."""

    def __init__(self, parent: QWidget, bench: Bench) -> None:
        self._parent, self._bench = parent, bench

    async def rename(self, slot: Slot) -> None:
        dialog = NamesDialog(self._parent, slot, slot.module)
        if await tasks.show(dialog):
            names = dialog.names() if slot.module else slot.saved.channel_names
            self._bench.update(slot, tag=dialog.tag.text().strip(), channel_names=names)

    async def back_up(self, slot: Slot) -> str:
        module = await slot.connect()
        if not (path := await self._backup_file(tr("Back up settings"), backup.file_name(module))):
            return ""
        taken = await backup.take(module)
        text = saved_text(path, taken.save(path))
        if taken.gaps:
            await tasks.tell(self._parent, "\n\n".join([text, *taken.gaps]))
        return text

    async def restore(self, slot: Slot) -> str:
        if not (path := await self._backup_file(tr("Restore settings"))):
            return ""
        saved, module = backups.load(path), await slot.connect()
        calibrated = any(setting.per_unit for setting in module.settings.values())
        dialog = RestoreDialog(self._parent, saved, has_calibration=calibrated)
        if not await tasks.show(dialog):
            return ""
        keep, calibration = dialog.keep_place.isChecked(), dialog.calibration.isChecked()
        return await self._told(await self._restore(slot, saved, keep, calibration))

    async def copy(self, slot: Slot) -> str:
        others = [
            s
            for s in self._bench.slots.values()
            if s is not slot and s.saved.model == slot.saved.model
        ]
        if not others:
            raise Declined(
                tr("There is no other {model} to copy to. Search first.", model=slot.model_name)
            )
        text = tr("Copy to these modules. Each keeps its address, line settings and calibration.")
        dialog = ModulesDialog(self._parent, tr("Copy settings"), text, others)
        chosen = dialog.chosen() if await tasks.show(dialog) else []
        saved, done = (await backup.take(await slot.connect())).backup, 0
        for other in chosen:
            if (result := await self._restore(other, saved, True, False)) is None:
                break
            done += result.outcome == Outcome.CONFIRMED
        return (
            tr("Verified: {done} of {count} modules.", done=done, count=len(chosen))
            if chosen
            else ""
        )

    async def replace(self, slot: Slot) -> str:
        bench, profile, old = self._bench, slot.profile, slot.saved
        text = tr(
            "Take the old module off the bus and connect a new {model}. Then choose the old one's "
            "backup.",
            model=slot.model_name,
        )
        if not (profile and await tasks.ask(self._parent, text, tr("Continue"))):
            return ""
        if not (path := await self._backup_file(tr("Replace module"))):
            return ""
        saved, proposals = backups.load(path), []

        async def propose() -> Proposal:
            proposals.append(
                await replace.propose_replacement(Inventory(slot.bus), old, saved, bench.catalog)
            )
            replace.begin(proposals[-1], old)
            return proposals[-1]

        result = await apply_changes(self._parent, bench, slot.full_title, propose)
        if result and result.succeeded:
            replace.conclude(proposals[-1], old)
        return await self._told(result)

    async def calibrate(self, slot: Slot) -> None:
        await tasks.show(CalibrationDialog(self._parent, await slot.connect()))

    async def record(self, slot: Slot) -> None:
        await self.record_channels({slot: main_channels(await slot.connect())})

    async def record_channels(self, channels: dict[Slot, list[str]]) -> None:
        if path := await tasks.choose_file(
            self._parent, tr("Record to CSV"), ["CSV (*.csv)"], save_as="recording.csv", append=True
        ):
            self._bench.recorder.start(path, channels)

    async def _backup_file(self, title: str, save_as: str = "") -> Path | None:
        with contextlib.suppress(OSError):
            backups.folder().mkdir(parents=True, exist_ok=True)
        kinds = [f"{tr('Backup')} (*.toml)"]
        return await tasks.choose_file(
            self._parent, title, kinds, save_as=save_as, folder=backups.folder()
        )

    async def _restore(
        self, slot: Slot, saved: Backup, keep: bool, calibration: bool
    ) -> Result | None:
        async def propose() -> Proposal:
            return await backup.propose_restore(
                await slot.connect(), saved, keep_place=keep, with_calibration=calibration
            )

        return await apply_changes(self._parent, self._bench, slot.full_title, propose)

    async def _told(self, result: Result | None) -> str:
        if result and result.outcome == Outcome.NEEDS_POWER_CYCLE:
            await tasks.tell(self._parent, result.message)
        return result.message if result else ""

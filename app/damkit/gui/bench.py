"""The one owner of the window's state: ports, modules and the workspace."""

import contextlib
import os
from collections import deque
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from damkit import failed_start, paths
from damkit.bus.bus import Bus
from damkit.bus.traffic import CAPACITY, Entry
from damkit.devices.catalog import load_catalog
from damkit.devices.module import Module
from damkit.errors import DamkitError
from damkit.gui import tasks
from damkit.gui.polling import Poller
from damkit.gui.preferences import Preferences
from damkit.gui.recorder import Recorder
from damkit.gui.searches import Searches
from damkit.gui.slots import HeadSlot, Slot, State
from damkit.i18n import tr
from damkit.jobs.monitor import Sample
from damkit.jobs.search.plan import Found
from damkit.ports import Ports
from damkit.protocol.line import Line
from damkit.store import racks
from damkit.store.workspace import Key, SavedModule, Workspace, default_path, key_of


class Bench(QObject):
    changed = Signal()  # ports or modules came, went or moved
    slot_changed = Signal(object)
    trouble = Signal(str)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences, self.catalog, self.ports = preferences, load_catalog(), Ports()
        self.ports.read_only = preferences.text("read_only") == "true"
        self.problems = [
            tr("A profile was skipped. {cause}", cause=problem) for problem in self.catalog.problems
        ]
        try:
            paths.user_folder().mkdir(parents=True, exist_ok=True)
            os.listdir(paths.user_folder())  # noqa: PTH208
        except OSError as error:
            self.problems = [failed_start.folder_problem(error)]
        self.traffic: deque[Entry] = deque(maxlen=CAPACITY)
        self.traffic_count = 0
        self.slots: dict[Key, Slot] = {}
        self.heads: list[HeadSlot] = []
        self.poller = Poller(self)
        self.poller.sampled.connect(self._on_sample)
        with contextlib.suppress(ValueError):
            self.poller.interval_s = max(0.1, float(preferences.text("interval")))
        self.recorder = Recorder(self, self.poller)
        self.recorder.failed.connect(self.trouble)
        self.searches = Searches(self, self.catalog, self.add_found)
        self._saver = QTimer(self, singleShot=True, interval=400)
        self._saver.timeout.connect(self.save)
        self._adopt(self._last_workspace())

    def bus(self, port: str) -> Bus:
        bus = self.ports.bus(port)
        if self._log not in bus.traffic.listeners:
            bus.traffic.listeners.append(self._log)
        return bus

    def add_port(self, port: str) -> Bus:
        bus = self.bus(port)
        if bus.port not in self.workspace.ports:
            self.workspace.add_port(bus.port)
            self.changed.emit()
        return bus

    async def remove_port(self, port: str) -> None:
        self.searches.forget(port)
        for slot in self.on_port(port):
            self._drop(slot)
        self.workspace.remove_port(port)
        self._regroup()
        await self.ports.close(port)

    def on_port(self, port: str) -> list[Slot]:
        return [self.slots[saved.key] for saved in self.workspace.on_port(port)]

    def at(self, port: str, address: int, line: Line) -> Slot | None:
        return self.slots.get(key_of(port, address, line))

    def overlaps(self, head: HeadSlot) -> list[str]:
        port = head.saved.port
        neighbours = [other.rack for other in self.heads if other.saved.port == port]
        problems = racks.overlaps(neighbours, self.workspace.on_port(port))
        return [text for rack, text in problems if rack is head.rack]

    def add_found(self, found: Found) -> Slot:
        slot = self.at(found.port, found.address, found.line)
        saved = slot.saved if slot else SavedModule.at(found.address, found.line, port=found.port)
        # A garbled or vaguer answer is no reason to forget what the user picked.
        keep = (
            found.conflict
            or saved.model in found.candidates
            or (saved.picked and not found.candidates)
        )
        if not keep:
            saved = saved.changed(model=found.model, picked=False, stated={})
        if not found.conflict:
            saved = saved.changed(candidates=found.candidates)
        slot = self._put(saved, slot)
        slot.state = State.ONLINE
        if found.conflict or found.bootloader:
            slot.state = State.CONFLICT if found.conflict else State.BOOTLOADER
        self._regroup()
        self.slot_changed.emit(slot)
        return slot

    def add_module(self, module: Module, old: SavedModule | None, tag: str) -> Slot:
        """A module that a job has opened; `old` is what was known of it at an earlier place."""
        place = module.address, module.target.line
        saved = old.moved(*place) if old else SavedModule.at(*place, port=module.bus.port)
        stated = saved.stated | module.stated
        slot = self._put(
            saved.changed(model=module.profile.id, tag=tag or saved.tag, stated=stated), None
        )
        self._regroup()
        return slot

    def update(self, slot: Slot, **changes: object) -> None:
        self._put(slot.saved.changed(**changes), slot)
        self._regroup()
        self.slot_changed.emit(slot)

    def follow(self, slot: Slot) -> None:
        """Catch up with a Module that may have moved, or been told something."""
        if (module := slot.module) is None:
            return
        if isinstance(slot, HeadSlot):
            for member in [self.slots[saved.key] for saved in slot.rack.modules]:
                if member.saved.line != module.target.line:
                    member.module = None
                    self._put(member.saved.moved(member.saved.address, module.target.line), member)
                    self.poller.restart(member)
        else:
            moved = slot.saved.moved(module.address, module.target.line)
            self._put(moved.changed(stated=dict(module.stated)), slot)
        self._regroup()
        self.slot_changed.emit(slot)
        self.poller.restart(slot)

    def remove(self, slot: Slot) -> None:
        self._drop(slot)
        self.workspace.remove(slot.saved)
        self._regroup()

    def set_state(self, slot: Slot, state: State) -> None:
        if slot.state != state:
            slot.state = state
            self.slot_changed.emit(slot)

    def set_unlocked(self, slot: Slot, unlocked: bool) -> None:
        if slot.unlocked != unlocked:
            slot.unlocked = unlocked
            self.slot_changed.emit(slot)

    async def open_workspace(self, path: Path) -> None:
        workspace = Workspace.open(path)
        self.save()
        self.searches.stop_all()
        for slot in list(self.slots.values()):
            self._drop(slot)
        await self.ports.close_all()
        self._adopt(workspace)
        self.preferences.put("workspace", str(path))

    def save(self) -> None:
        self._saver.stop()
        try:
            self.workspace.save()
        except DamkitError as error:
            self.trouble.emit(str(error))

    async def close(self) -> None:
        self.recorder.stop()
        await tasks.cancel_all()
        if self._saver.isActive():
            self.save()
        await self.ports.close_all()

    def _last_workspace(self) -> Workspace:
        if (last := self.preferences.text("workspace")) and Path(last) != default_path():
            try:
                return Workspace.open(Path(last))
            except DamkitError as error:
                self.problems.append(str(error))
        workspace = Workspace.open_default()
        self.problems += [workspace.problem] if workspace.problem else []
        return workspace

    def _adopt(self, workspace: Workspace) -> None:
        self.workspace, workspace.on_change = workspace, self._saver.start
        self.heads = []
        for saved in workspace.modules.values():
            self.slots[saved.key] = Slot(saved, self.bus(saved.port), self.catalog)
        self._regroup()

    def _put(self, saved: SavedModule, slot: Slot | None) -> Slot:
        if (other := self.slots.get(saved.key)) and other is not slot:
            self._drop(other)
        self.workspace.put(saved, replacing=slot.saved if slot else None)
        if slot is None:
            slot = Slot(saved, self.bus(saved.port), self.catalog)
        self.slots.pop(slot.saved.key, None)
        if saved.model != slot.saved.model:
            slot.module = None
        slot.saved, self.slots[saved.key] = saved, slot
        return slot

    def _drop(self, slot: Slot) -> None:
        self.poller.drop(slot)
        self.slots.pop(slot.saved.key, None)

    def _regroup(self) -> None:
        spare, self.heads = self.heads, []
        for port in self.workspace.ports:
            for rack in racks.group(self.workspace.on_port(port), self.catalog):
                first = rack.modules[0].address
                head = next(
                    (h for h in spare if (h.saved.port, h.saved.address) == (port, first)), None
                )
                if head and (head.module is None or head.module.target.line == rack.line):
                    spare.remove(head)
                    head.follow(rack)
                else:
                    head = HeadSlot(rack, self.bus(port), self.catalog)
                self.heads.append(head)
        self.changed.emit()

    def _on_sample(self, slot: Slot, sample: Sample) -> None:
        if not sample.problem:
            self.set_state(slot, State.ONLINE)
        elif sample.port_lost:
            self.set_state(slot, State.PORT_LOST)
        elif slot.state not in (State.CONFLICT, State.BOOTLOADER):
            self.set_state(slot, State.SILENT)

    def _log(self, entry: Entry) -> None:
        self.traffic.append(entry)
        self.traffic_count += 1

"""Polls a module only while a page, the trend or a recording wants its channels."""

import asyncio
import time
from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from damkit.errors import DamkitError, PortError
from damkit.gui import tasks
from damkit.gui.slots import Slot
from damkit.jobs import monitor
from damkit.jobs.monitor import Sample

_RECONNECT_S = 5.0


class Poller(QObject):
    sampled = Signal(object, object)  # Slot, Sample
    dropped = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.interval_s: float | None = 0.5  # None reads once each time that it is asked to
        self._wants: dict[Slot, dict[object, frozenset[str]]] = {}
        self._tasks: dict[Slot, asyncio.Task[object]] = {}

    def want(self, slot: Slot, owner: object, names: Iterable[str]) -> None:
        """No names ends the owner's interest."""
        before = self._names(slot)
        self._wants.setdefault(slot, {})[owner] = wanted = frozenset(names)
        if not wanted:
            del self._wants[slot][owner]
        if self._names(slot) != before:
            self.restart(slot)

    def set_interval(self, interval_s: float | None) -> None:
        self.interval_s = interval_s
        for slot in list(self._wants):
            self.restart(slot)

    def restart(self, slot: Slot) -> None:
        if task := self._tasks.pop(slot, None):
            task.cancel()
        if names := self._names(slot):
            self._tasks[slot] = tasks.spawn(self._poll(slot, names), background=True)
        else:
            self._wants.pop(slot, None)

    def drop(self, slot: Slot) -> None:
        self._wants.pop(slot, None)
        self.restart(slot)
        self.dropped.emit(slot)

    def _names(self, slot: Slot) -> frozenset[str]:
        return frozenset().union(*self._wants.get(slot, {}).values())

    async def _poll(self, slot: Slot, names: frozenset[str]) -> None:
        while True:
            try:
                module = await slot.connect()
                break
            except DamkitError as error:
                lost = isinstance(error, PortError)
                self.sampled.emit(slot, Sample(time.time(), problem=str(error), port_lost=lost))
                await asyncio.sleep(_RECONNECT_S)
        wanted = [name for name in module.channels if name in names]
        async for sample in monitor.watch(module, wanted, self.interval_s or 0):
            self.sampled.emit(slot, sample)
            if self.interval_s is None:
                return

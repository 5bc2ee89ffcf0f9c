"""Ports, racks and modules."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from damkit.gui.bench import Bench
from damkit.gui.slots import HeadSlot, Slot
from damkit.gui.theme import Tone
from damkit.gui.widgets import bold, tip
from damkit.i18n import tr

Node = str | Slot  # a port's name, or a module


class Tree(QTreeWidget):
    chosen = Signal(object)

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setMinimumWidth(240)
        self._bench = bench
        self._items: dict[Node, QTreeWidgetItem] = {}
        self._current: Node | None = None
        self.setAccessibleName(tr("Ports and modules"))
        self.setHeaderLabels([tr("Module"), tr("Address"), tr("State")])
        self.setAllColumnsShowFocus(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setResizeContentsPrecision(40)
        self._rebuilder = QTimer(self, singleShot=True, interval=0)
        self._rebuilder.timeout.connect(self._rebuild)
        bench.changed.connect(self._rebuilder.start)
        bench.slot_changed.connect(self._describe)
        self.currentItemChanged.connect(self._on_current)
        self._rebuild()

    def item_of(self, node: Node) -> QTreeWidgetItem | None:
        return self._items.get(node)

    def mark(self, node: Node | None) -> None:
        """Show which page is open, without asking for it."""
        self._current = node
        with QSignalBlocker(self):
            if item := self._items.get(node or ""):
                self.setCurrentItem(item)
            else:
                self.selectionModel().clear()
        self.viewport().update()

    def _on_current(self, item: QTreeWidgetItem | None) -> None:
        node = next((node for node, other in self._items.items() if other is item), None)
        if node is not None and node != self._current:
            self.chosen.emit(node)

    def _rebuild(self) -> None:
        bench, position = self._bench, self.verticalScrollBar().value()
        closed = {
            node
            for node, item in self._items.items()
            if item.childCount() and not item.isExpanded()
        }
        with QSignalBlocker(self):
            self.clear()
            self._items = {}
            for port in bench.workspace.ports:
                self._add_port(port)
            for node, item in self._items.items():
                item.setExpanded(node not in closed)
        self.mark(self._current)
        self.verticalScrollBar().setValue(position)

    def _add_port(self, port: str) -> None:
        bench = self._bench
        top = self._items[port] = QTreeWidgetItem(self, [port])
        top.setFont(0, bold(self.font()))
        top.setFirstColumnSpanned(True)
        heads = {m.key: h for h in bench.heads if h.saved.port == port for m in h.rack.modules}
        for slot in bench.on_port(port):
            parent = top
            if head := heads.get(slot.saved.key):
                if head not in self._items:
                    self._items[head] = QTreeWidgetItem(top)
                    self._describe(head)
                parent = self._items[head]
            self._items[slot] = QTreeWidgetItem(parent)
            self._describe(slot)

    def _describe(self, slot: Slot) -> None:
        if (item := self._items.get(slot)) is None:
            return
        profile, saved = slot.profile, slot.saved
        lock = (" 🔓" if slot.unlocked else " 🔒") if profile and profile.login else ""
        item.setText(0, slot.title + lock)
        item.setToolTip(0, tip(f"{saved.tag} {slot.model_name}, {saved.line}".strip()))
        tone, state, address = slot.state.tone, slot.state.label, str(saved.address)
        if isinstance(slot, HeadSlot):
            address = f"{slot.rack.start}–{slot.rack.addresses[-1]}"
            tone, state = Tone.WARNING, tr("Overlap") if self._bench.overlaps(slot) else ""
        item.setText(1, address)
        item.setText(2, f"{tone.sign} {state}" if state else "")
        item.setForeground(2, tone.color)

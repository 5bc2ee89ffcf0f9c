"""The main window: toolbar, tree, page and docks, and how one leads to another."""

import functools
import inspect
from collections.abc import Awaitable, Callable

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QSplitter,
    QWidget,
)

from damkit.bus.hosts import parse_range
from damkit.bus.ports import DEMO, DEMO_TCP, is_demo
from damkit.errors import InputError
from damkit.gui import tasks
from damkit.gui.bench import Bench
from damkit.gui.dialogs.base import JobDialog
from damkit.gui.dialogs.commission import AuditDialog, CommissionWizard
from damkit.gui.dialogs.firmware import FirmwareWizard
from damkit.gui.dialogs.listen import ListenDialog
from damkit.gui.docks import Docks
from damkit.gui.frame import Frame, apply_language
from damkit.gui.menus import Command, Menus, add_toolbar
from damkit.gui.pages.module import ModulePage
from damkit.gui.pages.port import PortPage
from damkit.gui.pages.stack import PageStack
from damkit.gui.pages.welcome import WelcomePage
from damkit.gui.port_picker import PortPicker
from damkit.gui.slots import Slot
from damkit.gui.theme import Tone, apply_theme
from damkit.gui.traffic import TrafficView
from damkit.gui.tree import Node, Tree
from damkit.gui.trend import Trend
from damkit.gui.widgets import Banner, button, column, label, panel
from damkit.i18n import tr
from damkit.store.workspace import default_path


class Window(QObject):
    def __init__(self, frame: Frame, bench: Bench) -> None:
        super().__init__(frame)
        self.frame, self.bench = frame, bench
        self.successor: Window | None = None
        self._closing = False
        self.picker = PortPicker(bench.preferences.text("port"))
        self.tree, self.pages = Tree(bench), PageStack(self._page_for)
        self.trend, self.traffic = Trend(bench), TrafficView(bench)
        self.banner: Banner = Banner(button(tr("Dismiss"), lambda: self.banner.say("")))
        self.docks = Docks(frame, bench.preferences, self.trend, self.traffic)
        self.menus = Menus(self)
        self._arrange()
        self._connect()
        self.pages.put(next(iter(bench.workspace.ports), None))
        self.banner.say("\n".join(bench.problems), Tone.WARNING)
        self.docks.restore()
        frame.may_close = self._may_close

    @property
    def slot(self) -> Slot | None:
        return self.pages.node if isinstance(self.pages.node, Slot) else None

    def port(self) -> str:
        if not self.picker.port:
            self.picker.setFocus()
            raise InputError(tr("Plug in an adapter and pick its port, or type an IP address."))
        return self.picker.port

    def perform(self, command: Command) -> None:
        async def run() -> None:
            result = command()
            if inspect.isawaitable(result) and isinstance(text := await result, str):
                self.frame.statusBar().showMessage(text, 15_000)

        tasks.spawn(run(), self.frame)

    def leaving(self, command: Callable[[], Awaitable[object]]) -> Command:
        """A command after which the open page is out of date."""

        async def run() -> object:
            if not await self.pages.may_leave():
                return None
            result = await command()
            if isinstance(page := self.pages.page, ModulePage):
                page.reopen()
            return result

        return run

    def changing(
        self, command: Callable[[Slot], Awaitable[object]]
    ) -> Callable[[Slot], Awaitable[object] | None]:
        return lambda slot: self.leaving(functools.partial(command, slot))()

    def open_demo(self) -> None:
        for port in (DEMO, DEMO_TCP):
            self._start_search(port)
        self.perform(lambda: self.pages.go(DEMO))

    async def show_port(self) -> None:
        name = self.port()
        node = name if parse_range(name) else self.bench.add_port(name).port
        await self.pages.go(node)

    async def search(self) -> None:
        await self.show_port()
        if isinstance(page := self.pages.page, PortPage) and not page.problem:
            self._start_search(page.port)

    async def search_all(self) -> None:
        ports = dict.fromkeys([*self.bench.workspace.ports, *self.picker.adapters]) or [self.port()]
        for port in ports:
            self._start_search(port)

    async def listen(self) -> None:
        bus = self.bench.add_port(self.port())
        self.bench.searches.stop(bus.port)
        self.docks.bring_up(self.docks.traffic)
        await tasks.show(ListenDialog(self.frame, self.bench, bus))

    async def upgrade(self) -> None:
        await tasks.show(FirmwareWizard(self.frame, self.bench, self.slot))

    async def commission(self) -> None:
        await tasks.show(CommissionWizard(self.frame, self.bench, self.bench.bus(self.port()).port))

    async def audit(self) -> None:
        await tasks.show(AuditDialog(self.frame, self.bench, self.bench.bus(self.port()).port))

    def offer_models(self) -> None:
        if isinstance(self.pages.page, ModulePage):
            self.pages.page.offer_models()

    def set_read_only(self, on: bool) -> None:
        self.bench.ports.read_only = on
        self.bench.preferences.put("read_only", str(on).lower())
        self._refresh()

    async def remove(self) -> None:
        node = self.pages.node
        name = node.full_title if isinstance(node, Slot) else node
        question = tr(
            "Remove {name} from the list, with its tags and names? No module is changed.", name=name
        )
        if node and await tasks.ask(self.frame, question, tr("Remove")):
            self.pages.put(None)
            if isinstance(node, Slot):
                self.bench.remove(node)
            else:
                await self.bench.remove_port(node)

    async def restyle(self, key: str, value: str) -> None:
        """Text and colours are set as widgets are made, so the window is made again."""
        if not await self.pages.may_leave():
            return
        preferences, node, plotted = (
            self.bench.preferences,
            self.pages.node,
            list(self.trend.channels),
        )
        preferences.put(key, value)
        self._save_layout()
        apply_theme(preferences.text("theme"))
        apply_language(preferences.language)
        self.successor = window = Window(Frame(preferences), self.bench)
        window.pages.put(node)
        for slot, name in plotted:
            window.trend.set_plotted(slot, name, True)
        window.frame.show()
        self.trend.clear()
        self.pages.clear()
        self.frame.hide()
        self.frame.deleteLater()
        _open_windows[:] = [window.frame]

    async def close(self) -> None:
        if await self.pages.may_leave():
            self._closing = True
            self.frame.close()

    def _may_close(self) -> bool:
        for dialog in self.frame.findChildren(JobDialog):
            if dialog.isVisible() and dialog.busy and dialog.stop_question != "":
                dialog.reject()  # it asks first
                return False
        if self.pages.has_edits and not self._closing:
            self.perform(self.close)
            return False
        self._save_layout()
        return True

    def _save_layout(self) -> None:
        preferences = self.bench.preferences
        preferences.put("geometry", self.frame.saveGeometry())
        self.docks.save()
        preferences.put("split", self._splitter.saveState())

    def _start_search(self, port: str, *, patient_only: bool = False) -> None:
        bench = self.bench
        if hosts := parse_range(port):
            bench.searches.start_range(hosts, bench.ports.buses)
        else:
            bench.searches.start(bench.add_port(port), _go_on, patient_only=patient_only)
        if not is_demo(port):
            bench.preferences.put("port", port)

    def _page_for(self, node: Node | None) -> QWidget:
        if isinstance(node, Slot):
            return ModulePage(
                self.bench, node, self.trend, self.menus.module, self.menus.firmware.trigger
            )
        if node is None:
            return WelcomePage(self.menus.search.trigger, self.open_demo)
        page = PortPage(self.bench, node, lambda: self._start_search(node, patient_only=True))
        page.opened.connect(self._open)
        return page

    def _open(self, node: Node) -> None:
        self.perform(lambda: self.pages.go(node))

    def _arrange(self) -> None:
        frame, preferences = self.frame, self.bench.preferences
        add_toolbar(frame, self.picker, self.menus)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.tree)
        self._splitter.addWidget(self.pages)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([320, 960])
        layout = column(self.banner, self._splitter)
        layout.setStretch(1, 1)
        layout.setSpacing(0)
        frame.setCentralWidget(panel(layout))
        frame.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._splitter.restoreState(preferences.data("split"))
        self._mode = label()
        frame.statusBar().addPermanentWidget(self._mode)

    def _connect(self) -> None:
        bench = self.bench
        self.tree.chosen.connect(self._open)
        self.tree.customContextMenuRequested.connect(self._context_menu)
        self.picker.activated.connect(lambda: self.perform(self.show_port))
        if field := self.picker.lineEdit():
            field.returnPressed.connect(self.menus.search.trigger)
        self.pages.shown.connect(self._on_shown)
        self.trend.channels_changed.connect(self._on_plotted)
        bench.trouble.connect(self.banner.fail)
        bench.noted.connect(self.frame.statusBar().showMessage)
        bench.changed.connect(self._on_changed)
        for signal in (bench.searches.changed, bench.recorder.changed):
            signal.connect(self._refresh)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _follow_system(self) -> None:
        if not self.bench.preferences.text("theme"):
            apply_theme("")

    def _context_menu(self, position: QPoint) -> None:
        if self.tree.itemAt(position):
            self.menus.module.popup(self.tree.viewport().mapToGlobal(position))

    def _on_shown(self, node: Node | None) -> None:
        self.tree.mark(node)
        if node is not None:
            self.picker.show_port(node.saved.port if isinstance(node, Slot) else node)
        self._refresh()

    def _on_plotted(self) -> None:
        if self.trend.channels:
            self.docks.bring_up(self.docks.trend)
        self._refresh()

    def _on_changed(self) -> None:
        bench, node = self.bench, self.pages.node
        if (
            isinstance(node, Slot)
            and node not in bench.heads
            and bench.slots.get(node.saved.key) is not node
        ):
            self.pages.put(node.saved.port if node.saved.port in bench.workspace.ports else None)
        elif isinstance(node, str) and node not in bench.workspace.ports and not parse_range(node):
            self.pages.put(None)
        self._refresh()

    def _refresh(self) -> None:
        bench = self.bench
        self.menus.refresh()
        path, recording = bench.workspace.path, bench.recorder.recording
        self.frame.setWindowTitle(
            "damkit" if not path or path == default_path() else f"{path.stem} – damkit"
        )
        modes = [
            tr("Searching…") if bench.searches.active else "",
            tr("Recording to {name}", name=recording.path.name) if recording else "",
            tr("Read-only: nothing is written") if bench.ports.read_only else "",
        ]
        self._mode.setText("   ·   ".join(filter(None, modes)))


_open_windows: list[Frame] = []  # Qt does not keep a window without a parent alive


async def _go_on(warning: str) -> bool:
    """A search outlives the window that began it, when the language changes."""
    frame = next(
        w for w in QApplication.topLevelWidgets() if isinstance(w, Frame) and w.isVisible()
    )
    return await tasks.ask(frame, warning, tr("Search anyway"))

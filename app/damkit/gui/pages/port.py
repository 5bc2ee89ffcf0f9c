"""A port, or a range of IP addresses: its search and what that found."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QTreeWidgetItem, QWidget

from damkit.bus.hosts import parse_range
from damkit.bus.serial_link import SerialLink
from damkit.errors import InputError
from damkit.files.text import duration
from damkit.gui.bench import Bench
from damkit.gui.pages.search_grid import SearchGrid
from damkit.gui.pages.search_options import SearchOptions
from damkit.gui.searches import Run
from damkit.gui.slots import Slot
from damkit.gui.theme import Tone
from damkit.gui.widgets import (
    Banner,
    Listing,
    button,
    column,
    label,
    panel,
    row,
    scrolling,
)
from damkit.i18n import tr
from damkit.jobs.search.plan import Found


class PortPage(QWidget):
    opened = Signal(object)

    def __init__(self, bench: Bench, port: str, patient_pass: Callable[[], None]) -> None:
        super().__init__()
        self._bench, self.port = bench, port
        self._bus = None if parse_range(port) else bench.bus(port)
        self._slots: list[Slot] = []
        self.problem = ""
        link = self._bus and self._bus.link
        self.options = SearchOptions(
            self._run.plan,
            serial=bool(link and link.sets_line),
            has_rts=isinstance(link, SerialLink),
        )
        rts = self.options.rts
        rts.choose(bench.rts_of(port))
        rts.currentIndexChanged.connect(lambda: bench.set_rts(port, rts.currentData()))
        self.patient = button(tr("Run the patient pass"), patient_pass)
        self.banner, self._grid = Banner(self.patient), SearchGrid()
        self._bar, self._status = QProgressBar(textVisible=False), label(dim=True)
        self._bar.setMaximumHeight(8)
        self._bar.setAccessibleName(tr("Search progress"))
        headings = [
            tr("Address"),
            tr("Line settings"),
            tr("Model"),
            tr("Tag"),
            tr("State"),
            tr("Description"),
        ]
        self.modules = Listing(tr("Modules"), headings)
        self.modules.setMinimumHeight(90)
        heading = row(label(port, scale=1.4), self._bar, self._status)
        heading.setSpacing(16)
        content = column(heading, self.options, self.banner, self._grid, self.modules)
        content.setStretch(4, 1)
        layout = column(scrolling(panel(content, 12)))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self._grid.setVisible(self._bus is not None)
        self.options.edited.connect(self._on_edited)
        self._grid.opened.connect(self._open_found)
        self.modules.itemActivated.connect(self._open_item)
        bench.searches.changed.connect(self._refresh)
        bench.changed.connect(self._refresh)
        self._timer = QTimer(self, interval=120)
        self._timer.timeout.connect(self._show_progress)
        self._refresh()

    @property
    def _run(self) -> Run:
        return self._bench.searches.of(self.port)

    def _on_edited(self) -> None:
        try:
            self._run.plan, self.problem = self.options.plan(), ""
        except InputError as error:
            self.problem = str(error)
        self._refresh()

    def _refresh(self) -> None:
        run, bench = self._run, self._bench
        self.options.setVisible(self._bus is not None and not run.active)
        self._bar.setVisible(run.active)
        (self._timer.start if run.active else self._timer.stop)()
        self._show_progress()
        self._show_outcome(run)
        found = [bench.at(f.port, f.address, f.line) for f in run.found]
        self._slots = bench.on_port(self.port) if self._bus else [slot for slot in found if slot]
        self.modules.fill(self._describe(slot) for slot in self._slots)

    def _describe(self, slot: Slot) -> list[object]:
        saved, profile, catalog = slot.saved, slot.profile, self._bench.catalog
        names = ", ".join(p.name for model in saved.candidates if (p := catalog.find(model)))
        summary = (
            profile.summary if profile else tr("Could be: {models}", models=names) if names else ""
        )
        place = saved.line if self._bus else saved.port
        state = f"{slot.state.tone.sign} {slot.state.label}"
        return [saved.address, place, slot.model_name, saved.tag, state, summary]

    def _show_progress(self) -> None:
        run, bus = self._run, self._bus
        if bus:
            lines = run.plan.lines if bus.link.sets_line else [bus.usable_line(run.plan.lines[0])]
            self._grid.display(run, lines)
        progress, text = run.progress, ""
        if run.active and progress:
            self._bar.setRange(0, progress.total)
            self._bar.setValue(progress.done)
            stage = tr("Patient pass") if progress.patient else tr("Quick pass")
            text = tr("{stage}, {time} left", stage=stage, time=duration(progress.left_s))
        self._status.setText(text)

    def _show_outcome(self, run: Run) -> None:
        end = run.finished
        self.patient.setVisible(
            bool(end and not end.patient and not end.failure and not self.problem)
        )
        if self.problem:
            self.banner.fail(self.problem)
        elif end:
            lines = [end.failure, end.summary, *run.notices, *end.advice]
            fine = end.found and not end.advice and not run.notices
            tone = Tone.BAD if end.failure else Tone.GOOD if fine else Tone.WARNING
            self.banner.say("\n".join(filter(None, lines)), tone)
        elif run.active:
            self.banner.say("\n".join(run.notices), Tone.WARNING)
        elif run.task:
            self.banner.say(
                tr("Stopped before the end. Modules found: {count}.", count=len(run.found))
            )
        else:
            self.banner.say(tr("Press Search to look for modules on this port."))

    def _open_found(self, found: Found) -> None:
        if slot := self._bench.at(found.port, found.address, found.line):
            self.opened.emit(slot)

    def _open_item(self, item: QTreeWidgetItem) -> None:
        self.opened.emit(self._slots[self.modules.indexOfTopLevelItem(item)])

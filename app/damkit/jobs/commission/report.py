"""What was found on a bus: as a plan to edit, and as a report to hand over."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from damkit import __version__, i18n, paths
from damkit.devices import values
from damkit.devices.module import Module
from damkit.devices.points import Point, Value
from damkit.devices.values import Reading
from damkit.errors import ExchangeError
from damkit.files import atomic, sheets, tables
from damkit.i18n import tr
from damkit.jobs import backup
from damkit.jobs.commission.plan import TITLE
from damkit.jobs.monitor import main_channels
from damkit.store.journal import Journal, Record
from damkit.store.records import now_text

FORMAT = 1


@dataclass(frozen=True)
class Item:
    name: str
    title: str
    value: Value | None
    unit: str
    text: str
    stated: bool = False


@dataclass
class Snapshot:
    tag: str
    module: Module
    result: str = ""
    unit: str = ""
    version: str = ""
    settings: list[Item] = field(default_factory=list)
    readings: list[Item] = field(default_factory=list)


async def snapshot(module: Module, tag: str = "", result: str = "") -> Snapshot:
    def items(readings: dict[str, Reading]) -> list[Item]:
        pairs: Iterable[tuple[Point, Reading]] = ((module.point(n), r) for n, r in readings.items())
        return [
            Item(
                p.name,
                p.title,
                r.value,
                r.unit,
                values.show(p, r.value, r.unit),
                module.is_stated(p),
            )
            for p, r in pairs
            if r.value is not None
        ]

    shot = Snapshot(tag, module, result)
    try:
        shot.unit, shot.version = await backup.unit_of(module), await backup.version_of(module)
        shot.settings = items(
            await module.read(n for n, s in module.settings.items() if not s.is_secret)
        )
        shot.readings = items(await module.read(main_channels(module)))
    except ExchangeError as error:
        shot.result = f"{result} {error}".strip()
    return shot


def export_plan(path: Path, shots: Sequence[Snapshot]) -> None:
    """A plan that would change nothing, as a template."""
    rows = []
    for shot in shots:
        module = shot.module
        baud = module.target.line.baud if module.bus.link.sets_line else None
        row: dict[str, object] = {
            "tag": shot.tag,
            "model": module.profile.id,
            "address": module.address,
            "baud": baud,
            "current_address": module.address,
            "current_baud": baud,
        }
        for name in ("parity", "framing") if baud else ():
            if module.in_use(name) != getattr(module.profile.factory, name):
                row[name] = module.in_use(name)
        for item in shot.settings:
            setting = module.settings[item.name]
            if not (setting.per_unit or module.why_fixed(setting)):
                on_off = "on" if item.value else "off"
                row.setdefault(item.name, on_off if setting.is_bit else item.value)
        rows.append(row)
    header = list(dict.fromkeys(name for row in rows for name in row))
    sheets.write_sheet(
        path, [[TITLE], header, *([row.get(name) for name in header] for row in rows)]
    )


def changes_on(ports: Iterable[str], since: str = "") -> list[Record]:
    names = set(ports)
    start = datetime.fromisoformat(since) if since else None
    return [
        record
        for record in Journal().read()
        if record.port in names
        and record.outcome != "intended"
        and (start is None or datetime.fromisoformat(record.time) >= start)
    ]


def write_report(
    path: Path, shots: Sequence[Snapshot], changes: Sequence[Record], absent: Sequence[str] = ()
) -> None:
    """CSV if the name ends in .csv, else printable HTML. `absent` names what was not reached."""
    if path.suffix.lower() == ".csv":
        tables.write_csv(path, _csv_rows(shots, changes, absent))
        return
    import jinja2

    source = paths.shipped("resources", "report.html").read_text("utf-8")
    page = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
    atomic.write_text(
        path,
        page.render(
            shots=shots,
            changes=changes,
            absent=absent,
            words=_words(),
            language=i18n.language().replace("_", "-"),
            made=now_text(),
            version=__version__,
            format=FORMAT,
        ),
    )


def _csv_rows(
    shots: Sequence[Snapshot], changes: Sequence[Record], absent: Sequence[str]
) -> list[list[object]]:
    rows: list[list[object]] = [
        [
            "kind",
            "tag",
            "port",
            "address",
            "model",
            "name",
            "value",
            "unit",
            "old",
            "time",
            "outcome",
        ],
        ["report", "", "", "", "", "format", FORMAT, "", "", now_text(), ""],
    ]
    for shot in shots:
        module = shot.module
        who = [shot.tag, module.bus.port, module.address, module.profile.id]
        facts = {"line": str(module.target.line), "serial": shot.unit, "version": shot.version}
        rows += [
            ["module", *who, name, value, "", "", "", shot.result] for name, value in facts.items()
        ]
        for kind, items in (("setting", shot.settings), ("reading", shot.readings)):
            rows += [
                [kind, *who, i.name, i.value, i.unit, "", "", "stated" if i.stated else ""]
                for i in items
            ]
    rows += [["absent", tag, *[""] * 9] for tag in absent]
    rows += [
        [
            "change",
            "",
            c.port,
            c.place.address,
            c.model,
            c.name,
            c.new,
            "",
            c.old,
            c.time,
            c.outcome,
        ]
        for c in changes
    ]
    return rows


def _words() -> dict[str, str]:
    return {
        "title": tr("Commissioning report"),
        "modules": tr("Modules"),
        "tag": tr("Tag"),
        "model": tr("Model"),
        "port": tr("Port"),
        "address": tr("Address"),
        "line": tr("Line settings"),
        "serial": tr("Serial number"),
        "version": tr("Version"),
        "result": tr("Result"),
        "settings": tr("Settings"),
        "readings": tr("Readings"),
        "stated": tr("stated, not read"),
        "absent": tr("Not reached"),
        "changes": tr("Changes"),
        "time": tr("Time"),
        "setting": tr("Setting"),
        "old": tr("Old"),
        "new": tr("New"),
        "none": tr("No changes."),
        "signature": tr("Checked by, and date"),
        "confirmed": tr("Verified"),
        "needs a power cycle": tr("Needs a power cycle"),
        "unchanged": tr("Unchanged"),
        "lost": tr("Lost"),
        "not verified": tr("Not verified"),
    }

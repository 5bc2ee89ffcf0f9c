"""A bus against a plan or a workspace: what is missing, extra or different. Reads only."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from damkit.bus.bus import Bus
from damkit.devices.catalog import Catalog
from damkit.devices.connect import open_module, unknown_target
from damkit.devices.presence import is_free
from damkit.errors import DamkitError, NoReply, PortError
from damkit.i18n import tr
from damkit.jobs.commission.locate import wanted
from damkit.jobs.commission.plan import Row
from damkit.jobs.configure.changes import differences
from damkit.jobs.replacement import same_place
from damkit.jobs.search.job import run_search
from damkit.jobs.search.plan import Found, SearchEvent, SearchPlan, default_plan
from damkit.protocol.line import Line
from damkit.store.workspace import SavedModule


class Kind(StrEnum):
    MISSING = "missing"
    EXTRA = "extra"
    DIFFERENT = "different"

    @property
    def label(self) -> str:
        return {
            Kind.MISSING: tr("Missing"),
            Kind.EXTRA: tr("Extra"),
            Kind.DIFFERENT: tr("Different"),
        }[self]


@dataclass(frozen=True)
class Finding:
    kind: Kind
    tag: str
    address: int
    line: Line
    detail: str


@dataclass(frozen=True)
class Expected:
    tag: str
    address: int
    line: Line
    model: str | None
    row: Row | None = None


def from_plan(rows: Sequence[Row]) -> list[Expected]:
    return [
        Expected(row.tag, row.address, row.line, row.profile.id, row)
        for row in rows
        if not row.profile.rack
    ]


def from_workspace(modules: Sequence[SavedModule]) -> list[Expected]:
    return [Expected(m.tag, m.address, m.line, m.model) for m in modules]


async def audit(
    bus: Bus,
    expected: Sequence[Expected],
    catalog: Catalog,
    report: Callable[[SearchEvent], None] = lambda event: None,
) -> list[Finding]:
    """Extra modules are sought with a quick pass, at the line settings that are expected."""
    lines = [item.line for item in expected] or [Line()]
    plan = SearchPlan(
        tuple({line.baud for line in lines}),
        tuple({line.parity for line in lines}),
        tuple({line.framing for line in lines}),
        default_plan(bus.port).addresses,
    )
    finished = await run_search(bus, plan, catalog, report)
    if finished.failure:
        raise PortError(finished.failure)
    findings, extra = [], list(finished.found)
    for item in expected:
        where = item.address, bus.usable_line(item.line)
        found = next((f for f in extra if same_place((f.address, f.line), where)), None)
        if found:
            extra.remove(found)
        findings += [
            Finding(kind, item.tag, *where, detail)
            for kind, detail in await _compare(bus, item, found, catalog)
        ]
    return findings + [
        Finding(Kind.EXTRA, "", found.address, found.line, found.model or tr("unknown model"))
        for found in extra
    ]


async def _compare(
    bus: Bus, item: Expected, found: Found | None, catalog: Catalog
) -> list[tuple[Kind, str]]:
    missing = [(Kind.MISSING, item.model or "")]
    if found and found.conflict:
        return [(Kind.DIFFERENT, tr("More than one module answers here."))]
    if item.model is None:
        target = unknown_target(bus, item.address, item.line, catalog)
        return missing if not found and await is_free(bus, target) else []
    if (
        found
        and found.model
        and item.model not in found.candidates
        and not catalog[item.model].generic
    ):
        return [(Kind.DIFFERENT, _versus("model", found.model, item.model))]
    try:
        module = await open_module(bus, item.address, item.line, model=item.model, catalog=catalog)
        if module.address != item.address:
            return missing
        settings = wanted(item.row, module) if item.row else {}
        # What cannot be read from the module cannot differ on it.
        readable = {n: v for n, v in settings.items() if module.is_bound(module.point(n))}
        changes = (await differences(module, readable)).changes
    except NoReply:
        return missing
    except PortError:
        raise
    except DamkitError as error:
        return [(Kind.DIFFERENT, str(error))]
    return [(Kind.DIFFERENT, _versus(c.name, c.old_text, c.new_text)) for c in changes]


def _versus(name: str, actual: str, expected: str) -> str:
    return tr("{name} is {actual}, not {expected}", name=name, actual=actual, expected=expected)

"""A change of settings before it is made: checked by reads alone, with old and new values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from damkit.bus.ledger import Target
from damkit.devices import line_settings, network, values
from damkit.devices.connect import SAFE_GAP_S
from damkit.devices.module import Module
from damkit.devices.points import LINE_SETTINGS, NETWORK_SETTINGS, Evidence, Setting, Value
from damkit.devices.presence import is_free
from damkit.devices.registers import Cells
from damkit.errors import Declined, InputError, Refused
from damkit.i18n import tr
from damkit.protocol.line import BAUDS, Framing, Line


class Outcome(StrEnum):
    CONFIRMED = "confirmed"
    NEEDS_POWER_CYCLE = "needs a power cycle"
    UNCHANGED = "unchanged"
    LOST = "lost"


@dataclass(frozen=True)
class Change:
    setting: Setting
    old: Value | None
    new: Value
    to_store: Value  # differs from `new` where an address is an offset
    unit: str = ""
    stored_already: bool = False  # and waiting for a power cycle

    @property
    def name(self) -> str:
        return self.setting.name

    @property
    def old_text(self) -> str:
        return values.show(self.setting, self.old, self.unit)

    @property
    def new_text(self) -> str:
        return values.show(self.setting, self.new, self.unit)


@dataclass
class Proposal:
    module: Module
    changes: list[Change] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    context: dict[str, Value | None] = field(default_factory=dict)

    @property
    def needs_consent(self) -> bool:
        """Whether a register's meaning is only assumed (safety rule 6)."""
        return any(
            change.setting.evidence == Evidence.ASSUMED and self.module.is_bound(change.setting)
            for change in self.changes
        )

    @property
    def moves(self) -> list[Change]:
        return [change for change in self.changes if change.name in LINE_SETTINGS]

    @property
    def destination(self) -> tuple[int, Line]:
        wanted = {change.name: change.new for change in self.moves}
        return line_settings.changed(self.module.address, self.module.target.line, wanted)


async def differences(module: Module, wanted: Mapping[str, object]) -> Proposal:
    """How the module differs from `wanted`."""
    for name in wanted:
        if name not in module.settings:
            raise module.unknown(name, module.settings)
    if any(name in NETWORK_SETTINGS for name in wanted):
        await module.read(name for name in NETWORK_SETTINGS if name in module.settings)
    settings = [setting for name, setting in module.settings.items() if name in wanted]
    context = await module.context_for(settings)
    for name in context.keys() & wanted.keys():
        context[name] = values.parse(module.settings[name], wanted[name], {})
    parsed = {s.name: values.parse(s, wanted[s.name], context) for s in settings}
    readable = [s for s in settings if module.is_bound(s) and not s.is_secret]
    cells = await module.registers.read(readable)
    proposal = Proposal(module, context=context)
    for setting in settings:
        stored = cells.get(setting.name)
        if isinstance(stored, Refused):
            raise Declined(
                tr(
                    "{name} cannot be read, so it is not written. {cause}",
                    name=setting.name,
                    cause=stored,
                )
            )
        if change := await _change(module, setting, parsed[setting.name], stored, context):
            proposal.changes.append(change)
    return proposal


async def propose(module: Module, wanted: Mapping[str, object]) -> Proposal:
    """The differences, once every check has passed. Nothing has been written if this raises."""
    for name in wanted:
        setting = module.settings.get(name)
        if setting and name not in LINE_SETTINGS and (reason := module.why_fixed(setting)):
            raise Declined(reason)
    proposal = await differences(module, wanted)
    for change in proposal.changes:
        if reason := module.why_fixed(change.setting):
            raise Declined(reason)
    if any(module.is_bound(change.setting) for change in proposal.changes):
        module.bus.check_writable()
        if module.target.wildcard:
            proposal.warnings.append(wildcard_warning(module.target))
    await _check_assumed(proposal)
    await _check_network(proposal)
    if proposal.moves:
        await _check_move(proposal)
    return proposal


def wildcard_warning(target: Target) -> str:
    return tr(
        "Address {address} reaches every module of this kind. Make sure that only one is on the "
        "line.",
        address=target.address,
    )


async def _change(
    module: Module, setting: Setting, new: Value, cells: Cells | None, context: values.Context
) -> Change | None:
    name, unit = setting.name, values.unit_of(setting, context)
    if setting.is_secret:
        return Change(setting, None, new, new)
    if cells is None:
        old = (await module.read([name]))[name].value
        return None if old == new else Change(setting, old, new, new, unit)
    stored = values.decode(setting, cells, context).value
    if name not in LINE_SETTINGS or (name != "address" and not module.bus.link.sets_line):
        rounded = values.decode(setting, values.encode(setting, new, context), context).value
        return None if stored == rounded else Change(setting, stored, new, new, unit)
    in_use, to_store = module.in_use(name), new
    if name == "address" and module.profile.factory.address_is_offset:
        switches = max(0, module.address - int(stored or 0))
        if (to_store := int(new) - switches) < 0:
            raise InputError(
                tr(
                    "The DIP switches are set to {low}, so the address cannot be lower.",
                    low=switches,
                )
            )
    # A port's stop bits may differ from the module's without either noticing.
    same_line = name == "stop_bits" or str(in_use) == (
        str(new)[0] if name == "parity" else str(new)
    )
    if same_line and stored in (to_store, None):
        return None
    old = stored if same_line else in_use
    return Change(setting, old, new, to_store, stored_already=stored == to_store)


async def _check_assumed(proposal: Proposal) -> None:
    module = proposal.module
    for setting in (change.setting for change in proposal.changes):
        if setting.evidence != Evidence.ASSUMED or not module.is_bound(setting):
            continue
        cells = await module.registers.read_one(setting)
        reading = values.decode(setting, cells, proposal.context)
        value, span = reading.value, reading.span
        outside = span and isinstance(value, int | float) and not span[0] <= value <= span[1]
        if outside or (value is None and cells[0] & (setting.mask or 0xFFFF) != setting.unset):
            raise Declined(
                tr(
                    "Where {name} is kept is only assumed, and this module holds an implausible "
                    "value there. Use the vendor's tool for it.",
                    name=setting.name,
                )
            )
        proposal.warnings.append(
            tr("Where {name} is kept is assumed, not documented by the vendor.", name=setting.title)
        )


async def _check_network(proposal: Proposal) -> None:
    module = proposal.module
    if changed := {c.name: c.new for c in proposal.changes if c.name in NETWORK_SETTINGS}:
        present = await module.read(name for name in NETWORK_SETTINGS if name in module.settings)
        proposal.warnings += network.check({**{n: r.value for n, r in present.items()}, **changed})


async def _check_move(proposal: Proposal) -> None:
    module, bus = proposal.module, proposal.module.bus
    address, line = proposal.destination
    if not bus.link.sets_line and any(change.name != "address" for change in proposal.moves):
        raise Declined(
            tr(
                "damkit cannot follow a module to other line settings behind a gateway. Connect "
                "it to a serial port for this."
            )
        )
    if address != module.address and not 1 <= address <= 247:
        proposal.warnings.append(
            tr(
                "Address {address} is outside 1-247, and many masters cannot reach it.",
                address=address,
            )
        )
    if line.baud != module.target.line.baud and line.baud not in BAUDS:
        proposal.warnings.append(tr("A default search does not try {baud} baud.", baud=line.baud))
    if line.data_bits < (8 if line.framing == Framing.RTU else 7):
        proposal.warnings.append(tr("Modbus RTU needs 8 data bits, and ASCII at least 7."))
    for place in dict.fromkeys([line, module.target.line]):
        itself = address == module.address and place.sounds_like(module.target.line)
        if (
            not itself
            and address
            and not await is_free(bus, Target(address, place, gap_s=SAFE_GAP_S))
        ):
            raise Declined(
                tr(
                    "Address {address} is taken at {line}. Choose a free one, or move that module "
                    "first.",
                    address=address,
                    line=place,
                )
            )

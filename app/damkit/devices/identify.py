"""Which model answers at an address, by reads only and as few as will do."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from damkit.bus.bus import NORMAL, Bus, Patience
from damkit.bus.ledger import Target
from damkit.devices import signature, values
from damkit.devices.catalog import Catalog
from damkit.devices.module import Module
from damkit.devices.points import Channel, Check, Point, Value
from damkit.devices.presence import PROBE
from damkit.devices.profile import Profile
from damkit.devices.registers import Cells, Registers
from damkit.errors import NoReply, Refused, UnexpectedReply
from damkit.protocol.line import Framing
from damkit.protocol.pdu import ExceptionCode, Table


@dataclass(frozen=True)
class Identity:
    address: int  # its own, also when asked through a wildcard
    model: str | None = None  # None unless reads settle it
    candidates: tuple[str, ...] = ()
    bootloader: bool = False
    answered: bool = True  # False if no read got so much as an exception


class _NotAsked(Exception):
    """The answer would need another read."""


@dataclass
class Survey:
    """Reads of one module, remembered so that each is made once and implies what it can."""

    bus: Bus
    target: Target
    may_ask: bool = True
    answered: bool = False
    _answers: dict[tuple[str, int, int, int], Cells | None] = field(default_factory=dict)
    _lacking_tables: set[str] = field(default_factory=set)
    _refuses_aloud: bool = False

    async def cells(self, profile: Profile, point: Point) -> Cells | None:
        """None where the module lacks the registers."""
        if point.table in self._lacking_tables:
            return None
        key = point.table, point.file, point.start, point.width
        if key not in self._answers:
            if not self.may_ask:
                raise _NotAsked
            self._answers[key] = await self._ask(profile, point)
        return self._answers[key]

    def rules_out(self, profile: Profile) -> bool:
        """Whether the module has refused a whole function that this model's channels need."""
        if profile.rack:  # its bootloader is simulated, and that one knows every function
            return bool(self._lacking_tables)
        needed = {c.table for c in profile.channel if profile.count_of(c, profile.counts)}
        return not profile.generic and bool(needed & self._lacking_tables)

    async def value(self, profile: Profile, point: Point) -> Value | None:
        cells = await self.cells(profile, point)
        return None if cells is None else values.decode(point, cells, {}).value

    async def has(self, profile: Profile, channel: Channel, count: int) -> bool:
        """Whether the module has at least this many such channels."""
        if count == 0:
            return True
        last = channel.at + (count - 1) * (channel.stride or channel.width)
        for (table, _, start, _), cells in self._answers.items():
            if table == channel.table and start >= channel.at and start - channel.at < 32:
                if cells is not None and start >= last:
                    return True
                if cells is None and start <= last:
                    return False
        return await self.cells(profile, channel.model_copy(update={"at": last})) is not None

    async def count(self, profile: Profile, channel: Channel) -> int:
        low, high = 0, profile.count_of(channel, profile.counts)
        while low < high:
            middle = (low + high + 1) // 2 if low else 1
            if await self.has(profile, channel, middle):
                low = middle
            else:
                high = middle - 1
        return low

    async def _ask(self, profile: Profile, point: Point) -> Cells | None:
        # Some modules stay silent instead of refusing, so silence must be cheap.
        delay = self.bus.delay_s(self.target)
        brief = NORMAL if delay is None else Patience(3, 1.5 * delay + 0.1, 0.4)
        registers = Registers(self.bus, self.target, profile)
        try:
            cells = await registers.read_one(point, NORMAL if self._refuses_aloud else brief)
        except Refused as error:
            self._refuses_aloud = self.answered = True
            if error.code == ExceptionCode.ILLEGAL_FUNCTION:
                self._lacking_tables.add(point.table)
        except (NoReply, UnexpectedReply):
            pass
        else:
            self.answered = True
            return cells
        return None


async def identify(
    bus: Bus, target: Target, catalog: Catalog, *, lacks_probe: bool = False
) -> Identity:
    """For an address that is known to answer. `lacks_probe`: it refused the search's probe."""
    survey = Survey(bus, target)
    profiles = [
        profile
        for profile in catalog
        if (target.line.framing == Framing.TCP or not profile.is_ethernet)
        and not (lacks_probe and _has_probe(profile))
    ]
    exact: list[Profile] = []
    for profile in profiles:
        # After a match, further reads are spent only on models with the same channels.
        survey.may_ask = not exact or (
            bool(_shape(profile)) and _shape(profile) == _shape(exact[0])
        )
        try:
            if not profile.generic and await _fits(survey, profile, exactly=True):
                exact.append(profile)
        except _NotAsked:
            continue
    survey.may_ask = True
    if not exact:
        for profile in profiles:
            checks = profile.firmware.bootloader if profile.firmware else ()
            if profile.rack and survey.rules_out(profile):
                continue
            if checks and await _passes(survey, profile, checks):
                return Identity(target.address, profile.id, (profile.id,), bootloader=True)
    fitting = exact or [p for p in profiles if await _fits(survey, p, exactly=False)]
    address = await own_address(survey, fitting[0]) if fitting else target.address
    model = exact[0].id if len(exact) == 1 else None
    return Identity(address, model, tuple(p.id for p in fitting), answered=survey.answered)


async def in_bootloader(bus: Bus, target: Target, profile: Profile) -> bool:
    survey, checks = Survey(bus, target), profile.firmware.bootloader if profile.firmware else ()
    if profile.identify and await _passes(survey, profile, profile.identify):
        return False
    return bool(checks) and await _passes(survey, profile, checks)


async def contradicts(bus: Bus, target: Target, profile: Profile) -> bool:
    """Whether reads show that this is not the model that the user named."""
    return not await _passes(Survey(bus, target), profile, profile.identify)


async def own_address(survey: Survey, profile: Profile) -> int:
    point = next((p for p in profile.templates if p.name == profile.factory.own_address), None)
    if (
        survey.target.wildcard
        and point
        and point.table != "none"
        and not profile.has_simulated_parts
    ):
        address = await survey.value(profile, point)
        if isinstance(address, int) and 0 <= address <= 255:
            return address
    return survey.target.address


async def attach(
    bus: Bus, target: Target, profile: Profile, stated: Mapping[str, Value] | None = None
) -> Module:
    """A Module of a known model, with whatever must be learned first. Reads only."""
    survey = Survey(bus, target)
    counts = dict(profile.counts)
    if profile.generic:
        for channel in _counted(profile):
            counts[str(channel.count)] = await survey.count(profile, channel)
    simulated = (
        profile.has_simulated_parts
        and await survey.value(profile, signature.SIGNATURE) == signature.TEXT
    )
    module = Module(bus, target, profile, counts=counts, simulated=simulated, stated=stated)
    module.address = await own_address(survey, profile)
    return module


def _counted(profile: Profile) -> list[Channel]:
    return [channel for channel in profile.channel if channel.probe]


def _has_probe(profile: Profile) -> bool:
    return any(
        block.table == Table.HOLDING and block.at == 0 and block.count >= PROBE.count
        for block in profile.block
    )


def _shape(profile: Profile) -> list[tuple[str, int, int]]:
    return [(c.table, c.at, profile.count_of(c, profile.counts)) for c in _counted(profile)]


async def _fits(survey: Survey, profile: Profile, *, exactly: bool) -> bool:
    counted = [(c, profile.count_of(c, profile.counts)) for c in _counted(profile)]
    if survey.rules_out(profile):
        return False
    if not (profile.identify or counted) or not await _passes(survey, profile, profile.identify):
        return False
    if profile.generic:
        return any([await survey.has(profile, channel, 1) for channel, _ in counted])
    for channel, count in counted:
        if not await survey.has(profile, channel, count):
            return False
    for channel, count in counted if exactly else ():
        if await survey.has(profile, channel, count + 1):
            return False
    return True


async def _passes(survey: Survey, profile: Profile, checks: tuple[Check, ...]) -> bool:
    for check in checks:
        value = await survey.value(profile, check)
        if value is None:
            return False
        if isinstance(value, str):
            if not value.startswith(check.starts_with):
                return False
        elif (
            (check.min is not None and value < check.min)
            or (check.max is not None and value > check.max)
            or (check.values and value not in check.values)
            or (
                check.equals_address
                and not survey.target.wildcard
                and value != survey.target.address
            )
        ):
            return False
    return True

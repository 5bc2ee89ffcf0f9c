"""One module, read and written by name."""

import asyncio
import difflib
import weakref
from collections.abc import Iterable, Mapping
from typing import TypeVar

from damkit.bus.bus import NORMAL, Bus, Patience
from damkit.bus.ledger import Target
from damkit.devices import line_settings, network, values
from damkit.devices.points import LINE_SETTINGS, Channel, Evidence, Point, Setting, Value
from damkit.devices.profile import Profile
from damkit.devices.registers import Cells, Registers, Span
from damkit.devices.values import Reading
from damkit.errors import Declined, ExchangeError, InputError, NotVerified, Refused
from damkit.i18n import tr
from damkit.protocol.pdu import ExceptionCode

P = TypeVar("P", bound=Point)

_CONTEXT_LIFE_S = 10.0  # how long a range is trusted while its channel is polled
_READ_BACK_PAUSES_S = (0.0, 0.1, 0.3)
_WRITE_ATTEMPTS = 3
MAY_HAVE_WORKED = (ExceptionCode.ACKNOWLEDGE, ExceptionCode.BUSY)


class _Points:
    """A model's points, which are many and immutable, so its open modules share them."""

    def __init__(self, profile: Profile, counts: Mapping[str, int]) -> None:
        self.profile = profile  # keeps its id from being reused
        self.channels = profile.expand(profile.channel, counts)
        self.settings = profile.expand(profile.setting, counts)
        self.info = profile.expand(profile.info, counts)
        self.actions = profile.expand(profile.action, counts)


_shared: weakref.WeakValueDictionary[object, _Points] = weakref.WeakValueDictionary()


def _points_of(profile: Profile, counts: Mapping[str, int]) -> _Points:
    key = id(profile), frozenset(counts.items())
    if (points := _shared.get(key)) is None:
        points = _shared[key] = _Points(profile, counts)
    return points


class Module:
    def __init__(
        self,
        bus: Bus,
        target: Target,
        profile: Profile,
        *,
        counts: Mapping[str, int] | None = None,
        simulated: bool = False,
        stated: Mapping[str, Value] | None = None,
    ) -> None:
        self.bus, self.profile, self.simulated = bus, profile, simulated
        self.registers = Registers(bus, target, profile)
        self.address = target.address  # its own, also when reached through a wildcard
        self.stated = dict(stated or {})
        self.password: str | None = None
        self._points = points = _points_of(profile, counts or {})
        self.channels, self.settings = _by_name(points.channels), _by_name(points.settings)
        self.info, self.actions = _by_name(points.info), _by_name(points.actions)
        self._context: dict[str, tuple[Value | None, float]] = {}
        self._mask_settled = not (profile.files and profile.files.mask_may_swap)

    @property
    def target(self) -> Target:
        return self.registers.target

    def move_to(self, target: Target, address: int) -> None:
        self.registers.target, self.address = target, address

    def point(self, name: str) -> Point:
        point = self.channels.get(name) or self.settings.get(name) or self.info.get(name)
        if point is None:
            raise self.unknown(name, [*self.channels, *self.settings, *self.info])
        return point

    def unknown(self, name: str, known: Iterable[str]) -> InputError:
        return unknown_name(self.profile, name, known)

    def binds(self, evidence: Evidence | None) -> bool:
        """Simulated bindings are used only on damkit's simulator (safety rule 6)."""
        return evidence != Evidence.SIMULATED or self.simulated

    def is_bound(self, point: Point) -> bool:
        return point.table != "none" and self.binds(point.evidence)

    def is_stated(self, point: Point) -> bool:
        return isinstance(point, Setting) and point.stated and not self.is_bound(point)

    def assumptions(self, names: Iterable[str] | None = None) -> list[tuple[Point, Value | None]]:
        """The user's statements that these channels are scaled by."""
        channels = [c for name, c in self.channels.items() if names is None or name in names]
        sources = dict.fromkeys(channel.scaled_by for channel in channels if channel.scaled_by)
        stated = [point for name in sources if self.is_stated(point := self.point(name))]
        return [(point, self._stated_reading(point).value) for point in stated]

    def why_unpublished(self) -> str:
        return tr(
            "The vendor has not published this part of the {model} protocol, so damkit sends "
            "nothing; use the vendor's tool for it.",
            model=self.profile.name,
        )

    def why_fixed(self, point: Point) -> str:
        """Why a point cannot be changed; empty if it can."""
        if self.is_stated(point):
            return ""
        if not self.binds(point.evidence):
            return self.why_unpublished()
        settable = isinstance(point, Setting) and not point.read_only
        if point.table != "none" and (settable or (isinstance(point, Channel) and point.is_output)):
            return ""
        return tr("{name} is read-only. {help}", name=point.name, help=point.help).strip()

    def in_use(self, name: str) -> Value:
        """The line setting at which the module answers now."""
        return line_settings.in_use(name, self.address, self.target.line)

    async def read(
        self, names: Iterable[str] | None = None, patience: Patience = NORMAL
    ) -> dict[str, Reading]:
        """Channels, settings or information by name; every channel by default."""
        wanted = list(self.channels if names is None else names)
        if not self._mask_settled and {"netmask", "gateway"} & set(wanted):
            await self._settle_mask()
        points = [self.point(name) for name in wanted]
        now = self.bus.now()
        needed = {name: self.point(name) for point in points for name in point.needs}
        stale = [
            point
            for name, point in needed.items()
            if name in wanted
            or not self.is_bound(point)
            or now - self._context.get(name, (None, -1e9))[1] > _CONTEXT_LIFE_S
        ]
        bound = {p.name: p for p in (*points, *stale) if self.is_bound(p) and not p.is_secret}
        cells = await self.registers.read(bound.values(), patience)
        for point in stale:
            self._context[point.name] = self._reading(point, cells, {}).value, now
        context = {name: self._context[name][0] for name in needed}
        return {point.name: self._reading(point, cells, context) for point in points}

    async def read_info(self) -> dict[str, Reading]:
        readings = await self.read(name for name, p in self.info.items() if not p.count_from)
        present = [
            point
            for point in self.info.values()
            if point.count_from in readings
            and (point.number or 0) - self.profile.first
            < int(readings[point.count_from].value or 0)
        ]
        present.sort(key=lambda point: point.at)
        return readings | await self.read(point.name for point in present)

    async def context_for(self, points: Iterable[Point]) -> dict[str, Value | None]:
        """Fresh values of the settings that these points depend on."""
        self.forget_context()
        readings = await self.read({name for point in points for name in point.needs})
        return {name: reading.value for name, reading in readings.items()}

    def forget_context(self) -> None:
        self._context = {name: (value, -1e9) for name, (value, _) in self._context.items()}

    async def write(self, outputs: Mapping[str, object]) -> dict[str, Reading]:
        """Set outputs, and return them as they read back."""
        for name in outputs:
            if name not in self.channels:
                raise self.unknown(name, [*self.channels, *self.actions])
        points = [self.channels[name] for name in outputs]
        for point in points:
            if reason := self.why_fixed(point):
                raise (InputError if self.is_bound(point) else Declined)(reason)
        context = await self.context_for(points)
        parsed = {p.name: values.parse(p, outputs[p.name], context) for p in points}
        await self.store(parsed, context)
        return await self.read(outputs)

    async def store(self, parsed: Mapping[str, Value], context: values.Context) -> None:
        """Write parsed values and prove them by reading back (safety rule 2)."""
        self.bus.check_writable()
        try:
            for span in self.registers.write_spans(self.point(name) for name in parsed):
                await self._store_span(span, await self.cells_for(span, parsed, context))
        finally:
            self.forget_context()

    async def cells_for(
        self, span: Span, parsed: Mapping[str, Value], context: values.Context
    ) -> dict[str, Cells]:
        cells = {}
        for point in span.points:
            if not self.is_bound(point):
                raise Declined(self.why_fixed(point))
            old = await self.registers.read_one(point) if point.mask else []
            cells[point.name] = values.encode(point, parsed[point.name], context, old)
        return cells

    async def differing(self, span: Span, wanted: Mapping[str, Cells]) -> list[Point]:
        stored = await self.registers.read(span.points)
        result = []
        for point in span.points:
            if isinstance(cells := stored[point.name], Refused):
                raise cells
            if not values.same_cells(point, cells, wanted[point.name]):
                result.append(point)
        return result

    async def _store_span(self, span: Span, wanted: Mapping[str, Cells]) -> None:
        cells = [cell for point in span.points for cell in wanted[point.name]]
        for _ in range(_WRITE_ATTEMPTS):
            acknowledged = True
            try:
                await self.registers.write(span.points[0], cells)
            except ExchangeError as error:
                if isinstance(error, Refused) and error.code not in MAY_HAVE_WORKED:
                    raise
                acknowledged = isinstance(error, Refused) and error.code != ExceptionCode.BUSY
            differing = await self._read_back(span, wanted)
            if not differing:
                return
            if acknowledged:  # it heard the write, so a second one would change nothing
                break
        raise NotVerified(
            tr(
                "{names} did not read back as written, so the change did not take. Check that the "
                "module is not locked or driven by another master.",
                names=", ".join(point.name for point in differing),
            )
        )

    async def _read_back(self, span: Span, wanted: Mapping[str, Cells]) -> list[Point]:
        for pause in _READ_BACK_PAUSES_S:
            await asyncio.sleep(pause)
            try:
                differing = await self.differing(span, wanted)
            except ExchangeError as error:
                raise NotVerified(
                    tr("The write was sent, but could not be read back. {cause}", cause=error)
                ) from error
            if not differing:
                break
        return differing

    def _reading(
        self, point: Point, cells: Mapping[str, Cells | Refused], context: values.Context
    ) -> Reading:
        if self.is_stated(point):
            return self._stated_reading(point)
        found = cells.get(point.name)
        if isinstance(found, Refused):
            reading = Reading(None, point.unit, problem=str(found))
        elif found is not None:
            reading = values.decode(point, found, context)
        else:
            reading = Reading(None, problem="" if self.is_bound(point) else self.why_fixed(point))
        if point.name in LINE_SETTINGS and (
            reading.value is None or (point.name == "address" and self._address_is_offset)
        ):
            return Reading(self.in_use(point.name), problem=reading.problem)
        return reading

    @property
    def _address_is_offset(self) -> bool:
        return self.profile.factory.address_is_offset

    def _stated_reading(self, point: Point) -> Reading:
        try:
            value = values.parse(point, self.stated.get(point.name, point.default), {})
        except InputError:  # remembered under another version of the profile
            value = values.parse(point, point.default, {})
        return Reading(value, point.unit)

    async def _settle_mask(self) -> None:
        mask, gateway = self.settings["netmask"], self.settings["gateway"]
        looks_like_mask = [
            network.is_netmask(
                str(values.decode(point, await self.registers.read_one(point), {}).value)
            )
            for point in (mask, gateway)
        ]
        if looks_like_mask == [False, True] and not self._mask_settled:
            self.settings["netmask"] = mask.model_copy(update={"at": gateway.at})
            self.settings["gateway"] = gateway.model_copy(update={"at": mask.at})
        self._mask_settled = True


def unknown_name(profile: Profile, name: str, known: Iterable[str]) -> InputError:
    names = list(known)
    close = difflib.get_close_matches(name[:60], names, 6, 0.5) or names[:12]
    return InputError(
        tr(
            "The {model} has no '{name}' here. Try: {known}.",
            model=profile.name,
            name=name[:60],
            known=", ".join(close) or "—",
        )
    )


def _by_name(points: Iterable[P]) -> dict[str, P]:
    return {point.name: point for point in points}

"""Which model answers at an address, by reads only and as few as will do."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.devices import signature
from damkit.devices.catalog import Catalog
from damkit.devices.module import Module
from damkit.devices.points import Channel, Value
from damkit.devices.presence import PROBE
from damkit.devices.profile import Profile
from damkit.devices.survey import NotAsked, Survey
from damkit.errors import ExchangeError
from damkit.protocol.line import Framing
from damkit.protocol.pdu import Table


@dataclass(frozen=True)
class Identity:
    address: int  # its own, also when asked through a wildcard
    model: str | None = None  # None unless reads settle it
    candidates: tuple[str, ...] = ()
    bootloader: bool = False
    answered: bool = True  # False if no read got so much as an exception
    unknown: ExchangeError | None = None  # why a read that would have settled it has no answer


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
    undecided: list[tuple[Profile, ExchangeError]] = []

    @contextlib.contextmanager
    def deciding(profile: Profile) -> Iterator[None]:
        try:
            yield
        except NotAsked:
            pass
        except ExchangeError as error:
            undecided.append((profile, error))

    exact: list[Profile] = []
    for profile in profiles:
        # After a match, further reads are spent only on models with the same channels.
        survey.may_ask = not exact or _is_rival(profile, exact[0])
        with deciding(profile):
            if not profile.generic and await _fits(survey, profile, exactly=True):
                exact.append(profile)
    survey.may_ask = True
    fitting = list(exact)
    if exact:
        undecided[:] = [pair for pair in undecided if _is_rival(pair[0], exact[0])]
    for profile in () if exact else profiles:
        with deciding(profile):
            if not (profile.rack and survey.rules_out(profile)) and await _is_stuck(
                survey, profile
            ):
                return Identity(target.address, profile.id, (profile.id,), bootloader=True)
    for profile in () if exact else profiles:
        with deciding(profile):
            if await _fits(survey, profile, exactly=False):
                fitting.append(profile)
    address = target.address
    for profile in fitting[:1]:
        with deciding(profile):
            address = await own_address(survey, profile)
    return Identity(
        address,
        exact[0].id if len(exact) == 1 and not undecided else None,
        tuple(profile.id for profile in fitting),
        answered=survey.answered,
        unknown=undecided[0][1] if undecided else None,
    )


async def in_bootloader(bus: Bus, target: Target, profile: Profile) -> bool:
    """Raises where that is unknown."""
    return await _is_stuck(Survey(bus, target), profile)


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
    bus.quirks.of(target.address).stated_s = profile.quirks.pause_ms / 1000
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


def _is_rival(profile: Profile, match: Profile) -> bool:
    return bool(_shape(profile)) and _shape(profile) == _shape(match)


async def _is_stuck(survey: Survey, profile: Profile) -> bool:
    """A module that gives its name, any name, is running."""
    checks = profile.firmware.bootloader if profile.firmware else ()
    if not checks or not await survey.passes(profile, checks):
        return False
    return not (profile.identify and await survey.value(profile, profile.identify[0]))


async def _fits(survey: Survey, profile: Profile, *, exactly: bool) -> bool:
    counted = [(c, profile.count_of(c, profile.counts)) for c in _counted(profile)]
    if survey.rules_out(profile):
        return False
    if not (profile.identify or counted) or not await survey.passes(profile, profile.identify):
        return False
    if profile.generic:
        kinds = [channel.kind for channel, _ in counted if await survey.has(profile, channel, 1)]
        return bool(kinds) and await _has_its_layout(survey, profile, kinds)
    for channel, count in counted:
        if not await survey.has(profile, channel, count):
            return False
    for channel, count in counted if exactly else ():
        if await survey.has(profile, channel, count + 1):
            return False
    kinds = [channel.kind for channel, count in counted if count]
    # A name, or four tables that each end where they should, needs no further proof.
    telling = exactly and (bool(profile.identify) or len(kinds) >= 4)
    return telling or await _has_its_layout(survey, profile, kinds)


async def _has_its_layout(survey: Survey, profile: Profile, kinds: Sequence[str]) -> bool:
    """Any device with enough registers has a model's channels. It has others besides."""
    for point in profile.lacks:
        if await survey.cells(profile, point) is not None:
            return False
    for channel in profile.channel:
        if channel.packs in kinds and await survey.cells(profile, channel) is None:
            return False
    return True

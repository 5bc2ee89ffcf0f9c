"""From an address to a Module, never on a guess."""

from collections.abc import Mapping

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.devices.catalog import Catalog, load_catalog
from damkit.devices.identify import attach, identify
from damkit.devices.module import Module
from damkit.devices.points import Value
from damkit.devices.presence import require_answer
from damkit.devices.profile import Profile
from damkit.devices.survey import Survey
from damkit.errors import Declined, ExchangeError
from damkit.i18n import tr
from damkit.protocol.line import Line

SAFE_GAP_S = 0.011  # the longest frame timeout of any known model, and a little


class ModelUnsettled(Declined):
    """Reads do not tell which model this is; the user must pick (safety rule 5)."""

    def __init__(self, target: Target, candidates: tuple[str, ...]) -> None:
        if candidates:
            message = tr(
                "Reads cannot tell which model is at {target}. Name one of: {models}.",
                target=target,
                models=", ".join(candidates),
            )
        else:
            message = tr(
                "No profile fits the device at {target}. Name its model, or use its registers "
                "directly.",
                target=target,
            )
        super().__init__(message)
        self.candidates = candidates


class OtherModel(Declined):
    """Reads show that this is not the model that the user named."""

    def __init__(self, target: Target, named: Profile, other: Profile | None) -> None:
        super().__init__(
            tr(
                "The device at {target} does not read like a {model}. It reads like: {other}.",
                target=target,
                model=named.name,
                other=other.name if other else tr("no known model"),
            )
        )
        self.other = other


class InBootloader(Declined):
    def __init__(self, target: Target, model: str) -> None:
        super().__init__(
            tr(
                "The module at {target} is in its bootloader. Send it firmware to recover it.",
                target=target,
            )
        )
        self.model = model


def unknown_target(bus: Bus, address: int, line: Line, catalog: Catalog) -> Target:
    """How to reach a module whose model is not known yet."""
    return Target(address, bus.usable_line(line), address in (0, *catalog.wildcards), SAFE_GAP_S)


async def open_module(
    bus: Bus,
    address: int,
    line: Line | None = None,
    *,
    model: str | None = None,
    catalog: Catalog | None = None,
    stated: Mapping[str, Value] | None = None,
) -> Module:
    """Identify the module at an address, or check that it can be the named model. Reads only."""
    catalog, line = catalog or load_catalog(), bus.usable_line(line or Line())
    if model is not None:
        profile = catalog[model]
        target = profile.target(address, line)
        await _allow_for(bus, target, profile)
        await require_answer(bus, target, profile.probes)
        doubt, impossible = await _doubt(bus, target, profile, catalog)
        module = await attach(bus, target, profile, stated)
        module.doubt, module.impossible = doubt, impossible
        return module
    if address == 0 and catalog.wildcards and not bus.link.modbus_tcp:
        address = catalog.wildcards[0]
    target = unknown_target(bus, address, line, catalog)
    await require_answer(bus, target)
    identity = await identify(bus, target, catalog)
    if identity.unknown:
        raise ExchangeError(
            tr(
                "The model at {target} is not known yet. {cause}",
                target=target,
                cause=identity.unknown,
            )
        )
    if identity.model is None:
        raise ModelUnsettled(target, identity.candidates)
    if identity.bootloader:
        raise InBootloader(target, identity.model)
    profile = catalog[identity.model]
    return await attach(bus, profile.target(address, line), profile, stated)


async def open_head(module: Module, catalog: Catalog) -> Module:
    """The head of the rack that a module sits in; the module itself if it is in none."""
    if not module.profile.head:
        return module
    head = await attach(module.bus, module.target, catalog[module.profile.head])
    head.password, head.vouched = module.password, module.vouched
    head.doubt, head.impossible = module.doubt, module.impossible
    return head


async def _allow_for(bus: Bus, target: Target, profile: Profile) -> None:
    stated, quirks = profile.quirks, bus.quirks
    quirks.of(target.address).stated_s = stated.pause_ms / 1000
    if bus.link.modbus_tcp:
        quirks.unit = quirks.unit if stated.unit_id is None else stated.unit_id
        if stated.transaction_id is not None:
            quirks.transaction = stated.transaction_id
        quirks.hangs_up |= stated.hangs_up
    await bus.open()
    if (left_s := bus.opened_at + stated.warm_up_s - bus.now()) > 0:
        await bus.listen(target.line, left_s)


async def _doubt(bus: Bus, target: Target, profile: Profile, catalog: Catalog) -> tuple[str, bool]:
    """Why this may not be the named model, and whether it cannot be. Raises if it is another.

    A wrong model would write to the wrong registers, so reads overrule the user's word. A read
    that merely fails does not: the user has seen the label.
    """
    survey, failure = Survey(bus, target, named=True), None
    try:
        if profile.identify and await survey.passes(profile, profile.identify):
            return "", False
    except ExchangeError as error:
        failure = error
    identity = await identify(bus, target, catalog)
    if identity.bootloader and identity.model:
        raise InBootloader(target, identity.model)
    if profile.id in identity.candidates:
        return "", False
    other = catalog[identity.model] if identity.model else None
    if other and (other.identify or profile.identify):
        raise OtherModel(target, profile, other)
    firsts = {c.table: c for c in reversed(profile.expand(profile.channel)) if c.table != "none"}
    lacking = [table for table, c in firsts.items() if await survey.cells(profile, c) is None]
    if firsts and len(lacking) == len(firsts):
        raise OtherModel(target, profile, other)
    impossible = bool(survey.lacking_tables & firsts.keys()) or (
        2 * len(lacking) > len(firsts) and not profile.generic and not other
    )
    if not (profile.identify or impossible):
        # Models without identifying registers look alike, so among them the user's word stands.
        counted = any(channel.probe for channel in profile.channel)
        if other or not counted or any(not catalog[m].identify for m in identity.candidates):
            return "", False
    if failure := failure or identity.unknown:
        text = tr(
            "It is not known whether the device at {target} is a {model}. {cause}",
            target=target,
            model=profile.name,
            cause=failure,
        )
        return text, impossible
    return tr(
        "The device at {target} does not identify itself as a {model}.",
        target=target,
        model=profile.name,
    ), impossible

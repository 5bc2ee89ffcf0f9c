"""Finding a module that is fresh from the factory."""

import contextlib
from collections.abc import AsyncIterator, Sequence
from dataclasses import replace

from damkit.bus.bus import Bus
from damkit.devices.catalog import Catalog
from damkit.devices.connect import open_module
from damkit.devices.module import Module
from damkit.devices.presence import PROBE, is_from_module
from damkit.devices.profile import Profile
from damkit.errors import Declined, ExchangeError, LineRefused
from damkit.i18n import tr
from damkit.jobs.configure.move import Where
from damkit.protocol.line import BAUDS


async def at_factory_address(bus: Bus, profile: Profile, catalog: Catalog) -> AsyncIterator[Module]:
    """Modules of this model at its factory address, at any baud. Reads only."""
    factory = profile.factory
    for baud in dict.fromkeys([factory.baud, *(BAUDS if bus.link.sets_line else ())]):
        line = bus.usable_line(replace(factory.line, baud=baud))
        module = None
        with contextlib.suppress(LineRefused, ExchangeError, Declined):
            reply = await bus.probe(
                profile.target(factory.address, line), PROBE, 0.1 + line.gap_s, late_s=0
            )
            if reply and is_from_module(reply.pdu):
                module = await open_module(
                    bus, factory.address, line, model=profile.id, catalog=catalog
                )
        if module and module.address == factory.address:  # a wildcard reaches the others too
            yield module


async def find_new_module(
    bus: Bus, profile: Profile, catalog: Catalog, taken: Sequence[Where]
) -> Module:
    """`taken` are the places of modules that are known, and so are not the new one."""
    async for module in at_factory_address(bus, profile, catalog):
        if not any(same_place((module.address, module.target.line), place) for place in taken):
            return module
    raise Declined(
        tr(
            "No new {model} answers at its factory address. If another module has that address, "
            "connect the new one alone.",
            model=profile.name,
        )
    )


def same_place(first: Where, second: Where) -> bool:
    return first[0] == second[0] and first[1].sounds_like(second[1])

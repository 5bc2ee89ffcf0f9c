"""Driving outputs, and a profile's actions."""

from collections.abc import Mapping

from damkit.devices import values
from damkit.devices.module import Module
from damkit.devices.points import Action
from damkit.devices.values import Reading
from damkit.errors import Declined, NotVerified
from damkit.i18n import tr


def digital_outputs(module: Module) -> list[str]:
    return [name for name, channel in module.channels.items() if channel.kind == "do"]


async def write_outputs(module: Module, outputs: Mapping[str, object]) -> dict[str, Reading]:
    """As Module.write, where the name `all` stands for every digital output."""
    wanted = dict(outputs)
    if "all" in wanted and digital_outputs(module):
        wanted = dict.fromkeys(digital_outputs(module), wanted.pop("all")) | wanted
    return await module.write(wanted)


async def run_action(module: Module, action: Action, typed: object = None) -> bool:
    """Sent once, since a pulse must not be repeated. True if a channel proved that it worked."""
    if not module.binds(action.evidence):
        raise Declined(module.why_unpublished())
    value = next((v for v in (action.fixed, typed, action.default) if v is not None), "")
    cells = values.encode(action, values.parse(action, value, {}), {})
    started = module.bus.now()
    await module.registers.write(action, [*action.prefix, *cells])
    if not action.proof:
        return False
    if (await module.read([action.proof]))[action.proof].value == action.proof_value:
        return True
    if action.unit == "s" and module.bus.now() - started >= float(values.parse(action, value, {})):
        return False  # it was over before it could be seen
    raise NotVerified(
        tr(
            "{name} was acknowledged, but {channel} did not follow.",
            name=action.name,
            channel=action.proof,
        )
    )

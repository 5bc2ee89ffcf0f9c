"""Taking a module's settings, and putting them back."""

import re
import time

from damkit.devices.module import Module
from damkit.devices.points import LINE_SETTINGS, NETWORK_SETTINGS
from damkit.errors import Declined, InputError
from damkit.i18n import tr
from damkit.jobs.configure.changes import Proposal, propose
from damkit.store.backups import Backup
from damkit.store.records import now_text


async def take(module: Module) -> Backup:
    """Every setting that can be put back. Never the password."""
    settings = [s for s in module.settings.values() if not s.is_secret and not module.why_fixed(s)]
    readings = await module.read(setting.name for setting in settings)
    known = {
        name: reading.value
        for name, reading in readings.items()
        # Behind a gateway, an unreadable line setting falls back to a figure that means nothing.
        if reading.value is not None and (module.bus.link.sets_line or not reading.problem)
    }
    return Backup(
        model=module.profile.id,
        unit=await unit_of(module),
        version=await version_of(module),
        taken=now_text(),
        settings=known,
    )


async def unit_of(module: Module) -> str:
    return await _text(module, "serial") or await _text(module, "mac")


async def version_of(module: Module) -> str:
    return await _text(module, "version")


def file_name(module: Module) -> str:
    port = re.sub(r"\W+", "-", module.bus.port).strip("-")[-40:]
    return f"{module.profile.id}_{port}_{module.address}_{time.strftime('%Y%m%d-%H%M%S')}.toml"


async def propose_restore(
    module: Module, backup: Backup, *, keep_place: bool = False, with_calibration: bool = False
) -> Proposal:
    """The differences to write. `keep_place` leaves address, line and IP settings alone."""
    if backup.model != module.profile.id:
        raise InputError(
            tr(
                "This backup is of a {theirs}, and the module is a {ours}. Choose a backup of the "
                "same model.",
                theirs=backup.model,
                ours=module.profile.id,
            )
        )
    own = bool(backup.unit) and backup.unit == await unit_of(module)
    wanted, left = {}, []
    for name, value in backup.settings.items():
        if (setting := module.settings.get(name)) is None:
            raise module.unknown(name, module.settings)
        if setting.is_secret:
            raise Declined(tr("A backup never holds a password. Remove that line."))
        if setting.per_unit and not (own or with_calibration):
            left.append(name)
        elif not (keep_place and name in (*LINE_SETTINGS, *NETWORK_SETTINGS)):
            wanted[name] = value
    proposal = await propose(module, wanted)
    if left:
        proposal.warnings.append(
            tr("Calibration and MAC belong to the unit that was backed up, and are not copied.")
        )
    return proposal


async def _text(module: Module, name: str) -> str:
    if name not in module.info and name not in module.settings:
        return ""
    value = (await module.read([name]))[name].value
    return "" if value is None else str(value)

"""An upgrade from checks to verification. The job holds the port to itself."""

import asyncio
import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from damkit.bus.bus import Bus, Patience
from damkit.bus.ledger import Target
from damkit.devices.catalog import Catalog
from damkit.devices.connect import InBootloader, open_head, open_module
from damkit.devices.identify import attach, contradicts, in_bootloader
from damkit.devices.module import Module
from damkit.devices.presence import PROBE, is_free
from damkit.devices.profile import Firmware
from damkit.errors import DamkitError, Declined, ExchangeError, LineRefused, NoReply, NotVerified
from damkit.i18n import tr
from damkit.jobs import backup, login
from damkit.jobs.configure.changes import differences
from damkit.jobs.firmware import blocks, xmodem
from damkit.jobs.firmware.image import Image, check_fits
from damkit.protocol import wirenboard
from damkit.protocol.line import BAUDS, Line
from damkit.store import backups
from damkit.store.journal import Journal

_RESTART_PAUSES_S = (0.3, 1.0, 2.0, 4.0)


class Stage(StrEnum):
    CHECKS = "checks"
    TRANSFER = "transfer"
    RESTART = "restart"
    VERIFY = "verify"

    @property
    def label(self) -> str:
        return {
            Stage.CHECKS: tr("Checks and backup"),
            Stage.TRANSFER: tr("Transfer"),
            Stage.RESTART: tr("Restart"),
            Stage.VERIFY: tr("Verify"),
        }[self]


@dataclass(frozen=True)
class Step:
    stage: Stage
    sent: int = 0
    total: int = 0
    bytes_per_s: float = 0.0

    @property
    def left_s(self) -> float:
        return (self.total - self.sent) / self.bytes_per_s if self.bytes_per_s else 0.0


@dataclass(frozen=True)
class Upgraded:
    verified: bool
    message: str
    version: str = ""
    backup: Path | None = None


Report = Callable[[Step], None]


def firmware_of(module: Module) -> Firmware:
    """The module's method, or the reason why damkit will send it nothing."""
    spec = module.profile.firmware
    if spec is None:
        raise Declined(
            tr(
                "The vendor has published no way to upgrade the {model}, so damkit sends nothing.",
                model=module.profile.name,
            )
        )
    if not module.binds(spec.evidence):
        raise Declined(module.why_unpublished())
    return spec


async def find_module(
    bus: Bus, address: int, line: Line, catalog: Catalog, model: str | None = None
) -> Module:
    """As open_module, but a module that an earlier upgrade left in its bootloader is found too."""
    named = catalog[model] if model else None
    try:
        module = await open_module(bus, address, line, model=model, catalog=catalog)
    except InBootloader as stuck:
        profile = catalog[stuck.model]
        return await attach(bus, profile.target(address, bus.usable_line(line)), profile)
    except ExchangeError:
        if named and named.firmware and named.firmware.method in xmodem.METHODS:
            return Module(bus, named.target(address, line), named)  # it speaks no Modbus there
        for profile in [named] if named else catalog:
            if profile.firmware and profile.firmware.method == "wirenboard":
                target = profile.target(address, bus.usable_line(wirenboard.FACTORY_LINE))
                if not await is_free(bus, target) and await in_bootloader(bus, target, profile):
                    return await attach(bus, target, profile)
        raise
    return await open_head(module, catalog)


async def send_file(bus: Bus, line: Line, method: str, image: Image, report: Report) -> Upgraded:
    """To an XMODEM or YMODEM bootloader that is already waiting, with no profile."""
    check_fits(
        image,
        Firmware.model_validate({"evidence": "public", "method": method, "max_bytes": 16 << 20}),
    )
    bus.check_writable()
    async with bus.stream(line) as stream:
        await xmodem.Sender(stream, _meter(bus, image, report)).send(method, image.name, image.data)
    return Upgraded(False, _not_verified())


async def upgrade(module: Module, image: Image, report: Report = lambda step: None) -> Upgraded:
    spec, bus = firmware_of(module), module.bus
    check_fits(image, spec)
    bus.check_writable()
    async with bus.exclusive():
        report(Step(Stage.CHECKS))
        running = await _is_running(module)
        saved, path = None, None
        if running:
            if login.can_log_in(module):
                await login.ensure(module)
            saved, path = await backup.take(module), backups.folder() / backup.file_name(module)
            backups.save(saved, path)
        try:
            await _transfer(module, spec, image, running, _meter(bus, image, report))
            if not spec.version:
                return Upgraded(False, _not_verified(), backup=path)
            report(Step(Stage.RESTART))
            await _await_application(module)
            report(Step(Stage.VERIFY))
            version = await _version(module, spec)
        except DamkitError as error:
            if isinstance(error, Declined):
                raise
            raise NotVerified(f"{error} {_recovery()}") from error
        return await _conclude(module, spec, version, saved, path)


async def _is_running(module: Module) -> bool:
    if await is_free(module.bus, module.target):
        spec = firmware_of(module)
        if spec.method in xmodem.METHODS:
            return False
        factory = replace(module.target, line=module.bus.usable_line(wirenboard.FACTORY_LINE))
        if spec.method != "wirenboard" or not await in_bootloader(
            module.bus, factory, module.profile
        ):
            raise module.bus.silence(module.target)
        module.move_to(factory, module.address)
    return not await in_bootloader(module.bus, module.target, module.profile)


def _meter(bus: Bus, image: Image, report: Report) -> Callable[[int], None]:
    total = len(image.data)
    first: list[tuple[int, float]] = []
    report(Step(Stage.TRANSFER, 0, total))

    def sent(count: int) -> None:
        first[:] = first or [(count, bus.now())]  # erasing comes before this, and is no rate
        elapsed = bus.now() - first[0][1]
        report(
            Step(Stage.TRANSFER, count, total, (count - first[0][0]) / elapsed if elapsed else 0)
        )

    return sent


async def _transfer(
    module: Module, spec: Firmware, image: Image, running: bool, sent: Callable[[int], None]
) -> None:
    bus, line = module.bus, module.target.line
    if spec.method not in xmodem.METHODS:
        send = blocks.send_wirenboard if spec.method == "wirenboard" else blocks.send_simulated
        await send(bus, module.target, module.profile, image.data, sent)
        return
    if running and spec.enter:
        with contextlib.suppress(NoReply):
            await module.registers.write(spec.enter, [int(spec.enter.default or 0)])
    async with bus.stream(Line(spec.baud) if spec.baud else line) as stream:
        await xmodem.Sender(stream, sent).send(spec.method, image.name, image.data)


async def _await_application(module: Module) -> None:
    """A recovered module returns to line settings that its bootloader did not tell."""
    bus, profile, home = module.bus, module.profile, module.target
    stuck = False
    for pause in _RESTART_PAUSES_S:
        await asyncio.sleep(pause)
        for target in _targets(bus, home):
            with contextlib.suppress(LineRefused, ExchangeError):
                if await bus.probe(target, PROBE, 0.15 + target.line.gap_s) is None:
                    continue
                bus.forget_probes(target.address)
                if await in_bootloader(bus, target, profile):
                    stuck = True
                    break
                if not await contradicts(bus, target, profile):
                    module.move_to(target, module.address)
                    return
    if stuck:
        raise NotVerified(tr("The module stayed in its bootloader, so the file is incomplete."))
    raise NotVerified(tr("Sent, but the module does not answer, so nothing is verified."))


def _targets(bus: Bus, home: Target) -> list[Target]:
    others = [replace(home.line, baud=b, parity=p) for p in "NEO" for b in BAUDS]
    lines = dict.fromkeys([home.line, *(others if bus.link.sets_line else ())])
    return [replace(home, line=line) for line in lines]


async def _version(module: Module, spec: Firmware) -> str:
    reading = (await module.read([spec.version], Patience(4, 1.0)))[spec.version]
    if not reading.value:
        raise NotVerified(tr("Sent, but the version cannot be read, so nothing is verified."))
    return str(reading.value)


async def _conclude(
    module: Module, spec: Firmware, version: str, saved: backups.Backup | None, path: Path | None
) -> Upgraded:
    parts = [
        tr(
            "Verified: the module runs version {version} at {target}.",
            version=version,
            target=module.target,
        )
    ]
    verified = True
    if saved and saved.version == version:
        # A block bootloader erases first, so a running application proves the transfer.
        verified = spec.method not in xmodem.METHODS
        if not verified:
            parts = [tr("Sent, not verified.")]
        parts.append(tr("It reports the same version as before."))
    with contextlib.suppress(DamkitError):
        old = saved.version if saved else None
        Journal().add(
            module,
            module.point(spec.version),
            (old, version),
            "confirmed" if verified else "not verified",
        )
        if saved and (await differences(module, saved.settings)).changes:
            parts.append(tr("Some settings changed. Restore them from {path}.", path=path))
    return Upgraded(verified, " ".join(parts), version, path)


def _not_verified() -> str:
    return tr("Sent, not verified: this method cannot read the version back.")


def _recovery() -> str:
    return tr(
        "The module may be waiting in its bootloader. To recover it, run the upgrade again with "
        "the right file; if its old firmware is intact, a power cycle also brings it back."
    )

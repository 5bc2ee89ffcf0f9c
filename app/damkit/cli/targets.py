"""From TARGET options to a Module, with what the user's workspace remembers about it."""

import contextlib
from collections.abc import AsyncIterator, Iterable, Iterator
from dataclasses import dataclass

from damkit.bus.bus import Bus
from damkit.bus.ledger import Target
from damkit.cli.options import Globals, TargetOptions, parse_framings, parse_parities
from damkit.cli.output import ask_secret, tell
from damkit.devices.catalog import Catalog, load_catalog
from damkit.devices.connect import ModelUnsettled, open_head, open_module, unknown_target
from damkit.devices.module import Module
from damkit.devices.points import LINE_SETTINGS
from damkit.devices.profile import Factory
from damkit.errors import InputError
from damkit.jobs import login
from damkit.ports import open_bus
from damkit.protocol.line import Framing, Line
from damkit.store.workspace import SavedModule, Workspace


def catalog_with_warnings() -> Catalog:
    catalog = load_catalog()
    for problem in catalog.problems:
        tell(f"Warning: a profile was skipped. {problem}")
    return catalog


@dataclass
class Reached:
    bus: Bus
    catalog: Catalog
    address: int
    line: Line
    model: str | None

    @property
    def target(self) -> Target:
        return unknown_target(self.bus, self.address, self.line, self.catalog)

    async def module(self, *, reading: bool = False) -> Module:
        """With one likely model and nothing to write, that model will do."""
        workspace = Workspace.open_default()
        tell(workspace.problem)
        try:
            module = await self._open(self.model)
        except ModelUnsettled as unsettled:
            saved = workspace.find(self.bus.port, self.address, self.line)
            if saved and saved.picked and saved.model in unsettled.candidates:
                module = await self._open(saved.model)
            elif reading and len(unsettled.candidates) == 1:
                tell(f"Reading it as {unsettled.candidates[0]}; to write, add --model.")
                module = await self._open(unsettled.candidates[0])
            else:
                raise
        saved = workspace.find(self.bus.port, module.address, self.line)
        if saved and saved.model == module.profile.id:
            module.stated = dict(saved.stated)
        return module

    async def owner(self, module: Module, names: Iterable[str]) -> Module:
        """The module, or its rack's head if these names are the head's."""
        foreign = [n for n in names if n not in module.settings and n not in module.info]
        head = self.catalog.find(module.profile.head) if module.profile.head else None
        if head and any(
            n in LINE_SETTINGS or any(p.name == n for p in head.templates) for n in foreign
        ):
            return await open_head(module, self.catalog)
        return module

    async def _open(self, model: str | None) -> Module:
        return await open_module(
            self.bus, self.address, self.line, model=model, catalog=self.catalog
        )


@contextlib.asynccontextmanager
async def reach(options: TargetOptions) -> AsyncIterator[Reached]:
    catalog = catalog_with_warnings()
    profile = catalog[options.model] if options.model else None
    factory = profile.factory if profile else Factory()
    parities = parse_parities(options.parity or factory.parity)
    framings = parse_framings(
        options.framing or ("ascii" if factory.framing == Framing.ASCII else "rtu")
    )
    if len(parities) > 1 or len(framings) > 1:
        raise InputError("Give one parity and one framing. Only 'scan' takes lists.")
    line = Line(
        options.baud or factory.baud,
        parities[0],
        framings[0],
        options.data_bits,
        options.stop_bits or factory.stop_bits,
    )
    address = factory.address if options.address is None else options.address
    async with open_bus(options.port, read_only=Globals.read_only) as bus:
        yield Reached(bus, catalog, address, bus.usable_line(line), profile.id if profile else None)


@contextlib.contextmanager
def remembering(module: Module) -> Iterator[None]:
    """Keeps the workspace in step with a module that may move or be told something."""
    port, before, stated = (
        module.bus.port,
        (module.address, module.target.line),
        dict(module.stated),
    )
    try:
        yield
    finally:
        after = module.address, module.target.line
        workspace = Workspace.open_default()
        saved = workspace.find(port, *before)
        if module.stated != stated or (saved and after != before):
            entry = saved or SavedModule.at(*before, port=port)
            if not module.profile.rack:
                entry = entry.changed(model=module.profile.id, stated=module.stated)
            workspace.put(entry.moved(*after), replacing=saved)


async def unlock(module: Module, password: str | None) -> None:
    """A given password is always tried, so that a wrong one fails even on an open module."""
    if not login.can_log_in(module):
        return
    if password is None and not await login.is_unlocked(module):
        assert module.profile.login is not None
        password = ask_secret(f"Password (factory: {module.profile.login.factory})")
    if password is not None:
        await login.log_in(module, password)

"""Logging in to a module whose settings are behind a password."""

import asyncio
import contextlib

from damkit.devices import values
from damkit.devices.module import MAY_HAVE_WORKED, Module
from damkit.devices.points import Point
from damkit.devices.profile import Login
from damkit.errors import (
    Declined,
    ExchangeError,
    LoginRequired,
    NotVerified,
    Refused,
    WrongPassword,
)
from damkit.i18n import tr
from damkit.protocol.pdu import ExceptionCode

_ATTEMPTS = 3


def can_log_in(module: Module) -> bool:
    return module.profile.login is not None and module.binds(module.profile.login.evidence)


async def is_unlocked(module: Module) -> bool:
    spec = _spec(module)
    cells = await module.registers.read_one(spec.status)
    return values.decode(spec.status, cells, {}).value == spec.unlocked


async def log_in(module: Module, password: str) -> None:
    """The module keeps the password in memory, to log in again when a login expires."""
    module.password = None
    if not await _submit(module, password):
        raise WrongPassword(tr("The password is wrong. Check it, and type it again."))
    module.password = password


async def log_out(module: Module) -> bool:
    """Offers a wrong password. False if the module stays unlocked until it times out."""
    known, module.password = module.password, None
    for wrong in ("0", "1"):
        if (known is None or known.lstrip("0") != wrong.lstrip("0")) and not await _submit(
            module, wrong
        ):
            return True
    return False


async def ensure(module: Module) -> None:
    if await is_unlocked(module):
        return
    if module.password is None:
        raise LoginRequired(
            tr("The {model} is locked: give its password.", model=module.profile.name)
        )
    await log_in(module, module.password)


async def change_password(module: Module, point: Point, password: str) -> None:
    """Proved by logging out, then in with the new password."""
    cells = values.encode(point, values.parse(point, password, {}), {})
    await ensure(module)
    old = module.password
    with contextlib.suppress(ExchangeError):
        await module.registers.write(point, cells)
    module.password = password
    locked = await log_out(module)
    if await _submit(module, password) and (
        locked or await module.registers.read_one(point) == cells
    ):
        module.password = password
        return
    module.password = old
    raise NotVerified(tr("The module does not accept the new password. The old one still holds."))


def _spec(module: Module) -> Login:
    spec = module.profile.login
    if module.profile.has_simulated_parts and not module.simulated and not can_log_in(module):
        raise Declined(module.why_unpublished())
    if spec is None:
        raise Declined(tr("The {model} has no password.", model=module.profile.name))
    return spec


async def _submit(module: Module, password: str) -> bool:
    entry = _spec(module).entry.model_copy(update={"name": "password"})
    cells = values.encode(entry, values.parse(entry, password, {}), {})
    for _ in range(_ATTEMPTS):
        try:
            await module.registers.write(entry, cells)
        except ExchangeError as error:
            failure = error
            if isinstance(error, Refused) and error.code not in MAY_HAVE_WORKED:
                return False
            if not isinstance(error, Refused) or error.code == ExceptionCode.BUSY:
                await asyncio.sleep(0.2)
                continue  # it may not have been heard, and then the state proves nothing
        return await is_unlocked(module)
    raise failure

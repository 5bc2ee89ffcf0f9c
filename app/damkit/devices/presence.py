"""Whether anything answers at an address."""

from damkit.bus.bus import DEAF_S, Bus, Patience
from damkit.bus.ledger import Target
from damkit.errors import ExchangeError, GatewayFailure, NoReply, Refused
from damkit.protocol import pdu
from damkit.protocol.pdu import Request, Table

# Four registers make the reply longer than a probe, so the next probe can never hide all of it.
PROBE = pdu.read(Table.HOLDING, 0, 4)

# For modules that stay silent about registers that they lack.
VARIED_PROBES = (
    pdu.read(Table.HOLDING, 0, 1),
    pdu.read(Table.DISCRETE, 0, 1),
    pdu.read(Table.INPUT, 0, 2),
    pdu.read(Table.COIL, 0, 1),
    pdu.read(Table.COIL, 512, 1),
    pdu.read(Table.INPUT, 64, 1),
    pdu.read(Table.HOLDING, 290, 12),
)


async def answered_probe(bus: Bus, target: Target) -> Request:
    """A read that this address answers, if only with an exception. Raises NoReply otherwise.

    Waits out a slow or deaf module. Garble and misfits are raised as they are.
    """
    tries = [(PROBE, Patience(2, DEAF_S, 1.2)), (PROBE, Patience(2, DEAF_S, 1.2))]
    tries += [(request, Patience(1, 0.12, 0.2)) for request in VARIED_PROBES]
    failure: ExchangeError | None = None
    for request, patience in tries:
        try:
            await bus.request(target, request, patience)
        except Refused:
            return request
        except GatewayFailure as error:
            failure = failure or error
        except NoReply as error:
            failure = failure or error
        except ExchangeError as error:
            if failure and not isinstance(failure, NoReply):
                raise
            failure = error
        else:
            return request
    assert failure is not None
    raise failure


async def is_free(bus: Bus, target: Target) -> bool:
    try:
        await answered_probe(bus, target)
    except NoReply:
        return True
    except ExchangeError:
        pass  # garble is somebody too
    return False

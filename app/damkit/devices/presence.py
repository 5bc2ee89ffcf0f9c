"""Whether anything answers at an address."""

from damkit.bus.bus import DEAF_S, Bus
from damkit.bus.ledger import Target
from damkit.bus.traffic import Entry, Event
from damkit.errors import GarbledReply, NoReply
from damkit.protocol import pdu
from damkit.protocol.pdu import EXCEPTION_FLAG, ExceptionCode, Request, Table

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

_GARBLE_BYTES = 3  # fewer are a glitch, not somebody talking


def is_garble(entry: Entry) -> bool:
    return entry.event == Event.NOISE and len(entry.data) >= _GARBLE_BYTES


def is_from_module(reply: bytes) -> bool:
    """A gateway's exceptions say that nobody is there."""
    absent = (ExceptionCode.GATEWAY_PATH, ExceptionCode.GATEWAY_TARGET)
    return not (reply[0] & EXCEPTION_FLAG and reply[-1] in absent)


async def require_answer(bus: Bus, target: Target) -> Request:
    """A read that the address answers. Waits out slow, deaf and silent modules."""
    answered: list[Request] = []
    garble: list[bytes] = []

    def hear(entry: Entry) -> None:
        if is_garble(entry):
            garble.append(entry.data)
        elif entry.reply and entry.address == target.address and is_from_module(entry.reply):
            answered.append(entry.request if entry.request in VARIED_PROBES else PROBE)

    long_s, short_s = DEAF_S + 0.05, 0.04 + bus.latency_s
    probes = [(PROBE, long_s), *((probe, short_s) for probe in VARIED_PROBES), (PROBE, long_s)]
    with bus.traffic.listening(hear):
        for request, listen_s in probes:
            reply = await bus.probe(target, request, listen_s + target.line.gap_s + target.gap_s)
            if answered or (reply and is_from_module(reply.pdu)):
                return answered[0] if answered else request
    if len(garble) >= 2:
        raise bus.garbled(target, garble[-1])
    raise bus.silence(target)


async def is_free(bus: Bus, target: Target) -> bool:
    try:
        await require_answer(bus, target)
    except NoReply:
        return True
    except GarbledReply:
        pass  # garble is somebody too
    return False

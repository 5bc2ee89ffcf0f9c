"""What a search policy is told, and what it asks its driver to do."""

from dataclasses import dataclass
from enum import Enum, auto

from damkit.jobs.search.plan import Found, Notice, Progress
from damkit.protocol.line import Line
from damkit.protocol.pdu import Request

Spot = tuple[Line, int]


class Sound(Enum):
    ANSWER = auto()  # to one of the search's probes
    FOREIGN = auto()  # a sound frame that fits no request
    GARBLE = auto()
    STRAY = auto()  # a few bytes beside a sound frame
    ABSENT = auto()  # a gateway's word that nobody answered


@dataclass(frozen=True)
class Heard:
    sound: Sound
    at: float
    line: Line
    address: int = 0
    request: Request | None = None
    reply: bytes = b""
    delay_s: float = 0.0
    late: bool = False  # another request had gone out since


@dataclass(frozen=True)
class Probe:
    spot: Spot
    request: Request
    listen_s: float
    afresh: bool = False  # earlier probes of this address are no longer awaited


@dataclass(frozen=True)
class Listen:
    line: Line
    seconds: float


@dataclass(frozen=True)
class Examine:
    """After a sound reply. Its outcome is what is there, if anything."""

    spot: Spot
    request: Request
    reply: bytes
    patient: bool


@dataclass(frozen=True)
class Inspect:
    """After garble or a reply that does not fit. Its outcome is a conflict or an odd device."""

    spot: Spot
    request: Request
    listen_s: float


@dataclass(frozen=True)
class Compare:
    """Its outcome is the device that answers at both, unless they are two."""

    first: Spot
    second: Spot


Step = Probe | Listen | Examine | Inspect | Compare | Found | Notice | Progress

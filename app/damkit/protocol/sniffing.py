"""Another master's traffic: requests and replies out of one stream, and paired."""

from dataclasses import dataclass

from damkit.protocol import framing
from damkit.protocol.framing import MAX_FRAME, Frame
from damkit.protocol.line import Framing
from damkit.protocol.pdu import EXCEPTION_FLAG, Request, reply_size, request_size

_REPLY_WITHIN_S = 2.0


@dataclass(frozen=True)
class Heard:
    data: bytes
    at: float
    frame: Frame | None = None  # None for bytes that form no frame
    framing: Framing = Framing.RTU
    is_reply: bool = False
    answers: "Heard | None" = None


class Sniffer:
    def __init__(self) -> None:
        self._buffer = b""
        self._at = 0.0
        self._request: Heard | None = None

    @property
    def pending(self) -> int:
        return len(self._buffer)

    def feed(self, data: bytes, at: float) -> list[Heard]:
        self._buffer, self._at = self._buffer + data, at
        return self._cut(final=False)

    def flush(self) -> list[Heard]:
        """After silence. Only then can a vendor's own function be framed, by its checksum."""
        return self._cut(final=True)

    def _cut(self, *, final: bool) -> list[Heard]:
        heard: list[Heard] = []
        data, done, position = self._buffer, 0, 0
        while position < len(data):
            tail = data[position : position + MAX_FRAME]
            sizes = self._sizes(tail, final and position == done)
            found = next(
                (
                    (tail[:size], frame, kind)
                    for size, kind in sizes
                    if size <= len(tail) and (frame := framing.decode(tail[:size], kind))
                ),
                None,
            )
            if found:
                if position > done:
                    heard.append(Heard(data[done:position], self._at))
                heard.append(self._paired(*found))
                done = position = position + len(found[0])
            elif not final and len(tail) < MAX_FRAME and _may_grow(tail, sizes):
                break
            else:
                position += 1
        keep = len(data) if final else max(done, len(data) - MAX_FRAME)
        if keep > done:
            heard.append(Heard(data[done:keep], self._at))
        self._buffer = data[keep:]
        return heard

    def _sizes(self, data: bytes, any_function: bool) -> list[tuple[int, Framing]]:
        if size := framing.ascii_size(data):
            return [(size, Framing.ASCII)]
        if len(data) < 4:
            return []
        known = [request_size(data[1:12]), reply_size(data[1:3])]
        if self._request and self._request.frame and self._request.frame.address == data[0]:
            known.reverse()
        sizes = [size + 3 for size in known if size]
        if not sizes and any_function:
            sizes = list(range(4, min(len(data), 256) + 1))
        return [(size, Framing.RTU) for size in sizes]

    def _paired(self, data: bytes, frame: Frame, kind: Framing) -> Heard:
        asked = self._request
        if (
            asked
            and asked.frame
            and self._at - asked.at < _REPLY_WITHIN_S
            and Request(asked.frame.pdu).fits(frame.pdu)
            and (frame.address == asked.frame.address or not _is_request(frame.pdu))
        ):
            self._request = None
            return Heard(data, self._at, frame, kind, True, asked)
        heard = Heard(data, self._at, frame, kind, not _is_request(frame.pdu))
        self._request = None if heard.is_reply else heard
        return heard


def _is_request(pdu: bytes) -> bool:
    return not pdu[0] & EXCEPTION_FLAG and request_size(pdu) in (None, len(pdu))


def _may_grow(tail: bytes, sizes: list[tuple[int, Framing]]) -> bool:
    """Wait for a frame that is still arriving, so that its data is not searched for frames."""
    return len(tail) < 4 or any(size > len(tail) for size, _ in sizes)

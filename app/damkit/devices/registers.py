"""Points to requests: the fewest reads that a module accepts, and merged writes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from damkit.bus.bus import NORMAL, Bus, Patience
from damkit.bus.ledger import Target
from damkit.devices.points import Point
from damkit.devices.profile import Profile
from damkit.errors import Refused, UnexpectedReply
from damkit.i18n import tr
from damkit.protocol import pdu
from damkit.protocol.pdu import ExceptionCode, Request, Table

Cells = list[int]

_TOO_WIDE = (ExceptionCode.ILLEGAL_ADDRESS, ExceptionCode.ILLEGAL_VALUE)
_MAX_FILE_WORDS = 120


@dataclass(frozen=True)
class Span:
    """Points that one request covers."""

    points: tuple[Point, ...]

    @property
    def start(self) -> int:
        return self.points[0].start

    @property
    def end(self) -> int:
        return max(point.start + point.width for point in self.points)

    @property
    def key(self) -> tuple[str, int, int, int]:
        return self.points[0].table, self.points[0].file, self.start, self.end


class Registers:
    def __init__(self, bus: Bus, target: Target, profile: Profile) -> None:
        self.bus, self.target, self._profile = bus, target, profile
        self._too_wide: set[tuple[str, int, int, int]] = set()
        self._record_bytes: int | None = None
        secrets = [point for point in profile.templates if point.is_secret]
        self._secrets = secrets + ([profile.login.entry] if profile.login else [])

    def is_secret(self, table: str, start: int, count: int) -> bool:
        return any(
            point.table == table
            and start < point.start + point.width
            and point.start < start + count
            for point in self._secrets
        )

    async def read(
        self, points: Iterable[Point], patience: Patience = NORMAL
    ) -> dict[str, Cells | Refused]:
        """Each point's cells, or the module's refusal of that point alone."""
        result: dict[str, Cells | Refused] = {}
        spans = self._merge(points, bridge=True)
        while spans:
            span = spans.pop(0)
            if span.key not in self._too_wide:
                try:
                    cells = await self._read_span(span, patience)
                except Refused as error:
                    divisible = len({point.start for point in span.points}) > 1
                    if not divisible or error.code not in _TOO_WIDE:
                        result.update({point.name: error for point in span.points})
                        continue
                    self._too_wide.add(span.key)
                else:
                    for point in span.points:
                        result[point.name] = cells[point.start - span.start :][: point.width]
                    continue
            spans[:0] = _halves(span)
        return result

    async def read_one(self, point: Point, patience: Patience = NORMAL) -> Cells:
        return await self._read_span(Span((point,)), patience)

    def write_spans(self, points: Iterable[Point]) -> list[Span]:
        return self._merge(points, bridge=False)

    async def write(self, point: Point, cells: Sequence[int], also_from: int | None = None) -> None:
        """One request, from `point` on. Its acknowledgement proves nothing."""
        if point.table == "file":
            record = point.at // await self._record_unit()
            request = pdu.write_file(point.file, record, cells)
        else:
            table = Table(point.table)
            request = pdu.write(
                table,
                point.start,
                cells,
                multiple=point.multiple
                or (5 if table.holds_bits else 6) not in self._profile.functions,
                secret=self.is_secret(table, point.start, len(cells)),
            )
        await self.bus.request(self.target, request, also_from=also_from)

    async def _read_span(self, span: Span, patience: Patience) -> Cells:
        first, count = span.points[0], span.end - span.start
        if first.table == "file":
            request = pdu.read_file(first.file, first.at // await self._record_unit(), count)
        else:
            secret = self.is_secret(first.table, span.start, count)
            request = pdu.read(Table(first.table), span.start, count, secret=secret)
        return await self._values(request, patience)

    async def _values(self, request: Request, patience: Patience = NORMAL) -> Cells:
        return request.values((await self.bus.request(self.target, request, patience)).pdu)

    async def _record_unit(self) -> int:
        files = self._profile.files
        assert files is not None  # the schema demands it of a profile with file points
        if self._record_bytes is None:
            for unit in (1, 2):
                request = pdu.read_file(files.file, files.at // unit, (len(files.marker) + 1) // 2)
                try:
                    text = pdu.to_bytes(await self._values(request))
                except Refused as error:
                    if error.code not in _TOO_WIDE:
                        raise
                    continue
                if text.startswith(files.marker.encode()):
                    self._record_bytes = unit
                    break
            else:
                raise UnexpectedReply(
                    tr("The module's file records lack its version text. Check the model.")
                )
        return self._record_bytes

    def _merge(self, points: Iterable[Point], *, bridge: bool) -> list[Span]:
        spans: list[Span] = []
        for point in sorted(points, key=lambda p: (p.table, p.file, p.start)):
            if spans and self._joins(spans[-1], point, bridge):
                spans[-1] = Span((*spans[-1].points, point))
            else:
                spans.append(Span((point,)))
        return spans

    def _joins(self, span: Span, point: Point, bridge: bool) -> bool:
        if span.key[:2] != (point.table, point.file):
            return False
        end = point.start + point.width
        bits = point.table in ("coil", "discrete")
        limit = pdu.MAX_WRITE_BITS if bits else self._profile.max_read
        if point.table == "file" or not (bridge or bits):
            limit = min(limit, _MAX_FILE_WORDS)
        if end - span.start > limit:
            return False
        if not bridge:
            multiple = point.table == "file" or (15 if bits else 16) in self._profile.functions
            return multiple and point.start == span.end
        return point.start <= span.end or any(
            block.table == point.table and block.at <= span.start and end <= block.at + block.count
            for block in self._profile.block
        )


def _halves(span: Span) -> list[Span]:
    starts = sorted({point.start for point in span.points})
    middle = starts[len(starts) // 2]
    if middle == starts[0]:
        return [Span((point,)) for point in span.points]
    return [
        Span(tuple(point for point in span.points if point.start < middle)),
        Span(tuple(point for point in span.points if point.start >= middle)),
    ]

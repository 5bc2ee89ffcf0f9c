"""Requests that are still owed a reply, and how fast each module answers.

A serial reply carries no transaction number. The only way never to take a late one for the
next value is to remember what is owed, and not to ask anything that it could pass for.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from damkit.bus.quirks import Quirks
from damkit.protocol.framing import Frame
from damkit.protocol.line import Framing, Line
from damkit.protocol.pdu import REFUSALS, Request, exception_code

FIRST_TIMEOUT_S = 1.0  # for a module that has not been heard yet
SHORTEST_TIMEOUT_S = 0.15
LONGEST_TIMEOUT_S = 5.0


@dataclass(frozen=True)
class Target:
    """Where a request goes."""

    address: int
    line: Line = field(default_factory=Line)
    wildcard: bool = False  # the reply may carry the module's own address
    gap_s: float = 0.0  # silence that the module needs, where longer than the line's

    def __str__(self) -> str:
        return f"{self.address} @ {self.line}"


@dataclass(eq=False)
class Debt:
    target: Target
    request: Request
    call: object  # the same for the retries of one request
    transaction: int
    sent_end: float
    deadline: float
    expires: float
    also_from: int | None = None

    def is_from(self, frame: Frame) -> bool:
        if self.target.line.framing == Framing.TCP:
            return frame.transaction == self.transaction
        return self.may_sign(frame)

    def may_sign(self, frame: Frame) -> bool:
        return frame.address in (self.target.address, self.also_from)


class Ledger:
    def __init__(self, quirks: Quirks) -> None:
        self.ever_answered, self._quirks = False, quirks
        self.witnesses: dict[tuple[int, Line], list[Request]] = {}
        self._debts: list[Debt] = []
        self._delays: defaultdict[tuple[int, Line], deque[float]] = defaultdict(
            lambda: deque(maxlen=8)
        )

    def __contains__(self, debt: Debt) -> bool:
        return debt in self._debts

    def add(self, debt: Debt, now: float) -> None:
        self._debts = [*self._open(now), debt]

    def remove(self, debt: Debt) -> None:
        self._debts = [other for other in self._debts if other is not debt]

    def forget(self, call: object, address: int) -> None:
        self._debts = [
            debt
            for debt in self._debts
            if debt.call is not call
            or (debt.target.address != address and not debt.target.wildcard)
        ]

    def settle(self, frame: Frame, line: Line, started: float, now: float) -> Debt | None:
        """Credit a reply that began at `started` to the oldest request that it fits."""
        fitting = [
            debt
            for debt in self._open(now)
            if debt.request.fits(frame.pdu) and debt.target.line.sounds_like(line)
        ]
        if line.framing == Framing.TCP:
            owed = self._by_ids(frame, fitting)
        else:
            owed = [debt for debt in fitting if debt.may_sign(frame)]
            owed = owed or [debt for debt in fitting if debt.target.wildcard]
        if not owed:
            return None
        debt, self.ever_answered = owed[0], True
        self._debts.remove(debt)
        if len(owed) == 1:  # else it is not known which request was answered
            self._delays[debt.target.address, debt.target.line].append(started - debt.sent_end)
        code, place = exception_code(frame.pdu), (debt.target.address, debt.target.line)
        if not debt.request.writes and (code is None or code in REFUSALS):
            reads = (other.request for other in reversed(owed) if not other.request.writes)
            self.witnesses[place] = list(dict.fromkeys(reads))
        return debt

    def _by_ids(self, frame: Frame, fitting: list[Debt]) -> list[Debt]:
        """Both IDs must come back: a gateway may pass on a late reply from another module."""
        quirks = self._quirks

        def is_signed(debt: Debt) -> bool:
            return debt.target.wildcard or debt.may_sign(frame)

        numbered = [debt for debt in fitting if debt.is_from(frame)]
        if numbered and is_signed(numbered[0]):
            if numbered[0].may_sign(frame):
                quirks.signed_rightly(frame.address, frame.transaction)
            return numbered
        if latest := next(iter(numbered or fitting[-1:]), None):
            known = quirks.transaction
            quirks.signed(
                None if is_signed(latest) else frame.address,
                None if numbered else frame.transaction,
                latest.transaction,
            )
            if quirks.transaction != known:  # the earlier requests were answered, unrecognised
                self._debts = fitting = [latest]
        if not numbered and frame.transaction == quirks.transaction:
            # Without IDs, requests that were never answered would take their successors' replies.
            numbered = [debt for debt in fitting if debt.may_sign(frame)] or fitting[-1:]
        return [debt for debt in numbered if is_signed(debt) or frame.address == quirks.unit]

    def blocked_until(self, target: Target, request: Request, call: object, now: float) -> float:
        """When no owed reply could pass for this request's any longer."""
        if target.line.framing == Framing.TCP and self._quirks.transaction is None:
            return now
        anyone = target.wildcard or self._quirks.unit is not None
        rivals = (
            debt.expires
            for debt in self._open(now)
            if debt.call is not call
            and debt.target.line.sounds_like(target.line)
            and (debt.target.address == target.address or anyone or debt.target.wildcard)
            and debt.request.reply_head == request.reply_head
        )
        return max(rivals, default=now)

    def is_only_debt(self, debt: Debt, now: float) -> bool:
        address = debt.target.address
        return all(other is debt or other.target.address != address for other in self._open(now))

    def owes_secret(self, now: float) -> bool:
        return any(debt.request.secret for debt in self._open(now))

    def delay_s(self, target: Target) -> float | None:
        delays = self._delays.get((target.address, target.line))
        return max(delays) if delays else None

    def timeout_s(self, target: Target) -> float:
        delay = self.delay_s(target)
        if delay is None:
            return FIRST_TIMEOUT_S
        return min(max(SHORTEST_TIMEOUT_S, 1.5 * delay + 0.08), LONGEST_TIMEOUT_S)

    def _open(self, now: float) -> list[Debt]:
        return [debt for debt in self._debts if debt.expires > now]

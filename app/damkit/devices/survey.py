"""Reads of one module, remembered so that each is made once and implies what it can."""

from dataclasses import dataclass, field

from damkit.bus.bus import NORMAL, Bus, Patience
from damkit.bus.ledger import Target
from damkit.devices import values
from damkit.devices.answers import Answer, No, Unknown, Yes, settled
from damkit.devices.points import Channel, Check, Point, Value
from damkit.devices.profile import Profile
from damkit.devices.registers import Cells, Registers
from damkit.errors import Refused
from damkit.protocol.pdu import ExceptionCode

_PATIENCE_S = 6.0  # spent on unknowns; then the module is failing, and is asked nothing more


class NotAsked(Exception):
    """The answer would need another read."""


@dataclass
class Survey:
    """Its questions give yes or no. Where the answer is unknown, they raise its ExchangeError."""

    bus: Bus
    target: Target
    named: bool = False  # the user has named the model
    may_ask: bool = True
    answered: bool = False
    lacking_tables: set[str] = field(default_factory=set)  # their functions were refused
    _answers: dict[tuple[str, int, int, int], Answer[Cells]] = field(default_factory=dict)
    _unknown: Unknown | None = None
    _wasted_s: float = 0.0
    _refuses_aloud: bool = False

    async def cells(self, profile: Profile, point: Point) -> Cells | None:
        """None where the module lacks the registers."""
        if point.table in self.lacking_tables:
            return None
        key = point.table, point.file, point.start, point.width
        if key not in self._answers:
            if not self.may_ask:
                raise NotAsked
            self._answers[key] = await self._ask(profile, point)
        return settled(self._answers[key])

    def rules_out(self, profile: Profile) -> bool:
        """Whether the module has refused a whole function that this model's channels need."""
        if profile.rack or profile.generic:  # these know every function
            return bool(self.lacking_tables)
        needed = {c.table for c in profile.channel if profile.count_of(c, profile.counts)}
        return bool(needed & self.lacking_tables)

    async def value(self, profile: Profile, point: Point) -> Value | None:
        cells = await self.cells(profile, point)
        return None if cells is None else values.decode(point, cells, {}).value

    async def has(self, profile: Profile, channel: Channel, count: int) -> bool:
        """Whether the module has at least this many such channels."""
        if count == 0:
            return True
        last = channel.at + (count - 1) * (channel.stride or channel.width)
        for (table, _, start, _), answer in self._answers.items():
            if table == channel.table and start >= channel.at and start - channel.at < 32:
                if isinstance(answer, Yes) and start >= last:
                    return True
                if isinstance(answer, No) and start <= last:
                    return False
        return await self.cells(profile, channel.model_copy(update={"at": last})) is not None

    async def count(self, profile: Profile, channel: Channel) -> int:
        low, high = 0, profile.count_of(channel, profile.counts)
        while low < high:
            middle = (low + high + 1) // 2 if low else 1
            if await self.has(profile, channel, middle):
                low = middle
            else:
                high = middle - 1
        return low

    async def passes(self, profile: Profile, checks: tuple[Check, ...]) -> bool:
        for check in checks:
            value = await self.value(profile, check)
            if value is None or not self._is_right(check, value):
                return False
        return True

    def _is_right(self, check: Check, value: Value) -> bool:
        if isinstance(value, str):
            return value.startswith(check.starts_with)
        return (
            (check.min is None or value >= check.min)
            and (check.max is None or value <= check.max)
            and (not check.values or value in check.values)
            and (not check.equals_address or self.target.wildcard or value == self.target.address)
        )

    async def _ask(self, profile: Profile, point: Point) -> Answer[Cells]:
        if self._unknown is not None and self._wasted_s > _PATIENCE_S:
            return self._unknown
        started = self.bus.now()
        # Some modules stay silent instead of refusing, so silence must be cheap.
        delay = self.bus.delay_s(self.target)
        brief = NORMAL if delay is None else Patience(2, 1.5 * delay + 0.1, 0.4)
        registers = Registers(self.bus, self.target, profile, may_learn=self.named)
        answer = await registers.ask(point, NORMAL if self._refuses_aloud else brief)
        error = None if isinstance(answer, Yes) else answer.error
        self.answered |= error is None or isinstance(error, Refused)
        if isinstance(answer, Unknown):
            self._unknown, self._wasted_s = answer, self._wasted_s + self.bus.now() - started
        elif isinstance(error, Refused):
            self._refuses_aloud = True
            if error.code == ExceptionCode.ILLEGAL_FUNCTION:
                self.lacking_tables.add(point.table)
        return answer

"""Which address to ask next: the likeliest one not asked yet."""

from collections import deque
from collections.abc import Iterable, Sequence

from damkit.protocol.line import Line

Spot = tuple[Line, int]

_NEIGHBOURS = (1, -1, 2, 3)


class Agenda:
    def __init__(self, lines: Sequence[Line], addresses: Sequence[int]) -> None:
        self._left = {line: dict.fromkeys(addresses) for line in lines}
        self._first: deque[Spot] = deque()
        self._lively: list[Line] = []
        self.done = 0

    def __len__(self) -> int:
        return sum(map(len, self._left.values()))

    def left_on(self, line: Line) -> int:
        return len(self._left.get(line, ()))

    def add(self, spots: Iterable[Spot]) -> None:
        """Ask these, in order, before the sweep."""
        for line, address in spots:
            if line in self._left:
                self._left[line][address] = None
                self._first.append((line, address))

    def again(self, spot: Spot) -> None:
        if spot[0] in self._left:
            self._left[spot[0]][spot[1]] = None
            self._first.appendleft(spot)

    def later(self, spot: Spot) -> None:
        """Ask again when the sweep comes to its line."""
        line, address = spot
        self._left[line] = {address: None} | self._left[line]

    def strike(self, spot: Spot) -> None:
        self._left.get(spot[0], {}).pop(spot[1], None)

    def drop(self, line: Line) -> None:
        self._left.pop(line, None)

    def clear(self) -> None:
        self._left.clear()

    def heard_on(self, line: Line) -> None:
        if line not in self._lively:
            self._lively.append(line)

    def hit(self, spot: Spot) -> None:
        line, address = spot
        self.heard_on(line)
        self._first.extend((line, address + step) for step in _NEIGHBOURS)

    def next(self) -> Spot | None:
        spot = self._choose()
        if spot:
            self.strike(spot)
            self.done += 1
        return spot

    def _choose(self) -> Spot | None:
        while self._first:
            line, address = self._first.popleft()
            if address in self._left.get(line, ()):
                return line, address
        for line in (*self._lively, *self._left):
            if addresses := self._left.get(line):
                return line, next(iter(addresses))
        return None

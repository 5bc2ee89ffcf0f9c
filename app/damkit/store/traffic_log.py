"""Traffic and captures as a file."""

from collections.abc import Iterable
from pathlib import Path

from damkit.bus.traffic import Entry
from damkit.files import tables
from damkit.store.records import time_text

FORMAT = 1
COLUMNS = ("time", "port", "line", "event", "address", "delay_ms", "hex", "meaning", "format")


def rows(entries: Iterable[Entry]) -> list[list[object]]:
    header: list[object] = [*COLUMNS]
    return [header] + [
        [
            time_text(entry.time),
            entry.port,
            str(entry.line),
            entry.event.value,
            entry.address,
            None if entry.delay_s is None else round(entry.delay_s * 1000, 1),
            entry.hex,
            entry.words,
            None if index else FORMAT,
        ]
        for index, entry in enumerate(entries)
    ]


def save(path: Path, entries: Iterable[Entry]) -> Path | None:
    return tables.write_csv(path, rows(entries))

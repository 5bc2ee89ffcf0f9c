"""CSV that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from damkit.files import atomic

ENCODING = "utf-8-sig"  # without the mark, Excel takes UTF-8 for the local code page
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, str) and value.lstrip(" '").startswith(FORMULA_STARTS):
        return "'" + value
    return "" if value is None else value


def uncell(text: str) -> str:
    """Undoes `cell`."""
    guarded = text.startswith("'") and text.lstrip(" '").startswith(FORMULA_STARTS)
    return text[1:] if guarded else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([cell(value) for value in row] for row in rows)
    return buffer.getvalue()


def write_csv(path: Path, rows: Iterable[Iterable[object]]) -> Path | None:
    return atomic.write_keeping(path, csv_text(rows).encode(ENCODING, "replace"))

"""Rows out of CSV and xlsx files, as people and spreadsheets save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from damkit.errors import InputError
from damkit.files import atomic, tables, text
from damkit.i18n import tr

MAX_BYTES = 2 * text.MEBIBYTE
MAX_UNPACKED_BYTES = 20 * text.MEBIBYTE
MAX_ROWS, MAX_COLUMNS = 2000, 400
_HEADER_WITHIN = 50
_EXCEL_ROWS = 1 << 20


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value cannot be known."""

    cause: str


Cell = str | int | float | bool | Unreadable
IsHeader = Callable[[Sequence[Cell]], bool]


@dataclass(frozen=True)
class Sheet:
    rows: list[list[Cell]]
    header: int  # the index of the header row
    delimiter: str = ""  # empty for a workbook


def read_sheet(path: Path, is_header: IsHeader) -> Sheet | None:
    """None if no row near the top is a header."""
    data = text.read_bytes(path, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            tr("{path} is an old or encrypted Excel file. Save it as .xlsx or CSV.", path=path)
        )
    if data.startswith(b"PK"):
        return _from_workbook(data, path, is_header)
    source = text.decode(data, path)
    for delimiter in ",;\t|，；":
        reader = csv.reader(io.StringIO(source), delimiter=delimiter, skipinitialspace=True)
        try:
            top: list[list[Cell]] = [
                [*row] for _, row in zip(range(_HEADER_WITHIN), reader, strict=False)
            ]
        except csv.Error:
            continue
        if (header := _header_in(top, is_header)) is not None:
            return Sheet(_from_csv(source, delimiter, path), header, delimiter)
    return None


def write_sheet(path: Path, rows: Iterable[Sequence[object]]) -> None:
    if path.suffix.lower() != ".xlsx":
        tables.write_csv(path, rows)
        return
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append([text.plain(value) if isinstance(value, str) else value for value in row])
    for column in sheet.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # never a formula
    buffer = io.BytesIO()
    book.save(buffer)
    atomic.write_bytes(path, buffer.getvalue())


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _header_in(rows: Sequence[Sequence[Cell]], is_header: IsHeader) -> int | None:
    return next((i for i, row in enumerate(rows[:_HEADER_WITHIN]) if is_header(row)), None)


def _from_csv(source: str, delimiter: str, path: Path) -> list[list[Cell]]:
    # Spaces after a closing quote are a typing habit; any other slip in quoting is refused.
    source = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', source, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(source), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        return _bounded(([tables.uncell(cell) for cell in row] for row in reader), path)
    except csv.Error as error:
        raise InputError(
            tr(
                "{path}, line {line}: a quotation mark is out of place, or a cell is too long.",
                path=path,
                line=reader.line_num,
            )
        ) from error


def _bounded(rows: Iterable[Iterable[Cell]], path: Path) -> list[list[Cell]]:
    """Spreadsheets leave empty rows and columns behind; only filled ones count."""
    kept: list[list[Cell]] = []
    for number, cells in enumerate(rows, 1):
        row = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        while row and row[-1] == "":
            row.pop()
        if len(row) > MAX_COLUMNS or number > (MAX_ROWS if row else _EXCEL_ROWS):
            raise _too_big(path)
        if number <= MAX_ROWS:
            kept.append(row)
    return kept


def _too_big(path: Path) -> InputError:
    return InputError(
        tr(
            "{path} is past the limit of {rows} rows, {columns} columns or {size} MiB unpacked. "
            "Split it.",
            path=path,
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
            size=MAX_UNPACKED_BYTES // text.MEBIBYTE,
        )
    )


def _from_workbook(data: bytes, path: Path, is_header: IsHeader) -> Sheet | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_big(path)
            merges = _merged_ranges(archive)
        with warnings.catch_warnings(action="ignore"):
            found = _sheets(data, path, is_header, merges)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(
            tr("{path} is not a readable .xlsx workbook. Save it again.", path=path)
        ) from error
    if len(found) > 1:
        raise InputError(
            tr(
                "{path} has more than one sheet that could be the plan: {names}. Keep one.",
                path=path,
                names=", ".join(found),
            )
        )
    return next(iter(found.values()), None)


def _merged_ranges(archive: zipfile.ZipFile) -> dict[str, list[str]]:
    """openpyxl's streaming reader skips these, and a merged cell would read as empty."""
    pattern = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
    return {
        name: [match.decode() for match in pattern.findall(archive.read(name))]
        for name in archive.namelist()
        if "worksheets/" in name
    }


def _sheets(
    data: bytes, path: Path, is_header: IsHeader, merges: dict[str, list[str]]
) -> dict[str, Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils.cell import range_boundaries

    results, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
        for cached in (True, False)
    )
    found = {}
    for sheet, source in zip(results.worksheets, formulas.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            continue
        for stream in (sheet, source):
            stream.reset_dimensions()  # writers misstate them
        pairs = zip(sheet.iter_rows(), source.iter_rows(values_only=True), strict=True)
        rows = _bounded((map(_cell, cells, typed) for cells, typed in pairs), path)
        if (header := _header_in(rows, is_header)) is None:
            continue
        for span in merges.get(getattr(sheet, "_worksheet_path", ""), [])[:MAX_ROWS]:
            left, top, right, bottom = (int(edge or 1) for edge in range_boundaries(span))
            if header + 1 < top <= len(rows) and left <= len(rows[top - 1]):
                right, value = min(right, MAX_COLUMNS), rows[top - 1][left - 1]
                for row in rows[top - 1 : bottom]:
                    row += [""] * (right - len(row))
                    row[left - 1 : right] = [value] * (right - left + 1)
        found[sheet.title] = Sheet(rows, header)
    return found


def _cell(cell: object, typed: object) -> Cell:
    value = getattr(cell, "value", None)
    if getattr(cell, "data_type", "") == "e":
        return Unreadable(tr("it holds the error {error}", error=value))
    if value is None:
        uncomputed = str(typed).startswith("=") and getattr(cell, "data_type", "") != "str"
        return Unreadable(tr("its formula has no saved result")) if uncomputed else ""
    if isinstance(value, str | int | float):
        return value
    return Unreadable(tr("the spreadsheet turned it into a date; format the column as text"))

"""Results to standard output; progress, questions and errors to standard error."""

import contextlib
import getpass
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum

from damkit.errors import Declined
from damkit.files.text import plain


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    POWER_CYCLE = 3


def show(text: str) -> None:
    print(plain(text), flush=True)


def show_json(data: object) -> None:
    print(json.dumps(data), flush=True)


def show_table(rows: Iterable[Sequence[object]]) -> None:
    from rich.text import Text

    def cell_len(cell: str) -> int:
        return Text(cell).cell_len

    cells = [[plain(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (w - cell_len(cell)) for cell, w in zip(row, widths, strict=True))
        print("  ".join(padded).rstrip(), flush=True)


def tell(text: str) -> None:
    if text:
        print("\n".join(map(plain, text.split("\n"))), file=sys.stderr, flush=True)


def has_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


def agree(question: str, *, yes: bool, required: bool = True) -> bool:
    """Whether the user agreed. Without a terminal, only a `required` agreement needs --yes."""
    if yes:
        return True
    if not has_terminal():
        if required:
            raise Declined("Nothing was written. Add --yes to go ahead without a terminal.")
        return False
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Declined("Stopped. Nothing was written.")
    return True


def ask_secret(prompt: str) -> str | None:
    return getpass.getpass(f"{prompt}: ") if has_terminal() else None


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[str, float, float], None]]:
    """Yields a function of (text, done, total). Nothing is drawn without a terminal."""
    if not sys.stderr.isatty():
        yield lambda text, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    with Progress(
        BarColumn(24),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task("")
        yield lambda text, done, total: bar.update(
            task, description=text, completed=done, total=total
        )

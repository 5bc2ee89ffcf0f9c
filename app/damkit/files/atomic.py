"""Writes that leave either the old file or the new one, never half of either."""

import contextlib
import os
from pathlib import Path

from damkit.errors import InputError
from damkit.i18n import tr


def write_bytes(path: Path, data: bytes) -> None:
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise cannot_write(path, error) from error


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    write_bytes(path, text.encode(encoding, "replace"))


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        tr(
            "Cannot write {path}: {cause}. Close it in other programs, free some disk space, "
            "or choose another folder.",
            path=path,
            cause=error.strerror or error,
        )
    )

"""Writes that leave either the old file or the new one, never half of either."""

import contextlib
import os
from pathlib import Path

from damkit.errors import FileUnavailable
from damkit.files.holds import outlast
from damkit.i18n import tr


def write_bytes(path: Path, data: bytes) -> None:
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        outlast(lambda: draft.replace(path))
    except OSError as error:
        with contextlib.suppress(OSError):
            outlast(draft.unlink)
        raise cannot_write(path, error) from error


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    write_bytes(path, text.encode(encoding, "replace"))


def cannot_write(path: Path, error: OSError) -> FileUnavailable:
    if isinstance(error, PermissionError):
        cure = tr("Close it in Excel or any other program that has it open, or use another folder.")
    else:
        cure = tr("Free some disk space, or use another folder.")
    cause = str(error.strerror or error).rstrip(".")
    return FileUnavailable(
        tr("Cannot write {path}: {cause}. {cure}", path=path, cause=cause, cure=cure)
    )

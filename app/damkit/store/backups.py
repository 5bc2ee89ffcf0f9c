"""A module's settings as a readable file."""

from pathlib import Path

import tomli_w
from pydantic import Field

from damkit import paths
from damkit.devices.points import Value
from damkit.files import atomic, documents
from damkit.files.documents import Document

FORMAT = 1


class Backup(Document):
    format: int = FORMAT
    model: str
    unit: str = ""  # the serial number or MAC, where the model has one
    version: str = ""
    taken: str = ""
    settings: dict[str, Value] = Field(max_length=2000)


def save(backup: Backup, path: Path) -> None:
    text = "# A damkit backup. Settings may be edited or removed.\n"
    atomic.write_text(path, text + tomli_w.dumps(backup.model_dump()))


def load(path: Path) -> Backup:
    return documents.validate(Backup, documents.read_toml(path, FORMAT), path)


def folder() -> Path:
    return paths.user_folder() / "backups"

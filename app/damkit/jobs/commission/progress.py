"""How far a plan has come, so that an interrupted run resumes and a second run moves nothing.

After two alike modules have swapped addresses the bus looks as it did before, so only a record
of which unit belongs to which row can tell.
"""

import hashlib
from collections.abc import Sequence

from pydantic import Field

from damkit import paths
from damkit.files.documents import Document
from damkit.jobs.commission.plan import Row
from damkit.store import records
from damkit.store.records import Place

FORMAT = 1


class Whereabouts(Document):
    unit: str = ""  # the serial number, where the model has one
    places: tuple[Place, ...]  # where it is being moved to, then where it was last seen


class Contents(Document):
    format: int = FORMAT
    started: str = Field(default_factory=records.now_text)
    rows: dict[str, Whereabouts] = Field(default_factory=dict)


class Progress:
    def __init__(self, rows: Sequence[Row], *, afresh: bool = False) -> None:
        moves = sorted(_key(row) for row in rows)
        name = hashlib.sha256(repr(moves).encode()).hexdigest()[:16]
        self._path = paths.user_folder() / "commissioning" / f"{name}.json"
        self._contents = Contents()
        if not afresh:
            self._contents, _ = records.load_or_set_aside(self._path, Contents, FORMAT)

    @property
    def started(self) -> str:
        return self._contents.started

    def of(self, row: Row) -> Whereabouts | None:
        return self._contents.rows.get(_key(row))

    def note(self, row: Row, unit: str, *places: Place) -> None:
        self._contents.rows[_key(row)] = Whereabouts(unit=unit, places=places)
        records.save(self._path, self._contents)


def _key(row: Row) -> str:
    """Tags and settings are left out, so that correcting one does not start the moves anew."""
    return f"{row.profile.id} {row.current_address}@{row.current_baud} to {row.address}@{row.baud}"

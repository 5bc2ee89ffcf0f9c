"""Turns between damkit processes. The system frees a lock whose process has died."""

import contextlib
import hashlib
from collections.abc import Iterator
from pathlib import Path

from damkit import paths
from damkit.errors import FileUnavailable
from damkit.files import atomic
from damkit.i18n import tr

_LONGEST_WAIT_S = 20.0


class Busy(FileUnavailable):
    """Another process holds the lock."""


@contextlib.contextmanager
def holding(subject: Path | str, wait_s: float = _LONGEST_WAIT_S) -> Iterator[None]:
    """For a file or a port. The lock itself lies in the user's folder, not beside the file."""
    import filelock  # only commands that store something need it

    name = hashlib.sha256(str(subject).encode(errors="replace")).hexdigest()[:16]
    lock = filelock.FileLock(paths.user_folder() / "locks" / name)
    try:
        (paths.user_folder() / "locks").mkdir(parents=True, exist_ok=True)
        lock.acquire(wait_s, poll_interval=0.01)
    except filelock.Timeout:
        raise Busy(
            tr("Another damkit is working on {name}. Let it finish, and try again.", name=subject)
        ) from None
    except OSError as error:
        raise atomic.cannot_write(paths.user_folder(), error) from error
    try:
        yield
    finally:
        lock.release()

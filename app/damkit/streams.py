"""The standard streams, made to behave alike on every system."""

import contextlib
import errno
import io
import os
import sys
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class OutputLost(Exception):
    """Standard output takes no more. `cause` is empty if its reader has simply gone."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


def is_terminal(stream: IO[Any] | None) -> bool:
    """Whether a person is at this stream."""
    try:
        if stream is None or not stream.isatty():
            return False
        if sys.platform == "win32":  # isatty is true of every character device there, NUL included
            import ctypes
            import msvcrt

            handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
            mode = ctypes.c_ulong()
            return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    except (OSError, ValueError):
        return False
    return True


class _Redirected(io.RawIOBase):
    """Holds nothing back, so that no write is left to fail as the process ends."""

    def __init__(self, descriptor: int, *, essential: bool) -> None:
        self._descriptor, self._essential, self._lost = descriptor, essential, False

    def fileno(self) -> int:
        return self._descriptor

    def writable(self) -> bool:
        return True

    def write(self, data: "ReadableBuffer", /) -> int:
        left = whole = memoryview(data)
        try:
            while left and not self._lost:
                left = left[os.write(self._descriptor, left) :]
        except OSError as error:
            self._lost = True
            if self._essential:
                gone = error.errno in (errno.EPIPE, errno.EINVAL)  # the second is Windows' word
                raise OutputLost("" if gone else str(error.strerror)) from error
        return len(whole)


def prepare() -> None:
    """Redirected output is UTF-8, whatever the code page, unless PYTHONIOENCODING says otherwise.

    Losing standard output raises OutputLost, once. Losing the messages does not stop a job.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        with contextlib.suppress(AttributeError, OSError, ValueError):  # it is no file
            if is_terminal(stream):
                stream.reconfigure(errors="backslashreplace")
                continue
            raw: Any = _Redirected(stream.fileno(), essential=name == "stdout")
            encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
            setattr(
                sys, name, io.TextIOWrapper(raw, encoding, "backslashreplace", write_through=True)
            )

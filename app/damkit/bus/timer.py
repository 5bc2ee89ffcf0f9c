"""Windows wakes a waiting program every 15.6 ms, unless it asks for better.

A search waits about that long for each address, so the default would cost half as much again.
"""

import contextlib
import sys
from collections.abc import Iterator

_PERIOD_MS = 1


@contextlib.contextmanager
def fine_timer() -> Iterator[None]:
    """Windows counts these requests, so each open port makes its own."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32":
            import ctypes

            with contextlib.suppress(OSError):  # Server Core may lack the library
                winmm = ctypes.WinDLL("winmm")
                winmm.timeBeginPeriod(_PERIOD_MS)
                stack.callback(winmm.timeEndPeriod, _PERIOD_MS)
        yield

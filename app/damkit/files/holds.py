"""Files that another program has open.

On Windows that blocks replacing them, and often reading. A virus scanner, a sync client or a
second damkit lets go within moments; Excel does not.
"""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

PAUSES_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.5) if sys.platform == "win32" else ()


def outlast(action: Callable[[], T]) -> T:
    """Does it, trying again for two seconds while the system denies access."""
    for pause in PAUSES_S:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()

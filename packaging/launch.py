"""The entry point of both executables in the bundle."""

import os
import sys

from damkit.__main__ import main

if sys.platform == "linux":
    # The loader has read this already. Left set, it would make the browser or file manager that
    # damkit starts load the bundle's libraries in place of the system's.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original

sys.exit(main())

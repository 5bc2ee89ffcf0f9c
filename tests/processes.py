"""damkit as a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

APP = str(Path(__file__).parents[1] / "app")


def start(words, before="", env=None, **streams):
    """`before` is Python that runs first."""
    script = (
        f"import sys; sys.path.insert(0, {APP!r})\n{before}\n"
        "from damkit.__main__ import main; sys.exit(main())"
    )
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    variables = {name: value for name, value in (os.environ | (env or {})).items() if value}
    return subprocess.Popen(
        [sys.executable, "-c", script, *words.split()],
        env=variables,
        encoding="utf-8",
        **pipes | streams,
    )


def finish(process):
    try:
        out, err = process.communicate(timeout=60)
    finally:
        process.kill()
    assert "Traceback" not in (err or ""), err
    return process.returncode, out, err

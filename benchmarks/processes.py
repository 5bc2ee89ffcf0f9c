"""Runs a program as a user would, with no settings or search history from an earlier run."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_TIMEOUT_S = 600


@dataclass(frozen=True)
class Run:
    began: float  # seconds since the epoch
    seconds: float
    output: str
    errors: str


def run(*command: str, statuses: tuple[int, ...] = (0,)) -> Run:
    with tempfile.TemporaryDirectory() as home:
        began, start = time.time(), time.perf_counter()
        done = subprocess.run(
            command,
            cwd=_ROOT,
            env=os.environ | {"DAMKIT_HOME": home},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=_TIMEOUT_S,
        )
        seconds = time.perf_counter() - start
    if done.returncode not in statuses or "Traceback" in done.stderr:
        raise SystemExit(f"{' '.join(command)} failed ({done.returncode}):\n{done.stderr}")
    return Run(began, seconds, done.stdout, done.stderr)


def run_module(name: str, *arguments: str, statuses: tuple[int, ...] = (0,)) -> Run:
    return run(sys.executable, "-m", name, *arguments, statuses=statuses)

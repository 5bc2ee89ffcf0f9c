"""Installs the wheel as users get it, outside the checkout, and does the main job with it.

    python packaging/installs.py [newest] [lowest]

`newest` takes what pip picks today, with no constraints. `lowest` takes each floor that
pyproject.toml states, and needs Python 3.11, for which those releases have wheels.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

import main_job

ROOT = Path(__file__).resolve().parent.parent
# Pages and file formats that the main job does not reach load their libraries only on use.
_LOAD_ALL = """
import importlib, pkgutil, bincopy, damkit
for module in pkgutil.walk_packages(damkit.__path__, "damkit."):
    importlib.import_module(module.name)
"""


def floors() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = []
    for requirement in project["dependencies"]:
        if not (match := re.match(r"([\w.-]+)>=([\d.]+)", requirement)):
            sys.exit(f"{requirement} states no lowest version.")
        pins.append(f"{match[1]}=={match[2]}")
    return pins


def pip(scripts: Path, *words: object) -> str:
    command = [scripts / "python", "-m", "pip", "--disable-pip-version-check", *map(str, words)]
    result = subprocess.run(command, capture_output=True, errors="replace", cwd=scripts)
    if result.returncode:
        sys.exit(result.stdout + result.stderr)
    return result.stdout


def check(kind: str, work: Path) -> None:
    venv.create(work / kind, with_pip=True, symlinks=os.name != "nt")
    scripts = work / kind / ("Scripts" if os.name == "nt" else "bin")
    if not any(work.glob("*.whl")):
        pip(scripts, "wheel", "--no-deps", "--wheel-dir", work, ROOT)
    pins = floors()
    pip(scripts, "install", "--no-compile", *work.glob("*.whl"), *(pins * (kind == "lowest")))
    direct = {pin.partition("==")[0].lower().replace("_", "-") for pin in pins}
    installed = pip(scripts, "freeze").lower().replace("_", "-").split()
    print(f"{kind}:", *(pin for pin in installed if pin.partition("==")[0] in direct), flush=True)
    if subprocess.call([scripts / "python", "-I", "-c", _LOAD_ALL], cwd=work):
        sys.exit(f"damkit does not load with the {kind} libraries.")
    main_job.check(scripts)
    print(f"The main job works with the {kind} libraries.", flush=True)


def main() -> None:
    kinds = sys.argv[1:] or ["newest", "lowest"]
    if not set(kinds) <= {"newest", "lowest"}:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        for kind in kinds:
            check(kind, Path(work))


if __name__ == "__main__":
    main()

"""Builds damkit for this system as a folder that needs no Python, tests it, and archives it.

Run it with a Python that has damkit's `bundle` extra. docs/packaging.md has the details.
"""

import argparse
import json
import os
import platform
import runpy
import shutil
import struct
import subprocess
import sys
import tarfile
from pathlib import Path

import main_job
import notices
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
ICON = ROOT / "resources" / "icon.svg"
VERSION: str = runpy.run_path(str(ROOT / "app" / "damkit" / "__init__.py"))["__version__"]
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
NAME = f"damkit-{VERSION}-{SYSTEM}-{platform.machine().lower()}"

_ICON_SIZES = (16, 24, 32, 48, 64, 256)
# Without these the window still opens, but with no icons or with English dialog buttons.
_QUIETLY_NEEDED = ("*qsvgicon.*", "*qsvg.*", "qtbase_zh_CN.qm", "damkit_zh_CN.ts")


def render_png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def render_ico() -> bytes:
    """Qt's own writer stores one size only; Windows wants several."""
    images = [render_png(size) for size in _ICON_SIZES]
    directory = struct.pack("<3H", 0, 1, len(images))
    offset = len(directory) + 16 * len(images)
    for size, image in zip(_ICON_SIZES, images, strict=True):
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    return directory + b"".join(images)


def freeze(output: Path, work: Path) -> Path:
    work.mkdir(parents=True, exist_ok=True)
    (work / "damkit.ico").write_bytes(render_ico())
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    folders = ["--distpath", str(output), "--workpath", str(work)]
    subprocess.run([*command, *folders, str(HERE / "damkit.spec")], check=True, cwd=work)
    bundle = output / "damkit"
    sources = [Path(source) for source in json.loads((work / "sources.json").read_text("utf-8"))]
    (bundle / "THIRD-PARTY-NOTICES.txt").write_text(notices.compose(sources), "utf-8")
    (bundle / "damkit.png").write_bytes(render_png(256))
    for document in (*ROOT.glob("README*.md"), *ROOT.glob("LICEN[CS]E*")):
        shutil.copy(document, bundle)
    shutil.copytree(ROOT / "docs", bundle / "docs")
    if SYSTEM == "linux":
        for file in (ICON, *(HERE / "linux").iterdir()):
            shutil.copy(file, bundle / ("damkit.svg" if file == ICON else file.name))
    return bundle


def smoke_test(bundle: Path) -> None:
    for pattern in _QUIETLY_NEEDED:
        main_job.require(any(bundle.rglob(pattern)), f"the bundle has no {pattern}")
    main_job.check(bundle)


def make_archive(bundle: Path) -> Path:
    archive = bundle.with_name(NAME + (".tar.gz" if SYSTEM == "linux" else ".zip"))
    if SYSTEM == "linux":
        with tarfile.open(archive, "w:gz", compresslevel=6) as tar:
            tar.add(bundle, bundle.name, filter=_without_owner)
    elif SYSTEM == "macos":  # zipfile would not keep the symbolic links in Qt's frameworks
        subprocess.run(["ditto", "-c", "-k", "--keepParent", bundle, archive], check=True)
    else:
        shutil.make_archive(str(bundle.with_name(NAME)), "zip", bundle.parent, bundle.name)
    return archive


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def find_inno_setup() -> str:
    roots = [os.environ.get(name) for name in ("ProgramFiles(x86)", "ProgramFiles")]
    if local := os.environ.get("LOCALAPPDATA"):
        roots.append(str(Path(local, "Programs")))
    found = (file for root in roots if root for file in Path(root).glob("Inno Setup */ISCC.exe"))
    compiler = shutil.which("iscc") or next(found, None)
    if not compiler:
        sys.exit("--installer needs Windows and Inno Setup 6.3 or newer; ISCC.exe was not found.")
    return str(compiler)


def make_installer(compiler: str, bundle: Path, work: Path) -> Path:
    values = {"Version": VERSION, "Bundle": bundle, "IconFile": work / "damkit.ico"}
    defines = [f"/D{name}={value}" for name, value in values.items()]
    target = [f"/O{bundle.parent}", f"/F{NAME}-setup"]
    subprocess.run([compiler, "/Q", *defines, *target, HERE / "windows" / "damkit.iss"], check=True)
    return bundle.with_name(f"{NAME}-setup.exe")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--work", type=Path, default=ROOT / "build", help="default: build")
    parser.add_argument("--installer", action="store_true", help="also the Windows installer")
    options = parser.parse_args()
    compiler = find_inno_setup() if options.installer else None
    work = options.work.resolve()
    bundle = freeze(options.output.resolve(), work)
    smoke_test(bundle)
    print(make_archive(bundle))
    if compiler:
        print(make_installer(compiler, bundle, work))


if __name__ == "__main__":
    main()

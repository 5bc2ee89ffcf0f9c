"""Replaces PyInstaller's hook, to leave out Qt plugins before their libraries are collected."""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

_UNUSED_KINDS = {"egldeviceintegrations", "generic"}
# Between them these would bring in GTK, Qt Quick, Qt Network and the image codecs.
_UNUSED_PLUGINS = (
    *("qgtk3", "qtvirtualkeyboard", "qeglfs", "qlinuxfb", "qminimal", "qvkkhrdisplay", "qvnc"),
    *("qpdf", "qtga", "qtiff", "qwbmp", "qwebp"),
)


def _is_used(source: str, folder: str) -> bool:
    name = Path(source).name.removeprefix("lib")
    return Path(folder).name not in _UNUSED_KINDS and not name.startswith(_UNUSED_PLUGINS)


hiddenimports, binaries, datas = add_qt6_dependencies(__file__)
binaries = [entry for entry in binaries if _is_used(*entry)]

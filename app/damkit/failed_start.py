"""Tells why damkit cannot start, by whatever means is left. Uses the standard library alone."""

import contextlib
import locale
import os
import shutil
import stat
import subprocess
import sys
import textwrap
import traceback

from damkit import i18n, paths, streams
from damkit.errors import DamkitError
from damkit.i18n import tr

_ERROR_ICON, _IN_FRONT = 0x10, 0x10000  # MB_ICONERROR, MB_SETFOREGROUND


def window_failed(error: Exception) -> None:
    with contextlib.suppress(Exception):
        paths.user_folder().mkdir(parents=True, exist_ok=True)
        with (paths.user_folder() / "damkit.log").open("a", encoding="utf-8") as file:
            file.write(" ERROR The start failed\n" + "".join(traceback.format_exception(error)))
    _use_system_language()
    _tell(explain(error))


def qt_failed(said: list[str]) -> None:
    """`said` are Qt's messages, the fatal one last."""
    _use_system_language()
    _tell(
        tr(
            "Qt cannot reach the screen: {cause}\nOn Linux, check DISPLAY and install Qt's system "
            "libraries, such as libxcb-cursor0. Otherwise unset QT_QPA_PLATFORM, QT_PLUGIN_PATH "
            "and QT_QPA_PLATFORM_PLUGIN_PATH, or install damkit again.",
            cause=" ".join(" ".join(said[-4:-1] or said).split()),
        )
    )


def explain(error: BaseException) -> str:
    if isinstance(error, DamkitError):
        return str(error)
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError) and ".so." in str(error) and sys.platform == "linux":
        return tr(
            "A system library is missing ({cause}). Install it with your package manager; in a "
            "clone, 'python3 run.py' does that.",
            cause=error,
        )
    if isinstance(error, OSError) and _is_users(error.filename):
        return folder_problem(error)
    if is_load_failure(error):
        return tr(
            "The installation is damaged or incomplete ({cause}). Install damkit again: run its "
            "installer, or pip install with --force-reinstall.",
            cause=cause,
        )
    return tr(
        "Something unexpected went wrong ({cause}). Set DAMKIT_HOME to an empty folder, or "
        "install damkit again. For a bug report, send damkit.log from damkit's folder.",
        cause=cause,
    )


def is_load_failure(error: BaseException) -> bool:
    """Whether it came from importing a module. Libraries that do not match raise anything."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    importing = any(frame.f_code.co_name == "<module>" for frame in frames[1:])
    return importing or isinstance(error, ImportError | SyntaxError)


def folder_problem(error: OSError) -> str:
    return tr(
        "damkit cannot use its folder {path}: {cause}. Correct its permissions, or set "
        "DAMKIT_HOME to another folder.",
        path=paths.user_folder(),
        cause=error.strerror or error,
    )


def show_box(text: str) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "damkit", _ERROR_ICON | _IN_FRONT)
    elif not _show_with_qt(text):
        _show_with_desktop(text)


def _use_system_language() -> None:
    """The failure may have come before the preferences were read."""
    with contextlib.suppress(Exception):
        if (locale.getlocale()[0] or "").lower().startswith(("zh", "chinese")):
            i18n.set_language("zh_CN")


def _tell(cause: str) -> None:
    """On standard error, and in a message box if nobody may be reading that."""
    text = tr("The window cannot start. {cause}", cause=cause)
    if sys.stderr:
        print(text, file=sys.stderr, flush=True)
    if not _is_read():
        show_box(text)


def _is_users(filename: object) -> bool:
    with contextlib.suppress(Exception):
        return str(filename).startswith(str(paths.user_folder()))
    return False


def _is_read() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") == "offscreen":
        return True  # no box would be seen, or closed
    if streams.is_terminal(sys.stderr):
        return sys.platform != "win32"  # a console that Explorer opened closes with damkit
    try:
        return stat.S_ISFIFO(os.fstat(sys.stderr.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return False


def _show_with_qt(text: str) -> bool:
    """Only where it is running already: starting it may be what failed, and ends the process."""
    widgets = sys.modules.get("PySide6.QtWidgets")
    with contextlib.suppress(Exception):
        if widgets and widgets.QApplication.primaryScreen():
            box = widgets.QMessageBox(widgets.QMessageBox.Icon.Critical, "damkit", text)
            box.setTextFormat(sys.modules["PySide6.QtCore"].Qt.TextFormat.PlainText)
            box.exec()
            return True
    return False


def _show_with_desktop(text: str) -> None:
    alert = 'on run argv\ndisplay alert "damkit" message (item 1 of argv)\nend run'
    for program, *words in (
        ("osascript", "-e", alert, text),
        ("zenity", "--error", "--no-markup", "--title=damkit", f"--text={text}"),
        ("kdialog", "--title", "damkit", "--error", text),
        ("xmessage", "-center", "-title", "damkit", "\n".join(textwrap.wrap(text, 90))),
        ("notify-send", "damkit", text),
    ):
        if path := shutil.which(program):
            with contextlib.suppress(OSError):
                subprocess.run([path, *words], check=False, capture_output=True)
                return

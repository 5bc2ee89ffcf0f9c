"""Starts the window or the command line, and imports only the one that is needed."""

import contextlib
import gc
import io
import os
import sys

from damkit import streams

_WINDOW_OPTIONS = {"--demo", "--read-only"}


def main() -> int:
    streams.prepare()
    arguments = sys.argv[1:]
    if not set(arguments) <= _WINDOW_OPTIONS:
        return _run_command(arguments) if sys.stderr else _run_without_console(arguments)
    demo, screens = "--demo" in arguments, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in screens):
        print("There is no display. 'damkit --help' lists the commands.", file=sys.stderr)
        return _run_demo_here() if demo else 1
    try:
        from damkit.gui.start import run_window

        return run_window(demo=demo, read_only="--read-only" in arguments)
    except Exception as error:
        from damkit import failed_start

        failed_start.window_failed(error)
        without_qt = "PySide6.QtWidgets" not in sys.modules
        return _run_demo_here() if demo and without_qt and sys.stdout else 1


def _run_demo_here() -> int:
    print("Running the demo's search in the terminal.", file=sys.stderr)
    return _run_command(["scan", "--port", "demo"])


def _run_command(arguments: list[str]) -> int:
    try:
        from damkit.cli.app import run

        gc.set_threshold(50_000)  # imports make many objects, and no garbage
        status = run(arguments)
        gc.freeze()  # the system frees them faster than the interpreter would
        return status
    except Exception as error:
        from damkit import failed_start

        if not failed_start.is_load_failure(error):  # commands load libraries as they run
            raise
        print(f"Error: {failed_start.explain(error)}", file=sys.stderr)
        return 1


def _run_without_console(arguments: list[str]) -> int:
    """`damkit-window` was given words: a shortcut's, or a file dropped on it."""
    from damkit import failed_start

    with contextlib.redirect_stderr(io.StringIO()) as said:
        status = _run_command(arguments)
    if status and sys.platform == "win32":
        failed_start.show_box(said.getvalue()[-2000:])
    return status


if __name__ == "__main__":
    sys.exit(main())

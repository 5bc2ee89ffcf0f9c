"""Starts the window or the command line, and imports only the one that is needed."""

import os
import sys

_WINDOW_OPTIONS = {"--demo", "--read-only"}


def main() -> int:
    arguments = sys.argv[1:]
    if set(arguments) <= _WINDOW_OPTIONS:
        demo = "--demo" in arguments
        problem = _why_no_window()
        if not problem:
            from damkit.gui.start import run_window

            return run_window(demo=demo, read_only="--read-only" in arguments)
        if not demo:
            print(f"{problem} 'damkit --help' lists the commands.", file=sys.stderr)
            return 1
        print(f"{problem} Running the demo's search in the terminal.", file=sys.stderr)
        arguments = ["scan", "--port", "demo"]
    from damkit.cli.app import run

    return run(arguments)


def _why_no_window() -> str:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in screens):
        return "There is no display for the window."
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        return f"Qt cannot load ({error}); the README names the system packages that it needs."
    return ""


if __name__ == "__main__":
    sys.exit(main())

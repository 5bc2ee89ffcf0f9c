"""Starts damkit or an empty window, and prints when it is first painted and when it is ready."""

import sys
import time

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow, QToolBar


class FirstPaint(QObject):
    def __init__(self, app: QApplication, *, wait_for_controls: bool) -> None:
        super().__init__(app)
        self._app, self._wait_for_controls = app, wait_for_controls
        app.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and isinstance(watched, QMainWindow):
            print("shown", time.time())
            self._app.removeEventFilter(self)
            QTimer.singleShot(0, lambda: self._close_when_ready(watched))
        return False

    def _close_when_ready(self, window: QMainWindow) -> None:
        bar = window.findChild(QToolBar)
        if self._wait_for_controls and not (bar and bar.isVisible()):
            QTimer.singleShot(1, lambda: self._close_when_ready(window))
            return
        window.repaint()
        print("ready", time.time())
        window.close()


def main(which: str) -> int:
    del sys.argv[1:]
    app = QApplication(sys.argv)
    FirstPaint(app, wait_for_controls=which == "damkit")
    if which == "damkit":
        from damkit.__main__ import main as damkit

        return damkit()
    window = QMainWindow()
    window.resize(1280, 700)
    window.show()
    return app.exec()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

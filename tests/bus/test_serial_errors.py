import errno
import sys

import pytest
from serial import SerialException

from damkit.bus.serial_errors import explain_open_failure, is_gone


def on_windows(kind, code, words="系统的说明。"):
    return SerialException(f"could not open port 'COM3': {kind}(13, {words!r}, None, {code})")


@pytest.mark.parametrize(
    ("kind", "code", "cure"),
    [
        ("PermissionError", 5, "another program"),
        ("FileNotFoundError", 2, "no such port"),
        ("OSError", 433, "no such port"),
        ("PermissionError", 31, "its driver has failed"),
        ("OSError", 87, "refuses the line settings"),
        ("OSError", 121, "Bluetooth"),
        ("OSError", 1450, "系统的说明 (Windows error 1450)"),
    ],
)
def test_windows_errors_are_told_by_their_code(kind, code, cure):
    text = str(explain_open_failure("COM3", on_windows(kind, code)))
    assert cure in text and "Error(" not in text


@pytest.mark.parametrize(
    ("code", "cure"),
    [(errno.EBUSY, "another program"), (errno.ENOENT, "no such port"), (errno.EACCES, "dialout")],
)
def test_linux_errors_name_the_cure(code, cure, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    assert cure in str(explain_open_failure("/dev/ttyUSB0", SerialException(code, "no")))


def test_a_refused_setting_is_told_from_a_pulled_adapter():
    assert [is_gone(on_windows("OSError", code)) for code in (87, 31, 22, 1167)] == [0, 0, 1, 1]

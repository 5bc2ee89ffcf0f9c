import os
import select
import signal
import subprocess
import sys

import pytest

from damkit.streams import is_terminal
from tests.processes import finish, start

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def test_the_null_device_is_no_terminal():
    with open(os.devnull) as null:  # noqa: PTH123
        assert not is_terminal(null)
    assert not is_terminal(null) and not is_terminal(None)


def test_redirected_output_is_utf8_in_any_locale():
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    assert "µA" in finish(start("read --port demo", env=legacy))[1]
    assert "\\xb5A" in finish(start("read --port demo", env={"PYTHONIOENCODING": "ascii"}))[1]


@pytest.mark.parametrize("words", ["watch --port demo", "raw --port demo 010300000001", "--help"])
def test_a_closed_pipe_ends_a_command_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(words, stdout=writer)
    os.close(writer)
    assert finish(process) == (1, None, "")


def test_a_job_goes_on_when_nobody_reads_its_messages():
    reader, writer = os.pipe()
    os.close(reader)
    process = start("set --port demo range1=0-20mA", stderr=writer)
    os.close(writer)
    assert finish(process)[:2] == (0, "Confirmed.\n")


@needs_pty
@pytest.mark.parametrize(
    ("words", "prompt"),
    [("set --port demo address=250", b"[y/N]"), ("set --port demo password=?", b"password:")],
)
def test_the_first_ctrl_c_ends_a_prompt(words, prompt):
    keys, end = os.openpty()
    interruptible = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start(words, interruptible, stdin=end, stderr=end, start_new_session=True)
    shown = b""
    while prompt not in shown and select.select([keys], [], [], 30)[0]:
        shown += os.read(keys, 4096)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.2)
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == 1
    assert b"Nothing was written" in os.read(keys, 4096)
    os.close(keys)
    os.close(end)

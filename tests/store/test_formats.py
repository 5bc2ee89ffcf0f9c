"""What users have stored: each released format opens whole, and a damaged file is kept."""

import errno
import io
import shutil
from pathlib import Path

import pytest

from damkit.devices.values import Reading
from damkit.errors import InputError
from damkit.jobs.commission import progress
from damkit.jobs.monitor import Sample
from damkit.jobs.recording import Recording
from damkit.protocol.line import Line
from damkit.store import backups, history, racks, records, traffic_log
from damkit.store.journal import Journal
from damkit.store.workspace import SavedModule, Workspace
from tests.cabinets import SAMPLES, catalog


def test_workspace_format_1():
    module = Workspace.open(SAMPLES / "workspace-1.json").find("COM3", 42, Line())
    assert (module.tag, module.picked, module.channel_names) == ("锅炉", True, {"ai0": "Pressure"})
    assert module.stated == {"data_type": 3, "shunt0": 250}


def test_backup_format_1():
    assert backups.load(SAMPLES / "backup-1.toml").settings["scale_high1"] == 1.6


def test_journal_history_and_progress_format_1(home):
    home.mkdir()
    shutil.copy(SAMPLES / "history-1.json", home / "history.json")
    (home / "journal.jsonl").write_bytes((SAMPLES / "journal-1.jsonl").read_bytes() + b'{"cut')
    assert [place.address for place in history.likely_places()] == [9, 1, 183]
    assert Journal().read()[0].new == 9
    (row,) = records.load(SAMPLES / "progress-1.json", progress.Contents, 1).rows.values()
    assert (row.unit, row.places[0].address) == ("260003", 5)


def test_traffic_format_1():
    header = (SAMPLES / "traffic-1.csv").read_text("utf-8-sig").splitlines()[0]
    assert ",".join(traffic_log.COLUMNS) == header


def test_a_recording_of_format_1_is_continued_row_by_row(tmp_path):
    path = shutil.copy(SAMPLES / "recording-1.csv", tmp_path / "r.csv")
    recording = Recording(path, ["ai1", "di1"])
    recording.add(Sample(0.0 + 86400, {"ai1": Reading(-5.0, "V"), "di1": Reading(False)}))
    assert path.read_text("utf-8-sig").splitlines()[-1].endswith(",-5.0,0,,ai1: V,1")
    recording.close()
    with pytest.raises(InputError, match="something else"):
        Recording(path, ["ao0"])
    assert len(path.read_text("utf-8-sig").splitlines()) == 3


def test_a_full_disk_is_reported(tmp_path, monkeypatch):
    class Full(io.FileIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "open", lambda path, mode, **_: Full(path, mode))
    with pytest.raises(InputError, match="No space left"):
        Recording(tmp_path / "r.csv", ["ai1"])


@pytest.mark.parametrize(
    "damage", [b"{", b"\0\0\0", b'{"format": 2}', b'{"format": 1, "ports": ["ftp://x"]}']
)
def test_a_damaged_workspace_is_set_aside(home, damage):
    home.mkdir()
    (home / "workspace.json").write_bytes(damage)
    workspace = Workspace.open_default()
    workspace.add_port("COM3")
    assert "set aside" in workspace.problem
    assert [path.read_bytes() for path in home.glob("*.set-aside")] == [damage]
    assert Workspace.open_default().ports == ["COM3"]


def test_two_programs_keep_each_others_modules():
    first, second = Workspace.open_default(), Workspace.open_default()
    first.put(SavedModule(port="COM3", address=1))
    second.put(SavedModule(port="COM3", address=2))
    first.put(SavedModule(port="demo", address=3))
    first.remove(SavedModule(port="COM3", address=1))
    assert [module.address for module in Workspace.open_default().modules.values()] == [2]


def test_racks():
    def slot(address, **more):
        return SavedModule(port="COM3", address=address, model="ndam-4055", **more)

    assert (racks.switches(214), racks.module_address(214, 7)) == ("11010110", 220)
    modules = [slot(214), slot(220), slot(222), SavedModule(port="COM3", address=5)]
    grouped = racks.group(modules, catalog())
    assert [[m.address for m in rack.modules] for rack in grouped] == [[214, 220], [222]]
    assert racks.overlaps(grouped, modules) == []
    modules[2] = slot(222, rack_start=221)
    assert "214 and 221 overlap" in racks.overlaps(racks.group(modules, catalog()), modules)[0][1]

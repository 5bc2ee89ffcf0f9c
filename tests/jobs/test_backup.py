"""A backup is whole, or says what it lacks, and never costs the user a file."""

import pytest

from damkit.errors import ExchangeError
from damkit.jobs import backup
from damkit.jobs.configure.apply import apply
from damkit.store import backups
from tests.cabinets import SILENT, afflict, make, opened, reading


@pytest.mark.parametrize("fault", [4, 6])
async def test_one_setting_that_is_unknown_stops_it(fault):
    simulated = make("ns-2108ma")
    module = await opened(simulated)
    at = module.settings["filter3"].at
    afflict(simulated, lambda request: fault if reading(request, at) else None)
    with pytest.raises(ExchangeError):
        await backup.take(module)


async def test_a_module_that_falls_silent_gives_none():
    simulated = make("ns-2108ma")
    module = await opened(simulated)
    afflict(simulated, lambda request: SILENT)
    with pytest.raises(ExchangeError):
        await backup.take(module)


async def test_a_setting_that_the_module_lacks_is_named_in_the_file(tmp_path):
    simulated = make("ns-2108ma")
    module = await opened(simulated)
    assert not (await backup.take(module)).gaps
    at = module.settings["filter3"].at
    afflict(simulated, lambda request: 2 if reading(request, at) else None)
    (await backup.take(module)).save(tmp_path / "b.toml")
    assert "no usable value: filter3" in (tmp_path / "b.toml").read_text("utf-8")
    assert "filter4" in backups.load(tmp_path / "b.toml").settings


@pytest.mark.parametrize("model", ["dr-3045", "ndam-4055"])
async def test_a_model_with_unpublished_settings_says_so(model):
    taken = await backup.take(await opened(make(model, genuine=True), model=model))
    assert "holds none from the module" in taken.gaps[0]


async def test_an_e3054_takes_its_own_backup_whatever_its_limits_hold():
    simulated = make("dam-e3054")
    limit = simulated.memory.points["alarm_high1"]
    simulated.memory.put_cells(limit.table, limit.start, [0x4120] * limit.width, limit.file)
    module = await opened(simulated)
    saved = (await backup.take(module)).backup
    simulated.memory["watchdog_time"] = saved.settings["watchdog_time"] + 50
    result = await apply(await backup.propose_restore(module, saved), consent=True)
    assert [change.name for change in result.done] == ["watchdog_time"]

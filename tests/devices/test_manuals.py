"""What the vendors' manuals say of loads, loops, ranges and limits."""

import asyncio

import pytest

from damkit.errors import DamkitError, NotVerified
from damkit.jobs import outputs
from damkit.jobs.configure.apply import configure
from damkit.jobs.configure.changes import propose
from tests.cabinets import SILENT, afflict, make, opened, reading


async def test_a_dr3045_load_is_on_while_its_bit_is_0():
    module = await opened(make("dr-3045"))
    assert set(outputs.bits_for_loads(module, on=False).values()) == {True}
    assert "will be on: do0, do1" in outputs.inversion_warning(module, {"all": "off"})
    assert "will be on" not in outputs.inversion_warning(module, {"all": "on"})
    assert not outputs.inversion_warning(await opened(make("dam0404-yd", 3)), {"all": "off"})


@pytest.mark.parametrize("step", [40, 0])
async def test_an_output_on_its_way_is_awaited_and_a_stuck_one_fails(step):
    simulated = make("dr-3045", ignores_writes=True)
    module, point = await opened(simulated), simulated.memory.points["ao0"]

    async def slew():
        while True:
            await asyncio.sleep(0.05)
            if simulated.writes:
                (cell,) = simulated.memory.cells(point.table, point.at, 1)
                goal = int.from_bytes(simulated.writes[0][-2:])
                simulated.memory.put_cells(point.table, point.at, [min(goal, cell + step)])

    slewing = asyncio.ensure_future(slew())
    try:
        assert (await module.write({"ao0": 8}))["ao0"].value == pytest.approx(8, abs=0.01)
    except NotVerified:
        assert step == 0
    else:
        assert step > 0
    slewing.cancel()


@pytest.mark.parametrize(
    ("milliamps", "marks"),
    [(3.5, (True, False)), (3.8, (False, False)), (20.5, (False, False)), (21.43, (False, True))],
)
async def test_a_current_loop_is_judged_by_namur(milliamps, marks):
    simulated = make("ns-2108ma")
    simulated.held["ai1"] = milliamps
    value = (await (await opened(simulated)).read(["ai1"]))["ai1"]
    assert (value.open_loop, value.over_range) == marks


async def test_a_reading_follows_its_range_and_is_unknown_without_it():
    simulated = make("dam-e3054")
    module = await opened(simulated)
    ranges = list(module.settings["range1"].choices)
    units = []
    for choice in (ranges[0], ranges[-1]):
        for number in (1, 2, 3, 4):
            simulated.memory[f"range{number}"] = choice
        units.append((await module.read(["ai2"]))["ai2"].span)
    assert units[0] != units[1]
    at = module.settings["range2"].at
    afflict(simulated, lambda request: 4 if reading(request, at) else None)
    assert (await module.read(["ai2"]))["ai2"].value is None
    afflict(simulated, lambda request: None)
    assert (await module.read(["ai2"]))["ai2"].value is not None


async def test_unequal_e3054_ranges_are_in_doubt():
    simulated = make("dam-e3054")
    module = await opened(simulated)
    other = next(c for c in module.settings["range2"].choices if c != simulated.memory["range2"])
    assert "range1 may govern" in " ".join((await propose(module, {"range2": other})).warnings)
    assert not (await propose(module, {f"range{n}": other for n in (1, 2, 3, 4)})).needs_consent
    simulated.memory["range2"] = other
    assert "ranges differ" in (await module.read(["ai2"]))["ai2"].doubt


@pytest.mark.parametrize(
    ("model", "wanted"),
    [
        ("dam-e3054", {"mac": "01:00:5E:00:00:01"}),
        ("dam-e3054", {"mac": "00:00:00:00:00:00"}),
        ("dam-e3054", {"mac": "FF:FF:FF:FF:FF:FF"}),
        ("ns-2108ma", {"cal_high1": 200}),
        ("ns-2108ma", {"cal_low1": 20, "cal_high1": 4}),
    ],
)
async def test_a_value_that_no_unit_can_have_is_refused(model, wanted):
    simulated = make(model)
    with pytest.raises(DamkitError):
        await configure(await opened(simulated), wanted, allow_assumed=True)
    assert not simulated.writes


async def test_an_ndam_input_follows_the_stated_range():
    simulated = make("ndam-4017", genuine=True)
    module = await opened(simulated, model="ndam-4017")
    before = (await module.read(["ai0"]))["ai0"]
    choice = next(c for c in module.settings["input_range0"].choices if "mA" in c)
    assert (await configure(module, {"input_range0": choice})).succeeded
    assert (before.unit, (await module.read(["ai0"]))["ai0"].unit) == ("V", "mA")
    assert not simulated.writes


async def test_an_output_that_cannot_be_read_back_may_have_changed():
    simulated = make("dam0404-yd", 3)
    module = await opened(simulated)
    afflict(simulated, lambda request: SILENT if simulated.writes else None)
    with pytest.raises(NotVerified, match="may or may not"):
        await module.write({"do1": 1})

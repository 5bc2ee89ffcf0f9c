"""Whole-process search times, beside mbpoll and a pymodbus loop on the same bus."""

import functools
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from benchmarks.cabinets import PANEL, Fitted, served
from benchmarks.figure import Figure
from benchmarks.processes import run, run_module
from damkit.protocol.line import Line
from damkit.simulator.faults import LineFaults

WIRE_LIMIT_S = 247 * (8 + 3.5) * Line(9600).char_s
_POOR_ADAPTER = LineFaults(latency_s=0.016, echo=True, lead=b"\0")
_BUSES, _MODELS = 9, ("ns-2108ma", "dam0404-yd", "dr-3045", "wb-mr6c", None)

Places = set[tuple[int, ...]]  # address and baud rate
Tool = Callable[[str], tuple[float, Places]]


@dataclass(frozen=True)
class Outcome:
    seconds: float
    found: Places
    present: Places


def one_baud() -> Iterator[Figure]:
    if baseline := _baseline():
        yield _figure("mbpoll", baseline)
    else:
        yield Figure("mbpoll", "not installed, so times have no ratio and no target")
    yield _figure("pymodbus loop", _search(_pymodbus, PANEL))
    at_9600 = _damkit("--baud", "9600")
    yield _figure("damkit", _search(at_9600, PANEL), 0.35)
    yield _figure("damkit, echo + 16 ms + leading 00", _search(at_9600, PANEL, _POOR_ADAPTER), 0.42)
    for module in (Fitted("dam0404-yd", 200, 2400), Fitted("dr-3045", 1, 1200, genuine=True)):
        name = f"damkit --single, {module.model} {module.address}/{module.baud}"
        yield _figure(name, _search(_damkit("--single"), [module]), 0.15, swept=False)


def all_bauds() -> Iterator[Figure]:
    _baseline()
    yield _figure("damkit, every baud rate", _search(_damkit(), PANEL), 4, swept=False)


def random_buses() -> Iterator[Figure]:
    outcomes = [_search(_damkit("--baud", "9600"), _random_bus(seed)) for seed in range(_BUSES)]
    found, present = (
        {(index, *place) for index, outcome in enumerate(outcomes) for place in places(outcome)}
        for places in (lambda outcome: outcome.found, lambda outcome: outcome.present)
    )
    median_s = statistics.median(outcome.seconds for outcome in outcomes)
    yield _figure(
        f"damkit, median of {_BUSES} buses of six", Outcome(median_s, found, present), 0.4
    )


def until_shown() -> Iterator[Figure]:
    """A default search, until its last module shows."""
    for baud in (9600, 19200, 38400, 57600, 115200):
        modules = [Fitted("ns-2108ma", 9, baud), Fitted("dr-3045", 31, baud, genuine=True)]
        yield _figure(f"addresses 9 and 31 at {baud}", _until_all(modules), 0.5, swept=False)
    modules = [Fitted("ns-2108ma", address, 4800) for address in range(201, 205)]
    yield _figure("addresses 201-204 at 4800", _until_all(modules), 1.0, swept=False)


def _random_bus(seed: int) -> list[Fitted]:
    chance = random.Random(seed)
    return [
        Fitted(chance.choice(_MODELS), address, 9600, chance.uniform(0.002, 0.07), genuine=True)
        for address in chance.sample(range(1, 248), 6)
    ]


def _until_all(modules: Sequence[Fitted]) -> Outcome:
    present: Places = {(module.address, module.baud) for module in modules}
    found: Places = set()
    with served(modules) as cabinet, tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "damkit", "scan", "--port", cabinet.port, "--json"]
        started, environment = time.perf_counter(), os.environ | {"DAMKIT_HOME": home}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as scan:
            for module in map(json.loads, scan.stdout or ()):
                found.add((module["address"], module["baud"]))
                if found >= present:
                    break
            seconds = time.perf_counter() - started
            scan.kill()
    return Outcome(seconds, found, present)


@functools.cache
def _baseline() -> Outcome | None:
    return _search(_mbpoll, PANEL) if shutil.which("mbpoll") else None


def _search(tool: Tool, modules: Sequence[Fitted], faults: LineFaults | None = None) -> Outcome:
    with served(modules, faults) as cabinet:
        return Outcome(*tool(cabinet.port), {(m.address, m.baud) for m in modules})


def _figure(name: str, outcome: Outcome, most: float | None = None, swept: bool = True) -> Figure:
    found, present = outcome.found, outcome.present
    parts = [f"{outcome.seconds:5.2f} s", f"found {len(found & present)} of {len(present)}"]
    if found - present:
        parts.append(f"{len(found - present)} false")
    met = found == present
    if baseline := _baseline():
        ratio = outcome.seconds / baseline.seconds
        parts.append(f"{ratio:.3f} x mbpoll")
        met &= most is None or ratio <= most
    if swept:
        parts.append(f"{outcome.seconds / WIRE_LIMIT_S:.1f} x wire limit")
    target = f"all found, at most {most} x mbpoll" if baseline else "all found"
    return Figure(name, ", ".join(parts), target, None if most is None else met)


def _damkit(*options: str) -> Tool:
    def scan(port: str) -> tuple[float, Places]:
        done = run_module("damkit", "scan", "--port", port, "--json", *options, statuses=(0, 1))
        modules = map(json.loads, done.output.splitlines())
        return done.seconds, {(m["address"], m["baud"]) for m in modules if not m["conflict"]}

    return scan


def _mbpoll(port: str) -> tuple[float, Places]:
    options = "-m rtu -b 9600 -P none -a 1:247 -o 0.1 -1"
    done = run("mbpoll", *options.split(), port, statuses=(0, 1))
    failures = iter(done.errors.splitlines())  # one line for each address that gave no value
    answered = {
        (int(address), 9600)
        for address, value in re.findall(r"Polling slave (\d+)\.\.\.\s*(\[1\]:)?", done.output)
        if value or "Illegal" in next(failures)  # an exception reply counts too
    }
    return done.seconds, answered


def _pymodbus(port: str) -> tuple[float, Places]:
    done = run_module("benchmarks.pymodbus_scan", port)
    return done.seconds, {(int(address), 9600) for address in done.output.split()}

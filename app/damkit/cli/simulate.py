"""simulate"""

import asyncio
import contextlib
from typing import TYPE_CHECKING, Annotated

import typer

from damkit.cli.output import show, tell
from damkit.errors import InputError

if TYPE_CHECKING:
    from damkit.simulator.faults import LineFaults

_FAULTS: dict[str, dict[str, object]] = {
    "echo": {"echo": True},
    "ftdi": {"latency_s": 0.016},
    "stray": {"lead": b"\0", "trail": b"\0"},
    "corrupt": {"corrupt": 0.1},
    "drop": {"drop": 0.05},
    "late": {"late": 0.05},
    "noise": {"noise_per_s": 30.0},
    "swapped": {"swapped": True},
    "other-master": {"other_master_s": 0.1},
}


async def simulate(
    modules: Annotated[
        list[str] | None,
        typer.Argument(help="MODEL@ADDRESS:BAUD for each. The demo's if left out."),
    ] = None,
    tcp: Annotated[
        int | None, typer.Option(min=0, max=65535, help="Serve Modbus TCP on this loopback port.")
    ] = None,
    rtu_over_tcp: Annotated[
        int | None, typer.Option(min=0, max=65535, help="Serve RTU frames on this loopback port.")
    ] = None,
    fault: Annotated[list[str] | None, typer.Option(help=f"Any of: {', '.join(_FAULTS)}.")] = None,
) -> None:
    """Serve simulated modules to other programs, on a pseudo-terminal or on TCP."""
    from damkit.cli.targets import catalog_with_warnings
    from damkit.simulator import cabinet, servers
    from damkit.simulator.ethernet import SimulatedEthernet
    from damkit.simulator.line import SimulatedLine

    catalog = catalog_with_warnings()
    built = cabinet.build(catalog, modules) if modules else cabinet.demo_modules(catalog)
    line = SimulatedLine(built, _faults(fault or []))
    if tcp is not None:
        if fault or rtu_over_tcp is not None:
            raise InputError(
                "--tcp has no serial line, so it goes without --fault and --rtu-over-tcp."
            )
        server = servers.serve_tcp(SimulatedEthernet(built), tcp)
    elif rtu_over_tcp is not None:
        line.host_line = built[0].line
        server = servers.serve_tcp(line, rtu_over_tcp)
    else:
        server = servers.serve_pty(line)
    async with server as port:
        show(port)
        tell(f"Serving {len(built)} modules. Ctrl-C stops.")
        with contextlib.suppress(asyncio.CancelledError):
            await asyncio.Event().wait()


def _faults(names: list[str]) -> "LineFaults":
    from damkit.simulator.faults import LineFaults

    faults = LineFaults()
    for name in names:
        if name not in _FAULTS:
            raise InputError(f"There is no fault '{name}'. Use one of: {', '.join(_FAULTS)}.")
        vars(faults).update(_FAULTS[name])
    return faults

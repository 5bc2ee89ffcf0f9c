"""Carrying plans out, for the tests."""

from damkit.jobs.commission.job import Commissioning
from tests.cabinets import catalog

HEAD = "tag,model,address,baud,current_address,current_baud,range1\n"
SWAP = HEAD + "=1+1,ns-2108ma,5,9600,3,9600,0-20mA\n<b>,ns-2108ma,3,9600,5,9600,4-20mA"


async def carry_out(bus, rows, report=lambda task: None, **options):
    run = Commissioning(bus, rows, catalog(), report, **options)
    await run.prepare()
    await run.run(wait_s=5)
    return run


def states(run):
    return [task.state for task in run.tasks]


def writes(modules):
    return sum(len(module.writes) for module in modules)

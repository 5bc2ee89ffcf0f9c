"""python -m benchmarks.faults: the suite's fault sweep in full, on every core."""

import argparse
import collections
import itertools
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tests.jobs.sweep.cases import JOBS
from tests.jobs.sweep.trials import Trial, with_one_fault, with_several

_IN_MEMORY = Path("/dev/shm")


def trials(count: int, first_seed: int) -> Iterator[Trial]:
    """Every single fault of every job, then several at a time for each job in turn."""
    requests = {job.name: Trial(job.name).run() for job in JOBS}
    single = (trial for job, sent in requests.items() for trial in with_one_fault(job, sent))
    several = (
        with_several(job, sent, seed)
        for seed in itertools.count(first_seed)
        for job, sent in requests.items()
    )
    return itertools.islice(itertools.chain(single, several), count)


def judge(trial: Trial) -> tuple[Trial, str]:
    try:
        trial.run(_IN_MEMORY if _IN_MEMORY.is_dir() else tempfile.gettempdir())
    except Exception as error:
        return trial, f"{type(error).__name__}: {error}"
    return trial, ""


def main() -> int:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.faults", description="Exits with 1 if any trial fails."
    )
    parser.add_argument("--trials", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first run with several faults")
    options, started = parser.parse_args(), time.monotonic()
    counts = collections.Counter[str]()
    with multiprocessing.Pool() as pool:
        for trial, failure in pool.imap_unordered(judge, trials(options.trials, options.seed), 50):
            counts.update(["all", "single" if len(trial.faults) == 1 else "several"])
            if failure:
                counts["failed"] += 1
                print(f"{trial}: {failure}", flush=True)
            if counts["all"] % 5000 == 0:
                print(f"{counts['all']:,} trials", file=sys.stderr, flush=True)
    print(
        f"{counts['all']:,} trials of {len(JOBS)} jobs in {time.monotonic() - started:.0f} s: "
        f"{counts['single']:,} with one fault, {counts['several']:,} with several. "
        f"Failed: {counts['failed']}."
    )
    return int(bool(counts["failed"]))


if __name__ == "__main__":
    sys.exit(main())

"""The Python module beside the program. It uses the environment that scripts/test-python makes."""

import json
from collections.abc import Iterator
from dataclasses import replace

from bench.measure import Bench, measure
from bench.table import Row, speed_row
from support.programs import ROOT, run

PYTHON = ROOT / ".cache" / "python" / "bin" / "python"
SWEEP = {"modulation": "bpsk", "ebn0": "6", "max_errors": "0", "max_bits": "1e9", "threads": "1", "seed": "1"}
SHORT_RUNS = ['b"hello"', 'b"hello", modulation="8qam", edc="crc32+hamming74", ebn0=7, seed=4']
TARGET_MICROSECONDS = 200


def seconds_of(call: str, times: int) -> float:
    """Of one call, by wall time."""
    return (
        float(run([PYTHON, "-c", f"import linklab, timeit; print(timeit.timeit(lambda: {call}, number={times}))"]))
        / times
    )


def rows(bench: Bench) -> Iterator[Row]:
    if not PYTHON.exists():
        yield Row("the Python module", "run scripts/test-python first", "", None)
        return

    flags = [f"--{name.replace('_', '-')}={value}" for name, value in SWEEP.items()]
    bits = float(SWEEP["max_bits"])
    ours, programs = replace(bench, rounds=3 * bench.rounds).in_turns(  # the target leaves little room for chance
        lambda: bits / seconds_of(f"linklab.sweep(**{json.dumps(SWEEP)})", 1),
        lambda: bits / measure("linklab", ["sweep", *flags]).wall_seconds,
    )
    yield speed_row("`linklab.sweep` of BPSK, by wall time", "bits", ours, "linklab sweep", programs, 0.95)

    for arguments in SHORT_RUNS:
        microseconds = 1e6 * min(seconds_of(f"linklab.run({arguments})", 2000) for _ in range(bench.rounds))
        target = f"under {TARGET_MICROSECONDS} µs"
        yield Row(f"`linklab.run({arguments})`", f"{microseconds:.0f} µs", target, microseconds < TARGET_MICROSECONDS)

"""The Python module beside the program. It uses the environment that scripts/test-python makes."""

import json
from collections.abc import Iterator

from bench.measure import Bench, measure
from bench.table import Row, speed_row
from support.programs import ROOT, run

PYTHON = ROOT / ".cache" / "python" / "bin" / "python"
SWEEP = {"modulation": "bpsk", "ebn0": "6", "max_errors": "0", "max_bits": "2e9", "threads": "1", "seed": "1"}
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
    # They take turns, so that both meet the same moods of the machine.
    turns = [
        (seconds_of(f"linklab.sweep(**{json.dumps(SWEEP)})", 1), measure("linklab", ["sweep", *flags]).wall_seconds)
        for _ in range(2 * bench.rounds)
    ]
    ours, programs = (bits / min(seconds) for seconds in zip(*turns, strict=True))
    yield speed_row("`linklab.sweep` of BPSK, by wall time", "bits", ours, "linklab sweep", programs, 0.95)

    for arguments in SHORT_RUNS:
        microseconds = 1e6 * min(seconds_of(f"linklab.run({arguments})", 2000) for _ in range(bench.rounds))
        target = f"under {TARGET_MICROSECONDS} µs"
        yield Row(f"`linklab.run({arguments})`", f"{microseconds:.0f} µs", target, microseconds < TARGET_MICROSECONDS)

"""Each line code and scrambler, on one core."""

from collections.abc import Iterator
from statistics import median

from bench.measure import Bench
from bench.table import Row
from support.programs import ROOT, run

TARGET = 200e6
SHORT, LONG = 2_000_000, 20_000_000
IN_STEP = 13  # ten times, and the cost of leaving the cache


def rates(bits: int) -> dict[str, list[float]]:
    lines = run([ROOT / "build" / "tests" / "stage_speed", str(bits)]).splitlines()
    return {spec: [float(rate) for rate in both] for spec, *both in map(str.split, lines)}


def rows(_: Bench) -> Iterator[Row]:
    short, long = rates(SHORT), rates(LONG)
    for index, direction in enumerate(("encode", "decode")):
        speeds = {spec: both[index] for spec, both in long.items()}
        slowest = min(speeds, key=speeds.__getitem__)
        yield Row(
            work=f"{direction} 20 Mbit: the slowest of {len(speeds)} codes, `{slowest}`",
            ours=f"{speeds[slowest] / 1e6:,.0f} Mbit/s; the median is {median(speeds.values()) / 1e6:,.0f}",
            target=f"{TARGET / 1e6:.0f} Mbit/s or more",
            met=speeds[slowest] >= TARGET,
        )
    growth = median(LONG / SHORT * short[spec][way] / long[spec][way] for spec in long for way in (0, 1))
    yield Row(
        work="time for ten times the bits, the median of them all",
        ours=f"{growth:.1f} times",
        target=f"under {IN_STEP} times",
        met=growth < IN_STEP,
    )

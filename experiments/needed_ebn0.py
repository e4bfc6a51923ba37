#!/usr/bin/env python3
"""Reads a sweep's CSV file, and prints the Eb/N0 at which each link reaches a bit error rate."""

import argparse
import csv
import math
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

LINK_COLUMNS = ("modulation", "line_code", "edc")

Curve = list[tuple[float, float]]  # Eb/N0 in dB, and the bit error rate


def read_curves(path: Path) -> dict[str, Curve]:
    curves: dict[str, Curve] = defaultdict(list)
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["ebn0_db"] and float(row["ber"]) > 0:
                link = ", ".join(row[column] for column in LINK_COLUMNS if row[column] != "none")
                curves[link or "baseband"].append((float(row["ebn0_db"]), float(row["ber"])))
    return curves


def crossing(curve: Curve, target: float) -> float | None:
    """Between two points, a curve is nearly straight on a log axis."""
    for (left, high), (right, low) in pairwise(sorted(curve)):
        if high >= target > low:
            return left + (right - left) * math.log(high / target) / math.log(high / low)
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--ber", type=float, default=1e-4, help="the rate to reach (default: 1e-4)")
    arguments = parser.parse_args()
    try:
        curves = read_curves(arguments.results)
    except (OSError, KeyError, TypeError, ValueError) as error:
        parser.error(f"{arguments.results} is not as `linklab sweep --csv` writes it: {error}")
    for link, curve in curves.items():
        ebn0_db = crossing(curve, arguments.ber)
        print(f"{link:<24}", "outside the sweep" if ebn0_db is None else f"{ebn0_db:4.1f} dB")


if __name__ == "__main__":
    main()

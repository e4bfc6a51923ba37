"""Ten times the input, for each thing that users make long."""

import random
import resource
from collections.abc import Callable, Iterator
from pathlib import Path

from bench.measure import RUSAGE, Bench
from bench.table import Row
from support.programs import BIN, Command, run, started

Work = Callable[[Path, int], Command]


def written(path: Path, contents: str | bytes) -> Path:
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return path


def message(folder: Path, size: int) -> Path:
    return written(folder / "message", random.Random(size).randbytes(size))


def recording(ending: str, *link: str) -> Work:
    def work(folder: Path, size: int) -> Command:
        samples = folder / f"signal{ending}"
        run([BIN / "linklab", "encode", *link, "--file", message(folder, size), "--samples-out", samples])
        return ["decode", *link, "--samples", samples]

    return work


def garbage(*link: str) -> Work:
    def work(folder: Path, size: int) -> Command:
        # `decode` makes a pass for each ending that could be padding, so both sizes end alike.
        signal = random.Random(size).randbytes(size - 10) + random.Random(0).randbytes(10)
        config = written(folder / "signal.toml", f"hex = '{signal.hex()}'")
        return ["decode", *link, "--config", config]

    return work


def flips(folder: Path, count: int) -> Command:
    config = written(folder / "flips.toml", f"flip = {list(range(0, 7 * count, 7))}")
    return ["run", "--config", config, "--file", message(folder, count), "--max-payload", "65535", "--edc", "hamming74"]


def sweep(_: Path, points: int) -> Command:
    return ["sweep", "--ebn0", f"0.001:0.001:{points / 1000}", "--max-bits", "1000", "--threads", "1", "--seed", "1"]


def results(folder: Path, points: int) -> Command:
    run([BIN / "linklab", *sweep(folder, points), "--csv", folder / "results.csv", "--force"])
    return ["plot", folder / "results.csv"]


WORKS: dict[str, tuple[int, Work]] = {
    "bytes in `run`": (200_000, lambda folder, size: ["run", "--file", message(folder, size), "--ebn0", "9"]),
    "bytes in `encode`, one burst of `8b10b`": (
        300_000,
        lambda folder, size: ["encode", "--line-code", "8b10b", "--file", message(folder, size)],
    ),
    "bytes in a WAV file of `ax25-9600`": (10_000, recording(".wav", "--preset", "ax25-9600")),
    "bytes in a scope CSV": (20_000, recording(".csv", "--line-code", "ami", "--samples-per-symbol", "1")),
    "bytes of garbage for `hdlc` and `4b5b+nrzi`": (50_000, garbage("--framing", "hdlc", "--line-code", "4b5b+nrzi")),
    "listed flips": (6_000, flips),
    "points in a sweep": (1_000, sweep),
    "saved points in `plot`": (1_000, results),
}


def cpu_seconds(command: Command, peaks_mib: list[float]) -> float:
    """More exact than GNU time's hundredths. The peak memory is added to the list."""
    before = children_seconds()
    with started([*RUSAGE, BIN / "linklab", *command, "--json"]) as process:
        process.finish()
        peaks_mib.append(float(process.log_file.read_text().split()[-1]) / 1024)
        return children_seconds() - before


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def growth(bench: Bench, name: str, size: int, work: Work) -> Row:
    folders = [bench.scratch / "short", bench.scratch / "long"]
    for folder in folders:
        folder.mkdir(exist_ok=True)
    small, large = work(folders[0], size), work(folders[1], 10 * size)
    peaks: list[float] = []
    long, short = bench.in_turns(lambda: cpu_seconds(large, peaks), lambda: cpu_seconds(small, []))
    return Row(
        work=f"{size:,} then {10 * size:,} {name}",
        ours=f"{short:.2f} then {long:.2f} s; {max(peaks):.0f} MiB",
        ratio=f"{long / short:.1f}",
        target="10 or less",
        met=long <= 10 * short,
    )


def rows(bench: Bench) -> Iterator[Row]:
    for name, (size, work) in WORKS.items():
        yield growth(bench, name, size, work)

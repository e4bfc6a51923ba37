"""What ARQ costs beside the same link without it, and how full it keeps a line."""

import json
import re
from collections.abc import Callable, Iterator
from os import environ

from bench.measure import Bench, measure, measure_over_tcp
from bench.table import Row, speed_row
from support.programs import BIN, ROOT, Command, ProgramError, run

WINDOW = ["--arq", "selective-repeat:window=64"]
PAYLOAD_SHARE = 0.94
LINE_RATE = 10e6


def beside_none(
    bench: Bench, work: str, unit: str, rate: Callable[[Command], float], times: float, cores: int = 1
) -> Row:
    ours, plain = bench.in_turns(lambda: rate(WINDOW), lambda: rate([]), cores)
    return speed_row(work, unit, ours, "no ARQ", plain, times)


def speeds(bench: Bench) -> Iterator[Row]:
    # At 18 dB the noise is made, and spoils nothing.
    file: Command = ["--file", bench.random_file(2_000_000), "--ebn0", "18", "--seed", "1"]

    def in_run(arq: Command) -> float:
        result = measure("linklab", ["run", *file, *arq])
        return float(result.report["samples"]) / result.cpu_seconds

    def over_tcp(arq: Command) -> float:
        transmitter, _ = measure_over_tcp([*file, *arq])
        return float(transmitter.report["samples"]) / transmitter.wall_seconds

    def in_sweep(arq: Command) -> float:
        flags = "--edc crc32 --modulation bpsk --max-payload 100 --ebn0 9 --max-errors 0 --max-bits 3e8 --threads 1"
        point = measure("linklab", ["sweep", "--engine", "symbol", *flags.split(), *arq]).report
        return float(point["bits"] / point["seconds"])

    yield beside_none(bench, "`run`, 2 MB with no loss, by CPU time", "samples", in_run, 0.8)
    yield beside_none(bench, "the two processes, by wall time", "samples", over_tcp, 0.5, cores=2)
    yield beside_none(bench, "a sweep of 100-byte frames, symbol engine", "bits", in_sweep, 0.5)


def satellite(bench: Bench) -> Row:
    flags = "--arq selective-repeat:nak=true --symbol-rate 8000 --propagation 0.27 --max-payload 256 --flip-rate 1e-5"
    arguments: Command = ["run", *flags.split(), "--samples-per-symbol", "4", "--seed", "1"]
    share = measure("linklab", [*arguments, "--file", bench.random_file(10_000_000)]).report["throughput"] / 8000
    work = "selective repeat with NAKs: 8,000 bit/s, 270 ms, 256 bytes, `--flip-rate 1e-5`"
    return Row(work, f"{share:.2%} of the line is payload", f"{PAYLOAD_SHARE:.0%} or more", share >= PAYLOAD_SHARE)


def download() -> Row:
    work, target = "a TCP download through `--tun`, QPSK at 4 samples a symbol", "keeps up with 10 Mbit/s"
    variables = {
        "PATH": f"{BIN}:{environ['PATH']}",
        "LINKLAB_PROTOCOLS": "selective-repeat",
        "LINKLAB_BYTES": "8000000",
    }
    try:
        output = run(
            [ROOT / "experiments/tcp.sh", "--symbol-rate", "5e6", "--propagation", "0.001", "--json"], variables
        )
    except ProgramError:
        return Row(work, "experiments/tcp.sh cannot run here", target, None)
    seconds = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    found = re.search(r"download: 8000000 bytes .* (\d+) bytes/s", output)
    rate = 8 * int(found[1]) if found else 0
    load = max(second["processor_load"] for second in seconds)
    ours = f"{rate / 1e6:.1f} Mbit/s of file, with at most {load:.0%} of a core at `linklab-tx`"
    # The frames' flags and checks, and the headers of TCP and IP, take an eighth of the line.
    return Row(work, ours, target, rate > 0.8 * LINE_RATE and all(second["keeps_up"] for second in seconds))


def rows(bench: Bench) -> Iterator[Row]:
    yield from speeds(bench)
    yield download()
    yield satellite(bench)

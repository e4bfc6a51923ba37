"""Whole sweeps of each code beside AFF3CT, and what the fast LDPC decoder loses against sum-product."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace

from bench.groups.sweep import bits_per_cpu_second, count, sweep
from bench.measure import Bench
from bench.table import Row, speed_row
from support.programs import ROOT, run

SECONDS = 1
CONV_BITS = 50_000_000
LOSS_DB = 0.15
LOSS_ERRORS = 400

# Under the peer's names for them: our options, the real dimensions of a symbol, and how many times its rate is the
# target.
JOBS = {
    "bpsk": ("--modulation bpsk --ebn0 6", 1, 4),
    "qpsk": ("--modulation qpsk --ebn0 6", 2, 6),
    "16qam": ("--modulation 16qam --ebn0 10", 2, 10),
    "rs": ("--modulation bpsk --edc rs --max-payload 223 --ebn0 6", 1, 5),
    "bch": ("--modulation bpsk --edc bch:n=255:k=231 --max-payload 231 --ebn0 6", 1, 4),
    "ldpc": ("--modulation bpsk --edc ldpc:n=648:rate=5/6:iterations=10 --max-payload 135 --ebn0 4.25", 1, 5),
    "polar": ("--modulation bpsk --edc polar:n=1024:k=512 --max-payload 64 --ebn0 3", 1, 3),
    "polar-list": ("--modulation bpsk --edc polar:n=1024:k=504:list=8 --max-payload 63 --ebn0 2", 1, 2),
}

# For each rate and length, an Eb/N0 at which about one codeword in a hundred fails.
WATERFALLS = {
    (1, 2): {648: 2.0, 1296: 1.65, 1944: 1.5},
    (2, 3): {648: 2.7, 1296: 2.4, 1944: 2.25},
    (3, 4): {648: 3.2, 1296: 2.9, 1944: 2.75},
    (5, 6): {648: 3.9, 1296: 3.6, 1944: 3.5},
}


def job_row(bench: Bench, job: str, draws_per_second: float) -> Row:
    options, dimensions, times = JOBS[job]
    trial = count("symbol", options, 10**7).report
    bits = int(SECONDS * trial["bits"] / trial["seconds"])
    ours, peer = bench.in_turns(
        lambda: bits_per_cpu_second("symbol", options, bits),
        lambda: bench.peer_rate("aff3ct.py", job) if os.environ.get("AFF3CT") else None,
    )
    draws_per_bit = dimensions * 10 ** ((trial["ebn0_db"] - trial["esn0_db"]) / 10)
    row = speed_row(f"`{options}`", "bits", ours, "AFF3CT", peer, times)
    return replace(row, ours=f"{row.ours}, {ours * draws_per_bit / draws_per_second:.0%} of the noise's limit")


def viterbi_row(bench: Bench) -> Row:
    options = "--modulation bpsk --edc conv --ebn0 3"
    ours, peer = bench.in_turns(
        lambda: bits_per_cpu_second("symbol", options, CONV_BITS),
        lambda: bench.optional_peer_rate("liquid_ber.cpp", "conv"),
    )
    return speed_row(f"`{options}`", "bits", ours, "libfec", peer, 15)


def loss_db(n: int, rate: tuple[int, int], ebn0: float) -> float:
    """How far the fast decoder's curve lies to the right of sum-product's, on a straight piece of it."""
    k = n * rate[0] // rate[1]

    def log_rate(decoder: str, level: float) -> float:
        code = f"ldpc:n={n}:rate={rate[0]}/{rate[1]}:decoder={decoder}"
        options = f"--modulation bpsk --edc {code} --max-payload {math.lcm(k, 8) // 8} --ebn0 {level}"
        return math.log(sweep(f"{options} --max-errors {LOSS_ERRORS}", threads=2).report["fer"])

    here, further = log_rate("fast", ebn0), log_rate("fast", ebn0 + LOSS_DB)
    return LOSS_DB * (here - log_rate("sum-product", ebn0)) / (here - further)


def loss_row() -> Row:
    losses = [loss_db(n, rate, ebn0) for rate, lengths in WATERFALLS.items() for n, ebn0 in lengths.items()]
    return Row(
        work="the fast LDPC decoder's loss against sum-product, over the 12 codes",
        ours=f"from {min(losses):.2f} to {max(losses):.2f} dB",
        target=f"under {LOSS_DB} dB",
        met=max(losses) < LOSS_DB,
    )


def rows(bench: Bench) -> Iterator[Row]:
    answers = [run([ROOT / "build" / "tests" / "noise_speed"]).split() for _ in range(bench.rounds)]
    draws = max(float(rate) for rate, _ in answers)
    yield Row(f"the noise alone, on {answers[0][1]}", f"{draws / 1e6:,.0f} M draws/s", "", None, ratio=" ")
    for job in JOBS:
        yield job_row(bench, job, draws)
    yield viterbi_row(bench)
    yield loss_row()

"""`linklab sweep`: its engines beside the peers, its threads, and its memory."""

from collections.abc import Iterator

from bench.measure import Bench, Measurement, measure
from bench.table import Row, speed_row

SAMPLES_PER_SYMBOL = 100
BITS_PER_SYMBOL = {"ask": 1, "fsk": 1, "8qam": 3}
# About a second of work each, since our time includes the start of the program and that of the peers does not.
WAVEFORM_SYMBOLS = 12_000_000
SYMBOL_BITS = 1_000_000_000
PEER_SYMBOLS = 1_000_000
THREADS_RATIO = 1.8
RARE_TOLERANCE = 0.05
RARE_SECONDS = 5
FLAT_RATIO = 1.1

# Under the peers' names for them, at the peers' levels. Then how many times NumPy's rate is the target.
SYMBOL_JOBS = {
    "bpsk": ("--modulation bpsk --ebn0 6", 5),
    "hamming74": ("--modulation bpsk --edc hamming:r=3 --ebn0 4", 4),
}
RARE_JOBS = ("--modulation 8qam --ebn0 18", "--modulation bpsk --edc hamming:r=3 --ebn0 14")


def sweep(options: str, threads: int = 1) -> Measurement:
    return measure("linklab", ["sweep", *options.split(), "--seed", "1", "--threads", str(threads)])


def count(engine: str, options: str, bits: int, threads: int = 1) -> Measurement:
    return sweep(f"--engine {engine} {options} --max-errors 0 --max-bits {bits}", threads)


def bits_per_cpu_second(engine: str, options: str, bits: int) -> float:
    result = count(engine, options, bits)
    return float(result.report["bits"]) / result.cpu_seconds


def waveform(bench: Bench, modulation: str) -> Iterator[Row]:
    bits = BITS_PER_SYMBOL[modulation]
    options = f"--modulation {modulation} --samples-per-symbol {SAMPLES_PER_SYMBOL} --ebn0 6"
    work, job = f"`--engine waveform`, `{modulation}`", (modulation, str(SAMPLES_PER_SYMBOL), str(PEER_SYMBOLS * bits))
    ours, peer = bench.in_turns(
        lambda: bits_per_cpu_second("waveform", options, WAVEFORM_SYMBOLS * bits) * SAMPLES_PER_SYMBOL / bits,
        lambda: bench.peer_rate("numpy_chain.py", *job, "box-muller"),
    )
    yield speed_row(work, "samples", ours, "numpy_chain.py", peer, 6)
    yield speed_row(work, "samples", ours, "GNU Radio", bench.optional_peer_rate("gnuradio_chain.py", *job))


def symbol(bench: Bench, job: str) -> Iterator[Row]:
    options, times = SYMBOL_JOBS[job]
    ours, peer = bench.in_turns(
        lambda: bits_per_cpu_second("symbol", options, SYMBOL_BITS),
        lambda: bench.peer_rate("numpy_ber.py", job, "box-muller"),
    )
    work = f"`--engine symbol {options}`"
    yield speed_row(work, "bits", ours, "numpy_ber.py", peer, times)
    for name, source in (("IT++", "itpp_ber.cpp"), ("liquid-dsp", "liquid_ber.cpp")):
        yield speed_row(work, "bits", ours, name, bench.optional_peer_rate(source, job))


def two_threads(bench: Bench) -> Row:
    def bits_per_second(threads: int) -> float:
        result = count("symbol", SYMBOL_JOBS["bpsk"][0], 2 * SYMBOL_BITS, threads)
        return float(result.report["bits"]) / result.wall_seconds

    two, one = bench.in_turns(lambda: bits_per_second(2), lambda: bits_per_second(1), cores=2)
    return speed_row("two threads, `bpsk`, by wall time", "bits", two, "--threads 1", one, THREADS_RATIO)


def rare(options: str) -> Row:
    result = sweep(f"--engine rare {options}")
    ber, theory = result.report["ber"], result.report["ber_theory"]
    return Row(
        work=f"`--engine rare {options}`",
        ours=f"{ber:.3e} in {result.wall_seconds:.2f} s",
        peer=f"{theory:.3e} (exact theory)",
        ratio=f"{ber / theory:.3f}",
        target=f"within {RARE_TOLERANCE:.0%}, under {RARE_SECONDS} s",
        met=abs(ber / theory - 1) <= RARE_TOLERANCE and result.wall_seconds < RARE_SECONDS,
    )


def memory() -> Row:
    few, many = (count("symbol", SYMBOL_JOBS["bpsk"][0], bits).peak_mib for bits in (10**7, 10**9))
    return Row(
        work="peak memory of `linklab sweep`, 1e7 then 1e9 bits",
        ours=f"{few:.1f} then {many:.1f} MiB",
        ratio=f"{many / few:.2f}",
        target=f"ratio of {FLAT_RATIO} or less",
        met=many <= FLAT_RATIO * few,
    )


def rows(bench: Bench) -> Iterator[Row]:
    for modulation in BITS_PER_SYMBOL:
        yield from waveform(bench, modulation)
    for job in SYMBOL_JOBS:
        yield from symbol(bench, job)
    yield two_threads(bench)
    yield from map(rare, RARE_JOBS)
    yield memory()

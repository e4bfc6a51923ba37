"""The default link, in one process and over TCP: speed, memory, and one report for one seed."""

from collections.abc import Iterator

from bench.measure import Bench, measure, measure_over_tcp
from bench.table import Row, speed_row
from support.programs import Command, ProgramError

MEGABYTE = 1_000_000
BYTES_PER_SAMPLE = 4
MEMORY_LIMIT_MIB = 64
FLAT_RATIO = 1.1
INSTRUCTION_SETS = ("scalar", "ssse3", "sse4", "avx2", "avx512", "neon")


def noisy_file(bench: Bench, size: int) -> Command:
    # At 12 dB a few frames in a hundred are damaged, so the receiver both delivers and rejects.
    return ["--file", bench.random_file(size), "--ebn0", "12", "--seed", "1"]


def run_speed(bench: Bench) -> Row:
    arguments = noisy_file(bench, 2 * MEGABYTE)

    def samples_per_cpu_second() -> float:
        result = measure("linklab", ["run", *arguments])
        return float(result.report["samples"]) / result.cpu_seconds

    ours, peer = bench.in_turns(
        samples_per_cpu_second, lambda: bench.peer_rate("numpy_chain.py", "ask", "100", "3000000", "box-muller")
    )
    return speed_row("`linklab run --file`, 2 MB, by CPU time", "samples", ours, "numpy_chain.py", peer, times=5)


def tcp_speed(bench: Bench) -> Row:
    arguments = noisy_file(bench, 2 * MEGABYTE)

    def sample_bytes_per_second() -> float:
        transmitter, _ = measure_over_tcp(arguments)
        return float(transmitter.report["samples"]) * BYTES_PER_SAMPLE / transmitter.wall_seconds

    ours, peer = bench.in_turns(sample_bytes_per_second, lambda: bench.peer_rate("loopback.cpp"), cores=2)
    return speed_row("`linklab-tx` to `linklab-rx`, 2 MB, by wall time", "bytes", ours, "loopback.cpp", peer, times=0.5)


def peak_memory(bench: Bench, size: int) -> dict[str, float]:
    arguments = noisy_file(bench, size)
    transmitter, receiver = measure_over_tcp(arguments)
    alone = measure("linklab", ["run", *arguments])
    return {"linklab run": alone.peak_mib, "linklab-tx": transmitter.peak_mib, "linklab-rx": receiver.peak_mib}


def memory(bench: Bench) -> Iterator[Row]:
    small_file, large_file = peak_memory(bench, MEGABYTE), peak_memory(bench, 10 * MEGABYTE)
    for program, small in small_file.items():
        large = large_file[program]
        yield Row(
            work=f"peak memory of `{program}`, 1 MB then 10 MB",
            ours=f"{small:.1f} then {large:.1f} MiB",
            ratio=f"{large / small:.2f}",
            target=f"under {MEMORY_LIMIT_MIB} MiB, ratio of {FLAT_RATIO} or less",
            met=max(small, large) < MEMORY_LIMIT_MIB and large <= FLAT_RATIO * small,
        )


def processor_has(instruction_set: str) -> bool:
    try:
        measure("linklab", ["run", "--sigma", "1", "x"], {"LINKLAB_SIMD": instruction_set})
    except ProgramError as error:
        if "LINKLAB_SIMD" in str(error):
            return False
        raise
    return True


def one_seed(bench: Bench) -> Row:
    # The file is small enough for the report to hold the payload, and with no detector every wrong bit shows there.
    arguments = [*noisy_file(bench, 60_000), "--edc", "none"]
    reports = [result.report for result in measure_over_tcp(arguments)]
    names = [name for name in INSTRUCTION_SETS if processor_has(name)]
    reports += [measure("linklab", ["run", *arguments], {"LINKLAB_SIMD": name}).report for name in names]
    alike = reports.count(reports[0])
    errors = reports[0]["bit_errors"]
    return Row(
        work=f"one seed: both ends over TCP, and `run` on {', '.join(names)}",
        ours=f"{alike} of {len(reports)} reports alike, with {errors} bit errors",
        target="all alike",
        met=alike == len(reports) and "scalar" in names and errors > 0,
    )


def rows(bench: Bench) -> Iterator[Row]:
    yield run_speed(bench)
    yield tcp_speed(bench)
    yield from memory(bench)
    yield one_seed(bench)

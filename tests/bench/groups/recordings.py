"""Real links: packet radio beside Dire Wolf, long recordings, and CRC-32."""

import re
import shutil
import time
import wave
from collections.abc import Iterator
from pathlib import Path

from bench.groups.sweep import FLAT_RATIO
from bench.measure import Bench, Measurement, measure
from bench.table import Row, speed_row
from support.programs import ROOT, run

ATEST_PROFILES = {1200: "E+", 9600: "+"}
SENT_TEXT = re.compile(rb",The quick brown fox jumps over the lazy dog!  (\d{4}) of 0100$")
IN_STEP = 11


def decode(bench: Bench, baud: int, sound: Path) -> Measurement:
    runs = (measure("linklab", ["decode", "--preset", f"ax25-{baud}", "--samples", sound]) for _ in range(bench.rounds))
    return min(runs, key=lambda result: result.wall_seconds)


def dire_wolf(baud: int, sound: Path) -> tuple[float, int]:
    """Returns the seconds that it took, and how many of the frames sent it found."""
    start = time.perf_counter()
    # It prints a frame's bytes as they are, so its output need not be text.
    output = run(["sh", "-c", 'atest "$@" | tr -cd "[:print:]\n"', "-", *atest_options(baud), sound])
    return time.perf_counter() - start, len(set(re.findall(r"(\d{4}) of 0100", output)))


def atest_options(baud: int) -> list[str]:
    return ["-B", str(baud), "-P", ATEST_PROFILES[baud], "-F", "0"]


def noisy_packets(bench: Bench, baud: int, sound: Path) -> Row:
    ours = decode(bench, baud, sound)
    frames = [bytes.fromhex(frame["payload_hex"]) for frame in ours.report["frames"] if frame["status"] != "rejected"]
    matches = [SENT_TEXT.search(frame) for frame in frames]
    found, false = len({match[1] for match in matches if match}), matches.count(None)
    seconds, theirs = min(dire_wolf(baud, sound) for _ in range(bench.rounds))
    return Row(
        work=f"frames of 100 from `gen_packets -B {baud}`",
        ours=f"{found}, and {false} false, in {ours.wall_seconds:.2f} s",
        peer=f"{theirs} in {seconds:.2f} s (`atest {' '.join(atest_options(baud))}`)",
        target="more, none false, in less time",
        met=found > theirs and false == 0 and ours.wall_seconds < seconds,
    )


def ten_times_as_long(bench: Bench, baud: int, sound: Path) -> Row:
    repeated = bench.scratch / "repeated.wav"
    with wave.open(str(sound)) as source, wave.open(str(repeated), "wb") as copy:
        copy.setparams(source.getparams())
        copy.writeframes(10 * source.readframes(source.getnframes()))
    short, long = decode(bench, baud, sound), decode(bench, baud, repeated)
    growth = long.wall_seconds / short.wall_seconds
    return Row(
        work=f"the recording at {baud} bit/s, ten times as long",
        ours=f"{growth:.1f} times the time; {long.peak_mib:.1f} MiB against {short.peak_mib:.1f}",
        target=f"under {IN_STEP} times, and memory within {FLAT_RATIO:g} times",
        met=growth < IN_STEP and long.peak_mib <= FLAT_RATIO * short.peak_mib,
    )


def packet_radio(bench: Bench) -> Iterator[Row]:
    if not shutil.which("gen_packets"):
        yield Row("frames from `gen_packets`", "", "more than `atest`", None, "Dire Wolf not found")
        return
    sounds = {baud: bench.scratch / f"packets-{baud}.wav" for baud in ATEST_PROFILES}
    for baud, sound in sounds.items():
        run(["gen_packets", "-B", str(baud), "-r", "48000", "-n", "100", "-o", sound])
        yield noisy_packets(bench, baud, sound)
    yield ten_times_as_long(bench, 1200, sounds[1200])


def rows(bench: Bench) -> Iterator[Row]:
    yield from packet_radio(bench)
    detector, library = map(float, run([ROOT / "build" / "tests" / "crc_speed"]).split())
    yield speed_row("CRC-32 of 1,500 bytes, with packing the link's bits", "bits", detector, "libdeflate", library)

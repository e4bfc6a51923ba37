"""Real captures: a long logic capture beside sigrok, modems in noise beside minimodem, and long lists of edges."""

import random
import shutil
import subprocess
import time
import wave
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bench.measure import Bench, Measurement, measure
from bench.table import Row
from support.programs import Command

BAUD = 115_200
LOGIC_SAMPLES = 100_000_000
MODEMS = {"bell103": ("300", 300.0), "bell202": ("1200", 1200.0), "rtty": ("rtty", 45.45)}
SOUND_RATE = 48_000
EBN0_LEVELS = (13, 11, 9, 7, 5, 3)
WORDS = ["THE", "QUICK", "BROWN", "FOX", "JUMPS", "OVER", "A", "LAZY", "DOG", "123", "4567", "RYRY", "CQ", "DE", "K"]


def uart_bits(byte: int) -> list[int]:
    return [0, *(byte >> bit & 1 for bit in range(8)), 1]


def decode_uart(path: Path) -> Measurement:
    return measure("linklab", ["decode", "--preset", "uart-115200", "--samples", path])


def peer_output(command: Command, sent: bytes = b"") -> tuple[float, bytes]:
    start = time.perf_counter()
    output = subprocess.run(command, input=sent, capture_output=True, check=True).stdout
    return time.perf_counter() - start, output


def write_session(path: Path, rate: int) -> bytes:
    """Returns the characters, which follow each other with a short rest."""
    shapes = [
        bytes([*uart_bits(byte), 1][min(at * BAUD // rate, 10)] for at in range(int(10.4 * rate / BAUD)))
        for byte in range(256)
    ]
    sent = random.Random(1).randbytes(LOGIC_SAMPLES // len(shapes[0]))
    samples = b"\1" * 1000 + b"".join(shapes[byte] for byte in sent) + b"\1" * 1000
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        device = f"capturefile=logic-1\ntotal probes=1\nsamplerate={rate}\nprobe1=TX\nunitsize=1\n"
        archive.writestr("metadata", f"[global]\nsigrok version=0.5.2\n[device 1]\n{device}")
        for number, at in enumerate(range(0, len(samples), 1 << 22), 1):
            archive.writestr(f"logic-1-{number}", samples[at : at + (1 << 22)])
    return sent


def logic_capture(bench: Bench, rate: int) -> Row:
    work, target = f"100 M samples of a busy UART at {rate / 1e6:g} MHz", "the same bytes, ratio of 5 or more"
    if not shutil.which("sigrok-cli"):
        return Row(work, "", target, None, "`sigrok-cli` not found")
    path = bench.scratch / "uart.sr"
    sent = write_session(path, rate)
    sigrok: Command = ["sigrok-cli", "-i", path, "-P", f"uart:rx=TX:baudrate={BAUD}", "-B", "uart=rx"]
    received: set[bytes] = set()

    def our_seconds() -> float:
        result = decode_uart(path)
        received.add(bytes.fromhex(result.report["payload_hex"]))
        return result.wall_seconds

    def their_seconds() -> float:
        seconds, output = peer_output(sigrok)
        received.add(output)
        return seconds

    ours, theirs = bench.in_turns(our_seconds, their_seconds, cores=2)  # sigrok may use both
    same, ratio = received == {sent}, theirs / ours
    words = f"{len(sent):,} bytes, {'the same' if same else 'not the same'}, in {ours:.2f} s"
    return Row(work, words, target, same and ratio >= 5, f"{theirs:.1f} s (`sigrok-cli`)", f"{ratio:.1f}")


def wrong_characters(sent: bytes, received: bytes) -> int:
    """The fewest characters to change, add or drop."""
    row = list(range(len(received) + 1))
    for index, letter in enumerate(sent, 1):
        above, row = row, [index]
        for at, other in enumerate(received):
            row.append(min(above[at] + (letter != other), above[at + 1] + 1, row[at] + 1))
    return row[-1]


def add_noise(clean: Path, noisy: Path, baud: float, ebn0_db: int) -> None:
    """With a second of noise alone at each end."""
    with wave.open(str(clean)) as source:
        signal = np.pad(np.frombuffer(source.readframes(source.getnframes()), "<i2") / 32768, SOUND_RATE)
    sigma = (SOUND_RATE / baud / 4 / 10 ** (ebn0_db / 10)) ** 0.5
    samples = signal + np.random.default_rng(ebn0_db).normal(0, sigma, len(signal))
    with wave.open(str(noisy), "wb") as copy:
        copy.setparams((1, 2, SOUND_RATE, 0, "NONE", ""))
        copy.writeframes((samples * 32000 / abs(samples).max()).astype("<i2").tobytes())


def modem_in_noise(bench: Bench, preset: str) -> Row:
    sent = " ".join(random.Random(1).choices(WORDS, k=300)).encode()
    levels = ", ".join(map(str, EBN0_LEVELS))
    work, target = f"`{preset}`: wrong characters of {len(sent):,}, at an Eb/N0 of {levels} dB", "fewer at each level"
    if not shutil.which("minimodem"):
        return Row(work, "", target, None, "`minimodem` not found")
    mode, baud = MODEMS[preset]
    clean, noisy = bench.scratch / "clean.wav", bench.scratch / "noisy.wav"
    peer_output(["minimodem", "--tx", "-R", str(SOUND_RATE), "-f", clean, mode], sent)
    ours, theirs = [], []
    for level in EBN0_LEVELS:
        add_noise(clean, noisy, baud, level)
        report = measure("linklab", ["decode", "--preset", preset, "--samples", noisy]).report
        ours.append(wrong_characters(sent, bytes.fromhex(report["payload_hex"])))
        theirs.append(wrong_characters(sent, peer_output(["minimodem", "--rx", "-q", "-f", noisy, mode])[1]))
    met = all(our < their or our == 0 for our, their in zip(ours, theirs, strict=True))
    return Row(work, ", ".join(map(str, ours)), target, met, f"{', '.join(map(str, theirs))} (`minimodem`)")


def edge_list(bench: Bench, characters: int, seconds: int) -> Path:
    path = bench.scratch / f"edges-{characters}-{seconds}.vcd"
    with path.open("w") as dump:
        dump.write("$timescale 1 ns $end $var wire 1 ! TX $end $enddefinitions $end\n#0 1!\n")
        for index, byte in enumerate(random.Random(2).randbytes(characters), 1):
            for place, bit in enumerate(uart_bits(byte)):
                dump.write(f"#{round(1e9 * (index * seconds / characters + place / BAUD))} {bit}!\n")
    return path


def growth(bench: Bench, work: str, first: Path, second: Path, most: float) -> Row:
    peaks: dict[Path, float] = {}

    def seconds(path: Path) -> float:
        result = decode_uart(path)
        peaks[path] = result.peak_mib
        return result.wall_seconds

    later, earlier = bench.in_turns(lambda: seconds(second), lambda: seconds(first))
    ratio = later / earlier
    ours = f"{earlier:.2f} then {later:.2f} s; {peaks[first]:.1f} then {peaks[second]:.1f} MiB"
    return Row(f"a VCD at 1 ns: {work}", ours, f"ratio of {most} or less", ratio <= most, "", f"{ratio:.1f}")


def long_edge_lists(bench: Bench) -> Iterator[Row]:
    minute, hour, busy = edge_list(bench, 10_000, 60), edge_list(bench, 10_000, 3600), edge_list(bench, 100_000, 3600)
    yield growth(bench, "10,000 characters in a minute, then in an hour", minute, hour, 1.2)
    yield growth(bench, "10,000 then 100,000 characters in an hour", hour, busy, 11)


def rows(bench: Bench) -> Iterator[Row]:
    for rate in (24_000_000, 4_000_000):
        yield logic_capture(bench, rate)
    for preset in MODEMS:
        yield modem_in_noise(bench, preset)
    yield from long_edge_lists(bench)

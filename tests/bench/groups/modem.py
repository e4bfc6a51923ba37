"""The modem: decoding beside GNU Radio, what recovery loses, and what pulses and fading cost a sweep."""

import math
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bench.measure import LIBRARY_PEERS, Bench, cpu_seconds, measure
from bench.table import Row, speed_row
from support.programs import Report, run

PEER = "gnuradio_modem.py"
PEER_LINK = ["--modulation", "qpsk", "--pulse", "rrc", "--samples-per-symbol", "4"]
PERIOD = (1 << 15) - 1


def sweep(flags: str, bits: float) -> Report:
    return measure("linklab", f"sweep --threads 1 --seed 1 --max-errors 0 --max-bits {bits:g} {flags}".split()).report


def prbs15() -> list[int]:
    bits = [1] * 15
    while len(bits) < PERIOD:
        bits.append(bits[-14] ^ bits[-15])
    return bits


def prbs_error_rate(path: Path) -> float:
    """Of all the bits, under the one rotation and the one shift that fit their start."""
    bits = np.unpackbits(np.fromfile(path, np.uint8)) * 2.0 - 1
    received, sent = bits[0::2] + 1j * bits[1::2], np.tile(prbs15(), 2) * 2.0 - 1
    points = sent[0::2] + 1j * sent[1::2]
    match = np.fft.ifft(np.fft.fft(points) * np.fft.fft(received[:PERIOD]).conj()).conj()
    shift = int(abs(match).argmax())
    expected = np.resize(np.roll(points, -shift), len(received)) * 1j ** round(np.angle(match[shift]) / np.pi * 2)
    return float(np.mean([expected.real * received.real < 0, expected.imag * received.imag < 0]))


def peer_result(bench: Bench, path: Path) -> tuple[float, float]:
    """Its samples a second, and its error rate after it has locked."""
    words = run([bench.peers / PEER, "receive", path, "qpsk"]).split()
    return float(words[-1]), float(words[words.index("ber") + 1])


def beside_gnu_radio(bench: Bench) -> Iterator[Row]:
    work = "`decode` of 20 M samples of QPSK at 6 dB, 0.01 symbol rates and 50 ppm off"
    probe = subprocess.run(LIBRARY_PEERS["gnuradio_chain.py"].probe, capture_output=True, check=False)
    if probe.returncode != 0 or not (bench.peers / PEER).exists():
        yield Row(work, "", "ratio of 5 or more", None, f"`{PEER}` not found")
        return
    theirs, decoded, ours = (bench.scratch / name for name in ("theirs.cf32", "decoded.bin", "ours.cf32"))
    run([bench.peers / PEER, "make", theirs, "qpsk", "6", "--cfo", "0.01", "--ppm", "50", "--bits", "10000000"])
    _, peer_errors = peer_result(bench, theirs)
    command = ["decode", *PEER_LINK, "--timing", "recover", "--samples", str(theirs), "--output", str(decoded)]
    rate, peer_rate = bench.in_turns(
        lambda: theirs.stat().st_size / 8 / cpu_seconds(command), lambda: peer_result(bench, theirs)[0]
    )
    yield speed_row(work, "samples", rate, PEER, peer_rate, 5)
    errors = prbs_error_rate(decoded)
    peer_words = f"{peer_errors:.2e}, after 20,000 symbols"
    yield Row("the same, its error rate", f"{errors:.2e}, from the start", "no more", errors <= peer_errors, peer_words)

    decoded.write_bytes(np.packbits(np.resize(prbs15(), 400_000)).tobytes())
    cpu_seconds(["encode", *PEER_LINK, "--iq", "--file", str(decoded), "--samples-out", str(ours)])
    errors = peer_result(bench, ours)[1]
    yield Row("GNU Radio's receiver on what `encode` wrote", f"an error rate of {errors:g}", "none", errors == 0)


def recovery_loss(modulation: str, ebn0: float, signal: str, limit: float) -> Row:
    link = f"--modulation {modulation} --max-payload 256"
    channel = "--phase 77 --carrier-offset 0.05 --clock-ppm 100 --delay 1.3"
    point = sweep(f"{link} {signal} {channel} --timing recover --ebn0 {ebn0}", 4e6)
    # Theory's logarithm is nearly a straight line over so short a way.
    here, lower = (math.log(sweep(f"{link} --ebn0 {level}", 1)["ber_theory"]) for level in (ebn0, ebn0 - 0.3))
    loss = 0.3 * (math.log(point["ber"]) - here) / (lower - here)
    work = f"the loss of recovery: `{modulation} {signal}` at {ebn0:g} dB"
    return Row(work, f"{loss:.2f} dB", f"under {limit:g} dB", loss < limit)


def relative_speed(bench: Bench, flags: str, more: str, bits: float, share: float) -> Row:
    def rate(all_flags: str) -> float:
        point = sweep(f"--ebn0 6 {all_flags}", bits)
        return float(point["bits"] / point["seconds"])

    ours, plain = bench.in_turns(lambda: rate(f"{flags} {more}"), lambda: rate(flags))
    return speed_row(f"`sweep {flags} {more}`", "bits", ours, f"no {more.split()[0]}", plain, share)


def rows(bench: Bench) -> Iterator[Row]:
    yield from beside_gnu_radio(bench)
    for signal in ("--iq --pulse rrc --samples-per-symbol 4", "--pulse rect"):
        for modulation, ebn0, limit in (("bpsk", 4, 0.3), ("qpsk", 4, 0.3), ("qpsk", 7, 0.3), ("16qam", 10, 0.6)):
            yield recovery_loss(modulation, ebn0, signal, limit)
    for samples in ("", " --iq"):
        waveform = f"--engine waveform --modulation qpsk --samples-per-symbol 4{samples}"
        yield relative_speed(bench, waveform, "--pulse rrc", 5e7, 0.5)
    yield relative_speed(bench, "--engine symbol --modulation bpsk", "--fading rayleigh", 2e8, 0.334)
    yield relative_speed(bench, "--engine symbol --modulation bpsk", "--fading rayleigh:doppler=0.01", 5e7, 0)

"""Measures linklab's programs and the peers."""

import os
import random
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from support.programs import BIN, FREE_PORT, Command, Process, ProgramError, Report, parse_report, run, started

# GNU time prints what wait4 says of its child. Python cannot ask directly: a child's peak memory starts at its
# parent's, and the interpreter is larger than the programs.
RUSAGE = ["time", "--quiet", "--format", "%U %S %M"]

Figure = TypeVar("Figure", float, float | None)  # None where a peer is missing


@dataclass(frozen=True)
class LibraryPeer:
    probe: Command  # it succeeds where the library is installed
    flags: Command = ()  # for the compiler


def native_peer(headers: list[str], flags: list[str]) -> LibraryPeer:
    probe = ["c++", "-E", "-x", "c++", *(f"-include{header}" for header in headers), "-"]
    return LibraryPeer(probe, ["-O3", "-march=native", *flags])


LIBRARY_PEERS = {
    "itpp_ber.cpp": native_peer(["itpp/itcomm.h"], ["-DNDEBUG", "-litpp"]),
    "liquid_ber.cpp": native_peer(["liquid/liquid.h", "fec.h"], ["-lliquid", "-lfec"]),
    "gnuradio_chain.py": LibraryPeer(["/usr/bin/python3", "-c", "import gnuradio"]),
}


@dataclass(frozen=True)
class Measurement:
    report: Report
    wall_seconds: float
    cpu_seconds: float
    peak_mib: float


def collect(process: Process, start: float) -> Measurement:
    output = process.finish()
    wall_seconds = time.perf_counter() - start
    user, system, peak_kib = map(float, process.log_file.read_text().split()[-3:])
    return Measurement(parse_report(output), wall_seconds, user + system, peak_kib / 1024)


def measure(program: str, arguments: Command, environment: Mapping[str, str] | None = None) -> Measurement:
    """Runs one of linklab's programs with --json."""
    start = time.perf_counter()
    with started([*RUSAGE, BIN / program, *arguments, "--json"], environment) as process:
        return collect(process, start)


def cpu_seconds(arguments: Command) -> float:
    """Runs `linklab` for its files alone, with no JSON to write."""
    with started([*RUSAGE, BIN / "linklab", *arguments, "--quiet"]) as process:
        process.finish()
        user, system, _ = map(float, process.log_file.read_text().split()[-3:])
        return user + system


def measure_over_tcp(arguments: Command) -> tuple[Measurement, Measurement]:
    """Returns the transmitter's measurement and the receiver's."""
    start = time.perf_counter()
    with started([*RUSAGE, BIN / "linklab-rx", "--listen", FREE_PORT, "--once", "--json"]) as receiver:
        transmitter = measure("linklab-tx", ["--connect", receiver.address(), *arguments])
        return transmitter, collect(receiver, start)


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Keeps what is started meanwhile on so many cores."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@dataclass(frozen=True)
class Bench:
    peers: Path
    scratch: Path
    rounds: int

    def in_turns(self, ours: Callable[[], float], peer: Callable[[], Figure], cores: int = 1) -> tuple[float, Figure]:
        """The two figures of the round with the median ratio.

        They take turns on the same cores, since each core of a shared machine drifts in speed by itself.
        """
        with on_cores(cores):
            rounds = [(ours(), peer()) for _ in range(self.rounds)]
        rounds.sort(key=lambda figures: figures[0] / (figures[1] or 1))
        return rounds[(len(rounds) - 1) // 2]

    def random_file(self, size: int) -> Path:
        path = self.scratch / f"random-{size}.bin"
        path.write_bytes(random.Random(size).randbytes(size))
        return path

    def peer_rate(self, name: str, *arguments: str) -> float | None:
        """Runs a peer, whose last line is its rate. Returns None if it is not there."""
        program = self.peers / name
        if not program.exists():
            return None
        if program.suffix == ".cpp":
            program = self._compile(program)
        return last_number(program, *arguments)

    def optional_peer_rate(self, name: str, *arguments: str) -> float | None:
        """The same for a peer whose library need not be installed."""
        installed = subprocess.run(LIBRARY_PEERS[name].probe, input=b"", capture_output=True, check=False)
        return self.peer_rate(name, *arguments) if installed.returncode == 0 else None

    def _compile(self, source: Path) -> Path:
        program = self.scratch / source.stem
        flags = LIBRARY_PEERS[source.name].flags if source.name in LIBRARY_PEERS else ["-O2"]
        command: Command = ["c++", "-std=c++17", source, *flags, "-o", program]
        if not program.exists() and subprocess.run(command, check=False).returncode != 0:
            raise ProgramError(f"{source} does not compile")
        return program


def last_number(program: Path, *arguments: str) -> float:
    try:
        return float(run([program, *arguments]).split()[-1])
    except (IndexError, ValueError):
        raise ProgramError(f"{program} {' '.join(arguments)} printed no rate; run it to see why") from None

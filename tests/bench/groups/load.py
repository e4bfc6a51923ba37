"""One receiver under many transmitters, and under many transmissions."""

import re
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from bench.measure import Bench
from bench.table import Row
from support.programs import BIN, FREE_PORT, ROOT, Command, Process, parse_report, started

TRANSMITTERS = 200
TRANSMISSIONS = 10_000
FLAT_RATIO = 1.1
GOLDEN = ROOT / "tests" / "golden" / "1.0"


def proc_folder(process: Process) -> Path:
    """That of the program itself, which is a child of `timeout`."""
    parent = process.popen.pid
    return Path("/proc", Path(f"/proc/{parent}/task/{parent}/children").read_text().split()[0])


def peak_mib(process: Process) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", (proc_folder(process) / "status").read_text())[0]) / 1024


def descriptors(process: Process) -> int:
    time.sleep(0.2)  # the receiver closes a socket a moment after its transmitter does
    return len(list((proc_folder(process) / "fd").iterdir()))


def most_connected(log: str) -> int:
    connected = most = 0
    for event in re.findall(r"(connected|left)$", log, re.MULTILINE):
        connected += 1 if event == "connected" else -1
        most = max(most, connected)
    return most


def crowd(bench: Bench) -> Row:
    message = bench.random_file(50_000)
    gate = bench.scratch / "gate"
    with ExitStack() as running:
        receiver = running.enter_context(started([BIN / "linklab-rx", "--listen", FREE_PORT, "--ebn0", "20", "--json"]))
        # Each connects at once, and gets its message when all have.
        script = '{ until [ -e "$1" ]; do sleep 0.5; done; cat "$2"; } | "$0" --connect "$3" --file - --json'
        command: Command = ["sh", "-c", script, BIN / "linklab-tx", gate, message, receiver.address()]
        transmitters = [running.enter_context(started(command)) for _ in range(TRANSMITTERS)]
        deadline = time.monotonic() + 60
        while most_connected(receiver.log_file.read_text()) < TRANSMITTERS and time.monotonic() < deadline:
            time.sleep(0.1)
        start = time.perf_counter()
        gate.touch()
        intact = sum(parse_report(transmitter.finish())["intact"] for transmitter in transmitters)
        seconds = time.perf_counter() - start
        at_once, peak = most_connected(receiver.log_file.read_text()), peak_mib(receiver)
    return Row(
        work=f"{TRANSMITTERS} `linklab-tx` processes, 50 kB each, on the default link",
        ours=f"{at_once} at once, {intact} intact, in {seconds:.1f} s; the receiver peaks at {peak:.0f} MiB",
        target="all at once, all intact",
        met=at_once == intact == TRANSMITTERS,
    )


def transmit_once(address: str) -> bool:
    host, port = address.rsplit(":", 1)
    with socket.create_connection((host, int(port)), timeout=30) as connection:
        connection.sendall((GOLDEN / "transmitter.wire").read_bytes())
        connection.shutdown(socket.SHUT_WR)
        return connection.makefile("rb").read() == (GOLDEN / "receiver.wire").read_bytes()


def soak(bench: Bench) -> Row:
    command: Command = [BIN / "linklab-rx", "--listen", FREE_PORT, "--output", bench.scratch / "received"]
    with started(command) as receiver:
        address = receiver.address()
        start = time.perf_counter()
        right = sum(transmit_once(address) for _ in range(TRANSMISSIONS // 10))
        early_mib, early_descriptors = peak_mib(receiver), descriptors(receiver)
        right += sum(transmit_once(address) for _ in range(TRANSMISSIONS - TRANSMISSIONS // 10))
        seconds = time.perf_counter() - start
        late_mib, late_descriptors = peak_mib(receiver), descriptors(receiver)
    return Row(
        work=f"{TRANSMISSIONS:,} transmissions, a connection each, with the layer view; after a tenth, then all",
        ours=f"{right:,} right, in {seconds:.1f} s; {early_mib:.1f} then {late_mib:.1f} MiB; "
        f"{early_descriptors} then {late_descriptors} descriptors",
        ratio=f"{late_mib / early_mib:.2f}",
        target=f"ratio of {FLAT_RATIO} or less, no more descriptors",
        met=right == TRANSMISSIONS and late_mib <= FLAT_RATIO * early_mib and late_descriptors <= early_descriptors,
    )


def rows(bench: Bench) -> Iterator[Row]:
    yield crowd(bench)
    yield soak(bench)

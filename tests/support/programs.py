"""Runs the built programs, for the benchmarks and the compose check."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"
FREE_PORT = "127.0.0.1:0"
TIMEOUT_SECONDS = 600
TIMED_OUT = 124  # the exit status of `timeout`

Command = Sequence[str | Path]
Report = dict[str, Any]


class ProgramError(Exception):
    """A program failed, as opposed to reporting a damaged message."""


@dataclass
class Process:
    """A running program. Its output goes to files, so that it never waits for a reader."""

    popen: subprocess.Popen[bytes]
    output_file: Path
    log_file: Path

    def address(self) -> str:
        """Waits until a receiver listens, and returns its HOST:PORT."""
        return self.logged(r"listening on (\S+:\d+)\s")

    def logged(self, pattern: str) -> str:
        """Waits for a match in the log, and returns its first group."""
        deadline = time.monotonic() + 30
        while time.monotonic() < deadline and self.popen.poll() is None:
            if found := re.search(pattern, self.log_file.read_text()):
                return found[1]
            time.sleep(0.01)
        raise ProgramError(f"the log never matched {pattern}:\n{self.log_file.read_text()}")

    def finish(self) -> str:
        """Waits for the end, and returns the standard output. Exit status 1 is only damage by the channel."""
        # Without a timeout, wait() blocks instead of polling, so it times a program exactly.
        status = self.popen.wait()
        if status not in (0, 1):
            raise ProgramError(f"{self.popen.args!r} ended with status {status}:\n{self.log_file.read_text()}")
        return self.output_file.read_text()

    def stop(self) -> str:
        self.popen.terminate()
        return self.finish()


@contextmanager
def started(command: Command, environment: Mapping[str, str] | None = None) -> Iterator[Process]:
    """Starts a program under a time limit. It does not outlive the block, nor do its children."""
    with tempfile.TemporaryDirectory() as folder:
        output_file, log_file = Path(folder, "output"), Path(folder, "log")
        with output_file.open("wb") as output, log_file.open("wb") as log:
            popen = subprocess.Popen(
                ["timeout", "--foreground", str(TIMEOUT_SECONDS), *map(str, command)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=log,
                env={**os.environ, **(environment or {})},
                start_new_session=True,
            )
        try:
            yield Process(popen, output_file, log_file)
        finally:
            if popen.poll() in (None, TIMED_OUT):
                with suppress(ProcessLookupError):
                    os.killpg(popen.pid, signal.SIGKILL)
                popen.wait()


def run(command: Command, environment: Mapping[str, str] | None = None) -> str:
    with started(command, environment) as process:
        return process.finish()


def parse_report(output: str) -> Report:
    report: Report = json.loads(output)
    return report

"""The tests compare the installed module with the programs in build/bin."""

import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"


@pytest.fixture
def program():
    """Runs `linklab` with these words, and returns its JSON objects."""

    def run(*words):
        done = subprocess.run([BIN / "linklab", *map(str, words), "--json"], capture_output=True, timeout=120)
        assert done.returncode in (0, 1), done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run


@pytest.fixture
def receiver():
    """The address of a linklab-rx."""
    with subprocess.Popen(
        [BIN / "linklab-rx", "--listen", "127.0.0.1:0", "--quiet"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield "127.0.0.1:" + process.stderr.readline().partition("127.0.0.1:")[2].split()[0].rstrip(".,;")
        finally:
            process.terminate()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

from collections.abc import Callable, Mapping
from typing import TypedDict

import numpy
from numpy.typing import NDArray

version: str

class Flag(TypedDict):
    name: str
    group: str
    help: str
    type: str
    default: str
    choices: list[str]
    takes_list: bool

class _Always(TypedDict):
    json: bytes
    log: list[tuple[bool, str]]  # True for a warning
    values: dict[str, tuple[bytearray, bool]]  # True for float32

class Outcome(_Always, total=False):
    usage_error: bytes
    option: str
    io_error: bytes
    interruption: BaseException
    iq: bool
    dimensions: int
    render: Callable[[bytes], bytes]  # from a file's name

def commands() -> list[str]: ...
def flags(command: str, /) -> list[Flag]: ...
def did_you_mean(wrong: bytes, known: list[str], /) -> str: ...
def call(
    command: str,
    flags: Mapping[str, bytes],
    wanted: set[str],
    samples: NDArray[numpy.float32] | None,
    is_complex: bool,
    results_csv: bytes | None,
    progress: Callable[[str, float], object] | None,
    /,
) -> Outcome: ...

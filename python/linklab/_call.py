"""One call of a command: what it is given, and what comes of it as Python's values, warnings and errors."""

from __future__ import annotations

import dataclasses
import decimal
import errno
import json
import logging
import os
import re
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy
from numpy.typing import NDArray

from . import _core
from ._keywords import in_keywords, keyword_of
from ._settings import OptionError

_LOG = logging.getLogger("linklab")
_QUICK_SECONDS = 0.5
# int() refuses more than 4,300 digits, and a long code has that many codewords of one weight.
_LONG_NUMBERS = json.JSONDecoder(parse_int=lambda digits: int(decimal.Decimal(digits)))


class LinkWarning(UserWarning):
    """What the programs log as a warning."""


@dataclasses.dataclass
class Call:
    """It is plain data, so a result that keeps it can be pickled."""

    command: str
    settings: dict[str, bytes]
    samples: NDArray[Any] | None = None
    results_csv: bytes | None = None
    is_quick: bool = False  # so that a notebook may repeat it, unasked, for a figure

    @property
    def has_long_numbers(self) -> bool:
        return self.command == "analyze"

    def make(self, wanted: set[str], progress: Callable[[str, float], object] | None = None) -> _core.Outcome:
        """Runs it, and raises its errors. An interruption stays in the outcome only for a sweep."""
        start = time.perf_counter()
        outcome = self._run(wanted, progress)
        self.is_quick = time.perf_counter() - start < _QUICK_SECONDS
        for is_warning, line in outcome["log"]:
            if is_warning:
                warnings.warn(in_keywords(line), LinkWarning, stacklevel=3)
            else:
                _LOG.info("%s", in_keywords(line))
        self._raise_errors(outcome)
        return outcome

    def repeat(self, wanted: str, changes: dict[str, bytes]) -> _core.Outcome:
        """Runs it again for a figure or for values that cost too much to keep unasked. It writes no file."""
        again = dataclasses.replace(self, settings=self.settings | changes)
        outcome = again._run({wanted, "repeat"}, None)
        again._raise_errors(outcome)
        return outcome

    def _run(self, wanted: set[str], progress: Callable[[str, float], object] | None) -> _core.Outcome:
        is_complex = self.samples is not None and self.samples.dtype.kind == "c"
        floats = None if self.samples is None else self.samples.view(numpy.float32)
        return _core.call(self.command, self.settings, wanted, floats, is_complex, self.results_csv, progress)

    def _raise_errors(self, outcome: _core.Outcome) -> None:
        if "usage_error" in outcome:
            words = outcome["usage_error"].decode(errors="replace")
            named = {name for name in re.findall(r"--([\w-]+)", words) if name in self.settings}
            option = outcome.get("option", named.pop() if len(named) == 1 else "")
            raise OptionError(in_keywords(words), keyword_of(option) or None)
        if "io_error" in outcome:
            words = in_keywords(outcome["io_error"].decode(errors="replace"))
            # With the system's number, it becomes a FileNotFoundError or the like.
            causes = [number for number in errno.errorcode if f": {os.strerror(number)}." in words + "."]
            raise OSError(*causes[:1], words)
        if "interruption" in outcome and self.command != "sweep":
            raise outcome["interruption"]


def objects_in(lines: bytes | bytearray, long_numbers: bool = False) -> list[dict[str, Any]]:
    read: Callable[[str], Any] = json.loads
    if long_numbers:
        read = _LONG_NUMBERS.decode
    return [read(line) for line in lines.decode().splitlines()]


def arrays_in(outcome: _core.Outcome) -> dict[str, NDArray[Any]]:
    """The layers, in the order of the chain."""
    arrays: dict[str, NDArray[Any]] = {}
    for name, (values, holds_floats) in outcome["values"].items():
        array: NDArray[Any] = numpy.frombuffer(values, numpy.float32 if holds_floats else numpy.uint8)
        if name.endswith("samples") and outcome["iq"]:
            array = array.view(numpy.complex64)
        if name.endswith("points"):
            array = array.reshape(-1, outcome["dimensions"])
        arrays[name] = array
    arrays.pop("payload", None)
    return arrays

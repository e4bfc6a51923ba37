"""A sweep's progress, as one line that is drawn over and then rubbed out."""

from __future__ import annotations

import importlib
import sys
import time
from collections.abc import Callable
from typing import Any

from ._settings import OptionError

_DELAY_SECONDS = 0.25  # quick work needs no bar


class Progress:
    def __init__(self, wanted: bool | Callable[[float], object] | None) -> None:
        if not (wanted is None or isinstance(wanted, bool) or callable(wanted)):
            raise OptionError("give True, False, or a function that takes the share that is done.", "progress")
        self._in_notebook = "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")
        is_seen = self._in_notebook or bool(sys.stderr and sys.stderr.isatty())
        self._function = wanted if callable(wanted) else None
        self._draws = is_seen if wanted is None else wanted is True
        self._first_time = time.monotonic() + (0 if wanted else _DELAY_SECONDS)
        self._width = 0  # of what is drawn
        self._output: Any = None  # the notebook's

    def show(self, status: str, share_done: float) -> None:
        if self._function:
            self._function(share_done)
        elif self._draws and time.monotonic() >= self._first_time:
            self._draw(status)

    def rub_out(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, status: str) -> None:
        if not self._in_notebook:
            print("\r" + status.ljust(self._width), end="" if status else "\r", file=sys.stderr, flush=True)
        elif self._output:
            self._output.update({"text/plain": status}, raw=True)
        else:
            display = importlib.import_module("IPython.display").display
            self._output = display({"text/plain": status}, raw=True, display_id=True)
        self._width = len(status)

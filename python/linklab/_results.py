"""What the functions return. Each is the program's JSON as a dict, whose fields are attributes too."""

from __future__ import annotations

import csv
import functools
import io
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy
from numpy.typing import NDArray

from . import _core
from ._call import Call, arrays_in, objects_in
from ._figure import Figure, brief, folded_html, image_html, table_html
from ._keywords import flags_of
from ._settings import OptionError, settings_of


class Result(dict[str, Any]):
    """One JSON object: `result.ber` is `result["ber"]`."""

    _call: Call | None = None  # that gave it, if it can be repeated
    _given: Mapping[str, Any] = {}  # its fields as they came, whatever a user has added since

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this {type(self).__name__} has no {name!r}. Its fields are: {', '.join(self)}")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self:
            self[name] = value
        else:
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={brief(value)}' for name, value in self.items())})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        return self._table()

    def _table(self) -> str:
        return table_html(["field", "value"], ([name, brief(value)] for name, value in self.items()))


class Drawable(Result):
    """A result that has a figure."""

    def figure(self) -> Figure:
        """What plot= would draw."""
        return self._draw("plot")

    def _repr_html_(self) -> str:
        if self._call is None or not self._call.is_quick:
            return self._table()
        try:
            return folded_html(self._headline(), self._table()) + image_html(self._usual_figure())
        except (OptionError, OSError):
            return self._table()

    def _headline(self) -> str:
        return "Fields"

    def _usual_figure(self) -> Figure:
        return self.figure()

    def _draw(self, flag: str) -> Figure:
        outcome = self._repeat(flag)
        return Figure(outcome["render"])

    def _changes(self) -> dict[str, bytes]:
        """What makes a repeated call give this result alone."""
        return {}

    def _repeat(self, wanted: str) -> _core.Outcome:
        if self._call is None:
            raise OptionError(f"a message is not sent again for a figure. Give {wanted}= a file in the call itself.")
        outcome = self._call.repeat(wanted, self._changes())
        if objects_in(outcome["json"], self._call.has_long_numbers) != [self._given]:
            raise OptionError("the same call now gives another result. Has a file that it reads changed?")
        return outcome


class Layered(Drawable):
    _layers: dict[str, NDArray[Any]] | None = None

    @property
    def layers(self) -> dict[str, NDArray[Any]]:
        """What each stage wrote, from the top of the transmitter to the top of the receiver."""
        if self._call is None:
            raise AttributeError("layers")
        if self._layers is None:
            self._layers = arrays_in(self._repeat("layers"))
        return self._layers


class Report(Layered):
    """The outcome of one transmission, with fields such as intact, frames_lost, bit_errors and seed."""

    payload: bytes | Any = None  # what was delivered; None where it was too long to keep

    def diagram(self) -> Figure:
        """The time-sequence diagram of a run with ARQ."""
        if "window" not in self:
            raise OptionError("only a run with arq= has a diagram. For another, give diagram= a file.", "arq")
        return self._draw("diagram")

    @functools.cached_property
    def events(self) -> list[Result] | Any:
        """What happened at both stations of a run with ARQ. It is None for any other run, and for `send`."""
        if "window" not in self or self._call is None:
            return None
        values = self._repeat("events")["values"]
        return [Result(event) for event in objects_in(values["events"][0])] if values else []

    def _changes(self) -> dict[str, bytes]:
        return {"seed": b"%d" % self._given["seed"]}

    def _headline(self) -> str:
        frames = f"{self['frames_ok']} of {self['frames_sent']} frames ok"
        errors = f"{self['bit_errors']} of {self['bits']} bits wrong"
        return f"{'Intact' if self['intact'] else 'Damaged'}: {frames}, {errors}"

    def _usual_figure(self) -> Figure:
        return self.diagram() if "window" in self else self.figure()


class OfLineCode(Drawable):
    """A result that may be one of several, each for its own line code."""

    def _changes(self) -> dict[str, bytes]:
        return {"line-code": self._given["line_code"].encode()} if "line_code" in self._given else {}


class Signal(OfLineCode, Layered):
    """What `encode` makes."""

    @property
    def levels(self) -> NDArray[numpy.int64] | Any:
        """One for each chip, or None without a line code."""
        return numpy.array(self["levels"], numpy.int64) if "levels" in self else None

    @functools.cached_property
    def samples(self) -> NDArray[Any]:
        """Volts as float32, or with iq=True as complex64."""
        layers = arrays_in(self._repeat("samples")) if self._layers is None else self._layers
        return layers.get("samples", numpy.empty(0, numpy.float32))

    def _headline(self) -> str:
        return f"{len(self['bits'])} bits: {brief(self['bits'])}"


class Decoded(Layered):
    """What `decode` finds."""

    @property
    def payload(self) -> bytes:
        return bytes.fromhex(self["payload_hex"])

    def _headline(self) -> str:
        rejected = sum(frame["status"] == "rejected" for frame in self["frames"])
        return f"Delivered {brief(self.payload)}" + (f"; {rejected} rejected" if rejected else "")


class Analysis(OfLineCode):
    """What `analyze` derives. Its figure is a line code's spectrum."""

    def diagram(self) -> Figure:
        """The line code's states."""
        return self._draw(self._of_line_code("diagram"))

    def figure(self) -> Figure:
        return self._draw(self._of_line_code("plot"))

    def _of_line_code(self, wanted: str) -> str:
        if "line_code" not in self:
            raise OptionError("only the analysis of a line code has a figure.", "line_code")
        return wanted


class Point(Result):
    """One point of a sweep, with the columns of its CSV file."""


Item = TypeVar("Item", bound=Result)


class Results(list[Item]):
    """Several results of one call. pandas.DataFrame(results) makes a row of each."""

    _call: Call | None = None

    def figure(self) -> Figure:
        """What plot= would draw: the line codes side by side, or their spectra."""
        if self._call is None:
            raise OptionError("these results have no figure.")
        return Figure(self._call.repeat("plot", {})["render"])

    def _columns(self) -> list[str]:
        return list(dict.fromkeys(name for result in self for name in result))

    def _table(self) -> str:
        columns = self._columns()
        cells = ([result.get(name, "") for name in columns] for result in self)
        return table_html(
            columns, ([cell[:80] if isinstance(cell, str) else brief(cell) for cell in row] for row in cells)
        )

    def _has_figure(self) -> bool:
        return self._call is not None and self._call.is_quick

    def _repr_html_(self) -> str:
        try:
            if self._has_figure():
                return image_html(self.figure()) + folded_html(f"{len(self)} rows", self._table())
        except (OptionError, OSError):
            pass
        return self._table()


class Sweep(Results[Point]):
    """The points of a sweep."""

    def figure(self, **options: Any) -> Figure:
        """The curves. It takes the keywords of linklab.plot, such as y="fer"."""
        return draw_points(self, [], options)

    def __repr__(self) -> str:
        if not self:
            return "Sweep()"
        rates = ["ber", "ber_theory", "fer"] if self[0].get("utilisation") is None else ["utilisation", "throughput"]
        options = [name for name in self._columns() if name in flags_of("sweep") and len(self) > 1]
        columns = list(
            dict.fromkeys([name for name in options if name not in ("sigma", "max_bits")] + [self[0]["level"]] + rates)
        )
        rows = [columns] + [[brief(point.get(name)).strip("'") for name in columns] for point in self]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _has_figure(self) -> bool:
        return len(self) > 0

    def _columns(self) -> list[str]:
        """Those that differ from point to point."""
        columns = [name for name in super()._columns() if name not in ("point", "seconds")]
        return [
            name for name in columns if len(self) == 1 or any(point.get(name) != self[0].get(name) for point in self)
        ]


def draw_points(points: Iterable[Mapping[str, Any]], paths: list[bytes], options: Mapping[str, object]) -> Figure:
    rows = [{name: None if value != value else value for name, value in point.items()} for point in points]  # no NaN
    if not rows and not paths:
        raise OptionError("there are no points to draw. Give what linklab.sweep returned, or the name of its CSV file.")
    if not all("format_version" in row for row in rows):
        raise OptionError("points need all of their columns. Choose rows as you like, and the axes with x= and y=.")
    text = io.StringIO()
    table = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    table.writeheader()
    table.writerows(rows)
    settings = settings_of("plot", options) | ({"results": b"\0".join(paths)} if paths else {})
    return Figure(Call("plot", settings, results_csv=text.getvalue().encode() if rows else None).make(set())["render"])

"""A simulator of the data-link and physical layers.

Each function is a command of the programs, run in this process. Its keywords are the flags, with _ for -, and its
result has the fields of the command's JSON.

>>> import linklab
>>> linklab.run(b"hello", edc="crc32+hamming74", ebn0=12, seed=4).payload
b'hello'
"""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _core
from ._call import Call, LinkWarning, arrays_in, objects_in
from ._figure import Figure
from ._keywords import annotation, flags_of, help_of
from ._progress import Progress
from ._results import Analysis, Decoded, Point, Report, Result, Results, Signal, Sweep, draw_points
from ._settings import OptionError, message_bytes, path_bytes, sample_array, settings_of

__version__: str = _core.version
__all__ = [
    "Analysis", "Decoded", "Figure", "LinkWarning", "OptionError", "Point", "Report", "Result", "Results", "Signal",
    "Sweep", "analyze", "decode", "encode", "identify", "plot", "run", "send", "sweep",
]  # fmt: skip

_Message = str | bytes | bytearray | memoryview | None
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item", bound=Result)


def _with_flags(function: _Function) -> _Function:
    """Puts the command's flags into the function's docstring, and in place of **options in its signature."""
    command = function.__name__
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation(command, flag))
        for name, flag in flags_of(command).items()
        if name not in signature.parameters
    ]
    vars(function)["__signature__"] = signature.replace(parameters=own + keywords)
    function.__doc__ = inspect.cleandoc(function.__doc__ or "") + "\n" + help_of(command)
    return function


def _with_message(command: str, message: _Message, options: Mapping[str, object]) -> Call:
    settings = settings_of(command, options)
    if message is not None:
        for other in ("text", "hex", "bits", "file"):
            if other in settings:
                raise OptionError(f"a message and {other} are both given. Give one.", other)
        settings["text"] = message_bytes(message)
    return Call(command, settings)


def _wanted(layers: bool) -> set[str]:
    if not (layers is None or isinstance(layers, bool)):
        raise OptionError("give True or False.", "layers")
    return {"layers"} if layers else set()


def _results(kind: type[_Item], call: Call, outcome: _core.Outcome, layers: bool = False) -> Results[_Item]:
    results = Results(kind(fields) for fields in objects_in(outcome["json"], call.has_long_numbers))
    results._call = call
    for result in results:
        vars(result).update(_call=call, _given=dict(result))
        if layers:
            vars(result)["_layers"] = arrays_in(outcome)
    return results


def _report(call: Call, outcome: _core.Outcome, keeps_payload: bool, layers: bool) -> Report:
    (report,) = _results(Report, call, outcome, layers)
    if keeps_payload:
        report.payload = bytes(outcome["values"].get("payload", (b"", False))[0])
    elif "payload_hex" in report:
        report.payload = bytes.fromhex(report["payload_hex"])
    return report


@_with_flags
def run(message: _Message = None, *, layers: bool = False, **options: Any) -> Report:
    """Sends a message through the channel, with both ends in this process.

    The message is bytes, or a string, which is sent as UTF-8. The report has the fields of `linklab run --json`, and
    `payload`. Its `layers` are what each stage wrote, as arrays. They are kept at once with layers=True, and are
    otherwise made when they are first read.
    """
    call = _with_message("run", message, options)
    keeps_payload = "output" not in call.settings  # a file may take more than memory can
    outcome = call.make(_wanted(layers) | ({"payload"} if keeps_payload else set()))
    return _report(call, outcome, keeps_payload, layers)


@_with_flags
def send(message: _Message = None, **options: Any) -> Report:
    """Sends a message to a linklab-rx, as linklab-tx does, and returns the receiver's report.

    It raises OSError if the connection fails.
    """
    call = _with_message("send", message, options)
    report = _report(call, call.make(set()), False, False)
    report._call = None  # a figure must not send the message again
    return report


@_with_flags
def sweep(*, progress: bool | Callable[[float], object] | None = None, **options: Any) -> Sweep:
    """Measures error rates over a range of noise levels, for one link or many, beside exact theory.

    An option of the link or the channel may be a list, a range or an array, and lists multiply out. The points go
    straight into pandas.DataFrame. Other threads run meanwhile.

    A terminal or a notebook shows the progress. progress=False hides it, and a function is called with the share that
    is done. Ctrl-C raises KeyboardInterrupt, whose attribute `points` holds the finished ones.
    """
    bar = Progress(progress)
    try:
        outcome = Call("sweep", settings_of("sweep", options)).make(set(), bar.show)
        points = Sweep(Point(fields) for fields in objects_in(outcome["json"]))
        if "interruption" in outcome:
            vars(outcome["interruption"])["points"] = points
            raise outcome["interruption"]
        bar.show("done", 1)
    finally:
        bar.rub_out()
    return points


@_with_flags
def encode(message: _Message = None, *, layers: bool = False, **options: Any) -> Signal | Results[Signal]:
    """Runs a message down through the stages that you name.

    The signal has `bits` as a string, and `levels`, `samples` and `layers` as arrays. Several line codes give a list of
    signals.
    """
    call = _with_message("encode", message, options)
    signals = _results(Signal, call, call.make(_wanted(layers)), layers)
    return signals[0] if len(signals) == 1 else signals


@_with_flags
def decode(samples: Any = None, *, layers: bool = False, **options: Any) -> Decoded:
    """Runs a signal back up through the stages that you name.

    `samples` is a row of real or complex numbers, in volts, or the name of a recording. An array is taken to have the
    link's own sample rate, unless you give sample_rate. The result has `payload`, `bits`, `frames` and `layers`.
    """
    if isinstance(samples, str) and samples and not samples.strip("01") and "sample_format" not in options:
        raise OptionError("this is no file. Bits go in bits=.", "samples")
    is_array = samples is not None and not isinstance(samples, (str, os.PathLike))
    settings = settings_of("decode", options | {"samples": "samples" if is_array else samples})
    call = Call("decode", settings, sample_array(samples) if is_array else None)
    return _results(Decoded, call, call.make(_wanted(layers)), layers)[0]


@_with_flags
def analyze(line_code: str | Iterable[str] | None = None, **options: Any) -> Analysis | Results[Analysis]:
    """Derives a line code's states, runs and exact spectrum, or with `edc` a code's distance, weights and matrices.

    Several line codes give a list.
    """
    call = Call("analyze", settings_of("analyze", options | {"line_code": line_code}))
    analyses = _results(Analysis, call, call.make(set()))
    return analyses[0] if len(analyses) == 1 else analyses


@_with_flags
def identify(levels: Any = None, **options: Any) -> Results[Result]:
    """Lists every line code and convention that turns the bits into the levels.

    If none does, the list holds the nearest, whose field `exact` is False.
    """
    outcome = Call("identify", settings_of("identify", options | {"levels": levels})).make(set())
    return Results(Result(fields) for fields in objects_in(outcome["json"]))


@_with_flags
def plot(*results: Any, **options: Any) -> Figure:
    """Draws the points of sweeps in one figure. Each argument is a list of points, a DataFrame or a CSV file."""
    points: list[Mapping[str, Any]] = []
    paths = []
    for result in results:
        if isinstance(result, (str, os.PathLike)):
            paths.append(path_bytes(result, "results"))
            continue
        rows = result.to_dict("records") if hasattr(result, "columns") else result
        if not isinstance(rows, list) or not all(isinstance(row, Mapping) for row in rows):
            raise OptionError("give a list of points, a DataFrame, or the name of a CSV file.", "results")
        points += rows
    return draw_points(points, paths, options)

"""Python's values as the text that the flags take, and arrays as the samples that `decode` takes."""

from __future__ import annotations

import decimal
import itertools
import math
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat

import numpy
from numpy.typing import NDArray

from . import _core
from ._keywords import flags_of, keyword_of, takes_list

MAX_ITEMS = 1 << 24  # in a list, so that an endless iterator is an error


class OptionError(ValueError):
    """A bad option or input. `keyword` is the one at fault, or None if it is not one alone."""

    __module__ = "linklab"  # as a traceback names it

    def __init__(self, message: str, keyword: str | None = None) -> None:
        super().__init__(f"{keyword}: {message}" if keyword and keyword not in message else message)
        self.keyword = keyword


def settings_of(command: str, options: Mapping[str, object]) -> dict[str, bytes]:
    """By the flags' names. None stands for an option that is not given."""
    flags = flags_of(command)
    settings = {}
    for keyword, value in options.items():
        flag = flags.get("return_" if keyword == "return" else keyword)
        if flag is None:
            known = [flag["name"] for flag in flags.values()]
            guess = _core.did_you_mean(keyword.replace("_", "-").encode(errors="replace"), known)
            guess = re.sub(r"--([\w-]+)", lambda name: keyword_of(name[1]), guess)
            raise OptionError(f"unknown keyword {keyword!r}. {guess}help(linklab.{command}) lists them.", keyword)
        if value is not None and not (keyword == "explain" and value is False):
            settings[flag["name"]] = _setting(command, keyword, flag, value)
    return settings


def _setting(command: str, keyword: str, flag: _core.Flag, value: object) -> bytes:
    if keyword == "text":
        return message_bytes(value, keyword)
    if flag["type"] == "file":
        return path_bytes(value, keyword)
    if isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value[()]

    if isinstance(value, str):
        text = value
    elif keyword == "explain" and value is True:
        text = "text"
    elif isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray, Mapping)) and keyword != "hex":
        text = _list_text(command, keyword, flag, value)
    elif keyword in ("hex", "bits", "levels"):
        raise OptionError(f"write its digits in quotes, and not as {type(value).__name__}.", keyword)
    else:
        text = _word(keyword, flag, value)
    if "\0" in text:
        raise OptionError("it cannot hold a null character.", keyword)
    return _utf8(text, keyword)


def _list_text(command: str, keyword: str, flag: _core.Flag, values: Iterable[object]) -> str:
    if not takes_list(command, flag):
        advice = ' Join stages with +, as in "crc32+hamming74".' if keyword == "edc" else ""
        raise OptionError(f"give one value. Only sweep takes lists, for the link and the channel.{advice}", keyword)
    if isinstance(values, numpy.ndarray) and values.ndim > 1:
        raise OptionError(f"give one row of values, and not an array of shape {values.shape}.", keyword)
    items = list(itertools.islice(values, MAX_ITEMS + 1))
    if len(items) > MAX_ITEMS:
        raise OptionError(f"a list holds at most {MAX_ITEMS:,} values.", keyword)
    if keyword in ("bits", "levels"):
        return " ".join(_signal_word(keyword, index, item) for index, item in enumerate(items))
    if not items and flag["type"] != "positions":
        raise OptionError("the list is empty. Give at least one value.", keyword)
    return ",".join("none" if item is None else _word(keyword, flag, item) for item in items)


def _signal_word(keyword: str, index: int, item: object) -> str:
    """One item is one value. As typed text, 10 would be a 1 and a 0."""
    if isinstance(item, (numbers.Real, numpy.bool_)):
        number = _as_float(item)
        if keyword == "bits" and number in (0, 1):
            return "1" if number else "0"
        if keyword == "levels" and math.isfinite(number):
            return f"{number:#.17g}"
    wanted = "0 or 1" if keyword == "bits" else "a finite number"
    raise OptionError(f"the item at index {index} is not {wanted}.", keyword)


def _as_float(number: SupportsFloat) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf


def _word(keyword: str, flag: _core.Flag, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, numpy.bool_)):
        if flag["type"] != "switch":
            raise OptionError(f"it is no switch, so it cannot be {value}. None leaves an option out.", keyword)
        return str(value).lower()
    if isinstance(value, (int, numpy.integer)):
        if abs(int(value)) >= 1 << 128:
            raise OptionError("this number is too large.", keyword)
        return str(int(value))
    if isinstance(value, (float, numpy.floating)):
        return str(value).removesuffix(".0")  # so that 1e6 is a whole number
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return _word(keyword, flag, _as_float(value))
    raise OptionError(f"give a number or a string, and not {type(value).__name__}.", keyword)


def _utf8(text: str, keyword: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError as error:
        raise OptionError(f"character {error.start} is half of a surrogate pair, which UTF-8 lacks.", keyword) from None


def message_bytes(message: object, keyword: str = "message") -> bytes:
    if isinstance(message, str):
        return _utf8(message, keyword)
    if isinstance(message, (bytes, bytearray, memoryview)):
        return bytes(message)
    advice = "A file goes in file=." if isinstance(message, os.PathLike) else "Bits go in bits=."
    raise OptionError(f"give bytes or a string, and not {type(message).__name__}. {advice}", keyword)


def path_bytes(path: object, keyword: str) -> bytes:
    if not isinstance(path, (str, os.PathLike)):
        raise OptionError(f"give the name of a file, and not {type(path).__name__}.", keyword)
    name = os.fsdecode(path)
    if "\0" in name:
        raise OptionError("the name of a file cannot hold a null character.", keyword)
    return _utf8(name, keyword)


def sample_array(samples: object) -> NDArray[Any]:
    """A copy of its own, so that nothing can change it while it is read."""
    if isinstance(samples, Mapping):
        raise OptionError("give an array, such as the `samples` of what encode returned.", "samples")
    if isinstance(samples, numpy.ma.MaskedArray):
        raise OptionError("a masked array has gaps. Fill them, as with samples.filled(0).", "samples")
    try:
        array = numpy.asarray(samples)
    except (TypeError, ValueError) as error:
        raise OptionError(f"it does not make an array: {error}", "samples") from None
    if array.dtype.kind not in "biufc":
        raise OptionError(f"give real or complex numbers, and not an array of {array.dtype}.", "samples")
    if array.ndim != 1:
        raise OptionError(
            f"give one row, and not an array of shape {array.shape}. I and Q go in as I + 1j * Q.", "samples"
        )
    with numpy.errstate(over="ignore", invalid="ignore"):
        volts: NDArray[Any] = numpy.array(array, dtype=numpy.complex64 if array.dtype.kind == "c" else numpy.float32)
    if not (is_finite := numpy.isfinite(volts)).all():
        index = is_finite.argmin()
        raise OptionError(
            f"the one at index {index} is {array[index]}. Each must be finite, and fit a float32.", "samples"
        )
    return volts

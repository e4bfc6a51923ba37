"""Python's values as the text that the flags take, and arrays as the samples that `decode` takes."""

from __future__ import annotations

import itertools
import numbers
import os
from collections.abc import Iterable, Mapping

import numpy
from numpy.typing import NDArray

from . import _core
from ._keywords import flags_of, in_keywords

MAX_ITEMS = 1 << 24  # in a list, so that an endless iterator is an error
_SIGNALS = ("bits", "levels")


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
            guess = in_keywords(_core.did_you_mean(keyword.replace("_", "-").encode(errors="replace"), known))
            raise OptionError(f"unknown keyword {keyword!r}. {guess}help(linklab.{command}) lists them.", keyword)
        if value is not None:
            settings[flag["name"]] = _setting(keyword, flag, value)
    return settings


def _setting(keyword: str, flag: _core.Flag, value: object) -> bytes:
    if keyword == "text":
        return message_bytes(value, keyword)
    if flag["type"] == "file":
        return path_bytes(value, keyword)
    if keyword == "explain" and isinstance(value, bool):
        value = "text"
    if keyword in ("hex", "bits") and isinstance(value, numbers.Number):
        raise OptionError("write it in quotes, since a number keeps no leading zeros.", keyword)
    text = value if isinstance(value, str) else _text(keyword, value)
    if "\0" in text:
        raise OptionError("it cannot hold a null character.", keyword)
    return _utf8(text, keyword)


def _text(keyword: str, value: object) -> str:
    if isinstance(value, numpy.ndarray):
        if value.ndim > 1:
            raise OptionError(f"give one row of values, and not an array of shape {value.shape}.", keyword)
        if value.ndim == 0:
            value = value[()]
    if isinstance(value, (str, bytes, bytearray, Mapping)) or not isinstance(value, Iterable):
        return _word(keyword, value)
    items = list(itertools.islice(value, MAX_ITEMS + 1))
    if len(items) > MAX_ITEMS:
        raise OptionError(f"a list holds at most {MAX_ITEMS:,} values.", keyword)
    words = ("none" if item is None else _word(keyword, item) for item in items)
    return (" " if keyword in _SIGNALS else ",").join(words)


def _word(keyword: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, numpy.bool_)):
        return str(int(value)) if keyword in _SIGNALS else str(value).lower()
    if isinstance(value, (int, numpy.integer)) and abs(int(value)) < 1 << 128:
        return str(int(value))
    if isinstance(value, (float, numpy.floating)):
        return str(value).removesuffix(".0")  # so that 1e6 is a whole number
    if isinstance(value, int):
        raise OptionError("this number is too large.", keyword)
    raise OptionError(f"give a number, a string, or a list of these, and not {type(value).__name__}.", keyword)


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
    raise OptionError(
        f"give bytes or a string, and not {type(message).__name__}. An array goes in bits=, or give its tobytes().",
        keyword,
    )


def path_bytes(path: object, keyword: str) -> bytes:
    if not isinstance(path, (str, os.PathLike)):
        raise OptionError(f"give the name of a file, and not {type(path).__name__}.", keyword)
    name = os.fsdecode(path)
    if "\0" in name:
        raise OptionError("the name of a file cannot hold a null character.", keyword)
    return _utf8(name, keyword)


def sample_array(samples: object) -> NDArray[numpy.float32] | NDArray[numpy.complex64]:
    """A copy of its own, so that nothing can change it while it is read."""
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
    with numpy.errstate(over="ignore", invalid="ignore"):  # the reader names the first sample that is not finite
        if array.dtype.kind == "c":
            return numpy.array(array, dtype=numpy.complex64)
        return numpy.array(array, dtype=numpy.float32)

"""A command's flags as keywords: their names, types and help. The build imports this, so it needs no NumPy."""

from __future__ import annotations

import functools
import keyword
import re
import textwrap

from . import _core

_ANNOTATIONS = {
    "switch": "bool",
    "file": "str | os.PathLike[str]",
    "whole": "float | str",  # so that 1e6 will do
    "real": "float | str",
    "positions": "int | str | Iterable[int]",
    "scheme": "str",
    "words": "str",
    "other": "float | str",
}
_SIGNALS = {"bits": "str | ArrayLike", "levels": "str | ArrayLike", "samples": "str | os.PathLike[str] | ArrayLike"}
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z0-9-]*)")


def keyword_of(flag: str) -> str:
    """The flag line-code is the keyword line_code, and return is return_."""
    name = flag.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


def in_keywords(words: str) -> str:
    """A message of the programs, with each --flag written as its keyword."""
    known = {
        flag["name"]
        for command in ("run", "send", "sweep", "decode", "analyze", "plot")
        for flag in flags_of(command).values()
    }
    return _FLAG.sub(lambda flag: keyword_of(flag[1]) if flag[1] in known | {"layers"} else flag[0], words)


@functools.cache
def flags_of(command: str) -> dict[str, _core.Flag]:
    """By keyword, in the order of --help."""
    return {keyword_of(flag["name"]): flag for flag in _core.flags(command)}


def annotation(command: str, flag: _core.Flag) -> str:
    kinds = _SIGNALS.get(flag["name"], _ANNOTATIONS[flag["type"]])
    sweeps_number = command == "sweep" and flag["type"] in ("whole", "real") and flag["group"] != "Experiment"
    names_codes = flag["name"] == "line-code" and command in ("encode", "analyze", "identify")
    if flag["type"] != "positions" and (
        flag["takes_list"] or names_codes or (sweeps_number and flag["name"] != "seed")
    ):
        kinds += " | Iterable[Any]"
    return kinds + " | None"


def help_of(command: str) -> str:
    """The part of a docstring that lists the keywords."""
    lines = []
    group = ""
    for name, flag in flags_of(command).items():
        if flag["group"] != group:
            group = flag["group"]
            lines += ["", group.partition(" (")[0] + ":"]
        default = f" (default: {flag['default']})" if flag["default"] else ""
        words = re.sub(r"; - is standard \w+", "", in_keywords(flag["help"]))
        lines += textwrap.wrap(f"{name}: {words}{default}", 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
    return "\n".join(lines)

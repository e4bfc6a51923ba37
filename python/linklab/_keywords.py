"""A command's flags as keywords: their names, types and help. The build imports this, so it needs no NumPy."""

from __future__ import annotations

import functools
import keyword
import re
import textwrap

from . import _core

_NUMBER = "SupportsFloat | str"  # NumPy's numbers too, and 1e6 for a whole one
_BY_TYPE = {
    "switch": "bool",
    "file": "str | os.PathLike[str]",
    "whole": _NUMBER,
    "real": _NUMBER,
    "positions": "SupportsIndex | str",
    "scheme": "str",
    "words": "str",
    "other": _NUMBER,
}
_BY_NAME = {
    "text": "str | bytes",
    "hex": "str",
    "explain": "bool | str",
    "samples": "str | os.PathLike[str] | ArrayLike",
}
_FLAG_AND_WORD = re.compile(r"(?<![\w-])--([a-z][a-z0-9-]*)(?: ([^\s,;]*[^\s,;.:]))?")


def keyword_of(flag: str) -> str:
    """The flag line-code is the keyword line_code, and return is return_."""
    name = flag.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


@functools.cache
def _all_flags() -> dict[str, _core.Flag]:
    return {flag["name"]: flag for command in reversed(_core.commands()) for flag in flags_of(command).values()}


def in_keywords(words: str) -> str:
    """A message of the programs in Python's terms: --timing recover becomes timing="recover"."""
    known = _all_flags()

    def rewrite(found: re.Match[str]) -> str:
        name, word = found.groups()
        rest = "" if word is None else in_keywords(" " + word)
        if name not in known:
            return ("layers" if name == "layers" else f"--{name}") + rest
        if known[name]["type"] == "switch":
            return keyword_of(name) + ("" if words.startswith(":", found.end(1)) else "=True") + rest
        if word and re.fullmatch(r"[-+]?\d+(\.\d+)?(e-?\d+)?", word):
            return f"{keyword_of(name)}={word}"
        if word and (word in known[name]["choices"] or re.match(r"[+\d]|[\w-]+[:+]", word)):
            return f'{keyword_of(name)}="{word}"'
        return keyword_of(name) + rest

    return _FLAG_AND_WORD.sub(rewrite, words)


@functools.cache
def flags_of(command: str) -> dict[str, _core.Flag]:
    """By keyword, in the order of --help."""
    return {keyword_of(flag["name"]): flag for flag in _core.flags(command)}


def takes_list(command: str, flag: _core.Flag) -> bool:
    if flag["takes_list"] or flag["name"] in ("bits", "levels"):
        return True
    if command == "sweep":
        return flag["type"] in ("whole", "real") and flag["group"] != "Experiment" and flag["name"] != "seed"
    return flag["name"] == "line-code" and command in ("encode", "analyze", "identify")


def annotation(command: str, flag: _core.Flag) -> str:
    kinds = _BY_NAME.get(flag["name"], "str" if flag["name"] in ("bits", "levels") else _BY_TYPE[flag["type"]])
    return kinds + (" | Iterable[Any]" if takes_list(command, flag) else "") + " | None"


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

"""A figure, and the HTML with which results draw themselves in a notebook."""

from __future__ import annotations

import base64
import html
import os
import reprlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ._settings import path_bytes


class Figure:
    """What --plot draws. It shows itself in a notebook."""

    def __init__(self, render: Callable[[bytes], bytes]) -> None:
        self._render = render

    @property
    def svg(self) -> str:
        return self._render(b".svg").decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """The ending picks the format: .svg, .png or .pdf."""
        Path(path).write_bytes(self._render(path_bytes(path, "path")))

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<linklab.Figure: save() writes it as .svg, .png or .pdf>"


def image_html(figure: Figure) -> str:
    # As an image, its ids and styles cannot meet those of the page or of another figure.
    data = base64.b64encode(figure.svg.encode()).decode()
    return f'<img alt="linklab figure" style="max-width: 100%" src="data:image/svg+xml;base64,{data}">'


def brief(value: object) -> str:
    """Short enough for a cell of a table."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list) and any(isinstance(item, int) and item.bit_length() > 64 for item in value):
        return f"[{len(value)} numbers]"
    shorten = reprlib.Repr()
    shorten.maxstring = shorten.maxother = 80
    shorten.maxlist = 16
    shorten.maxlevel = 2
    return shorten.repr(value)


def table_html(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    # The classes keep a notebook from reading a user's dollar signs as mathematics.
    body = "".join(row("td", cells) for cells in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{row("th", heading)}{body}</table>'


def folded_html(summary: str, inside: str) -> str:
    return f'<details class="tex2jax_ignore mathjax_ignore"><summary>{html.escape(summary)}</summary>{inside}</details>'

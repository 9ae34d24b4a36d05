"""Matplotlib figures in the project's style, in which users' text stays text."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import findSystemFonts, fontManager, get_font_names

from gpu_aco._notices import log

_LARGE_SQUARE_INCHES = 400
# Tried in turn, where installed, for letters that Matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Microsoft YaHei"),
    *("Yu Gothic", "Malgun Gothic", "Hiragino Sans", "Arial Unicode MS", "Noto Sans"),
    *("Noto Sans Devanagari", "Noto Sans Thai", "Nirmala UI", "Leelawadee UI"),
)


class Picture(Figure):
    """A figure that a notebook shows without pyplot having been set up."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png")


@cache
def _fonts() -> tuple[str, ...]:
    # Matplotlib lists the fonts once, and would never see one that is installed later.
    known = {font.fname for font in fontManager.ttflist}
    for path in set(findSystemFonts()) - known:
        if re.search(r"NotoSans\w*-Regular|wqy", path):
            with suppress(OSError, RuntimeError):
                fontManager.addfont(path)
    return ("DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in get_font_names()))


@contextmanager
def house_style() -> Iterator[None]:
    settings: Any = {
        "text.parse_math": False,  # so that a name such as $x^$ stays text
        "font.family": [*_fonts(), "sans-serif"],
        "font.size": 9,
        "svg.fonttype": "none",
        "svg.hashsalt": "gpu-aco",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
    }
    with matplotlib.style.context(["default", settings]):
        yield


def figure_bytes(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    options: dict[str, Any] = {"dpi": 130}
    if kind == "png" and figure.get_size_inches().prod() > _LARGE_SQUARE_INCHES:
        options = {"dpi": 100, "pil_kwargs": {"compress_level": 1}}  # or packing takes seconds
    with house_style(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(stream, format=kind, metadata=undated, **options)
    if kind != "svg" and any("missing from" in str(warning.message) for warning in caught):
        log.warning(
            "No installed font has all the letters of the names, so some are drawn as boxes. "
            "Install one, such as Noto Sans CJK, or use .svg or .html."
        )
    return stream.getvalue()


def inline_svg(figure: Figure, name: str) -> str:
    """The figure as an element of a page: no prolog, no global style, and ids of its own."""
    svg = figure_bytes(figure, "svg").decode()
    svg = re.sub(r"<(metadata|style)\b.*?</\1>", "", svg[svg.index("<svg") :], flags=re.S)

    def rewrite(tag: re.Match[str]) -> str:
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0]).replace("xlink:href", "href")
        return re.sub(r'( id="|url\(#|href="#)', rf"\g<1>{name}-", text)

    return re.sub(r"<[^>]*>", rewrite, svg)

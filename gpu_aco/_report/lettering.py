"""Thousands of short texts as one artist. Matplotlib's own take milliseconds each."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_pdf import RendererPdf
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from gpu_aco._model.parts import Point
from gpu_aco._report.labels import ems
from gpu_aco._report.styles import INK

MOST_TEXTS = 150  # that are worth an artist each

_LINE_PITCH = 1.2  # in multiples of the size
_HALF_HEIGHT = 0.35  # of a line's letters, likewise


class Inscription(NamedTuple):
    at: Point
    lines: Sequence[str]
    size: float
    angle: float = 0
    is_centred: bool = True  # or else `at` is where its first line begins


class Lettering(Artist):
    """Latin text takes a short way: cached outlines in a bitmap, and a built-in font in a PDF."""

    def __init__(self, inscriptions: Sequence[Inscription]) -> None:
        super().__init__()
        self._inscriptions = inscriptions
        self._font = FontProperties()
        self.set_zorder(6)

    def draw(self, renderer: Any) -> None:
        is_bitmap = isinstance(renderer, RendererAgg)
        context = renderer.new_gc()
        context.set_foreground(INK)
        context.set_linewidth(0)
        context.set_snap(False)
        for at, lines, size, angle, is_centred in self._inscriptions:
            x, y = self.get_transform().transform(at)
            for number, line in enumerate(lines):
                placing = Affine2D().translate(0, -_LINE_PITCH * number)
                if is_centred:
                    rise = _LINE_PITCH * (len(lines) - 1) / 2 - _HALF_HEIGHT
                    placing.translate(-_width(line) / 2, rise)
                placing.scale(renderer.points_to_pixels(size)).rotate_deg(angle)
                placing.translate(x, y)
                if is_bitmap and _is_latin(line):
                    renderer.draw_path(context, _outline(line), placing, to_rgba(INK))
                else:
                    self._write(renderer, context, line, placing, size, angle)
        context.restore()

    def _write(
        self, renderer: Any, context: Any, line: str, placing: Affine2D, size: float, angle: float
    ) -> None:
        x, y = placing.get_matrix()[:2, 2]
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        # For a vector file, Matplotlib wraps the renderer, but passes on its methods.
        is_built_in = _is_latin(line) and isinstance(renderer.draw_text.__self__, RendererPdf)
        font = FontProperties(family="Helvetica", weight="medium") if is_built_in else self._font
        font.set_size(size)
        usual = matplotlib.rcParams["pdf.use14corefonts"]
        matplotlib.rcParams["pdf.use14corefonts"] = is_built_in  # rc_context would copy them all
        try:
            renderer.draw_text(context, x, y, line, font, angle)
        finally:
            matplotlib.rcParams["pdf.use14corefonts"] = usual


def _is_latin(text: str) -> bool:
    return text.encode("cp1252", "replace").decode("cp1252") == text


def _width(line: str) -> float:
    return sum(_letter(letter)[2] for letter in line) if _is_latin(line) else ems(line)


def _outline(line: str) -> Path:
    vertices, codes, advances = zip(*map(_letter, line or " "), strict=True)
    starts = np.repeat(np.cumsum([0, *advances[:-1]]), list(map(len, codes)))
    points = np.concatenate(vertices)
    points[:, 0] += starts
    return Path(points, np.concatenate(codes))


@cache
def _letter(letter: str) -> tuple[Any, Any, float]:
    """Its vertices, their codes and its advance, at a size of 1."""
    font = FontProperties(family="DejaVu Sans", size=text_to_path.FONT_SCALE)
    vertices, codes = text_to_path.get_text_path(font, letter, ismath=False)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    points = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return points, np.array(codes, np.uint8), (with_it - without) / text_to_path.FONT_SCALE

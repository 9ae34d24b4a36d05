"""Fitting a machine's name into its footprint."""

import math
import textwrap
from functools import lru_cache
from typing import NamedTuple

from gpu_aco._text import is_wide


class Label(NamedTuple):
    lines: tuple[str, ...]
    size: float
    angle: int
    needs_key: bool = False  # it is a number in place of the name


@lru_cache(maxsize=8192)  # a picture asks for the key, and again for each plan
def fit_label(
    name: str, width: float, height: float, smallest: float, largest: float
) -> Label | None:
    """The wrapping, size and angle at which a name is largest; None if it would be illegible."""
    options = []
    unspaced = any(map(is_wide, name))
    for count in (1, 2, 3, 4):
        columns = math.ceil(len(name) / count)
        if count > 1 and not unspaced:  # words seldom end just there
            columns += 2
        lines = textwrap.wrap(name, max(1, columns), break_long_words=unspaced) or [name]
        longest = max(map(ems, lines)) + 0.4
        for angle, along, across in ((0, width, height), (90, height, width)):
            size = min(largest, along / longest, across / (1.25 * len(lines)))
            if size >= smallest:
                merit = size * (0.8 if angle else 1) - 0.05 * count
                options.append((merit, Label(tuple(lines), size, angle)))
    return max(options)[1] if options else None


def ems(text: str) -> float:
    """About how wide a text is, in multiples of its size."""
    wide = sum(is_wide(letter) or letter in "MWmw" for letter in text)
    return wide + 0.6 * (len(text) - wide) + 0.08 * sum(map(str.isupper, text))


def shortened(text: str, most: int) -> str:
    """Both ends are kept, since long names often differ only at the last."""
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 3 - 1) :]}"

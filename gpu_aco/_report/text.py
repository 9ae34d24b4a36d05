"""Numbers and names as people read them."""

import math
import unicodedata
from collections.abc import Sequence


def amount(value: float, largest: float | None = None) -> str:
    """A cost, to the decimals that suit the largest cost it is read beside."""
    size = abs(value if largest is None else largest)
    if not size or size >= 1e15 or size < 1e-6:
        return f"{value:.6g}"
    decimals = 0 if size >= 1000 else 2 if size >= 1 else 3 - math.floor(math.log10(size))
    return f"{value:,.{decimals}f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def plain(name: str) -> str:
    """A user's text on one line, with nothing in it that would steer a terminal."""
    words = " ".join(name.split())
    return "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cn") else c for c in words)


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Lines of columns; `align` has a < or a > for each."""
    widths = [max(map(_columns, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        spaces = " " * (width - _columns(cell))
        return cell + spaces if side == "<" else spaces + cell

    return ["  ".join(map(padded, row, widths, align)).rstrip() for row in rows]


def _columns(text: str) -> int:
    visible = (c for c in text if not unicodedata.combining(c))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in visible)

"""Numbers, names and values as people read them."""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from gpu_aco import _limits


def amount(value: float, largest: float | None = None) -> str:
    """A cost, to the decimals that suit the largest cost it is read beside."""
    decimals = _decimals(value if largest is None else largest)
    return f"{value:.6g}" if decimals is None else f"{round(value, decimals) + 0.0:,.{decimals}f}"


def rounded(value: float, largest: float) -> float:
    """As `amount` shows it. A difference of such figures is the one that a reader works out."""
    return float(amount(value, largest).replace(",", ""))


def _decimals(largest: float) -> int | None:
    size = abs(largest)
    if not 1e-6 <= size < 1e15:
        return None
    if size >= 1000:
        return 0
    return 2 if size >= 1 else 3 - math.floor(math.log10(size))


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def plain(name: str) -> str:
    """A user's text on one line, with nothing in it that would steer a terminal."""
    return "".join(
        "\ufffd" if unicodedata.category(letter) in ("Cc", "Cn") else letter
        for letter in " ".join(name.split())
    )


def composed(name: str) -> str:
    """One spelling for text that looks the same: some systems store an accent on its own."""
    return unicodedata.normalize("NFC", name)


def shown(value: object) -> str:
    """A value as a message quotes it: briefly."""
    if value is None:
        return "null"
    if isinstance(value, Mapping):
        return "a table of keys"
    if isinstance(value, list | tuple | np.ndarray):
        return "a list"
    if isinstance(value, int) and abs(value) > _limits.NUMBER:
        return "a number that large"
    return shortened(repr(value) if isinstance(value, str) else str(value))


def shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def listing(names: Iterable[str], most: int = 10) -> str:
    """Quoted names, cut short when there are many."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or nothing when none is near."""
    near = nearest(word, known)
    return "" if near is None else f" Did you mean {near!r}?"


def nearest(word: str, known: Iterable[str]) -> str | None:
    def folded(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold()

    spellings = {folded(name): name for name in known}
    near = get_close_matches(folded(word), spellings, n=1, cutoff=0.5)
    return spellings[near[0]] if near else None


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Lines of columns; `align` has a < or a > for each."""
    widths = [max(map(_columns, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        spaces = " " * (width - _columns(cell))
        return cell + spaces if side == "<" else spaces + cell

    return ["  ".join(map(padded, row, widths, align)).rstrip() for row in rows]


def is_wide(letter: str) -> bool:
    """Whether it takes the room of two Latin letters, as Chinese and Japanese ones do."""
    return unicodedata.east_asian_width(letter) in "WF"


def _columns(text: str) -> int:
    return sum(2 if is_wide(letter) else 1 for letter in text if not unicodedata.combining(letter))

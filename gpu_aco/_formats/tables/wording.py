"""A heading taken apart: its words, and the unit, money or thousands that it states."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from gpu_aco._files.cells import fold
from gpu_aco._formats.tables.numbers import CURRENCY
from gpu_aco._formats.tables.units import length_unit, without_area_unit

_BRACKETS = r"[(\[{](.*?)[)\]}]"
_THOUSANDS = rf"(?<![a-z])[kt] ?({CURRENCY})|[$€£] ?k\b|(?<!\d)1?[,.' ]?000s?\b|thousands?|tsd"
_MONEY = rf"(?<![a-z])k? ?({CURRENCY}|dollars?)(?![a-z])"
_PRICES = ("cost", "price", "unit", "handling", "transport")


class Heading(NamedTuple):
    words: str  # outside brackets
    notes: str  # the words in brackets, apart from units and money
    unit: str | None  # of length; after "per", for a weight; squared, for an area
    factor: float  # 1000 for a column in thousands
    is_mass: bool
    is_money: bool
    is_area: bool

    @property
    def full(self) -> str:
        return f"{self.words} {self.notes}".strip()


@lru_cache(maxsize=4096)
def heading(title: str) -> Heading:
    text, area_unit = without_area_unit(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200])))
    bracketed = " ".join(re.findall(_BRACKETS, text))
    words = _words(re.sub(_BRACKETS, " ", text))
    notes = _words(bracketed)
    unit = _unit_among(bracketed)
    if len(words) > 1 and (last := length_unit(words[-1])):
        unit = last
        words.pop()
        if words[0] in _PRICES and "per" in words:
            words.append("distance")
        elif words[-1] in ("in", "per") and len(words) > 1:
            words.pop()
    return Heading(
        words=" ".join(words),
        notes=" ".join(word for word in notes if not length_unit(word)),
        unit=area_unit or unit,
        factor=1000.0 if re.search(_THOUSANDS, text) else 1.0,
        is_mass=unit is None and bool(re.search(r"\b(kg|g|t|lbs?|tonnes?|tons?)\b", bracketed)),
        is_money=bool(re.search(_MONEY, text)),
        is_area=area_unit is not None,
    )


def _words(text: str) -> list[str]:
    text = text.replace("/", " per ").replace("#", " no ")
    text = re.sub(rf"(?<![a-z])(in )?({_THOUSANDS}|{CURRENCY})(?![a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain)


def _unit_among(notes: str) -> str | None:
    """The last one named. Before another word, "in" is no inch."""
    words = re.findall(r"[a-z]+", re.sub(r"\bin (?=[a-z])", "", notes))
    return next(filter(None, map(length_unit, (notes, *reversed(words)))), None)

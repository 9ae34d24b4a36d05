"""Reading untrusted values, with errors that say where each one stands."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._text import composed, shown, suggestion


@dataclass(frozen=True)
class Value:
    """One value of a document, with its source and its place there."""

    raw: Any
    source: str
    place: str = ""

    def fail(self, cause: str) -> NoReturn:
        raise InputError(": ".join(part for part in (self.source, self.place, cause) if part))

    def labelled(self, name: object) -> "Value":
        """The same value, with a name beside its place to help the reader find it."""
        if not isinstance(name, str):
            return self
        return Value(self.raw, self.source, f"{self.place} ({shown(name)})")

    def number(self, *, positive: bool = False, signed: bool = False) -> float:
        raw = self.raw
        if isinstance(raw, bool) or not isinstance(raw, Real):
            self.fail(f"must be a number, not {shown(raw)}.")
        if not isinstance(raw, int) and not math.isfinite(raw):
            self.fail(f"must be a finite number, not {shown(raw)}.")
        size = abs(raw if isinstance(raw, int) else float(raw))  # a huge int has no float
        if size > _limits.NUMBER:
            self.fail(f"is too large; the limit is {_limits.NUMBER:g}.")
        number = float(raw)
        if positive and number <= 0:
            self.fail(f"must be greater than 0, not {shown(raw)}.")
        if number < 0 and not signed:
            self.fail(f"must not be negative, but is {shown(raw)}.")
        if 0 < number < 1 / _limits.NUMBER and not signed:
            self.fail(f"is too small; the least number above 0 is {1 / _limits.NUMBER:g}.")
        return number

    def flag(self) -> bool:
        if not isinstance(self.raw, bool | np.bool_):
            self.fail(f"must be true or false, not {shown(self.raw)}.")
        return bool(self.raw)

    def text(self) -> str:
        if not isinstance(self.raw, str):
            self.fail(f"must be text in quotes, not {shown(self.raw)}.")
        if any("\ud800" <= character <= "\udfff" for character in self.raw):
            self.fail("holds half of a Unicode surrogate pair, which is not text.")
        return str(self.raw)

    def name(self) -> str:
        if not self.text().strip():
            self.fail("must not be empty.")
        return str(self.raw)

    def among(self, choices: Sequence[str]) -> str:
        if self.text() not in choices:
            self.fail(f"must be one of {', '.join(choices)}, not {shown(self.raw)}.")
        return str(self.raw)

    def known(self, kind: str, names: Mapping[str, object]) -> str:
        """A name that must be one of `names`."""
        if isinstance(self.raw, str) and self.raw in names:
            return self.raw
        name = composed(self.text())
        for other in names:
            if composed(other) == name:
                return other
        self.fail(f"there is no {kind} named {shown(name)}.{suggestion(name, names)}")

    def items(self, most: int | None = None) -> Iterator["Value"]:
        return (self.item(index, raw) for index, raw in enumerate(self.raw_items(most)))

    def item(self, index: int, raw: Any) -> "Value":
        return Value(raw, self.source, f"{self.place}[{index}]")

    def raw_items(self, most: int | None = None) -> list[Any]:
        raw = self.raw.tolist() if isinstance(self.raw, np.ndarray) else self.raw
        if isinstance(raw, str | bytes | Mapping) or not isinstance(raw, Iterable):
            self.fail(f"must be a list, not {shown(raw)}.")
        entries = list(raw)
        if most is not None and len(entries) > most:
            self.fail(f"has {len(entries):,} entries; the limit is {most:,}.")
        return entries

    def entries(self) -> dict[str, "Value"]:
        """The keys of a table, whatever they are called."""
        if not isinstance(self.raw, Mapping):
            self.fail(f"must be a table of keys and values, not {shown(self.raw)}.")
        prefix = f"{self.place}." if self.place else ""
        return {
            str(key): Value(raw, self.source, f"{prefix}{key}") for key, raw in self.raw.items()
        }

    def table(
        self, required: Sequence[str], optional: Sequence[str] = (), *, strict: bool = True
    ) -> dict[str, "Value"]:
        """A table with known keys. An optional key that is null counts as absent."""
        entries = self.entries()
        for key in entries:
            if strict and key not in required and key not in optional:
                keys = (*required, *optional)
                hint = suggestion(key, keys) or f" The keys here are {', '.join(keys)}."
                self.fail(f"unknown key {shown(key)}.{hint}")
        for key in required:
            if key not in entries:
                self.fail(f"the key {key!r} is missing.")
        return {
            key: value for key, value in entries.items() if value.raw is not None or key in required
        }


def check_format(document: Value, current: int) -> None:
    """Refuse a later format before its keys can be mistaken for misspellings."""
    version = document.entries().get("format")
    if version is None:
        return
    number = version.number(positive=True)
    if not number.is_integer():
        version.fail(f"must be a whole number, not {shown(version.raw)}.")
    if number > current:
        version.fail(
            f"this file has format {number:g}, and this gpu-aco reads format {current}. "
            "Upgrade gpu-aco to open it."
        )

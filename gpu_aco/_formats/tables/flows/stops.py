"""Cutting the text of a route into its stops."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from gpu_aco._files.cells import Cell
from gpu_aco._formats.tables.choices import quoted
from gpu_aco._formats.tables.flows.reading import Record
from gpu_aco._formats.tables.names import Names
from gpu_aco._text import listing, shown

Stop = tuple[str, ...]  # the machines that can do the work, of which each gets an equal share

# What may stand between two stops. Each is tried only if the ones before it leave an unknown
# name, since names have dashes and spaces of their own.
_ARROW = r"[-=–—]*>+|[→⇒➔➜➝⟶»\n]"
_SPACED_DASH = r"(?<=\s)[–—-]+(?=\s)"
_BETWEEN = (
    _ARROW,
    rf"{_ARROW}|{_SPACED_DASH}",
    rf"{_ARROW}|[,;]",
    rf"{_ARROW}|[,;|]",
    rf"{_ARROW}|[,;|–—-]",
    rf"{_ARROW}|[,;|/–—-]",
    rf"{_ARROW}|[,;|/–—\s-]",
)
_OR = re.compile(r"[/|]|\s(?:or|oder|ou)\s", re.I)
_LONGEST_NAME = 12  # in parts between separators


class Stops:
    """`between` holds the signs that part stops, if the user has given them."""

    def __init__(self, names: Names, between: str | None) -> None:
        self._names = names
        self._is_stated = between is not None
        self._patterns = _BETWEEN if between is None else (_stated_pattern(between),)
        self._warned: set[str] = set()

    def count(self, cell: Cell) -> int:
        """How many stops a cell has; 0 if it cannot be read as stops."""
        if cell in self._names:
            return 1
        ways = self._ways(cell.text[:2000])
        return len(ways[0]) if ways else 0

    def mentions_machine(self, cell: Cell) -> bool:
        parts = (part for between in _BETWEEN for part in re.split(between, cell.text[:2000]))
        return cell in self._names or any(self._names.matching(part.strip()) for part in parts)

    def one(self, cell: Cell) -> Stop:
        """In a cell that holds a single stop."""
        if cell not in self._names and self._alternatives(cell.text):
            return self._stop(cell, cell.text)
        return (self._names.read(cell),)

    def of_step(self, cell: Cell) -> list[Stop]:
        """In one of several columns of stops."""
        is_one = cell in self._names or self._alternatives(cell.text)
        return [self.one(cell)] if is_one else self.of_route(cell)

    def of_route(self, cell: Cell) -> list[Stop]:
        """The one way to cut a cell's text into known names."""
        cell.check()
        if cell.literal or not isinstance(cell.raw, str):
            return [self.one(cell)]
        if cell in self._names:
            return self._name_or_route(cell)
        ways = self._ways(cell.text)
        if len(ways) > 1 and not self._is_stated:
            one, other = (shown(" > ".join(way)) for way in ways)
            cell.fail(
                f"the route could be {one} or {other}. Put > between its stops, or give the "
                "signs that part them with --between-stops."
            )
        return [self._stop(cell, part) for part in (ways[0] if ways else self._parts(cell.text))]

    def _name_or_route(self, cell: Cell) -> list[Stop]:
        """For a route that is a machine's name. With that one stop it moves nothing."""
        text = cell.text
        parts = self._parts(text)
        if len(parts) < 2 or not all(map(self._names.matching, parts)):
            return [self.one(cell)]
        if self._is_stated or not self._names.is_spelt_so(text):
            return [self._stop(cell, part) for part in parts]
        sign = text[len(parts[0]) :].strip(" ")[:1]
        sign = sign if not sign.isalnum() else " "
        self._warn_once(
            cell,
            f"{shown(text)} is read as the one machine of that name, so it moves nothing. If it is "
            f"{len(parts)} stops, give {_flag(sign)}.",
        )
        return [self.one(cell)]

    def _parts(self, text: str) -> list[str]:
        """The likeliest ones, known or not."""
        between = next((pattern for pattern in self._patterns if re.search(pattern, text)), _ARROW)
        return [part.strip() for part in re.split(between, text) if part.strip()]

    def _stop(self, cell: Cell, part: str) -> Stop:
        others = [] if self._names.matching(part) else self._alternatives(part)
        stop = tuple(self._names.read(cell, name) for name in others or [part])
        if others and not self._is_stated and (sign := re.search("[/|]", part)):
            signs = "".join(sorted({*re.findall(r"[>,;]|(?<= )-", cell.text)} or ">"))
            self._warn_once(
                cell,
                f"{listing(stop)} are read as alternatives, which share the flow evenly. Confirm "
                f"that with {_flag(signs)}; for one after the other, {_flag(signs + sign[0])}.",
                key=part,
            )
        return stop

    def _alternatives(self, text: str) -> list[str]:
        parts = [part.strip() for part in _OR.split(text.strip("()[]{}"))]
        is_between = self._is_stated and re.search(self._patterns[0], text)
        known = len(parts) > 1 and not is_between and all(map(self._names.matching, parts))
        return parts if known else []

    def _warn_once(self, cell: Cell, cause: str, key: str | None = None) -> None:
        if (key or cell.text) not in self._warned:
            self._warned.add(key or cell.text)
            cell.warn(cause)

    def _ways(self, text: str) -> list[list[str]]:
        """Lathe - Mill is a loose spelling of Lathe-Mill only if it cannot be two stops."""
        for between, is_loose in product(self._patterns, (False, True)):
            if ways := self._ways_to_cut(text, between, is_loose=is_loose):
                return ways
        return []

    def _ways_to_cut(self, text: str, between: str, *, is_loose: bool) -> list[list[str]]:
        """At some of the separators, the finest first. Two ways are enough to show a doubt."""
        gaps = list(re.finditer(rf"(?<![^\S\n])[^\S\n]*(?:(?:{between})\s*)+", text))
        starts = [0, *(gap.end() for gap in gaps)]
        ends = [*(gap.start() for gap in gaps), len(text)]
        parts = [(start, end) for start, end in zip(starts, ends, strict=True) if start < end]

        def is_stop(first: int, last: int) -> bool:
            part = text[parts[first][0] : parts[last][1]]
            if first < last and not is_loose:
                return self._names.is_spelt_so(part)
            may_offer_choice = len(parts) > 1 and first == last
            return bool(
                self._names.matching(part) or (may_offer_choice and self._alternatives(part))
            )

        ways: list[list[list[str]]] = [[[]]]  # for the first so many parts
        for last, (_, end) in enumerate(parts):
            found = []
            for first in range(max(0, last - _LONGEST_NAME), last + 1):
                if ways[first] and is_stop(first, last):
                    found += [[*way, text[parts[first][0] : end]] for way in ways[first]]
            ways.append(sorted(found, key=len, reverse=True)[:2])
            if last > _LONGEST_NAME:
                ways[last - _LONGEST_NAME - 1] = []  # no longer needed, and a long route has many
        return ways[-1] if parts else []


def _stated_pattern(signs: str) -> str:
    special = {">": _ARROW, "-": "[–—-]", " ": r"\s"}
    return "|".join([_ARROW, *(special.get(sign, re.escape(sign)) for sign in signs)])


def _flag(signs: str) -> str:
    return f"--between-stops={quoted(signs)}"


def leg_flows(senders: Stop, receivers: Stop, fields: Record) -> Iterator[Record]:
    """`fields` are all of a flow's but its ends."""
    share = fields["amount"] / (len(senders) * len(receivers))
    for sender, receiver in product(senders, receivers):
        yield {"from": sender, "to": receiver, **fields, "amount": share}


def route_flows(stops: Sequence[Stop], fields: Record) -> Iterator[Record]:
    for senders, receivers in pairwise(stops):
        if senders != receivers:
            yield from leg_flows(senders, receivers, fields)

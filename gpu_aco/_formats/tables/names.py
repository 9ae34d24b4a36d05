"""Finding the machine that a cell means, however its name is spelt there."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Cell, fold
from gpu_aco._text import listing, shown, suggestion


def _unspaced(text: str) -> str:
    return re.sub(r"[ _]", "", fold(text))


def _as_number(text: str) -> str:
    """A spreadsheet turns 007 into 7, and an export may turn that into 7.0."""
    match = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", fold(text))
    return match[1] if match else ""


_SPELLINGS: Sequence[Callable[[str], str]] = (str, fold, _unspaced, _as_number)


class UnknownName(InputError):
    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


class Names:
    """`aliases` pairs other labels, such as a column of codes, with the names they stand for."""

    def __init__(
        self, names: Sequence[str], aliases: Iterable[tuple[str, str]] = (), kind: str = "machine"
    ) -> None:
        self.all = names
        self._kind = kind
        aliases = list(aliases)
        self._folded = {*map(fold, names), *(fold(label) for label, _ in aliases)}
        self._indexes: list[tuple[Callable[[str], str], dict[str, set[str]]]] = []
        for labels in (list(zip(names, names, strict=True)), aliases):
            for spelling in _SPELLINGS:
                index = defaultdict(set)
                for label, name in labels:
                    index[spelling(label)].add(name)
                index.pop("", None)
                self._indexes.append((spelling, index))
        self.matching = cache(self._matching)

    def _matching(self, text: str) -> list[str]:
        """The names that the text could mean, by the strictest spelling that finds any."""
        found = (index.get(spelling(text)) for spelling, index in self._indexes)
        return sorted(next(filter(None, found), ()))

    def is_spelt_so(self, text: str) -> bool:
        """Whether the text is a name with the same spaces and dashes."""
        return fold(text) in self._folded

    def __contains__(self, cell: Cell) -> bool:
        return bool(self.matching(cell.literal or cell.text))

    def read(self, cell: Cell, part: str | None = None) -> str:
        """The name that a cell, or a part of its text, stands for."""
        text = part or cell.name(self._kind)
        found = self.matching(text)
        if not found:
            hint = suggestion(text, self.all)
            cause = f"there is no {self._kind} named {shown(text)}.{hint}"
            raise UnknownName(f"{cell.row.sheet.source}: {cell.place}: {cause}", text)
        if len(found) > 1:
            cell.fail(f"{shown(text)} could be any of {listing(found)}.")
        return found[0]

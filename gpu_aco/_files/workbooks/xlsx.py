"""The marks of an .xlsx workbook. Prefixes are passed over, so Strict Open XML reads the same."""

import io
import posixpath
import re
from functools import lru_cache
from string import digits
from typing import IO
from zipfile import ZipFile

from gpu_aco._files.workbooks.marks import Marks, Merge, Position, elements, unprefixed, xml_scanner

_TRUE = ("1", "true")
_PLAIN_VALUE = rb'"(?: s="\d+")?(?: t="[ns]")?><v>[^<]*+</v></c>'
_PLAIN_RUN = re.compile(  # within one row
    rb'<c r="[A-Z]{1,3}(\d{1,7})%s(?:<c r="[A-Z]{1,3}\1%s){7,}+' % (_PLAIN_VALUE, _PLAIN_VALUE)
)
_COLUMN = re.compile(rb'<c r="([A-Z]+)')


def xlsx_marks(archive: ZipFile, index: str) -> dict[str, Marks]:
    """By sheet. `index` is the member that lists the sheets."""
    members = sheet_members(archive, index)
    calculation = elements(archive.open(index), "calcPr")
    asks = any(options.get("fullCalcOnLoad") in _TRUE for options in calculation)
    return {
        sheet["name"]: _sheet_marks(archive.read(members[sheet["id"]]), asks)
        for sheet in elements(archive.open(index), "sheet")
        if sheet.get("id") in members
    }


def sheet_members(archive: ZipFile, index: str) -> dict[str, str]:
    """The archive's member for each worksheet's identifier."""
    folder, name = posixpath.split(index)
    spellings = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
    relations = spellings[posixpath.join(folder, "_rels", f"{name}.rels").lower()]

    def member(target: str) -> str:
        return spellings[posixpath.normpath(posixpath.join(folder, target)).lstrip("/").lower()]

    return {
        relation["Id"]: member(relation["Target"])
        for relation in elements(archive.open(relations), "Relationship")
        if relation["Type"].endswith("/worksheet")
    }


def _sheet_marks(content: bytes, asks_to_calculate: bool) -> Marks:
    """Of a run of cells that each hold a plain value, only the last can widen the sheet."""
    return _SheetScanner(asks_to_calculate).scan(io.BytesIO(_PLAIN_RUN.sub(_last_of_run, content)))


def _last_of_run(run: re.Match[bytes]) -> bytes:
    """Unless the cells are out of order, as no spreadsheet writes them."""
    columns = _COLUMN.findall(run[0])
    _, widest = max(zip(map(len, columns), columns, strict=True))
    return run[0][run[0].rindex(b"<c ") :] if widest == columns[-1] else run[0]


class _SheetScanner:
    def __init__(self, asks_to_calculate: bool) -> None:
        self._marks = Marks(asks_to_calculate=asks_to_calculate)
        self._parser = xml_scanner(self._element)
        self._row = -1
        self._column = -1
        self._kind = "n"  # of the current cell's value
        self._in_cells = False

    def scan(self, stream: IO[bytes]) -> Marks:
        self._parser.ParseFile(stream)
        return self._marks

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        marks = self._marks
        match unprefixed(tag):
            case "c":
                self._column += 1
                if "r" in attributes:
                    self._row, self._column = _position(attributes["r"])
                self._kind = attributes.get("t", "n")
                self._in_cells = True
            case "v" | "is" if self._in_cells:
                marks.reach(self._row, self._column)
                if self._kind == "e":
                    self._parser.CharacterDataHandler = self._error
            case "f" if self._in_cells:
                marks.reach(self._row, self._column)
                if self._kind == "n":  # one that gave "" has a kind of text
                    marks.formulas.append((self._row, self._column))
            case "row":
                self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
                self._column = -1
                if attributes.get("hidden") in _TRUE:
                    marks.hidden_rows.append(range(self._row, self._row + 1))
            case "col" if attributes.get("hidden") in _TRUE:
                first, last = int(attributes["min"]), int(attributes["max"])
                marks.hidden_columns.append(range(first - 1, last))
            case "mergeCell" if ":" in attributes["ref"]:
                (top, left), (bottom, right) = map(_position, attributes["ref"].split(":"))
                marks.merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
            case "extLst":  # extensions have formulas of their own
                self._in_cells = False

    def _error(self, text: str) -> None:
        self._marks.errors[self._row, self._column] = text[:20]
        self._parser.CharacterDataHandler = None


def _position(reference: str) -> Position:
    letters = reference.rstrip(digits)
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper()[:7]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1

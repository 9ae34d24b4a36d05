"""What a worksheet holds apart from its values. Rows and columns count from 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.parsers import expat

Position = tuple[int, int]  # row, column

# By their codes in Excel's binary files.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass
class Marks:
    rows: int = 0  # as far as the last value
    columns: int = 0
    errors: dict[Position, str] = field(default_factory=dict)
    formulas: list[Position] = field(default_factory=list)  # that should have a stored number
    asks_to_calculate: bool = False  # on opening, since its writer could not
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        """Note a value."""
        if row >= self.rows:
            self.rows = row + 1
        if column >= self.columns:
            self.columns = column + 1


def error_text(code: int) -> str:
    return ERRORS.get(code, "#N/A")


def xml_scanner(on_element: Callable[[str, dict[str, str]], None]) -> expat.XMLParserType:
    """A parser that reports each start tag, and refuses the declarations that entities need."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = on_element
    return parser


def elements(stream: IO[bytes], name: str) -> list[dict[str, str]]:
    """The attributes of each element of a name, all without their prefixes."""
    found = []

    def keep(tag: str, attributes: dict[str, str]) -> None:
        if unprefixed(tag) == name:
            found.append({unprefixed(key): value for key, value in attributes.items()})

    xml_scanner(keep).ParseFile(stream)
    return found


def unprefixed(name: str) -> str:
    return name.rpartition(":")[2]

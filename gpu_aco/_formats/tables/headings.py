"""The headings of a table: in one row or two, perhaps with units below or a prefix before."""

import re
from itertools import islice
from typing import NamedTuple

from gpu_aco._files.cells import Cell, Row, Sheet, fold
from gpu_aco._formats.tables.choices import IGNORE, Choices
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.vocabulary import TRIPS, Vocabulary, meanings
from gpu_aco._formats.tables.wording import heading

_MOST_COLUMNS = 500
# Upper headings that say something about each column under them.
_GROUP = re.compile(
    r"(\w+ )?(size|dimension|footprint|position|location|place|coordinate|cent(re|er)|clearance"
    r"|cost|price|purchase|abmessung|grosse|lage|koordinate)(s|e?n)?( \w+)?"
)
_SAYS_NOTHING = re.compile(r"values|data|details?|figures|measures|werte|daten|valeurs|valores|")
_NAMING = {"name", "product", "machine", "from", "to", "step"}  # fields whose cells have no unit
_PREFIX_END = re.compile(r"(?<=[^\s.])(?:[._!:-]+|\[)(?=[^\s.])")


class Column(NamedTuple):
    cell: Cell  # with its heading
    title: str  # as the user sees it
    read_as: str  # the heading that gives its meaning
    fields: dict[str, int]  # that it may be, each with a rank
    is_stated: bool  # by the user, who is then not asked about it


class Headings(NamedTuple):
    rows: list[Row]  # that hold them
    end: int  # the index of the sheet's next row
    columns: dict[int, Column]


def read_headings(sheet: Sheet, index: int, vocabulary: Vocabulary, choices: Choices) -> Headings:
    """Takes the row with this index for the first row of headings."""
    rows = sheet.rows[index : index + 3]
    is_data_next = len(rows) > 1 and _has_unit_for_name(rows[1], rows[0], vocabulary)
    most_rows = 1 if is_data_next else len(rows)
    cells = {cell.column: cell for cell in islice(rows[0].cells(), _MOST_COLUMNS)}
    titles = {column: cell.text for column, cell in cells.items()}
    count = 1
    if count < most_rows and (stacked := _stacked(rows[0], rows[1], vocabulary)):
        count += 1
        cells |= {cell.column: cell for cell in rows[1].cells() if cell.column in stacked}
        titles = dict(sorted((titles | stacked).items()))
    if count < most_rows and _holds_units(rows[count], rows[0]):
        for cell in rows[count].cells():
            titles[cell.column] = f"{titles.get(cell.column, '')} ({cell.text.strip('()[]')})"
        count += 1
    texts = {column: cell.text for column, cell in cells.items()}
    unprefixed = _unprefixed(titles, vocabulary)
    if count > 1:
        unprefixed |= _taken_for_units(titles, vocabulary)
    columns = {}
    for column in sorted({*titles, *_columns_below(rows, count, choices)}):
        stated = _stated(choices.of_column(sheet, column, texts), vocabulary)
        if column in titles or stated is not None:
            title = titles.get(column, "")
            read_as = unprefixed.get(column, title) if stated is None else stated
            cell = cells.get(column, rows[0].at(column))
            fields = meanings(read_as, vocabulary)
            columns[column] = Column(cell, title, read_as, fields, stated is not None)
    if _is_data(list(columns.values())):
        return Headings([], index, columns)
    return Headings(rows[:count], index + count, columns)


def _columns_below(rows: list[Row], count: int, choices: Choices) -> list[int]:
    """A column without a heading can still be stated by its letter."""
    return [column for row in rows[count:] for column in row.values] if choices.columns else []


def _stated(meaning: str | None, vocabulary: Vocabulary) -> str | None:
    """Nothing, for a column to leave out. A meaning for another kind of table is passed over."""
    if meaning is not None and fold(meaning) == IGNORE:
        return ""
    return meaning if meaning is not None and meanings(meaning, vocabulary) else None


def _is_data(columns: list[Column]) -> bool:
    """Whether the table has no headings at all, and the user has named its columns."""
    stated = [column for column in columns if column.is_stated and column.fields]
    is_headed = any(column.fields and not column.is_stated for column in columns if column.title)
    return len(stated) > 1 and not is_headed and any(is_number(c.cell.raw) for c in stated)


def _stacked(upper: Row, lower: Row, vocabulary: Vocabulary) -> dict[int, str]:
    """The titles of the lower row's columns, if it is a second row of headings."""
    is_indented = min(lower.values) > min(upper.values)
    is_title = len(upper.values) == 1 and min(upper.values) <= min(lower.values)
    if lower.number != upper.number + 1 or is_title or len(lower.values) > _MOST_COLUMNS:
        return {}
    texts = [cell.text for cell in lower.cells()]
    if "step" in vocabulary and is_indented and texts == [*map(str, range(1, len(texts) + 1))]:
        return {cell.column: f"Step {cell.text}" for cell in lower.cells()} if texts[1:] else {}
    raws = (*upper.values.values(), *lower.values.values())
    if not all(isinstance(raw, str) and not is_number(raw) for raw in raws):
        return {}
    titles = {}
    for cell in lower.cells():
        start = max((column for column in upper.values if column <= cell.column), default=-1)
        titles[cell.column] = _joined(upper.at(start).text, cell.text, vocabulary)
    fields = [frozenset(meanings(title, vocabulary)) for title in titles.values()]
    has_several = len({found for found in fields if found - {"step"}}) > 1
    is_headings = has_several or (is_indented and all(fields))
    if not is_headings or _holds_units(lower, upper, alone=True):
        return {}
    return {} if _spoils(upper, titles, vocabulary) else titles


def _spoils(upper: Row, titles: dict[int, str], vocabulary: Vocabulary) -> bool:
    """Whether `titles` would take an upper heading's meaning away, and explain no more columns.

    Then they are data whose names only look like headings, such as Source and Sink.
    """
    texts = {cell.column: cell.text for cell in upper.cells()}
    stacked = texts | titles
    fields = {
        text: meanings(text, vocabulary).keys() for text in {*texts.values(), *titles.values()}
    }
    is_lost = any(
        fields[text] and fields[text].isdisjoint(fields[stacked[column]])
        for column, text in texts.items()
    )
    known_before = {text for text in texts.values() if fields[text]}
    known_after = {text for text in stacked.values() if fields[text]}
    return is_lost and len(known_after) <= len(known_before)


def _joined(upper: str, lower: str, vocabulary: Vocabulary) -> str:
    if _is_unit(lower):
        return f"{upper} ({lower.strip('()[]')})"
    if upper != lower and heading(upper).words and meanings(f"{upper} {lower}", vocabulary):
        return f"{upper} {lower}"
    is_group = upper != lower and _GROUP.fullmatch(heading(upper).words)
    return f"{lower} ({re.sub(r'[][()]', '', upper)})" if is_group else lower


def _taken_for_units(titles: dict[int, str], vocabulary: Vocabulary) -> dict[int, str]:
    """Lower headings such as Trips or Pieces, which can be units too, but here stand alone.

    They do under a word that says nothing; and trips do wherever nothing else is the amount.
    """
    fields = {column: meanings(title, vocabulary) for column, title in titles.items()}
    lacks_amount = not any("amount" in meanings for meanings in fields.values())
    found = {}
    for column, title in titles.items():
        upper, _, lower = title.removesuffix(")").rpartition(" (")
        if not fields[column] and meanings(lower, vocabulary):
            is_trips = lacks_amount and re.fullmatch(TRIPS, heading(lower).words)
            if is_trips or _SAYS_NOTHING.fullmatch(heading(upper).words):
                found[column] = lower
    return found


def _is_unit(text: str) -> bool:
    return bool(text) and (text[0] in "([" or _can_follow_number(text))


def _can_follow_number(text: str) -> bool:
    return is_number(f"1 {text}")


def _has_unit_for_name(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Under Product, M2 is a product and not square metres."""
    for cell in islice(row.cells(), _MOST_COLUMNS):
        if not is_number(cell.raw) and _can_follow_number(cell.text):
            fields = meanings(header.at(cell.column).text, vocabulary).keys()
            if fields and fields <= _NAMING:
                return True
    return False


def _holds_units(row: Row, header: Row, *, alone: bool = False) -> bool:
    """Whether a row under the headings gives their units: `alone`, or perhaps among other words."""
    if not all(isinstance(raw, str) and not is_number(raw) for raw in row.values.values()):
        return False
    units = [_is_unit(cell.text) for cell in row.cells()]
    is_indented = min(row.values) > min(header.values)
    return all(units) or (is_indented and any(units) and not alone)


def _unprefixed(titles: dict[int, str], vocabulary: Vocabulary) -> dict[int, str]:
    """Headings without the name of the database table that an export puts before them.

    Purchase_Cost has no such prefix, so most of the headings must gain their meaning this way.
    """
    plain = {
        column: fields
        for column, title in titles.items()
        if (fields := meanings(title, vocabulary)) and not re.search(r"\S\[\w{3}", title)
    }
    taken = {field for fields in plain.values() for field in fields}
    gains = {}
    for column in titles.keys() - plain.keys():
        title = titles[column]
        rests = (title[mark.end() :].strip("[]") for mark in _PREFIX_END.finditer(title[:200]))
        rest = next((rest for rest in rests if meanings(rest, vocabulary)), None)
        if rest and not meanings(rest, vocabulary).keys() <= taken:
            gains[column] = rest
    if len(gains) >= max(len(plain), 2):
        return gains
    return {column: rest for column, rest in gains.items() if f".{rest}" in titles[column]}

"""Writing workbooks and CSV in which text stays text, whatever it begins with."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from gpu_aco._errors import InputError
from gpu_aco._text import shown

_LONGEST_TEXT = 32_767
_MOST_ROWS = 1_048_576
# Opened with another separator than the comma, a cell also begins after each of these.
_FORMULA_START = re.compile(r'(?:^|(?<=[;|\t\r\n]))(?=[ "\u00a0]*+[=+@-])')


class Worksheet(NamedTuple):
    title: str
    rows: Sequence[Sequence[Any]]  # the first holds the headings


def workbook_bytes(worksheets: Iterable[Worksheet], *, exact: bool = False) -> bytes:
    """With `exact`, a number that needs more digits than a workbook keeps is written as text.

    openpyxl keeps its sheets in temporary files, so a full disk raises OSError.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter

    def cell(sheet: Any, value: Any, *, heading: bool) -> Any:
        if exact and isinstance(value, float) and float(f"{value:.15g}") != value:
            value = repr(value)
        if not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, value)
        made.data_type = "s"  # not a formula or an error value
        if heading:
            made.font = Font(bold=True)
            made.fill = PatternFill("solid", fgColor="E9EDF1")
        elif value.startswith(("=", "+", "-", "@")):
            made.quotePrefix = True  # so that it stays text when edited, too
        return made

    worksheets = list(worksheets)
    for worksheet in worksheets:
        _check(worksheet)
    book = Workbook(write_only=True)
    stream = io.BytesIO()
    try:
        for title, rows in worksheets:
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            for column in range(len(rows[0])):
                cells = (row[column] for row in rows[:500] if column < len(row))
                longest = max(len(value) if isinstance(value, str) else 7 for value in cells)
                sheet.column_dimensions[get_column_letter(column + 1)].width = min(longest + 3, 95)
            for number, row in enumerate(rows):
                sheet.append([cell(sheet, value, heading=number == 0) for value in row])
        with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()
    except OSError:
        _abandon(book)
        raise
    return stream.getvalue()


def _abandon(book: Any) -> None:
    """Each open sheet would otherwise fail again when it is collected, and print a traceback."""
    for sheet in book.worksheets:
        for stream in (sheet._rows, sheet._writer):
            with suppress(Exception):
                stream.close()


def _check(worksheet: Worksheet) -> None:
    if len(worksheet.rows) > _MOST_ROWS:
        raise InputError(
            f"{worksheet.title}: a sheet cannot hold {len(worksheet.rows):,} rows. Use JSON."
        )
    for value in (value for row in worksheet.rows for value in row):
        if isinstance(value, str) and len(value) > _LONGEST_TEXT:
            raise InputError(f"{worksheet.title}: {shown(value)} is too long for a cell. Use JSON.")


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def safe(value: Any) -> Any:
        return _FORMULA_START.sub("'", value) if isinstance(value, str) else value

    stream = io.StringIO()
    csv.writer(stream).writerows(map(safe, row) for row in rows)
    text = stream.getvalue()
    # Excel takes a file without the mark for a code page, which matters only beyond ASCII.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")

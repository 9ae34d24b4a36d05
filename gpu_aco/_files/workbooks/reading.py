"""From a workbook to sheets, with the values that its formulas had when it was saved."""

import io
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._files.cells import Raw, Row, Sheet, Unreadable, error_value
from gpu_aco._files.workbooks.marks import Marks
from gpu_aco._files.workbooks.ods import ods_marks
from gpu_aco._files.workbooks.xls import xls_marks
from gpu_aco._files.workbooks.xlsb import xlsb_marks
from gpu_aco._files.workbooks.xlsx import xlsx_marks

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ARCHIVE = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # an .xls workbook, or any workbook with a password
_UNCALCULATED = Unreadable(
    "its formula has no stored value. Open the workbook in a spreadsheet program and save it."
)

Grid = list[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ARCHIVE, _COMPOUND_FILE))


def read_workbook(path: Path, content: bytes) -> list[Sheet]:
    try:
        sheets = list(_sheets(path, content))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can fail anywhere, even by a panic in Rust
        is_locked = "EncryptedPackage".encode("utf-16-le") in content or "encrypt" in str(error)
        cause = "it has a password" if is_locked else str(error)[:120].rstrip(".")
        raise InputError(f"{path}: not a readable workbook: {cause}.") from None
    return sheets


def _sheets(path: Path, content: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    marks = xls_marks(content) if content.startswith(_COMPOUND_FILE) else _marks(path, content)
    # calamine allocates each sheet's whole rectangle, and ends the process if that fails.
    if sum(found.rows * found.columns for found in marks.values()) > _limits.TABLE_CELLS:
        raise InputError(f"{path}: the workbook spans more than {_limits.TABLE_CELLS:,} cells.")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for entry in book.sheets_metadata:
        if entry.name in marks:  # or else it is a chart
            is_hidden = entry.visible != SheetVisibleEnum.Visible
            sheet = Sheet(str(path), entry.name, is_hidden=is_hidden)
            grid = book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
            _fill(sheet, grid, marks[entry.name])
            yield sheet


def _marks(path: Path, content: bytes) -> dict[str, Marks]:
    with ZipFile(io.BytesIO(content)) as archive:
        # zipfile never gives more of a member than its stated size, so the sum is a true bound.
        size = sum(member.file_size for member in archive.infolist())
        if size > _limits.UNPACKED_BYTES:
            raise InputError(
                f"{path}: the workbook unpacks to {size >> 20:,} MiB, over the limit of "
                f"{_limits.UNPACKED_BYTES >> 20} MiB. Copy the tables into a new one."
            )
        for member in archive.namelist():
            if member.lower().endswith("workbook.xml"):
                return xlsx_marks(archive, member)
            if member.lower().endswith("workbook.bin"):
                return xlsb_marks(archive, member)
        if "content.xml" in archive.namelist():
            return ods_marks(archive)
    raise ValueError("it is an archive of some other kind")


def _fill(sheet: Sheet, grid: Grid, marks: Marks) -> None:
    grid += ([] for _ in range(marks.rows - len(grid)))
    for values in grid:
        values += [""] * (marks.columns - len(values))
    for (row, column), text in marks.errors.items():
        grid[row][column] = error_value(text)
    _mark_formulas(sheet, grid, marks)
    for number, values in enumerate(grid, start=1):
        sheet.add(number, map(_raw, values))
    sheet.hidden_rows = {row + 1 for row in _within(marks.hidden_rows, marks.rows)}
    sheet.hidden_columns = _within(marks.hidden_columns, marks.columns)
    _spread_merged_cells(sheet, marks)


def _within(runs: Sequence[range], count: int) -> set[int]:
    return set(chain.from_iterable(range(run.start, min(run.stop, count)) for run in set(runs)))


def _mark_formulas(sheet: Sheet, grid: Grid, marks: Marks) -> None:
    """Programs that write formulas without calculating them store nothing, or 0."""
    stored = [grid[row][column] for row, column in marks.formulas]
    none_calculated = not any(stored)
    for (row, column), value in zip(marks.formulas, stored, strict=True):
        if value == "" or (value == 0 and none_calculated and marks.asks_to_calculate):
            grid[row][column] = _UNCALCULATED
        elif value == 0 and (marks.asks_to_calculate or (none_calculated and len(stored) > 1)):
            sheet.doubtful_zeros.add((row + 1, column))


def _raw(value: Any) -> Raw:
    if isinstance(value, float | str | bool | Unreadable):
        return value
    if isinstance(value, int):
        return float(value)
    return Unreadable(f"it holds a date or a time, {value}. Format it as text and type it again.")


def _spread_merged_cells(sheet: Sheet, marks: Marks) -> None:
    """A value holds for each row that it is merged with, unless that row has nothing else.

    Across columns only a number is spread: text there is a title, a note or an upper heading.
    """
    numbers = [row.number for row in sheet.rows]
    room = marks.rows * marks.columns  # merges that overlap could ask for any amount of work
    for merge in marks.merges:
        first, end = (bisect_left(numbers, row + 1) for row in (merge.rows.start, merge.rows.stop))
        rows = sheet.rows[first:end]
        if not rows or rows[0].number != merge.rows.start + 1:
            continue
        raw = rows[0].values.get(merge.columns.start)
        columns = merge.columns[: marks.columns if isinstance(raw, float) else 1]
        room -= len(rows) * len(columns)
        if raw is not None and room >= 0:
            for row in rows:
                _copy_into(row, columns, raw)
    for row in sheet.rows if sheet.copies else ():
        in_order = sorted(row.values.items())
        row.values.clear()
        row.values.update(in_order)


def _copy_into(row: Row, columns: range, raw: Raw) -> None:
    for column in columns:
        if column not in row.values:
            row.values[column] = raw
            row.sheet.copies.add((row.number, column))

"""From an .xlsx file to sheets, with the values that its formulas had when it was saved."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._files.cells import Raw, Sheet, Unreadable
from gpu_aco._files.documents import read_bytes

SUFFIXES = (".xlsx", ".xlsm")

_UNCALCULATED = Unreadable(
    "its formula has no stored value. Open the workbook in a spreadsheet program and save it."
)


def read_workbook(path: Path, decimal: str | None) -> list[Sheet]:
    content = read_bytes(path)
    try:
        _check_size(path, content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, about features that it drops
            sheets = list(_sheets(path, content, decimal))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, XML or openpyxl
        locked = content.startswith(b"\xd0\xcf\x11\xe0")
        cause = "it has a password, or is an old .xls file" if locked else str(error)[:120]
        raise InputError(f"{path}: not a readable .xlsx workbook: {cause}.") from None
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{path}: the workbook is empty.")
    return sheets


def _check_size(path: Path, content: bytes) -> None:
    # zipfile never gives more of a member than its stated size, so the sum is a true bound.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > _limits.UNPACKED_BYTES:
        raise InputError(
            f"{path}: the workbook unpacks to {size >> 20:,} MiB, over the limit of "
            f"{_limits.UNPACKED_BYTES >> 20} MiB. Copy the tables into a new one."
        )


def _sheets(path: Path, content: bytes, decimal: str | None) -> Iterator[Sheet]:
    import openpyxl

    written, stored = (
        openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=values, keep_links=False
        )
        for values in (False, True)
    )
    cells = 0
    for formulas, values in zip(written.worksheets, stored.worksheets, strict=True):
        sheet = Sheet(str(path), values.title, decimal=decimal)
        uncalculated = _Formulas(formulas)
        for number, row in enumerate(_rows(values), start=1):
            cells += len(row) + 1
            if cells > _limits.TABLE_CELLS:
                sheet.fail(f"the workbook spans more than {_limits.TABLE_CELLS:,} cells.")
            if row:
                sheet.add(number, (_raw(cell, uncalculated) for cell in row))
        yield sheet


def _rows(worksheet: Any) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs state them wrongly
    yield from (worksheet.iter_rows())


class _Formulas:
    """A second reading of a sheet, taken only as far as there are cells without a value."""

    def __init__(self, worksheet: Any) -> None:
        self._rows = _rows(worksheet)
        self._number = 0
        self._row: Any = ()

    def __contains__(self, cell: Any) -> bool:
        while self._number < cell.row:
            self._number += 1
            self._row = next(self._rows)
        return bool(self._row[cell.column - 1].data_type == "f")


def _raw(cell: Any, formulas: _Formulas) -> Raw | None:
    value = cell.value
    if value is None:
        # A formula that gave "" has a type of text; a gap in the row has no coordinates.
        unknown = cell.data_type == "n" and hasattr(cell, "row") and cell in formulas
        return _UNCALCULATED if unknown else None
    if cell.data_type == "e":
        return Unreadable(f"it holds the error {value}.")
    if isinstance(value, str | bool):
        return value
    if isinstance(value, int | float):
        return float(value)
    return Unreadable(f"it holds a date or a time, {value}. Format it as text and type it again.")

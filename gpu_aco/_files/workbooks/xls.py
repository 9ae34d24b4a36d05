"""The marks of an .xls workbook."""

import io
from typing import Any

from gpu_aco._files.workbooks.marks import Marks, Merge, error_text


def xls_marks(content: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: _sheet_marks(sheet, xlrd.XL_CELL_ERROR) for sheet in book.sheets()}


def _sheet_marks(sheet: Any, error_kind: int) -> Marks:
    marks = Marks()
    for row in range(sheet.nrows):
        values = sheet.row_values(row)
        for column, kind in enumerate(sheet.row_types(row)):
            if values[column] != "":
                marks.reach(row, column)
            if kind == error_kind:
                marks.errors[row, column] = error_text(values[column])
    marks.hidden_rows = _hidden(sheet.rowinfo_map)
    marks.hidden_columns = _hidden(sheet.colinfo_map)
    marks.merges = [
        Merge(range(top, bottom), range(left, right))
        for top, bottom, left, right in sheet.merged_cells
    ]
    return marks


def _hidden(lines: dict[int, Any]) -> list[range]:
    return [range(index, index + 1) for index, line in lines.items() if line.hidden]

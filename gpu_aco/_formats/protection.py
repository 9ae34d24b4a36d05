"""What no output may replace: an input under any of its names, and a workbook with a problem."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Sheet
from gpu_aco._files.documents import read_bytes
from gpu_aco._files.output import is_same_file
from gpu_aco._files.workbooks.reading import SUFFIXES, is_workbook, read_workbook
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.machines.columns import find_machines
from gpu_aco._formats.tables.table import possible_tables
from gpu_aco._formats.tables.vocabulary import FLOWS
from gpu_aco._model.problem import ProblemData

APPLICATION = "GPU_ACO"  # every DXF file that is a report has registered this name
# By these the tables of a report are known. Its Layout and Flows would pass for a problem's.
REPORT_SHEETS = ("Summary", "Moves", "Layout", "Flows")
OPTIONAL_REPORT_SHEETS = ("Busiest stretches", "Worth of moves")


def check_replaceable(path: str | os.PathLike[str], inputs: Iterable[Path | None]) -> None:
    if any(is_same_file(path, file) for file in inputs if file):
        raise InputError(f"{path}: that file is also an input. Choose another.")
    if _holds_problem(Path(path)):
        raise InputError(
            f"{path}: this workbook holds a problem's tables, which would be lost. "
            "Choose another name, or delete it first."
        )


def check_no_drawing(path: str | os.PathLike[str], problem: ProblemData) -> None:
    """Beside an imported problem, a DXF file that is no report may well be its drawing."""
    if problem.drawing and Path(path).suffix.lower() == ".dxf" and os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as lines:
            if not any(line.strip() == APPLICATION.encode() for line in lines):
                raise InputError(f"{path}: this drawing is no report. Choose another name.")


def holds_same_cells(path: Path, workbook: bytes) -> bool:
    def cells(sheets: list[Sheet]) -> list[object]:
        return [(sheet.name, [row[1:] for row in sheet.rows]) for sheet in sheets]

    return cells(_sheets(path)) == cells(read_workbook(path, workbook))


def _holds_problem(path: Path) -> bool:
    sheets = _sheets(path)
    if tuple(sheet.name for sheet in sheets[: len(REPORT_SHEETS)]) == REPORT_SHEETS:
        further = sheets[len(REPORT_SHEETS) :]
        sheets = [sheet for sheet in further if sheet.name not in OPTIONAL_REPORT_SHEETS]
    return any(find_machines(sheet, Choices()) or _has_flows(sheet) for sheet in sheets)


def _has_flows(sheet: Sheet) -> bool:
    signs = (("from", "to"), ("route",), ("product", "machine"), ("product", "amount"))
    tables = possible_tables(sheet, FLOWS, Choices())
    return any(all(field in table for field in fields) for table in tables for fields in signs)


def _sheets(path: Path) -> list[Sheet]:
    """None of a file that is no workbook, or an empty one. One that is unreadable is refused."""
    if not os.path.isfile(path) or Path(os.path.realpath(path)).suffix.lower() not in SUFFIXES:
        return []
    content = read_bytes(path)
    try:
        return read_workbook(path, content) if is_workbook(content) else []
    except InputError as error:
        raise InputError(f"{error} It may hold a problem, so it is not replaced.") from None

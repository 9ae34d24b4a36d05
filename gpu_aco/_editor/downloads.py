"""The files that the page offers. The browser saves them, so no request names a path."""

import re
from pathlib import Path

from gpu_aco._errors import InputError
from gpu_aco._files.documents import file_label
from gpu_aco._files.output import json_bytes
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.results import result_document
from gpu_aco._formats.tables.writer import problem_workbook
from gpu_aco._model.result import ResultData
from gpu_aco._report.formats import REPORTS, report_bytes

DRAWING = "drawing.dxf"
DOWNLOADS = (
    *("layout.json", "edited.json", "edited.xlsx", DRAWING),
    *(f"report.{kind}" for kind in REPORTS),
)


def download_bytes(result: ResultData, name: str, period: int, drawing: Path | None) -> bytes:
    problem = result.problem
    if name == "layout.json":
        return json_bytes(result_document(result))
    if name == "edited.json":
        return json_bytes(problem_document(problem))
    if name == "edited.xlsx":
        return problem_workbook(problem)
    if name != DRAWING:
        return report_bytes(result, name.removeprefix("report."))
    if drawing is None:
        raise InputError("Start the editor with --drawing to get a copy of your drawing.")
    from gpu_aco._report.own_drawing import own_drawing_bytes

    return own_drawing_bytes(problem, result.stages[period].after, drawing)


def file_name(result: ResultData, name: str) -> str:
    """Never the input's own, and with nothing in it that a header or a file system minds."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", file_label(Path(result.problem.source))).strip("-")
    return f"{stem[:60] or 'shop'}-{name}"

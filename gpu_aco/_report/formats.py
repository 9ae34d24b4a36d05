"""Which writer serves which file name. Each is imported late, as its library is slow to load."""

import os
from collections.abc import Sequence
from pathlib import Path

from gpu_aco._errors import InputError
from gpu_aco._files.output import write_atomically, writing
from gpu_aco._formats.protection import check_no_drawing, check_replaceable
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage

PICTURES = ("png", "svg", "pdf")
REPORTS = ("html", *PICTURES, "dxf", "xlsx", "csv")


def report_format(path: str | os.PathLike[str], allowed: Sequence[str] = REPORTS) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    kind = "html" if kind == "htm" else kind
    if kind not in allowed:
        endings = ", ".join(f".{ending}" for ending in allowed[:-1])
        raise InputError(f"{path}: its name must end in {endings} or .{allowed[-1]}.")
    return kind


def save_report(
    result: ResultData, path: str | os.PathLike[str], allowed: Sequence[str] = REPORTS
) -> None:
    kind = report_format(path, allowed)
    check_replaceable(path, result.problem.files)
    check_no_drawing(path, result.problem)
    with writing(path):
        write_atomically(path, report_bytes(result, kind))


def check_drawing(problem: ProblemData, drawing: Path) -> None:
    """Fail before a search, if `save_own_drawing` would after it."""
    from gpu_aco._formats.drawings.matching import Match
    from gpu_aco._formats.drawings.opening import open_drawing, reading

    with reading(drawing):
        Match(problem, open_drawing(drawing), drawing)


def save_own_drawing(
    problem: ProblemData, stage: Stage, path: str | os.PathLike[str], drawing: Path
) -> None:
    from gpu_aco._report.own_drawing import own_drawing_bytes

    if report_format(path) != "dxf":
        raise InputError(f"{path}: a copy of the drawing must end in .dxf.")
    check_replaceable(path, [*problem.files, drawing])
    check_no_drawing(path, problem)
    write_atomically(path, own_drawing_bytes(problem, stage.after, drawing))


def report_bytes(result: ResultData, kind: str) -> bytes:
    if kind == "html":
        from gpu_aco._report.page import render_page

        return render_page(result).encode()
    if kind == "dxf":
        from gpu_aco._report.dxf import dxf_bytes

        return dxf_bytes(result)
    if kind in PICTURES:
        from gpu_aco._report.figures import figure_bytes
        from gpu_aco._report.picture import layout_figure

        return figure_bytes(layout_figure(result), kind)
    from gpu_aco._report.sheets import report_csv, report_workbook

    return report_csv(result) if kind == "csv" else report_workbook(result)

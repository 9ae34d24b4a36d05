"""Opening and saving problems, in whichever kind of file."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.documents import file_label, read_document
from gpu_aco._files.output import is_same_file, write_atomically, write_json, writing
from gpu_aco._files.workbooks.reading import SUFFIXES
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.instances import read_instance
from gpu_aco._formats.protection import check_replaceable, holds_same_cells
from gpu_aco._formats.records import problem_from_document
from gpu_aco._formats.tables.assembly import Tables, read_tables
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.writer import problem_workbook
from gpu_aco._model.checks import check_fixed_machines
from gpu_aco._model.problem import ProblemData

File = str | os.PathLike[str]

_ADVICE = {
    **dict.fromkeys((".csv", ".tsv"), "A lone table goes with --machines, --flows and --floor."),
    ".numbers": "Save it as .xlsx.",
}


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large table is millions of small objects, all of which the collector would go over again
    and again. That took a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def read_problem(
    tables: Tables,
    floor: str | tuple[float, float] | None = None,
    choices: Choices | None = None,
) -> ProblemData:
    """`tables.book` may be any kind of problem file, if it is alone."""
    file = tables.book
    if file is None or file.suffix.lower() in SUFFIXES:
        problem = read_tables(tables, floor, choices or Choices())
    elif tables != Tables(file) or floor is not None:
        raise InputError(
            f"{file}: --machines, --flows, --floor and the like go alone or with a workbook."
        )
    else:
        problem = problem_from_document(_document(file), file_label(file), str(file))
    problem.files = tuple(file.absolute() for file in tables.files)
    check_fixed_machines(problem)
    return problem


def _document(file: Path) -> Any:
    suffix = file.suffix.lower()
    if suffix in (".json", ".toml"):
        return read_document(file, toml=suffix == ".toml")
    if suffix in _ADVICE or (document := read_instance(file)) is None:
        kinds = "a .json or .toml file, a workbook, or a QAPLIB or single-row instance"
        raise InputError(f"{file}: a problem must be {kinds}. {_ADVICE.get(suffix, '')}".strip())
    return document


def check_suffix(path: File) -> None:
    if Path(path).suffix.lower() not in (".json", ".xlsx"):
        raise InputError(f"{path}: a problem is saved as a .json or an .xlsx file.")


def write_problem(problem: ProblemData, path: File) -> None:
    check_suffix(path)
    if Path(path).suffix.lower() == ".json":
        check_replaceable(path, problem.files)
        write_json(path, problem_document(problem))
        return
    with writing(path):
        workbook = problem_workbook(problem)
    is_input = any(is_same_file(path, file) for file in problem.files)
    if is_input or not holds_same_cells(Path(path), workbook):  # a repeated command has no work
        check_replaceable(path, problem.files)
        write_atomically(path, workbook)

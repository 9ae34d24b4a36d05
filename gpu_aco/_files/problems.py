"""Opening and saving problems, in whichever kind of file."""

import os
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.documents import file_label, read_document
from gpu_aco._files.instances import read_instance
from gpu_aco._files.output import write_atomically, write_json
from gpu_aco._model.checks import check_fixed_machines
from gpu_aco._model.problem import Problem
from gpu_aco._tables.assembly import read_tables
from gpu_aco._tables.workbook import SUFFIXES
from gpu_aco._tables.writer import problem_workbook

File = str | os.PathLike[str]

_ADVICE = {
    **dict.fromkeys((".csv", ".tsv"), "A lone table goes with --machines, --flows and --floor."),
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "Save it as .xlsx."),
}


def load(
    path: File | None = None,
    *,
    machines: File | None = None,
    flows: File | None = None,
    floor: str | tuple[float, float] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Problem:
    """Read a problem from one file, or from tables of machines and flows.

    Args:
        path: A .json, .toml or .xlsx file, a QAPLIB file, or a single-row instance.
        machines: The equipment list, as CSV, TSV or .xlsx. `book.xlsx:Sheet` picks a sheet.
        flows: A list, a chart, a matrix or routings, likewise.
        floor: The hall's `(width, height)`, or text such as "40x25". Beside a workbook, each of
            these three takes the place of that part of it.
        encoding: The code page of tables that are not Unicode.
        decimal: "." or ",", for tables in which nothing else tells what 1.200 means.

    Raises:
        InputError: A file is unreadable or wrong. The message gives the place and the cause.
    """
    file, listed, flowing = (None if p is None else Path(p) for p in (path, machines, flows))
    if file is None or file.suffix.lower() in SUFFIXES:
        problem = read_tables(file, listed, flowing, floor, encoding, decimal)
    elif any(part is not None for part in (machines, flows, floor)):
        raise InputError(f"{file}: --machines, --flows and --floor go alone or with a workbook.")
    else:
        problem = Problem.from_dict(_document(file), name=file_label(file), source=str(file))
    check_fixed_machines(problem)
    return problem


def _document(file: Path) -> Any:
    suffix = file.suffix.lower()
    if suffix in (".json", ".toml"):
        return read_document(file, toml=suffix == ".toml")
    if suffix in _ADVICE or (document := read_instance(file)) is None:
        kinds = "a .json, .toml or .xlsx file, or a QAPLIB or single-row instance"
        raise InputError(f"{file}: a problem must be {kinds}. {_ADVICE.get(suffix, '')}".strip())
    return document


def check_suffix(path: File) -> None:
    if Path(path).suffix.lower() not in (".json", ".xlsx"):
        raise InputError(f"{path}: a problem is saved as a .json or an .xlsx file.")


def save(problem: Problem, path: File) -> None:
    check_suffix(path)
    if Path(path).suffix.lower() == ".json":
        write_json(path, problem.to_dict())
    else:
        write_atomically(path, problem_workbook(problem))

"""Opening problem files and result files."""

import os
from pathlib import Path

from gpu_aco._errors import InputError, listing
from gpu_aco._files.documents import read_document
from gpu_aco._model import result
from gpu_aco._model.checks import check_fixed_machines
from gpu_aco._model.parts import Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.records import read_pose
from gpu_aco._model.values import Value, check_format, shown


def load(path: str | os.PathLike[str]) -> Problem:
    """Read a problem from a .json or .toml file.

    Raises:
        InputError: The file is unreadable or wrong. The message gives the place and the cause.
    """
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix not in (".json", ".toml"):
        raise InputError(f"{file}: a problem must be a .json or a .toml file.")
    name = file.stem.encode(errors="replace").decode()
    document = read_document(file, toml=suffix == ".toml")
    problem = Problem.from_dict(document, name=name, source=str(file))
    check_fixed_machines(problem)
    return problem


def layout_document(layout: result.Result | str | os.PathLike[str]) -> Value:
    if isinstance(layout, result.Result):
        return Value(layout.to_dict(), "the result")
    return Value(read_document(Path(layout)), str(layout))


def read_layout(document: Value, problem: Problem) -> list[Pose | None]:
    """The layout in a result document, which must belong to `problem`."""
    check_format(document, result.FORMAT)
    listed = document.table(("layouts",), strict=False)["layouts"]
    layouts = list(listed.items())
    if len(layouts) != 1:
        listed.fail(f"has {len(layouts)} layouts, but the problem has one period.")
    machines = {machine.name: machine for machine in problem.machines}
    poses: dict[str, Pose] = {}
    placements = layouts[0].table(("machines",), strict=False)["machines"]
    for item in placements.items():
        keys = item.table(("name", "x", "y"), ("rotation", "moved"))
        name = keys["name"].known("machine", machines)
        if name in poses:
            item.fail(f"{shown(name)} is placed twice.")
        poses[name] = read_pose(keys)
    missing = [name for name, machine in machines.items() if machine.at and name not in poses]
    if missing:
        placements.fail(f"gives no place for {listing(missing)}. Is it from another problem?")
    return [poses.get(name) for name in machines]

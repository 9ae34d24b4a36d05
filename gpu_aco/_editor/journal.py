"""The file that keeps the user's work, so that neither a reload nor a crash loses an edit."""

import json
import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import psutil

from gpu_aco._editor.draft import AREA_KINDS, Draft, FloorEdits, frozen
from gpu_aco._editor.work import CurvePoint, Work
from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_document
from gpu_aco._files.output import check_writable, make_folder, write_atomically
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.document import box_record
from gpu_aco._formats.fingerprints import content_key, digest
from gpu_aco._formats.records import read_boxes, read_path_width, read_pose
from gpu_aco._model.parts import Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log

FORMAT = 1


def journal_path(problem_file: Path) -> Path:
    """Beside the problem; or, where nothing can be written there, in the user's home."""
    beside = problem_file.with_name(f"{problem_file.name}.edits.json")
    with suppress(InputError):
        check_writable(beside)
        return beside
    folder = Path.home() / ".gpu-aco"
    make_folder(folder)
    return folder / f"{problem_file.name}.{digest(str(problem_file))[:8]}.edits.json"


class Journal:
    """Machines are stored by name, so the work survives a change to the problem's file."""

    def __init__(self, path: Path, problem: ProblemData) -> None:
        self.path = path
        self._problem = problem
        self._head = {
            "format": FORMAT,
            "problem": content_key(problem),
            "editor": [os.getpid(), psutil.Process().create_time()],
            "machines": [machine.name for machine in problem.machines],
        }
        self._encoded = lru_cache(maxsize=512)(_encoded)

    def write(self, work: Work) -> None:
        """Each draft is a JSON text of its own, which is made only once."""
        encoded = self._encoded
        document = self._head | {
            "position": work.position,
            "steps": list(map(encoded, work.steps)),
            "alternatives": {name: encoded(draft) for name, draft in work.alternatives.items()},
            "curve": [{"max_moves": limit, "draft": encoded(draft)} for limit, draft in work.curve],
        }
        write_atomically(self.path, json.dumps(document).encode())

    def read(self) -> Work:
        fresh = Work([Draft.of_today(self._problem)])
        if not self.path.exists():
            return fresh
        try:
            document = Value(read_document(self.path), str(self.path))
            document.entries()
        except InputError as error:
            self._set_aside(error)
            return fresh
        check_format(document, FORMAT)
        self._check_not_open(document.raw.get("editor"))
        try:
            return self._work(document)
        except InputError as error:
            self._set_aside(error)
            return fresh

    def _work(self, document: Value) -> Work:
        keys = document.table(("problem", "machines", "position", "steps"), strict=False)
        names = [item.text() for item in keys["machines"].items()]
        steps = [self._draft(item, names) for item in keys["steps"].items()]
        if not steps:
            keys["steps"].fail("must not be empty.")
        work = Work(steps)
        work.go(int(keys["position"].number()))
        if "alternatives" in keys:
            kept = keys["alternatives"].entries()
            work.alternatives = {name: self._draft(item, names) for name, item in kept.items()}
        if keys["problem"].raw != self._head["problem"]:
            log.warning(
                f"{self.path}: the problem has changed. Its layouts are carried over by name."
            )
        elif "curve" in keys:
            points = (item.table(("max_moves", "draft")) for item in keys["curve"].items())
            work.curve = [
                CurvePoint(int(point["max_moves"].number()), self._draft(point["draft"], names))
                for point in points
            ]
        log.info(f"Going on with the edits in {self.path}. Delete it to start afresh.")
        return work

    def _draft(self, encoded: Value, names: list[str]) -> Draft:
        try:
            value = Value(json.loads(encoded.text()), encoded.source, encoded.place)
        except (ValueError, RecursionError):
            encoded.fail("is damaged.")
        keys = value.table(("layouts", "pins"), (*AREA_KINDS, "path_width"))
        machines = self._problem.machines
        plan = []
        for layout in keys["layouts"].items():
            stored = dict(zip(names, map(_pose, layout.items()), strict=False))
            plan.append(
                [own.at if own.fixed else stored.get(own.name) or own.at for own in machines]
            )
        periods = len(self._problem.flows_by_period)
        plan += [plan[-1] if plan else self._problem.today] * periods
        pinned = {name for number, name in enumerate(names) if number in keys["pins"].raw_items()}
        areas = {kind: read_boxes(keys[kind]) for kind in AREA_KINDS if kind in keys}
        floor = self._problem.floor
        width = read_path_width(keys["path_width"], floor) if "path_width" in keys else None
        return Draft(
            frozen(plan[:periods]),
            frozenset(n for n, own in enumerate(machines) if own.name in pinned and not own.fixed),
            FloorEdits(**areas, path_width=width),
        )

    def _check_not_open(self, editor: Any) -> None:
        try:
            number, started = editor
            process = psutil.Process(number)
            is_running = process.create_time() == started and process.status() != "zombie"
        except (psutil.Error, TypeError, ValueError, OverflowError):
            return
        if is_running and number != os.getpid():
            raise InputError(f"{self.path}: another editor has this problem open. Stop that first.")

    def _set_aside(self, error: InputError) -> None:
        aside = self.path.with_name(f"{self.path.name}.{os.getpid()}.damaged")
        try:
            self.path.replace(aside)
        except OSError:
            raise error from None
        log.warning(f"{error} It is kept as {aside.name}, and the editor starts afresh.")


def _encoded(draft: Draft) -> str:
    floor = draft.floor
    record: dict[str, Any] = {"layouts": draft.layouts, "pins": sorted(draft.pins)}
    for kind in AREA_KINDS:
        boxes = getattr(floor, kind)
        record[kind] = None if boxes is None else list(map(box_record, boxes))
    return json.dumps(record | {"path_width": floor.path_width}, separators=(",", ":"))


def _pose(value: Value) -> Pose | None:
    if value.raw is None:
        return None
    numbers = list(value.items())
    if len(numbers) != 3:
        value.fail("must be x, y and a rotation.")
    return read_pose(dict(zip(("x", "y", "rotation"), numbers, strict=True)))

"""A draft as the journal stores it: a JSON text of what differs from the problem."""

import json
from collections.abc import Iterable, Mapping, Sequence

from gpu_aco._editor.draft import AREA_KINDS, Area, Draft, FloorEdits, areas_of, frozen
from gpu_aco._files.values import Value
from gpu_aco._formats.carrier_records import read_path_width
from gpu_aco._formats.document import box_record
from gpu_aco._formats.records import read_boxes, read_pose
from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.problem import ProblemData

Keys = Mapping[str, Value]


def encoded(problem: ProblemData, draft: Draft) -> str:
    """A machine that stands where it does today is null."""
    today = problem.today
    record = {
        "layouts": [
            [None if pose == usual else pose for pose, usual in zip(poses, today, strict=True)]
            for poses in draft.layouts
        ],
        "pins": sorted(draft.pins),
        "added": _area_records(draft.floor.added),
        "removed": _area_records(draft.floor.removed),
        "path_width": draft.floor.path_width,
    }
    return json.dumps(record, separators=(",", ":"))


class DraftReader:
    """`names` are the machines that the problem had when the drafts were stored."""

    def __init__(self, problem: ProblemData, names: Sequence[str], *, has_changed: bool) -> None:
        self._problem = problem
        self._names = names
        self._has_changed = has_changed

    def read(self, text: Value) -> Draft:
        try:
            value = Value(json.loads(text.text()), text.source, text.place)
        except (ValueError, RecursionError):
            text.fail("is damaged.")
        keys = value.table(("layouts", "pins"), ("added", "removed", "path_width", *AREA_KINDS))
        return Draft(frozen(self._plan(keys)), self._pins(keys), self._floor(keys))

    def _plan(self, keys: Keys) -> Plan:
        machines = self._problem.machines
        plan = []
        for layout in keys["layouts"].items():
            stored = dict(zip(self._names, map(_pose, layout.items()), strict=False))
            plan.append(
                [
                    machine.at if machine.fixed else stored.get(machine.name) or machine.at
                    for machine in machines
                ]
            )
        periods = len(self._problem.flows_by_period)
        plan += [plan[-1] if plan else self._problem.today] * periods
        return plan[:periods]

    def _pins(self, keys: Keys) -> frozenset[int]:
        numbers = keys["pins"].raw_items()
        pinned = {name for number, name in enumerate(self._names) if number in numbers}
        machines = enumerate(self._problem.machines)
        return frozenset(
            index for index, machine in machines if machine.name in pinned and not machine.fixed
        )

    def _floor(self, keys: Keys) -> FloorEdits:
        floor = self._problem.floor
        width = read_path_width(keys["path_width"], floor) if "path_width" in keys else None
        added, removed = (
            _areas(keys[change].table((), AREA_KINDS)) if change in keys else []
            for change in ("added", "removed")
        )
        if any(kind in keys for kind in AREA_KINDS):
            added, removed = self._changes_of_format_1(keys)
        return FloorEdits(tuple(added), tuple(removed), width)

    def _changes_of_format_1(self, keys: Keys) -> tuple[list[Area], list[Area]]:
        """It lists all the areas of a kind. One that it lacks may be new in a changed problem."""
        listed = _areas(keys)
        drawn = [area for area in areas_of(self._problem.floor) if area.kind in keys]
        own_keys, listed_keys = ({area.key for area in areas} for areas in (drawn, listed))
        added = [area for area in listed if area.key not in own_keys]
        removed = [area for area in drawn if area.key not in listed_keys]
        return added, [] if self._has_changed else removed


def _area_records(areas: Iterable[Area]) -> dict[str, list[object]]:
    records: dict[str, list[object]] = {}
    for kind, box in areas:
        records.setdefault(kind, []).append(box_record(box))
    return records


def _areas(keys: Keys) -> list[Area]:
    kinds = (kind for kind in AREA_KINDS if kind in keys)
    return [Area(kind, box) for kind in kinds for box in read_boxes(keys[kind])]


def _pose(value: Value) -> Pose | None:
    if value.raw is None:
        return None
    numbers = list(value.items())
    if len(numbers) != 3:
        value.fail("must be x, y and a rotation.")
    return read_pose(dict(zip(("x", "y", "rotation"), numbers, strict=True)))

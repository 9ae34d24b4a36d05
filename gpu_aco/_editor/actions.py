"""The edits that the page may ask for. Each reads its request as it would any untrusted file."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from gpu_aco import _limits
from gpu_aco._editor.draft import AREA_KINDS, Area, Draft, areas_of
from gpu_aco._editor.work import Work
from gpu_aco._files.values import Value
from gpu_aco._formats.records import read_boxes, read_pose, with_path_width
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import plain, shown

Keys = Mapping[str, Value]

_MOST_ALTERNATIVES = 50
_LONGEST_NAME = 80
_FARTHEST = 3  # in lengths of the hall


def apply_action(request: Value, work: Work, problem: ProblemData) -> None:
    """`problem` is as it was read, without the edits to its floor."""
    name = request.table(("action",), strict=False)["action"].among(list(_ACTIONS))
    action, needed = _ACTIONS[name]
    action(request.table(("action", *needed), ("period",)), work, problem)


def read_index(value: Value, count: int) -> int:
    number = value.number()
    if not number.is_integer() or number >= count:
        value.fail(f"must be a whole number below {count:,}, not {shown(value.raw)}.")
    return int(number)


def read_period(keys: Keys, problem: ProblemData) -> int:
    return read_index(keys["period"], len(problem.flows_by_period)) if "period" in keys else 0


def _movable(keys: Keys, problem: ProblemData) -> int:
    index = read_index(keys["machine"], len(problem.machines))
    if problem.machines[index].fixed:
        keys["machine"].fail(f"{shown(problem.machines[index].name)} is fixed.")
    return index


def _move(keys: Keys, work: Work, problem: ProblemData) -> None:
    pose = read_pose(keys)
    if max(abs(pose.x), abs(pose.y)) > _FARTHEST * max(problem.floor.width, problem.floor.height):
        keys["action"].fail("that place is far outside the hall.")
    work.push(work.draft.with_pose(_movable(keys, problem), read_period(keys, problem), pose))


def _pin(keys: Keys, work: Work, problem: ProblemData) -> None:
    index, period = _movable(keys, problem), read_period(keys, problem)
    if work.draft.layouts[period][index] is None:
        keys["machine"].fail("it needs a place before it can be pinned.")
    work.push(work.draft.with_pin(index, period, is_pinned=keys["pinned"].flag()))


def _back_to_today(_: Keys, work: Work, problem: ProblemData) -> None:
    work.push(replace(Draft.of_today(problem), floor=work.draft.floor))


def _add_area(keys: Keys, work: Work, problem: ProblemData) -> None:
    area = _area(keys)
    floor = work.draft.floor.with_area(area)
    if len(getattr(floor.applied_to(problem).floor, area.kind)) > _limits.RECTANGLES:
        keys["box"].fail(f"the limit is {_limits.RECTANGLES:,} rectangles.")
    work.push(work.draft.with_floor(floor))


def _remove_area(keys: Keys, work: Work, problem: ProblemData) -> None:
    """It is named by its place, since the page that asks may be out of date."""
    area, floor = _area(keys), work.draft.floor
    if area.key not in {known.key for known in areas_of(floor.applied_to(problem).floor)}:
        keys["box"].fail("that area is not there any more.")
    work.push(work.draft.with_floor(floor.without_area(area, problem.floor)))


def _area(keys: Keys) -> Area:
    kind = keys["kind"].among(AREA_KINDS)
    (box,) = read_boxes(replace(keys["box"], raw=[keys["box"].raw]))
    return Area(kind, box)


def _set_path_width(keys: Keys, work: Work, problem: ProblemData) -> None:
    width = with_path_width(problem, keys["width"].number()).floor.path_width
    work.push(work.draft.with_path_width(width))


def _keep(keys: Keys, work: Work, _: ProblemData) -> None:
    name = plain(keys["name"].text())[:_LONGEST_NAME] or work.unused_name("Alternative")
    if name in work.alternatives:
        keys["name"].fail(f"there is an alternative named {shown(name)} already.")
    if len(work.alternatives) >= _MOST_ALTERNATIVES:
        keys["name"].fail(f"there are {_MOST_ALTERNATIVES} alternatives already. Remove one first.")
    work.alternatives[name] = work.draft


def _open(keys: Keys, work: Work, _: ProblemData) -> None:
    work.push(work.alternatives[keys["name"].known("alternative", work.alternatives)])


def _forget(keys: Keys, work: Work, _: ProblemData) -> None:
    del work.alternatives[keys["name"].known("alternative", work.alternatives)]


def _open_point(keys: Keys, work: Work, _: ProblemData) -> None:
    work.push(work.curve[read_index(keys["index"], len(work.curve))].draft)


_ACTIONS: dict[str, tuple[Callable[[Keys, Work, ProblemData], None], tuple[str, ...]]] = {
    "move": (_move, ("machine", "x", "y", "rotation")),
    "pin": (_pin, ("machine", "pinned")),
    "today": (_back_to_today, ()),
    "add area": (_add_area, ("kind", "box")),
    "remove area": (_remove_area, ("kind", "box")),
    "path width": (_set_path_width, ("width",)),
    "undo": (lambda _keys, work, _problem: work.go(-1), ()),
    "redo": (lambda _keys, work, _problem: work.go(1), ()),
    "keep": (_keep, ("name",)),
    "open": (_open, ("name",)),
    "forget": (_forget, ("name",)),
    "open point": (_open_point, ("index",)),
}

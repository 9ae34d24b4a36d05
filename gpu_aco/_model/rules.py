"""Which rules a layout breaks, in true geometry."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gpu_aco._model.boxes import Indices, overlapping_pairs, uncovered
from gpu_aco._model.geometry import TOLERANCE, Boxes, gaps, has_moved, overlaps
from gpu_aco._model.parts import ORIGIN, Box, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import (
    KEEPS_OFF,
    Envelope,
    Shapes,
    clash,
    envelopes_in_use,
    gaps_between,
    padded,
    pairs_to_keep_apart,
    shape_of,
    shapes_of,
)

_MOST_OTHERS = 10  # that are named for one machine; a heap of them has too many pairs to read


class BrokenRule(NamedTuple):
    machines: tuple[int, ...]
    text: str
    excused: bool  # only fixed machines are involved, so nothing can be done about it


class RuleChecker:
    """For one layout, perhaps partial."""

    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        self._problem = problem
        self._poses = poses
        self._shapes = shapes_of(problem.machines, poses)
        self._bodies = self._shapes[:, :, Envelope.BODY]  # [machine, piece, 4]
        self._bands = self._shapes[:, :, Envelope.BAND]
        self._workplaces = self._shapes[:, :, Envelope.WORKPLACE]

    def broken_rules(self) -> list[BrokenRule]:
        """Each once, in the order of their first machines."""
        rules = [*self.against_floor, *self._of_crowding(), *self._of_separations()]
        return sorted(rules, key=lambda rule: rule.machines[0])

    @cached_property
    def against_floor(self) -> list[BrokenRule]:
        """Those that one machine breaks on its own."""
        machines = self._problem.machines
        moved = [
            BrokenRule((index,), f"{machine.name!r} is fixed but has moved.", excused=False)
            for index, (machine, pose) in enumerate(zip(machines, self._poses, strict=True))
            if machine.fixed and pose and has_moved(machine, pose)
        ]
        return moved + [
            BrokenRule((index,), f"{machines[index].name!r} {cause}.", machines[index].fixed)
            for cause, indices in self._floor_causes()
            for index in indices
        ]

    @cached_property
    def crowded_pairs(self) -> tuple[Indices, Indices]:
        """Those whose shapes clash, gaps apart. Sorted, with the lower index first."""
        count, pieces = self._shapes.shape[:2]
        boxes = self._shapes.reshape(-1, len(Envelope), 4)
        found = [
            overlapping_pairs(boxes[:, envelope], boxes[:, KEEPS_OFF[envelope]])
            for envelope in range(envelopes_in_use(boxes))
            if envelope <= KEEPS_OFF[envelope]  # or it finds the same pairs, the other way round
        ]
        ones, others = np.hstack(found) // pieces
        keys = np.minimum(ones, others) * count + np.maximum(ones, others)
        keys = np.sort(keys[ones != others])
        return np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)

    @cached_property
    def too_near(self) -> dict[tuple[int, int], float]:
        """The pairs that break a separation, each with the distance that it must keep."""
        rules = [
            (min(a, b), max(a, b), distance)
            for a, b, distance in self._problem.separations
            if self._poses[a] and self._poses[b]
        ]
        if not rules:
            return {}
        ones, others, distances = map(np.array, zip(*rules, strict=True))
        is_broken = gaps_between(self._shapes[ones], self._shapes[others]) < distances - TOLERANCE
        broken = sorted(rules[number] for number in np.flatnonzero(is_broken))
        return {(a, b): distance for a, b, distance in broken}

    def _floor_causes(self) -> Iterator[tuple[str, list[int]]]:
        floor = self._problem.floor
        placed = [
            (index, machine, pose)
            for index, (machine, pose) in enumerate(
                zip(self._problem.machines, self._poses, strict=True)
            )
            if pose and (machine.zone is not None or not machine.rotatable)
        ]
        turned = [
            index for index, machine, pose in placed if pose.rotation not in machine.rotations
        ]
        yield "is turned but not rotatable", turned
        outside = _leaving(self._bodies, floor.box)
        yield "reaches outside the hall", sorted(outside)
        yield "has clearance outside the hall", sorted(_leaving(self._bands, floor.box) - outside)
        on_blocked = _touching(self._bodies, floor.blocked_boxes)
        yield "stands on a blocked area", sorted(on_blocked)
        near_blocked = _touching(self._bands, floor.blocked_boxes) - on_blocked
        yield "has a blocked area in its clearance", sorted(near_blocked)
        on_aisle = _touching(self._bodies, floor.aisle_boxes)
        yield "stands on an aisle", sorted(on_aisle)
        if not np.array_equal(workplaces := self._workplaces, self._bodies):
            yield (
                "has its workspace outside the hall",
                sorted(_leaving(workplaces, floor.box) - outside),
            )
            crowded = _touching(workplaces, floor.blocked_boxes) - on_blocked
            yield "has a blocked area in its workspace", sorted(crowded)
            in_traffic = _touching(workplaces, floor.aisle_boxes) - on_aisle
            yield "has its workspace on an aisle", sorted(in_traffic)
        for index, machine, _ in placed:
            if machine.zone and _leaves_zone(self._bodies[index], floor.zone_boxes[machine.zone]):
                yield f"is not within its zone {machine.zone!r}", [index]

    def _of_crowding(self) -> Iterator[BrokenRule]:
        machines = self._problem.machines
        ones, others = self.crowded_pairs
        indices, firsts, counts = np.unique(ones, return_index=True, return_counts=True)
        is_fixed = np.array([machine.fixed for machine in machines])
        for index, first, count in zip(indices.tolist(), firsts, counts, strict=True):
            named, rest = np.split(others[first : first + count], [_MOST_OTHERS])
            yield from (
                self._of_pair(index, other, self._crowding(index, other))
                for other in named.tolist()
            )
            if len(rest):
                text = f"{machines[index].name!r} is too close to {len(rest):,} more."
                yield BrokenRule((index,), text, bool(is_fixed[index] and is_fixed[rest].all()))

    def _crowding(self, index: int, other: int) -> str:
        name, other_name = (repr(self._problem.machines[each].name) for each in (index, other))
        if overlaps(self._bodies[index, :, None], self._bodies[other]).any():
            return f"{name} and {other_name} overlap."
        ours, theirs = pairs_to_keep_apart(self._shapes[index], self._shapes[other])
        texts = (  # [envelope]
            f"{name} stands in the clearance of {other_name}.",
            f"{other_name} stands in the clearance of {name}.",
            f"The workplaces of {name} and {other_name} overlap.",
        )
        return texts[int(overlaps(ours, theirs).any(axis=(0, 1)).argmax())]

    def _of_separations(self) -> Iterator[BrokenRule]:
        machines = self._problem.machines
        for (a, b), distance in self.too_near.items():
            gap = max(float(gaps_between(self._shapes[a], self._shapes[b])), 0)
            pair = f"{machines[a].name!r} and {machines[b].name!r}"
            yield self._of_pair(
                a, b, f"{pair} are {gap:g} apart, but must be at least {distance:g}."
            )

    def _of_pair(self, a: int, b: int, text: str) -> BrokenRule:
        machines = self._problem.machines
        return BrokenRule((a, b), text, excused=machines[a].fixed and machines[b].fixed)


class Rearrangement:
    """A layout that changes one machine at a time."""

    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        self._problem = problem
        self.poses = list(poses)
        self._shapes = shapes_of(problem.machines, poses)
        self._envelopes = envelopes_in_use(shapes_of(problem.machines, [ORIGIN] * len(poses)))
        self._apart: dict[int, list[tuple[int, float]]] = {}
        for a, b, distance in problem.separations:
            self._apart.setdefault(a, []).append((b, distance))
            self._apart.setdefault(b, []).append((a, distance))

    def put(self, index: int, pose: Pose) -> None:
        self.poses[index] = pose
        self._shapes[index] = self._shape_at(index, pose)

    def allows(self, index: int, pose: Pose) -> bool:
        """Whether a machine that is not fixed would break no rule there."""
        machine = self._problem.machines[index]
        floor = self._problem.floor
        shape = self._shape_at(index, pose)
        bodies, workplaces = shape[:, Envelope.BODY], shape[:, Envelope.WORKPLACE]
        envelopes = shape.reshape(-1, 4)
        to_keep = np.zeros(len(self.poses))
        for other, distance in self._apart.get(index, ()):
            to_keep[other] = max(to_keep[other], distance)
        clashes = clash(shape, self._shapes, to_keep, self._envelopes)
        clashes[index] = False
        return not (
            clashes.any()
            or pose.rotation not in machine.rotations
            or _leaving(envelopes[None], floor.box)
            or overlaps(envelopes[:, None], floor.blocked_boxes).any()
            or overlaps(workplaces[:, None], floor.aisle_boxes).any()
            or (machine.zone and _leaves_zone(bodies, floor.zone_boxes[machine.zone]))
        )

    def _shape_at(self, index: int, pose: Pose) -> Shapes:
        shape = shape_of(self._problem.machines[index], pose)
        return np.array(padded(shape, self._shapes.shape[1]))


def _leaving(boxes: Boxes, hall: Box) -> set[int]:
    """`boxes` is [machine, piece, 4], here and below."""
    beyond = np.maximum(-boxes[..., :2], boxes[..., 2:] - hall[2:]).max(axis=(1, 2))
    return set(np.flatnonzero((beyond > TOLERANCE) & np.isfinite(beyond)).tolist())


def _touching(boxes: Boxes, obstacles: Boxes) -> set[int]:
    pieces, _ = overlapping_pairs(boxes.reshape(-1, 4), obstacles)
    return set((pieces // boxes.shape[1]).tolist())


def _leaves_zone(bodies: Boxes, zone: Boxes) -> bool:
    return any(any(uncovered(Box(*body), zone[gaps(body, zone) <= 0])) for body in bodies)

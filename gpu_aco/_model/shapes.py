"""The room that a machine takes, and the one rule between two machines.

A *shape* is a few rectangular *pieces*, and each piece has three *envelopes*. The rule is that each
envelope keeps off one envelope of every other machine, and that two bodies keep their gap.
kernels/shared/shapes.cuh has the same rule.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_aco._model.geometry import footprint, gaps, grown_by_sides, locate, overlaps
from gpu_aco._model.parts import Box, Machine, Measures, Pose, Poses


class Envelope(IntEnum):
    BODY = 0
    BAND = 1  # the body with its clearance
    WORKPLACE = 2  # the body with its workspace


KEEPS_OFF = (Envelope.BAND, Envelope.BODY, Envelope.WORKPLACE)  # [envelope]


class Piece(NamedTuple):
    body: Box
    band: Box
    workplace: Box


Shape = tuple[Piece, ...]
# [..., piece, envelope, 4], in lengths or in cells. One with fewer pieces repeats its first.
Shapes = NDArray[Any]

_OUTWARD = np.array([-1, -1, 1, 1], np.int32)


def shape_of(machine: Machine | Measures, pose: Pose) -> Shape:
    bodies = [_turned(machine, pose, box) for box in machine.pieces] or [footprint(machine, pose)]
    return tuple(
        Piece(
            body=body,
            band=grown_by_sides(body, machine.clearance, pose.rotation),
            workplace=grown_by_sides(body, machine.workspace, pose.rotation),
        )
        for body in bodies
    )


def shapes_of(machines: Sequence[Machine], poses: Poses) -> Shapes:
    """[machine]. One without a pose is at infinity."""
    pieces = max((len(machine.pieces) for machine in machines), default=0) or 1
    placed = [pose or Pose(np.inf, np.inf) for pose in poses]
    at_origin = [
        _at_origin(machine.measures, pose.rotation, pieces)
        for machine, pose in zip(machines, placed, strict=True)
    ]
    corners = np.array([(pose.x, pose.y) for pose in placed]).reshape(-1, 2)
    return shifted(np.array(at_origin).reshape(-1, pieces, len(Envelope), 4), corners)


def padded(shape: Shape, pieces: int) -> Shape:
    return shape + shape[:1] * (pieces - len(shape))


def shifted(shapes: Shapes, corners: NDArray[Any]) -> Shapes:
    """`corners` is [..., 2]."""
    return np.asarray(shapes + corners[..., None, None, [0, 1, 0, 1]])


def extent_of(shape: Shape) -> Box:
    """The box round all its envelopes."""
    wests, souths, easts, norths = zip(*(box for piece in shape for box in piece), strict=True)
    return Box(min(wests), min(souths), max(easts), max(norths))


def envelopes_in_use(shapes: Shapes) -> int:
    """Those after the first so many are no more than the bodies, so the rule can do without."""
    differs = shapes != shapes[..., :1, :]
    return 1 + max((each for each in Envelope if differs[..., each, :].any()), default=0)


def pairs_to_keep_apart(
    ours: Shapes, theirs: Shapes, gap: ArrayLike = 0, envelopes: int = len(Envelope)
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The boxes that must not overlap, which broadcast to [..., piece, their piece, pair, 4].

    The three arguments broadcast too. The last pair is that of the gap.
    """
    own_boxes = ours[..., [*range(envelopes), Envelope.BODY], :]
    their_boxes = theirs[..., [*KEEPS_OFF[:envelopes], Envelope.BODY], :]
    margins = np.multiply.outer(gap, np.arange(envelopes + 1) == envelopes)
    their_boxes = their_boxes + margins[..., None, :, None] * _OUTWARD
    return own_boxes[..., :, None, :, :], their_boxes[..., None, :, :, :]


def clash(ours: Shapes, theirs: Shapes, gap: ArrayLike = 0, envelopes: int = len(Envelope)) -> Any:
    """[...]: whether they break the rule."""
    return overlaps(*pairs_to_keep_apart(ours, theirs, gap, envelopes)).any(axis=(-3, -2, -1))


def barred_corners(
    ours: Shapes, theirs: Shapes, gap: ArrayLike = 0, envelopes: int = len(Envelope)
) -> NDArray[Any]:
    """[..., bar, 4]: from a corner strictly inside one, a shape at the origin breaks the rule."""
    bars = corners_that_meet(*pairs_to_keep_apart(ours, theirs, gap, envelopes))
    *leading, pieces, their_pieces, pairs, _ = bars.shape
    return bars.reshape(*leading, pieces * their_pieces * pairs, 4)


def corners_that_meet(box: ArrayLike, obstacles: NDArray[Any]) -> NDArray[Any]:
    """Open rectangles: from a corner inside one, a box at the origin overlaps that obstacle."""
    return np.asarray(obstacles - np.asarray(box)[..., [2, 3, 0, 1]])


def gaps_between(ours: Shapes, theirs: Shapes) -> NDArray[np.float64]:
    """[...]: between their nearest bodies."""
    bodies, their_bodies = ours[..., Envelope.BODY, :], theirs[..., Envelope.BODY, :]
    return np.asarray(gaps(bodies[..., :, None, :], their_bodies[..., None, :, :]).min((-2, -1)))


def _turned(machine: Machine | Measures, pose: Pose, box: Box) -> Box:
    xs, ys = zip(locate(machine, pose, box[:2]), locate(machine, pose, box[2:]), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


@lru_cache(maxsize=16_384)  # every layout that is checked has the same few
def _at_origin(measures: Measures, rotation: int, pieces: int) -> Shapes:
    return np.array(padded(shape_of(measures, Pose(0.0, 0.0, rotation)), pieces))

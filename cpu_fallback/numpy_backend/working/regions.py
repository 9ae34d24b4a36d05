"""Dividing a large floor into regions that anneal side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.shared.random import Random, nth_random
from cpu_fallback.numpy_backend.working.boxes import (
    Box,
    X,
    Y,
    is_inside,
    overlap,
    span_along,
    with_span,
)
from cpu_fallback.numpy_backend.working.shop import Place, Shop
from gpu_aco._tuning import TUNING


class Region(NamedTuple):
    area: Box  # machines that lie wholly inside it may move, and only inside it
    moves_gaps: bool  # only one region may move machines with separations, and it sees them all

    def machines(self, shop: Shop, places: Sequence[Place]) -> tuple[list[int], list[int]]:
        """Those that may move, and those in their way; each in the order of size."""
        movable = []
        in_the_way = []
        for machine in shop.by_size:
            extent = shop.extent(places[machine])
            has_gaps = shop.machines[machine].widest_gap > 0
            if is_inside(extent, self.area) and (self.moves_gaps or not has_gaps):
                movable.append(machine)
            elif has_gaps or overlap(extent, self.area):
                in_the_way.append(machine)
        return movable, in_the_way


class _Spread(NamedTuple):
    """Where some machines stand along one axis, by their centres."""

    mean: int
    deviation: int

    @classmethod
    def of(cls, bodies: Sequence[Box], axis: int) -> "_Spread":
        centres = [sum(span_along(axis, body)) // 2 for body in bodies]
        count = max(len(centres), 1)
        mean = sum(centres) // count
        return cls(mean, sum(abs(centre - mean) for centre in centres) // count)


def region_of(shop: Shop, places: Sequence[Place], regions: int, index: int, key: int) -> Region:
    """The floor is halved again and again, near its machines' middle and mostly the short way."""
    own_key = ~np.array([key], np.uint64)
    bodies = [shop.body(place) for place in places[: shop.tensors.movable]]
    area = shop.floor
    parts, shifts = regions, TUNING.kernels.border_shifts
    while parts > 1:
        node = (regions + index) // parts
        random = Random(nth_random(own_key, range(node, node + 1)).item())
        bodies = [body for body in bodies if is_inside(body, area)]
        along_x, along_y = _Spread.of(bodies, X), _Spread.of(bodies, Y)
        cuts_x = random.below(along_x.deviation + along_y.deviation) < along_x.deviation
        axis, spread = (X, along_x) if cuts_x else (Y, along_y)
        low, high = span_along(axis, area)
        shift = random.below(shifts + 1) * spread.deviation // shifts
        border = min(max(spread.mean - spread.deviation // 2 + shift, low), high)
        parts //= 2
        area = with_span(area, axis, *((border, high) if index & parts else (low, border)))
    return Region(area, moves_gaps=index == Random(own_key.item()).below(regions))

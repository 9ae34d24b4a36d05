"""How much edge the aisles have, and how much the machines need. In the units of ports."""

from typing import NamedTuple

import numpy as np

from gpu_aco._tensors.aisles.fronts import front_edges
from gpu_aco._tensors.aisles.tensors import AisleTensors
from gpu_aco._tensors.tensors import Tensors

_FACING_Y_AND_X = np.array([0b1010, 0b0101])  # of a mouth's sides


class Frontage(NamedTuple):
    available: int
    needed: int  # if the machines stand side by side
    overhang: int  # the most by which they can stick out past the ends of the edges
    shallowest: int  # the least depth of any workplace

    @classmethod
    def of(cls, tensors: Tensors, aisles: AisleTensors) -> "Frontage":
        edges = edge_lengths(tensors, aisles)
        served = np.flatnonzero(tensors.machines["is_served"][: tensors.movable])
        needs = [_narrowest_front(tensors, aisles, machine) for machine in served.tolist()]
        workplaces = aisles.mouths["workplace"][tensors.machines["first_orientation"][served], 0]
        sides = workplaces[:, 2:] - workplaces[:, :2]
        return cls(
            available=sum(edges),
            needed=sum(needs),
            overhang=2 * len(edges) * max(needs, default=0),
            shallowest=int(sides.min()) if len(sides) else 0,
        )


def edge_lengths(tensors: Tensors, aisles: AisleTensors) -> list[int]:
    """Of each unbroken edge that any carrier serves, but for those along the hall's walls."""
    fronts = aisles.fronts[aisles.first_fronts[0] : aisles.first_fronts[-1]]
    far_walls = np.array([tensors.width, tensors.height])[fronts["side"] % 2] * tensors.resolution
    fronts = fronts[
        (front_edges(fronts) > aisles.slop) & (front_edges(fronts) < far_walls - aisles.slop)
    ]
    rows, along = np.arange(len(fronts)), 1 - fronts["side"] % 2
    spans = fronts["mouths"][rows, along], fronts["mouths"][rows, along + 2] - 1
    columns = fronts["side"], front_edges(fronts), *spans
    reached: dict[tuple[int, int], int] = {}
    lengths: list[int] = []
    for side, edge, low, high in sorted(zip(*(each.tolist() for each in columns), strict=True)):
        if low > reached.get((side, edge), low - 2) + 1:
            lengths.append(0)
        start = max(low, reached.get((side, edge), low))
        lengths[-1] += max(0, high - start)
        reached[side, edge] = max(high, start)
    return lengths


def _narrowest_front(tensors: Tensors, aisles: AisleTensors, machine: int) -> int:
    """The shortest side of its workplace that could face the aisle."""
    first, turns = tensors.machines[["first_orientation", "turns"]][machine].tolist()
    mouths = aisles.mouths[first : first + turns, aisles.ends["port"][aisles.first_ends[machine]]]
    sizes = mouths["workplace"][:, 2:] - mouths["workplace"][:, :2]
    faces = (mouths["sides"][:, None] & _FACING_Y_AND_X) > 0
    return int(sizes[faces].min()) if faces.any() else 0

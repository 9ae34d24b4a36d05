"""The plain arrays that backends search. The records mirror those in kernels/shared/roles.cuh.

Machines are numbered with the movable ones first. An *orientation* is one way for a machine to
stand, with its shape and its ports. Orientation m, for m below the machine count, is machine m at
*home*: exactly where it stands today, on the grid or not, or else its berth. Each later one is a
distinct *turn* of its machine, free to take any allowed grid point. Lengths are in cells, and ports
in 1 / `resolution` of a cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._model.shapes import Envelope, envelopes_in_use, shifted
from gpu_aco._tensors.aisles.corners import lined_up
from gpu_aco._tensors.aisles.tensors import AisleTensors
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.paths.tensors import PathTensors

WORD = 32  # cells in one word of a bitmap
_MOST_KNOWN = 1000  # layouts whose path costs are remembered


def _record(*names: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.int32) for name in names])


# A machine `stands` if leaving its home is a move, `can_stay` if the floor allows that home, and
# `is_served` if a carrier comes to it along the aisles.
MACHINE = _record(
    *("first_orientation", "turns", "home_x", "home_y", "can_stay"),
    *("first_link", "end_link", "widest_gap", "stands", "ports"),
    *("first_straight", "end_straight", "is_served"),
)
# Width and height are of the box round its bodies, which begins at its corner. `extent` is the box
# round all its envelopes.
ORIENTATION = np.dtype([*_record("table", "width", "height", "pieces").descr, ("extent", "i4", 4)])
# One size of footprint of one machine. Orientations of that size share their trail averages.
TABLE = _record("machine", "width", "height")
# A flow as seen from one of its ends.
LINK = _record("partner", "port", "partner_port")
# Where a machine stands in a layout, and which machine was placed right after it (or -1).
PLACE = _record("orientation", "x", "y", "next")

Records = NDArray[np.void]


class Links(NamedTuple):
    records: Records  # [link] of LINK, grouped by machine and sorted by partner
    period_weights: NDArray[np.int64]  # [period, link]: cost for each unit of port distance
    firsts: NDArray[np.intp]  # [machine] and one more
    base_cost: int  # handling among fixed machines, which have no links

    @property
    def owners(self) -> NDArray[np.intp]:
        """[link]: the machine that each is listed at."""
        return np.repeat(np.arange(len(self.firsts) - 1), np.diff(self.firsts))


@dataclass(frozen=True)
class Tensors:
    """`links` has all flows as if they went straight, which guides first layouts and sketches. The
    cost is that of the `straight` ones, with what `paths` add to them, and of those on `aisles`."""

    width: int
    height: int
    resolution: int
    movable: int
    machines: Records  # [machine] of MACHINE
    orientations: Records  # [orientation] of ORIENTATION
    shapes: NDArray[np.int32]  # [orientation, piece, envelope, 4], as in _model/shapes.py
    ports: NDArray[np.int32]  # [orientation, port, 2]
    tables: Records  # [table] of TABLE
    corners: Sequence[Corners]  # [orientation - machines]: those that the floor allows
    links: Records  # [link] of LINK, grouped by machine and sorted by partner
    link_weights: NDArray[np.int64]  # [link]: cost for each unit of port distance
    period_weights: NDArray[np.int64]  # [period, link]: these add up to link_weights
    straight: Links  # the same, without the flows that keep to the aisles
    move_costs: NDArray[np.int64]  # [movable]: for leaving today's place
    prices: NDArray[np.int64]  # [movable]: the same, and a new machine's for its later moves
    gaps: NDArray[np.int32]  # [movable, movable]: cells to keep between two footprints
    clashes: NDArray[np.uint8]  # [movable, movable]: 1 where the two cannot both stay at home
    base_cost: int  # straight handling among fixed machines, loading, and the moves of the evicted
    cost_offset: float  # keeps a cost of 0 from being divided by
    typical_cost: float  # the rough cost of a good layout
    paths: PathTensors | None = None
    aisles: AisleTensors | None = None
    evicted: int = 0  # machines with a berth that have a place today, and so move in any layout

    @cached_property
    def count(self) -> int:
        return len(self.machines)

    @cached_property
    def periods(self) -> int:
        return len(self.period_weights)

    @cached_property
    def layout_size(self) -> int:
        return self.periods * self.count

    @cached_property
    def words(self) -> int:
        return words_for(self.width)

    @cached_property
    def allowed(self) -> NDArray[np.uint32]:
        """[orientation - machines, word, y]: the `corners` that first layouts take.

        Bit b of word k is x = 32 k + b.
        """
        bitmaps = np.zeros((len(self.corners), self.words, self.height), np.uint32)
        known: dict[int, NDArray[np.uint32]] = {}  # orientations may share their corners
        for bitmap, corners in zip(bitmaps, self.corners, strict=True):
            if id(corners) not in known:
                known[id(corners)] = pack_bits(corners.mask(self.width, self.height))
            bitmap[...] = known[id(corners)]
        for machine in np.flatnonzero(self.machines["is_served"] * self.machines["turns"]).tolist():
            assert self.aisles
            orientations = self.orientations_of(machine)
            its = bitmaps[orientations.start - self.count : orientations.stop - self.count]
            masks = lined_up(self.aisles, machine, orientations, list(unpack_bits(its, self.width)))
            its[...] = list(map(pack_bits, masks))
        return bitmaps

    def orientations_of(self, machine: int) -> range:
        """Those on the grid."""
        first, turns = self.machines[["first_orientation", "turns"]][machine].item()
        return range(first, first + turns)

    @property
    def needs_ways(self) -> bool:
        """Whether any flow has a path or keeps to the aisles, so that a layout can be fined."""
        return bool(self.paths or self.aisles)

    @cached_property
    def most_turns(self) -> int:
        """The most orientations that one machine has on the grid."""
        return max(1, int(self.machines["turns"].max()))

    @cached_property
    def most_pieces(self) -> int:
        return int(self.shapes.shape[1])

    @cached_property
    def most_ports(self) -> int:
        return int(self.ports.shape[1])

    @cached_property
    def envelopes(self) -> int:
        """How many of them the rule between machines has to look at."""
        return envelopes_in_use(self.shapes)

    @cached_property
    def has_plain_boxes(self) -> bool:
        """Whether each shape is one rectangle, with no room to keep round it."""
        return self.most_pieces == 1 and self.envelopes == 1

    @cached_property
    def extents_decide(self) -> bool:
        """Whether two machines keep the rule just if their extents do not overlap, gaps apart."""
        bodies, bands = self.shapes[:, :, Envelope.BODY], self.shapes[:, :, Envelope.BAND]
        return self.most_pieces == 1 and np.array_equal(bodies, bands)

    @cached_property
    def standing(self) -> int:
        """How many movable machines have a place today."""
        return int(self.machines["stands"][: self.movable].sum())

    @cached_property
    def first_orientations(self) -> Records:
        """[movable] of ORIENTATION: each machine's first on the grid, or else its home."""
        machines = self.machines[: self.movable]
        homes = np.arange(self.movable)
        return self.orientations[np.where(machines["turns"], machines["first_orientation"], homes)]

    @cached_property
    def footprints(self) -> NDArray[np.int32]:
        """[movable, 2]: each machine's shorter and longer side."""
        orientations = self.first_orientations
        return np.sort(np.stack([orientations["width"], orientations["height"]], axis=1), axis=1)

    @cached_property
    def is_full(self) -> bool:
        """Whether the movable machines cover every cell that any of them could."""
        if self.width * self.height > _limits.GRID_CELLS:  # too fine to look at cell by cell
            return False
        area = int(self.footprints.prod(axis=1, dtype=np.int64).sum())
        if any(corners.at_least() > area for corners in self.corners):
            return False
        covered = np.zeros((self.height, self.width), np.bool_)
        for shape, corners in zip(self.orientations[self.count :], self.corners, strict=True):
            cells = corners.mask(self.width, self.height)
            for length in (int(shape["height"]), int(shape["width"])):  # along y, then along x
                sums = np.cumsum(cells, axis=0, dtype=np.int32)
                cells = np.concatenate([sums[:length], sums[length:] - sums[:-length]]).T > 0
            covered |= cells
            if covered.sum() > area:
                return False
        return True

    @cached_property
    def priorities(self) -> NDArray[np.int32]:
        """[movable]: each machine's rank by flow × side. The higher, the more its place matters."""
        flows = np.bincount(self.link_owners, self.link_weights.astype(np.float64), self.movable)
        weights = flows * np.sqrt(self.footprints.prod(axis=1))
        return np.argsort(np.argsort(weights, kind="stable")).astype(np.int32)

    @cached_property
    def by_size(self) -> NDArray[np.int32]:
        """[movable]: the machines, with like footprints next to each other."""
        return np.lexsort(self.footprints.T[::-1]).astype(np.int32)

    @cached_property
    def has_homes(self) -> bool:
        return bool(self.machines["can_stay"].any())

    @cached_property
    def candidates(self) -> int:
        """How many locations inside the floor one ant chooses among, over all its steps."""
        orientations = self.orientations[self.count :]
        across = (self.width + 1 - orientations["width"]).astype(np.int64)
        return int(across @ (self.height + 1 - orientations["height"]))

    @cached_property
    def link_owners(self) -> NDArray[np.intp]:
        """[link]: the machine that each link is listed at."""
        counts = self.machines["end_link"] - self.machines["first_link"]
        return np.repeat(np.arange(self.count), counts)

    @cached_property
    def counted_links(self) -> NDArray[np.bool_]:
        """[link]. One between two movable machines is listed at both, and counts at the first."""
        return np.asarray(self.links["partner"] > self.link_owners)

    @cached_property
    def most_links(self) -> int:
        return int((self.machines["end_link"] - self.machines["first_link"]).max())

    @cached_property
    def most_obstacles(self) -> int:
        """How many machines, or bars, may lie in a window for it to be rebuilt."""
        bars = max((len(corners.bars) for corners in self.corners), default=0)
        return max(min(self.movable + bars, 48), min(bars, 256))

    @cached_property
    def fixed_pulls(self) -> NDArray[np.int64]:
        """[movable]: the flow to and from fixed machines, which is Hord before the first step."""
        pulls = np.zeros(self.movable, np.int64)
        fixed = self.links["partner"] >= self.movable
        np.add.at(pulls, self.link_owners[fixed], self.link_weights[fixed])
        return pulls

    @cached_property
    def fixed_inputs(self) -> NDArray[np.int32]:
        """[fixed machine, 2]"""
        return self.ports_at(self.home_layout()[self.movable :], 0)

    def home_layout(self) -> Records:
        """[machine] of PLACE, with every machine at home, whether or not it may stay."""
        layout = np.full(self.count, -1, PLACE)
        layout["orientation"] = np.arange(self.count)
        layout["x"], layout["y"] = self.machines["home_x"], self.machines["home_y"]
        return layout

    def empty_layout(self) -> Records:
        """[machine] of PLACE, with only the fixed machines standing."""
        layout = self.home_layout()
        layout[: self.movable] = -1
        return layout

    def handling(self, layout: Records) -> NDArray[np.int64]:
        """[period]: what one complete layout would cost in each, apart from `base_cost`."""
        return self.straight.period_weights @ self._distances(layout) + self._way_costs(layout)

    def cost(self, plan: Records) -> int:
        """The integer cost of a complete layout for each period."""
        handling = sum(
            int(self.straight.period_weights[period] @ self._distances(layout))
            + int(self._way_costs(layout)[period])
            for period, layout in enumerate(plan.reshape(self.periods, self.count))
        )
        return self.base_cost + handling + int((self.moved(plan) @ self.prices).sum())

    def cut_off(self, layout: Records) -> list[int]:
        """The machine of each end that is placed but cut off from its paths, in one period."""
        return list(self.paths.cut_off(layout)) if self.paths else []

    def unreached(self, layout: Records) -> list[int]:
        """The machines that a complete layout for one period is fined for."""
        return sorted(
            {*self.cut_off(layout), *(self.aisles.cut_off(layout) if self.aisles else ())}
        )

    def is_fined(self, cost: int) -> bool:
        """Whether a layout of this cost has a machine that a carrier cannot reach."""
        return any(cost >= ways.fine for ways in (self.paths, self.aisles) if ways)

    def move_limit(self, max_moves: int | None) -> int:
        """What `moves` may be."""
        return self.movable if max_moves is None else min(max_moves - self.evicted, self.movable)

    def moves(self, plan: Records) -> int:
        """How many machines its largest rearrangement moves, apart from the evicted."""
        return int(self.moved(plan).sum(axis=1).max())

    def moved(self, plan: Records) -> NDArray[np.bool_]:
        """[period, movable]"""
        places = plan.reshape(-1, self.count)[["orientation", "x", "y"]][:, : self.movable]
        first = (places[0]["orientation"] >= self.count) & (
            self.machines["stands"][: self.movable] > 0
        )
        return np.vstack([first, places[1:] != places[:-1]])

    def path_costs(self, layout: Records) -> NDArray[np.int64]:
        """[period]"""
        return self._remembered(self.paths, layout)

    def _way_costs(self, layout: Records) -> NDArray[np.int64]:
        return self._remembered(self.paths, layout) + self._remembered(self.aisles, layout)

    def _remembered(
        self, ways: PathTensors | AisleTensors | None, layout: Records
    ) -> NDArray[np.int64]:
        """Their costs are slow to find, and a plan's layouts are asked about again and again."""
        if ways is None:
            return np.zeros(self.periods, np.int64)
        key = type(ways), layout.tobytes()
        if key not in self._known_costs:
            if len(self._known_costs) >= _MOST_KNOWN:
                self._known_costs.clear()
            self._known_costs[key] = ways.costs(layout)
        return self._known_costs[key]

    @cached_property
    def _known_costs(self) -> dict[tuple[type, bytes], NDArray[np.int64]]:
        return {}

    @cached_property
    def _straight_owners(self) -> NDArray[np.intp]:
        return self.straight.owners

    def _distances(self, layout: Records) -> NDArray[np.int64]:
        """[straight link]: 0 for those that do not count."""
        links, owners = self.straight.records, self._straight_owners
        here = self.ports_at(layout.take(owners), links["port"])
        there = self.ports_at(layout.take(links["partner"]), links["partner_port"])
        return np.where(links["partner"] > owners, np.abs(here - there).sum(axis=1), 0)

    def ports_at(self, places: Records, port: NDArray[np.int32] | int) -> NDArray[np.int32]:
        """[..., 2]: where one port of each place lies."""
        offsets = self.ports.reshape(-1, 2).take(places["orientation"] * self.most_ports + port, 0)
        return np.asarray(corners_of(places) * self.resolution + offsets)

    def shapes_at(self, places: Records) -> NDArray[np.int32]:
        """[..., piece, envelope, 4]"""
        return shifted(self.shapes[places["orientation"]], corners_of(places))


def corners_of(places: Records) -> NDArray[np.int32]:
    """[..., 2]"""
    return np.stack([places["x"], places["y"]], axis=-1)


def words_for(cells: int) -> int:
    return (cells + WORD - 1) // WORD


def span_bits(low: NDArray[Any], high: NDArray[Any], words: int) -> NDArray[np.uint32]:
    """[..., word]: bit rows that are set from `low` up to `high`."""
    starts = np.arange(words, dtype=np.int64) * WORD
    below_low, below_high = (
        (1 << np.minimum(np.maximum(bound[..., None] - starts, 0), WORD)) - 1
        for bound in (low, high)
    )
    bits: NDArray[np.uint32] = (below_high & ~below_low).astype(np.uint32)
    return bits


def pack_bits(cells: NDArray[np.bool_]) -> NDArray[np.uint32]:
    """From [y, x] to a bitmap, [word, y]."""
    padded = np.pad(cells, ((0, 0), (0, -cells.shape[1] % WORD)))
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint32).T


def unpack_bits(bitmaps: NDArray[np.uint32], width: int) -> NDArray[np.bool_]:
    """From bitmaps, [..., word, y], to [..., y, x]."""
    rows = np.ascontiguousarray(bitmaps.swapaxes(-1, -2)).view(np.uint8)
    return np.unpackbits(rows, axis=-1, count=width, bitorder="little").view(np.bool_)

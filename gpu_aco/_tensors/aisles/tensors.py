"""What carrying along aisles costs. kernels/aisles works out the same numbers.

An *end* is a port that one carrier serves. Its *mouth* is the point on its workplace's edge that is
in line with it. A *front* is a rectangle of mouths that one stretch of aisle serves, and an end's
*stop* is the nearest halt on any of its fronts. Lengths are in the units of ports.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.boxes import overlapping_pairs

Records = NDArray[np.void]
Ints = NDArray[np.signedinteger[Any]]

NO_WAY = 2**28  # a length that is fined. Five of them add up within 32 bits
NO_FRONT = 0  # that of an end which is not served
NEAR_FRONTS = 4  # that each bucket names


def _record(*fields: str | tuple[str, int]) -> np.dtype[np.void]:
    return np.dtype(
        [(each, "i4") if isinstance(each, str) else (each[0], "i4", each[1]) for each in fields]
    )


# `mouths` is without its last column and row, and `kerb` is where the carrier's side runs. The rest
# is of its stretch: where its junctions are in the table, and NO_WAY if it is barred down or up.
FRONT = _record(
    *(("mouths", 4), "side", "kerb", "low", "high", "line", "bay"),
    *(("rows", 2), ("columns", 2), ("bars", 2)),
)
# A halt may lie up to `give` to either side, which lets a carrier serve a little against one way.
STOP = _record("front", "along", "leg", "give")
# From the corner of an orientation. `sides` has a bit for each that serves the port.
MOUTH = _record(("port", 2), ("spot", 2), ("body", 4), ("workplace", 4), "sides")
# `home` is its stop where its machine stands today, and `home_approach` is in cells.
END = np.dtype(
    [
        *_record("machine", "port", "fleet", "half_width").descr,
        ("home", STOP),
        ("home_approach", "i4", 4),
    ]
)
TRIP = _record("sender", "receiver")  # both are ends
HAUL = _record("trip", "end", "partner", "partner_end", "sends")  # a trip, from one of its ends


class Buckets(NamedTuple):
    """The floor in squares of 2^shift, which spare a look-up from going through all fronts."""

    shift: int
    columns: int
    rows: int
    starts: NDArray[np.int32]  # [fleet, side, row, column] and one more: into `fronts`
    fronts: NDArray[np.int32]  # those that reach into each
    nearest: NDArray[np.int32]  # [fleet, row, column, NEAR_FRONTS], whichever way they face

    def at(self, points: Ints) -> Ints:
        column = np.clip(points[..., 0] >> self.shift, 0, self.columns - 1)
        row = np.clip(points[..., 1] >> self.shift, 0, self.rows - 1)
        return np.asarray(row * self.columns + column)


@dataclass(frozen=True)
class AisleTensors:
    """A *fleet* is one carrier that keeps to the aisles.

    A trip without a way is fined, and so is an end whose approach another workplace is in.
    """

    machines: int
    resolution: int
    has_one_way: bool
    slop: int  # 1 if the mouths are rounded
    fine: int  # more than any plan costs that has none
    fronts: Records  # [front] of FRONT
    first_fronts: NDArray[np.intp]  # [fleet] and one more. The rest are for homes
    buckets: Buckets
    distances: NDArray[np.int32]  # for each fleet, [from junction, to junction]
    mouths: Records  # [orientation, port] of MOUTH
    workplaces: NDArray[np.int32]  # [orientation, piece, 4], in cells. A fixed machine has none
    clashes: NDArray[
        np.bool_
    ]  # [machine, machine]: whether both are movable, and only one may stay
    ends: Records  # [end] of END, by machine. Each's first is the one that it lines up by
    trips: Records  # [trip] of TRIP
    weights: NDArray[np.int64]  # [period, trip]

    @cached_property
    def first_ends(self) -> NDArray[np.intp]:
        """[machine] and one more."""
        return self.ends["machine"].searchsorted(np.arange(self.machines + 1))

    @cached_property
    def hauls(self) -> Records:
        """[haul] of HAUL, by end."""
        senders, receivers = self.trips["sender"], self.trips["receiver"]
        hauls = np.zeros(2 * len(self.trips), HAUL)
        hauls["trip"] = np.tile(np.arange(len(self.trips)), 2)
        hauls["end"], hauls["partner_end"] = (
            np.append(senders, receivers),
            np.append(receivers, senders),
        )
        hauls["partner"] = self.ends["machine"][hauls["partner_end"]]
        hauls["sends"][: len(self.trips)] = True
        return hauls[np.argsort(hauls["end"], kind="stable")]

    @cached_property
    def leads_everywhere(self) -> bool:
        """Whether any two stops have a way between them."""
        return bool((self.distances < NO_WAY).all() and not self.fronts["bars"].all(axis=1).any())

    def costs(self, layout: Records) -> NDArray[np.int64]:
        """[period], for a complete layout."""
        stops = self.stops(layout[self.ends["machine"]], np.arange(len(self.ends)))
        lengths = self.lengths(stops[self.trips["sender"]], stops[self.trips["receiver"]])
        fines = int((lengths // NO_WAY).sum()) + len(self.blocked_ends(layout))
        return np.asarray(self.weights @ np.where(lengths < NO_WAY, lengths, 0) + fines * self.fine)

    def cut_off(self, layout: Records) -> list[int]:
        """The machines that a complete layout is fined for."""
        stops = self.stops(layout[self.ends["machine"]], np.arange(len(self.ends)))
        senders, receivers = self.trips["sender"], self.trips["receiver"]
        is_served = stops["front"] != NO_FRONT
        is_against = self.lengths(stops[senders], stops[receivers]) >= NO_WAY
        is_against &= is_served[senders] & is_served[receivers]
        ends = (
            np.flatnonzero(~is_served),
            senders[is_against],
            receivers[is_against],
            self.blocked_ends(layout),
        )
        machines: list[int] = self.ends["machine"][np.concatenate(ends)].tolist()
        return machines

    def stops(self, places: Records, ends: Ints) -> Records:
        """Of some ends, with the machine of each at a place."""
        records = self.ends[ends]
        stops = np.zeros(len(ends), STOP)
        stops["leg"] = NO_WAY
        mouths = self.mouths[places["orientation"], records["port"]]
        corners = np.stack([places["x"], places["y"]], axis=-1) * self.resolution
        buckets = self.buckets
        for side in range(4):
            axis, along = side % 2, 1 - side % 2
            points = corners + mouths["spot"]
            points[:, axis] = corners[:, axis] + mouths["workplace"][:, side]
            bucket = (4 * records["fleet"] + side) * buckets.rows * buckets.columns + buckets.at(
                points
            )
            counts = np.diff(buckets.starts)[bucket] * (mouths["sides"] >> side & 1)
            for rank in range(counts.max(initial=0)):
                (k,) = np.nonzero(counts > rank)
                numbers = buckets.fronts[buckets.starts[bucket[k]] + rank]
                fronts, point, port = (
                    self.fronts[numbers],
                    points[k],
                    corners[k] + mouths["port"][k],
                )
                halts = np.clip(point[:, along], fronts["low"], fronts["high"])
                legs = np.abs(port[:, along] - halts) + np.abs(port[:, axis] - fronts["line"])
                gives = records["half_width"][k] - np.abs(point[:, along] - halts)
                is_in = (
                    (point >= fronts["mouths"][:, :2]) & (point < fronts["mouths"][:, 2:])
                ).all(axis=1)
                is_better = is_in & (legs < stops["leg"][k])
                for name, values in zip(
                    STOP.names or (), (numbers, halts, legs, gives), strict=True
                ):
                    stops[name][k[is_better]] = values[is_better]
        is_home = places["orientation"] < self.machines
        stops[is_home] = records["home"][is_home]
        return stops

    def lengths(self, starts: Records, finishes: Records) -> Ints:
        """From stops to stops, with NO_WAY for each thing that is amiss."""
        here, there = self.fronts[starts["front"]], self.fronts[finishes["front"]]
        leaving = _to_junctions(starts, here, here["bars"])
        arriving = _to_junctions(finishes, there, there["bars"][:, ::-1])
        between = self.distances[here["rows"][:, :, None] + there["columns"][:, None, :]]
        travel = (leaving[:, :, None] + between + arriving[:, None, :]).min(axis=(1, 2))
        ahead = finishes["along"] - starts["along"]
        bars = np.minimum(here["bars"], there["bars"])
        may_go = np.where(ahead > 0, bars[:, 1], bars[:, 0]) == 0
        may_go |= np.abs(ahead) <= starts["give"] + finishes["give"]
        is_direct = (here["bay"] == there["bay"]) & may_go
        direct = np.abs(ahead) + np.abs(here["line"] - there["line"])
        return np.asarray(
            starts["leg"]
            + finishes["leg"]
            + np.where(is_direct, direct, np.minimum(travel, NO_WAY))
        )

    def approaches(self, places: Records, ends: Ints, stops: Records) -> tuple[Ints, Ints]:
        """Which of some ends stand back from their kerbs, and the cells in between, [end, 4]."""
        records, fronts = self.ends[ends], self.fronts[stops["front"]]
        mouths = self.mouths[places["orientation"], records["port"]]
        rows, side = np.arange(len(ends)), fronts["side"]
        axis, along = side % 2, 1 - side % 2
        corners = np.stack([places["x"], places["y"]], axis=-1) * self.resolution
        edge = corners[rows, axis] + mouths["workplace"][rows, side]
        spot, quarter = mouths["spot"][rows, along], (records["half_width"] + self.slop) // 2 + 1
        low = corners[rows, along] + np.maximum(spot - quarter, mouths["body"][rows, along])
        high = corners[rows, along] + np.minimum(spot + quarter, mouths["body"][rows, along + 2])
        near, far = np.minimum(edge, fronts["kerb"]), np.maximum(edge, fronts["kerb"])
        lows = (np.stack([near, low], axis=1) - self.slop) // self.resolution
        highs = -(-(np.stack([far, high], axis=1) + self.slop) // self.resolution)
        boxes = np.hstack([lows, highs])
        boxes = np.where(axis[:, None] == 0, boxes, boxes[:, [1, 0, 3, 2]])
        depths = np.where(side >= 2, 1, -1) * (fronts["kerb"] - edge)
        stands_back = (depths + self.slop > 0) & (stops["front"] != NO_FRONT)
        is_home = places["orientation"] < self.machines
        boxes[is_home] = records["home_approach"][is_home]
        stands_back[is_home] = records["home_approach"][is_home].any(axis=1)
        return np.flatnonzero(stands_back), boxes[stands_back]

    def blocked_ends(self, layout: Records) -> Ints:
        """Those with another workplace in their approach."""
        return np.unique(self.blockings(layout)[0])

    def blocks_or_is_blocked(self, layout: Records, machine: int) -> bool:
        ends, blockers = self.blockings(layout)
        return machine in blockers or machine in self.ends["machine"][ends]

    def blockings(self, layout: Records) -> tuple[Ints, Ints]:
        """Each end with each machine that is in its approach, in a layout that may be partial.

        Two machines at home have been judged in true geometry.
        """
        (standing,) = np.nonzero(layout["orientation"] >= 0)
        (ends,) = np.nonzero(layout["orientation"][self.ends["machine"]] >= 0)
        places = layout[self.ends["machine"][ends]]
        standing_back, boxes = self.approaches(places, ends, self.stops(places, ends))
        corners = np.stack([layout["x"], layout["y"]] * 2, axis=-1)[standing, None]
        workplaces = self.workplaces[layout["orientation"][standing]] + corners
        approach, piece = overlapping_pairs(
            boxes.astype(float), workplaces.reshape(-1, 4).astype(float)
        )
        ends, others = ends[standing_back][approach], standing[piece // workplaces.shape[1]]
        owners = self.ends["machine"][ends]
        is_home = layout["orientation"] < self.machines
        counts = (others != owners) & (
            ~(is_home[others] & is_home[owners]) | self.clashes[owners, others]
        )
        return ends[counts], others[counts]


def _to_junctions(stops: Records, fronts: Records, bars: Ints) -> Ints:
    """[stop, 2]: between it and the low and the high end of its stretch."""
    offsets = np.stack([stops["along"] - fronts["low"], fronts["high"] - stops["along"]], axis=1)
    return np.asarray(offsets + bars * (offsets > stops["give"][:, None]))

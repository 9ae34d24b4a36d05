"""A problem's carriers, end to end in the arrays of the role Paths."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.scratch import round_up
from gpu_aco._backends.structs import record_type
from gpu_aco._model.paths.lines import Points
from gpu_aco._tensors.paths.carrier import Carrier
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.tensors import pack_bits, words_for

_BUCKETS_TO_A_LINE = 4


class _Joined:
    """One array that each carrier adds its part to."""

    def __init__(self, dtype: type[np.generic]) -> None:
        self._dtype = dtype
        self._parts: list[NDArray[Any]] = []
        self.length = 0

    def add(self, part: NDArray[Any]) -> int:
        """Returns where it begins."""
        self._parts.append(part)
        self.length += len(part)
        return self.length - len(part)

    def whole(self) -> NDArray[Any]:
        return np.concatenate(self._parts).astype(self._dtype)


def path_fields(paths: PathTensors, pack: int) -> dict[str, Any]:
    bitmaps, lines, profiles = _Joined(np.uint32), _Joined(np.int64), _Joined(np.int32)
    marks, ends, trips = _Joined(np.int32), _Joined(np.int32), _Joined(np.int32)
    spare = np.zeros(pack, np.uint32)
    bitmaps.add(spare)
    lookups = _Joined(np.int32)
    records, indices = [], []
    for index, carrier in enumerate(paths.carriers):
        floor = carrier.floor
        rows, columns = floor.is_open.shape
        row_pitch = round_up(rows, pack)
        for ticks, ruler in zip(carrier.caster.lines, (floor.x, floor.y), strict=True):
            indices.append(_line_index(ticks, ruler.on_aisle, lines, lookups))
        its_profiles = carrier.caster.profiles.reshape(-1, 1).view(np.int32)
        first_trip = trips.add(carrier.trips.view(np.int32).reshape(-1, 2))
        record = {
            "index": index,
            "columns": columns,
            "rows": rows,
            "words": words_for(columns),
            "row_pitch": row_pitch,
            "empty_floor": bitmaps.add(np.append(_bitmap(floor.is_open, row_pitch), spare)),
            "aisles": bitmaps.add(np.append(_bitmap(floor.on_aisle, row_pitch), spare)),
            "first_mark": marks.add(np.hstack([floor.x, floor.y]).T),
            "first_profile": profiles.add(its_profiles),
            "first_end": ends.add(np.array(list(_end_records(carrier, first_trip)))),
            "ends": len(carrier.ends),
            "sources": carrier.sources,
            "has_loose_sides": carrier.caster.has_loose_sides,
            "has_aisles": bool(floor.on_aisle.any()),
            "is_dear": floor.is_dear,
        }
        records.append([record[name] for name in record_type("Carrier").names or ()])
    gauge = paths.carriers[0].caster.gauge
    needs = np.hstack([carrier.is_needed for carrier in paths.carriers])
    return {
        "count": len(paths.carriers),
        "end_count": ends.length,
        "trip_count": trips.length,
        "fine": paths.fine,
        "ticks": gauge.ticks,
        "leeway": gauge.leeway,
        "unit": gauge.unit,
        "carriers": np.array(records, np.int32),
        "bitmaps": bitmaps.whole(),
        "marks": marks.whole(),
        "lines": lines.whole(),
        "indices": np.array(indices, np.int32),
        "lookups": lookups.whole(),
        "profiles": profiles.whole(),
        "ends": ends.whole(),
        "trips": trips.whole(),
        "weights": np.hstack([carrier.weights for carrier in paths.carriers]),
        "needs": needs,
        "repeats_needs": np.append(False, (needs[1:] == needs[:-1]).all(axis=1)),
    }


def _line_index(
    ticks: NDArray[np.int64], coordinates: NDArray[np.float64], lines: _Joined, lookups: _Joined
) -> tuple[int, ...]:
    """A LineIndex, which spares the kernels from searching."""
    shift = max(0, int(ticks[-1] // (_BUCKETS_TO_A_LINE * len(ticks))).bit_length() - 1)
    buckets = int(ticks[-1] >> shift) + 2
    last_at = int(coordinates[-1])
    first_line = lines.add(np.append(ticks, np.iinfo(np.int64).max))
    first_bucket = lookups.add(ticks.searchsorted(np.arange(buckets) << shift))
    first_at = lookups.add(coordinates.searchsorted(np.arange(last_at + 1), "right") - 1)
    return first_line, shift, first_bucket, buckets, first_at, last_at


def _bitmap(points: Points, row_pitch: int) -> NDArray[np.uint32]:
    return pack_bits(np.pad(points, ((0, row_pitch - len(points)), (0, 0))))


def _end_records(carrier: Carrier, first_trip: int) -> Iterator[tuple[int, ...]]:
    """Each with the range of the trips whose source it is."""
    starts = first_trip + carrier.trips["source"].searchsorted(np.arange(len(carrier.ends) + 1))
    for end, (machine, port) in enumerate(carrier.ends.tolist()):
        yield machine, port, starts[end], starts[end + 1]

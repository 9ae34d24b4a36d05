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


class _Joined:
    """One array that each carrier adds its part to."""

    def __init__(self, dtype: type[np.generic] = np.int32) -> None:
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
    bitmaps = _Joined(np.uint32)
    marks, shadows, first_shadows, ends, trips = (_Joined() for _ in range(5))
    spare = np.zeros(pack, np.uint32)
    bitmaps.add(spare)
    records = []
    for carrier in paths.carriers:
        floor = carrier.floor
        rows, columns = floor.is_open.shape
        row_pitch = round_up(rows, pack)
        first_shadow = shadows.add(carrier.shadows.view(np.int32).reshape(len(carrier.shadows), -1))
        first_trip = trips.add(carrier.trips.view(np.int32).reshape(-1, 2))
        record = {
            "columns": columns,
            "rows": rows,
            "words": words_for(columns),
            "row_pitch": row_pitch,
            "empty_floor": bitmaps.add(np.append(_bitmap(floor.is_open, row_pitch), spare)),
            "aisles": bitmaps.add(np.append(_bitmap(floor.on_aisle, row_pitch), spare)),
            "first_mark": marks.add(np.hstack([floor.x, floor.y]).T),
            "first_orientation": first_shadows.add(carrier.first_shadows.ravel() + first_shadow),
            "first_end": ends.add(np.array(list(_end_records(carrier, first_trip)))),
            "ends": len(carrier.ends),
            "sources": carrier.sources,
            "has_loose_sides": carrier.has_loose_sides,
            "has_aisles": bool(floor.on_aisle.any()),
            "is_dear": floor.is_dear,
        }
        records.append([record[name] for name in record_type("Carrier").names or ()])
    needs = np.hstack([carrier.is_needed for carrier in paths.carriers])
    return {
        "count": len(paths.carriers),
        "end_count": ends.length,
        "trip_count": trips.length,
        "fine": paths.fine,
        "carriers": np.array(records, np.int32),
        "bitmaps": bitmaps.whole(),
        "marks": marks.whole(),
        "shadows": shadows.whole(),
        "first_shadows": first_shadows.whole(),
        "ends": ends.whole(),
        "trips": trips.whole(),
        "weights": np.hstack([carrier.weights for carrier in paths.carriers]),
        "needs": needs,
        "repeats_needs": np.append(False, (needs[1:] == needs[:-1]).all(axis=1)),
    }


def _bitmap(points: Points, row_pitch: int) -> NDArray[np.uint32]:
    return pack_bits(np.pad(points, ((0, row_pitch - len(points)), (0, 0))))


def _end_records(carrier: Carrier, first_trip: int) -> Iterator[tuple[int, ...]]:
    """Each with the range of the trips whose source it is."""
    starts = first_trip + carrier.trips["source"].searchsorted(np.arange(len(carrier.ends) + 1))
    for end, (machine, port) in enumerate(carrier.ends.tolist()):
        yield machine, port, starts[end], starts[end + 1]

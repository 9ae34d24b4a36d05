"""Carrying along the aisles. Stops and lengths are those of _tensors/aisles."""

from collections.abc import Mapping

import numpy as np

from cpu_fallback.numpy_backend.terms.objective import Term
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import common_part, is_inside
from cpu_fallback.numpy_backend.working.layout import WorkingLayout, WorkingPlan
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tensors.aisles.tensors import NO_FRONT, NO_WAY, AisleTensors, Ints, Records
from gpu_aco._tensors.tensors import PLACE


class Hauling(Term):
    def __init__(self, plan: WorkingPlan, aisles: AisleTensors) -> None:
        super().__init__(plan)
        self.aisles = aisles
        self._stops: dict[int, Records] = {}  # by period: as the last kept move left them
        self._costs: dict[int, int] = {}
        self._blocked_ends: dict[int, int] = {}
        for layout in plan:
            self._note(layout)

    def front_of(self, layout: WorkingLayout, machine: int) -> int:
        """That of the end by which a served machine lines up."""
        return int(self._stops[layout.period]["front"][self.aisles.first_ends[machine]])

    def front_at(self, machine: int, place: Place) -> int:
        ends, places = self._ends_at({machine: place})
        return int(self.aisles.stops(places, ends)["front"][0])

    def begin(self, attempt: Attempt) -> None:
        if any(self._blocked_ends[period] for period in attempt.periods):  # to mend them
            attempt.slack = np.float32(np.inf)

    def guess(self, layout: WorkingLayout, machine: int, to: Place) -> int:
        return self._rise_for(layout, {machine: to})

    def made(self, layout: WorkingLayout, attempt: Attempt) -> None:
        attempt.rise += self.rise(layout)

    def rise(self, layout: WorkingLayout) -> int:
        """For all machines in the log."""
        return self._rise_for(layout, {machine: layout.places[machine] for machine in layout.log})

    def propose(self, attempt: Attempt) -> bool:
        """No move may block an approach, unless some are blocked already."""
        for period in attempt.periods:
            layout, before = self.plan[period], self._blocked_ends[period]
            blocked = len(self.aisles.blocked_ends(layout.records()))
            if not before and (blocked or self._has_approach_beyond_its_area(layout)):
                return False
            attempt.rise += (blocked - before) * self.aisles.fine
        return True

    def commit(self, attempt: Attempt) -> None:
        for period in attempt.periods:
            self._note(self.plan[period])

    def _note(self, layout: WorkingLayout) -> None:
        aisles, records = self.aisles, layout.records()
        stops = aisles.stops(records[aisles.ends["machine"]], np.arange(len(aisles.ends)))
        self._stops[layout.period] = stops
        self._costs[layout.period] = self._cost(layout, stops)
        self._blocked_ends[layout.period] = len(aisles.blocked_ends(records))
        machines, firsts = np.unique(aisles.ends["machine"], return_index=True)
        fronts = stops["front"][firsts]
        axes = 1 - aisles.fronts["side"][fronts] % 2
        is_lined_up = fronts != NO_FRONT
        layout.row_axes = dict(
            zip(machines[is_lined_up].tolist(), axes[is_lined_up].tolist(), strict=True)
        )

    def _rise_for(self, layout: WorkingLayout, changes: Mapping[int, Place]) -> int:
        stops = self._stops[layout.period].copy()
        ends, places = self._ends_at(changes)
        stops[ends] = self.aisles.stops(places, ends)
        return self._cost(layout, stops) - self._costs[layout.period]

    def _cost(self, layout: WorkingLayout, stops: Records) -> int:
        aisles = self.aisles
        lengths = aisles.lengths(stops[aisles.trips["sender"]], stops[aisles.trips["receiver"]])
        carrying = aisles.weights[layout.period] @ np.where(lengths < NO_WAY, lengths, 0)
        return int(carrying) + int((lengths // NO_WAY).sum()) * aisles.fine

    def _has_approach_beyond_its_area(self, layout: WorkingLayout) -> bool:
        """Of a machine in the log. Another region may put something there."""
        ends, places = self._ends_at({machine: layout.places[machine] for machine in layout.log})
        _, boxes = self.aisles.approaches(places, ends, self.aisles.stops(places, ends))
        return not all(
            is_inside(common_part(box, self.shop.floor), layout.area) for box in boxes.tolist()
        )

    def _ends_at(self, places: Mapping[int, Place]) -> tuple[Ints, Records]:
        """The ends of some machines, and the place of each one's."""
        firsts = self.aisles.first_ends
        pairs = [
            (end, place)
            for machine, place in places.items()
            for end in range(*firsts[machine : machine + 2])
        ]
        return np.array([end for end, _ in pairs], np.intp), np.array(
            [(*place, -1) for _, place in pairs], PLACE
        )

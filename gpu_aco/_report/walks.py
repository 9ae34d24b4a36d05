"""How far the operators have to walk to a door."""

from dataclasses import replace
from typing import NamedTuple

from gpu_aco._formats.tables.units import converted, length_unit
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.parts import NO_ROOM, SIDES, Flow, Machine, middle_of_side
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import amount, listing, plain

_WALKER_METRES = 0.6  # wide
_MOST_DOORS = 32


class Walks(NamedTuple):
    """Along x and y, around machines and blocked areas, to the nearest door."""

    longest: float
    machine: str  # from which that one starts
    door: str
    shut_in: list[str]  # the machines from which none leads out

    @classmethod
    def of(cls, layout: Assessment) -> "Walks | None":
        """A door is a fixed machine that covers no floor. None if no walk leads to one."""
        problem = layout.problem
        machines = problem.machines
        doors = [index for index, each in enumerate(machines) if each.fixed and each.is_point]
        stations = [
            index
            for index, pose in enumerate(layout.poses)
            if pose and not machines[index].is_point
        ]
        flows = [Flow(door, station, 1, 1) for door in doors[:_MOST_DOORS] for station in stations]
        if not flows or not problem.carriers:
            return None
        lengths = Assessment(_on_foot(problem, flows), layout.poses).routing.lengths
        nearest = {trip.receiver: trip for trip in sorted(lengths, key=lambda trip: -lengths[trip])}
        if not nearest:
            return None
        trip = max(nearest.values(), key=lengths.__getitem__)
        shut_in = [machines[index].name for index in stations if index not in nearest]
        return cls(lengths[trip], machines[trip.receiver].name, machines[trip.sender].name, shut_in)

    def sentences(self, unit: str | None) -> str:
        length = f"{amount(self.longest)} {plain(unit or '')[:20]}".strip()
        text = f"The longest walk to a door is {length}, from {self.machine!r} to {self.door!r}."
        return f"{text} No walk leads out from {listing(self.shut_in)}." if self.shut_in else text


def _on_foot(problem: ProblemData, flows: list[Flow]) -> ProblemData:
    width = min(carrier.path_width for carrier in problem.carriers) or _WALKER_METRES
    if unit := length_unit(problem.unit):
        width = converted(_WALKER_METRES, "m", unit)
    floor = replace(problem.floor, aisles=(), aisle_rules=(), off_aisle=1.0, path_width=width)
    return ProblemData(
        problem.name, problem.unit, floor, tuple(map(_manned, problem.machines)), tuple(flows)
    )


def _manned(machine: Machine) -> Machine:
    """Its port is where its operator stands, and people may walk through its workspace."""
    station = machine.centre
    if machine.workspace.count(deepest := max(machine.workspace)) == 1:
        side = SIDES[machine.workspace.index(deepest)]
        station = middle_of_side(side, machine.width, machine.height)
    return replace(machine, input=station, output=station, workspace=NO_ROOM)

"""What flags change in a problem, whichever kind of file it came from."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from gpu_aco._files.values import Value
from gpu_aco._formats.records import read_room, with_path_width
from gpu_aco._model.parts import SIDES, Flow, Machine, Period, Tariff, middle_of_side
from gpu_aco._model.problem import ProblemData


class Adjustments(NamedTuple):
    """`gpu_aco.load` describes these. None changes nothing."""

    path_width: float | None = None
    years: float | None = None
    load_from: str | None = None
    workspace: float | Mapping[str, float] | None = None

    def applied_to(self, problem: ProblemData) -> ProblemData:
        if self.path_width is not None:
            problem = with_path_width(problem, self.path_width)
        if self.years is not None:
            years = Value(self.years, problem.source, "--years").number(positive=True)
            problem = _lasting(problem, years)
        if self.load_from is not None or self.workspace is not None:
            problem = copy.copy(problem)
            problem.machines = tuple(
                self._adjusted(machine, problem.source) for machine in problem.machines
            )
        return problem

    def _adjusted(self, machine: Machine, source: str) -> Machine:
        """What a machine has of its own stays, and a door needs neither."""
        if machine.is_point:
            return machine
        if self.workspace is not None and not any(machine.workspace):
            machine = replace(
                machine, workspace=read_room(Value(self.workspace, source, "--workspace"))
            )
        if self.load_from is not None:
            side = Value(self.load_from, source, "--load-from").among(SIDES)
            middle = middle_of_side(side, machine.width, machine.height)
            if machine.input == machine.centre:
                machine = replace(machine, input=middle, input_side=side)
            if machine.output == machine.centre:
                machine = replace(machine, output=middle, output_side=side)
        return machine


def _lasting(problem: ProblemData, years: float) -> ProblemData:
    def repriced(flows: tuple[Flow, ...]) -> tuple[Flow, ...]:
        return tuple(flow._replace(tariff=Tariff.of(flow.carrier, years)) for flow in flows)

    periods = tuple(Period(name, repriced(flows)) for name, flows in problem.periods)
    return replace(problem, years=years, flows=repriced(problem.flows), periods=periods)

"""Flows as they were released: tuples of four, whatever else the model's own have gained."""

from functools import cached_property
from typing import NamedTuple, Self

from gpu_aco._model import parts
from gpu_aco._model.problem import ProblemData


class _FourValues(NamedTuple):
    sender: int
    receiver: int
    amount: float
    weight: float


class Flow(_FourValues):
    """Material from one machine to another, both by index.

    It unpacks as four values. As with `os.stat`, later ones are reached only by name.
    """

    path_width: float | None = None  # None stands for the floor's

    @classmethod
    def of(cls, flow: parts.Flow) -> Self:
        released = cls(flow.sender, flow.receiver, flow.amount, flow.weight)
        if flow.path_width is not None:
            released.path_width = flow.path_width
        return released

    @property
    def intensity(self) -> float:
        """Its cost for each unit of length."""
        return self.amount * self.weight

    def in_the_model(self) -> parts.Flow:
        return parts.Flow(self.sender, self.receiver, self.amount, self.weight, self.path_width)


class Period(NamedTuple):
    name: str
    flows: tuple[Flow, ...]

    def in_the_model(self) -> parts.Period:
        return parts.Period(self.name, tuple(flow.in_the_model() for flow in self.flows))


class ReleasedFlows:
    """A problem's, made when they are first asked for."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem = problem

    @cached_property
    def flows(self) -> tuple[Flow, ...]:
        return tuple(map(Flow.of, self._problem.flows))

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        periods = self._problem.periods
        return tuple(Period(name, tuple(map(Flow.of, flows))) for name, flows in periods)

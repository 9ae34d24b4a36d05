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

    _whole: parts.Flow | None = None  # where that has more than the four

    @classmethod
    def of(cls, flow: parts.Flow) -> Self:
        released = cls(flow.sender, flow.receiver, flow.amount, flow.weight)
        if flow != parts.Flow(*released):
            released._whole = flow
        return released

    @property
    def path_width(self) -> float | None:
        """None stands for the floor's, or the carrier's."""
        return self._whole.path_width if self._whole else None

    @property
    def carrier(self) -> str | None:
        """Its name; None in a problem without carriers."""
        return self._whole.carrier.name if self._whole and self._whole.carrier else None

    @property
    def intensity(self) -> float:
        """Its cost for each unit of length."""
        return self._whole.intensity if self._whole else self.amount * self.weight

    def in_the_model(self, problem: ProblemData) -> parts.Flow:
        """One that was made anew goes by the problem's first carrier."""
        carrier = next(iter(problem.carriers), None)
        return self._whole or parts.Flow(
            *self, None, carrier, parts.Tariff.of(carrier, problem.years)
        )


class Period(NamedTuple):
    name: str
    flows: tuple[Flow, ...]

    def in_the_model(self, problem: ProblemData) -> parts.Period:
        return parts.Period(self.name, tuple(flow.in_the_model(problem) for flow in self.flows))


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

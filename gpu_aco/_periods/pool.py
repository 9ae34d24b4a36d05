"""The layouts that the searches have found, and the cheapest plan that they make."""

import numpy as np

from gpu_aco._colony.state import State, as_layouts, as_numbers, check_layouts
from gpu_aco._model.policies import Policy
from gpu_aco._periods.schedule import Kind
from gpu_aco._periods.sequence import cheapest_plan
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import PLACE, Records

# What these find is a policy's plan, so it stays in the pool even if the best plan does without.
_POLICY_KINDS = (Kind.WHOLE, Kind.STILL, Kind.ALONE)


class LayoutPool:
    """Every array here is [layout, machine]."""

    def __init__(self, compiled: Compiled, max_moves: int | None) -> None:
        self._tensors = tensors = compiled.tensors
        self._max_moves = max_moves
        self.nothing: Records = np.empty((0, tensors.count), PLACE)
        self._today = tensors.home_layout()[None] if compiled.today.is_legal else self.nothing
        self.plan = self.nothing
        self.found = dict.fromkeys(_POLICY_KINDS, self.nothing)
        self._costed = self.nothing
        self._cost = 0

    def add(self, kind: Kind, layouts: Records) -> None:
        """Take in what a search found, and choose the plan anew."""
        if kind in self.found:
            self.found[kind] = np.concatenate([self.found[kind], layouts])
        candidates = np.concatenate([self.plan, *self.found.values(), layouts, self._today])
        self.plan = cheapest_plan(self._tensors, candidates, self._max_moves)

    def cost(self) -> int:
        """Of the plan, which is asked for far more often than it changes."""
        if self._costed is not self.plan:
            self._costed = self.plan
            self._cost = self._tensors.cost(self.plan.ravel())
        return self._cost

    def policies(self) -> dict[Policy, Records]:
        """The obvious plans that are legal and that the budget reached."""
        periods = self._tensors.periods
        if self._tensors.standing or self._tensors.evicted:
            still = np.concatenate([self._today, self.found[Kind.STILL]])
        else:  # with no layout today, the one that the first period asks for is kept
            still = self.found[Kind.ALONE][:1]
        plans = {
            Policy.NEVER_MOVE: np.repeat(still, periods, axis=0),
            Policy.ONE_LAYOUT: np.repeat(self.found[Kind.WHOLE], periods, axis=0),
            Policy.EACH_ALONE: self.found[Kind.ALONE],
        }
        return {policy: plan.ravel() for policy, plan in plans.items() if len(plan) == periods}

    def state(self) -> State:
        found = {_key(kind): as_numbers(layouts) for kind, layouts in self.found.items()}
        return {"found_plan": as_numbers(self.plan), **found}

    def restore(self, state: State) -> None:
        self.plan = as_layouts(state["found_plan"])
        self.found = {kind: as_layouts(state[_key(kind)]) for kind in _POLICY_KINDS}
        for layouts in (self.plan, *self.found.values()):
            check_layouts(layouts, self._tensors)


def _key(kind: Kind) -> str:
    return f"found_{kind.name.lower()}"

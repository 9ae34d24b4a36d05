"""All that the user has done: the steps that can be undone, the alternatives, and the curve."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gpu_aco._editor.draft import Draft

_MOST_STEPS = 200
_MOST_POSES = 100_000  # in all steps together, since each edit stores them all


class CurvePoint(NamedTuple):
    max_moves: int
    draft: Draft


@dataclass
class Work:
    steps: list[Draft]
    position: int = 0  # among the steps
    alternatives: dict[str, Draft] = field(default_factory=dict)
    curve: list[CurvePoint] = field(default_factory=list)  # of the worth of moves

    @property
    def draft(self) -> Draft:
        return self.steps[self.position]

    def push(self, draft: Draft) -> None:
        if draft != self.draft:
            poses = sum(map(len, draft.layouts))
            most = max(10, min(_MOST_STEPS, _MOST_POSES // poses))
            self.steps = [*self.steps[: self.position + 1], draft][-most:]
            self.position = len(self.steps) - 1

    def go(self, steps: int) -> None:
        """Back, to undo; or forward, to redo."""
        self.position = min(max(self.position + steps, 0), len(self.steps) - 1)

    def unused_name(self, stem: str) -> str:
        names = (f"{stem} {number}" for number in range(1, len(self.alternatives) + 2))
        return next(name for name in names if name not in self.alternatives)

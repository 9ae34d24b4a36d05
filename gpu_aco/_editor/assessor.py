"""Assessing drafts with the model's own code, and remembering what an edit leaves unchanged."""

from functools import lru_cache

from gpu_aco._editor.draft import Draft, FloorEdits
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.parts import Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.stage import Stage

_Layout = tuple[Pose | None, ...]


class Assessor:
    def __init__(self, problem: ProblemData) -> None:
        self._today = tuple(problem.today)
        self._names = [period.name for period in problem.periods] or [""]
        self.problem_with = lru_cache(maxsize=4)(lambda floor: floor.applied_to(problem))
        # With paths an assessment is large, so few are kept beyond those of one plan.
        self._assessment = lru_cache(maxsize=3 * len(self._names) + 6)(self._assess)
        self._unchanged = lru_cache(maxsize=3 * len(self._names))(self._assess)

    def stages(self, draft: Draft) -> list[Stage]:
        stages = []
        before = self._today
        for period, poses in enumerate(draft.layouts):
            still = self._unchanged(draft.floor, period, before, before)
            after = (
                still if poses == before else self._assessment(draft.floor, period, before, poses)
            )
            name = self._names[period] if len(self._names) > 1 else None
            stages.append(Stage(name, after, is_searched=False, known_before=still))
            before = poses
        return stages

    def never_moving(self, floor: FloorEdits) -> float:
        """What today's layout costs over all periods."""
        periods = range(len(self._names))
        today = self._today
        return sum(self._unchanged(floor, period, today, today).cost.total for period in periods)

    def _assess(
        self, floor: FloorEdits, period: int, before: _Layout, poses: _Layout
    ) -> Assessment:
        return Assessment(self.problem_with(floor).during(range(period, period + 1), before), poses)

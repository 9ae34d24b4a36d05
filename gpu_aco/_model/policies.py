"""The obvious ways to go through several periods, which a plan is set beside."""

from enum import StrEnum


class Policy(StrEnum):
    """The values are the keys in a result file."""

    NEVER_MOVE = "never_move"
    ONE_LAYOUT = "one_layout"
    EACH_ALONE = "each_period_alone"

    @property
    def caption(self) -> str:
        return {
            Policy.NEVER_MOVE: "Never move",
            Policy.ONE_LAYOUT: "One layout for the whole horizon",
            Policy.EACH_ALONE: "Re-plan each period on its own",
        }[self]

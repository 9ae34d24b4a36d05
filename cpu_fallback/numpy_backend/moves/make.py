"""Making the move that was drawn, in one period."""

from cpu_fallback.numpy_backend.moves.exchange import exchange, reverse
from cpu_fallback.numpy_backend.moves.follow import follow
from cpu_fallback.numpy_backend.moves.leap import leap
from cpu_fallback.numpy_backend.moves.rebuild import rebuild, repeat_rebuilding
from cpu_fallback.numpy_backend.moves.relocate import relocate
from cpu_fallback.numpy_backend.moves.rows import Rows
from cpu_fallback.numpy_backend.moves.shove import Shoving
from cpu_fallback.numpy_backend.moves.slide import push, slide
from cpu_fallback.numpy_backend.moves.swap import swap
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from gpu_aco._tuning import MoveKind


def make_move(layout: WorkingLayout, attempt: Attempt, objective: Objective) -> bool:
    """Whether it is legal. If so, the terms have been told of each change."""
    if attempt.kind is MoveKind.REBUILD and layout.period == attempt.periods.start:
        return rebuild(layout, attempt, objective)
    shoving = Shoving(layout, attempt.moves)
    if not (_put_down(shoving, attempt, objective) and shoving.finish()):
        return False
    objective.lifted(layout, attempt)
    for machine in layout.log:
        objective.placed(layout, attempt, machine)
    return True


def _put_down(shoving: Shoving, attempt: Attempt, objective: Objective) -> bool:
    """All but a first rebuilding put machines down regardless of the others, or set one going."""
    layout = shoving.layout
    match attempt.kind:
        case MoveKind.SWAP:
            return swap(layout, attempt, objective)
        case MoveKind.SLIDE:
            return slide(layout, attempt)
        case MoveKind.PUSH:
            return push(shoving, attempt)
        case MoveKind.LEAP:
            return leap(layout, attempt, objective)
        case MoveKind.RELOCATE:
            return relocate(layout, attempt, objective)
        case MoveKind.FOLLOW:
            return follow(layout, attempt)
        case MoveKind.EXCHANGE:
            return exchange(Rows(layout, attempt, objective))
        case MoveKind.REVERSE:
            return reverse(Rows(layout, attempt, objective))
        case MoveKind.REBUILD:
            return repeat_rebuilding(layout, objective.plan[attempt.periods.start])

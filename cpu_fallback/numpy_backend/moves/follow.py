"""The refining ants' trails.

Each leaves its whole layout behind when an iteration begins, and the others rebuild parts of theirs
after it.
"""

from cpu_fallback.numpy_backend.shared.roles import Layouts
from cpu_fallback.numpy_backend.working.attempt import Attempt, Trail
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import clashing, is_in_area
from cpu_fallback.numpy_backend.working.shop import Shop, plan_of
from gpu_aco._tuning import TUNING


def lay_trails(shop: Shop, ants: Layouts) -> list[Trail]:
    pairs = zip(ants.costs.tolist(), ants.places, strict=True)
    return [Trail(cost, plan_of(shop, layouts)) for cost, layouts in pairs]


def follow(layout: WorkingLayout, attempt: Attempt) -> bool:
    """A machine goes to where a trail has it. So does each that it meets there, and so on."""
    trails = attempt.trails
    two = [trails[attempt.random.below(len(trails))] for _ in range(2)]
    places = min(two, key=lambda trail: trail.cost).plan[layout.period]
    followers = [attempt.choose_machine(layout)]
    if places[followers[0]] == layout.places[followers[0]]:
        return False
    for machine in followers:  # the list grows meanwhile
        if not layout.may_move(machine) or not is_in_area(layout, places[machine]):
            return False
        layout.move(machine, places[machine])
        met = clashing(layout, machine, places[machine])
        followers.extend([other for other in met if other not in followers])
        if len(followers) > TUNING.kernels.most_followers:
            return False
    return True

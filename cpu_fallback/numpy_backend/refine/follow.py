"""The refining ants' trails.

Each leaves its whole layout behind when an iteration begins, and the others rebuild parts of theirs
after it.
"""

from typing import NamedTuple

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.rules import clashing, is_in_area
from cpu_fallback.numpy_backend.refine.shop import Place, places_of
from cpu_fallback.numpy_backend.shared.roles import Layouts

_MOST_FOLLOWERS = 24


class Trail(NamedTuple):
    cost: int
    places: list[Place]


def lay_trails(ants: Layouts) -> list[Trail]:
    return list(map(Trail, ants.costs.tolist(), map(places_of, ants.places)))


def follow(draft: Draft, attempt: Attempt, trails: list[Trail]) -> bool:
    """A machine goes to where a trail has it. So does each that it meets there, and so on."""
    two = [trails[attempt.random.below(len(trails))] for _ in range(2)]
    places = min(two, key=lambda trail: trail.cost).places
    followers = [attempt.choose_machine(draft)]
    if places[followers[0]] == draft.places[followers[0]]:
        return False
    for machine in followers:  # the list grows meanwhile
        if not draft.may_move(machine) or not is_in_area(draft, places[machine]):
            return False
        draft.move(machine, places[machine])
        met = clashing(draft, machine, places[machine])
        followers.extend([other for other in met if other not in followers])
        if len(followers) > _MOST_FOLLOWERS:
            return False
    return True

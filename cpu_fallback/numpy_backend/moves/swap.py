"""Two machines of like size change places."""

from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import Box
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import place_at
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tuning import TUNING


def swap(layout: WorkingLayout, attempt: Attempt, objective: Objective) -> bool:
    shop = layout.shop
    count = len(layout.movable)
    if count < 2:
        return False
    first_rank = attempt.draw.first(count)
    second_rank = first_rank + 1 + attempt.draw.second(min(attempt.moves.swap_reach, count - 1))
    first, second = layout.movable[first_rank], layout.movable[second_rank % count]
    bits = attempt.random.bits()
    first_to = fit_into(layout, first, shop.body(layout.places[second]), bits & 0xFFFF)
    second_to = fit_into(layout, second, shop.body(layout.places[first]), bits >> 16)
    if first_to is None or second_to is None:
        return False
    guess = objective.guess(layout, first, first_to) + objective.guess(layout, second, second_to)
    if attempt.is_hopeless(guess, TUNING.kernels.shoving_hope):
        return False
    layout.move(first, first_to)
    layout.move(second, second_to)
    return True


def fit_into(layout: WorkingLayout, machine: int, box: Box, random_bits: int) -> Place | None:
    """A machine's place in a box: lying the same way if it can, and in one of the corners."""
    shop = layout.shop
    record = shop.machines[machine]
    x0, y0, x1, y1 = box
    orientation_index = record.first_orientation
    if record.turns > 1:
        turn = (random_bits >> 2) * record.turns >> 14
        drawn = shop.orientations[orientation_index + turn]
        lies_across = (drawn.width - drawn.height) * (x1 - x0 - y1 + y0) < 0
        orientation_index += (turn + 1) % record.turns if lies_across else turn
    orientation = shop.orientations[orientation_index if record.turns else machine]
    x = x0 if random_bits & 1 else x1 - orientation.width
    y = y0 if random_bits & 2 else y1 - orientation.height
    return place_at(layout, machine, orientation_index, x, y)

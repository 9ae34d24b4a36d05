"""Two machines of like size change places."""

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.boxes import Box
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.rules import place_at
from cpu_fallback.numpy_backend.refine.shop import Place
from cpu_fallback.numpy_backend.refine.shove import SHOVING_HOPE


def swap(draft: Draft, attempt: Attempt) -> bool:
    shop = draft.shop
    count = len(draft.movable)
    if count < 2:
        return False
    first_rank = attempt.draw.first(count)
    second_rank = first_rank + 1 + attempt.draw.second(min(attempt.moves.swap_reach, count - 1))
    first, second = draft.movable[first_rank], draft.movable[second_rank % count]
    bits = attempt.random.bits()
    first_to = fit_into(draft, first, shop.body(draft.places[second]), bits & 0xFFFF)
    second_to = fit_into(draft, second, shop.body(draft.places[first]), bits >> 16)
    if first_to is None or second_to is None:
        return False
    guess = draft.rise_with_price(first, first_to) + draft.rise_with_price(second, second_to)
    if attempt.is_hopeless(draft, guess, SHOVING_HOPE):
        return False
    draft.move(first, first_to)
    draft.move(second, second_to)
    return True


def fit_into(draft: Draft, machine: int, box: Box, random_bits: int) -> Place | None:
    """A machine's place in a box: lying the same way if it can, and in one of the corners."""
    shop = draft.shop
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
    return place_at(draft, machine, orientation_index, x, y)

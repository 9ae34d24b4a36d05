"""Two machines of like size change places."""

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.draft import Box, Draft, Place, Shop


def try_swap(draft: Draft, attempt: Attempt) -> bool:
    return swap_regardless(draft, attempt) and attempt.accepts(draft) and draft.changes_are_legal()


def swap_regardless(draft: Draft, attempt: Attempt) -> bool:
    """Whoever stands in the way. False if the floor forbids it."""
    shop = draft.shop
    first_rank = attempt.draw.first(shop.tensors.movable)
    second_rank = first_rank + 1 + attempt.draw.second(attempt.moves.swap_reach)
    first, second = shop.by_size[first_rank], shop.by_size[second_rank % shop.tensors.movable]
    bits = attempt.random.bits()
    first_to = fit_into(shop, first, shop.body(draft.places[second]), bits & 0xFFFF)
    second_to = fit_into(shop, second, shop.body(draft.places[first]), bits >> 16)
    if first_to is None or second_to is None:
        return False
    draft.shift(first, first_to)
    draft.shift(second, second_to)
    return True


def fit_into(shop: Shop, machine: int, box: Box, random_bits: int) -> Place | None:
    """A machine's place in a box: lying the same way if it can, and in one of the corners."""
    record = shop.machines[machine]
    x0, y0, x1, y1 = box
    plane_index = record.first_plane
    if record.planes > 1:
        turn = (random_bits >> 2) % record.planes
        drawn = shop.planes[plane_index + turn]
        lies_across = (drawn.width - drawn.height) * (x1 - x0 - y1 + y0) < 0
        plane_index += (turn + 1) % record.planes if lies_across else turn
    plane = shop.planes[plane_index if record.planes else machine]
    x = x0 if random_bits & 1 else x1 - plane.width
    y = y0 if random_bits & 2 else y1 - plane.height
    return shop.place_at(machine, plane_index, x, y)

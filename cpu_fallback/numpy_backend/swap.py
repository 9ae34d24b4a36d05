"""Two machines of like size change places."""

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening
from cpu_fallback.numpy_backend.draft import Box, Draft, Place, Shop


def try_swap(d: Draft, opening: Opening, dice: Dice) -> bool:
    shop, movable = d.shop, d.shop.tensors.movable
    rank = opening.first(movable)
    a = shop.by_size[rank]
    b = shop.by_size[(rank + 1 + opening.second(shop.moves.swap_reach)) % movable]
    random = dice.bits()
    to_a = fit_into(shop, a, shop.body(d.places[b]), random & 0xFFFF)
    to_b = fit_into(shop, b, shop.body(d.places[a]), random >> 16)
    if to_a is None or to_b is None:
        return False
    for m, place in ((a, to_a), (b, to_b)):
        d.remember(m)
        d.shift(m, place)
    return d.may_stand()


def fit_into(shop: Shop, m: int, box: Box, random: int) -> Place | None:
    """The place of machine m in a box: lying the same way if it can, and in one of the corners."""
    (plane, planes, *_), (x0, y0, x1, y1) = shop.machines[m], box
    if planes > 1:
        turn = (random >> 2) % planes
        p = shop.planes[plane + turn]
        across = (p.width - p.height) * (x1 - x0 - y1 + y0) < 0
        plane += (turn + across) % planes
    p = shop.planes[plane if planes else m]
    return shop.settle(
        m, plane, x0 if random & 1 else x1 - p.width, y0 if random & 2 else y1 - p.height
    )

"""Where a machine may stand in a layout: by the floor's rules, and among the others."""

from itertools import starmap

from cpu_fallback.numpy_backend.working.boxes import grown, is_inside, overlap
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place, Shop


def is_in_area(layout: WorkingLayout, place: Place) -> bool:
    return is_inside(layout.shop.extent(place), layout.area)


def place_at(layout: WorkingLayout, machine: int, orientation: int, x: int, y: int) -> Place | None:
    """With its corner on a grid point, unless the floor or the layout's area forbids it."""
    shop = layout.shop
    record = shop.machines[machine]
    if record.turns and shop.tensors.corners[orientation - shop.tensors.count].has(x, y):
        place = Place(orientation, x, y)
    elif record.can_stay and (record.home_x, record.home_y) == (x, y):
        place = shop.home(machine)
    else:
        return None
    return place if is_in_area(layout, place) else None


def clashing(layout: WorkingLayout, machine: int, place: Place) -> list[int]:
    """Those, not lifted, that a machine at a place would break a rule with."""
    shop = layout.shop
    near = layout.touching(grown(shop.extent(place), shop.machines[machine].widest_gap))
    others = (other for other in near if other != machine)
    return [other for other in others if _clash(shop, machine, place, other, layout.places[other])]


def _clash(shop: Shop, machine: int, place: Place, other: int, theirs: Place) -> bool:
    if shop.is_home(place) and shop.is_home(theirs):
        return bool(shop.tensors.clashes[machine, other])
    return any(starmap(overlap, shop.pairs_to_keep_apart(place, theirs, shop.gap(machine, other))))

"""How much memory a colony needs."""


def trail_bytes(movable: int, width: int, height: int) -> int:
    """An upper estimate of what grows with the grid, known before anything is allocated."""
    # Each machine has a trail, averages for two shapes, and bitmaps. One step takes the rest.
    cells = (width + 32) * height
    return cells * (14 * movable + 200) + 32 * movable * movable


def ant_bytes(machines: int, ants: int) -> int:
    """Each has its layout, its find, its trail, and what its regions are making."""
    return ants * (64 * machines + 32)

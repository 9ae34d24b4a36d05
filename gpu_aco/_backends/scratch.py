"""How much working memory each kernel's team needs, and how an ant's is laid out."""

from gpu_aco._tensors.tensors import Tensors

TILE_WIDTH, TILE_HEIGHT = 64, 16  # as in kernels/pheromone.cuh


def round_up(length: int, step: int) -> int:
    return -(-length // step) * step


class Scratch:
    """Sizes in bytes, and the pitches and offsets that go to the kernels as `fields`."""

    def __init__(self, tensors: Tensors, pack: int) -> None:
        self.x_pitch = round_up(tensors.width, pack)
        self.y_pitch = round_up(tensors.height, pack)
        self.order_pitch = round_up(tensors.movable, pack)
        bitmap_pitch = round_up(tensors.words * tensors.height, pack) + pack
        self.fields = {
            "x_pitch": self.x_pitch,
            "y_pitch": self.y_pitch,
            "order_pitch": self.order_pitch,
            "bitmap_pitch": bitmap_pitch,
        }
        turns, homes = tensors.orientations, tensors.has_homes
        parts = {  # kernels/ant.cuh says what each holds
            "x_costs": 4 * turns * self.x_pitch,
            "y_costs": 4 * turns * self.y_pitch,
            "bounds": 4 * turns * self.y_pitch,
            "pull_terms": 4 * self.order_pitch,
            "open": 4 * self.order_pitch,
            "displaced": 8 * self.x_pitch * homes,
            "displaced_costs": 4 * self.x_pitch * homes,
            "": 4 * pack,  # the spare pack before the first bitmap
            "claimed": 4 * bitmap_pitch,
            "bodies": 4 * bitmap_pitch * tensors.has_clearances,
            "spare": 4 * bitmap_pitch * 2,
            "free": 4 * bitmap_pitch * turns,
            "tally": 16,
            "places": 16 * tensors.count,
            "pulls": 8 * tensors.movable,
            "home_free": 4 * tensors.movable * homes,
            "threats": 12 * self.order_pitch * homes,
            "partners": 16 * tensors.most_links,
            "wheel": 16 * turns * tensors.height,
        }
        offset = 0
        for name, size in parts.items():
            if name:
                self.fields[f"at_{name}"] = offset
            offset += round_up(size, 16)
        # Whole cache lines, so that no two teams share one.
        self.ant = round_up(offset, 128)
        self.average = round_up(20 * self.x_pitch + 8, 128)
        self.update = 8 * TILE_WIDTH * TILE_HEIGHT

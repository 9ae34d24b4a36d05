"""How much working memory each kernel's team needs, and how an ant's is laid out."""

from gpu_aco._tensors.tensors import WORD, Tensors

TILE_WIDTH, TILE_HEIGHT = 64, 16  # as in kernels/pheromone.cuh


def round_up(length: int, step: int) -> int:
    return -(-length // step) * step


class Scratch:
    """Sizes in bytes, and the pitches and offsets that go to the kernels as `fields`."""

    def __init__(self, tensors: Tensors, pack: int) -> None:
        self.x_pitch = round_up(tensors.width, pack)
        self.y_pitch = round_up(tensors.height, pack)
        self.order_pitch = round_up(tensors.movable, pack)
        self.count_pitch = round_up(tensors.count, pack)
        bitmap_pitch = tensors.words * self.y_pitch + pack
        self.fields = {
            "x_pitch": self.x_pitch,
            "y_pitch": self.y_pitch,
            "order_pitch": self.order_pitch,
            "count_pitch": self.count_pitch,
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
            "free": 4 * bitmap_pitch * turns,
            "tally": 16,
            "pulls": 8 * tensors.movable,
            "home_free": 4 * tensors.movable * homes,
            "threats": 12 * self.order_pitch * homes,
            "wheel": 16 * turns * tensors.height,
        }
        refining = {  # kernels/draft.cuh and rebuild.cuh
            "window_costs": 4 * (WORD + pack),
            "windows": 4 * bitmap_pitch * 4,
            "window_free": 4 * bitmap_pitch,
            "bands": 16 * self.count_pitch,
            "ports": 16 * self.count_pitch,
            "log": 16 * tensors.movable,
        }
        listed = self._lay_out({"places": 16 * tensors.count})
        shared = self._lay_out(
            {"partners": 16 * tensors.most_links, "": 4 * pack, "spare": 4 * bitmap_pitch * 2},
            listed,
        )
        # Whole cache lines, so that no two teams share one.
        self.ant = round_up(self._lay_out(parts, shared), 128)
        self.refine = round_up(self._lay_out(refining, shared), 128)
        self.fields["at_shortcut"] = listed
        self.refine_grid = round_up(
            listed + 4 * (tensors.width + tensors.height) * self.count_pitch, 128
        )
        self.refine_row = round_up(listed + 16 * self.count_pitch, 128)
        self.fields["period_bytes"] = 0
        if tensors.periods > 1:  # then only refine_plan has drafts, and one for each period
            draft = {name: refining[name] for name in ("bands", "ports", "log")}
            self.fields["period_bytes"] = self._lay_out({**draft, "tally": 16}, listed)
        self.refine_plan = round_up(tensors.periods * self.fields["period_bytes"], 128)
        self.average = round_up(20 * self.x_pitch + 8, 128)
        self.update = 8 * TILE_WIDTH * TILE_HEIGHT

    def _lay_out(self, parts: dict[str, int], offset: int = 0) -> int:
        for name, size in parts.items():
            if name:
                self.fields[f"at_{name}"] = offset
            offset += round_up(size, 64)
        return offset

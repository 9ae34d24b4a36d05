"""How much working memory each kernel's team needs, and how it is laid out."""

from typing import NamedTuple

from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.tensors import WORD, Tensors, words_for

TILE_WIDTH, TILE_HEIGHT = 64, 16  # as in kernels/shared/pheromone.cuh
_LENGTHS_BYTES = 128  # of a node's lengths from all sources, at most


def round_up(length: int, step: int) -> int:
    return -(-length // step) * step


class Pitches(NamedTuple):
    """Lengths rounded up to whole packs."""

    x_pitch: int
    y_pitch: int
    movable_pitch: int
    count_pitch: int


class _Parts:
    """Hands out one part of a team's scratch after another."""

    def __init__(self, pack: int, start: int = 0) -> None:
        self._pack = pack
        self.offsets: dict[str, int] = {}
        self.size = start

    def add(self, **sizes: int) -> None:
        for name, size in sizes.items():
            self.offsets[name] = self.size
            self.size += round_up(size, 64)

    def add_bitmaps(self, **sizes: int) -> None:
        """The first needs a pack to spare before it. Each has one after it."""
        self.size += round_up(4 * self._pack, 64)
        self.add(**sizes)


class Scratch:
    """`bytes` is by kernel. The offsets are the roles AntScratch, DraftScratch and PathScratch."""

    def __init__(self, tensors: Tensors, pack: int) -> None:
        self._tensors = tensors
        self._pack = pack
        lengths = (tensors.width, tensors.height, tensors.movable, tensors.count)
        self.pitches = Pitches(*(round_up(length, pack) for length in lengths))
        self._bitmap_pitch = tensors.words * self.pitches.y_pitch + pack

        ant = self._ant()
        draft = self._draft()
        shortcut = draft.offsets["bands"]  # all but the places is free for it
        self.ant_offsets = {"bitmap_pitch": self._bitmap_pitch, **ant.offsets}
        period_bytes = draft.offsets["partners"]  # a plan is not rebuilt
        self.draft_offsets = {
            "bitmap_pitch": self._bitmap_pitch,
            "period_bytes": period_bytes,
            "shortcut": shortcut,
            **draft.offsets,
        }
        line_bytes = 4 * self.pitches.count_pitch
        sizes = {
            "average_trails": 20 * self.pitches.x_pitch + 8,
            "update_trails": 8 * TILE_WIDTH * TILE_HEIGHT,
            "construct": ant.size,
            "refine": draft.size,
            "refine_grid": shortcut + (tensors.width + tensors.height) * line_bytes,
            "refine_row": shortcut + 4 * line_bytes,
            "refine_plan": tensors.periods * period_bytes,
        }
        self.path_offsets = {}
        if tensors.paths:
            survey = self._survey(tensors.paths, start=max(ant.size, draft.size))
            self.path_offsets = survey.offsets
            sizes |= dict.fromkeys(("construct_with_paths", "refine_with_paths"), survey.size)
        # Whole cache lines, so that no two teams share one.
        self.bytes = {kernel: round_up(size, 128) for kernel, size in sizes.items()}

    def _ant(self) -> _Parts:
        """kernels/classic/ant.cuh says what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        x_pitch, y_pitch, movable_pitch, _ = self.pitches
        orientations = tensors.orientations
        bitmap = 4 * self._bitmap_pitch
        parts.add(
            progress=16,
            places=16 * tensors.count,
            partners=16 * tensors.most_links,
            pulls=8 * tensors.movable,
            pull_terms=4 * movable_pitch,
            unplaced=4 * movable_pitch,
            x_costs=4 * orientations * x_pitch,
            y_costs=4 * orientations * y_pitch,
            bounds=4 * orientations * y_pitch,
            wheel=16 * orientations * tensors.height,
        )
        for_homes = {
            "home_free": 4 * tensors.movable,
            "displaceable": 12 * movable_pitch,
            "displaced": 8 * x_pitch,
            "displaced_costs": 4 * x_pitch,
        }
        parts.add(**(for_homes if tensors.has_homes else dict.fromkeys(for_homes, 0)))
        parts.add_bitmaps(
            spare=2 * bitmap,
            claimed=bitmap,
            bodies=bitmap if tensors.has_clearances else 0,
            free=orientations * bitmap,
        )
        return parts

    def _draft(self) -> _Parts:
        """kernels/refine/draft.cuh and window.cuh say what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        bitmap = 4 * self._bitmap_pitch
        parts.add(
            places=16 * tensors.count,
            bands=16 * self.pitches.count_pitch,
            ports=16 * self.pitches.count_pitch,
            log=16 * tensors.movable,
            log_length=4,
        )
        parts.add(partners=16 * tensors.most_links, window_costs=4 * (WORD + self._pack))
        parts.add_bitmaps(spare=2 * bitmap, windows=4 * bitmap, window_free=bitmap)
        return parts

    def _survey(self, paths: PathTensors, start: int) -> _Parts:
        """The files in kernels/paths say what each part holds. The carriers take turns."""
        parts = _Parts(self._pack, start)
        shapes = [carrier.floor.is_open.shape for carrier in paths.carriers]
        words = max(words_for(columns) * round_up(rows, self._pack) for rows, columns in shapes)
        bitmap = 4 * (words + self._pack)
        lines = max(map(max, shapes))
        ends = max(len(carrier.ends) for carrier in paths.carriers)
        nodes = max(carrier.most_nodes for carrier in paths.carriers)
        parts.add_bitmaps(
            reached=bitmap, unexplored=bitmap, closed_twice=bitmap, tracks_x=bitmap, tracks_y=bitmap
        )
        parts.add(
            word_starts=bitmap,
            row_starts=4 * lines,
            last_in_column=8 * lines,
            leg_starts=4 * (ends + 1),
            ports=8 * ends,
            arrivals=_LENGTHS_BYTES * ends,
            legs=8 * max(carrier.most_stops for carrier in paths.carriers),
            nodes=20 * nodes,
            lengths=_LENGTHS_BYTES * (nodes + 1),
        )
        return parts

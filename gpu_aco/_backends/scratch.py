"""How much working memory each kernel's team needs, and how it is laid out."""

from typing import NamedTuple

from gpu_aco._backends.interface import BATCH, MOST_SHOVED, PUSH_LENGTH, Bins
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.tensors import Tensors, words_for

TILE_WIDTH, TILE_HEIGHT = 64, 16  # as in kernels/shared/pheromone.cuh
_LENGTHS_BYTES = 128  # of a node's lengths from all sources, at most


def round_up(length: int, step: int) -> int:
    return -(-length // step) * step


def sketch_bytes(tensors: Tensors, bins: Bins) -> int:
    """kernels/refine/sketch.cuh says what it holds."""
    size = 16 * BATCH + 8 * tensors.count + 4 * tensors.movable + 4 * bins.columns * bins.rows
    return round_up(size, 128)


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
        self._link_pitch = round_up(tensors.most_links + 1, pack)

        ant = self._ant()
        period = self._period()
        draft = self._work_space(start=tensors.periods * period.size)
        shortcut = period.offsets["extents"]  # all but the places is free for it
        self.ant_offsets = {"bitmap_pitch": self._bitmap_pitch, **ant.offsets}
        self.draft_offsets = {
            "period_bytes": period.size,
            "most_obstacles": tensors.most_obstacles,
            "link_pitch": self._link_pitch,
            "shortcut": shortcut,
            "shoves": draft.offsets["bars"],  # which are never needed at the same time
            **period.offsets,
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
            "refine_plan": draft.size,
        }
        self.path_offsets = {}
        if tensors.paths:
            evaluation = self._evaluation(tensors.paths, start=max(ant.size, draft.size))
            self.path_offsets = evaluation.offsets
            sizes |= dict.fromkeys(("construct_with_paths", "refine_with_paths"), evaluation.size)
        # Whole cache lines, so that no two teams share one.
        self.bytes = {kernel: round_up(size, 128) for kernel, size in sizes.items()}

    def _ant(self) -> _Parts:
        """kernels/classic/ant.cuh says what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        x_pitch, y_pitch, movable_pitch, _ = self.pitches
        turns = tensors.most_turns
        bitmap = 4 * self._bitmap_pitch
        parts.add(
            progress=16,
            places=16 * tensors.count,
            partners=16 * tensors.most_links,
            pulls=8 * tensors.movable,
            pull_terms=4 * movable_pitch,
            unplaced=4 * movable_pitch,
            x_costs=4 * turns * x_pitch,
            y_costs=4 * turns * y_pitch,
            bounds=4 * turns * y_pitch,
            wheel=16 * turns * tensors.height,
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
            off_limits=tensors.envelopes * bitmap,
            free=turns * bitmap,
        )
        return parts

    def _period(self) -> _Parts:
        """kernels/refine/draft.cuh says what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        parts.add(
            places=16 * tensors.count,
            extents=16 * self.pitches.count_pitch,
            ports=8 * tensors.most_ports * self.pitches.count_pitch,
            members=4 * tensors.movable,
            slots=4 * tensors.movable,
            entries=4 * tensors.count,
            log=16 * tensors.movable,
            log_length=4,
        )
        return parts

    def _work_space(self, start: int) -> _Parts:
        """For crew.cuh, pulls.cuh, window.cuh and shove.cuh in kernels/refine."""
        tensors = self._tensors
        parts = _Parts(self._pack, start)
        obstacles = tensors.most_obstacles
        shoves = min(tensors.movable, PUSH_LENGTH * MOST_SHOVED)
        envelopes = max(tensors.envelopes, 2 if tensors.paths else 1)  # a margin is a band
        has_bars = bool(tensors.gaps.any()) or any(len(corners.bars) for corners in tensors.corners)
        bars = obstacles * (has_bars + envelopes * tensors.most_pieces)
        lines = 2 * bars + 1 + self._pack
        parts.add(
            rounds=16,
            outcome=32,
            pulls=12 * self._link_pitch,
            windows=2 * 12 * (obstacles + 1),
            bars=max(16 * (bars + 1), 12 * shoves),
            columns=4 * lines,
            rows=4 * lines,
        )
        return parts

    def _evaluation(self, paths: PathTensors, start: int) -> _Parts:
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
            legs=8 * max(carrier.most_halts for carrier in paths.carriers),
            nodes=20 * nodes,
            lengths=_LENGTHS_BYTES * (nodes + 1),
        )
        return parts

"""How much working memory each kernel's team needs, and how it is laid out."""

from typing import NamedTuple

from gpu_aco._backends.interface import BATCH, Bins
from gpu_aco._backends.source import signatures
from gpu_aco._backends.structs import size_of
from gpu_aco._tensors.paths.size import SOURCES_AT_ONCE
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.tensors import Tensors, words_for
from gpu_aco._tuning import TUNING

TILE_WIDTH, TILE_HEIGHT = 64, 16  # as in kernels/shared/pheromone.cuh
_INT, _I64, _FLOAT = size_of("int"), size_of("i64"), size_of("float")
_LENGTHS = SOURCES_AT_ONCE * _INT  # of one node, at most


def round_up(length: int, step: int) -> int:
    return -(-length // step) * step


def sketch_bytes(tensors: Tensors, bins: Bins) -> int:
    """kernels/refine/sketch.cuh says what it holds."""
    size = size_of("Hop") * BATCH + size_of("Cell") * tensors.count
    size += _INT * (tensors.movable + bins.columns * bins.rows)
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
        self.size += round_up(_INT * self._pack, 64)
        self.add(**sizes)


class Scratch:
    """`bytes` is by kernel. The offsets are the roles AntScratch, LayoutScratch and PathScratch."""

    def __init__(self, tensors: Tensors, pack: int) -> None:
        self._tensors = tensors
        self._pack = pack
        lengths = (tensors.width, tensors.height, tensors.movable, tensors.count)
        self.pitches = Pitches(*(round_up(length, pack) for length in lengths))
        self._bitmap_pitch = tensors.words * self.pitches.y_pitch + pack
        self._link_pitch = round_up(tensors.most_links + 1, pack)
        self._obstacle_pitch = round_up(tensors.most_obstacles + 1, pack)
        self._bar_pitch = _most_bars(tensors) + pack

        ant = self._ant()
        period = self._period()
        work_space = self._work_space(start=tensors.periods * period.size)
        shortcut = period.offsets["extents"]  # all but the places is free for it
        self.ant_offsets = {"bitmap_pitch": self._bitmap_pitch, **ant.offsets}
        self.layout_offsets = {
            "period_bytes": period.size,
            "most_obstacles": tensors.most_obstacles,
            "link_pitch": self._link_pitch,
            "obstacle_pitch": self._obstacle_pitch,
            "bar_pitch": self._bar_pitch,
            "shortcut": shortcut,
            "shoves": work_space.offsets["bars"],  # which are never needed at the same time
            **period.offsets,
            **work_space.offsets,
        }
        line_bytes = _INT * self.pitches.count_pitch
        sizes = {
            "average_trails": (2 * _I64 + _INT) * self.pitches.x_pitch + _I64,
            "update_trails": _I64 * TILE_WIDTH * TILE_HEIGHT,
            "construct": ant.size,
            "refine": work_space.size,
            "refine_grid": shortcut + (tensors.width + tensors.height) * line_bytes,
            "refine_row": shortcut + 4 * line_bytes,
            "refine_plan": work_space.size,
            "refine_on_aisles": work_space.size,
        }
        self.path_offsets: dict[str, dict[str, int]] = {}  # by kernel
        if tensors.needs_ways:
            for plain in ("construct", "refine", "refine_plan"):
                evaluation = self._evaluation(tensors.paths, start=sizes[plain])
                self.path_offsets[f"{plain}_with_paths"] = evaluation.offsets
                sizes[f"{plain}_with_paths"] = evaluation.size
        # Whole cache lines, so that no two teams share one.
        self.bytes = {kernel: round_up(size, 128) for kernel, size in sizes.items()}

    def _ant(self) -> _Parts:
        """kernels/classic/ant.cuh says what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        x_pitch, y_pitch, movable_pitch, _ = self.pitches
        turns = tensors.most_turns
        bitmap = _INT * self._bitmap_pitch
        parts.add(
            progress=size_of("Progress"),
            places=size_of("Place") * tensors.count,
            partners=size_of("Partner") * tensors.most_links,
            pulls=_I64 * tensors.movable,
            pull_terms=_FLOAT * movable_pitch,
            unplaced=_FLOAT * movable_pitch,
            x_costs=_FLOAT * turns * x_pitch,
            y_costs=_FLOAT * turns * y_pitch,
            bounds=_FLOAT * turns * y_pitch,
            wheel=size_of("Slot") * turns * tensors.height,
        )
        for_homes = {
            "home_free": _INT * tensors.movable,
            "displaceable": 3 * _INT * movable_pitch,
            "displaced": _I64 * x_pitch,
            "displaced_costs": _FLOAT * x_pitch,
        }
        parts.add(**(for_homes if tensors.has_homes else dict.fromkeys(for_homes, 0)))
        parts.add_bitmaps(
            spare=2 * bitmap,
            off_limits=tensors.envelopes * bitmap,
            free=turns * bitmap,
        )
        return parts

    def _period(self) -> _Parts:
        """kernels/working/layout.cuh says what each part holds."""
        tensors = self._tensors
        parts = _Parts(self._pack)
        parts.add(
            places=size_of("Place") * tensors.count,
            extents=size_of("Box") * self.pitches.count_pitch,
            ports=size_of("Cell") * tensors.most_ports * self.pitches.count_pitch,
            members=_INT * tensors.movable,
            slots=_INT * tensors.movable,
            entries=_INT * tensors.count,
            log=size_of("Change") * tensors.movable,
            log_length=_INT,
        )
        aisles = tensors.aisles
        ends, trips = (len(aisles.ends), len(aisles.trips)) if aisles else (0, 0)
        for_ways = {  # kernels/terms says what these hold
            "path_costs": size_of("PathCosts"),
            "stops": 2 * size_of("Stop") * ends,
            "trip_costs": _I64 * trips,
            "approaches": size_of("Box") * round_up(ends, self._pack),
            "row_axes": _INT * tensors.count,
            "blocked_ends": _INT,
        }
        parts.add(**(for_ways if tensors.needs_ways else dict.fromkeys(for_ways, 0)))
        return parts

    def _work_space(self, start: int) -> _Parts:
        """For the crew, the chain and the moves."""
        tensors = self._tensors
        parts = _Parts(self._pack, start)
        most_shoved = max(recipe.most_shoved for recipe in TUNING.recipes)
        shoves = min(tensors.movable, TUNING.kernels.push_length * most_shoved)
        lines = 2 * _most_bars(tensors) + 1 + self._pack
        parts.add(
            rounds=2 * size_of("Round"),
            outcome=size_of("Outcome"),
            tally=size_of("Tally"),
            pulls=3 * _FLOAT * self._link_pitch,
            windows=2 * tensors.envelopes * size_of("Box") * self._obstacle_pitch,
            bars=max(size_of("Box") * self._bar_pitch, size_of("Shove") * shoves),
            columns=_INT * lines,
            rows=_INT * lines,
        )
        return parts

    def _evaluation(self, paths: PathTensors | None, start: int) -> _Parts:
        """The files in kernels/paths say what each part holds. The carriers take turns."""
        parts = _Parts(self._pack, start)
        if paths is None:
            parts.add(**dict.fromkeys(signatures().roles["PathScratch"], 0))
            return parts
        shapes = [carrier.floor.is_open.shape for carrier in paths.carriers]
        words = max(words_for(columns) * round_up(rows, self._pack) for rows, columns in shapes)
        bitmap = _INT * (words + self._pack)
        lines = max(map(max, shapes))
        ends = max(len(carrier.ends) for carrier in paths.carriers)
        nodes = max(carrier.most_nodes for carrier in paths.carriers)
        parts.add_bitmaps(
            reached=bitmap, unexplored=bitmap, closed_twice=bitmap, tracks_x=bitmap, tracks_y=bitmap
        )
        parts.add(
            word_starts=bitmap,
            row_starts=_INT * lines,
            last_in_column=size_of("LastNode") * lines,
            leg_starts=_INT * (ends + 1),
            ports=size_of("Port") * ends,
            arrivals=_LENGTHS * ends,
            legs=size_of("Leg") * max(carrier.most_halts for carrier in paths.carriers),
            nodes=size_of("Node") * nodes,
            lengths=_LENGTHS * (nodes + 1),
            shadows=size_of("CastShadow") * len(paths.carriers) * self._tensors.count,
            detours=_INT * sum(len(carrier.trips) for carrier in paths.carriers),
        )
        return parts


def _most_bars(tensors: Tensors) -> int:
    """For one orientation in a window: the floor's and the gaps', and those for what stands."""
    envelopes = max(tensors.envelopes, 2 if tensors.paths else 1)  # a margin is a band
    has_fixed = bool(tensors.gaps.any()) or any(len(corners.bars) for corners in tensors.corners)
    return tensors.most_obstacles * (has_fixed + envelopes * tensors.most_pieces)

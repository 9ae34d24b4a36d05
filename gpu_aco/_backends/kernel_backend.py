"""The backend that runs the kernels. It owns the colony's arrays, and a device holds them."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends import effort
from gpu_aco._backends.aisle_arrays import aisle_fields
from gpu_aco._backends.corner_arrays import corner_arrays
from gpu_aco._backends.device import Device
from gpu_aco._backends.interface import (
    INFEASIBLE,
    TRAIL_MAX,
    Backend,
    Bins,
    Coefficients,
    Heat,
    Moves,
    SketchHeat,
    Stop,
    Tally,
    never,
)
from gpu_aco._backends.launcher import Job, Launcher
from gpu_aco._backends.path_arrays import path_fields
from gpu_aco._backends.scratch import TILE_HEIGHT, TILE_WIDTH, Scratch, sketch_bytes
from gpu_aco._backends.shortcuts import constructing_kernel, flow_matrix, refining_kernel
from gpu_aco._backends.source import signatures
from gpu_aco._tensors.tensors import PLACE, Records, Tensors
from gpu_aco._tuning import TUNING, MoveKind

_PLACE_INTS = PLACE.itemsize // 4


class KernelBackend(Backend):
    def __init__(self, tensors: Tensors, coefficients: Coefficients, device: Device) -> None:
        super().__init__(tensors, coefficients)
        self._device = device
        self._launcher = Launcher(device)
        self._scratch = Scratch(tensors, device.pack)
        self._arrays: dict[str, Any] = {}  # by Role.field
        self._refining: Job | None = None
        self._bins: Bins | None = None
        # Long strips waste least; short ones keep every unit busy.
        rows_for_each = tensors.height * len(tensors.tables) // (8 * device.units)
        self._strip_rows = min(max(16, rows_for_each), 128)
        self._bind_shop()
        self._bind_ways()
        self._bind_ants()

    def average_trails(self) -> None:
        self._bind_trails()
        tensors = self.tensors
        scratch = self._scratch
        strips = len(tensors.tables) * math.ceil(tensors.height / self._strip_rows)
        rows = 4 * self._strip_rows + int(tensors.tables["height"].max(initial=0))
        packs = rows * scratch.pitches.x_pitch // self._device.pack
        tasks = strips + tensors.movable
        self._launcher.run(Job("average_trails", tasks, packs, scratch.bytes["average_trails"]))

    def construct(self, iteration: int, stop: Stop = never) -> bool:
        self._bind_trails()
        packs = effort.step_packs(self.tensors, self._device.pack)
        kernel = constructing_kernel(self.tensors)
        self._bind_path_scratch(kernel)
        job = Job(kernel, self.coefficients.ants, packs, self._scratch.bytes[kernel])
        steps = self.tensors.movable
        return self._launcher.run_steps(job, iteration, steps, stop, state_in_scratch=True)

    def sketch(
        self,
        bins: Bins,
        sketches: NDArray[np.int32],
        iteration: int,
        batches: int,
        heat: SketchHeat,
        stop: Stop = never,
    ) -> NDArray[np.int32] | None:
        if bins is not self._bins:
            self._bins = bins
            self._bind("Sketch", vars(bins))
        self._bind("Sketch", {**vars(heat), "bins": sketches})
        packs = effort.batch_packs(self.tensors, self._device.pack)
        scratch_bytes = sketch_bytes(self.tensors, bins)
        job = Job("anneal_sketch", len(sketches), packs, scratch_bytes)
        if not self._launcher.run_steps(job, iteration, batches, stop):
            return None
        return self._read("Sketch.bins", *sketches.shape)

    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        costs, layouts = self.ants()
        lacking = costs == INFEASIBLE
        costs[lacking] = cost
        layouts[lacking] = layout
        self.set_ants(costs, layouts)
        self._allocate("Ants.finds", layouts.size * _PLACE_INTS)
        self._allocate("Ants.find_costs", len(costs), INFEASIBLE)
        self._bind("Moves", {name: getattr(moves, name) for name in signatures().roles["Moves"]})
        matrix = flow_matrix(self.tensors, self._scratch.pitches.count_pitch)
        if matrix is not None:
            self._upload("Shop.matrix", matrix)
            self._device.bind("Shop", {"has_matrix": True})
        if moves.regions > 1:
            self._allocate("Ants.latest", layouts.size * _PLACE_INTS, -1)
        self._bind("LayoutTrails", {"count": len(costs), "layouts": layouts, "costs": costs})
        kernel = refining_kernel(self.tensors, moves, has_matrix=matrix is not None)
        self._device.bind("LayoutScratch", {"team_bytes": self._scratch.bytes[kernel]})
        packs = effort.move_packs(self.tensors, moves, self._device.pack)
        evaluations = effort.evaluation_packs(self.tensors, self._device.pack)
        tasks = len(costs) * moves.regions
        self._allocate("Tallies.tried", tasks * len(MoveKind))
        self._allocate("Tallies.kept", tasks * len(MoveKind))
        self._refining = Job(kernel, tasks, packs, self._scratch.bytes[kernel], evaluations)

    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        assert self._refining, "start_refining comes first"
        ants = self.coefficients.ants
        regions = self._refining.tasks // ants
        self._device.bind("Heat", vars(heat))
        self._bind_path_scratch(self._refining.kernel)
        if heat.follows:
            self._launcher.run(Job("lay_trails", ants, self.tensors.layout_size, 0))
        steps_each = math.ceil(steps / regions)
        if not self._launcher.run_steps(self._refining, iteration, steps_each, stop):
            return False
        if regions > 1:
            self._launcher.run(Job("join_regions", ants, len(self.tensors.links), 0))
        if pairs := ants // 2:
            self._launcher.run(Job("select_ants", pairs, self.tensors.layout_size, 0))
        return True

    def tally(self) -> Tally:
        if not self._refining:
            return Tally.of_nothing()
        shape = self._refining.tasks, len(MoveKind)
        by_task = (self._read(f"Tallies.{name}", *shape) for name in Tally._fields)
        return Tally(*(counts.sum(axis=0, dtype=np.int64) for counts in by_task))

    def keep_best(self) -> None:
        self._launcher.run(Job("keep_best", 1, self.coefficients.ants, 0))

    def update_trails(self) -> None:
        self._bind_trails()
        tensors = self.tensors
        tile = TILE_WIDTH * TILE_HEIGHT
        floor_tiles = math.ceil(tensors.width / TILE_WIDTH) * math.ceil(
            tensors.height / TILE_HEIGHT
        )
        tasks = tensors.movable * (floor_tiles + math.ceil(tensors.movable / tile))
        packs = (tile + self.coefficients.ants) // self._device.pack
        self._launcher.run(Job("update_trails", tasks, packs, self._scratch.bytes["update_trails"]))

    def best_cost(self) -> int:
        elite = self.coefficients.ants
        return int(self._device.read(self._arrays["Ants.costs"], elite, elite + 1)[0])

    def best_layout(self) -> Records:
        elite = self.coefficients.ants
        return self._read_layouts(elite, elite + 1).ravel()

    def set_best(self, layout: Records, cost: int) -> None:
        elite = self.coefficients.ants
        numbers = layout.view(np.int32)
        self._device.write(self._arrays["Ants.layouts"], numbers, elite * numbers.size)
        self._device.write(self._arrays["Ants.costs"], np.array([cost], np.int64), elite)

    def ants(self) -> tuple[NDArray[np.int64], Records]:
        count = self.coefficients.ants
        return self._read("Ants.costs", count), self._read_layouts(0, count)

    def set_ants(self, costs: NDArray[np.int64], layouts: Records) -> None:
        self._device.write(self._arrays["Ants.layouts"], layouts.ravel().view(np.int32))
        self._device.write(self._arrays["Ants.costs"], costs)

    def trails(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        self._bind_trails()
        tensors = self.tensors
        order = self._read("Trails.order", tensors.movable, tensors.movable)
        floor = self._read("Trails.floor", tensors.movable, tensors.height, tensors.width)
        return order, floor

    def set_trails(self, order: NDArray[np.int32], floor: NDArray[np.int32]) -> None:
        self._bind_trails()
        self._device.write(self._arrays["Trails.order"], order.ravel())
        self._device.write(self._arrays["Trails.floor"], floor.ravel())

    def scores(self, layout: Records, machine: int) -> tuple[NDArray[np.float32], float]:
        self._bind_trails()
        tensors = self.tensors
        turns = int(tensors.machines["turns"][machine])
        shape = (turns, tensors.height, self._scratch.pitches.x_pitch)
        size = math.prod(shape) + 1
        self._allocate("Probe.scores", size)
        self._upload("Probe.layout", layout)
        self._launcher.run_task(
            Job("write_scores", 1, 1, self._scratch.bytes["construct"]), machine
        )
        values = self._read("Probe.scores", size)
        return values[:-1].reshape(shape)[..., : tensors.width], float(values[-1])

    def close(self) -> None:
        self._arrays.clear()
        self._launcher.close()
        self._device.close()

    def _bind_shop(self) -> None:
        """A field that is not given here is the tensors' of the same name."""
        tensors = self.tensors
        given = {
            **self._scratch.pitches._asdict(),
            "table_count": len(tensors.tables),
            "has_todays": tensors.standing > 0,
            **corner_arrays(tensors, self._device.pack),
            "allowed": np.zeros(0, np.uint32),  # until ants construct
            **_link_fields(tensors),
            "has_matrix": False,  # until ants refine
            "matrix": np.zeros(0, np.int32),
        }
        others = signatures().roles["Shop"].keys() - given.keys()
        self._bind("Shop", given | {name: getattr(tensors, name) for name in others})

    def _bind_ways(self) -> None:
        """Some kernels take both, whichever of them a problem has."""
        tensors, pack = self.tensors, self._device.pack
        self._bind("Aisles", _blank("Aisles") | aisle_fields(tensors, pack))
        if tensors.needs_ways:
            self._bind(
                "Paths", path_fields(tensors.paths, pack) if tensors.paths else _blank("Paths")
            )

    def _bind_path_scratch(self, kernel: str) -> None:
        """Each kernel has its own offsets, since only classic ants' scratch grows with the grid."""
        if offsets := self._scratch.path_offsets.get(kernel):
            self._device.bind("PathScratch", offsets)

    def _bind_trails(self) -> None:
        """The trails, and all else that grows with the grid, once classic ants need them."""
        if "Trails.floor" in self._arrays:
            return
        tensors = self.tensors
        spare = np.zeros(self._device.pack, np.uint32)
        self._upload("Shop.allowed", np.append(tensors.allowed, spare))
        self._device.bind("AntScratch", self._scratch.ant_offsets)
        pitches = self._scratch.pitches
        movable = tensors.movable
        tables = len(tensors.tables)
        self._allocate("Trails.order", movable * movable, TRAIL_MAX)
        self._allocate("Trails.floor", movable * tensors.height * tensors.width, TRAIL_MAX)
        self._device.bind("TrailTerms", {"strip_rows": self._strip_rows})
        self._allocate("TrailTerms.order", movable * pitches.movable_pitch)
        floor_terms = tables * tensors.height * pitches.x_pitch
        self._allocate("TrailTerms.floor", floor_terms + self._device.pack)
        self._allocate("TrailTerms.rows", tables * pitches.y_pitch)
        self._allocate("TrailTerms.home", movable)

    def _bind_ants(self) -> None:
        device = self._device
        coefficients = asdict(self.coefficients)
        count = coefficients.pop("ants")
        device.bind("Coefficients", coefficients)
        device.bind("LayoutScratch", self._scratch.layout_offsets)
        device.bind("Tuning", TUNING.kernels._asdict())
        self._allocate("Ants.layouts", (count + 1) * self.tensors.layout_size * _PLACE_INTS, -1)
        self._allocate("Ants.costs", count + 1, INFEASIBLE)
        self._allocate("Ants.deposits", count + 1)
        self._allocate("Ants.latest", 0)
        # Until ants refine, the layout that an ant ends with is the only one it has had.
        finds = {"finds": self._arrays["Ants.layouts"], "find_costs": self._arrays["Ants.costs"]}
        device.bind("Ants", {"count": count, **finds})

    def _bind(self, role: str, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if signatures().roles[role][name].is_array:
                self._upload(f"{role}.{name}", np.asarray(value))
            else:
                self._device.bind(role, {name: value})

    def _allocate(self, name: str, count: int, fill: int = 0) -> None:
        role, field = name.split(".")
        self._arrays[name] = self._device.allocate(max(1, count), _element_type(name), fill)
        self._device.bind(role, {field: self._arrays[name]})

    def _upload(self, name: str, values: NDArray[Any]) -> None:
        elements = values.ravel().view(_element_type(name))
        self._allocate(name, elements.size)
        self._device.write(self._arrays[name], elements)

    def _read(self, name: str, *shape: int) -> NDArray[Any]:
        return self._device.read(self._arrays[name], 0, math.prod(shape)).reshape(shape)

    def _read_layouts(self, first: int, end: int) -> Records:
        size = self.tensors.layout_size * _PLACE_INTS
        numbers = self._device.read(self._arrays["Ants.layouts"], first * size, end * size)
        return numbers.view(PLACE).reshape(end - first, -1)


def main_kernel(tensors: Tensors, moves: Moves | None, pack: int) -> tuple[str, int]:
    """That which refines with some moves, or else constructs; and its scratch, in bytes."""
    scratch = Scratch(tensors, pack)
    if moves is None:
        kernel = constructing_kernel(tensors)
    else:
        has_matrix = flow_matrix(tensors, scratch.pitches.count_pitch) is not None
        kernel = refining_kernel(tensors, moves, has_matrix=has_matrix)
    return kernel, scratch.bytes[kernel]


def _link_fields(tensors: Tensors) -> dict[str, Any]:
    machines, links, weights = tensors.machines, tensors.links, tensors.period_weights
    if tensors.aisles:
        machines = machines.copy()
        machines["first_straight"] += len(links)
        machines["end_straight"] += len(links)
        links = np.append(links, tensors.straight.records)
        weights = np.hstack([weights, tensors.straight.period_weights])
    return {"machines": machines, "link_count": len(links), "links": links, "link_weights": weights}


def _blank(role: str) -> dict[str, Any]:
    fields = signatures().roles[role].items()
    return {name: np.zeros(0, field.dtype) if field.is_array else 0 for name, field in fields}


def _element_type(name: str) -> np.dtype[Any]:
    role, field = name.split(".")
    return signatures().roles[role][field].dtype

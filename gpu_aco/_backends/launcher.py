"""The backend that runs the kernels. It owns the colony's arrays and bounds the launches; a
device, GPU or CPU, supplies memory and starts them."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import (
    INFEASIBLE,
    SHARES,
    TRAIL_MAX,
    Backend,
    Coefficients,
    Device,
    Heat,
    Moves,
    Stop,
    field_type,
    never,
)
from gpu_aco._backends.scratch import TILE_HEIGHT, TILE_WIDTH, Scratch
from gpu_aco._backends.shortcuts import flow_matrix, refining_kernel
from gpu_aco._backends.source import colony_fields
from gpu_aco._tensors.tensors import PLACE, Records, Tensors

_PLACE_INTS = PLACE.itemsize // 4
_SIZES = ("width", "height", "words", "resolution", "count", "movable", "widest_clearance")
_SCALARS = (*_SIZES, "has_clearances", "has_homes", "base_cost", "cost_offset", "periods")
_GIVEN = (
    "machines",
    "planes",
    "tables",
    "allowed",
    "links",
    "link_weights",
    "move_costs",
    "prices",
)
_ARRAYS = (*_GIVEN, "fixed_pulls", "gaps", "clashes", "by_size", "priorities")


class KernelBackend(Backend):
    def __init__(self, tensors: Tensors, coefficients: Coefficients, device: Device) -> None:
        super().__init__(tensors, coefficients)
        self._device = device
        self._scratch = scratch = Scratch(tensors, device.pack)
        self._arrays: dict[str, Any] = {}
        self._workspace_bytes = 0
        self._workspace_tasks: dict[tuple[int, int], int] = {}  # by tasks, and scratch for each
        tables, ants, movable = len(tensors.tables), coefficients.ants, tensors.movable
        # Long strips waste least; short ones keep every team busy.
        self._strip_rows = min(max(16, tensors.height * tables // (4 * device.teams)), 128)
        device.bind(
            {
                **{name: getattr(tensors, name) for name in _SCALARS},
                **asdict(coefficients),
                **scratch.fields,
                "table_count": tables,
                "layout_size": tensors.layout_size,
                "link_count": len(tensors.links),
                "has_todays": tensors.has_todays and tensors.periods == 1,  # a plan counts its own
                "strip_rows": self._strip_rows,
                **dict.fromkeys(("iteration", "first_step", "end_step", "has_matrix"), 0),
                **{f.name: 0 for f in (*fields(Moves), *fields(Heat))},
            }
        )
        for name in _ARRAYS:
            given = getattr(tensors, "period_weights" if name == "link_weights" else name)
            values = given.ravel().view(field_type(colony_fields()[name]))
            self._allocate(name, values.size + device.pack * (name == "allowed"))
            device.write(self._arrays[name], values)
        self._allocate("order_trails", movable * movable, TRAIL_MAX)
        self._allocate("floor_trails", movable * tensors.height * tensors.width, TRAIL_MAX)
        self._allocate("order_terms", movable * scratch.order_pitch)
        self._allocate("floor_terms", tables * tensors.height * scratch.x_pitch + device.pack)
        self._allocate("row_terms", tables * scratch.y_pitch)
        self._allocate("home_terms", movable)
        self._allocate("layouts", (ants + 1) * tensors.layout_size * _PLACE_INTS, -1)
        self._allocate("costs", ants + 1, INFEASIBLE)
        self._allocate("deposits", ants + 1)
        # Until ants refine, the layout that an ant ends with is the only one it has had.
        device.bind({"finds": self._arrays["layouts"], "find_costs": self._arrays["costs"]})
        self._moves: Moves | None = None
        self._refiner = "refine"
        for name in ("probe", "scores", "workspace", "matrix"):  # made when needed
            self._allocate(name, 1)

    def average_trails(self) -> None:
        t = self.tensors
        tasks = len(t.tables) * -(-t.height // self._strip_rows) + t.movable
        rows = 4 * self._strip_rows + int(t.tables["height"].max(initial=0))
        packs = rows * self._scratch.x_pitch // self._device.pack
        self._run("average_trails", tasks, packs, self._scratch.average)

    def construct(self, iteration: int, stop: Stop = never) -> bool:
        steps, packs, scratch = self.tensors.movable, self._step_packs(), self._scratch.ant
        # An ant that takes several launches keeps its state in the workspace between them.
        fast = steps * packs <= self._device.launch_packs and scratch <= self._device.scratch_limit
        return self._run_ants("construct", iteration, steps, packs, scratch, fast, stop)

    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        device, ants, self._moves = self._device, self.coefficients.ants, moves
        costs, layouts = self.ants()
        layouts[costs == INFEASIBLE], costs[costs == INFEASIBLE] = layout, cost
        self.set_ants(costs, layouts)
        self._allocate("finds", layouts.size * _PLACE_INTS)
        self._allocate("find_costs", ants, INFEASIBLE)
        device.bind(asdict(moves))
        matrix = flow_matrix(self.tensors, self._scratch.count_pitch)
        self._refiner = refining_kernel(self.tensors, moves, has_matrix=matrix is not None)
        if matrix is not None:
            self._allocate("matrix", matrix.size)
            device.write(self._arrays["matrix"], matrix.ravel())
            device.bind({"has_matrix": 1})

    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        assert self._moves, "start_refining comes first"
        device, scratch = self._device, getattr(self._scratch, self._refiner)
        device.bind(asdict(heat))
        fast, packs = scratch <= device.scratch_limit, self._move_packs(self._moves)
        if not self._run_ants(self._refiner, iteration, steps, packs, scratch, fast, stop):
            return False
        if self.coefficients.ants > 1:
            self._run("select_ants", self.coefficients.ants // 2, self.tensors.layout_size, 0)
        return True

    def keep_best(self) -> None:
        self._device.launch("keep_best", 0, 1, 0, True)

    def update_trails(self) -> None:
        t, tile = self.tensors, TILE_WIDTH * TILE_HEIGHT
        tiles = -(-t.width // TILE_WIDTH) * -(-t.height // TILE_HEIGHT) + -(-t.movable // tile)
        packs = (tile + self.coefficients.ants) // self._device.pack
        self._run("update_trails", t.movable * tiles, packs, self._scratch.update)

    def best_cost(self) -> int:
        ants = self.coefficients.ants
        return int(self._device.read(self._arrays["costs"], ants, ants + 1)[0])

    def best_layout(self) -> Records:
        return self._layouts(self.coefficients.ants, self.coefficients.ants + 1).ravel()

    def set_best(self, layout: Records, cost: int) -> None:
        ants, values = self.coefficients.ants, layout.view(np.int32)
        self._device.write(self._arrays["layouts"], values, ants * values.size)
        self._device.write(self._arrays["costs"], np.array([cost], np.int64), ants)

    def ants(self) -> tuple[NDArray[np.int64], Records]:
        ants = self.coefficients.ants
        return self._read("costs", ants), self._layouts(0, ants)

    def set_ants(self, costs: NDArray[np.int64], layouts: Records) -> None:
        self._device.write(self._arrays["layouts"], layouts.ravel().view(np.int32))
        self._device.write(self._arrays["costs"], costs)

    def trails(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        t = self.tensors
        order = self._read("order_trails", t.movable, t.movable)
        return order, self._read("floor_trails", t.movable, t.height, t.width)

    def set_trails(self, order: NDArray[np.int32], floor: NDArray[np.int32]) -> None:
        self._device.write(self._arrays["order_trails"], order.ravel())
        self._device.write(self._arrays["floor_trails"], floor.ravel())

    def scores(self, layout: Records, machine: int) -> tuple[NDArray[np.float32], float]:
        t, scratch = self.tensors, self._scratch
        shape = (int(t.machines["planes"][machine]), t.height, scratch.x_pitch)
        size = int(np.prod(shape)) + 1
        self._allocate("scores", size)
        self._allocate("probe", t.count * _PLACE_INTS)
        self._device.write(self._arrays["probe"], layout.view(np.int32))
        self._chunk(1, 1, scratch.ant, fast=False)
        self._device.launch("write_scores", machine, machine + 1, scratch.ant, False)
        values = self._read("scores", size)
        return values[:-1].reshape(shape)[..., : t.width], float(values[-1])

    def close(self) -> None:
        self._arrays.clear()
        self._device.close()

    def _step_packs(self) -> int:
        """About the most packs that one step of one ant works through."""
        t, pack = self.tensors, self._device.pack
        row = self._scratch.x_pitch // pack
        displacing = 2 * row + t.movable // pack + t.movable // 16 if t.has_homes else 0
        handling = t.most_links * (t.width + t.height) // (4 * pack)
        return t.orientations * (t.height * (row + 2 + displacing) + handling) + t.movable // pack

    def _move_packs(self, moves: Moves) -> int:
        """About the packs that one move works through, on average."""
        t, pack = self.tensors, self._device.pack
        scan = 8 + (t.count + t.most_links) // pack
        if t.periods > 1:
            return 8 * scan * min(t.periods, 10)
        window = 2 * moves.lift_reach + 2 * moves.side
        tiles = (window // 32 + 1) * (window // pack + 1)
        rebuild = 8 * (scan + t.orientations * tiles * (32 + t.most_links))
        rebuilding = SHARES - moves.swap_share - moves.slide_share - moves.push_share
        return (
            scan * (2 * moves.swap_share + 8 * (moves.slide_share + moves.push_share))
            + rebuild * rebuilding
        ) // SHARES

    def _run_ants(
        self,
        kernel: str,
        iteration: int,
        steps: int,
        packs: int,
        scratch: int,
        fast: bool,
        stop: Stop,
    ) -> bool:
        """Take every ant through its steps of `packs` each, in as few launches as allowed."""
        device, ants = self._device, self.coefficients.ants
        stride = min(steps, max(1, device.launch_packs // packs))
        chunk = self._chunk(ants, stride * packs, scratch, fast)
        for first in range(0, ants, chunk):
            for step in range(0, steps, stride):
                if first or step:
                    device.wait()
                    if stop():
                        return False
                end_step = min(step + stride, steps)
                device.bind({"iteration": iteration, "first_step": step, "end_step": end_step})
                device.launch(kernel, first, min(first + chunk, ants), scratch, fast)
        return True

    def _chunk(self, tasks: int, task_packs: int, scratch: int, fast: bool) -> int:
        """How many tasks one launch may take. Slow scratch for them is made ready here."""
        device = self._device
        chunk = min(tasks, device.teams * max(1, device.launch_packs // max(1, task_packs)))
        if fast:
            return chunk
        if (tasks, scratch) not in self._workspace_tasks:
            # Room for a few rounds of teams, or for what fits in half the free memory.
            fitting = max(1, device.free_bytes() // (2 * scratch))
            room = self._workspace_tasks[tasks, scratch] = min(tasks, 4 * device.teams, fitting)
            if room * scratch > self._workspace_bytes:
                self._workspace_bytes = room * scratch
                self._allocate("workspace", self._workspace_bytes)
        return min(chunk, self._workspace_tasks[tasks, scratch])

    def _run(self, kernel: str, tasks: int, task_packs: int, scratch: int) -> None:
        fast = scratch <= self._device.scratch_limit
        chunk = self._chunk(tasks, task_packs, scratch, fast)
        for first in range(0, tasks, chunk):
            self._device.launch(kernel, first, min(first + chunk, tasks), scratch, fast)

    def _allocate(self, name: str, count: int, fill: int = 0) -> None:
        dtype = field_type(colony_fields()[name])
        self._arrays[name] = self._device.allocate(max(1, count), dtype, fill)
        self._device.bind({name: self._arrays[name]})

    def _read(self, name: str, *shape: int) -> NDArray[Any]:
        return self._device.read(self._arrays[name], 0, int(np.prod(shape))).reshape(shape)

    def _layouts(self, first: int, end: int) -> Records:
        size = self.tensors.layout_size * _PLACE_INTS
        values = self._device.read(self._arrays["layouts"], first * size, end * size)
        return values.view(PLACE).reshape(end - first, -1)

"""A colony's ants and trails as plain arrays, and back onto any backend."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import INFEASIBLE, TRAIL_MAX, Backend
from gpu_aco._tensors.tensors import PLACE, Records, Tensors
from gpu_aco._text import shown

State = dict[str, Any]  # arrays, and whatever JSON can hold; checkpoints store these keys


def colony_state(backend: Backend) -> State:
    """The best layout is stored as one more ant."""
    costs, layouts = backend.ants()
    return {
        "costs": np.append(costs, backend.best_cost()),
        "layouts": as_numbers(np.vstack([layouts, backend.best_layout()])),
    }


def restore_colony(backend: Backend, state: State) -> None:
    _check_shapes(state, colony_state(backend))
    costs = state["costs"]
    layouts = as_layouts(state["layouts"])
    if costs.min() < 0:
        raise ValueError("a cost in it is negative")
    check_layouts(layouts[costs != INFEASIBLE], backend.tensors)
    backend.set_ants(costs[:-1], layouts[:-1])
    backend.set_best(layouts[-1], int(costs[-1]))


def trail_state(backend: Backend) -> State:
    """Of the classic colony."""
    order_trails, floor_trails = backend.trails()
    return {"order_trails": order_trails, "floor_trails": floor_trails}


def restore_trails(backend: Backend, state: State) -> None:
    tensors = backend.tensors
    shapes = {
        "order_trails": (tensors.movable, tensors.movable),
        "floor_trails": (tensors.movable, tensors.height, tensors.width),
    }
    # Views that take no memory: there may be none for another copy of the trails.
    _check_shapes(state, {name: np.broadcast_to(np.int32(0), shapes[name]) for name in shapes})
    trails = state["order_trails"], state["floor_trails"]
    if not all(0 < trail.min() <= trail.max() <= TRAIL_MAX for trail in trails):
        raise ValueError("its trails are out of range")
    backend.set_trails(*trails)


def _check_shapes(state: State, expected: State) -> None:
    for name, fresh in expected.items():
        if (state[name].shape, state[name].dtype) != (fresh.shape, fresh.dtype):
            raise ValueError(f"its {name} do not fit this problem")


def stored_count(value: Any, most: int = 10**15) -> int:
    if type(value) is not int or not 0 <= value <= most:
        raise ValueError(f"{shown(value)} is no count from 0 to {most:,}")
    return value


def stored_number(value: Any, most: float = 1e12) -> float:
    if not 0 <= value <= most:
        raise ValueError(f"{shown(value)} is no number from 0 to {most:g}")
    return float(value)


def as_numbers(layouts: Records) -> NDArray[np.int32]:
    return np.ascontiguousarray(layouts).view(np.int32)


def as_layouts(numbers: NDArray[np.int32]) -> Records:
    return np.ascontiguousarray(numbers, np.int32).view(PLACE)


def check_layouts(layouts: Records, tensors: Tensors) -> None:
    """Stored layouts are checked so far that the kernels may trust them."""
    places = layouts.reshape(-1, tensors.count)
    at_home = places["orientation"] == np.arange(tensors.count)
    turn = places["orientation"] - tensors.machines["first_orientation"]
    sound = at_home | ((turn >= 0) & (turn < tensors.machines["turns"]))
    orientations = tensors.orientations[places["orientation"]]
    sound &= (places["x"] >= 0) & (places["x"] <= tensors.width - orientations["width"])
    sound &= (places["y"] >= 0) & (places["y"] <= tensors.height - orientations["height"])
    sound &= (places["next"] >= -1) & (places["next"] < tensors.movable)
    homes = tensors.home_layout()
    may_stay = (tensors.machines["can_stay"] > 0) | (np.arange(tensors.count) >= tensors.movable)
    sound &= ~at_home | (may_stay & (places["x"] == homes["x"]) & (places["y"] == homes["y"]))
    if not sound.all():
        raise ValueError("a layout in it is not on this problem's grid")

"""Saving a search as it goes, and taking it up again on any backend."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gpu_aco._backends.interface import INFEASIBLE, TRAIL_MAX, Backend
from gpu_aco._errors import InputError
from gpu_aco._files.checkpoints import read_checkpoint, write_checkpoint
from gpu_aco._files.output import check_writable
from gpu_aco._model.document import content_key
from gpu_aco._model.problem import Problem
from gpu_aco._search.settings import HARDWARE, Settings
from gpu_aco._tensors.tensors import PLACE, Records, Tensors

log = logging.getLogger("gpu_aco")

State = dict[str, Any]  # arrays, and whatever JSON can hold

SAVE_SECONDS = 30.0
_FIRST_SAVE_SECONDS = 1.0  # the wait doubles from here, so that a short run is saved too
_COPY_SECONDS = 0.2
_PATIENCE = 40  # times as long as copying or saving took, before doing so again


class Checkpoint:
    """A signal can come in the middle of an iteration, where no state can be taken. So a copy of
    the state is kept in memory several times a second, and that copy is what gets saved."""

    def __init__(self, path: Path, problem: Problem) -> None:
        self._path, self._key = path, content_key(problem)
        self.resumed: State | None = read_checkpoint(path) if path.exists() else None
        if self.resumed is not None and self.resumed.get("problem") != self._key:
            raise InputError(
                f"{path}: this checkpoint is from another problem, or an earlier version of it. "
                "Choose another file."
            )
        check_writable(path)
        self._copy: State | None = None
        self._next_copy, self._wait = 0.0, _FIRST_SAVE_SECONDS
        self._next_save = time.perf_counter() + self._wait

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The stored settings, on the hardware that is asked for now."""
        if self.resumed is None:
            return dict(given)
        asked = asdict(Settings.read(given))
        with self.reading():
            stored = asdict(Settings.read(self.resumed["settings"]))
        for name in (n for n in given if given[n] is not None and n not in HARDWARE):
            if asked[name] != stored[name]:
                then = "none" if stored[name] is None else stored[name]
                raise InputError(
                    f"{self._path}: this checkpoint is from a run with {name} {then}, not "
                    f"{asked[name]}. Leave that setting out, or choose another file."
                )
        return stored | {name: given.get(name) for name in HARDWARE}

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turns a state that does not fit into a message."""
        try:
            yield
        except (KeyError, TypeError, ValueError, IndexError) as error:
            if self.resumed is None:
                raise
            raise InputError(f"{self._path}: the checkpoint is damaged: {error}.") from None

    def offer(self, state: Callable[[], State], *, last: bool = False) -> None:
        """Called between iterations. Copying and saving take a few percent of the time at most."""
        started = time.perf_counter()
        if last or started >= self._next_copy:
            self._copy = {**state(), "problem": self._key}
            self._next_copy = started + max(
                _COPY_SECONDS, _PATIENCE * (time.perf_counter() - started)
            )
        if started >= self._next_save and not last:
            self.save()
            self._wait = min(2 * self._wait, SAVE_SECONDS)
            self._next_save = started + max(self._wait, _PATIENCE * (time.perf_counter() - started))

    def save(self) -> None:
        """A full disk must not cost the search itself, so a failure is only a warning."""
        try:
            if self._copy is not None:
                write_checkpoint(self._path, self._copy)
        except InputError as error:
            log.warning(f"The checkpoint was not saved. {error}")


def as_numbers(layouts: Records) -> Any:
    return np.ascontiguousarray(layouts).view(np.int32)


def as_layouts(numbers: Any, t: Tensors, complete: Any = True) -> Records:
    """Stored layouts, [layout, machine], checked so far that the kernels may trust them."""
    layouts: Records = np.ascontiguousarray(numbers, np.int32).view(PLACE)
    places = layouts[complete].reshape(-1, t.count)
    offsets, own = (
        places["plane"] - t.machines["first_plane"],
        places["plane"] == np.arange(t.count),
    )
    planes = t.planes[places["plane"]]
    sound = own | ((offsets >= 0) & (offsets < t.machines["planes"]))
    for corner, side, most in (("x", "width", t.width), ("y", "height", t.height)):
        sound &= (places[corner] >= 0) & (places[corner] <= most - planes[side])
    if not sound.all():
        raise ValueError("a layout in it is not on this problem's grid")
    return layouts


def colony_state(backend: Backend) -> State:
    (costs, layouts), (order, floor) = backend.ants(), backend.trails()
    return {
        "costs": np.append(costs, backend.best_cost()),
        "layouts": as_numbers(np.vstack([layouts, backend.best_layout()])),
        "order_trails": order,
        "floor_trails": floor,
    }


def restore_colony(backend: Backend, state: State) -> None:
    for name, own in colony_state(backend).items():
        if (state[name].shape, state[name].dtype) != (own.shape, own.dtype):
            raise ValueError(f"its {name} do not fit this problem")
    costs, trails = state["costs"], (state["order_trails"], state["floor_trails"])
    if not all(0 < trail.min() <= trail.max() <= TRAIL_MAX for trail in trails):
        raise ValueError("its trails are out of range")
    layouts = as_layouts(state["layouts"], backend.tensors, costs != INFEASIBLE)
    backend.set_ants(costs[:-1], layouts[:-1])
    backend.set_best(layouts[-1], int(costs[-1]))
    backend.set_trails(*trails)
    backend.average_trails()

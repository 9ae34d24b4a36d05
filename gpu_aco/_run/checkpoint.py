"""Saving a search as it goes, and taking it up again on any backend."""

import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from gpu_aco._colony.state import State, stored_number
from gpu_aco._formats.fingerprints import content_key
from gpu_aco._model.problem import ProblemData
from gpu_aco._run.checkpoint_file import CheckpointFile
from gpu_aco._run.history import History
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.grid import Grid, choose_grid, refining_grid

SAVE_SECONDS = 30.0
_FIRST_SAVE_SECONDS = 1.0  # the wait doubles from here, so that a short run is saved too
_COPY_SECONDS = 0.2
_PATIENCE = 40  # times as long as copying or saving took, before doing so again


class Checkpoint:
    """A signal can come in the middle of an iteration, where no state can be taken. So a copy of
    the state is kept in memory several times a second, and that copy is what gets saved.

    Without a file it resumes nothing and saves nothing.
    """

    def __init__(self, file: CheckpointFile | None, problem: ProblemData) -> None:
        self.file = file
        self.resumed = file.read() if file else None
        self._problem_key = content_key(problem) if file else ""
        if file and self.resumed is not None:
            file.check_problem(self.resumed, self._problem_key)
        self._copy: State | None = None
        self._next_copy = 0.0
        self._wait = _FIRST_SAVE_SECONDS
        self._next_save = time.perf_counter() + self._wait

    def settings(self, given: Mapping[str, Any]) -> Settings:
        """Those given; or, to resume, the stored ones on the hardware that is asked for now."""
        if self.file and self.resumed:
            return Settings.read(self.file.resumed_settings(self.resumed, given))
        return Settings.read(given)

    def grid(self, problem: ProblemData) -> Grid | None:
        """The one that its layouts are on. In format 1, all methods have the classic ants'."""
        if self.resumed is None:
            return None
        fine = refining_grid(problem)
        if self.resumed.get("cell") == fine.cell:
            return fine
        coarse = choose_grid(problem)
        with self.reading():
            if self.resumed.get("cell", coarse.cell) != coarse.cell:
                raise ValueError("its cell is not this problem's")
        return coarse

    @property
    def held_bytes(self) -> int:
        values = (self.resumed or {}).values()
        return sum(value.nbytes for value in values if isinstance(value, np.ndarray))

    def release_arrays(self) -> None:
        """Frees the resumed arrays, once the search has taken them in."""
        state = self.resumed or {}
        for name in [name for name, value in state.items() if isinstance(value, np.ndarray)]:
            del state[name]

    def seconds_spent(self) -> float:
        with self.reading():
            return stored_number(self.resumed["seconds"]) if self.resumed else 0.0

    def history(self) -> History:
        with self.reading():
            return History(self.resumed["history"] if self.resumed else ())

    def reading(self) -> AbstractContextManager[None]:
        """Turns a resumed state that does not fit into a message."""
        return self.file.reading() if self.file and self.resumed else nullcontext()

    def offer(self, state: Callable[[], State], *, last: bool = False) -> None:
        """Called between iterations. Copying and saving take a few percent of the time at most."""
        if self.file is None:
            return
        started = time.perf_counter()
        if last or started >= self._next_copy:
            self._copy = {**state(), "problem": self._problem_key}
            self._next_copy = _next_turn(started, _COPY_SECONDS)
        if started >= self._next_save and not last:
            self.save()
            self._wait = min(2 * self._wait, SAVE_SECONDS)
            self._next_save = _next_turn(started, self._wait)

    def save(self) -> None:
        if self.file and self._copy:
            self.file.write(self._copy)


def _next_turn(started: float, least_wait: float) -> float:
    return started + max(least_wait, _PATIENCE * (time.perf_counter() - started))

"""Where a checkpoint is kept: a file for one search, or for a series of them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gpu_aco._colony.state import State
from gpu_aco._errors import InputError
from gpu_aco._files.output import check_writable
from gpu_aco._formats.checkpoints import read_checkpoint, write_checkpoint
from gpu_aco._notices import log
from gpu_aco._run.settings import HARDWARE, Settings

File = str | os.PathLike[str]

_SERIES = "series"


class CheckpointFile:
    """Holds the state of one search."""

    def __init__(self, path: File) -> None:
        self.path = Path(path)

    def read(self) -> State | None:
        """None if there is nothing to resume. Refuses a file that could not be saved later."""
        state = read_checkpoint(self.path) if self.path.exists() else None
        check_writable(self.path)
        return state

    def write(self, state: State) -> None:
        """A full disk must not cost the search itself, so a failure is only a warning."""
        try:
            write_checkpoint(self.path, state)
        except InputError as error:
            log.warning(f"The checkpoint was not saved. {error}")

    def check_problem(self, state: State, key: str) -> None:
        if state.get("problem") != key:
            raise InputError(
                f"{self.path}: this checkpoint is from another problem, or an earlier version of "
                "it. Choose another file."
            )

    def resumed_settings(self, state: State, given: Mapping[str, Any]) -> dict[str, Any]:
        """The stored ones, on the hardware that is asked for now."""
        asked = Settings.read(given)
        with self.reading():
            stored = asdict(Settings.read(dict(state["settings"])))
        for name, value in given.items():
            if value is not None and name not in HARDWARE and getattr(asked, name) != stored[name]:
                then = "none" if stored[name] is None else stored[name]
                raise InputError(
                    f"{self.path}: this checkpoint is from a run with {name} {then}, not "
                    f"{getattr(asked, name)}. Leave that setting out, or choose another file."
                )
        return stored | {name: given.get(name) for name in HARDWARE}

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turns a state that does not fit into a message."""
        try:
            yield
        except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
            raise InputError(f"{self.path}: the checkpoint is damaged: {error}.") from None


class SeriesFile(CheckpointFile):
    """Holds the results of the searches that have ended, beside the state of the one in hand.

    Attributes:
        settings: Those of the whole series: as given, or to resume, as stored.
        ended: A result's document for each search, or None for one that found no layout.
    """

    def __init__(self, path: File, problem_key: str, given: Mapping[str, Any]) -> None:
        super().__init__(path)
        self._problem_key = problem_key
        self.settings = given
        self.ended: list[Any] = []
        self._in_hand = super().read()
        if self._in_hand is None:
            return
        if _SERIES not in self._in_hand:
            raise InputError(
                f"{self.path}: this checkpoint is from a run without the worth of moves. "
                "Leave that out, or choose another file."
            )
        with self.reading():
            series = dict(self._in_hand.pop(_SERIES))
            self.ended = list(series["ended"])
        self.check_problem(series, problem_key)
        self.settings = self.resumed_settings(series, given)

    @property
    def has_search_in_hand(self) -> bool:
        return "problem" in (self._in_hand or {})

    def read(self) -> State | None:
        """The first search that asks takes the stored state over."""
        state = self._in_hand if self.has_search_in_hand else None
        self._in_hand = None
        return state

    def write(self, state: State) -> None:
        settings = asdict(Settings.read(self.settings))
        series = {"problem": self._problem_key, "settings": settings, "ended": self.ended}
        super().write(state | {_SERIES: series})

    def end_search(self, document: Mapping[str, Any] | None) -> None:
        self.ended.append(document)
        self.write({})


def holds_a_series(path: File) -> bool:
    return _SERIES in read_checkpoint(Path(path), with_arrays=False)

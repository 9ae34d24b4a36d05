"""What runs kernels: a GPU, or the CPU's threads."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

WORKSPACE_BYTES = 2 * 2**30  # of slow scratch; beyond this, tasks take turns

SCALARS: dict[str, type[np.generic]] = {  # by their names in the kernels
    "bool": np.bool_,
    "u8": np.uint8,
    "int": np.int32,
    "unsigned": np.uint32,
    "i64": np.int64,
    "u64": np.uint64,
    "float": np.float32,
    "double": np.float64,
}


class Field(NamedTuple):
    """One field of a role. kernels/shared/roles.cuh declares them."""

    declared: str  # its C++ type, or that of its elements
    is_array: bool

    @property
    def dtype(self) -> np.dtype[Any]:
        """Records are runs of int."""
        return np.dtype(SCALARS.get(self.declared, np.int32))


class Signatures(NamedTuple):
    """What the kernels take, in order."""

    roles: Mapping[str, Mapping[str, Field]]  # by role, then by field
    kernels: Mapping[str, tuple[str, ...]]  # the roles of each
    crew_kernels: frozenset[str]
    digest: str  # of the source that says so


class Staffing(NamedTuple):
    """How a device runs some tasks of a kernel."""

    crew: int  # teams on one task
    at_once: int  # tasks


class Device(Protocol):
    """Its arrays are flat, and only it looks inside them."""

    pack: int  # numbers that a team handles at once
    units: int  # threads, or multiprocessors
    scratch_limit: int  # bytes of fast memory that one team may have
    launch_packs: int  # packs that one team may work through in one launch
    watchdog_packs: int | None  # that it must not exceed even at worst, or the launch is killed

    def free_bytes(self) -> int: ...

    def allocate(self, count: int, dtype: np.dtype[Any], fill: int = 0) -> Any: ...

    def write(self, array: Any, values: NDArray[Any], first: int = 0) -> None: ...

    def read(self, array: Any, first: int, end: int) -> NDArray[Any]: ...

    def bind(self, role: str, fields: Mapping[str, Any]) -> None:
        """Set some fields of a role for later launches."""

    def staffing(self, kernel: str, tasks: int, scratch_bytes: int, *, is_fast: bool) -> Staffing:
        """The largest crews with which all tasks run at once, in fast memory or in slow."""

    def launch(
        self, kernel: str, tasks: range, scratch_bytes: int, workspace: Any = None, crew: int = 1
    ) -> None:
        """Start some of a kernel's tasks, each team with scratch memory to work in.

        That is fast memory, which is lost after the task, or else the team's part of `workspace`.
        """

    def wait(self) -> None: ...

    def close(self) -> None: ...

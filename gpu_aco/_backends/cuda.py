"""A CUDA GPU as a device, through CuPy."""

import copy
import importlib
import math
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends import clock
from gpu_aco._backends.cuda_faults import INSTALL, Toolkit, explain, explain_driver
from gpu_aco._backends.device import WORKSPACE_BYTES, Staffing
from gpu_aco._backends.interface import Capacity
from gpu_aco._backends.source import OPTIONS, entry_source, probe_source, signatures
from gpu_aco._errors import BackendError
from gpu_aco._notices import said_if_slow

WARP = 32
BLOCK_TEAMS = 2  # as in kernels/entries.cu
MOST_CREW = 8  # as in kernels/shared/team_cuda.cuh
SHARED_BYTES = 48 * 1024  # what every GPU gives a block without being asked for more

_SCHEDULERS = 4  # of a multiprocessor
_INSUFFICIENT_DRIVER = 35
_NO_DEVICE = 100
_FILL_CHUNK = 2**20  # elements that are copied at once


class CudaDevice:
    pack = WARP
    scratch_limit = SHARED_BYTES // BLOCK_TEAMS
    # A GPU that drives a display kills launches after about 2 s. Even if every pack waited on
    # global memory for 500 cycles, this many would take about a quarter of that.
    launch_packs = 1_000_000
    watchdog_packs: int | None = 4 * launch_packs

    def __init__(self, index: int) -> None:
        """Try a GPU out, or raise BackendError with the cause and the remedy."""
        self._cupy = cupy = import_cupy()
        count = count_devices(cupy)
        if index >= count:
            choices = "only device 0" if count == 1 else f"devices 0 to {count - 1}"
            raise BackendError(f"there is no GPU {index}: CUDA sees {choices}. Change --device.")
        self._index = index
        self._kernels: dict[str, Any] = {}
        self._blocks_at_once: dict[tuple[str, int, int], int] = {}
        self._roles = _unbound_roles()
        with self._current():
            properties = cupy.cuda.runtime.getDeviceProperties(index)
            self.name = properties["name"].decode(errors="replace")
            self.units = int(properties["multiProcessorCount"])
            self._most_shared = int(properties["sharedMemPerBlockOptin"])
            self._probe()

    def session(self) -> "CudaDevice":
        """The same GPU and compiled kernels, with roles of its own."""
        other = copy.copy(self)
        other.close()
        return other

    def free_bytes(self) -> int:
        with self._current():
            free, _ = self._cupy.cuda.runtime.memGetInfo()
            return int(free + self._cupy.get_default_memory_pool().free_bytes())

    def allocate(self, count: int, dtype: np.dtype[Any], fill: int = 0) -> Any:
        """Without `cupy.full`, whose kernel would have to be compiled against CUDA's headers."""
        with self._current():
            array = self._cupy.empty(count, dtype)
            if not fill:
                array.data.memset_async(0, count * dtype.itemsize)
                return array
        chunk = np.full(min(count, _FILL_CHUNK), fill, dtype)
        for first in range(0, count, _FILL_CHUNK):
            self.write(array, chunk[: count - first], first)
        return array

    def write(self, array: Any, values: NDArray[Any], first: int = 0) -> None:
        if values.size:
            with self._current():
                array[first : first + values.size].set(np.ascontiguousarray(values))

    def read(self, array: Any, first: int, end: int) -> NDArray[Any]:
        with self._current():
            return np.asarray(array[first:end].get())

    def bind(self, role: str, fields: Mapping[str, Any]) -> None:
        for name, value in fields.items():
            field = signatures().roles[role][name]
            # CuPy would pass a plain int as 64 bits and a plain float as a double.
            self._roles[role][name] = value if field.is_array else field.dtype.type(value)

    def staffing(self, kernel: str, tasks: int, scratch_bytes: int, *, is_fast: bool) -> Staffing:
        teams = sys.maxsize if is_fast else max(1, WORKSPACE_BYTES // scratch_bytes)
        if kernel not in signatures().crew_kernels:
            blocks = self._blocks(kernel, BLOCK_TEAMS, scratch_bytes, is_fast)
            return Staffing(1, min(teams, BLOCK_TEAMS * blocks))
        largest = min(MOST_CREW, self._most_shared // scratch_bytes) if is_fast else MOST_CREW
        for crew in range(largest, 1, -1):
            at_once = min(teams // crew, self._blocks(kernel, crew, scratch_bytes, is_fast))
            if at_once >= tasks:
                return Staffing(crew, at_once)
        return Staffing(1, min(teams, self._blocks(kernel, 1, scratch_bytes, is_fast)))

    def capacity(self, kernel: str, scratch_bytes: int) -> Capacity:
        """From a crew for each multiprocessor, or a team for each scheduler, to all that fit."""
        is_fast = scratch_bytes <= self.scratch_limit
        most = self.staffing(kernel, sys.maxsize, scratch_bytes, is_fast=is_fast).at_once
        has_crews = kernel in signatures().crew_kernels
        return Capacity(min(most, self.units * (1 if has_crews else _SCHEDULERS)), most)

    def launch(
        self, kernel: str, tasks: range, scratch_bytes: int, workspace: Any = None, crew: int = 1
    ) -> None:
        roles = (self._roles[role] for role in signatures().kernels[kernel])
        arguments = [value for fields in roles for value in fields.values()]
        arguments += [np.int32(tasks.start), np.int32(tasks.stop), np.int32(scratch_bytes)]
        if workspace is not None:
            arguments.append(workspace)
        has_crews = kernel in signatures().crew_kernels
        teams = crew if has_crews else BLOCK_TEAMS
        grid = (math.ceil(len(tasks) * crew / teams),)
        shared_bytes = teams * scratch_bytes if workspace is None else 0
        with self._current():
            entry = self._entry(kernel, is_fast=workspace is None)
            entry(grid, (teams * WARP,), tuple(arguments), shared_mem=shared_bytes)

    def wait(self) -> None:
        with self._current():
            self._cupy.cuda.get_current_stream().synchronize()

    def close(self) -> None:
        self._roles = _unbound_roles()

    def _entry(self, kernel: str, *, is_fast: bool) -> Any:
        memory = "shared" if is_fast else "global"
        name = f"{kernel}_{memory}"
        if name not in self._kernels:
            self._kernels[name] = self._compiled(entry_source(kernel, memory), name)
            if is_fast and kernel in signatures().crew_kernels:
                self._kernels[name].max_dynamic_shared_size_bytes = self._most_shared
        return self._kernels[name]

    def _compiled(self, source: str, name: str) -> Any:
        """At once, if CuPy's cache has it."""
        notice = f"Compiling {name} for this GPU. That is needed once, and is not search time."
        with clock.paused(), said_if_slow(notice):
            return self._cupy.RawModule(code=source, options=OPTIONS).get_function(name)

    def _blocks(self, kernel: str, teams: int, scratch_bytes: int, is_fast: bool) -> int:
        """How many the whole GPU holds at once, by the kernel's registers and shared memory."""
        shared_bytes = teams * scratch_bytes if is_fast else -1
        key = kernel, teams, shared_bytes
        if key not in self._blocks_at_once:
            with self._current():
                function = self._entry(kernel, is_fast=is_fast).kernel.ptr
                occupancy = self._cupy.cuda.driver.occupancyMaxActiveBlocksPerMultiprocessor
                each = int(occupancy(function, teams * WARP, max(0, shared_bytes)))
            self._blocks_at_once[key] = self.units * max(1, each)
        return self._blocks_at_once[key]

    def _probe(self) -> None:
        """Counting devices proves little: compiling, loading and launching can each still fail."""
        answer = self.allocate(1, np.dtype(np.int32))
        self._compiled(probe_source(), "probe")((1,), (WARP,), (answer,))
        if answer.get()[0] != WARP:
            raise BackendError(f"GPU {self._index} ran a test kernel and gave a wrong answer.")

    @contextmanager
    def _current(self) -> Iterator[None]:
        """Makes this GPU current for a while, and puts CuPy's failures into words."""
        cuda = self._cupy.cuda
        try:
            # Going back to a GPU that this thread never used would open a context there.
            if not cuda.driver.ctxGetCurrent():
                cuda.Device(self._index).use()
            with cuda.Device(self._index):
                yield
        except BackendError:
            raise
        except Exception as error:  # CuPy's errors share no base class
            toolkit = Toolkit.of(self._cupy, self._index)
            raise BackendError(explain(error, self._index, toolkit)) from error


def _unbound_roles() -> dict[str, dict[str, Any]]:
    return {role: dict.fromkeys(fields) for role, fields in signatures().roles.items()}


def import_cupy() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "CUDA path could not be detected")
            return importlib.import_module("cupy")
    except Exception as error:  # a broken install can raise anything
        if isinstance(error, ModuleNotFoundError) and error.name == "cupy":
            raise BackendError(f"CuPy is not installed. {INSTALL}") from None
        cause = " ".join(str(error).strip("=\n ").split())
        raise BackendError(f"CuPy is installed but does not load: {cause} {INSTALL}") from error


def count_devices(cupy: Any) -> int:
    """How many GPUs CUDA sees: at least one, or an error that says why not."""
    runtime = cupy.cuda.runtime
    try:
        count = int(runtime.getDeviceCount())
    except runtime.CUDARuntimeError as error:
        if error.status == _INSUFFICIENT_DRIVER:
            # CUDA gives this same code, and blames an old driver, when there is none at all.
            raise BackendError(explain_driver(runtime.driverGetVersion())) from None
        if error.status != _NO_DEVICE:
            raise BackendError(f"CUDA does not start: {error}. Check nvidia-smi.") from None
        count = 0
    if count:
        return count
    visible = os.environ.get("CUDA_VISIBLE_DEVICES")
    if visible is not None:
        raise BackendError(f"CUDA_VISIBLE_DEVICES={visible!r} hides every GPU. Change or unset it.")
    raise BackendError("the NVIDIA driver is there but finds no GPU. Check nvidia-smi.")

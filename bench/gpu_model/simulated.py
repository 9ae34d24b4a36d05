"""The cuda backend, with ptxsim in the place of CuPy and a GPU."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any
from unittest import mock

import numpy as np
from numpy.typing import NDArray

from bench.ptxsim import Module, Report
from bench.ptxsim.compiler import Build
from gpu_aco._backends import cuda
from gpu_aco._backends.interface import Engine
from gpu_aco._backends.source import OPTIONS
from gpu_aco._run.engines import find_engine

AS_CUPY_COMPILES = (*OPTIONS, "-ftz=true")
_MEMORY = 24 * 2**30


class _DeviceArray:
    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values
        self.data = SimpleNamespace(memset_async=self._memset)

    def __getitem__(self, key: slice) -> "_DeviceArray":
        return _DeviceArray(self.values[key])

    def get(self) -> NDArray[Any]:
        return self.values.copy()

    def set(self, values: NDArray[Any]) -> None:
        np.copyto(self.values, values, casting="no")

    def _memset(self, byte: int, size: int) -> None:
        self.values.view(np.uint8)[:size] = byte


class SimulatedCupy:
    """The calls that CudaDevice makes. `reports` adds up the launches of each entry point."""

    def __init__(self, build: Build) -> None:
        self.module = module = Module(build.ptx)
        self.registers = build.registers
        self.reports: dict[str, Report] = {}
        properties = {"name": b"ptxsim", "multiProcessorCount": module.gpu.sms}
        properties["sharedMemPerBlockOptin"] = module.gpu.shared_bytes - 1024
        self.cuda = SimpleNamespace(
            driver=SimpleNamespace(
                occupancyMaxActiveBlocksPerMultiprocessor=self._occupancy, ctxGetCurrent=lambda: 1
            ),
            Device=nullcontext,
            get_current_stream=lambda: SimpleNamespace(synchronize=lambda: None),
            runtime=SimpleNamespace(
                getDeviceCount=lambda: 1,
                getDeviceProperties=lambda _: properties,
                memGetInfo=lambda: (_MEMORY, _MEMORY),
            ),
        )

    def engine(self) -> Engine:
        with mock.patch.object(cuda, "import_cupy", return_value=self):
            return find_engine("cuda")

    def get_default_memory_pool(self) -> Any:
        return SimpleNamespace(free_bytes=lambda: 0)

    def empty(self, count: int, dtype: np.dtype[Any]) -> _DeviceArray:
        poison = np.full(count * dtype.itemsize, self.module.poison, np.uint8)
        return _DeviceArray(poison.view(dtype))

    def RawModule(self, code: str, options: Sequence[str]) -> Any:
        return SimpleNamespace(get_function=self._function)

    def _occupancy(self, name: str, threads: int, shared_bytes: int) -> int:
        warps = threads // cuda.WARP
        return self.module.gpu.fitting_warps(warps, shared_bytes, self.registers[name]) // warps

    def _function(self, name: str) -> Callable[..., None]:
        def launch(grid: Any, block: Any, arguments: Sequence[Any], shared_mem: int = 0) -> None:
            values = [each.values if isinstance(each, _DeviceArray) else each for each in arguments]
            report = self.module.launch(name, grid, block, values, shared_mem)
            self.reports[name] = self.reports[name] + report if name in self.reports else report

        launch.kernel = SimpleNamespace(ptr=name)  # type: ignore[attr-defined]
        return launch

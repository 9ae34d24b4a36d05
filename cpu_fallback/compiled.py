"""The CPU as a device: the libraries built from native/binding.cpp, through ctypes."""

import ctypes
import sys
import weakref
from collections.abc import Callable, Mapping
from contextlib import suppress
from ctypes import c_char_p, c_int, c_int64, c_void_p
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import field_type

INSTRUCTION_SETS = ("baseline", "avx2", "avx512")

_REBUILD = "Install GCC or Clang, then install gpu-aco again with pip's --no-cache-dir."
_CACHE_LINE = 64


class Library:
    """One build of the kernels, checked against the fields that the host will pass."""

    def __init__(self, path: Path, fields: Mapping[str, str]) -> None:
        self.instruction_set = path.stem.removeprefix("kernels-")
        self.calls = calls = ctypes.CDLL(str(path))
        calls.colony_fields.restype = c_char_p
        if calls.colony_fields().decode() != "".join(f"{t} {n};" for n, t in fields.items()):
            raise OSError(f"{path} was built from other sources. Install gpu-aco again.")
        calls.open_pool.restype = c_void_p
        calls.close_pool.argtypes = [c_void_p]
        members = [(n, np.uintp if "*" in t else field_type(t)) for n, t in fields.items()]
        self.colony = np.dtype(members, align=True)


def load_library(fields: Mapping[str, str], instruction_set: str | None = None) -> Library:
    """The widest build that this processor runs, or a given one. OSError says why not."""
    folder = _library_folder()
    paths = {name: p for name in INSTRUCTION_SETS if (p := folder / f"kernels-{name}.so").exists()}
    if "baseline" not in paths:
        raise OSError(f"the CPU kernels were not built at install. {_REBUILD}")
    supported = INSTRUCTION_SETS[: Library(paths["baseline"], fields).calls.instruction_sets()]
    usable = [name for name in supported if name in paths]
    if instruction_set not in (None, *usable):
        raise OSError(f"this processor runs {', '.join(usable)}, but not {instruction_set}.")
    return Library(paths[instruction_set or usable[-1]], fields)


def _library_folder() -> Path:
    """Beside this file; or, when it is imported from a checkout, where the install put them."""
    folder = Path(__file__).parent
    if not (folder / "kernels-baseline.so").exists():
        with suppress(metadata.PackageNotFoundError):
            return Path(str(metadata.distribution("gpu-aco").locate_file(folder.name)))
    return folder


class CpuDevice:
    scratch_limit = sys.maxsize
    launch_packs = 8_000_000  # about a tenth of a second, so that Ctrl-C is answered

    def __init__(self, library: Library, threads: int, free_bytes: Callable[[], int]) -> None:
        self.pack: int = library.calls.pack_width()
        self.teams = threads
        self._free_bytes = free_bytes
        self._calls = library.calls
        self._pool = library.calls.open_pool(threads)
        self._close_pool = weakref.finalize(self, library.calls.close_pool, self._pool)
        self._colony = np.zeros(1, library.colony)
        self._colony_address = self._colony.ctypes.data
        self._arrays: dict[str, NDArray[Any]] = {}  # keeps alive what the colony points to
        self._launchers: dict[str, Any] = {}
        self._scratch = self.allocate(1, np.dtype(np.uint8))

    def free_bytes(self) -> int:
        return self._free_bytes()

    def allocate(self, count: int, dtype: np.dtype[Any], fill: int = 0) -> NDArray[Any]:
        size = count * dtype.itemsize
        block = np.zeros(size + _CACHE_LINE, np.uint8)
        start = -block.ctypes.data % _CACHE_LINE
        array = block[start : start + size].view(dtype)
        if fill:
            array.fill(fill)
        return array

    def write(self, array: NDArray[Any], values: NDArray[Any], first: int = 0) -> None:
        array[first : first + values.size] = values

    def read(self, array: NDArray[Any], first: int, end: int) -> NDArray[Any]:
        return array[first:end].copy()

    def bind(self, fields: Mapping[str, Any]) -> None:
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                self._arrays[name] = value
            self._colony[name] = value.ctypes.data if name in self._arrays else value

    def launch(self, kernel: str, first: int, end: int, scratch: int, fast: bool) -> None:
        if not self._close_pool.alive:
            raise ValueError("the device is closed")
        if kernel not in self._launchers:
            self._launchers[kernel] = launcher = self._calls[f"launch_{kernel}"]
            launcher.argtypes = [c_void_p, c_void_p, c_int, c_int, c_void_p, c_int64, c_int]
            launcher.restype = None
        if fast and self._scratch.size < self.teams * scratch:
            self._scratch = self.allocate(self.teams * scratch, np.dtype(np.uint8))
        memory = (self._scratch if fast else self._arrays["workspace"]).ctypes.data
        self._launchers[kernel](
            self._pool, self._colony_address, first, end, memory, scratch, not fast
        )

    def wait(self) -> None:
        """A launch on the CPU has finished when it returns."""

    def close(self) -> None:
        self._close_pool()
        self._arrays.clear()

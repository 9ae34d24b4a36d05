"""The CPU as a device: the libraries built from native/binding.cpp, through ctypes."""

import ctypes
import sys
import weakref
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from ctypes import c_char_p, c_int, c_int64, c_void_p
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.device import Field, Signatures, Staffing

INSTRUCTION_SETS = ("baseline", "avx2", "avx512")

_REBUILD = "Install gpu-aco again with pip's --no-cache-dir and -v, which shows why."
_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
_ENTRY_POINTS = ("source_digest", "pack_width", "open_pool", "close_pool", "instruction_sets")
_CACHE_LINE = 64


class _Launch(ctypes.Structure):
    """As in native/binding.cpp."""

    _fields_ = (
        ("pool", c_void_p),
        ("roles", c_void_p),
        ("scratch", c_void_p),
        ("scratch_bytes", c_int64),
        ("first", c_int),
        ("end", c_int),
        ("is_kept", c_int),
    )


class Library:
    """One build of the kernels, checked against the source that the host goes by."""

    def __init__(self, path: Path, signatures: Signatures) -> None:
        self.instruction_set = path.stem.removeprefix("kernels-")
        self.signatures = signatures
        self.calls = ctypes.CDLL(str(path))
        self._check_exports(path, _ENTRY_POINTS)
        self.calls.source_digest.restype = c_char_p
        if self.calls.source_digest().decode() != signatures.digest:
            raise OSError(f"{path} was built from other sources. Install gpu-aco again.")
        self._check_exports(path, (f"launch_{kernel}" for kernel in signatures.kernels))
        self.calls.open_pool.restype = c_void_p
        self.calls.close_pool.argtypes = [c_void_p]

    def _check_exports(self, path: Path, names: Iterable[str]) -> None:
        for name in names:
            if not hasattr(self.calls, name):
                raise OSError(f"{path} lacks the entry point {name}. Install gpu-aco again.")


def load_library(signatures: Signatures, instruction_set: str | None = None) -> Library:
    """The widest build that this processor runs, or a given one. OSError says why not."""
    folder = _library_folder()
    paths = {name: folder / f"kernels-{name}{_SUFFIX}" for name in INSTRUCTION_SETS}
    if not paths["baseline"].exists():
        raise OSError(f"the CPU kernels were not built at install. {_REBUILD}")
    supported = INSTRUCTION_SETS[: Library(paths["baseline"], signatures).calls.instruction_sets()]
    usable = [name for name in supported if paths[name].exists()]
    if instruction_set not in (None, *usable):
        raise OSError(f"this processor runs {', '.join(usable)}, but not {instruction_set}.")
    return Library(paths[instruction_set or usable[-1]], signatures)


def _library_folder() -> Path:
    """Beside this file; or, when it is imported from a checkout, where the install put them."""
    folder = Path(__file__).parent
    if not (folder / f"kernels-baseline{_SUFFIX}").exists():
        with suppress(metadata.PackageNotFoundError):
            return Path(str(metadata.distribution("gpu-aco").locate_file(folder.name)))
    return folder


class CpuDevice:
    scratch_limit = sys.maxsize
    launch_packs = 8_000_000  # about a tenth of a second, so that Ctrl-C is answered
    watchdog_packs: int | None = None

    def __init__(self, library: Library, threads: int, free_bytes: Callable[[], int]) -> None:
        self.pack: int = library.calls.pack_width()
        self.units = threads
        self._free_bytes = free_bytes
        self._library = library
        pool = library.calls.open_pool(threads)
        self._close_pool = weakref.finalize(self, library.calls.close_pool, pool)
        self._launch = _Launch(pool=pool)
        self._roles = {
            role: role_struct(fields) for role, fields in library.signatures.roles.items()
        }
        self._role_addresses = {
            kernel: (c_void_p * len(roles))(*(self._roles[role].ctypes.data for role in roles))
            for kernel, roles in library.signatures.kernels.items()
        }
        self._arrays: dict[tuple[str, str], NDArray[Any]] = {}  # keeps alive what roles point to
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

    def bind(self, role: str, fields: Mapping[str, Any]) -> None:
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                self._arrays[role, name] = value
                self._roles[role][name] = value.ctypes.data
            else:
                self._roles[role][name] = value

    def staffing(self, kernel: str, tasks: int, scratch_bytes: int, *, is_fast: bool) -> Staffing:
        return Staffing(crew=1, at_once=self.units)

    def launch(
        self, kernel: str, tasks: range, scratch_bytes: int, workspace: Any = None, crew: int = 1
    ) -> None:
        if not self._close_pool.alive:
            raise ValueError("the device is closed")
        if workspace is None and self._scratch.size < self.units * scratch_bytes:
            self._scratch = self.allocate(self.units * scratch_bytes, np.dtype(np.uint8))
        launch = self._launch
        launch.roles = ctypes.addressof(self._role_addresses[kernel])
        launch.scratch = (self._scratch if workspace is None else workspace).ctypes.data
        launch.scratch_bytes = scratch_bytes
        launch.first, launch.end = tasks.start, tasks.stop
        launch.is_kept = workspace is not None
        getattr(self._library.calls, f"launch_{kernel}")(ctypes.byref(launch))

    def wait(self) -> None:
        """A launch on the CPU has finished when it returns."""

    def close(self) -> None:
        self._close_pool()
        self._arrays.clear()


def role_struct(fields: Mapping[str, Field]) -> NDArray[np.void]:
    """One role, laid out as the compiler does."""
    members = [
        (name, np.uintp if field.is_array else field.dtype) for name, field in fields.items()
    ]
    return np.zeros(1, np.dtype(members, align=True))

"""The few CuPy calls that the cuda backend makes, run on the emulator and checked strictly.

Real CuPy passes launch arguments unchecked; this refuses any that differ from the kernel's
signature. test_cupy_double.py holds these calls' own signatures against the installed CuPy.
"""

import ctypes
import math
import re
import sys
import time
import weakref
from collections import Counter
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from unittest import mock

import numpy as np

from gpu_aco._backends.source import OPTIONS, cuda_source, probe_source
from tests.emulator.build import load_emulator

EXPOSED = "KERNELS(EXPOSE_BOTH) EXPOSE(probe)"
MOST_SHARED = 99 * 1024
LAUNCH_TIMEOUT = 702
MOST_WARPS = 12  # on a multiprocessor


def occupancy(func, blockSize, dynamicSMemSize):
    return min(MOST_WARPS * 32 // blockSize, MOST_SHARED // max(1, dynamicSMemSize))


class EmulatorError(AssertionError):
    pass


class CUDARuntimeError(RuntimeError):
    def __init__(self, status):
        super().__init__(f"CUDA error {status}")
        self.status = status


class OutOfMemoryError(MemoryError):
    pass


class DeviceArray:
    """Not an ndarray, so that the host cannot touch it except through get and set."""

    def __init__(self, gpu, data, device):
        self._gpu, self._data, self._device = gpu, data, device

    @property
    def data(self):
        return SimpleNamespace(memset_async=self._memset_async)

    def _memset_async(self, value, size):
        assert self._gpu.current == self._device, "the array is on another device"
        assert size <= self._data.nbytes
        self._data.view(np.uint8)[:size] = value

    def __getitem__(self, key):
        assert isinstance(key, slice), "indexing one element would wait for the device"
        return DeviceArray(self._gpu, self._data[key], self._device)

    def __array__(self, *args, **kwargs):
        raise TypeError("implicit conversion to a NumPy array is not allowed")

    def get(self):
        self._gpu.check_for_fault()
        self._gpu.bytes_read += self._data.nbytes
        return self._data.copy()

    def set(self, arr):
        assert isinstance(arr, np.ndarray)
        assert (arr.dtype, arr.shape) == (self._data.dtype, self._data.shape)
        self._gpu.bytes_written += arr.nbytes
        self._data[...] = arr


class Kernel:
    def __init__(self, gpu, name):
        self._gpu, self._name, self._device = gpu, name, gpu.current
        self.max_dynamic_shared_size_bytes = 48 * 1024
        self.kernel = SimpleNamespace(ptr=id(self))
        describe = gpu.library[f"signature_{name}"]
        describe.restype = ctypes.c_char_p
        text = describe().decode()
        self._types = [text[i : i + 2] for i in range(0, len(text), 2)]

    def __call__(self, grid, block, args, *, shared_mem=0):
        gpu = self._gpu
        gpu.launches_to_fault -= 1
        gpu.check_for_fault()
        assert gpu.current == self._device, "launched on another device than it was loaded on"
        assert isinstance(args, tuple)
        assert len(args) == len(self._types), f"{self._name} takes {len(self._types)} arguments"
        assert all(type(size) is int and size > 0 for size in (*grid, *block))
        assert 0 <= shared_mem <= self.max_dynamic_shared_size_bytes <= MOST_SHARED
        values = [self._value(*pair) for pair in zip(args, self._types, strict=True)]
        pointers = (ctypes.c_void_p * len(values))(*(value.ctypes.data for value in values))
        gpu.launches[self._name] += 1
        gpu.warps_in_a_block[self._name] = block[0] // 32
        entry = gpu.library[f"call_{self._name}"]
        if fault := gpu.library.launch(entry, pointers, *grid, *block, shared_mem):
            raise EmulatorError(f"{self._name}: {fault.decode()}")

    def _value(self, argument, kind):
        wanted = np.dtype(kind.lower())
        if kind.islower():
            assert type(argument) is wanted.type, f"{argument!r} is no {wanted}"
            return np.array([argument])
        assert isinstance(argument, DeviceArray), f"{type(argument).__name__} is no device array"
        assert argument._device == self._gpu.current, "the array is on another device"
        assert argument._data.dtype == wanted, f"an array of {argument._data.dtype}, not {wanted}"
        assert argument._data.flags.c_contiguous, "the array is not contiguous"
        return np.array([argument._data.ctypes.data], np.uintp)


class Device:
    """Since CUDA 12, making a device current opens a context on it."""

    def __init__(self, gpu, device):
        self._gpu, self._device = gpu, device

    def use(self):
        self._gpu.set_device(self._device)

    def __enter__(self):
        self._previous = self._gpu.current
        self.use()

    def __exit__(self, *_):
        self._gpu.set_device(self._previous)


class Cupy:
    """Stands in for the module. The attributes above `cuda` are for tests to set and read."""

    def __init__(self, *, seed=0, without_barrier=0, memory=2**30, devices=1, **module):
        self.source = module.get("source", cuda_source())
        exposed, sanitized = module.get("exposed", EXPOSED), module.get("sanitized", False)
        self.library = load_emulator(self.source, exposed, sanitized)
        self.library.configure(seed, without_barrier)
        self.memory, self.used, self.current = memory, 0, 0
        self.launches, self.devices_used = Counter(), set()
        self.contexts = set()  # the devices that have one
        self.compiled, self.compile_seconds = [], 0
        self.launches_to_fault = math.inf  # which then lasts
        self.warps_in_a_block = {}
        self.bytes_read = self.bytes_written = 0
        self.properties = {"name": b"Emulated", "multiProcessorCount": 1, "major": 8, "minor": 9}
        self.properties["sharedMemPerBlockOptin"] = MOST_SHARED
        self.cuda = SimpleNamespace(
            nvrtc=SimpleNamespace(getVersion=lambda: (13, 0)),
            driver=SimpleNamespace(
                occupancyMaxActiveBlocksPerMultiprocessor=occupancy,
                ctxGetCurrent=lambda: int(self.current in self.contexts),
            ),
            Device=partial(Device, self),
            get_current_stream=lambda: SimpleNamespace(synchronize=lambda: None),
            runtime=SimpleNamespace(
                CUDARuntimeError=CUDARuntimeError,
                getDeviceCount=lambda: devices,
                getDeviceProperties=lambda device: self.properties,
                runtimeGetVersion=lambda: 13000,
                driverGetVersion=lambda: 13000,
                memGetInfo=lambda: (self.memory - self.used, self.memory),
            ),
        )

    def get_default_memory_pool(self):
        return SimpleNamespace(free_bytes=lambda: 0)

    def empty(self, shape, dtype):
        """There is no `full`, nor any other function for which CuPy compiles a kernel."""
        data = np.empty(shape, dtype)
        data.view(np.uint8).fill(0xCD)
        if self.used + data.nbytes > self.memory:
            raise OutOfMemoryError("Out of memory allocating")
        self.used += data.nbytes
        self.devices_used.add(self.current)
        self.library.add_array(data.ctypes.data, data.nbytes)
        weakref.finalize(data, self._release, data.ctypes.data, data.nbytes)
        return DeviceArray(self, data, self.current)

    def RawModule(self, *, code, options):
        """The emulator has every entry point, but only those in `code` are given out."""
        entries = code.removeprefix(probe_source())
        assert (options, entries != code, entries in self.source) == (OPTIONS, True, True)
        names = re.findall(r"^ENTRY\(.*?\) (\w+)", entries, re.M) or ["probe"]

        def get_function(name):
            assert name in names
            self.compiled += names
            time.sleep(self.compile_seconds)
            return Kernel(self, name)

        return SimpleNamespace(get_function=get_function)

    def check_for_fault(self):
        if self.launches_to_fault < 0:
            raise CUDARuntimeError(LAUNCH_TIMEOUT)

    def set_device(self, device):
        self.current = device
        self.contexts.add(device)

    def _release(self, address, size):
        self.used -= size
        self.library.remove_array(address)


@contextmanager
def installed_as_cupy(module):
    """Unlike patching all of sys.modules, this keeps what is imported meanwhile."""
    real = sys.modules.get("cupy", mock.sentinel.absent)
    sys.modules["cupy"] = module
    try:
        yield module
    finally:
        del sys.modules["cupy"]
        if real is not mock.sentinel.absent:
            sys.modules["cupy"] = real


def emulated_gpu(**options):
    return installed_as_cupy(Cupy(**options))

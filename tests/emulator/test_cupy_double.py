"""What the double offers, the installed CuPy offers too, with the same parameters."""

import inspect
import operator
import re

import pytest

import gpu_aco
from gpu_aco._backends.cuda import count_devices, import_cupy
from tests.emulator.cupy_double import Cupy, Device, DeviceArray, Kernel, occupancy


@pytest.fixture
def cupy():
    try:
        return import_cupy()
    except gpu_aco.BackendError:
        pytest.skip("needs CuPy, from the nvrtc extra")


def parameters(function):
    """Compiled functions give their signature only in their docstring."""
    if inspect.isfunction(function) or inspect.ismethod(function):
        return set(inspect.signature(function).parameters) - {"self"}
    return set(re.findall(r"\w+", " ".join(re.findall(r"\w\((.*)\)", function.__doc__)[:2])))


@pytest.mark.parametrize(
    ("double", "real"),
    [
        (Cupy.empty, "empty"),
        (DeviceArray._memset_async, "cuda.MemoryPointer.memset_async"),
        (Cupy.RawModule, "RawModule"),
        (Device.use, "cuda.Device.use"),
        (Kernel.__call__, "RawKernel.__call__"),
        (occupancy, "cuda.driver.occupancyMaxActiveBlocksPerMultiprocessor"),
        (DeviceArray.get, "ndarray.get"),
        (DeviceArray.set, "ndarray.set"),
    ],
)
def test_parameters_exist_in_cupy(cupy, double, real):
    assert parameters(double) <= parameters(operator.attrgetter(real)(cupy))


def test_names_exist_in_cupy(cupy):
    double = Cupy()
    assert set(vars(double.cuda)) <= set(dir(cupy.cuda))
    assert set(vars(double.cuda.runtime)) <= set(dir(cupy.cuda.runtime))
    assert set(vars(double.cuda.driver)) <= set(dir(cupy.cuda.driver))
    assert set(vars(double.cuda.nvrtc)) <= set(dir(cupy.cuda.nvrtc))
    assert isinstance(cupy.get_default_memory_pool(), cupy.cuda.MemoryPool)
    assert hasattr(cupy.cuda.MemoryPool, "free_bytes")
    assert hasattr(cupy.cuda.Stream, "synchronize")
    assert hasattr(cupy.cuda.Device, "__enter__")
    assert {"kernel", "max_dynamic_shared_size_bytes"} <= set(dir(cupy.RawKernel))
    assert hasattr(cupy.cuda.Function, "ptr")
    assert hasattr(cupy.RawModule, "get_function")
    assert cupy.cuda.runtime.CUDARuntimeError(35).status == 35
    assert issubclass(cupy.cuda.memory.OutOfMemoryError, MemoryError)
    assert cupy.cuda.compiler.CompileException.__name__ == "CompileException"


def test_real_cupy_without_a_driver_is_explained(cupy):
    if cupy.cuda.runtime.driverGetVersion():
        pytest.skip("this machine has a driver")
    with pytest.raises(gpu_aco.BackendError, match="no NVIDIA driver was found"):
        count_devices(cupy)

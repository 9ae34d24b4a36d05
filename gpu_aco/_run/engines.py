"""Finding a backend that works. This is the one place that names cpu_fallback."""

import logging

from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.host import host_free_bytes, usable_cores
from gpu_aco._backends.interface import Backend, Capacity, Coefficients, Engine, Moves
from gpu_aco._backends.kernel_backend import KernelBackend, main_kernel
from gpu_aco._backends.source import signatures
from gpu_aco._errors import BackendError
from gpu_aco._notices import log
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._text import counted

BACKENDS = ("cuda", "cpu", "numpy")  # in the order that `auto` tries them
_MOST_ANTS_A_THREAD = 48


def choose_engine(name: str, threads: int | None = None, device: int | None = None) -> Engine:
    """The backend asked for, or with `auto` the first that works."""
    if name == "auto" and device is None:
        return _first_working(threads)
    if name == "auto":  # who picks a GPU wants one
        name = "cuda"
    try:
        return find_engine(name, threads, device)
    except BackendError as error:
        raise BackendError(f"The {name} backend cannot run: {error}") from error.__cause__


def find_engine(
    name: str,
    threads: int | None = None,
    device: int | None = None,
    instruction_set: str | None = None,
) -> Engine:
    if name == "cuda":
        return _cuda_engine(device or 0)
    if name == "cpu":
        return _cpu_engine(threads or usable_cores(), instruction_set)
    return _numpy_engine()


def _cuda_engine(number: int) -> Engine:
    gpu = CudaDevice(number)

    def open_backend(tensors: Tensors, coefficients: Coefficients) -> Backend:
        return KernelBackend(tensors, coefficients, gpu.session())

    def capacity(tensors: Tensors, moves: Moves | None) -> Capacity:
        fewest, most = gpu.capacity(*main_kernel(tensors, moves, gpu.pack))
        is_divided = moves is not None and moves.regions > 1
        # Two regions with half a crew each get further than one with a whole crew.
        return Capacity(min(2 * fewest, most) if is_divided else fewest, most)

    return Engine("cuda", f"GPU {number}, {gpu.name}", gpu.free_bytes, open_backend, capacity)


def _cpu_engine(threads: int, instruction_set: str | None) -> Engine:
    import cpu_fallback

    try:
        library = cpu_fallback.load_library(signatures(), instruction_set)
    except OSError as error:
        raise BackendError(str(error)) from None

    def open_backend(tensors: Tensors, coefficients: Coefficients) -> Backend:
        cpu = cpu_fallback.CpuDevice(library, threads, host_free_bytes)
        return KernelBackend(tensors, coefficients, cpu)

    def capacity(_tensors: Tensors, _moves: Moves | None) -> Capacity:
        running = min(threads, usable_cores())
        return Capacity(running, _MOST_ANTS_A_THREAD * running)

    detail = f"{library.instruction_set}, {counted(threads, 'thread')}"
    return Engine("cpu", detail, host_free_bytes, open_backend, capacity)


def _numpy_engine() -> Engine:
    import cpu_fallback

    return Engine("numpy", "one thread", host_free_bytes, cpu_fallback.NumpyBackend)


def _first_working(threads: int | None) -> Engine:
    for name in BACKENDS[:-1]:
        try:
            return find_engine(name, threads)
        except BackendError as error:
            # Having no GPU is ordinary. A GPU that fails, or no compiled kernels, is worth a line.
            notable = name == "cpu" or error.__cause__ is not None
            log.log(logging.WARNING if notable else logging.DEBUG, f"Not using {name}: {error}")
    return find_engine(BACKENDS[-1])

"""The backends that need no GPU: NumPy, and the kernels compiled for the CPU.

Reach them through `gpu_aco.solve(backend=...)`; nothing here is public.
"""

from cpu_fallback.compiled import CpuDevice, load_library
from cpu_fallback.numpy_backend.backend import NumpyBackend

__all__ = ["CpuDevice", "NumpyBackend", "load_library"]

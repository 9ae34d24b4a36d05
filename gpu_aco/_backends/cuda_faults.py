"""Why a GPU fails, and what its owner can do about it."""

from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from typing import Any, NamedTuple

INSTALL = (
    'From the gpu-aco folder, run pip install ".[cuda13]", or ".[cuda12]" if nvidia-smi shows '
    "CUDA version 12."
)
_CUPY_PACKAGES = ("cupy", "cupy-cuda11x", "cupy-cuda12x", "cupy-cuda13x")


class Version(NamedTuple):
    major: int
    minor: int

    @classmethod
    def of_cuda(cls, number: int) -> "Version":
        return cls(number // 1000, number % 1000 // 10)

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


_BLACKWELL = Version(10, 0)  # the compute capability; an RTX 50 has 12.0
_FIRST_NVRTC_FOR_BLACKWELL = Version(12, 8)
_OLDEST_GPU_FOR_CUDA_13 = Version(7, 5)


class Toolkit(NamedTuple):
    """What has to fit together. Whatever does not load is None."""

    capability: Version | None
    nvrtc: Version | None
    runtime: Version | None  # the CUDA that CuPy was built for
    driver: Version | None

    @classmethod
    def of(cls, cupy: Any, index: int) -> "Toolkit":
        cuda = cupy.cuda

        def capability() -> Version:
            properties = cuda.runtime.getDeviceProperties(index)
            return Version(properties["major"], properties["minor"])

        return cls(
            _if_it_loads(capability),
            _if_it_loads(lambda: Version(*cuda.nvrtc.getVersion())),
            _if_it_loads(lambda: Version.of_cuda(cuda.runtime.runtimeGetVersion())),
            _if_it_loads(lambda: Version.of_cuda(cuda.runtime.driverGetVersion())),
        )

    def __str__(self) -> str:
        labels = ("compute capability", "NVRTC", "CuPy for CUDA", "driver for CUDA")
        parts = zip(labels, self, strict=True)
        return ", ".join(f"{label} {version or 'not found'}" for label, version in parts)


def cupy_packages() -> list[str]:
    """The builds of CuPy that are installed. They overwrite each other's files."""
    return [name for name in _CUPY_PACKAGES if next(iter(metadata.distributions(name=name)), None)]


def explain_driver(version: int) -> str:
    if not version:
        return (
            "no NVIDIA driver was found. If this machine has an NVIDIA GPU, install its driver; "
            "in a container, start it with access to the GPU."
        )
    return (
        f"the NVIDIA driver supports CUDA {Version.of_cuda(version)}, which is too old for this "
        f"CuPy. Update the driver, or uninstall CuPy and pick another. {INSTALL}"
    )


def explain(error: Exception, index: int, toolkit: Toolkit) -> str:
    text = " ".join(str(error).split())[:600]
    if isinstance(error, MemoryError) or "OUT_OF_MEMORY" in text or "MemoryAllocation" in text:
        return f"GPU {index} is out of memory. Use a coarser cell, fewer ants or another --device."
    if "CUDA headers" in text or "cannot open source file" in text:
        return (
            f"CuPy cannot find CUDA's headers: {text} Either extra brings them. {INSTALL} To use "
            "a toolkit on the system instead, set CUDA_PATH to its folder."
        )
    if advice := _wrong_nvrtc(toolkit) or _mixed_versions(toolkit):
        return f"GPU {index} failed: {text} {advice}"
    if type(error).__name__ == "CompileException":
        return f"the kernels do not compile for GPU {index} ({toolkit}): {text}"
    if "nvrtc" in text.lower():
        return f"CUDA's compiler, NVRTC, is missing or incomplete: {text} {INSTALL}"
    return f"GPU {index} failed: {text} Check nvidia-smi, or use --backend cpu."


def _wrong_nvrtc(toolkit: Toolkit) -> str | None:
    capability, nvrtc = toolkit.capability, toolkit.nvrtc
    if not (capability and nvrtc):
        return None
    if capability >= _BLACKWELL and nvrtc < _FIRST_NVRTC_FOR_BLACKWELL:
        return (
            f"Its compute capability {capability} needs NVRTC {_FIRST_NVRTC_FOR_BLACKWELL} or "
            f"later, and this is {nvrtc}. Run pip install --upgrade nvidia-cuda-nvrtc-cu12."
        )
    if capability < _OLDEST_GPU_FOR_CUDA_13 and nvrtc.major >= 13:
        return (
            f"CUDA 13 has dropped its compute capability {capability}. Uninstall CuPy, and from "
            'the gpu-aco folder run pip install ".[cuda12]".'
        )
    return None


def _mixed_versions(toolkit: Toolkit) -> str | None:
    if len(packages := cupy_packages()) > 1:
        return (
            f"Two CUDA versions are mixed: {' and '.join(packages)} are installed together. Run "
            f"pip uninstall {' '.join(packages)}. {INSTALL}"
        )
    if toolkit.nvrtc and toolkit.runtime and toolkit.nvrtc.major != toolkit.runtime.major:
        return (
            f"Two CUDA versions are mixed: CuPy is for CUDA {toolkit.runtime.major}, but found "
            f"NVRTC {toolkit.nvrtc}. Take the other toolkit out of CUDA_PATH and LD_LIBRARY_PATH."
        )
    return None


def _if_it_loads(version: Callable[[], Version]) -> Version | None:
    with suppress(Exception):  # CuPy's errors share no base class
        return version()
    return None

"""Hatchling's hook, which adds the CPU kernels to a wheel.

GPU_ACO_KERNELS may name one of PLATFORMS to build for, or be "none".
"""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import sys_tags

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # this file is loaded by its path

from building.compilers import Compiler, system_compiler, zig_compiler
from building.libraries import build_libraries
from building.platforms import PLATFORMS, ZIG, own_platform

_WITHOUT = "gpu-aco is installed without its cpu backend, and will use NumPy."


class KernelHook(BuildHookInterface):  # type: ignore[misc]
    def dependencies(self) -> list[str]:
        """Zig is a large download, so only those who have no compiler get it."""
        if _asked() == "none":
            return []
        return [ZIG] if _asked() or (own_platform() and not system_compiler()) else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        libraries = _libraries(Path(self._folder.name))
        included = build_data[
            "force_include_editable" if version == "editable" else "force_include"
        ]
        for library in libraries:
            included[str(library)] = f"cpu_fallback/{library.name}"
        if libraries:
            build_data["pure_python"] = False
            build_data["tag"] = f"py3-none-{_platform_tag()}"  # ctypes serves every Python

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()


def _asked() -> str:
    asked = os.environ.get("GPU_ACO_KERNELS", "")
    if asked not in ("", "none", *PLATFORMS):
        sys.exit(f"GPU_ACO_KERNELS must be none or one of {', '.join(PLATFORMS)}, not {asked!r}.")
    return asked


def _libraries(folder: Path) -> list[Path]:
    """An install goes on without them; a wheel for a named platform does not."""
    if _asked() == "none":
        return []
    try:
        if compiler := _compiler():
            return build_libraries(compiler, folder)
        cause = "Neither a C++ compiler nor Zig was found."
    except subprocess.CalledProcessError as error:
        cause = f"The kernels did not compile:\n{error.stderr[-2000:]}\n"
    if _asked():
        sys.exit(cause)
    _say(f"{cause} {_WITHOUT}")
    return []


def _compiler() -> Compiler | None:
    if _asked():
        return zig_compiler(PLATFORMS[_asked()])
    if compiler := system_compiler():
        return compiler
    here = own_platform()
    zig = zig_compiler(here) if here else None
    if zig:
        _say("There is no C++ compiler, so Zig builds gpu-aco's kernels. That takes a few minutes.")
    return zig


def _platform_tag() -> str:
    if _asked():
        return PLATFORMS[_asked()].tag
    here_tags = (tag.platform for tag in sys_tags())
    return next(tag for tag in here_tags if not tag.startswith(("manylinux", "musllinux")))


def _say(message: str) -> None:
    """pip hides what a build prints, so this goes to the terminal too."""
    print(message, file=sys.stderr, flush=True)
    device = "CON" if os.name == "nt" else "/dev/tty"
    if not sys.stderr.isatty():
        with suppress(OSError), open(device, "w", encoding="utf-8") as terminal:
            print(f"\n{message}", file=terminal)

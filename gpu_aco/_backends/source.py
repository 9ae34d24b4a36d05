"""The CUDA source as NVRTC gets it."""

import re
from functools import cache
from importlib.resources import files

# A fused multiply-add rounds differently from NumPy, which would change the layouts.
OPTIONS = ("--std=c++17", "--fmad=false")


@cache
def cuda_source(name: str = "entries.cu") -> str:
    """A kernel file with its includes spliced in, so that CuPy's cache sees every change."""
    text = (files("gpu_aco.kernels") / name).read_text(encoding="utf-8")
    return re.sub(r'^#include "(.+)"$', lambda match: cuda_source(match[1]), text, flags=re.M)


@cache
def colony_fields() -> dict[str, str]:
    """The C++ type of each field that the kernels take, in order."""
    declared = re.findall(r"FIELD\((\w+\*?), (\w+)\)", cuda_source("colony.cuh"))
    return {name: kind for kind, name in declared if kind != "type"}

"""The exact source and options compile for real GPUs. NVRTC needs no driver."""

import os
import re

import pytest

from bench.gpu_model.simulated import AS_CUPY_COMPILES
from gpu_aco._backends.source import cuda_source, entry_source, probe_source, signatures
from tests.support.nvrtc import compile_or_skip

# All entry points take minutes for each architecture. So one gets them all, and each of the others
# a share; GPU_ACO_ALL_KERNELS=1 gives all to every one.
SHARES = {
    "sm_75": ("refine", "refine_grid", "anneal_sketch"),
    "sm_80": ("refine_plan", "refine_row", "update_trails"),
    "sm_89": None,
    "sm_90": ("refine_on_aisles", "construct"),
    "sm_120": ("refine_with_paths", "select_ants"),
}
# It holds every cost term at once, and its scratch is in global memory anyway.
SPILLS_ALLOWED = {"refine_plan_with_paths_global": 320}


def source_for(architecture):
    kernels = SHARES[architecture]
    if kernels is None or os.environ.get("GPU_ACO_ALL_KERNELS"):
        return cuda_source()
    entries = (entry_source(kernel, "shared").removeprefix(probe_source()) for kernel in kernels)
    return probe_source() + "".join(entries)


@pytest.mark.parametrize("architecture", SHARES)
def test_kernels_compile_without_spills_warnings_or_rounding_unlike_numpy(architecture):
    ptx, log, _ = compile_or_skip(source_for(architecture), AS_CUPY_COMPILES, architecture)
    found = re.findall(r"for (\w+)\n.* (\d+) bytes stack frame, (\d+) bytes spill stores", log)
    kernels = SHARES[architecture] or signatures().kernels
    assert {f"{kernel}_shared" for kernel in kernels} <= {name for name, _, _ in found}
    for name, frame, spilled in found:
        assert max(int(frame), int(spilled)) <= SPILLS_ALLOWED.get(name, 0), name
    assert "warning" not in log
    instructions = set(re.findall(r"\b[a-z0-9]+(?:\.\w+)*\.f(?:32|64)\b", ptx))
    assert "mul.rn.ftz.f32" in instructions  # with .rn, the assembler may not fuse it either
    assert [i for i in instructions if re.match(r"fma|mad|.*approx|div\.full", i)] == []


def test_a_source_with_one_entry_point_compiles_that_alone():
    entries = [
        set(compile_or_skip(source, AS_CUPY_COMPILES).registers)
        for source in (probe_source(), entry_source("keep_best", "shared"))
    ]
    assert entries == [{"probe"}, {"probe", "keep_best_shared"}]

"""The exact source and options compile for real GPUs. NVRTC needs no driver."""

import re

import pytest

from bench.gpu_model.simulated import AS_CUPY_COMPILES
from gpu_aco._backends.source import cuda_source, entry_source, probe_source
from tests.support.nvrtc import compile_or_skip


@pytest.mark.parametrize("architecture", ["sm_75", "sm_80", "sm_89", "sm_90", "sm_120"])
def test_kernels_compile_without_spills_warnings_or_rounding_unlike_numpy(architecture):
    ptx, log, _ = compile_or_skip(cuda_source(), AS_CUPY_COMPILES, architecture)
    found = re.findall(r"for (\w+)\n.* (\d+) bytes stack frame, (\d+) bytes spill stores", log)
    entries = {"construct_shared", "construct_global", "refine_shared", "refine_with_paths_global"}
    assert entries <= {f[0] for f in found}
    assert [f for f in found if f[1:] != ("0", "0")] == []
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

"""The exact source and options compile for real GPUs. NVRTC needs no driver."""

import os
import re

import pytest

from gpu_aco._backends.source import OPTIONS, cuda_source


def compile_for(architecture):
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    try:
        from cupy_backends.cuda.libs import nvrtc

        supported = nvrtc.getSupportedArchs()
    except (ImportError, RuntimeError) as error:
        give_up(f"needs NVRTC, from the nvrtc extra: {error}")
    if int(architecture.split("_")[1]) not in supported:
        give_up(f"this NVRTC does not know {architecture}")
    program = nvrtc.createProgram(cuda_source(), "kernels.cu", [], [])
    options = [*OPTIONS, "-ftz=true", f"-arch={architecture}"]  # CuPy adds these two
    try:
        nvrtc.compileProgram(program, [*options, "--ptxas-options=-v"])
    except nvrtc.NVRTCError:
        pytest.fail(nvrtc.getProgramLog(program))
    return nvrtc, program


@pytest.mark.parametrize("architecture", ["sm_75", "sm_80", "sm_89", "sm_90", "sm_120"])
def test_kernels_compile_without_spills_warnings_or_rounding_unlike_numpy(architecture):
    nvrtc, program = compile_for(architecture)
    log = nvrtc.getProgramLog(program)
    found = re.findall(r"for (\w+)\n.* (\d+) bytes stack frame, (\d+) bytes spill stores", log)
    entries = {"construct_shared", "construct_global", "refine_shared", "refine_with_paths_global"}
    assert entries <= {f[0] for f in found}
    assert [f for f in found if f[1:] != ("0", "0")] == []
    assert "warning" not in log
    instructions = set(
        re.findall(r"\b[a-z0-9]+(?:\.\w+)*\.f(?:32|64)\b", nvrtc.getPTX(program).decode())
    )
    assert "mul.rn.ftz.f32" in instructions  # with .rn, the assembler may not fuse it either
    assert [i for i in instructions if re.match(r"fma|mad|.*approx|div\.full", i)] == []

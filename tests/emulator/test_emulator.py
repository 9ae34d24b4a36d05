"""The emulator finds the faults that it is there to find."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gpu_aco
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.source import KERNEL_FOLDER, cuda_source
from tests.backends.test_agreement import assert_agrees
from tests.emulator.build import compiler, emulator_path
from tests.emulator.cupy_double import EXPOSED, Cupy, EmulatorError, Kernel
from tests.support.backends import backend_kind

FAULTY = """
extern __shared__ unsigned char shared_scratch[];
__global__ void sample(int* out, int fault) {
    int lane = threadIdx.x % 32, *shared = (int*)shared_scratch;
    if (fault != 1) shared[threadIdx.x] = lane;
    if (fault == 2) __ballot_sync(~0u, true);
    else if (fault != 3 || lane) __syncwarp();
    out[fault == 4 ? lane : threadIdx.x + (fault == 5)] = shared[threadIdx.x ^ 1];
}
"""
# Without those marked as spare. They keep a function sound by itself, where its callers happen to
# have a barrier too, so no case misses them.
BARRIERS = [
    n
    for n, line in enumerate(cuda_source().splitlines(), 1)
    if line.strip() in ("SYNC();", "CREW_SYNC();")
]


def comes_from(line, *patterns):
    """Whether a line of the whole source is in one of some files."""
    source = cuda_source()
    for file in (file for pattern in patterns for file in KERNEL_FOLDER.glob(pattern)):
        text = file.read_text(encoding="utf-8")
        first = source[: source.index(text)].count("\n")
        if first < line <= first + text.count("\n"):
            return True
    return False


def run_sample(fault, shared_mem=256, arguments=None):
    gpu = Cupy(source=FAULTY, exposed="EXPOSE(sample)")
    out = gpu.empty(64, np.int32)
    given = arguments(gpu, out) if arguments else (out, np.int32(fault))
    Kernel(gpu, "sample")((1,), (64,), given, shared_mem=shared_mem)
    return out.get().tolist()


def test_a_sound_kernel_runs():
    assert run_sample(0) == [lane % 32 ^ 1 for lane in range(64)]


def test_shared_memory_starts_poisoned():
    assert len(set(run_sample(1))) > 60


@pytest.mark.parametrize(
    ("fault", "shared_mem", "message"),
    [
        (2, 256, "race"),  # a ballot orders no memory
        (3, 256, "divergence|race"),
        (4, 256, "race"),  # between warps
        (5, 256, "out of bounds"),
        (0, 128, "out of bounds"),
    ],
)
def test_faults_are_caught(fault, shared_mem, message):
    with pytest.raises(EmulatorError, match=message):
        run_sample(fault, shared_mem)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda gpu, out: (out,), "takes 2 arguments"),
        (lambda gpu, out: (out, 0), "is no int32"),
        (lambda gpu, out: (out.get(), np.int32(0)), "no device array"),
        (lambda gpu, out: (gpu.empty(64, np.int64), np.int32(0)), "not int32"),
        (lambda gpu, out: (out[::2], np.int32(0)), "not contiguous"),
    ],
)
def test_wrong_arguments_are_refused(arguments, message):
    with pytest.raises(AssertionError, match=message):
        run_sample(0, arguments=arguments)


@pytest.mark.parametrize("line", BARRIERS)
def test_removing_any_one_barrier_fails_the_agreement_tests(line, monkeypatch):
    def run_cases():
        with backend_kind("emulator", without_barrier=line) as engine:
            if comes_from(line, "terms/hauling.cuh"):
                for name in (
                    "aisles-set-back",
                    "aisles-1",
                    "plan-aisles-set-back",
                    "aisles-many-ends",
                ):
                    assert_agrees(engine, f"refine-{name}")
                return
            if comes_from(line, "paths/*.cuh", "classic/with_paths.cuh", "terms/detours.cuh"):
                for name in ("paths-cramped", "refine-paths-1", "paths-many-sources", "paths-wide"):
                    assert_agrees(engine, name)
                assert_agrees(engine, "aisles-0")
                return
            assert_agrees(engine, "sketch-wide")
            for name in ("grid-with-dock", "row", "rules-1", "rules-0", "plan", "regions-crowd"):
                assert_agrees(engine, f"refine-{name}")
            monkeypatch.setattr(CudaDevice, "launch_packs", 1)
            for name in ("tight", "wide", "stuck", "crowd", "refine-few-moves", "refine-tight"):
                assert_agrees(engine, name)
            for name in ("shapes-0", "shapes-1"):
                assert_agrees(engine, name)

    with pytest.raises(gpu_aco.BackendError, match=r"race|out of bounds|misses a barrier"):
        run_cases()


def test_under_the_address_and_behaviour_sanitizers():
    runtime = subprocess.getoutput(f"{compiler()} -print-file-name=libasan.so")
    if not os.path.isabs(runtime):
        pytest.skip("GCC's address sanitizer is not installed")
    emulator_path(cuda_source(), EXPOSED, sanitized=True)
    script = (
        "from tests.backends.test_agreement import *\n"
        "with backend_kind('emulator', sanitized=True) as engine:\n"
        "    for name in ('rules-2', 'stuck', 'refine-rules-2', 'refine-grid', 'refine-row'):\n"
        "        assert_agrees(engine, name)\n"
        "    for name in ('refine-plan', 'refine-paths-1', 'paths-cramped', 'sketch-wide'):\n"
        "        assert_agrees(engine, name)\n"
        "    assert_agrees(engine, 'refine-aisles-set-back')\n"
        "    CudaDevice.scratch_limit = 0\n"
        "    assert_agrees(engine, 'whole-word')\n"
    )
    options = "detect_leaks=0:detect_stack_use_after_return=0:malloc_context_size=0"
    environment = {**os.environ, "LD_PRELOAD": runtime, "ASAN_OPTIONS": options}
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, cwd=root, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr

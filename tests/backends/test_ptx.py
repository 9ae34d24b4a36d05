"""The PTX that NVRTC makes, run in ptxsim, gives the same bits as the other backends."""

import json

import pytest

from bench.gpu_model.figures import model_gpu
from bench.gpu_model.simulated import AS_CUPY_COMPILES, SimulatedCupy
from bench.plants import generate_plant
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.source import cuda_source, signatures
from gpu_aco._cli import self_check
from tests.backends.test_agreement import assert_agrees
from tests.emulator.build import compiler
from tests.support.backends import engine_or_skip
from tests.support.nvrtc import compile_or_skip

CASES = ("rules-1", "wide", "tight", "stuck", "wide-range", "paths-1", "paths-cramped")
CASES += ("aisles-1",)
NEED_NO_SCRATCH = {"keep_best", "select_ants", "join_regions", "lay_trails"}
STOOD_IN_FOR = ("a fine grid", "aisles", "paths", "periods with paths")  # by smaller ones


@pytest.fixture(scope="module")
def cupy():
    compiler()  # for the simulator's core
    return SimulatedCupy(compile_or_skip(cuda_source(), AS_CUPY_COMPILES))


@pytest.mark.parametrize("memory", ["shared", "global"])
def test_every_kernel_agrees_with_the_cpu(cupy, memory, monkeypatch):
    kernels = set(signatures().kernels)
    if memory == "global":
        monkeypatch.setattr(CudaDevice, "scratch_limit", 0)
        kernels -= NEED_NO_SCRATCH
    cpu, simulated = engine_or_skip("cpu"), cupy.engine()
    cupy.reports.clear()
    for name, trial in self_check.trials().items():
        if name not in STOOD_IN_FOR:
            assert self_check.outcome(simulated, trial) == self_check.outcome(cpu, trial), name
    assert_agrees(simulated, "refine-aisles-set-back")
    assert_agrees(simulated, "refine-paths-cramped")
    assert_agrees(simulated, "refine-plan-paths-cramped")
    assert {f"{kernel}_{memory}" for kernel in kernels} <= set(cupy.reports)


@pytest.mark.parametrize("method", ["", "refine-"])
@pytest.mark.parametrize("name", CASES)
def test_awkward_shops_agree(cupy, method, name):
    assert_agrees(cupy.engine(), method + name)


@pytest.mark.usefixtures("cupy")
def test_the_model_ends_with_its_figures(capsys):
    engine_or_skip("cpu")
    model_gpu(generate_plant(8, 0), steps=20, profile=False, as_json=True)
    out = capsys.readouterr().out
    figures = json.loads(out.splitlines()[-1])
    assert "A model of an RTX 4090" in out
    assert figures["microseconds_a_move"] > 0
    assert 128 <= figures["layouts_at_once"] <= figures["ants"]

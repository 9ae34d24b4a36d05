"""`gpu-aco doctor`, with sound backends and faulty ones."""

import re

import pytest

import cpu_fallback
from gpu_aco._backends.source import signatures
from gpu_aco._cli import self_check
from gpu_aco._cli.main import main
from tests.emulator.cupy_double import Kernel, emulated_gpu, installed_as_cupy
from tests.support.backends import engine_or_skip


@pytest.fixture(autouse=True)
def brief_timing(monkeypatch):
    monkeypatch.setattr(self_check, "_TIMING_SECONDS", 1e-9)


@pytest.fixture
def one_trial(monkeypatch):
    trial = self_check.trials()["a full grid"]
    monkeypatch.setattr(self_check, "trials", lambda: {"a shop": trial})


def test_it_runs_every_kernel_on_a_gpu(capsys):
    with emulated_gpu() as gpu:
        assert main(["doctor"]) == 0
    out = capsys.readouterr().out
    assert {name.rpartition("_")[0] for name in gpu.launches} >= set(signatures().kernels)
    assert {"construct_global", "refine_global"} <= set(gpu.launches)
    assert "GPU 0: compute capability 8.9, NVRTC 13.0" in out
    assert re.search(r"cuda \(GPU 0, Emulated\): ok.* moves a second", out)
    assert re.search(r"numpy: ok.* moves a second", out)


@pytest.mark.usefixtures("one_trial")
def test_having_no_gpu_is_no_fault_but_a_backend_that_differs_is(capsys, monkeypatch):
    engine_or_skip("cpu")
    with installed_as_cupy(None):
        assert main(["doctor"]) == 0
        out = capsys.readouterr().out
        assert "cuda: not available: CuPy is not installed" in out
        assert "same layouts and trails as numpy" in out
        monkeypatch.setattr(cpu_fallback.NumpyBackend, "update_trails", lambda self: None)
        assert main(["doctor"]) == 1
    assert "FAULTY: differs from numpy on a shop" in capsys.readouterr().out


@pytest.mark.usefixtures("one_trial")
@pytest.mark.parametrize("failing", ["probe", "refine_grid_shared"])
def test_a_gpu_that_fails_is_a_fault(failing, capsys, monkeypatch):
    launch = Kernel.__call__

    def faulty(kernel, *arguments, **options):
        if kernel._name == failing:
            raise RuntimeError("CUDA_ERROR_ILLEGAL_ADDRESS")
        launch(kernel, *arguments, **options)

    monkeypatch.setattr(Kernel, "__call__", faulty)
    with emulated_gpu():
        assert main(["doctor"]) == 1
    assert "FAULTY: GPU 0 failed: CUDA_ERROR_ILLEGAL_ADDRESS" in capsys.readouterr().out

"""How the cuda backend uses its device, and what it says when it cannot."""

from types import SimpleNamespace

import numpy as np
import pytest

import gpu_aco
from gpu_aco._api.problem import problem_of
from gpu_aco._backends import cuda_faults
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.scratch import Scratch
from gpu_aco._colony import sizing
from gpu_aco._colony.classic import iterate
from gpu_aco._run.engines import choose_engine, find_engine
from gpu_aco._run.settings import Settings
from tests.backends.test_agreement import REFINING
from tests.emulator.cupy_double import CUDARuntimeError, emulated_gpu, installed_as_cupy
from tests.support.backends import (
    GPU,
    assert_same_history,
    backend_kind,
    compile_document,
    history,
    open_backend,
    refining_history,
)
from tests.support.problems import flow, machine, random_shop, shop, small_shop


def raiser(error):
    def call(*args, **kwargs):
        raise error

    return call


def large_floor():
    return compile_document(
        shop(300, 150, [machine("A", 290, 140), machine("B", 6, 140)], [flow("A", "B")])
    )


def test_an_iteration_is_four_launches_and_moves_no_data():
    compiled = compile_document(random_shop(0))
    with emulated_gpu() as gpu, open_backend(find_engine("cuda"), compiled, ants=5) as backend:
        backend.trails()  # which are made when first needed
        gpu.launches.clear()
        gpu.bytes_read = gpu.bytes_written = 0
        for iteration in range(3):
            iterate(backend, iteration)
        backend.best_cost()
    kernels = ("average_trails", "construct", "keep_best", "update_trails")
    assert gpu.launches == {f"{kernel}_shared": 3 for kernel in kernels}
    assert (gpu.bytes_read, gpu.bytes_written) == (8, 0)


@pytest.mark.parametrize(
    ("name", "kernel"),
    [
        ("grid", "refine_grid"),
        ("grid-with-dock", "refine_grid"),
        ("row", "refine_row"),
        ("row-with-room", "refine"),
    ],
)
def test_special_shapes_take_their_cheaper_paths(name, kernel):
    with emulated_gpu() as gpu:
        refining_history(find_engine("cuda"), compile_document(REFINING[name][0]), 1, ants=2)
    assert {name for name in gpu.launches if "refine" in name} == {f"{kernel}_shared"}


@pytest.mark.parametrize(("ants", "crew"), [(1, 8), (2, 6), (5, 2), (12, 1), (13, 1)])
def test_crews_are_as_large_as_lets_all_ants_run_at_once(ants, crew):
    """The emulated GPU holds 12 warps. Whatever the crew, the layouts are the same."""
    compiled = compile_document(random_shop(0, machines=4))
    with emulated_gpu() as gpu:
        states = refining_history(find_engine("cuda"), compiled, 2, 20, ants=ants)
    assert gpu.warps_in_a_block["refine_shared"] == crew
    assert_same_history(states, refining_history(find_engine("numpy"), compiled, 2, 20, ants=ants))


@pytest.mark.parametrize(("moves_a_second", "ants"), [(10, 100), (20_000, 300), (10**9, 1200)])
def test_a_faster_gpu_gets_more_ants_up_to_all_that_fit(moves_a_second, ants, monkeypatch):
    monkeypatch.setattr(sizing, "moves_a_second", lambda *_: moves_a_second)
    compiled = compile_document(shop(9, 9, [machine(f"M{i}", 1 + i, 2) for i in range(4)]))
    with emulated_gpu() as gpu:
        gpu.properties["multiProcessorCount"] = 100
        assert (
            sizing.completed(Settings(time_limit=2.5), compiled, find_engine("cuda")).ants == ants
        )


def test_classic_fills_a_gpu_only_when_its_budget_is_a_time():
    compiled = compile_document(small_shop())
    with emulated_gpu() as gpu:
        gpu.properties["multiProcessorCount"] = 100
        sizes = [
            sizing.completed(Settings(method="classic", **budget), compiled, engine).colony_size
            for engine in (find_engine("cuda"), find_engine("numpy"))
            for budget in ({"time_limit": 5}, {"iterations": 5})
        ]
    assert sizes == [1200, 64, 64, 64]


def test_a_large_floor_takes_global_memory_in_chunks_that_fit():
    compiled = large_floor()
    expected = history(find_engine("numpy"), compiled, iterations=1, ants=7)
    with emulated_gpu() as gpu:
        with open_backend(find_engine("cuda"), compiled, ants=7) as backend:
            backend.trails()  # which are made when first needed
            gpu.memory = gpu.used + 6 * Scratch(compiled.tensors, 32).bytes["construct"] + 100
        assert_same_history(history(find_engine("cuda"), compiled, 1, ants=7), expected)
    assert gpu.launches["construct_shared"] == 0
    assert gpu.launches["construct_global"] == 3  # half the free memory holds three ants


def test_a_long_construction_is_split_and_can_be_stopped(monkeypatch):
    monkeypatch.setattr(CudaDevice, "launch_packs", 1)
    compiled = compile_document(random_shop(0))
    with emulated_gpu() as gpu, open_backend(find_engine("cuda"), compiled, ants=2) as backend:
        backend.average_trails()
        assert backend.construct(0)
        assert gpu.launches["construct_global"] == compiled.tensors.movable
        assert not backend.construct(1, stop=lambda: True)
        assert gpu.launches["construct_global"] == compiled.tensors.movable + 1


@pytest.mark.parametrize("kind", ["emulator", GPU])
def test_auto_takes_the_gpu_and_gives_numpys_result(kind):
    problem = gpu_aco.Problem.from_dict(random_shop(1))
    expected = gpu_aco.solve(problem, backend="numpy", ants=5, iterations=4)
    with backend_kind(kind):
        result = gpu_aco.solve(problem, ants=5, iterations=4)
    assert (result.run.backend, result.layouts) == ("cuda", expected.layouts)


def test_device_picks_the_gpu():
    problem = gpu_aco.Problem.from_dict(small_shop())
    with emulated_gpu(devices=3) as gpu:
        gpu_aco.solve(problem, device=2, ants=2, iterations=1)
        assert gpu.devices_used == gpu.contexts == {2}
        gpu.cuda.Device(1).use()  # as a program might, for work of its own
        gpu_aco.solve(problem, device=2, ants=2, iterations=1)
        assert (gpu.contexts, gpu.current) == ({1, 2}, 1)
        with pytest.raises(gpu_aco.BackendError, match=r"no GPU 3.*devices 0 to 2"):
            gpu_aco.solve(problem, device=3)


def test_too_little_gpu_memory_is_refused_before_allocating():
    with emulated_gpu(memory=500_000) as gpu:
        with pytest.raises(gpu_aco.InputError, match=r"free for the cuda backend.*coarser cell"):
            gpu_aco.solve(problem_of(large_floor().problem), backend="cuda")
        assert list(gpu.launches) == ["probe"]


def test_cupy_missing():
    with installed_as_cupy(None):
        with pytest.raises(gpu_aco.BackendError, match=r"CuPy is not installed.*cuda13.*cuda12"):
            choose_engine("cuda")
        assert choose_engine("auto").name != "cuda"
        with pytest.raises(gpu_aco.BackendError):
            choose_engine("auto", device=0)


@pytest.mark.parametrize(
    ("status", "driver", "visible", "message"),
    [
        (35, 0, None, "no NVIDIA driver was found"),
        (35, 12040, None, r"supports CUDA 12\.4, which is too old.*Update the driver"),
        (100, 13000, None, "finds no GPU"),
        (100, 13000, "", "CUDA_VISIBLE_DEVICES='' hides every GPU"),
        (999, 13000, None, "CUDA does not start: CUDA error 999"),
    ],
)
def test_driver_faults_get_their_real_cause(status, driver, visible, message, monkeypatch):
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    if visible is not None:
        monkeypatch.setenv("CUDA_VISIBLE_DEVICES", visible)
    runtime = SimpleNamespace(
        CUDARuntimeError=CUDARuntimeError,
        getDeviceCount=raiser(CUDARuntimeError(status)),
        driverGetVersion=lambda: driver,
    )
    cupy = SimpleNamespace(cuda=SimpleNamespace(runtime=runtime))
    with installed_as_cupy(cupy), pytest.raises(gpu_aco.BackendError, match=message):
        choose_engine("cuda")


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (RuntimeError("Failure finding libnvrtc.so"), "NVRTC, is missing.*pip install"),
        (type("CompileException", (Exception,), {})("bad arch"), "do not compile.*bad arch"),
        (RuntimeError("Failed to find CUDA headers."), "cannot find CUDA's headers.*CUDA_PATH"),
        (MemoryError(), "out of memory"),
    ],
)
def test_a_gpu_that_fails_is_an_error_for_cuda_and_a_warning_for_auto(error, message, caplog):
    with emulated_gpu() as gpu:
        gpu.RawModule = raiser(error)
        with pytest.raises(gpu_aco.BackendError, match=message):
            choose_engine("cuda")
        assert choose_engine("auto").name != "cuda"
    assert "Not using cuda" in caplog.text


@pytest.mark.parametrize(
    ("capability", "nvrtc", "runtime", "packages", "message"),
    [
        ((12, 0), (12, 6), 12090, 1, r"capability 12\.0 needs NVRTC 12\.8 or later.* is 12\.6"),
        ((12, 0), (12, 8), 12090, 1, "Check nvidia-smi"),
        ((6, 1), (13, 0), 13000, 1, r"CUDA 13 has dropped its compute capability 6\.1.*cuda12"),
        ((8, 9), (12, 4), 13000, 1, r"mixed: CuPy is for CUDA 13, but found NVRTC 12\.4"),
        ((8, 9), (13, 0), 13000, 2, "mixed.*pip uninstall cupy-cuda12x cupy-cuda13x"),
    ],
)
def test_parts_that_do_not_fit_each_get_their_own_advice(
    capability, nvrtc, runtime, packages, message, monkeypatch
):
    installed = ["cupy-cuda12x", "cupy-cuda13x"][:packages]
    monkeypatch.setattr(cuda_faults, "cupy_packages", lambda: installed)
    with emulated_gpu() as gpu:
        gpu.properties["major"], gpu.properties["minor"] = capability
        gpu.cuda.nvrtc.getVersion = lambda: nvrtc
        gpu.cuda.runtime.runtimeGetVersion = lambda: runtime
        gpu.RawModule = raiser(RuntimeError("CUDA_ERROR_NO_BINARY_FOR_GPU"))
        with pytest.raises(gpu_aco.BackendError, match=message):
            choose_engine("cuda")


def test_an_array_longer_than_one_copy_is_filled_whole(monkeypatch):
    monkeypatch.setattr("gpu_aco._backends.cuda._FILL_CHUNK", 4)
    with emulated_gpu():
        device = CudaDevice(0)
        for fill in (0, -1, 2**40):
            array = device.allocate(10, np.dtype(np.int64), fill)
            assert device.read(array, 0, 10).tolist() == [fill] * 10

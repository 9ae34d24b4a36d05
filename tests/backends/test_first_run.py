"""What a GPU's owner meets: compiling, faults that last, and halls that would fill the device."""

import json
import logging

import pytest

import gpu_aco
from bench.halls import generate_airy_hall, generate_hall
from gpu_aco import BackendError, Problem
from gpu_aco._backends import effort
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.device import WORKSPACE_BYTES
from gpu_aco._cli.main import main
from gpu_aco._colony.sizing import completed
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from tests.emulator.cupy_double import emulated_gpu
from tests.support import oracle
from tests.support.backends import (
    assert_same_history,
    compile_document,
    refining_history,
)
from tests.support.editor import workshop
from tests.support.problems import with_periods


def test_only_the_kernels_that_run_are_compiled_and_each_once():
    with emulated_gpu() as gpu:
        gpu_aco.solve(Problem.from_dict(workshop()), ants=2, iterations=3)
    assert sorted(gpu.compiled) == sorted(gpu.launches)
    assert not [name for name in gpu.compiled if "paths" in name or "plan" in name]


def test_a_slow_compile_is_announced_and_a_cached_one_is_not(caplog, monkeypatch):
    caplog.set_level(logging.INFO, "gpu_aco")
    with emulated_gpu() as gpu:
        monkeypatch.setattr("gpu_aco._notices._PATIENCE_SECONDS", 600)
        find_engine("cuda")
        assert not caplog.text
        monkeypatch.setattr("gpu_aco._notices._PATIENCE_SECONDS", 0)
        gpu.compile_seconds = 0.3
        find_engine("cuda")
    assert "Compiling probe for this GPU" in caplog.text


def test_compiling_is_not_search_time(monkeypatch):
    """On a clock of the test's own, each kernel takes an hour to compile."""
    with emulated_gpu() as gpu:
        monkeypatch.setattr("time.perf_counter", lambda: 3600.0 * len(gpu.compiled))
        result = gpu_aco.solve(Problem.from_dict(workshop()), ants=2, iterations=3)
    assert len(gpu.compiled) > 4
    assert result.run.seconds == pytest.approx(0, abs=1e-6)


def failing_after(gpu, costs):
    """A callback for `solve`, that breaks the GPU once the search has made some headway."""

    def watch(progress):
        costs.append(progress.cost)
        if progress.iterations >= 3:
            gpu.launches_to_fault = min(gpu.launches_to_fault, 0)

    return watch


@pytest.mark.parametrize(
    ("periods", "options"),
    [(0, {}), (0, {"method": "classic"}), (0, {"worth_of_moves": True}), (2, {})],
)
def test_a_lasting_fault_keeps_the_best_layout(periods, options, tmp_path):
    document = with_periods(workshop(), periods) if periods else workshop()
    problem, costs = Problem.from_dict(document), []
    with emulated_gpu() as gpu:
        watch = failing_after(gpu, costs)
        result = gpu_aco.solve(problem, ants=2, iterations=100, progress=watch, **options)
    oracle.assert_sound(document, result)
    assert result.cost.total <= costs[-1] + 1e-6 < gpu_aco.evaluate(problem).cost.total
    assert (result.run.interrupted, "error 702" in result.run.fault) == (True, True)
    result.save(tmp_path / "result.json")
    assert gpu_aco.load_result(problem, tmp_path / "result.json").run == result.run


def test_the_command_writes_that_layout_and_then_fails(tmp_path, capsys):
    (tmp_path / "shop.json").write_text(json.dumps(workshop()))
    with emulated_gpu() as gpu:
        gpu.launches_to_fault = 30
        out = str(tmp_path / "result.json")
        status = main(["solve", str(tmp_path / "shop.json"), "--iterations", "99", "--out", out])
    assert (status, "GPU 0 failed" in capsys.readouterr().err) == (2, True)
    assert gpu_aco.load_result(gpu_aco.load(tmp_path / "shop.json"), out).moves


def test_a_fault_before_any_layout_is_an_error():
    document = workshop()
    del document["machines"][0]["at"]
    with emulated_gpu() as gpu:
        gpu.launches_to_fault = 1
        with pytest.raises(BackendError, match="GPU 0 failed"):
            gpu_aco.solve(Problem.from_dict(document), iterations=3)


def test_an_iteration_budget_has_the_same_ants_on_any_hardware(monkeypatch):
    compiled = compile_document(workshop())
    monkeypatch.setattr("gpu_aco._run.engines.usable_cores", lambda: 96)
    with emulated_gpu() as gpu:
        gpu.properties["multiProcessorCount"] = 100
        engines = [find_engine(name) for name in ("cuda", "numpy")]
        assert {completed(Settings(iterations=5), compiled, engine).ants for engine in engines} == {
            8
        }


def test_crews_shrink_and_ants_take_turns_rather_than_fill_the_memory():
    with emulated_gpu() as gpu:
        gpu.properties["multiProcessorCount"] = 128
        for megabytes, ants in ((1, 128), (70, 4), (70, 128), (3000, 2)):
            size = megabytes * 2**20
            crew, at_once = CudaDevice(0).staffing("refine_with_paths", ants, size, is_fast=False)
            assert size <= crew * at_once * size <= max(size, WORKSPACE_BYTES)
            assert crew == 1 or at_once >= ants


@pytest.mark.parametrize(("generate", "count"), [(generate_airy_hall, 500), (generate_hall, 1998)])
def test_the_two_evaluations_of_the_shortest_launch_stay_clear_of_the_watchdog(generate, count):
    tensors = compile_document(generate(count, 0).to_dict()).tensors
    assert 2 * effort.evaluation_packs(tensors, CudaDevice.pack) <= CudaDevice.watchdog_packs


def test_a_launch_has_no_more_steps_than_could_all_be_evaluated(monkeypatch):
    compiled = compile_document(workshop(path_width=1))
    evaluation = effort.evaluation_packs(compiled.tensors, CudaDevice.pack)
    monkeypatch.setattr(CudaDevice, "watchdog_packs", 5 * evaluation)
    with emulated_gpu() as gpu:
        refining_history(find_engine("cuda"), compiled, 1, 20, ants=2)
    assert sum(count for name, count in gpu.launches.items() if "refine" in name) == 20 / 4


def test_backends_agree_where_only_some_detours_are_measured(engine, monkeypatch):
    monkeypatch.setattr("gpu_aco._tensors.carriers.most_sources", lambda _: 1)
    document = workshop(path_width=1)
    compiled = compile_document(document)
    assert (compiled.tensors.paths.carriers[0].weights == 0).any()
    expected = refining_history(find_engine("numpy"), compiled, 2, 20, ants=2)
    assert_same_history(refining_history(engine, compiled, 2, 20, ants=2), expected)
    result = gpu_aco.solve(
        gpu_aco.Problem.from_dict(document), backend=engine.name, ants=2, iterations=4
    )
    oracle.assert_sound(document, result)

"""A search that is stopped and resumed ends where it would have ended."""

import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from gpu_aco._api.problem import data_of
from gpu_aco._backends import memory
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._formats.checkpoints import read_checkpoint, write_checkpoint
from gpu_aco._run import checkpoint, engines
from gpu_aco._run.checkpoint_file import CheckpointFile
from tests.formats.test_problems import SAMPLES
from tests.support.backends import engine_or_skip
from tests.support.editor import workshop
from tests.support.problems import random_shop, small_shop, with_periods


@pytest.fixture(autouse=True)
def copying_after_every_batch(monkeypatch):
    monkeypatch.setattr(checkpoint, "_COPY_SECONDS", 0)
    monkeypatch.setattr(checkpoint, "_PATIENCE", 0)


def stopped(problem, path, after, **settings):
    """SIGTERM comes at the given look at the budget, so mostly in the middle of an iteration."""
    looks, stop = iter(range(10**9)), StoppingRule.stop

    def counting(budget):
        if next(looks) == after:
            signal.raise_signal(signal.SIGTERM)
        return stop(budget)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(StoppingRule, "stop", counting)
        try:
            assert gpu_aco.solve(problem, checkpoint=path, **settings).run.interrupted
        except KeyboardInterrupt:  # there was no layout yet
            assert path.exists()


def outcome(result):
    return result.layouts, result.cost, result.run.iterations, result.run.history


@pytest.mark.parametrize(
    ("settings", "looks"),
    [
        ({}, 700),
        ({}, 0),
        ({"method": "classic", "evaporation": 0.3}, 60),
        ({"max_moves": 6}, 500),
    ],
)
def test_resuming_on_another_backend_gives_the_uninterrupted_result(
    tmp_path, engine, settings, looks
):
    problem, path = Problem.from_dict(random_shop(5, width=24)), tmp_path / "run.ckpt"
    settings = {"iterations": 12, "ants": 3, "seed": 2, **settings}
    stopped(problem, path, looks, backend="numpy", **settings)
    assert (0 < read_checkpoint(path)["done"] < 12) == (looks > 0)
    resumed = gpu_aco.solve(problem, checkpoint=path, backend=engine.name)
    assert outcome(resumed) == outcome(gpu_aco.solve(problem, **settings))
    assert outcome(gpu_aco.solve(problem, checkpoint=path, **settings)) == outcome(resumed)


def test_a_run_from_a_start_resumes_many_times(tmp_path):
    engine_or_skip("cpu")
    problem, path = Problem.from_dict(random_shop(1, machines=12, width=24)), tmp_path / "run.ckpt"
    settings = {"iterations": 200, "start": gpu_aco.solve(problem, iterations=1), "backend": "cpu"}
    for _ in range(3):
        stopped(problem, path, 90, **settings)
    resumed = gpu_aco.solve(problem, checkpoint=path, **settings)
    assert outcome(resumed) == outcome(gpu_aco.solve(problem, **settings))


@pytest.mark.parametrize("settings", [{}, {"max_moves": 6}, {"method": "classic"}])
def test_a_plan_resumes_in_every_one_of_its_searches(tmp_path, settings):
    engine_or_skip("cpu")
    problem = Problem.from_dict(with_periods(random_shop(5, width=24), 3))
    settings = {"iterations": 40, "ants": 3, "backend": "cpu", **settings}
    path, tasks = tmp_path / "run.ckpt", set()
    for _ in range(200):
        try:
            stopped(problem, path, 25, **settings)
        except AssertionError:  # it ran to its end
            break
        tasks.add(read_checkpoint(path)["horizon"][0])
    assert len(tasks) >= 8
    resumed, whole = (gpu_aco.solve(problem, checkpoint=p, **settings) for p in (path, None))
    assert (outcome(resumed), resumed.policies) == (outcome(whole), whole.policies)


def test_a_time_limit_counts_the_time_already_spent(tmp_path):
    problem, path = Problem.from_dict(small_shop()), tmp_path / "run.ckpt"
    stopped(problem, path, 40, time_limit=5000)
    write_checkpoint(path, read_checkpoint(path) | {"seconds": 4999.9})
    assert gpu_aco.solve(problem, checkpoint=path).run.seconds >= 5000


def test_a_format_1_checkpoint_resumes(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1.npz", tmp_path)
    result = gpu_aco.solve(gpu_aco.load(SAMPLES / "problem-1.json"), checkpoint=path)
    assert (result.run.seed, result.run.iterations, result.faults) == (7, 20, ())
    with np.load(SAMPLES / "checkpoint-1.npz", allow_pickle=False) as arrays:
        assert all(arrays[name].dtype.kind in "iu" for name in arrays)


def test_a_format_2_checkpoint_resumes_on_its_fine_grid(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-2.npz", tmp_path)
    result = gpu_aco.solve(gpu_aco.load(SAMPLES / "measured-1.json"), checkpoint=path)
    assert (result.run.seed, result.run.iterations, result.faults) == (7, 20, ())
    assert result.run.settings["cell"] == 0.001


def test_a_format_1_checkpoint_keeps_its_coarse_grid(tmp_path):
    path = shutil.copy(SAMPLES / "measured-checkpoint-1.npz", tmp_path)
    for _ in range(2):  # the second time, it has been saved in the latest format
        result = gpu_aco.solve(gpu_aco.load(SAMPLES / "measured-1.json"), checkpoint=path)
        assert (result.run.iterations, result.faults, result.run.settings["cell"]) == (20, (), 0.1)


def test_a_format_1_checkpoint_of_a_plan_resumes(tmp_path):
    path = shutil.copy(SAMPLES / "periods-checkpoint-1.npz", tmp_path)
    result = gpu_aco.solve(gpu_aco.load(SAMPLES / "periods-1.json"), checkpoint=path)
    assert (result.run.seed, result.run.iterations, len(result.layouts)) == (7, 20, 3)


def rewritten(**changes):
    def change(path):
        state = read_checkpoint(path)
        write_checkpoint(path, state | {name: new(state[name]) for name, new in changes.items()})

    return change


def flipped(path):
    content = bytearray(path.read_bytes())
    content[content.index(b"costs.npy") + 50] ^= 0xFF
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("damage", "settings", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), {}, "damaged, or is not a"),
        (lambda path: path.write_text("my notes"), {}, "damaged, or is not a"),
        (flipped, {}, "damaged, or is not a"),
        (rewritten(format=lambda _: 4), {}, "Upgrade"),
        (rewritten(problem=lambda _: "other"), {}, "from another problem"),
        (rewritten(layouts=lambda layouts: layouts + 900), {}, "damaged"),
        (rewritten(costs=lambda costs: costs[1:]), {}, "do not fit"),
        (rewritten(floor_trails=lambda trails: trails[1:]), {"method": "classic"}, "do not fit"),
        (rewritten(cell=lambda _: 0.37), {}, "damaged"),
        (rewritten(), {"seed": 1}, "with seed 0, not 1"),
        (rewritten(), {"time_limit": 1}, "with time_limit none"),
    ],
)
def test_one_that_cannot_be_used_is_left_untouched(tmp_path, damage, settings, message):
    problem, path = Problem.from_dict(small_shop()), tmp_path / "run.ckpt"
    gpu_aco.solve(problem, checkpoint=path, iterations=2, method=settings.get("method"))
    damage(path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=rf"run\.ckpt: .*{message}"):
        gpu_aco.solve(problem, checkpoint=path, **settings)
    assert path.read_bytes() == before


def test_the_command_saves_as_it_goes_and_on_sigterm(tmp_path):
    (tmp_path / "shop.json").write_text(json.dumps(small_shop()))
    line = "-m gpu_aco solve shop.json -q --time-limit 300 --checkpoint run.ckpt --out r.json"
    with subprocess.Popen([sys.executable, *line.split()], cwd=tmp_path) as process:
        while not (tmp_path / "run.ckpt").exists() and process.poll() is None:
            time.sleep(0.05)
        first = read_checkpoint(tmp_path / "run.ckpt")["seconds"]
        time.sleep(1)
        process.terminate()
    assert process.returncode == 130
    assert read_checkpoint(tmp_path / "run.ckpt")["seconds"] > first > 0
    assert json.loads((tmp_path / "r.json").read_text())["run"]["interrupted"]


def test_a_checkpoints_own_arrays_do_not_count_against_it(tmp_path, monkeypatch):
    problem, path = Problem.from_dict(small_shop()), tmp_path / "run.npz"
    settings = {"method": "classic", "ants": 1, "iterations": 9, "backend": "numpy"}
    needed = memory.trail_bytes(2, 8, 5) + memory.ant_bytes(3, 1)
    monkeypatch.setattr(engines, "host_free_bytes", lambda: needed)
    stopped(problem, path, 12, **settings)
    held = checkpoint.Checkpoint(CheckpointFile(path), data_of(problem)).held_bytes
    assert held > 0
    monkeypatch.setattr(engines, "host_free_bytes", lambda: needed - held)
    assert gpu_aco.solve(problem, checkpoint=path, **settings).run.iterations == 9


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("costs", lambda costs: np.full_like(costs, np.iinfo(np.int64).max)),
        ("layouts", lambda layouts: np.where(np.arange(12) == 3, 10**6, layouts).astype(np.int32)),
        ("refining", lambda _: [True, True, 1e308]),
        ("settings", lambda _: "refine"),
        ("done", lambda _: 2**70),
    ],
)
def test_values_that_would_crash_the_search_are_refused(tmp_path, name, change):
    problem, path = Problem.from_dict(small_shop()), tmp_path / "run.npz"
    gpu_aco.solve(problem, checkpoint=path, ants=2, iterations=3)
    state = read_checkpoint(path)
    write_checkpoint(path, state | {name: change(state[name])})
    with pytest.raises(InputError, match="the checkpoint is damaged"):
        gpu_aco.solve(problem, checkpoint=path)


WORTH = {"worth_of_moves": True, "iterations": 4, "ants": 2, "seed": 3}


def curve(result):
    return [(point.max_moves, point.cost, point.plan) for point in result.worth_of_moves]


@pytest.mark.parametrize("pin", [{}, {"Saw": (12, 4)}])
@pytest.mark.parametrize("after", [3, 13, 20, 27])
def test_the_worth_of_moves_resumes_in_any_of_its_searches(tmp_path, after, pin):
    problem, path = Problem.from_dict(workshop()), tmp_path / "run.npz"
    expected = gpu_aco.solve(problem, pin=pin, **WORTH)
    stopped(problem, path, after, pin=pin, **WORTH)
    for _ in range(2):  # the second time, all its searches have ended
        resumed = gpu_aco.solve(problem, pin=pin, checkpoint=path)
        assert curve(resumed) == curve(expected)
        assert outcome(resumed) == outcome(expected)


def test_the_worth_of_moves_resumes_within_a_time_limit(tmp_path):
    problem, path = Problem.from_dict(workshop()), tmp_path / "run.npz"
    stopped(problem, path, 9, worth_of_moves=True, time_limit=0.3)
    resumed = gpu_aco.solve(problem, checkpoint=path, worth_of_moves=True, time_limit=0.3)
    assert not resumed.run.interrupted
    assert [point.max_moves for point in resumed.worth_of_moves][:2] == [1, 2]


@pytest.mark.parametrize(
    ("first", "then", "message"),
    [
        ({"iterations": 2}, {"worth_of_moves": True}, "from a run without the worth of moves"),
        (WORTH, {"seed": 4}, "with seed 3, not 4"),
        (WORTH, {"pin": ["Saw"]}, "from another problem"),
    ],
)
def test_a_series_and_another_run_are_told_apart(tmp_path, first, then, message):
    problem, path = Problem.from_dict(workshop()), tmp_path / "run.npz"
    gpu_aco.solve(problem, checkpoint=path, **first)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        gpu_aco.solve(problem, checkpoint=path, **then)
    assert path.read_bytes() == before


def test_a_format_3_checkpoint_resumes_its_series(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-3.npz", tmp_path)
    assert len(read_checkpoint(Path(path))["series"]["ended"]) == 1
    result = gpu_aco.solve(gpu_aco.load(SAMPLES / "problem-1.json"), checkpoint=path)
    assert (result.run.seed, result.run.interrupted, result.faults) == (3, False, ())
    assert len(result.worth_of_moves) > 1

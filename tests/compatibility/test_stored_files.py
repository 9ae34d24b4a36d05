"""Files that the release wrote open whole."""

import json
import shutil

import pytest

import gpu_aco
from tests.compatibility import RELEASE
from tests.support import oracle
from tests.support.sweeps import rows_of

# The cost of the best layout in each when it was interrupted.
CHECKPOINTS = {
    "shop-refine": 399.0815,
    "shop-classic": 426.461,
    "plan-early": 937.622,  # while the periods were searched one at a time
    "plan-joint": 745.838,
}


def stored(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("name", ["shop", "plan"])
def test_a_problem(name, ending):
    assert gpu_aco.load(RELEASE / f"{name}.{ending}").to_dict() == stored(f"{name}.json")


@pytest.mark.parametrize("name", ["shop", "plan"])
def test_a_result(name):
    problem, path = gpu_aco.load(RELEASE / f"{name}.json"), RELEASE / f"{name}-result.json"
    result = gpu_aco.load_result(problem, path)
    assert result.to_dict() == stored(path.name)
    again = gpu_aco.solve(problem, start=path, iterations=1, ants=1)
    assert again.cost.total <= result.cost.total * (1 + 1e-12)


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_resumes_and_finishes_no_dearer(name, tmp_path):
    source = f"{name.split('-')[0]}.json"
    checkpoint = shutil.copy(RELEASE / f"{name}.npz", tmp_path)
    result = gpu_aco.solve(gpu_aco.load(RELEASE / source), checkpoint=checkpoint)
    oracle.assert_sound(stored(source), result)
    assert (result.run.seed, result.run.iterations, result.run.interrupted) == (7, 200, False)
    assert result.cost.total <= CHECKPOINTS[name] * (1 + 1e-12)


def test_a_sweep_folder_has_no_trial_left_to_run(tmp_path):
    pytest.importorskip("distributed", reason="needs the sweep extra")
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    outcome = gpu_aco.sweep(tmp_path / "sweep.toml", tmp_path / "sweep")
    assert (outcome.trials, outcome.done, outcome.failed) == (4, 4, 0)
    assert outcome.best == {"iterations": 5, "ants": 4, "method": "refine"}
    assert rows_of(tmp_path / "sweep") == rows_of(RELEASE / "sweep")

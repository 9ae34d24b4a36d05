"""Files that a release wrote open whole."""

import json
import shutil

import pytest

import gpu_aco
from tests.compatibility import FIRST, RELEASES, SECOND
from tests.support import oracle
from tests.support.editor import running_editor
from tests.support.sweeps import rows_of

PROBLEMS = [release / f"{name}.json" for release in RELEASES for name in ("shop", "plan")]
PROBLEMS.append(SECOND / "measured.json")  # which is refined on a fine grid
# The cost of the best layout in each when it was interrupted.
CHECKPOINTS = {
    FIRST / "shop-refine.npz": 399.0815,
    FIRST / "shop-classic.npz": 426.461,
    FIRST / "plan-early.npz": 937.622,  # while the periods were searched one at a time
    FIRST / "plan-joint.npz": 745.838,
    SECOND / "shop-refine.npz": 235.5,
    SECOND / "shop-classic.npz": 247.5,
    SECOND / "plan-refine.npz": 1666.0,
    SECOND / "measured-refine.npz": 38.8205,
}


def stored(path):
    return json.loads(path.read_text(encoding="utf-8"))


def label(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
@pytest.mark.parametrize("source", PROBLEMS, ids=label)
def test_a_problem(source, ending):
    assert gpu_aco.load(source.with_suffix(ending)).to_dict() == stored(source)


@pytest.mark.parametrize("source", PROBLEMS, ids=label)
def test_a_result(source):
    problem, path = gpu_aco.load(source), source.with_stem(f"{source.stem}-result")
    result = gpu_aco.load_result(problem, path)
    assert result.to_dict() == stored(path)
    again = gpu_aco.solve(problem, start=path, iterations=1, ants=1)
    assert again.cost.total <= result.cost.total * (1 + 1e-12)


@pytest.mark.parametrize("path", CHECKPOINTS, ids=label)
def test_a_checkpoint_resumes_and_finishes_no_dearer(path, tmp_path):
    source = path.with_name(f"{path.name.split('-')[0]}.json")
    result = gpu_aco.solve(gpu_aco.load(source), checkpoint=shutil.copy(path, tmp_path))
    oracle.assert_sound(stored(source), result)
    assert (result.run.seed, result.run.iterations, result.run.interrupted) == (7, 200, False)
    assert result.cost.total <= CHECKPOINTS[path] * (1 + 1e-12)


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_a_sweep_folder_has_no_trial_left_to_run(release, tmp_path):
    pytest.importorskip("distributed", reason="needs the sweep extra")
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    outcome = gpu_aco.sweep(tmp_path / "sweep.toml", tmp_path / "sweep")
    assert (outcome.trials, outcome.done, outcome.failed) == (4, 4, 0)
    assert outcome.best == {"iterations": 5, "ants": 4, "method": "refine"}
    assert rows_of(tmp_path / "sweep") == rows_of(release / "sweep")


def test_the_editor_shows_stored_edits_as_the_release_did(tmp_path):
    """They have a pin, an alternative, a curve, a path width, and areas added and removed."""
    shutil.copytree(SECOND, tmp_path, dirs_exist_ok=True)
    shown = stored(SECOND / "shop-work.json")
    for _ in range(2):  # the second time, from the present format
        with running_editor(tmp_path / "shop.json") as editor:
            work = editor.get("work")
            assert work["floor"].items() >= shown["floor"].items()
            for part in ("poses", "before", "pins", "moves", "faults", "curve", "canUndo"):
                assert work[part] == shown[part]
            assert work["summary"]["cost"] == shown["summary"]["cost"]
            assert [
                (each["name"], each["poses"], each["cost"]) for each in work["alternatives"]
            ] == [(each["name"], each["poses"], each["cost"]) for each in shown["alternatives"]]
            editor.edit("undo")
            editor.edit("redo")
    assert stored(tmp_path / "shop.json.edits.json")["format"] > 1

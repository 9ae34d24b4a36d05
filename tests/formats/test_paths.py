"""Path widths in problem files, workbooks, tables and results."""

import json
import pickle
import shutil

import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from gpu_aco._cli.main import main
from gpu_aco._formats.fingerprints import fingerprint
from tests.formats.test_problems import SAMPLES
from tests.support import oracle
from tests.support.problems import flow, random_shop, small_shop, with_paths, with_periods


def changed(flows=(), **floor):
    document = small_shop()
    document["floor"] |= floor
    document["flows"] += flows
    return Problem.from_dict(document, source="shop.json")


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("document", [random_shop(3), with_periods(random_shop(4), 2)])
def test_a_problem_with_paths_is_saved_without_loss(document, ending, tmp_path):
    problem = Problem.from_dict(with_paths(document, 1))
    problem.save(tmp_path / f"shop.{ending}")
    again = gpu_aco.load(tmp_path / f"shop.{ending}")
    assert again.to_dict() == problem.to_dict()
    assert {flow.path_width for flow in again.flows} > {None, 0}
    assert pickle.loads(pickle.dumps(problem)).to_dict() == problem.to_dict()


@pytest.mark.parametrize(
    ("problem", "version"),
    [
        (changed(), 1),
        (changed(path_width=0, off_aisle=1), 1),
        (changed(path_width=1), 2),
        (changed(off_aisle=2), 2),
        (changed([flow("Saw", "Dock", path_width=0)]), 2),
    ],
)
def test_only_what_uses_paths_is_format_2(problem, version):
    result = gpu_aco.evaluate(problem).to_dict()
    assert problem.to_dict()["format"] == result["format"] == version
    assert ("routes" in result["layouts"][0]) == (version == 2)


def stored(name):
    return json.loads((SAMPLES / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_samples_of_format_2_open_whole(ending):
    problem = gpu_aco.load(SAMPLES / f"problem-2.{ending}")
    assert problem.to_dict() == stored("problem-2.json")
    result = gpu_aco.load_result(problem, SAMPLES / "result-2.json")
    assert result.to_dict() == stored("result-2.json")


def test_the_sample_checkpoint_with_paths_resumes_and_finishes_no_dearer(tmp_path):
    checkpoint = shutil.copy(SAMPLES / "paths-checkpoint-1.npz", tmp_path)
    result = gpu_aco.solve(gpu_aco.load(SAMPLES / "problem-2.json"), checkpoint=checkpoint)
    oracle.assert_sound(stored("problem-2.json"), result)
    assert result.run.iterations == 200
    assert result.cost.total <= 797 + 1e-9


def test_the_fingerprint_tells_widths_apart_and_counts_a_flow_that_only_needs_a_path():
    problems = [
        changed(),
        changed(path_width=1),
        changed(path_width=1, off_aisle=2),
        changed([flow("Saw", "Dock", 0)], path_width=1),
        changed([flow("Saw", "Dock", 0, path_width=0.5)], path_width=1),
    ]
    assert len(set(map(fingerprint, problems))) == len(problems)


def test_a_result_has_a_route_for_each_sender_receiver_and_width():
    more = [flow("Dock", "Saw"), flow("Dock", "Saw", path_width=4.5), flow("Saw", "Saw")]
    routes = gpu_aco.evaluate(changed(more, path_width=1)).to_dict()["layouts"][0]["routes"]
    assert [(route["to"], route["path_width"]) for route in routes] == [
        ("Saw", 1),
        ("Lathe", 1),
        ("Saw", 4.5),
    ]
    assert (routes[0]["points"][0], routes[0]["points"][-1]) == ([0.5, 4], [1, 0.5])
    assert (routes[2]["points"], routes[2]["length"]) == (None, 4)


@pytest.mark.parametrize(
    ("flows", "floor", "message"),
    [
        ([], {"path_width": -1}, r"shop\.json: floor\.path_width: must not be negative"),
        ([], {"path_width": 6}, r"floor\.path_width: a carrier 6 wide does not fit .* 8 × 5"),
        ([], {"path_width": 1e-9}, "must be 0, or at least 0.0001"),
        ([], {"off_aisle": 0.5}, r"floor\.off_aisle: must be at least 1"),
        ([flow("Saw", "Dock", path_width=7)], {}, r"flows\[2\]\.path_width: a carrier 7 wide"),
        (
            [flow("Saw", "Dock", path_width=1 + k / 10) for k in range(9)],
            {},
            "9 different path widths, from 1 to 1.8, and the limit is 8",
        ),
    ],
)
def test_bad_values_are_refused_with_their_place(flows, floor, message):
    with pytest.raises(InputError, match=message):
        changed(flows, **floor)


def test_tables_and_the_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.csv").write_text("Name,Width (m),Height (m)\nSaw,2,1\nMill,2,2\nPack,1,1\n")
    (tmp_path / "f.csv").write_text(
        "Product,Quantity,Route,Path width (cm)\nA,5,Saw > Mill,150\nB,3,Mill > Pack,\n"
    )
    command = ["convert", "--machines", "m.csv", "--flows", "f.csv", "--floor", "9x7", "--out"]
    assert main([*command, "shop.json", "--path-width", "0.8"]) == 0
    document = json.loads((tmp_path / "shop.json").read_text())
    assert document["floor"]["path_width"] == 0.8
    assert [record.get("path_width") for record in document["flows"]] == [1.5, None]
    assert gpu_aco.load("shop.json", path_width=0).floor.path_width == 0
    assert main([*command, "other.json", "--path-width", "8"]) == 2
    assert "--path-width: a carrier 8 wide does not fit" in capsys.readouterr().err

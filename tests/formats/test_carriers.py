"""Carriers, workplaces and the rules of aisles, in files and tables."""

import json
from pathlib import Path

import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from tests.support.aisles import random_aisle_shop
from tests.support.problems import small_shop
from tests.support.tables import save

SAMPLES = Path(__file__).parents[1] / "samples"
MACHINES = [
    ["Machine", "Width (m)", "Depth (m)", "Operator space (mm)", "Load from"],
    ["Saw", 4, 2, 800, "Front"],
    ["Lathe", 3, 2, "", "left"],
    ["Bin", 1, 1, "", ""],
]
FLOWS = [["From", "To", "Trips", "Carrier"], ["Saw", "Lathe", 9, "cart"], ["Lathe", "Bin", 2, ""]]
CARRIERS = [
    ["Name", "Path width (mm)", "Speed (km/h)", "Cost per hour", "Handling (min)"],
    ["Forklift", 2500, 7.2, 45, 0.5],
    ["Cart", 1000, 3.6, 30, ""],
]
AREAS = [
    ["Kind", "X", "Y", "Width", "Height", "One way", "Carriers"],
    ["aisle", 0, 4, 20, 3, "East", ""],
    ["aisle", 0, 7, 1, 5, "", "Cart"],
]


def from_tables(folder, machines=MACHINES, flows=FLOWS, carriers=CARRIERS, **options):
    tables = {"machines": machines, "flows": flows, "carriers": carriers, "areas": AREAS}
    files = {name: save(folder / f"{name}.csv", rows) for name, rows in tables.items()}
    return gpu_aco.load(**files, floor="20x12m", **options).to_dict()


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_samples_of_format_3_open_whole(ending):
    problem = gpu_aco.load(SAMPLES / f"problem-3.{ending}")
    assert problem.to_dict() == json.loads((SAMPLES / "problem-3.json").read_text())
    result = gpu_aco.load_result(problem, SAMPLES / "result-3.json")
    assert result.to_dict() == json.loads((SAMPLES / "result-3.json").read_text())


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("seed", range(8))
def test_a_shop_is_saved_without_loss(seed, ending, tmp_path):
    problem = Problem.from_dict(random_aisle_shop(seed).document | {"name": "Shop"})
    problem.save(tmp_path / f"shop.{ending}")
    assert gpu_aco.load(tmp_path / f"shop.{ending}").to_dict() == problem.to_dict()


def test_a_problem_that_needs_nothing_of_format_3_keeps_an_older_one():
    assert Problem.from_dict(small_shop()).to_dict()["format"] < 3


def test_tables_give_carriers_workplaces_and_rules(tmp_path):
    document = from_tables(tmp_path)
    forklift, cart = document["carriers"]
    assert (forklift["path_width"], forklift["speed"], forklift["handling_seconds"]) == (2.5, 2, 30)
    assert (cart["speed"], cart["cost_per_hour"]) == (1, 30)
    saw, lathe, _ = document["machines"]
    assert (saw["workspace"], saw["input"], lathe["output"]) == ({"front": 0.8}, "front", "left")
    assert [flow.get("carrier", "Forklift") for flow in document["flows"]] == ["Cart", "Forklift"]
    wide, narrow = document["floor"]["aisles"]
    assert (wide["one_way"], narrow["carriers"]) == ("east", ["Cart"])


def test_one_flag_gives_a_side_or_a_workspace_to_every_machine_that_has_none(tmp_path):
    document = from_tables(tmp_path, load_from="back", workspace={"back": 1}, years=3)
    assert [record["input"] for record in document["machines"]] == ["front", "left", "back"]
    spaces = [record["workspace"] for record in document["machines"]]
    assert (spaces, document["years"]) == ([{"front": 0.8}, {"back": 1}, {"back": 1}], 3)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"flows": [*FLOWS, ["Saw", "Bin", 1, "Tug"]]}, r"flows.csv.*4.*'Tug'"),
        ({"machines": [*MACHINES, ["Oven", 1, 1, "", "above"]]}, r"machines.csv.*5.*'above'"),
        ({"carriers": [*CARRIERS, ["Crane", 0, "", "", ""]]}, r"carriers.csv.*4.*only some"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        from_tables(tmp_path, **tables)

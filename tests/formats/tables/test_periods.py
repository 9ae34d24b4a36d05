"""Periods in problem files, tables and results."""

import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from tests.formats.test_problems import SAMPLES
from tests.support.problems import flow, small_shop, with_periods
from tests.support.tables import LIST, MACHINES, load, save

SHEAR, PRESS, OVEN = ([LIST[0], row] for row in (LIST[1], LIST[3], LIST[4]))
CHART = [["From", "Shear", "Press 2"], ["Shear", None, 1200], ["Press 2", None, None]]


def periods(problem):
    return [(period.name, [f.amount for f in period.flows]) for period in problem.periods]


def test_a_column_of_periods(tmp_path):
    rows = [["Year", *LIST[0]], [2028, *LIST[1]], [2027, *LIST[2]], [2028, *LIST[4]]]
    assert periods(load(tmp_path, flows=rows)) == [("2027", [7.5]), ("2028", [1200, 1207.5])]
    rows = [[*LIST[0], "Period"], [*LIST[1], "Spring"], [*LIST[2], "Autumn"], [*LIST[4], "spring "]]
    assert periods(load(tmp_path, flows=rows)) == [("Spring", [1200, 1207.5]), ("Autumn", [7.5])]


def test_routings_with_a_column_of_periods(tmp_path):
    rows = [
        ["Period", "Product", "Quantity", "Route"],
        ["Q1", "Lid", 5, "Shear > Press 2 > Crating"],
        ["Q2", "Lid", 9, "Shear > Crating"],
    ]
    assert periods(load(tmp_path, flows=rows)) == [("Q1", [5, 5]), ("Q2", [9])]


def test_a_sheet_for_each_period_in_any_shape(tmp_path):
    book = save(tmp_path / "b", {"Machines": MACHINES, "Flows 2027": OVEN, "Flows 2028": CHART})
    expected = [("2027", [1207.5]), ("2028", [1200])]
    assert periods(gpu_aco.load(book, floor="12x9")) == expected
    assert periods(load(tmp_path, flows={"2027": OVEN, "2028": CHART})) == expected


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ([["Period", *LIST[0]], [1, *LIST[1]], [None, *LIST[2]]], r"row 3, column A.*period"),
        ({"Flows 1": SHEAR, "Flows 2": [LIST[0]]}, "Flows 2.*has no flows"),
        ({"Flows 1": SHEAR, "Flows 2": []}, "Flows 2.*has no flows"),
        ({"Flows 1": SHEAR, "Flows 2": [LIST[0], ["Shear", "Kiln", 1]]}, "Flows 2.*row 2.*Kiln"),
        ({"Flows 1": SHEAR, "Routings 1": PRESS}, "another sheet is for the period '1'"),
        ({"Flows": SHEAR, "Flows old": PRESS}, "could be on any of"),
        ({"1": SHEAR, "2": [["Period", *LIST[0]], [2, *LIST[1]]]}, "but not both"),
    ],
)
def test_faulty_tables(tmp_path, flows, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, flows=flows)


@pytest.mark.parametrize("names", [["1", "2"], ["2", "1"], ["a", "A"], ["Total", "=1+1"], ["007"]])
@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_the_round_trip_keeps_names_and_order(tmp_path, names, suffix):
    document = with_periods(small_shop(), len(names))
    for period, name in zip(document["periods"], names, strict=True):
        period["name"] = name
    Problem.from_dict(document).save(tmp_path / f"p{suffix}")
    assert gpu_aco.load(tmp_path / f"p{suffix}").to_dict() == Problem.from_dict(document).to_dict()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "periods: must list at least one period"),
        ([{"name": "Q1", "flows": []}], r"periods\[0\].*Q1.*has no flows"),
        ([{"name": "Q1"}], r"periods\[0\].*flows"),
        ([{"name": "Q", "flows": [flow("Saw", "Dock")]}] * 2, "another period is named 'Q'"),
        ([{"flows": [flow("Saw", "Kiln")]}], r"periods\[0\]\.flows\[0\]\.to.*Kiln"),
    ],
)
def test_faulty_documents(given, message):
    with pytest.raises(InputError, match=message):
        Problem.from_dict(with_periods(small_shop(), 1) | {"periods": given})


def test_a_result_with_other_periods_is_refused():
    result = gpu_aco.evaluate(Problem.from_dict(with_periods(small_shop(), 2)))
    with pytest.raises(InputError, match="has 2 layouts, but the problem has 3 periods"):
        gpu_aco.evaluate(Problem.from_dict(with_periods(small_shop(), 3)), result)
    renamed = with_periods(small_shop(), 2)
    renamed["periods"].reverse()
    with pytest.raises(InputError, match="is 'Y0', but the problem has 'Y1' there"):
        gpu_aco.evaluate(Problem.from_dict(renamed), result)


def test_a_format_1_plan_opens_whole():
    problem = gpu_aco.load(SAMPLES / "periods-1.json")
    result = gpu_aco.load_result(problem, SAMPLES / "periods-result-1.json")
    assert [layout.period for layout in result.layouts] == ["Y0", "Y1", "Y2"]
    assert (len(result.policies), result.run.iterations, result.faults) == (3, 20, ())

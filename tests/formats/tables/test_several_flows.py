"""Several tables of flows add up."""

import gpu_aco
from tests.support.drawings import Drawing
from tests.support.tables import FLOWS, LIST, MACHINES, book, save, volumes, warnings

CHART = [["", "Shear", "Crating"], ["Shear", 0, 5], ["Crating", 2, 0]]
CHARTED = {("Shear", "Crating"): 5, ("Crating", "Shear"): 2}


def load(folder, *tables, **options):
    flows = [save(folder / f"flows-{n}.csv", table) for n, table in enumerate(tables)]
    machines = save(folder / "machines.csv", MACHINES)
    return gpu_aco.load(machines=machines, flows=flows, floor="12x9", **options)


def test_whatever_their_shapes_and_with_demand_for_only_one(tmp_path):
    routings = [["Product", "Route"], ["Lid", "Shear > Press 2"]]
    demand = save(tmp_path / "demand.csv", [["Product", "Demand"], ["Lid", 30]])
    problem = load(tmp_path, LIST, CHART, routings, demand=demand)
    assert volumes(problem) == FLOWS | CHARTED | {("Shear", "Press 2"): 1230}
    assert len(problem.files) == 5


def test_periods_are_matched_by_name_and_flows_without_one_are_in_each(tmp_path):
    headings = ["From", "To", "Amount", "Period"]
    later = [headings, ["Shear", "Press 2", 7, "Year 2"], ["Shear", "Press 2", 9, "Year 3"]]
    earlier = [headings, ["Shear", "Press 2", 1, "Year 1"], ["Shear", "Press 2", 2, "year 2"]]
    problem = load(tmp_path, later, earlier, CHART)
    assert [period.name for period in problem.periods] == ["Year 1", "Year 2", "Year 3"]
    for period, amount in enumerate([1, 9, 9]):
        part = problem.during(range(period, period + 1))
        assert volumes(part) == CHARTED | {("Shear", "Press 2"): amount}


def test_two_sheets_of_one_workbook_and_the_same_one_twice(tmp_path, caplog):
    path = book(tmp_path, Extra=CHART)
    problem = gpu_aco.load(path, flows=[f"{path}:Flows", f"{path}:Extra", f"{path}:Flows"])
    assert volumes(problem) == FLOWS | CHARTED
    assert "given twice" in warnings(caplog)[0]


def test_beside_a_drawing(tmp_path):
    drawing = Drawing()
    for number, (name, *_) in enumerate(MACHINES[1:]):
        drawing.machine(name, 1 + 4 * number, 1, 3, 2)
    flows = [save(tmp_path / "list.csv", LIST), save(tmp_path / "chart.csv", CHART)]
    assert volumes(drawing.imported(tmp_path, flows=flows)) == FLOWS | CHARTED

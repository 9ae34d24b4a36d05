"""Inputs that are worked out: from demand, counts, rates, ratings, areas, and points."""

import pytest

import gpu_aco
from gpu_aco import InputError
from tests.support.tables import book, load, save, volumes, warnings

ROUTES = [["Part", "Route"], ["Lid", "Shear > Press 2"], ["Pin", "Shear > Press 2 > Crating"]]
DEMAND = [["Item", "Annual demand", "Units per pallet"], ["Pin", 900, 30], ["lid", 100, 8]]
TRIPS = {("Shear", "Press 2"): 42.5, ("Press 2", "Crating"): 30}


def test_demand_on_a_sheet_or_in_a_file(tmp_path, caplog):
    assert volumes(gpu_aco.load(book(tmp_path, Flows=ROUTES, Forecast=DEMAND))) == TRIPS
    assert volumes(load(tmp_path, flows=ROUTES, demand=save(tmp_path / "d.csv", DEMAND))) == TRIPS
    assert not warnings(caplog)


def test_demand_by_year_makes_periods(tmp_path):
    demand = [["Part", 2027, 2028], ["Lid", 10, 0], ["Pin", 1, 5]]
    problem = gpu_aco.load(book(tmp_path, Flows=ROUTES, Demand=demand))
    totals = {name: sum(flow.amount for flow in flows) for name, flows in problem.periods}
    assert totals == {"2027": 12, "2028": 10}


def test_each_leg_has_its_own_load(tmp_path):
    flows = (
        "Part,Op,Machine,Qty,Pcs per bin\nA,1,Shear,600,50\nA,2,Press 2,600,20\nA,3,Crating,600,"
    )
    assert volumes(load(tmp_path, flows=flows)) == {
        ("Shear", "Press 2"): 12,
        ("Press 2", "Crating"): 30,
    }


def test_identical_machines_share_their_flows(tmp_path, caplog):
    machines = "Name,W,H,Number of machines\nSaw,2,1,2\nMill,1,1,3\nPack,1,1,1"
    problem = load(tmp_path, machines, "From,To,Trips\nSaw,Mill,60\nMill 3,Pack,5")
    shared = {(f"Saw {a}", f"Mill {b}"): 10 for a in (1, 2) for b in (1, 2, 3)}
    assert volumes(problem) == shared | {("Mill 3", "Pack"): 5}
    assert not warnings(caplog)


CHART = [[None, "Press 2", "Crating"], ["Shear", 10, 20], ["Press 2", None, 30]]
RATES = [[None, "Press 2", "Crating"], ["Shear", 0.5, 2], ["Press 2", None, 3]]
COSTS = {("Shear", "Press 2"): 5, ("Shear", "Crating"): 40, ("Press 2", "Crating"): 90}


def test_a_chart_of_rates_on_a_sheet_in_a_file_or_below_the_flows(tmp_path, caplog):
    assert volumes(gpu_aco.load(book(tmp_path, Flows=CHART, **{"Cost per m": RATES}))) == COSTS
    assert volumes(load(tmp_path, flows=CHART, costs=save(tmp_path / "c.csv", RATES))) == COSTS
    both = [*CHART, [], ["Cost per metre"], *RATES]
    assert volumes(gpu_aco.load(book(tmp_path, Flows=both))) == COSTS
    assert not warnings(caplog)


RATINGS = ",Press 2,Öl-Bad,Crating\nShear,A,X,u\nPress 2,,E,O/2\nÖl-Bad,,,I"


def test_ratings_become_flows_and_x_a_separation(tmp_path):
    problem = load(tmp_path, flows=RATINGS, closeness={"A": 16, "x": 5})
    assert sorted(volumes(problem).values()) == [1, 2, 3, 16]
    assert problem.separations == ((0, 2, 5),)
    assert not gpu_aco.solve(problem, iterations=3).faults


def test_ratings_that_disagree_are_refused(tmp_path):
    with pytest.raises(InputError, match="row 3, column B: this pair is rated A at row 2"):
        load(tmp_path, flows=",Shear,Crating\nShear,,A\nCrating,E,")


def test_areas_keep_their_size_in_any_shape(tmp_path):
    machines = "Dept,Space required (sq m)\nA,18\nB,90"
    a, b = load(tmp_path, machines, "From,To,Trips\nA,B,1", aspect=2).machines
    assert (a.width, a.height) == (6, 3)
    assert (b.width, b.area) == (12, 90)  # no wider than the hall


@pytest.mark.parametrize("path_width", [0, 1.5])
def test_a_door_is_a_point(tmp_path, caplog, path_width):
    machines = "Name,W,H,X,Y\nNorth door,,,4.37,9\nSaw,2,2,9,0"
    problem = load(tmp_path, machines, "From,To,Trips\nNorth door,Saw,1", path_width=path_width)
    assert not warnings(caplog)
    assert gpu_aco.evaluate(problem).cost.handling == pytest.approx(5.63 + 8)
    result = gpu_aco.solve(problem, iterations=10)
    assert not result.faults
    assert result.cost.total < 3.5
    for kind in ("json", "xlsx"):
        problem.save(tmp_path / f"saved.{kind}")
        assert gpu_aco.load(tmp_path / f"saved.{kind}").machines == problem.machines
    result.report(tmp_path / "plan.svg")
    assert "North" in (tmp_path / "plan.svg").read_text()

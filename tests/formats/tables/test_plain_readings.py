"""Tables that look odd but leave no doubt: each gives the shop, and no warning."""

import pytest

import gpu_aco
from tests.support.tables import FLOWS, LIST, MACHINES, book, load, save, volumes, warnings

ROWS = "Shear,Press 2,1200\nShear,Öl-Bad,7.5\nPress 2,Öl-Bad,1200\nÖl-Bad,Crating,1207.5\n"
LID = "Shear > Press 2 > Öl-Bad > Crating"
PIN = "Shear > Öl-Bad > Crating"


def listed(headings, *extras):
    """The list of flows, with further columns."""
    rows = ROWS.splitlines()
    tails = zip(*extras, strict=True)
    return "\n".join(
        [
            headings,
            *(",".join(map(str, (row, *tail))) for row, tail in zip(rows, tails, strict=True)),
        ]
    )


FLOW_TABLES = {
    "a yearly total": listed("From,To,Moves,Annual transport cost", [9600, 40, 9000, 7000]),
    "a total in money": listed("From,To,Trips,Total handling cost (EUR)", [96, 4, 90, 70]),
    "a value beside pieces": listed("From,To,Pieces,Amount (€)", [9600, 40, 9000, 7000]),
    "money in the cells": listed("From,To,Qty,Amount", ["$9600", "$40", "$9000", "$7000"]),
    "a pivot table": "Details,,Values,\n" + listed("From,To,Trips,Weight", [1] * 4),
    "pieces under Values": f"From,To,Values\n,,Pieces\n{ROWS}",
    "loads under another group": "Route,,Traffic,\n" + listed("From,To,Loads,Weight", [1] * 4),
    "notes below": f"From,To,Trips\n{ROWS}\nCounted by the day shift in May\nAsk Planning first\n",
    "a table below": f"From,To,Trips\n{ROWS}\nVehicle,Speed,Cost\nForklift,8,40\nCart,4,2\n",
    "subtotals": "From,To,Trips\nShear,Press 2,1200\nShear,Öl-Bad,7.5\nShear Ergebnis,,1207.5\n"
    "Press 2,Öl-Bad,1200\nSubtotal,,1200\nÖl-Bad,Crating,1207.5\n,,1207.5\nGrand Total,,3615",
    "senders named once": "From,To,Trips\nShear,Press 2,1200\n,Öl-Bad,7.5\nPress 2,Öl-Bad,1200\n"
    "Öl-Bad,Crating,1207.5",
    "two rows of headings": f"Station,,Volume\nFrom,To,Trips\n{ROWS}",
    "a triangle flush left": ",Shear,Press 2,Öl-Bad,Crating\nShear,x,1200,7.5,0\n"
    "Press 2,x,1200,0\nÖl-Bad,x,1207.5\nCrating,x",
    "senders across": ",,Source,,\n,,Shear,Press 2,Öl-Bad\nDestination,Press 2,1200,,\n"
    ",Öl-Bad,7.5,1200,\n,Crating,,,1207.5",
    "routes under any heading": f"SKU,Units per year,Werdegang\nLid,1200,{LID}\nPin,7.5,{PIN}",
    "a dash in a name": "Part,Qty,Route\nLid,1200,Shear - Press 2 - Öl-Bad - Crating\n"
    "Pin,7.5,Shear - Öl-Bad - Crating",
    "prefixes, out of order": "JobOper_PartNum,JobOper_OprSeq,JobOper_ResourceID,JobHead_ProdQty\n"
    "Lid,40,Crating,1200\nPin,30,Crating,7.5\nLid,20,Press 2,1200\nLid,10,Shear,1200\n"
    "Pin,10,Shear,7.5\nLid,30,Öl-Bad,1200\nPin,20,Öl-Bad,7.5",
    "dotted prefixes": "r.item_no,r.step_no,wc.work_center,d.annual_qty\nLid,2,Press 2,1200\n"
    "Lid,1,Shear,1200\nLid,3,Öl-Bad,1200\nLid,4,Crating,1200\nPin,1,Shear,7.5\nPin,3,Crating,7.5\n"
    "Pin,2,Öl-Bad,7.5",
    "products over their operations": "Article,Demand,Step,Workstation\nLid,1200,,\n,,1,Shear\n"
    ",,2,Press 2\n,,3,Öl-Bad\n,,4,Crating\nPin,7.5,,\n,,1,Shear\n,,2,Öl-Bad\n,,3,Crating",
    "parts of one family": "Family,Item no,Machine,Qty\nSmall,Lid,Shear,1200\n"
    "Small,Lid,Press 2,1200\nSmall,Lid,Öl-Bad,1200\nSmall,Lid,Crating,1200\nSmall,Pin,Shear,7.5\n"
    "Small,Pin,Öl-Bad,7.5\nSmall,Pin,Crating,7.5",
    "pieces per pallet": f"Part,Demand,Pieces per pallet,Route\n"
    f"Lid,48000,40,{LID}\nPin,750,100,{PIN}",
    "a container's size": f"Part,Container qty,Yearly volume,Route\n"
    f"Lid,40,48000,{LID}\nPin,100,750,{PIN}",
    "a load for each leg": "Part,Op,Machine,Demand,Units per move\nLid,1,Shear,2400,2\n"
    "Lid,2,Press 2,2400,2\nLid,3,Öl-Bad,2400,2\nLid,4,Crating,2400,\nPin,1,Shear,75,10\n"
    "Pin,2,Öl-Bad,75,10\nPin,3,Crating,75,",
    "demand beside": f"Part,Route,,SKU,Forecast\nLid,{LID},,Pin,7.5\nPin,{PIN},,Lid,1200",
    "demand below": f"Part,Route\nLid,{LID}\nPin,{PIN}\n\nPart,Demand\nPin,7.5\nLid,1200",
}


@pytest.mark.parametrize("kind", FLOW_TABLES)
def test_flows(tmp_path, caplog, kind):
    assert volumes(load(tmp_path, flows=FLOW_TABLES[kind])) == FLOWS
    assert not warnings(caplog)


SHOP = "Shear,3,1.5,0,0,250\nPress 2,2,2,8,0,1500\nÖl-Bad,1,2.5,0,5,80.5\nCrating,2,2,9,6,0\n"
MACHINE_TABLES = {
    "two rows of headings": "Asset,Footprint,,Location,,Relocation\n"
    f",Length,Width,X,Y,cost\n{SHOP}",
    "a table below": f"Name,W,H,X,Y,Move cost\n{SHOP}\nTrade,Wage,Hours\nFitter,31,8\nRigger,35,8",
    "a price beside": "Name,W,H,X,Y,Move cost,Cost (new)\n" + SHOP.replace("\n", ",90000\n"),
    "centres": "Name,W,H,Centre X,Centre Y,Move cost\nShear,3,1.5,1.5,0.75,250\n"
    "Press 2,2,2,9,1,1500\nÖl-Bad,1,2.5,0.5,6.25,80.5\nCrating,2,2,10,7,0",
    "units in a column": "Name,W,H,UoM,X (m),Y (m),Move cost\nShear,3000,1500,mm,0,0,250\n"
    "Press 2,2,2,m,8,0,1500\nÖl-Bad,100,250,cm,0,5,80.5\nCrating,2,2,m,9,6,0",
    "prefixes": f"EQ.NAME,EQ.WIDTH,EQ.DEPTH,LOC.X,LOC.Y,EQ.MOVE_COST\n{SHOP}",
}


@pytest.mark.parametrize("kind", MACHINE_TABLES)
def test_machines(tmp_path, caplog, kind):
    assert load(tmp_path, MACHINE_TABLES[kind], floor="12x9m").machines == load(tmp_path).machines
    assert not warnings(caplog)


def machines_named(*names):
    return [["Name", "Width", "Height"], *([name, 1, 1] for name in names)]


def test_names_like_headings_make_no_second_row_of_headings(tmp_path):
    ratings = "From,To,Rating\nSource,Sink,A\nMill,Sink,E"
    problem = load(tmp_path, machines_named("Source", "Mill", "Sink"), ratings)
    assert volumes(problem) == {("Source", "Sink"): 4, ("Mill", "Sink"): 3}


@pytest.mark.parametrize(
    ("product", "first", "routing"),
    [
        ("Part", "Source", "Product,Step 1,Step 2\nPart,Source,Sink"),
        ("FT", "M", "Product,Machine\nFT,M\nFT,Sink"),
        ("Part 1", "10", "Product,Route\nPart 1,10 > 20 > 10 > Sink"),
    ],
)
def test_a_first_routing_is_read_whatever_its_names(tmp_path, caplog, product, first, routing):
    demand = save(tmp_path / "demand.csv", [["Product", "Demand"], [product, 5]])
    problem = load(tmp_path, machines_named(first, "20", "Sink"), routing, demand=demand)
    assert volumes(problem)[first, "Sink"] == 5
    assert not warnings(caplog)


def test_a_price_is_no_move_cost(tmp_path):
    problem = load(tmp_path, f"Name,W,H,X,Y,Cost (acquisition)\n{SHOP}")
    assert not any(machine.move_cost for machine in problem.machines)


@pytest.mark.parametrize(
    ("typed", "feet"),
    [("10' 6\"", 10.5), ("10'-4 1/2\"", 10.375), ("10 ft 3 in", 10.25), ('18"', 1.5), ("7′", 7)],  # noqa: RUF001
)
def test_feet_and_inches(tmp_path, typed, feet):
    problem = load(tmp_path, [["Name", "W", "H"], ["A", typed, "2'"]], LIST[:1], floor="40x30ft")
    assert problem.machines[0].width == feet


def test_merged_cells_hold_for_each_of_their_rows(tmp_path, caplog):
    rows = [[*LIST[0], "Weight"], *([*row[:2], row[2] / 2, 2] for row in LIST[1:])]

    def merge(opened):
        opened["Flows"].merge_cells("A2:A3")
        opened["Flows"].merge_cells("D2:D5")

    assert volumes(gpu_aco.load(book(tmp_path, merge, Flows=rows))) == FLOWS
    assert not warnings(caplog)


def test_a_chart_of_distances_is_no_period(tmp_path, caplog):
    names = [row[0] for row in MACHINES[1:]]
    chart = [[None, *names], *([name, 3, 4, 5, 6] for name in names)]
    problem = gpu_aco.load(book(tmp_path, Flows=None, Trips=LIST, **{"Travel distance": chart}))
    assert (volumes(problem), problem.periods, warnings(caplog)) == (FLOWS, (), [])


def test_an_escaped_line_break_makes_no_other_product(tmp_path):
    rows = [["Part", "Machine", "Qty"], ["Lid_x000D_", "Shear", 5], ["Lid", "Crating", 5]]
    assert volumes(gpu_aco.load(book(tmp_path, Flows=rows))) == {("Shear", "Crating"): 5}

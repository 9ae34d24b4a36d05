"""A doubt gets one warning. It names the place, and the first flag that it shows ends it."""

import re
from functools import partial

import pytest

import gpu_aco
from gpu_aco import InputError
from tests.support.tables import (
    FLOWS,
    LIST,
    MACHINES,
    book,
    edited,
    load,
    offered,
    volumes,
    warnings,
)

PAIR = "From,To,Trips\nShear,Crating,4"
TWINS = "Name,W,H\nSaw,1,1\nDrill,1,1\nSaw-Drill,1,1\nPack,1,1"
DOUBTS = {  # the machines, the flows, and what the warning says
    "a cost per piece": (
        MACHINES,
        "From,To,Qty,Unit cost\nShear,Crating,4,2",
        "column D: 'Unit cost'",
    ),
    "a cost left out": (
        MACHINES,
        "From,To,Qty,Forklift rate\nShear,Crating,4,2",
        "column D: .*not read",
    ),
    "only money": (MACHINES, "From,To,Amount (USD)\nShear,Crating,4", "column C: .*it is money"),
    "a batch": (
        MACHINES,
        "Part,Qty,Lot size,Route\nA,90,30,Shear>Crating",
        "column C: .*each piece",
    ),
    "a symmetric chart": (MACHINES, ",Shear,Crating\nShear,,4\nCrating,4,", "symmetric"),
    "a triangle": (
        MACHINES,
        ",Press 2,Öl-Bad,Crating\nShear,1,2,3\nPress 2,4,5\nÖl-Bad,6",
        "upper triangle",
    ),
    "alternatives": (MACHINES, "Qty,Route\n4,Shear > Press 2/Öl-Bad > Crating", "alternatives"),
    "a name or a route": (TWINS, "Qty,Route\n4,Saw-Drill\n2,Drill-Pack", "row 2, .*'Saw-Drill'"),
    "no demand": (
        MACHINES,
        "Part,Route\nLid,Shear>Crating\nPin,Crating>Shear\n\nPart,Demand\nLid,4",
        "row 3: .*no demand",
    ),
    "a bare cost": ("Name,W,H,Cost\nShear,1,1,900\nCrating,1,1,50", PAIR, "column D: 'Cost'"),
    "a count": ("Name,W,H,Units\nShear,1,1,2\nCrating,1,1,1", PAIR, "column D: .*identical"),
    "bolted down": (
        "Name,W,H,X,Y,Bolted\nShear,1,1,0,0,yes\nCrating,1,1,3,0,no",
        PAIR,
        "column F: .*every machine may move",
    ),
    "areas": ("Department,Area (m2)\nShear,12\nCrating,6", PAIR, "row 2: .*square"),
    "a hall in metres": ("Name,W (cm),H (cm)\nShear,300,150\nCrating,90,90", PAIR, "holds none"),
    "places in metres": (
        "Name,W (mm),H (mm),X,Y\nShear,900,900,1,1\nCrating,900,900,8,5",
        PAIR,
        "column D: .*one spot",
    ),
    "perhaps centres": (
        "Name,W,H,X,Y\nShear,4,2,10,1\nCrating,2,2,1,8",
        PAIR,
        "fit better if they were centres",
    ),
}


def check_settled(read, caplog, said):
    read()
    (warning,) = warnings(caplog)
    assert re.search(said, warning), warning
    read(**offered(warning)[0])
    assert not warnings(caplog)
    return offered(warning)


@pytest.mark.parametrize("kind", DOUBTS)
def test_in_text_tables(tmp_path, caplog, kind):
    machines, flows, said = DOUBTS[kind]
    floor = "12x9m" if kind == "places in metres" else "12x9"

    def read(**keywords):
        return load(tmp_path, machines, flows, **({"floor": floor} | keywords))

    check_settled(read, caplog, said)


def test_hidden_rows_count_until_they_are_left_out(tmp_path, caplog):
    def hide(opened):
        opened["Flows"].row_dimensions[3].hidden = True

    read = partial(gpu_aco.load, book(tmp_path, hide))
    keep, leave_out = check_settled(read, caplog, "'Flows': hidden rows .*: 3")
    assert volumes(read(**keep)) == FLOWS
    assert volumes(read(**leave_out)).keys() == FLOWS.keys() - {("Shear", "Öl-Bad")}


def test_a_hidden_column_is_named(tmp_path, caplog):
    def hide(opened):
        opened["Machines"].column_dimensions["F"].hidden = True

    check_settled(partial(gpu_aco.load, book(tmp_path, hide)), caplog, "column F is hidden")


def test_a_hidden_sheet_is_no_period_until_it_is_called_one(tmp_path, caplog):
    def hide(opened):
        opened["Flows 2025"].sheet_state = "hidden"

    path = book(tmp_path, hide, Flows=None, **{"Flows 2025": LIST[:2], "Flows 2026": LIST})
    read = partial(gpu_aco.load, path)
    keep, leave_out = check_settled(read, caplog, "'Flows 2025': .*hidden, and is not read")
    assert [period.name for period in read(**keep).periods] == ["2025", "2026"]
    assert volumes(read(**leave_out)) == volumes(read()) == FLOWS


def test_figures_set_off_below_a_table_are_named(tmp_path, caplog):
    flows = f"{PAIR}\n\nSpare,,7"
    load(tmp_path, flows=flows)
    (warning,) = warnings(caplog)
    assert "row 4: this is set off from the table" in warning
    load(tmp_path, flows=flows, **offered(warning)[1])
    assert not warnings(caplog)


def test_a_table_without_rows_is_named(tmp_path, caplog):
    load(tmp_path, flows=LIST[:1])
    assert "flows.csv: the table has no flows" in warnings(caplog)[0]


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([LIST[0], ["#N/A"] * 3, LIST[1]], "row 2, column A"),
        ([*LIST, [], ["#VALUE!"] * 3], "row 7, column A"),
        ([[None, "Shear", "Crating"], ["Shear", 0, 1], ["#NAME?"] * 3], "row 3, column A"),
    ],
)
def test_errors_are_refused_wherever_they_stand(tmp_path, rows, place):
    with pytest.raises(InputError, match=f"'Flows', {place}: it holds the error #"):
        gpu_aco.load(book(tmp_path, Flows=rows))


def test_zeros_that_were_never_calculated_are_refused(tmp_path):
    path = book(tmp_path, Flows=[LIST[0], ["Shear", "Crating", "=2*3"]])
    with pytest.raises(InputError, match="row 2, column C: its formula has no stored value"):
        gpu_aco.load(edited(path, b"<v />", b"<v>0</v>"))


def test_any_column_or_sheet_can_be_explained(tmp_path, caplog):
    path = book(tmp_path, Flows=None, Blatt=[["Abgang", "Zugang", "n", "Trips"], *LIST[1:]])
    columns = {"Abgang": "from", "Blatt:zugang": "to", "C": "amount", "Trips": "ignore"}
    assert volumes(gpu_aco.load(path, sheets={"blatt": "flows"}, columns=columns)) == FLOWS
    assert not warnings(caplog)


def test_places_can_be_called_centres(tmp_path):
    text = "Name,W,H,X,Y,Rotation\nA,4,2,5,5,90"
    assert load(tmp_path, text, LIST[:1], places="centres").machines[0].at == (4, 3, 90)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sheets": {"Flow": "ignore"}}, "there is no sheet 'flow'. Did you mean 'Flows'"),
        ({"sheets": {"Flows": "flwos"}}, "no kind of sheet. Did you mean 'flows'"),
        ({"columns": {"Amonut": "weight"}}, "there is no column .* Did you mean 'Amount'"),
        ({"columns": {"Amount": "wieght"}}, "no heading that is understood"),
        ({"rows": {"Flows:two": "ignore"}}, "must be like 4"),
        ({"places": "middle"}, "must be one of corners, centres"),
        ({"closeness": {"B": 1}}, "must be one of A, E"),
    ],
)
def test_a_statement_that_fits_nothing_is_refused(tmp_path, keywords, message):
    with pytest.raises(InputError, match=message):
        gpu_aco.load(book(tmp_path), **keywords)

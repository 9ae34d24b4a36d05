"""Every shape of flows gives the same problem, or a message that says where the doubt is."""

import logging
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_aco import InputError
from tests.support.tables import FLOWS, delimited, load, volumes

SHAPES = {
    "list, with a title, a total and other columns": """Week 12, day shift

No.,Source machine,Destination,Trips per week,Distance (m),Weight (kg),Remarks
1,shear,PRESS2,"1,200",8,40,
2,Shear,O\u0308l\u2013Bad,7.5,,,"by hand, mostly"
No.,Source machine,Destination,Trips per week,Distance (m),Weight (kg),Remarks
3,Press\u00a02,Öl-Bad,1200
4,Öl-Bad,Crating,1207.5
5,Crating,Shear,-
,Total,,3615
* Counted in March
""",
    "list with weights": "To;From;Qty;Cost per m\nPress 2;Shear;600;2\nÖl-Bad;Shear;15;0,5\n"
    "Öl-Bad;Press 2;1.200;\nCrating;Öl-Bad;1 207,5;1",
    "list without headings": delimited([*pair, amount] for pair, amount in FLOWS.items()),
    "chart in any order": """,,To,,,,
,From,Crating,Öl-Bad,Total out,Press 2,Shear
,Öl-Bad,1207.5,x,1207.5,,
,Crating,\\,,0,–,0
,Shear,,7.5,1207.5,1200,—
,Press 2,,1200,1200,99,
,Total in,1207.5,1207.5,3615,1200,
""",
    "chart of columns that send": "To \\ From,Shear,Press 2,Öl-Bad\nPress 2,1200\n"
    "Öl-Bad,7.5,1200\nCrating,,,1207.5",
    "chart labelled on the right": "Press 2,Öl-Bad,Crating,From\n1200,7.5,,Shear\n,1200,,Press 2\n"
    ",,1207.5,Öl-Bad",
    "chart without a corner": "Press 2,Öl-Bad,Crating\nShear,1200,7.5,0\nPress 2,0,1200,0\n"
    "Öl-Bad,0,0,1207.5",
    "chart with spaces": '        "Press 2" Öl-Bad Crating\nShear 1200  7.5  0\nPress2 - 1200 0\n'
    "Öl-Bad  0  0  1207.5",
    "matrix": "0,1200,7.5,0\n0,0,1200,0\n0,0,0,1207.5\n0,0,0,0",
    "matrix with blanks": ",1200,7.5,\n,,1200,\n,,,1207.5\n,,,",
    "matrix with a count and commas": "4\n0 1200 7,5 0\n0 0 1200 0\n\n0 0 0 1207,5\n0 0 0 0",
    "matrix with tabs": "Flows\n-\t1200\t7.5\t\n\t-\t1200\t\n\t\t-\t1207.5\n\t\t\t-",
    "ragged triangle": "1200 7.5 0\n1200 0\n1207.5",
    "routes": "Part,Annual demand,Routing\nLid,1200,Shear -> Press 2 → Öl-Bad > Crating\n"
    "Pin,7.5,Shear-Öl-Bad-Öl-Bad-Crating\nTotal,1207.5,",
    "routes with other separators": "Route;Volume\nShear, Press 2, Öl-Bad, Crating;1200\n"
    '"shear öl-bad crating";7,5',
    "routes across columns": "Part,Op 1,Op 2,Op 4,Op 3,Qty\nLid,Shear,Press 2,Crating,Öl-Bad,1200"
    "\nPin,Shear,-,Crating,Öl-Bad,7.5",
    "routes that run on": "Product,Qty,Route\nLid,1200,Shear,Press 2,Öl-Bad,Crating\n"
    "Pin,7.5,Shear,Öl-Bad,Crating",
    "operations": "Part no.,Operation,Op no.,Work center,Qty/yr\nLid,Dip,100,Öl-Bad,1200\n"
    "Pin,Cut,5E0,Shear,7.5\n"
    "Lid,Cut,10,Shear,1200\nLid,Form,20,Press 2,1200\nPin,Pack,9,Crating,7.5\n"
    "Lid,Pack,110,Crating,1200\nPin,Dip,7,Öl-Bad,7.5\nLid,Trim,30,Press 2,1200",
    "operations under their product": "Product,Quantity,Machine\nLid,1200,Shear\n,,Press 2\n"
    ",,Öl-Bad\n,,Crating\n\nPin,7.5,Shear\n,,Öl-Bad\n,,Crating",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(tmp_path, caplog, shape):
    with caplog.at_level(logging.INFO):
        assert volumes(load(tmp_path, flows=SHAPES[shape])) == FLOWS
    (notice,) = (message for message in caplog.messages if "flows.csv" in message)
    word = shape.split()[0].strip(",")
    assert {"routes": "routings", "ragged": "matrix"}.get(word, word) in notice


def test_a_symmetric_chart_counts_both_ways_and_says_so(tmp_path, caplog):
    found = volumes(load(tmp_path, flows=",Shear,Crating\nShear,,4\nCrating,4,"))
    assert found == {("Shear", "Crating"): 4, ("Crating", "Shear"): 4}
    assert "symmetric, and both directions count" in caplog.text


FAULTS = {
    "From,To,Amount\nShear,Crateing,1": "row 2, column B: .*Did you mean 'Crating'",
    "From,To,Amount\nShear,Crating,": "row 2, column C: the amount is missing",
    "From,To,Amount\nShear,Crating,n/a": "row 2, column C: the amount must be a number",
    "From,To,Amount\n,Crating,4": "row 2, column A: the machine is missing",
    "From,To,Amount\nShear,Crating,-4": "row 2, column C: must not be negative",
    "From,To,Amount\nShear,Crating,12%": "row 2, column C: .*must be a number",
    "From,To,Amount\nShear,Crating,7,5": "row 2, column D: this row has more cells",
    "From;To;Amount\nShear;Crating;1.200": "row 2, column C: '1.200' could be 1.2 or 1200",
    "From,To,Qty,Demand\nShear,Crating,1,2": "row 1, column D: both this and column C",
    "From,To,Colour\nShear,Crating,1": "row 1: no heading gives the amount",
    'From,To,Amount\nShear,"Crating,1\n': "row 2: its quotes do not pair up",
    ",Shear,Crating,Oven\nShear,,1,2": "row 1, column D: there is no machine named 'Oven'",
    ",Shear,Crating\nShear,,1\nOven,2,": "row 3, column A: there is no machine named 'Oven'",
    ",Shear,Crating\nShear,,1\n,2,": "row 3, column A: the machine is missing",
    ",Shear,Crating\nShear,,1\nshear,,2": "row 3, column A: 'Shear' is in the chart twice",
    ",Shear,Crating\nShear,,many": "row 2, column C: the amount must be a number",
    ",Shear,Crating\nShear,,1,5": "row 1, column D: the machine is missing",
    "Shear Crating Öl-Bad\nShear 0 1 2\nCrating 3 0": "row 3: .*a blank cannot be seen",
    "0,1,2\n0,0,3\n0,0,0": "row 1: .*each of the 4 machines, but this has 3 rows",
    "0 1 2 3\n0 0 3\n0 0 0 1\n0 0 0 0": "row 1: a matrix without labels needs",
    "Product,Qty,Route\nLid,5,Shear > Oven": "row 2, column C: there is no machine named 'Oven'",
    "Product,Qty,Route\nLid,5,": "row 2, column C: the route is missing",
    "Part,Op,Machine,Qty\nLid,1,Shear,5\nLid,1,Crating,5": "row 3, column B: .*in row 2 too",
    "Part,Op,Machine,Qty\nLid,1,Shear,5\nLid,2,Crating,4": "row 3, column D: .*another quantity",
    "just\nsome\nwords": "row 1: not a table of flows",
    "\n \n": "the file is empty",
}


@pytest.mark.parametrize("text", FAULTS)
def test_faults_name_their_place(tmp_path, text):
    with pytest.raises(InputError, match=f"flows.csv: {FAULTS[text]}"):
        load(tmp_path, flows=text)


NUMBERED = "Name,Width,Height\n001,1,1\n2,1,1\n3,1,1"


@pytest.mark.parametrize(
    "flows",
    [
        ",1,2,3\n1,0,5,0\n2,0,0,2\n3,0,0,0",
        "0,1,2,3\n1,0,5,0\n2,0,0,2\n3,0,0,0",
        "From/To,3,2.0\n1,,5\n2,2,",
        "0,5,0\n0,0,2\n0,0,0",
        "from,to,amount\n1,2,5\n2,3,2",
        "1,2,5\n2,3,2",
        "Qty,Route\n5,1-2\n2,2 3",
        {"Sheet": [[None, 1, 2, 3], [1, None, 5], [2, None, None, 2]]},
    ],
)
def test_machines_that_are_numbered(tmp_path, flows):
    assert volumes(load(tmp_path, NUMBERED, flows)) == {("001", "2"): 5, ("2", "3"): 2}


def test_what_could_be_two_things_is_neither(tmp_path):
    with pytest.raises(InputError, match="row 1: these numbers could be machines or amounts"):
        load(tmp_path, NUMBERED, "1,2,3\n2,3,1\n3,1,2")
    with pytest.raises(InputError, match="row 2, column B: the route could be"):
        load(tmp_path, "Name,W,H\nA,1,1\nB,1,1\nA-B,1,1\nC,1,1", "Qty,Route\n5,A-B-C")


def test_flows_may_use_a_column_of_codes(tmp_path):
    machines = "Code,Description,L,W\nL1,Lathe,2,1\nL2,Lathe,2,1\nS1,Saw,1,1"
    assert volumes(load(tmp_path, machines, "from,to,trips\nSaw,l2,3")) == {("S1", "L2"): 3}
    with pytest.raises(InputError, match="'Lathe' could be any of 'L1', 'L2'"):
        load(tmp_path, machines, "from,to,trips\nSaw,Lathe,3")


NAMES = ["Saw", "CNC 1", "CNC-2", "Fräse", "旋盤", "101", "7", "Wash, dry", 'Q"A', "Ωven"]


def as_rows(shape, products, names, pairs):
    """Numbers are floats here, so that they can be told from names."""
    if shape == "list":
        return [["From", "To", "Trips"], *([*pair, amount] for pair, amount in pairs.items())]
    if shape == "chart":
        rows = [[a, *(pairs.get((a, b), "") for b in names[::-1])] for a in names]
        return [["From \\ To", *names[::-1]], *rows]
    if shape == "matrix":
        return [[pairs.get((a, b), 0.0) for b in names] for a in names]
    if shape == "route":
        return [["Qty", "Route"], *([amount, " > ".join(stops)] for stops, amount in products)]
    if shape == "steps":
        return [["Qty", *(f"Step {k}" for k in range(1, 7))], *([q, *s] for s, q in products)]
    rows = [
        [f"P{p}", str(10**k), stop, amount]
        for p, (stops, amount) in enumerate(products)
        for k, stop in enumerate(stops)
    ]
    return [["Part", "Op", "Machine", "Qty"], *rows[::-1]]


def test_tabs_part_a_chart_though_spaces_and_commas_would_find_more_numbers(tmp_path):
    names = ["Wash, dry", "CNC 1", "CNC 2", "CNC 3"]
    rows = [["", *names], *([name, "", "", "", ""] for name in names)]
    rows[2][1] = "1,25"
    machines = [["Name", "Width", "Height"], *([name, 1, 1] for name in names)]
    assert volumes(load(tmp_path, machines, delimited(rows, "\t"))) == {
        ("CNC 1", "Wash, dry"): 1.25
    }


@settings(max_examples=250)
@given(st.data())
def test_any_flows_in_any_shape_and_spelling(tmp_path_factory, data):
    names = data.draw(st.lists(st.sampled_from(NAMES), min_size=4, max_size=7, unique=True))
    route = st.lists(st.sampled_from(names), min_size=2, max_size=6, unique=True)
    amounts = st.integers(1, 40_000).map(lambda n: n + 0.25)
    products = data.draw(st.lists(st.tuples(route, amounts), min_size=1, max_size=4))
    pairs = {}
    for stops, amount in products:
        for pair in pairwise(stops):
            pairs[pair] = pairs.get(pair, 0) + amount
    shape = data.draw(st.sampled_from(["list", "chart", "matrix", "route", "steps", "operations"]))
    marks = data.draw(st.sampled_from(["..", ",.", ".,", " ,", "'."]))
    spell = data.draw(st.sampled_from([str, str.upper, " {} ".format]))

    def typed(cell):
        if isinstance(cell, str):
            return spell(cell) if cell in names else cell
        group = "" if marks == ".." else marks[0]
        return f"{cell:,.2f}".translate({ord(","): group, ord("."): marks[1]})

    margin = [""] * data.draw(st.integers(0, 2))
    rows = [[*margin, *map(typed, row)] for row in as_rows(shape, products, names, pairs)]
    rows = [["Hall 2; spring, 2026"], []] * data.draw(st.integers(0, 1)) + rows + [[""] * 3]
    separator = data.draw(st.sampled_from([",", ";", "\t", "|", None]))
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
    flows = delimited(rows, separator).encode(encoding) if separator else {"Data": rows}
    machines = [["Name", "Width", "Height"], *([name, 1, 1] for name in names)]
    assert volumes(load(tmp_path_factory.mktemp("t"), machines, flows)) == pairs

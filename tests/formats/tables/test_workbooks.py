"""Workbooks: as people keep them, as gpu-aco writes them, and as they should not be."""

import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import InputError, Problem, _limits
from gpu_aco._api.problem import data_of
from tests.formats.test_problems import SAMPLES
from tests.support.problems import box, flow, machine, random_shop, shop
from tests.support.tables import FLOOR, FLOWS, LIST, MACHINES, edited, load, save, volumes


def parts(problem):
    return {
        key: value
        for key, value in vars(data_of(problem)).items()
        if key not in ("source", "places", "files")
    }


def test_a_format_1_workbook_opens_whole():
    assert parts(gpu_aco.load(SAMPLES / "problem-1.xlsx")) == parts(
        gpu_aco.load(SAMPLES / "problem-1.json")
    )


texts = st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=6).filter(str.strip)
awkward = ["=1+1", "Total", "saw", "SAW", " saw", "007", "7", "-", '"a"', "_x000D_", "#N/A", "Name"]
awkward += ["Weight", "Zone"]
lengths = st.floats(1e-3, 1e6)


@st.composite
def documents(draw):
    names = draw(st.lists(texts | st.sampled_from(awkward), min_size=2, max_size=5, unique=True))
    document = random_shop(draw(st.integers(0, 99)), machines=2) if draw(st.booleans()) else None
    if document:
        return document
    zones = {
        name: [box(*draw(st.tuples(*[lengths] * 4)))] * (k % 3) for k, name in enumerate(names)
    }
    machines = [
        machine(name, draw(lengths), draw(lengths), (draw(st.floats(-9, 9)), 0, 90), zone=name)
        for name in names
    ]
    flows = [flow(a, names[0], draw(lengths), weight=draw(lengths | st.just(0))) for a in names]
    apart = [{"a": names[0], "b": names[1], "distance": draw(lengths)}]
    labels = {"name": draw(texts), "unit": draw(st.none() | texts | st.just(""))}
    return shop(draw(lengths), 5, machines, flows, apart, zones=zones) | labels


@settings(max_examples=60)
@given(documents(), st.sampled_from(["xlsx", "xlsx", "json"]))
def test_nothing_is_lost_on_a_round_trip(tmp_path_factory, document, kind):
    problem, path = Problem.from_dict(document), tmp_path_factory.mktemp("t") / f"p.{kind}"
    problem.save(path)
    assert parts(gpu_aco.load(path)) == parts(problem)


@pytest.mark.parametrize("name", ["X", "Length", "Kind", "m"])
def test_an_empty_zone_named_like_a_heading_comes_back(tmp_path, name):
    problem = Problem.from_dict(shop(5, 5, [machine("Saw")], zones={name: []}))
    problem.save(tmp_path / "p.xlsx")
    assert parts(gpu_aco.load(tmp_path / "p.xlsx")) == parts(problem)


def test_names_are_not_formulas(tmp_path):
    Problem.from_dict(shop(5, 5, [machine("=1+1")])).save(tmp_path / "p.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "p.xlsx")["Machines"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_sheets_are_found_by_name_or_by_content(tmp_path):
    named = save(tmp_path / "a", {"From-To": LIST, "Hall": FLOOR, "Equipment list": MACHINES})
    plain = save(tmp_path / "b", {"Cover": [["Plan 2027"]], "One": LIST, "Two": MACHINES})
    for problem in (
        gpu_aco.load(named),
        gpu_aco.load(plain, floor=(12, 9)),
        gpu_aco.load(machines=plain, flows=plain, floor="12x9"),
        gpu_aco.load(machines=f"{plain}:two", flows=f"{named}:From-To", floor="12x9"),
    ):
        assert (problem.floor.box, volumes(problem)) == ((0, 0, 12, 9), FLOWS)
        assert problem.machines == load(tmp_path).machines


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Floor": []}, "the hall's size is missing"),
        ({"Floor": [["Width", 5]]}, "sheet 'Floor': needs the hall's Width and Height"),
        ({"Floor": [*FLOOR, ["Format", 4]]}, "Upgrade"),
        ({"Flows": []}, "no sheet of flows"),
        ({"Routings": LIST}, "could be on any of 'Flows', 'Routings'"),
        ({"Flows": [LIST[0], ["Shear", "Crating", "#REF!"]]}, "'Flows', row 2, column C: .*#REF!"),
        ({"Flows": [LIST[0], ["Shear", "Crating", "=2*3"]]}, "row 2, column C: .*no stored value"),
        ({"Flows": [LIST[0], [datetime.date(2026, 1, 2), "Shear", 1]]}, "column A: .*a date"),
        ({"Areas": [["Kind", "X", "Y", "W", "H"], ["pit", 0, 0, 1, 1]]}, "blocked, aisle or zone"),
        ({"Separations": [["A", "B", "Gap"], ["Shear", "shear", 1]]}, "row 2: .*from itself"),
    ],
)
def test_faults_name_their_place(tmp_path, sheets, message):
    path = save(tmp_path / "shop", {"Floor": FLOOR, "Machines": MACHINES, "Flows": LIST} | sheets)
    with pytest.raises(InputError, match=f"shop.xlsx: .*{message}"):
        gpu_aco.load(path)


def test_a_formula_counts_as_its_stored_value(tmp_path):
    flows = [[*LIST[0], "Checked"], ["Shear", "Crating", "=2*3", datetime.date(2026, 1, 2)]]
    path = save(tmp_path / "shop", {"Floor": FLOOR, "Machines": MACHINES, "Flows": flows})
    problem = gpu_aco.load(edited(path, b"<f>2*3</f><v />", b"<f>2*3</f><v>6</v>"))
    assert volumes(problem) == {("Shear", "Crating"): 6}


def test_damaged_and_oversized_files(tmp_path):
    def book():
        return save(tmp_path / "shop", {"Floor": FLOOR, "Machines": MACHINES, "Flows": LIST})

    (tmp_path / "cut.xlsx").write_bytes(book().read_bytes()[:900])
    with pytest.raises(InputError, match=r"cut\.xlsx: not a readable"):
        gpu_aco.load(tmp_path / "cut.xlsx")
    with pytest.raises(InputError, match="not a readable"):
        gpu_aco.load(edited(book(), b"</sheetData>", b"</row>"))
    with pytest.raises(InputError, match="over the limit of 100 MiB"):
        gpu_aco.load(edited(book(), b"<sheetData>", b"<sheetData>" + b" " * 40 * 2**20))
    wide = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (n, n) for n in range(9, 400))
    with pytest.raises(InputError, match="spans more than 5,000,000 cells"):
        gpu_aco.load(edited(book(), b"</sheetData>", wide + b"</sheetData>"))
    with pytest.raises(InputError, match="more than the limit of 5,000,000 cells"):
        load(tmp_path, flows="1,2\n" * (_limits.TABLE_CELLS // 2 + 1))

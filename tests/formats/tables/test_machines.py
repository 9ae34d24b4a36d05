"""The equipment list, as people save it."""

import pytest

from gpu_aco import InputError
from tests.support.tables import FLOWS, LIST, MACHINES, delimited, load, volumes

CLEAN = delimited(MACHINES)
GERMAN = """Halle 3, Stand März;;;;;;

;Maschine;Länge [m];Breite [m];Höhe [m];X-Position;Y-Position;Umzugskosten (€)
;Shear;3;1,5;2,2;0;0;250,-
;Press 2;2;2;4;8;0;1.500
;;;;;;;
;Öl-Bad;1;2,5;1;0;5;80,50 €
;Crating;2;2;1;9;6;-
;Summe;8;8;;;;1.830,50
"""
SPELLINGS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "cp850")},
    "german": GERMAN.encode("cp1252"),
    "old mac line ends": CLEAN.replace("\r\n", "\r"),
    "declared separator": "sep=|\n" + delimited(MACHINES, "|"),
    "all quoted, and spaced": delimited(MACHINES, quoting=1).replace('","', '" , "'),
    "tabs": delimited(MACHINES, "\t"),
    "spaces": delimited(MACHINES, " "),
    "workbook": {"Sheet1": [["Equipment"], [], *([None, *row] for row in MACHINES)]},
    "width and depth": "equipment_name,Depth,Width,Height,posX,posY,Relocation cost (k$),Owner\n"
    "Shear,1.5,3,9,0,0,0.25,Cutting\nPress 2,2,2,9,8,0,1.5,\nÖl-Bad,2.5,1,9,0,5,0.0805,\n"
    "Crating,2,2,9,9,6,,",
    "mixed units": "Machine,Length,Width,X,Y,Cost to move\n,(mm),cm,m,m,EUR\n"
    'Shear,"3,000",150,0,0,$250\nPress 2,2 m,200,8,0,"1,500.00"\nÖl-Bad,1000,250,0,5,80.5\n'
    "Crating,2000,200,9,6,n/a",
    "sizes as one": "Name;Size;X;Y;Move cost\nShear;3 x 1,5 m;0;0;250\nPress 2;2×2×4;8;0;1500"
    "\nÖl-Bad;1x2,5;0;5;80,5\nCrating;2*2;9;6;0",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_give_the_clean_files_machines(tmp_path, spelling):
    assert load(tmp_path, SPELLINGS[spelling]).machines == load(tmp_path).machines


def test_the_clean_file(tmp_path):
    problem = load(tmp_path)
    assert [[m.name, m.width, m.height, *m.at[:2], m.move_cost] for m in problem.machines] == (
        MACHINES[1:]
    )
    assert (problem.floor.box, volumes(problem)) == ((0, 0, 12, 9), FLOWS)


def test_options_and_new_machines(tmp_path):
    text = (
        "Name,W,H,X,Y,Angle,Movable,Can rotate,Clearance,Front clearance,In X,In Y\n"
        "A,2,1,1,2,-90°,No,FALSE,0.5,2,0,0.25\nB,1,1,new,,0,,x,,,,"
    )
    a, b = load(tmp_path, text, "from,to,amount").machines
    assert (a.at, a.fixed, a.rotatable, a.input) == ((1, 2, 270), True, False, (0, 0.25))
    assert (a.clearance, b.at, b.rotatable) == ((0.5, 2, 0.5, 0.5), None, True)


def test_the_floors_unit_is_the_problems(tmp_path):
    problem = load(tmp_path, "Name,L (mm),W (mm),X,Y\nA,1100,500,250,0", LIST[:1], "12 x 9,5 m")
    assert (problem.unit, problem.floor.height) == ("m", 9.5)
    assert (problem.machines[0].width, problem.machines[0].at.x) == (1.1, 0.25)


FAULTS = {
    "Name,Width\nA,1": "row 1: no row of headings",
    "Name,W,H": "must list 1 to 2,000 machines, not 0",
    "Name,W,H\nA,1,": "row 2, column C: the height is missing",
    "Name,W,H\nA,0,1": "row 2, column B: must be greater than 0",
    "Name,W,H\nA,1e999,1": "row 2, column B: must be a finite number",
    "Name,W,H\nA,1,1\n,1,1": "row 3, column A: the machine's name is missing",
    "Name,W,H\nSaw,1,1\nsaw ,1,1": "row 3, column A: duplicate name 'saw': row 2",
    "Name,W,H\nA,1,5,2": "row 2, column D: this row has more cells",
    "Name,W,H,X,Y\nA,1,1,3,": "row 2, column E: the y is missing",
    "Name,W,H,Fixed\nA,1,1,maybe": "row 2, column D: must be yes or no",
    "Name,W,H,Fixed\nA,1,1,yes": "row 2: a fixed machine needs an X and a Y",
    "Name,W,H,X,Y,Rotation\nA,1,1,0,0,45": "row 2, column F: the rotation must be",
    "Name,W,H,Qty\nA,1,1,2.5": "row 2, column D: a count must be a whole number",
    "Name,W (mm),H (m),X,Y\nA,1,1,0,0": "row 2, column D: this has no unit",
    "Name;W;H\nA;1,5;2.5\nB;1,250;1": "row 3, column B: '1,250' could be 1.25 or 1250",
    "Name,W,H,X,Y,Fixed\nA,2,2,0,0,y\nB,2,2,1,1,y": r"row 3 \('B'\): overlaps 'A'",
    "Name,W,H\nПилы,1,1".encode("cp1251"): "row 2: not UTF-8, and its code page cannot be told",
    "Name,W,H\n旋盤,1,1".encode("cp932"): "row 2: not UTF-8",
    b"\x89PNG\0\0\0\1": "",
}


@pytest.mark.parametrize("text", FAULTS)
def test_faults_name_their_place(tmp_path, text):
    with pytest.raises(InputError, match=f"machines.csv: {FAULTS[text]}"):
        load(tmp_path, text, LIST[:1])


def test_options_settle_what_a_file_leaves_in_doubt(tmp_path):
    text = "Name;W;H\nПилы;1,250;1".encode("cp1251")
    (machine,) = load(tmp_path, text, LIST[:1], encoding="cp1251", decimal=",").machines
    assert (machine.name, machine.width) == ("Пилы", 1.25)
    with pytest.raises(InputError, match="no encoding named 'zip'"):
        load(tmp_path, encoding="zip")


def test_a_misspelt_heading_is_pointed_out(tmp_path, caplog):
    load(tmp_path, CLEAN.replace("Move cost", "Move cots"))
    assert "row 1, column F: 'Move cots' is not read. Did you mean 'move cost'?" in caplog.text


@pytest.mark.parametrize("floor", ["12", "12x", "0x9", "1,200x9", "12mx9ft", "12x9 furlongs"])
def test_bad_floors(tmp_path, floor):
    with pytest.raises(InputError, match="floor"):
        load(tmp_path, floor=floor)

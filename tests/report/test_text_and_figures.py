"""Users' text stays text, and the figures that stand together agree."""

import csv
import re

import ezdxf
import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from tests.support.problems import box, flow, machine, shop


def evaluated(*names):
    machines = [machine(name, at=(number % 20, number // 20)) for number, name in enumerate(names)]
    return gpu_aco.evaluate(Problem.from_dict(shop(20, 20, machines)))


@pytest.mark.parametrize("separator", ",;|")
def test_no_cell_of_a_csv_is_a_formula_with_any_separator(tmp_path, separator):
    evaluated("a;=1+1", 'b; "@x', "c|-2", "+d").report(tmp_path / "plan.csv")
    rows = csv.reader((tmp_path / "plan.csv").read_text().splitlines(), delimiter=separator)
    assert not [cell for row in rows for cell in row if re.match(r'[ "]*[=+@-]', cell)]


def test_no_name_begins_a_code_in_a_dxf(tmp_path):
    evaluated(r"a\M+182A0", r"b\u+0041", r"%<\AcVar Date>%").report(tmp_path / "plan.dxf")
    texts = [text.dxf.text for text in ezdxf.readfile(tmp_path / "plan.dxf").query("TEXT")]
    assert texts == [r"a\U+005CM+182A0", r"b\U+005Cu+0041", r"%%%<\AcVar Date>%%%"]


def test_no_message_steers_a_terminal(tmp_path, caplog):
    with pytest.raises(InputError, match=r"zones\.a\\x1b\[2J\\u202e"):
        Problem.from_dict(shop(5, 5, [machine("A")], zones={"a\x1b[2J\u202e": [box(0, 0, -1, 1)]}))
    (tmp_path / "m\x1b.csv").write_text("Name,W,H\nA,1,1")
    (tmp_path / "f\x1b.csv").write_text("From,To,Trips")
    gpu_aco.load(machines=tmp_path / "m\x1b.csv", flows=tmp_path / "f\x1b.csv", floor="5x5")
    assert r"f\x1b.csv: the table has no flows" in caplog.text


@pytest.mark.parametrize("kind", ["svg", "pdf", "png"])
def test_a_crowded_picture_has_every_name(tmp_path, caplog, kind):
    result = evaluated(*(f"Grinder <{number}> of the Σ line" for number in range(199)), "Säge $x$")
    result.draw(tmp_path / f"plan.{kind}")
    assert (tmp_path / f"plan.{kind}").stat().st_size > 5000
    assert not caplog.messages
    if kind == "svg":
        text = (tmp_path / "plan.svg").read_text(encoding="utf-8")
        assert all(f"&lt;{number}&gt;" in text for number in range(199))


def test_the_saving_is_the_difference_of_the_costs_as_they_are_shown(tmp_path):
    machines = [machine("A", at=(0, 0), fixed=True), machine("B", at=(9, 0), move_cost=100.45)]
    problem = Problem.from_dict(shop(10, 1, machines, [flow("A", "B", 222.4)]))
    result = gpu_aco.solve(problem, iterations=5)  # from 2,001.6 to 222.4 + 100.45
    assert re.search(r"Today +2,002 +0 +2,002\nNew layout +223 +100 +323\nSaves 1,679", str(result))
    result.report(tmp_path / "plan.html")
    cards = re.findall(r'class="value">([\d,]+)<', (tmp_path / "plan.html").read_text("utf-8"))
    assert cards == ["2,002", "223", "100", "1,679"]

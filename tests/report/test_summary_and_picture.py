"""The summary and the picture."""

import xml.etree.ElementTree as ET

import pytest
from matplotlib.image import imread

import gpu_aco
from gpu_aco._report.labels import Label, fit_label
from gpu_aco._text import amount, table
from tests.support.problems import flow, machine, shop, small_shop
from tests.support.reports import solved


def test_the_summary_gives_both_costs_and_the_moves():
    machines = [
        machine("Dock", at=(0, 0), fixed=True),
        machine("Saw", at=(9, 0), move_cost=100),
        machine("Press", at=(5, 0), move_cost=9000),
    ]
    text = str(solved(shop(10, 1, machines, [flow("Dock", "Saw", 200)])))
    rows = [" ".join(line.split()) for line in text.splitlines()]
    assert "Today 1,800 0 1,800" in rows
    assert "New layout 200 100 300" in rows
    assert "Saves 1,500 (83.3%), after paying for the moves." in rows
    assert "Saw 9, 0 1, 0 100" in rows
    assert "Press" not in text


def test_no_saving_is_claimed_against_an_incomplete_layout():
    document = small_shop()
    document["machines"].append(machine("Robot"))
    text = str(solved(document))
    assert "leaves out the flows of what is new: 'Robot'" in text
    assert "Saves" not in text


def test_names_stay_text(tmp_path):
    names = ["$x^$", "<b>&", "旋盤", "a\x1b[2Jb", "--", "very long name " * 9]
    document = shop(30, 20, [machine(name, 8, 5) for name in names]) | {"name": "$_$ <i>"}
    result = solved(document)
    assert "\x1b" not in str(result)
    result.draw(tmp_path / "plan.svg")
    texts = {node.text for node in ET.parse(tmp_path / "plan.svg").iterfind(".//{*}text")}
    assert {*names[:3], "$_$ <i>"} <= texts


def test_a_current_layout_gets_two_panels_and_moves_are_marked(tmp_path):
    solved(small_shop()).draw(tmp_path / "both.png")
    image = (imread(tmp_path / "both.png")[..., :3] * 255).round()
    moved, middle = (image == (0xF7, 0xCF, 0x7D)).all(axis=2), image.shape[1] // 2
    assert moved[:, :middle].sum() == pytest.approx(moved[:, middle:].sum(), rel=0.1)
    assert moved.mean() > 0.05


def test_pdf_and_unknown_formats(tmp_path):
    result = solved(shop(300, 1, [machine("A", 7)]))
    result.draw(tmp_path / "plan.pdf")
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(gpu_aco.InputError, match=r"\.png, \.svg or \.pdf"):
        result.draw(tmp_path / "plan.bmp")


def test_labels_wrap_and_turn_to_fit():
    assert fit_label("Gear grinder", 45, 40, 5, 9) == Label(("Gear", "grinder"), 9, 0)
    assert fit_label("Dispatch", 15, 60, 5, 9).angle == 90
    assert fit_label("x" * 200, 40, 20, 5, 9) is None


def test_a_name_without_room_gets_a_number_and_a_key():
    name = "Five-axis machining centre with pallet changer"
    figure = solved(shop(60, 40, [machine("Saw", 9, 9), machine(name)])).plot_layout()
    assert {text.get_text() for text in figure.axes[0].texts} == {"Saw", "#2"}
    assert f"#2  {name}" in [text.get_text() for text in figure.texts]


def test_numbers_and_columns():
    assert [amount(v) for v in (12345.6, 12.5, 0.00123, 0)] == ["12,346", "12.50", "0.001230", "0"]
    assert table([("旋盤", "1"), ("Saw", "22")], "<>") == ["旋盤   1", "Saw   22"]

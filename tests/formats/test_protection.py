"""No output replaces an input, or a workbook that holds a problem."""

import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from gpu_aco._cli.main import main
from tests.support.problems import small_shop
from tests.support.tables import LIST, book, load, save


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_known_under_any_name_and_from_any_folder(tmp_path, monkeypatch, link):
    monkeypatch.chdir(tmp_path)
    Problem.from_dict(small_shop()).save("shop.json")
    before = (tmp_path / "shop.json").read_bytes()
    problem = gpu_aco.load("shop.json")
    result = gpu_aco.solve(problem, iterations=1)
    monkeypatch.chdir(tmp_path.parent)
    for name, write in (("a.json", problem.save), ("b.json", result.save), ("c.svg", result.draw)):
        getattr(tmp_path / name, link)(tmp_path / "shop.json")
        with pytest.raises(InputError, match="also an input"):
            write(tmp_path / name)
    assert main(["evaluate", str(tmp_path / "shop.json"), "--out", str(tmp_path / "a.json")]) == 2
    assert (tmp_path / "shop.json").read_bytes() == before


def test_every_table_counts_as_an_input(tmp_path):
    costs = save(tmp_path / "costs.csv", LIST)
    with pytest.raises(InputError, match="also an input"):
        gpu_aco.evaluate(load(tmp_path, costs=costs)).report(costs)


def test_a_report_replaces_a_report_but_no_workbook_with_tables(tmp_path):
    result = gpu_aco.evaluate(load(tmp_path, path_width=1))
    for _ in range(2):
        result.report(tmp_path / "report.xlsx")
    result.report(save(tmp_path / "notes", {"Sheet1": [["Call the riggers"]]}))
    for path in (book(tmp_path), save(tmp_path / "flows-only", {"Sheet1": LIST})):
        before = path.read_bytes()
        for write in (result.report, result.save, result.problem.save):
            with pytest.raises(InputError, match="holds a problem's tables"):
                write(path)
        assert path.read_bytes() == before


def test_saving_the_same_workbook_again_leaves_it_as_it_is(tmp_path):
    problem = Problem.from_dict(small_shop())
    problem.save(tmp_path / "shop.xlsx")
    before = (tmp_path / "shop.xlsx").stat()
    problem.save(tmp_path / "shop.xlsx")
    assert (tmp_path / "shop.xlsx").stat().st_ino == before.st_ino

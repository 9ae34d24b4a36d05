"""Searches, downloads, and work that outlives the editor."""

import json
import sys

import psutil
import pytest

import gpu_aco
from gpu_aco._cli.main import main
from gpu_aco._editor.downloads import DOWNLOADS, DRAWING
from tests.support.aisles import ring
from tests.support.editor import LATHE, MILL, SAW, running_editor
from tests.support.fake_gpu import install_fake_gpu
from tests.support.problems import box


def move(editor, index, x, y):
    return editor.edit("move", machine=index, x=x, y=y, rotation=0)


def search_process(editor):
    editor.post("search", seconds=600)
    editor.await_search(lambda search: search["best"])
    [process] = psutil.Process(editor.process.pid).children()
    return process


def has_ended(process):
    for _ in range(100):
        if psutil.wait_procs([process], timeout=0.2)[0] or process.status() == "zombie":
            return True
    return False


def test_a_search_mends_a_layout_made_by_hand_within_its_limit_on_moves(editor):
    move(editor, SAW, 1.37, 1.21)
    assert move(editor, MILL, 19.4, 3)["summary"]["faultCount"] == 2
    editor.post("search", seconds=0.3, max_moves=1)
    assert not editor.await_search()["hasFailed"]
    summary = editor.get("work")["summary"]
    assert (summary["faultCount"], summary["moveCount"]) == (0, 1)


def test_a_pin_that_breaks_a_rule_is_named(editor):
    move(editor, SAW, 9, 0)
    editor.edit("pin", machine=SAW, pinned=True)
    editor.post("search", seconds=0.3)
    search = editor.await_search()
    assert search["hasFailed"]
    assert "'Saw' stands on a blocked area" in search["message"]


def test_one_search_runs_at_a_time_and_never_undoes_an_edit(editor):
    search_process(editor)
    assert editor.send("POST", "/api/search", '{"seconds": 1}').status == 409
    move(editor, LATHE, 5, 5)
    editor.post("stop")
    assert "Search 1" in editor.await_search()["message"]
    work = editor.get("work")
    assert work["poses"][LATHE] == [5, 5, 0]
    assert work["alternatives"][0]["cost"]["total"] < work["summary"]["cost"]["total"]


def test_ctrl_c_ends_the_search_too_and_keeps_its_best(problem_file):
    with running_editor(problem_file) as editor:
        process = search_process(editor)
        assert "Traceback" not in editor.interrupt()
        assert editor.process.returncode == 0
        assert has_ended(process)
    with running_editor(problem_file) as editor:
        assert editor.get("work")["summary"]["share"] > 0


def test_a_crash_loses_no_edit_and_leaves_no_search_behind(problem_file):
    with running_editor(problem_file) as editor:
        move(editor, SAW, 6, 6)
        editor.edit("pin", machine=SAW, pinned=True)
        editor.edit("keep", name="By the door")
        before = editor.edit("add area", kind="aisles", box=box(0, 4, 20, 1))
        process = search_process(editor)
    assert has_ended(process)
    with running_editor(problem_file) as editor:
        assert editor.get("work") == before
        assert not editor.edit("undo")["floor"]["aisles"]


def test_it_begins_with_a_given_layout_and_offers_every_file(problem_file, tmp_path):
    result = gpu_aco.solve(gpu_aco.load(problem_file), iterations=2)
    result.save(tmp_path / "layout.json")
    with running_editor(problem_file, "--layout", tmp_path / "layout.json") as editor:
        for name in set(DOWNLOADS) - {DRAWING}:
            response = editor.send("GET", f"/api/download/{name}")
            assert response.status == 200
            (tmp_path / f"got-{name}").write_bytes(response.content)
    for name in ("got-edited.json", "got-edited.xlsx"):
        again = gpu_aco.evaluate(gpu_aco.load(tmp_path / name), tmp_path / "got-layout.json")
        assert again.cost == result.cost


def test_without_a_problem_it_opens_the_example(tmp_path):
    with running_editor(folder=tmp_path) as editor:
        assert editor.get("problem")["name"] == "Gearbox shop"


@pytest.mark.parametrize("missing", ["starlette", "uvicorn", "locket"])
def test_without_the_extra_it_says_what_to_install(missing, problem_file, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, missing, None)
    assert main(["edit", str(problem_file)]) != 0
    assert '".[edit]"' in capsys.readouterr().err


def test_it_says_while_kernels_compile_and_keeps_the_layout_when_the_gpu_fails(
    problem_file, monkeypatch
):
    install_fake_gpu(problem_file.parent, monkeypatch, compile_seconds=0.6, launches=40)
    with running_editor(problem_file) as editor:
        editor.post("search", seconds=0.9)
        assert editor.await_search(lambda search: "Compiling" in search["message"])["isRunning"]
        ending = editor.await_search()
        assert "GPU 0 failed" in ending["message"]
        assert editor.get("work")["summary"]["share"] > 0


def test_aisles_keep_their_rules_when_others_are_added_and_removed(tmp_path):
    path = tmp_path / "ring.json"
    path.write_text(json.dumps(ring(south={"one_way": "east"}, west={"carriers": ["Forklift"]})))
    with running_editor(path) as editor:
        assert editor.get("work")["summary"]["cost"]["total"] == 47
        editor.edit("add area", kind="aisles", box=box(20, 2, 3, 12))
        assert editor.get("work")["summary"]["cost"]["total"] == 33
        editor.edit("remove area", kind="aisles", box=box(0, 2, 30, 3))
        floor = editor.get("work")["floor"]
        assert (floor["carriers"], floor["arrows"]) == (["", "Forklift only", "", ""], [])

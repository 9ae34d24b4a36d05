"""Edits are changes to the problem, kept for one editor at a time."""

import json
import shutil
from pathlib import Path

import pytest

from gpu_aco._cli.main import main
from tests.support.editor import LATHE, SAW, running_editor, workshop
from tests.support.problems import box

SAMPLES = Path(__file__).parents[1] / "samples"
COLUMN = box(10, 0, 1, 2)  # the workshop's own


def work_in(problem_file, *flags, document=None):
    if document:
        problem_file.write_text(json.dumps(document))
    with running_editor(problem_file, *flags) as editor:
        return editor.get("work")


def test_a_second_editor_is_refused_before_any_edit_and_no_lock_is_left(problem_file, capsys):
    with running_editor(problem_file) as editor:
        editor.get("work")
        assert main(["edit", str(problem_file), "--no-browser"]) == 2
        assert "another editor has this problem open" in capsys.readouterr().err
        editor.interrupt()
    assert list(problem_file.parent.iterdir()) == [problem_file]


def test_what_changes_in_the_file_counts_beside_the_edits(problem_file):
    with running_editor(problem_file) as editor:
        editor.edit("move", machine=SAW, x=6, y=6, rotation=0)
        editor.edit("add area", kind="blocked", box=box(12, 0, 1, 1))
        editor.edit("add area", kind="aisles", box=box(0, 4.1, 20, 0.2))
        editor.edit("remove area", kind="blocked", box=COLUMN)
        editor.edit("keep", name="First")
    document = workshop(aisles=[box(0, 4.1, 20, 0.2)])
    document["floor"]["blocked"].append(box(14, 0, 1, 1))
    document["machines"][LATHE]["at"] = {"x": 2, "y": 1}
    work = work_in(problem_file, document=document)
    assert work["floor"]["blocked"] == [[14, 0, 15, 1], [12, 0, 13, 1]]
    assert len(work["floor"]["aisles"]) == 1
    assert [move["machine"] for move in work["moves"]] == [SAW]
    assert work["alternatives"][0]["poses"][LATHE] == [2, 1, 0]
    assert work["alternatives"][0]["isOpen"]


def test_the_latest_word_on_the_path_width_holds(problem_file):
    problem_file.write_text(json.dumps(workshop(path_width=1)))
    with running_editor(problem_file) as editor:
        editor.edit("path width", width=0.8)
    assert work_in(problem_file)["floor"]["pathWidth"] == 0.8
    assert work_in(problem_file, "--path-width", 1)["floor"]["pathWidth"] == 1
    assert work_in(problem_file, document=workshop(path_width=1.5))["floor"]["pathWidth"] == 1.5


def test_a_stale_page_cannot_remove_another_area(editor):
    editor.edit("add area", kind="blocked", box=box(12, 0, 1, 1))
    request = {"action": "remove area", "kind": "blocked", "box": COLUMN}
    editor.post("edit", **request)
    refusal = editor.send("POST", "/api/edit", json.dumps(request))
    assert (refusal.status, b"not there any more" in refusal.content) == (400, True)
    assert editor.get("work")["floor"]["blocked"] == [[12, 0, 13, 1]]


@pytest.mark.parametrize("version", [1, 2])
def test_stored_edits_open_even_with_the_machines_in_another_order(version, tmp_path):
    document = workshop()
    document["machines"].reverse()
    (tmp_path / "shop.json").write_text(json.dumps(document))
    shutil.copy(SAMPLES / f"edits-{version}.json", tmp_path / "shop.json.edits.json")
    with running_editor(tmp_path / "shop.json") as editor:
        work = editor.get("work")
    assert (work["poses"][-1], work["pins"]) == ([6, 6, 0], [4])
    assert work["floor"]["aisles"] == [[0, 4, 20, 5]]
    assert [alternative["name"] for alternative in work["alternatives"]] == ["By the door"]


def test_damaged_edits_are_set_aside(problem_file):
    problem_file.with_name("shop.json.edits.json").write_text('{"format": 1, "steps": [')
    with running_editor(problem_file) as editor:
        assert not editor.get("work")["canUndo"]
        assert "It is kept as" in editor.interrupt()
    assert len(list(problem_file.parent.glob("*.damaged"))) == 1

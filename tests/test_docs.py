"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

from gpu_aco._cli.main import main
from gpu_aco._sweep.spec import read_spec

ROOT = Path(__file__).parents[1]


def blocks(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return dict(reversed(re.findall(r"```(\w+)\n(.*?)```", text, re.S)))  # the first of each kind


def test_the_guides_examples_run(tmp_path, monkeypatch):
    guide = blocks("guide.md")
    monkeypatch.chdir(tmp_path)
    Path("shop.toml").write_text(guide["toml"])
    exec(guide["python"], {})
    for line in guide["sh"].splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0
    assert {"mill.png", "today.html", "plan.html", "plan.dxf"} < {
        p.name for p in tmp_path.iterdir()
    }


def test_the_example_sweep_is_valid(tmp_path):
    (tmp_path / "sweep.toml").write_text(blocks("sweeps.md")["toml"])
    shutil.copy(ROOT / "tests" / "samples" / "problem-1.json", tmp_path / "shop.json")
    assert read_spec(tmp_path / "sweep.toml").count == 200


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"

"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_guides_examples_run(tmp_path, monkeypatch):
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", guide, re.S))
    monkeypatch.chdir(tmp_path)
    Path("shop.toml").write_text(blocks["toml"])
    exec(blocks["python"], {})
    assert {path.name for path in tmp_path.iterdir()} == {"shop.toml", "plan.json", "plan.png"}


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"

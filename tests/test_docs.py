"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

from gpu_aco._cli.main import main
from gpu_aco._sweep.spec import read_spec

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    """Each with what follows the language on its opening line, which may be a file's name."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language} ?(.*?)\n(.*?)```", text, re.S)


def test_the_guides_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in blocks("guide.md", "(?:csv|toml)"):
        Path(name).write_text(content)
    for _, code in blocks("guide.md", "python"):
        exec(code, {})
    for _, lines in blocks("guide.md", "sh"):
        for line in lines.splitlines():
            command, *rest = shlex.split(line, comments=True)[1:]
            budget = ["--iterations", "2"] if command in ("solve", "example") else []
            assert main([command, *rest, *budget]) == 0
    assert "Warning" not in capsys.readouterr().err
    assert {"mill.png", "today.html", "plan.html", "plan.dxf", "erp.html", "moved.dxf"} < {
        path.name for path in tmp_path.iterdir()
    }


def test_the_example_sweep_is_valid(tmp_path):
    (tmp_path / "sweep.toml").write_text(blocks("sweeps.md", "toml")[0][1])
    shutil.copy(ROOT / "tests" / "samples" / "problem-1.json", tmp_path / "shop.json")
    assert read_spec(tmp_path / "sweep.toml").count == 200


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"

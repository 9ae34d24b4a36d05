"""run.py's installs, with a pip that finds no wheel for some packages."""

import subprocess

import pytest

import run


@pytest.fixture
def installs(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_bytes((run.ROOT / "pyproject.toml").read_bytes())
    (tmp_path / ".venv-test").mkdir()
    done = []

    def pip(command, **_):
        text = " ".join(command)
        lacks_wheel = "cupy" in text or "cuda13" in text
        done.extend([] if lacks_wheel else [text])
        return subprocess.CompletedProcess(command, lacks_wheel, "", "No wheel of CuPy.")

    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run.subprocess, "run", pip)
    monkeypatch.setattr(run.subprocess, "call", lambda command: pip(command).returncode)
    monkeypatch.setattr("building.compilers.system_compiler", lambda: "c++")
    return done


def test_it_goes_on_without_an_extra_that_has_no_wheel(installs, capsys):
    run.environment("test", "edit", "cuda13", "bench")
    assert installs[1].endswith("[edit]")
    assert "numba" in installs[2]
    said = capsys.readouterr().err
    assert "cuda13 could not be installed" in said
    assert "(No wheel of CuPy.). Going on without it, so the GPU is not used." in said
    assert "bench" not in said

"""Loading the compiled kernels, and doing without them."""

import os
import shutil
import subprocess

import pytest

import gpu_aco
from cpu_fallback import compiled
from gpu_aco._backends.source import signatures
from gpu_aco._run.engines import choose_engine
from tests.emulator.cupy_double import installed_as_cupy
from tests.support.backends import engine_or_skip


def test_without_a_build_auto_says_so_in_one_line_and_cpu_is_an_error(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(compiled, "_library_folder", lambda: tmp_path)
    with installed_as_cupy(None):
        assert choose_engine("auto").name == "numpy"
    assert len(caplog.messages) == 1
    assert "not built at install" in caplog.text
    with pytest.raises(gpu_aco.BackendError, match=r"not built at install.*Install gpu-aco again"):
        choose_engine("cpu")


def test_a_build_from_other_sources_is_refused():
    engine_or_skip("cpu")
    with pytest.raises(OSError, match="built from other sources"):
        compiled.load_library(signatures()._replace(digest="another"))


@pytest.mark.skipif(not os.environ.get("CI"), reason="only CI is sure to have a compiler")
def test_ci_has_the_cpu_backend():
    """Otherwise a failed build would only show as skipped tests."""
    assert choose_engine("cpu").name == "cpu"


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no compiler")
def test_a_library_without_its_entry_points_is_passed_over(tmp_path, monkeypatch, caplog):
    source = tmp_path / "half.c"
    source.write_text(f'const char* source_digest() {{ return "{signatures().digest}"; }}')
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", tmp_path / "kernels-baseline.so"])
    monkeypatch.setattr(compiled, "_library_folder", lambda: tmp_path)
    with installed_as_cupy(None):
        assert choose_engine("auto").name == "numpy"
    assert "lacks the entry point pack_width" in caplog.text

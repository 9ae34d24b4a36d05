"""Choosing a compiler at install. tests/platforms runs what other compilers build."""

import shutil
from pathlib import Path

import pytest

from building import compilers
from building.compilers import Compiler
from building.libraries import build_libraries
from building.platforms import own_platform


@pytest.fixture
def requirements():
    """What a build would ask pip for."""
    backend = pytest.importorskip("hatchling.build")

    def ask():
        compilers.system_compiler.cache_clear()
        return " ".join(backend.get_requires_for_build_wheel())

    yield ask
    compilers.system_compiler.cache_clear()


@pytest.mark.skipif(not own_platform(), reason="Zig is not used on this platform")
@pytest.mark.parametrize("compiler", ["/no/such/compiler", "false", "true --and-no-output"])
def test_zig_is_asked_for_without_a_usable_compiler(monkeypatch, requirements, compiler):
    monkeypatch.setenv("CXX", compiler)
    assert "ziglang" in requirements()
    monkeypatch.setenv("GPU_ACO_KERNELS", "none")
    assert not requirements()


@pytest.mark.skipif(not shutil.which("g++"), reason="there is no compiler")
def test_and_not_with_one(monkeypatch, requirements):
    monkeypatch.delenv("CXX", raising=False)
    assert not requirements()


@pytest.mark.parametrize(
    ("macros", "names", "flag"),
    [
        ("__aarch64__ __clang__", ["kernels-baseline.so"], "-fPIC"),
        (
            "__x86_64__ _WIN32 __MINGW32__",
            ["kernels-baseline.dll", "kernels-avx2.dll", "kernels-avx512.dll"],
            "-static",
        ),
    ],
)
def test_flags_follow_the_compilers_target(monkeypatch, macros, names, flag):
    commands = []
    monkeypatch.setattr(compilers, "_output", commands.append)
    libraries = build_libraries(Compiler(("c++",), frozenset(macros.split())), Path())
    assert [library.name for library in libraries] == names
    assert all({flag, "-ffp-contract=off"} < set(command) for command in commands)
    assert any("-mavx2" in command for command in commands) == ("__x86_64__" in macros)

"""What Python and the kernels must both know, they know alike."""

import re
import subprocess
from pathlib import Path

import pytest

from building.compilers import system_compiler
from building.libraries import BINDING, KERNELS
from gpu_aco._backends import scratch
from gpu_aco._backends.source import signatures
from gpu_aco._backends.structs import enum_members, size_of
from gpu_aco._tuning import TUNING, MoveKind, MoveMix


def test_the_kinds_of_move_are_in_one_order():
    names = [kind.name for kind in MoveKind]
    assert enum_members("MoveKind") == [*names, "MOVE_KINDS"]
    assert [name.upper() for name in MoveMix._fields] == names


@pytest.mark.parametrize("name", TUNING.recipes._fields)
def test_a_recipes_shares_add_up(name):
    assert sum(getattr(TUNING.recipes, name).mix) == pytest.approx(1)


def test_the_kernels_are_given_all_their_tuning():
    assert set(signatures().roles["Tuning"]) == set(TUNING.kernels._fields)


def test_structs_are_as_large_as_the_compiler_makes_them(tmp_path):
    compiler = system_compiler() or pytest.skip("needs a C++ compiler")
    names = set(re.findall(r'size_of\("(\w+)"\)', Path(scratch.__file__).read_text("utf-8")))
    assert {"Node", "Outcome", "Tally"} <= names
    checks = [f'static_assert(sizeof({name}) == {size_of(name)}, "{name}");' for name in names]
    source = tmp_path / "sizes.cpp"
    source.write_text("\n".join([f'#include "{BINDING}"', *checks]), encoding="utf-8")
    flags = ["-std=c++17", "-fsyntax-only", f"-I{KERNELS}", '-DSOURCE_DIGEST=""']
    done = subprocess.run([*compiler.command, *flags, source], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

"""Finding a C++ compiler that works, and the flags for what it targets."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from building.platforms import Platform

# What the kernels need of a compiler, its headers and its linker.
_PROBE = """
#include <thread>
typedef float Four __attribute__((vector_size(16)));
Four higher(Four a, Four b) { return a > b ? a : b; }
int probe() {
    if constexpr (true) std::thread([] {}).join();
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx512dq");
#else
    return 0;
#endif
}
"""


class Compiler(NamedTuple):
    command: tuple[str, ...]
    macros: frozenset[str]  # that it defines by itself, which tell what it targets

    @classmethod
    def of(cls, command: Sequence[str]) -> "Compiler":
        """Raises OSError or CalledProcessError if the command is no GCC or Clang."""
        with tempfile.TemporaryDirectory() as folder:
            empty = Path(folder, "empty.c")
            empty.touch()
            listed = _output([*command, "-dM", "-E", str(empty)])
        return cls(tuple(command), frozenset(re.findall(r"#define (\w+)", listed)))

    @property
    def is_x86(self) -> bool:
        return "__x86_64__" in self.macros

    @property
    def suffix(self) -> str:
        return ".dll" if "_WIN32" in self.macros else ".so"

    def link(self, source: Path, library: Path, flags: Sequence[str] = ()) -> None:
        _output([*self.command, *self._flags(), *flags, str(source), "-o", str(library)])

    def _flags(self) -> list[str]:
        # A fused multiply-add rounds differently from NumPy, which would change the layouts.
        flags = ["-std=c++17", "-O2", "-ffp-contract=off", "-shared", "-fvisibility=hidden"]
        if "_WIN32" not in self.macros:
            return [*flags, "-fPIC", "-pthread"]
        if "__clang__" not in self.macros:
            # GCC does not align AVX registers on the Windows stack (its bug 54412).
            flags.append("-Wa,-muse-unaligned-vector-move")
        if "__MINGW32__" in self.macros and "ziglang" not in self.command:
            flags.append("-static")  # Python would not find MinGW's own DLLs
        return flags


@cache
def system_compiler() -> Compiler | None:
    """The first that builds a small library. CXX names the only one to try."""
    for command in _candidates():
        try:
            compiler = Compiler.of(command)
            with tempfile.TemporaryDirectory() as folder:
                source = Path(folder, "probe.cpp")
                source.write_text(_PROBE, encoding="utf-8")
                library = source.with_suffix(compiler.suffix)
                compiler.link(source, library)
                if library.exists():
                    return compiler
        except (OSError, subprocess.CalledProcessError):
            continue
    return None


def zig_compiler(target: Platform) -> Compiler | None:
    if not find_spec("ziglang"):
        return None
    options = ("-target", target.triple, "-mcpu=baseline", "-s")
    return Compiler.of([sys.executable, "-m", "ziglang", "c++", *options])


def _candidates() -> Iterator[list[str]]:
    if named := os.environ.get("CXX"):
        yield [named] if shutil.which(named) else shlex.split(named)
    elif sys.platform != "darwin":
        yield from ([name] for name in ("c++", "g++", "clang++") if shutil.which(name))
    # Without Xcode's tools, a Mac's c++ only opens a dialog that offers them.
    elif subprocess.getstatusoutput("xcode-select -p")[0] == 0:
        yield ["c++", "-arch", platform.machine()]


def _output(command: Sequence[str]) -> str:
    done = subprocess.run(command, check=True, capture_output=True, text=True, errors="replace")
    return done.stdout

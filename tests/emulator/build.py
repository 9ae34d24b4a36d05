"""Compiling CUDA source against the emulator."""

import ctypes
import hashlib
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

HERE = Path(__file__).parent
CACHE = HERE.parents[1] / "build" / "tests"
SANITIZERS = ("-fsanitize=address,undefined", "-fno-sanitize-recover=all")


def compiler():
    found = shutil.which("g++")
    if not found or "clang" in subprocess.getoutput(f"{found} --version"):
        pytest.skip("needs GCC's g++")
    return found


def cached_library(inputs, build):
    """The shared library that `build(folder)` leaves there as out.so, made once for its inputs."""
    digest = hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]
    path = CACHE / f"kernels-{digest}.so"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            build(Path(folder))
            os.replace(Path(folder, "out.so"), path)
    return path


def compile_cpp(folder, *arguments):
    command = [compiler(), "-std=c++17", "-fPIC", "-ffp-contract=off", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def emulator_path(source, exposed, sanitized=False):
    """With `sanitized`, the address and behaviour sanitizers replace the race checks."""
    module = f'#include "cuda.h"\n#line 1\n{source}\n{exposed}\n'
    runtime = [HERE / "warps.cpp", HERE / "memory.cpp"]

    def build(folder):
        (folder / "module.cpp").write_text(module)
        checks = SANITIZERS if sanitized else ["-O1", "-fsanitize=thread"]
        compile_cpp(folder, *checks, f"-I{HERE}", "-c", "module.cpp")
        linking = ["-O2", "-shared", "-Wl,-Bsymbolic", *(SANITIZERS if sanitized else ())]
        compile_cpp(folder, *linking, "module.o", *runtime, "-o", "out.so")

    sources = [path.read_text() for path in (*runtime, *sorted(HERE.glob("*.h")), Path(__file__))]
    return cached_library((module, sources, sanitized), build)


@cache
def load_emulator(source, exposed, sanitized=False):
    library = ctypes.CDLL(str(emulator_path(source, exposed, sanitized)))
    library.launch.restype = ctypes.c_char_p
    library.add_array.argtypes = [ctypes.c_void_p, ctypes.c_size_t]
    library.remove_array.argtypes = [ctypes.c_void_p]
    return library

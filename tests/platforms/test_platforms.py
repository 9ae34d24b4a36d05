"""The kernels as others get them: built by Zig or MinGW, for ARM and for Windows.

On Debian these need qemu-user, libc6-arm64-cross, wine and g++-mingw-w64-x86-64-posix.
"""

import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from bench.halls import generate_hall
from bench.plants import generate_periods, generate_plant
from building.compilers import Compiler, zig_compiler
from building.libraries import ROOT, build_libraries
from building.platforms import PLATFORMS
from building.wheels import build_wheel
from gpu_aco._cli import self_check
from gpu_aco._run.engines import find_engine
from gpu_aco._run.preparation import UNCACHED
from gpu_aco._run.solver import solve_problem
from tests.platforms.foreign_device import Driver, foreign_engine

pytestmark = pytest.mark.platforms

EMULATORS = {
    "linux-arm64": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
    "windows-x86_64": ["wine"],
}
MINGW = "x86_64-w64-mingw32-g++-posix"


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


def libraries_of(platform, folder):
    with zipfile.ZipFile(build_wheel(platform, folder)) as wheel:
        names = [name for name in wheel.namelist() if "/kernels-" in name]
        return sorted(Path(wheel.extract(name, folder)) for name in names)


@contextmanager
def running(platform, library):
    driver = library.with_name("driver.exe")
    if not driver.exists():
        source = Path(__file__).with_name("driver.cpp")
        command = zig_compiler(PLATFORMS[platform]).command
        subprocess.run([*command, "-std=c++17", "-w", source, "-o", driver], check=True)
    with subprocess.Popen(
        [*EMULATORS[platform], driver, f"./{library.name}"],
        cwd=library.parent,
        env=os.environ | {"WINEDEBUG": "-all"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as process:
        yield process


def outcomes(engine):
    """Every bit of the self-check's layouts and trails, and the ends of whole searches."""
    found = [self_check.outcome(engine, trial) for trial in self_check.trials().values()]
    builders = UNCACHED._replace(choose_engine=lambda *_: engine)
    problems = [generate_plant(150, 1), generate_plant(20, 2, refit=True), generate_hall(10, 3)]
    for problem in (*problems, generate_periods(6, 3, 4)):
        for method in ("refine", "classic"):
            settings = {"method": method, "ants": 3, "iterations": 12}
            found.append(solve_problem(problem, settings, builders=builders).layouts)
    return found


def check_same_bits(platform, libraries):
    by_set = {library.stem.removeprefix("kernels-"): library for library in libraries}
    with running(platform, by_set["baseline"]) as process:
        runnable = Driver(process).call("instruction_sets") & 0xFF
    expected = outcomes(find_engine("cpu"))
    for name in ("baseline", "avx2", "avx512")[:runnable]:
        with running(platform, by_set[name]) as process:
            assert outcomes(foreign_engine(process)) == expected, name


@pytest.mark.parametrize("platform", EMULATORS)
def test_a_wheels_kernels_give_the_same_bits(tmp_path, platform):
    need(EMULATORS[platform][0])
    check_same_bits(platform, libraries_of(platform, tmp_path))


def test_mingws_kernels_do_too_and_need_no_dll_of_its_own(tmp_path):
    need(MINGW)
    need("wine")
    check_same_bits("windows-x86_64", build_libraries(Compiler.of([MINGW]), tmp_path))


@pytest.mark.parametrize("platform", ["linux-arm64", "macos-arm64"])
def test_arm_gets_one_library_with_neon_and_no_fused_multiply_add(tmp_path, platform):
    (library,) = libraries_of(platform, tmp_path)
    content = library.read_bytes()
    opcodes = np.frombuffer(content, "<u4", len(content) // 4) & 0xFFE0FC00
    assert (opcodes == 0x4E20D400).sum() > 50  # FADD of four floats
    assert not (opcodes == 0x4E20CC00).any()  # FMLA of four floats


def test_an_install_without_a_compiler_has_the_cpu_backend(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    programs = tmp_path / "venv" / "bin"
    bare = {name: value for name, value in os.environ.items() if name != "CXX"}
    bare["PATH"] = str(programs)

    def output(*command):
        done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    assert "Zig builds gpu-aco's kernels" in output("pip", "install", "-v", ROOT)
    assert "backend cpu" in output("gpu-aco", "example", "--iterations", "2")
    assert "same layouts and trails as numpy" in output("gpu-aco", "doctor")

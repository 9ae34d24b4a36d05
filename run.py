#!/usr/bin/env python3
"""Sets gpu-aco up in a virtual environment of its own, then runs something there.

    python3 run.py example     solve the bundled shop and write its report
    python3 run.py edit        open that shop, or a given one, in the editor
    python3 run.py test        run the tests
    python3 run.py lint        run ruff, mypy and import-linter, and deno on the JavaScript
    python3 run.py gpu         test a GPU, set it against the CPU, and write gpu-report.md
    python3 run.py wheels      build wheels for Linux, Windows and macOS in dist/
    python3 run.py platforms   test an install without a compiler, and ARM and Windows emulated

Further arguments go to the command, to pytest, or to `python -m bench gpu`.
"""

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
COMMANDS = ("example", "edit", "test", "lint", "gpu", "wheels", "platforms")
# Extras that may have no wheel for this Python, and what follows if so.
DISPENSABLE = {
    "cuda12": "the GPU is not used",
    "cuda13": "the GPU is not used",
    "nvrtc": "the tests that compile for a GPU are skipped",
    "bench": "the benchmarks' tests are skipped",
}
# A change to any of these calls for a new install.
BUILD_INPUTS = (
    "pyproject.toml",
    "building/*.py",
    "gpu_aco/kernels/**/*.cuh",
    "cpu_fallback/native/*",
)


def cuda_extra() -> str:
    """The extra that suits the NVIDIA driver, if there is one."""
    report = subprocess.getoutput("nvidia-smi") if shutil.which("nvidia-smi") else ""
    found = re.search(r"CUDA.{0,5} Version: (\d+)", report)
    if not found or int(found[1]) < 12:
        return ""
    # CUDA 13 has dropped the GPUs from before compute capability 7.5.
    listed = subprocess.getoutput("nvidia-smi --query-gpu=compute_cap --format=csv,noheader")
    old = any(float(capability) < 7.5 for capability in re.findall(r"\d+\.\d+", listed))
    return "cuda12" if int(found[1]) == 12 or old else "cuda13"


def environment(name: str, *extras: str) -> str:
    """The Python of a virtual environment that has this checkout installed."""
    folder = ROOT / f".venv-{name}"
    python = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    digest = hashlib.sha256(target(extras).encode())
    for pattern in BUILD_INPUTS:
        for path in sorted(ROOT.glob(pattern)):
            digest.update(path.read_bytes())
    stamp = folder / "installed"
    if Path(python).exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return python
    print(f"Setting up {folder.name}. This takes a minute or two, once.", file=sys.stderr)
    from building.compilers import system_compiler  # only now is Python known to be new enough

    if not system_compiler():
        print("There is no C++ compiler, so pip fetches Zig: a few minutes more.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", str(folder)]):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    # Few of the installed modules are ever imported, and Python compiles those when they are.
    options = ["--quiet", "--no-compile", "--editable"]
    install = [python, "-m", "pip", "install", *options]
    if subprocess.call([*install, target(extra for extra in extras if extra not in DISPENSABLE)]):
        sys.exit("The install failed; pip's message is above.")
    for extra in extras:
        if extra in DISPENSABLE:
            install_if_possible(python, extra)
    stamp.write_text(digest.hexdigest())
    return python


def target(extras: Iterable[str]) -> str:
    wanted = ",".join(filter(None, extras))
    return f"{ROOT}[{wanted}]" if wanted else str(ROOT)


def install_if_possible(python: str, extra: str) -> None:
    """From wheels alone: building one of these from source would take hours, and then fail."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    options = ["--quiet", "--no-compile", "--only-binary", ":all:"]
    command = [python, "-m", "pip", "install", *options, *project["optional-dependencies"][extra]]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        cause = (done.stderr.strip().splitlines() or ["pip failed"])[-1]
        print(
            f"The extra {extra} could not be installed for Python {platform.python_version()} "
            f"({cause}). Going on without it, so {DISPENSABLE[extra]}. To try again, delete "
            f"{Path(python).parents[1].name}.",
            file=sys.stderr,
        )


def main() -> int:
    command, *rest = sys.argv[1:] or [""]
    if command not in COMMANDS:
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    if sys.version_info < (3, 11):  # noqa: UP036 - this script runs before pip can say so
        sys.exit("gpu-aco needs Python 3.11 or later.")
    if command in ("example", "edit"):
        python = environment("example", "edit", cuda_extra())
        return run([python, "-P", "-m", "gpu_aco", command, *rest])
    os.chdir(ROOT)
    if command == "wheels":
        return run([environment("wheels", "wheels", "test"), "-m", "building.wheels", *rest])
    if command == "platforms":
        python = environment("wheels", "wheels", "test")
        return run([python, "-m", "pytest", "-m", "platforms", "tests/platforms", *rest])
    python = environment("test", "test", "lint", "bench", "sweep", "edit", cuda_extra() or "nvrtc")
    if command == "lint":
        return lint(python)
    if command == "gpu":
        return run([python, "-m", "bench", "gpu", *rest])
    in_parallel = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
    return run([python, "-m", "pytest", *in_parallel, *rest])


def lint(python: str) -> int:
    checks = [
        [python, "-m", "ruff", "check"],
        [python, "-m", "ruff", "format", "--check"],
        [python, "-m", "mypy"],
        [str(Path(python).with_name("lint-imports")), "--no-cache"],
        [python, "-m", "deno", "lint"],
        [python, "-m", "deno", "fmt", "--check"],
    ]
    os.environ["DENO_NO_UPDATE_CHECK"] = "1"
    return max(map(run, checks))


def run(command: list[str]) -> int:
    # The install compiled no bytecode, so without a cache every process would do that anew.
    variables = dict(os.environ)
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    with subprocess.Popen(command, env=variables) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # the child has it too, and may have a layout to save
                continue
    return abs(process.returncode)


if __name__ == "__main__":
    sys.exit(main())

"""`gpu-aco doctor`: what is installed, what runs, and whether it gives NumPy's answer."""

import platform
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata

import gpu_aco
from gpu_aco._backends.cuda import count_devices, import_cupy
from gpu_aco._backends.cuda_faults import Toolkit, cupy_packages
from gpu_aco._backends.host import host_free_bytes, usable_cores
from gpu_aco._backends.interface import Engine
from gpu_aco._cli import self_check
from gpu_aco._run.engines import find_engine
from gpu_aco._tensors.compiler import Compiled


def doctor(_: Namespace) -> int:
    """Show versions and devices, and check that each backend gives NumPy's layout."""
    gpus = _count_gpus()
    print(*_versions(gpus), "", sep="\n")
    checker = _Checker(self_check.trials())
    for device in range(gpus or 1):
        checker.check("cuda", device, must_work=gpus > 0)
    checker.check("cpu", None, must_work=False)
    print(f"numpy: ok ({checker.speed(find_engine('numpy'))})")
    print(f"\nauto takes {checker.found[0] if checker.found else 'numpy'}.")
    return 0 if checker.is_healthy else 1


class _Checker:
    def __init__(self, trials: Mapping[str, Compiled]) -> None:
        self._trials = trials
        self._expected = self._outcomes(find_engine("numpy"))
        self.found: list[Engine] = []
        self.is_healthy = True

    def check(self, name: str, device: int | None, *, must_work: bool) -> None:
        """Prints a line. A backend that is merely absent is no fault."""
        try:
            engine = find_engine(name, device=device)
        except gpu_aco.BackendError as error:
            print(f"{name}: {'FAULTY' if must_work else 'not available'}: {error}")
            self.is_healthy &= not must_work
            return
        self.found.append(engine)
        try:
            print(f"{engine}: {self._verdict(engine)}")
        except gpu_aco.BackendError as error:
            print(f"{engine}: FAULTY: {error}")
            self.is_healthy = False

    def speed(self, engine: Engine) -> str:
        moves = self_check.speed(engine, self._trials["a shop"])
        return f"{float(f'{moves:.2g}'):,.0f} moves a second"

    def _verdict(self, engine: Engine) -> str:
        outcomes = self._outcomes(engine)
        if wrong := [name for name in outcomes if outcomes[name] != self._expected[name]]:
            self.is_healthy = False
            return f"FAULTY: differs from numpy on {', '.join(wrong)}"
        free = f"{engine.free_bytes() / 2**30:.1f} GiB free"
        return f"ok, same layouts and trails as numpy ({self.speed(engine)}, {free})"

    def _outcomes(self, engine: Engine) -> dict[str, list[bytes]]:
        return {name: self_check.outcome(engine, trial) for name, trial in self._trials.items()}


def _versions(gpus: int) -> Iterator[str]:
    yield f"gpu-aco {gpu_aco.__version__}, Python {platform.python_version()}"
    packages = ("numpy", "matplotlib", *cupy_packages())
    yield ", ".join(f"{package} {metadata.version(package)}" for package in packages)
    free = f"{host_free_bytes() / 2**30:.1f} GiB free"
    yield f"{platform.system()} {platform.machine()}, {usable_cores()} cores, {free}"
    for device in range(gpus):
        yield f"GPU {device}: {Toolkit.of(import_cupy(), device)}"


def _count_gpus() -> int:
    with suppress(gpu_aco.BackendError):
        return count_devices(import_cupy())
    return 0

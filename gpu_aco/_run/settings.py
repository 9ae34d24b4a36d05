"""The settings of a run: the search's parameters, and the hardware to run it on."""

from dataclasses import dataclass, fields

from gpu_aco._colony.parameters import Parameters
from gpu_aco._errors import InputError
from gpu_aco._options import choice, integer, option_of
from gpu_aco._run.engines import BACKENDS

BUDGETS = ("time_limit", "iterations")
HARDWARE = ("backend", "threads", "device")  # which change no result


@dataclass(frozen=True)
class Settings(Parameters):
    """Each field is a keyword of `solve` and a flag of the command."""

    backend: str = choice(("auto", *BACKENDS), "where to run")
    threads: int | None = integer(None, 1, 1024, "threads of the cpu backend; all cores if unset")
    device: int | None = integer(None, 0, 1023, "number of the GPU to use")

    def check_combination(self) -> None:
        super().check_combination()
        if self.device is not None and self.backend not in ("auto", "cuda"):
            raise InputError(f"device picks a GPU, but the backend is {self.backend}.")


OPTIONS = {field.name: option_of(field) for field in fields(Settings)}

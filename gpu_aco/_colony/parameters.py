"""What a search can be told, what is derived where it is not, and the form that backends take."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

from gpu_aco._backends.interface import KEEP_BITS, TRAIL_MAX, Coefficients, as_float32
from gpu_aco._errors import InputError
from gpu_aco._options import choice, integer, option_of, real
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._text import suggestion
from gpu_aco._tuning import TUNING

METHODS = ("refine", "classic")
# The settings that one method uses and the other does not.
_ONLY_FOR = {
    "refine": ("start_temperature", "end_temperature", "selection"),
    "classic": ("evaporation", "deposit", "elite_weight", "trail_max"),
}


@dataclass(frozen=True)
class Parameters:
    """All that decides the layout. None means derived."""

    seed: int = integer(0, 0, 2**64 - 1, "seed of the random numbers")
    time_limit: float | None = real(None, 1e-6, 1e9, "seconds to search")
    iterations: int | None = integer(None, 1, 10**12, "iterations to run; repeats exactly")
    method: str = choice(METHODS, "the search")
    max_moves: int | None = integer(None, 0, 10**9, "most of today's machines to move")
    ants: int | None = integer(
        None, 1, 10**6, "layouts worked on at once; suits the device if unset"
    )
    evaporation: float = real(0.02, 0, 1, "share of a trail renewed in each iteration")
    trail_weight: float = real(4.0, 0, 100, "exponent of the trail in a choice")
    heuristic_weight: float = real(12.0, 0, 100, "exponent of flow and cost in a choice")
    greediness: float = real(0.9, 0, 1, "chance of taking the best candidate outright")
    deposit: float | None = real(
        None, 1e-100, 1e150, "an ant lays this divided by its cost; from the problem if unset"
    )
    elite_weight: float | None = real(
        None, 0, 1e9, "ants that the best layout counts as; from --ants if unset"
    )
    trail_max: float = real(1.0, 1e-30, 1e30, "the first and the highest trail")
    start_temperature: float | None = real(
        None, 1e-6, 1e6, "of the cooling, in units of the problem's scale; suits it if unset"
    )
    end_temperature: float | None = real(None, 1e-6, 1e6, "of the cooling, likewise")
    selection: float | None = real(
        None, 0, 1e6, "how readily a dearer ant takes a cheaper one's layout; 0 for never"
    )

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """Validated. A value of None asks for the default."""
        options = {field.name: option_of(field) for field in fields(cls)}
        for name in given:
            if name not in options:
                raise InputError(f"There is no setting {name!r}.{suggestion(name, options)}")
        stated = {name: value for name, value in given.items() if value is not None}
        read = cls(**{name: options[name].checked(name, value) for name, value in stated.items()})
        read.check_combination()
        return read

    def check_combination(self) -> None:
        if self.time_limit is not None and self.iterations is not None:
            raise InputError("Give time_limit or iterations, not both.")
        if self.max_moves is not None and self.method != "refine":
            raise InputError("max_moves needs the method refine.")
        start, end = self.start_temperature, self.end_temperature
        if start is not None and end is not None and end > start:
            raise InputError(f"end_temperature {end:g} is above start_temperature {start:g}.")

    def unused(self, names: Iterable[str]) -> list[str]:
        """Those of these settings that the method takes no notice of."""
        of_others = {
            name for method in METHODS if method != self.method for name in _ONLY_FOR[method]
        }
        return [name for name in names if name in of_others]

    def of_cooling(self) -> dict[str, float]:
        """The temperatures and the selection, as far as they are set."""
        values = {name: getattr(self, name) for name in _ONLY_FOR["refine"]}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def colony_size(self) -> int:
        return self.ants or TUNING.building.classic_ants

    def of_equations(self, compiled: Compiled) -> dict[str, float]:
        """Those that equations 5.1 to 5.9 have letters for, with the derived ones filled in."""
        building = TUNING.building
        is_classic = self.method == "classic"
        deposit_share, elite_share = (
            building.classic_trails if is_classic else building.first_layouts_trails
        )
        typical_cost = compiled.tensors.typical_cost * compiled.money
        deposit = self.deposit or deposit_share * self.trail_max * typical_cost / self.colony_size
        elite = elite_share * self.colony_size if self.elite_weight is None else self.elite_weight
        return {
            "evaporation": self.evaporation,
            "trail_weight": self.trail_weight,
            "heuristic_weight": self.heuristic_weight,
            "greediness": self.greediness,
            "deposit": deposit,
            "elite_weight": elite,
            "trail_max": self.trail_max,
        }

    def coefficients(self, compiled: Compiled) -> Coefficients:
        values = self.of_equations(compiled)
        deposit = self.evaporation * values["deposit"] / compiled.money / self.trail_max * TRAIL_MAX
        return Coefficients(
            seed=self.seed,
            ants=self.colony_size,
            trail_weight=as_float32(self.trail_weight),
            heuristic_weight=as_float32(self.heuristic_weight),
            greedy_below=round(self.greediness * 2**32),
            keep=round((1 - self.evaporation) * 2**KEEP_BITS),
            deposit=as_float32(deposit),
            elite_deposit=as_float32(deposit * values["elite_weight"]),
        )


def unused_notice(names: Sequence[str], method: str) -> str:
    instead = ", ".join(_ONLY_FOR[method])
    return f"The method {method} does not use {', '.join(names)}. Its own settings are {instead}."

"""The settings of a run: their defaults, their ranges, and their form for the backends."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any

from gpu_aco._backends.interface import KEEP_BITS, TRAIL_MAX, Coefficients, single
from gpu_aco._backends.registry import BACKENDS, Engine, usable_cores
from gpu_aco._errors import InputError, suggestion
from gpu_aco._model.values import shown
from gpu_aco._search.annealing import ants_for_each_team, default_seconds
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Tensors

METHODS = ("refine", "classic")
BUDGETS = ("time_limit", "iterations")
HARDWARE = ("backend", "threads", "device")  # which change no result

# With no budget given, the classic colony ends at whichever of these comes first.
DEFAULT_ITERATIONS = 500
DEFAULT_SECONDS = 30.0
CLASSIC_ANTS = 64

# By default an edge that every ant uses is offered the first share of trail_max, and the best
# layout counts as the second share of the colony. Classic ants do best close around that layout.
# Refining ants are still hot, and far dearer than it, while the outline of theirs is settled.
_TRAIL_SHARES = {"classic": (0.025, 50.0), "refine": (1.0, 0.0)}


def _setting(default: Any, kind: type, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"kind": kind, "range": (low, high), "help": meaning})


def _choice(choices: tuple[str, ...], meaning: str) -> Any:
    return field(default=choices[0], metadata={"kind": str, "choices": choices, "help": meaning})


@dataclass(frozen=True)
class Settings:
    """Each field is a keyword of `solve` and a flag of the command. None means derived."""

    seed: int = _setting(0, int, 0, 2**64 - 1, "seed of the random numbers")
    time_limit: float | None = _setting(None, float, 1e-6, 1e9, "seconds to search")
    iterations: int | None = _setting(None, int, 1, 10**12, "iterations to run; repeats exactly")
    method: str = _choice(METHODS, "the search")
    backend: str = _choice(("auto", *BACKENDS), "where to run")
    threads: int | None = _setting(
        None, int, 1, 1024, "threads of the cpu backend; all cores if unset"
    )
    device: int | None = _setting(None, int, 0, 1023, "number of the GPU to use")
    max_moves: int | None = _setting(None, int, 0, 10**9, "most of today's machines to move")
    ants: int | None = _setting(
        None, int, 1, 10**6, "layouts worked on at once; suits the device if unset"
    )
    evaporation: float = _setting(0.02, float, 0, 1, "share of a trail renewed in each iteration")
    trail_weight: float = _setting(4.0, float, 0, 100, "exponent of the trail in a choice")
    heuristic_weight: float = _setting(12.0, float, 0, 100, "exponent of flow and cost in a choice")
    greediness: float = _setting(0.9, float, 0, 1, "chance of taking the best candidate outright")
    deposit: float | None = _setting(
        None,
        float,
        1e-100,
        1e150,
        "an ant lays this divided by its cost; from the problem if unset",
    )
    elite_weight: float | None = _setting(
        None, float, 0, 1e9, "ants that the best layout counts as; from --ants if unset"
    )
    trail_max: float = _setting(1.0, float, 1e-30, 1e30, "the first and the highest trail")

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Settings":
        """Validated settings. A value of None asks for the default."""
        for name in given:
            if name not in _RULES:
                raise InputError(f"There is no setting {name!r}.{suggestion(name, _RULES)}")
        settings = cls(**{n: checked_setting(n, v) for n, v in given.items() if v is not None})
        if settings.time_limit is not None and settings.iterations is not None:
            raise InputError("Give time_limit or iterations, not both.")
        if settings.device is not None and settings.backend not in ("auto", "cuda"):
            raise InputError(f"device picks a GPU, but the backend is {settings.backend}.")
        if settings.max_moves is not None and settings.method != "refine":
            raise InputError("max_moves needs the method refine.")
        return settings

    @property
    def colony_size(self) -> int:
        return self.ants or CLASSIC_ANTS

    def completed(self, tensors: Tensors, engine: Engine) -> "Settings":
        """With the refining colony's budget and ants filled in."""
        if self.method != "refine" or not tensors.movable:
            return self
        if self.iterations:
            # Alike for cpu and numpy and at any thread count, so that such runs agree by default.
            ants = engine.teams if engine.name == "cuda" else max(8, usable_cores())
            return replace(self, ants=self.ants or ants)
        seconds = self.time_limit or default_seconds(tensors)
        each = ants_for_each_team(tensors, seconds) if engine.name == "cpu" else 1
        return replace(self, time_limit=seconds, ants=self.ants or engine.teams * each)

    def parameters(self, compiled: Compiled) -> dict[str, float]:
        """The colony's parameters, with the derived ones filled in."""
        deposit_share, elite_share = _TRAIL_SHARES[self.method]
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
        p = self.parameters(compiled)
        deposit = self.evaporation * p["deposit"] / compiled.money / self.trail_max * TRAIL_MAX
        return Coefficients(
            seed=self.seed,
            ants=self.colony_size,
            trail_weight=single(self.trail_weight),
            heuristic_weight=single(self.heuristic_weight),
            greedy_below=round(self.greediness * 2**32),
            keep=round((1 - self.evaporation) * 2**KEEP_BITS),
            deposit=single(deposit),
            elite_deposit=single(deposit * p["elite_weight"]),
        )


_RULES = {setting.name: setting.metadata for setting in fields(Settings)}


def checked_setting(name: str, value: Any) -> Any:
    rule = _RULES[name]
    if "choices" in rule:
        if not isinstance(value, str) or value not in rule["choices"]:
            hint = suggestion(str(value), rule["choices"])
            raise InputError(
                f"{name} must be {' or '.join(rule['choices'])}, not {shown(value)}.{hint}"
            )
        return value
    (low, high), whole = rule["range"], rule["kind"] is int
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high):
        wanted = (
            f"a whole number from {low:,} to {high:,}" if whole else f"from {low:g} to {high:g}"
        )
        raise InputError(f"{name} must be {wanted}, not {shown(value)}.")
    return rule["kind"](value)

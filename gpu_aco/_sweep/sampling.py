"""Random samples over ranges of settings."""

import random
from collections.abc import Callable, Sequence
from typing import Any

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._files.values import Value
from gpu_aco._run.settings import OPTIONS

Draw = Callable[[float], Any]  # from a uniform number below 1


def checked(name: str, value: Value) -> Any:
    try:
        return OPTIONS[name].checked(name, value.raw)
    except InputError as error:
        value.fail(str(error))


def read_samples(table: Value, settings: Sequence[str]) -> list[dict[str, Any]]:
    """Each value depends only on the seed, the sample's number and the setting's name, so asking
    for more samples keeps the earlier ones."""
    keys = table.table(("samples",), settings)
    count = keys["samples"].number(positive=True)
    if not count.is_integer() or count > _limits.TRIALS:
        keys["samples"].fail(f"must be a whole number, and at most {_limits.TRIALS:,}.")
    seed = checked("seed", keys["seed"]) if "seed" in keys else 0
    draws = {
        name: _draw(name, value) for name, value in keys.items() if name not in ("samples", "seed")
    }
    if not draws:
        table.fail("must give a range for at least one setting.")
    samples = (
        tuple(
            draw(random.Random(f"{seed} {number} {name}").random()) for name, draw in draws.items()
        )
        for number in range(int(count))
    )
    return [dict(zip(draws, sample, strict=True)) for sample in dict.fromkeys(samples)]


def _draw(name: str, value: Value) -> Draw:
    if isinstance(value.raw, list):
        ends = list(value.items())
        logarithmic = False
    elif "choices" in value.entries():
        listed = value.table(("choices",))["choices"]
        choices = [checked(name, item) for item in listed.items()]
        if not choices:
            listed.fail("must list at least one value.")
        return lambda share: choices[int(share * len(choices))]
    else:
        keys = value.table(("low", "high"), ("log",))
        ends = [keys["low"], keys["high"]]
        logarithmic = "log" in keys and keys["log"].flag()
    bounds = [checked(name, end) for end in ends]
    if len(bounds) != 2 or isinstance(bounds[0], str) or bounds[0] > bounds[1]:
        value.fail("must be [low, high], {low, high, log}, or {choices}.")
    low, high = bounds
    if logarithmic and not low:
        value.fail("a logarithmic range must begin above 0.")
    whole = isinstance(low, int)
    end = high + 1 if whole else high  # so that the highest whole number gets its share

    def draw(share: float) -> Any:
        number = low * (end / low) ** share if logarithmic else low + share * (end - low)
        return min(max(int(number) if whole else float(f"{number:.4g}"), low), high)

    return draw

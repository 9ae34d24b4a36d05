"""Fields of a dataclass that state their own range and meaning, for keywords and flags alike."""

from dataclasses import Field, dataclass, field
from numbers import Integral, Real
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._text import shown, suggestion


@dataclass(frozen=True)
class Option:
    kind: type
    meaning: str
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()

    def checked(self, name: str, value: Any) -> Any:
        """The value in the option's own type."""
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return value
            wanted = " or ".join(self.choices)
            hint = suggestion(str(value), self.choices)
            raise InputError(f"{name} must be {wanted}, not {shown(value)}.{hint}")
        number_type = Integral if self.kind is int else Real
        is_number = isinstance(value, number_type) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high):
            raise InputError(f"{name} must be {self._range()}, not {shown(value)}.")
        return self.kind(value)

    def _range(self) -> str:
        if self.kind is int:
            return f"a whole number from {self.low:,} to {self.high:,}"
        return f"from {self.low:g} to {self.high:g}"


def integer(default: int | None, low: int, high: int, meaning: str) -> Any:
    return field(default=default, metadata={"option": Option(int, meaning, low, high)})


def real(default: float | None, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"option": Option(float, meaning, low, high)})


def choice(choices: tuple[str, ...], meaning: str) -> Any:
    """The first is the default."""
    return field(default=choices[0], metadata={"option": Option(str, meaning, choices=choices)})


def option_of(declared: Field[Any]) -> Option:
    option: Option = declared.metadata["option"]
    return option

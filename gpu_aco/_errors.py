"""The errors that users can cause. Each carries a message that stands without a traceback."""

import re
from collections.abc import Iterable

# Control characters but the line feed, and those that reorder text.
_STEERING = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(message: str) -> str:
    """With escapes in place of whatever would steer a terminal, as a user's names may hold."""
    return _STEERING.sub(lambda found: repr(found[0])[1:-1], message)


class _Printable(Exception):
    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(_Printable, ValueError):
    """A file, a value or a setting is wrong. The command line exits with status 2."""


class BackendError(_Printable, RuntimeError):
    """The backend asked for cannot run here. The command line exits with status 2."""


class InfeasibleError(_Printable, RuntimeError):
    """No legal layout was found. The command line exits with status 3."""

    def __init__(self, message: str, machines: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.machines = tuple(machines)

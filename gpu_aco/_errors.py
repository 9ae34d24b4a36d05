"""The errors that users can cause. Each carries a message that stands without a traceback."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file, a value or a setting is wrong. The command line exits with status 2."""


class BackendError(RuntimeError):
    """The backend asked for cannot run here. The command line exits with status 2."""


class InfeasibleError(RuntimeError):
    """No legal layout was found. The command line exits with status 3."""

    def __init__(self, message: str, machines: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.machines = tuple(machines)

"""The errors that users can cause. Each carries a message that stands without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from unicodedata import normalize


class InputError(ValueError):
    """A file, a value or a setting is wrong. The command line exits with status 2."""


class BackendError(RuntimeError):
    """The backend asked for cannot run here. The command line exits with status 2."""


class InfeasibleError(RuntimeError):
    """No legal layout was found. The command line exits with status 3."""

    def __init__(self, message: str, machines: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.machines = tuple(machines)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or nothing when none is near."""
    folded = {normalize("NFKC", name).casefold(): name for name in known}
    near = get_close_matches(normalize("NFKC", word).casefold(), folded, n=1, cutoff=0.5)
    return f" Did you mean {folded[near[0]]!r}?" if near else ""


def listing(names: Iterable[str], most: int = 10) -> str:
    """Quoted names, cut short when there are many."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest

"""Flags that are given twice. The last one counts, as scripts expect, but never in silence."""

import argparse
from collections.abc import Iterable
from typing import Any, TypeVar

from gpu_aco._notices import log
from gpu_aco._text import shown

Verdict = TypeVar("Verdict")


class StoreLast(argparse.Action):
    """In place of argparse's `store`. It keeps every value, for `warn_of_repeats`."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        setattr(namespace, self.dest, values)
        if option_string:
            namespace.stored = getattr(namespace, "stored", {})
            namespace.stored.setdefault(option_string, []).append(values)


def warn_of_repeats(options: argparse.Namespace) -> None:
    for flag, (*earlier, last) in getattr(options, "stored", {}).items():
        for value in earlier:
            if value != last:
                log.warning(
                    f"{flag} takes one value, so {shown(str(last))} counts and "
                    f"{shown(str(value))} is left out."
                )


def last_words(flag: str, statements: Iterable[tuple[str, Verdict]]) -> dict[str, Verdict]:
    """Of a flag that may be repeated, each time for another subject."""
    verdicts: dict[str, Verdict] = {}
    for subject, verdict in statements:
        if verdicts.setdefault(subject, verdict) != verdict:
            log.warning(f"{flag} is given twice for {shown(subject)}, and only the last counts.")
            verdicts[subject] = verdict
    return verdicts

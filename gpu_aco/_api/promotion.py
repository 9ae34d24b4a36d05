"""The layers below work on plain data. Users get the same data with methods."""

from typing import TypeVar

Public = TypeVar("Public")


def promoted(public: type[Public], data: object) -> Public:
    """`data` as an instance of its public subclass, with nothing read or assessed again."""
    instance = object.__new__(public)
    vars(instance).update(vars(data))
    return instance

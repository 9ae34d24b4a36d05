"""One step of a decoded kernel."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Operation:
    op: str
    type: str = "b64"  # of the sources
    to: str = "b64"  # of the result
    dsts: list[int] = field(default_factory=list)
    srcs: list[int] = field(default_factory=list)
    mode: int = 0
    space: str = "generic"
    offset: int = 0
    rounding: str = "rn"
    flags: frozenset[str] = frozenset()
    guard: int = 0
    negated: bool = False
    target: Any = None  # of a branch: its scope and label, and in the end an index
    is_helper: bool = False  # a further step of the PTX instruction before or after it
    is_free: bool = False  # costs a GPU nothing
    text: str = ""
    line: int = 0  # in the PTX
    origin: tuple[int, ...] = ()  # the source line, then those that it was inlined at

"""The kernels' structs as NumPy lays them out, read from the source."""

import re
from functools import cache
from typing import Any

import numpy as np

from gpu_aco._backends.device import SCALARS
from gpu_aco._backends.source import kernel_code


def size_of(name: str) -> int:
    return record_type(name).itemsize


@cache
def record_type(name: str) -> np.dtype[Any]:
    """Of a scalar, an enum, or a struct of plain fields. Its methods must come after those."""
    if name in SCALARS:
        return np.dtype(SCALARS[name])
    if re.search(rf"^enum {name} ", kernel_code(), re.M):
        return np.dtype(np.int32)
    (body,) = re.findall(
        rf"^struct {name} {{(.*?)(?:}};|DEVICE|template)", kernel_code(), re.M | re.S
    )
    fields = [
        (field, record_type(declared), (_constant(length),) if length else ())
        for declared, names in re.findall(r"(\w+) ([^;]+);", body)
        for field, length in re.findall(r"(\w+)(?:\[(\w+)\])?", names)
    ]
    return np.dtype(fields, align=True)


def enum_members(name: str) -> list[str]:
    (body,) = re.findall(rf"^enum {name} {{(.*?)}};", kernel_code(), re.M | re.S)
    return re.findall(r"\w+", body)


def _constant(text: str) -> int:
    """A number, or a member of an enum."""
    if text.isdigit():
        return int(text)
    enums = map(enum_members, re.findall(r"^enum (\w+) ", kernel_code(), re.M))
    return next(members.index(text) for members in enums if text in members)

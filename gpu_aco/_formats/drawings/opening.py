"""Opening a DXF file, and refusing one that cannot be worked through."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.filemanagement import readfile
from shapely.errors import ShapelyError

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._text import shown


def open_drawing(path: Path) -> Any:
    """ezdxf follows no external reference and loads no image."""
    _check_file(path)
    with reading(path):
        document = readfile(path)
        _BlockCounter(document, path).check()
    return document


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Damage may show only when an entity is used, and then in any way."""
    library_log = logging.getLogger("ezdxf")
    level = library_log.level
    library_log.setLevel(logging.CRITICAL)
    try:
        with np.errstate(all="ignore"):  # or Shapely warns of each degenerate outline
            yield
    except (InputError, MemoryError):
        raise
    except ShapelyError as error:
        raise InputError(f"{path}: its lines could not be made into outlines: {error}") from None
    except Exception as error:
        cause = " ".join(str(error).split())[:150].rstrip(".") or "it ends too soon"
        raise InputError(
            f"{path}: not a readable DXF file: {cause}. Open it in a CAD program, run AUDIT or "
            "RECOVER there, and save it again."
        ) from None
    finally:
        library_log.setLevel(level)


def _check_file(path: Path) -> None:
    try:
        with path.open("rb") as stream:
            start = stream.read(6)
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    if start.startswith((b"AC1", b"AC2")) or path.suffix.lower() == ".dwg":
        raise InputError(
            f"{path}: this is a DWG file. Save it as DXF: in AutoCAD with SAVEAS or DXFOUT, or "
            "with the free ODA File Converter."
        )
    if size > _limits.DRAWING_BYTES:
        raise InputError(
            f"{path}: the file is over the limit of {_limits.DRAWING_BYTES >> 20} MiB."
        )


class _BlockCounter:
    """Counts what the blocks would unfold to, without unfolding them."""

    def __init__(self, document: Any, path: Path) -> None:
        self._document = document
        self._path = path
        self._known: dict[str, tuple[int, int]] = {}  # entities and depth, by block

    def check(self) -> None:
        count, _ = self._measure(self._document.modelspace(), ())
        if count > _limits.DRAWN_ENTITIES:
            raise InputError(
                f"{self._path}: its blocks multiply to more than the limit of "
                f"{_limits.DRAWN_ENTITIES:,} entities. Delete those that the layout does not need."
            )

    def _measure(self, block: Any, within: tuple[str, ...]) -> tuple[int, int]:
        count = len(block)
        depth = 0
        for entity in block:
            if entity.dxftype() == "INSERT":
                inner_count, inner_depth = self._of_block(entity.dxf.name, within)
                copies = max(1, entity.dxf.row_count) * max(1, entity.dxf.column_count)
                count += copies * (inner_count + 1) - 1
                depth = max(depth, inner_depth + 1)
        return count, depth

    def _of_block(self, name: str, within: tuple[str, ...]) -> tuple[int, int]:
        key = name.lower()
        if key in within:
            raise InputError(f"{self._path}: the block {shown(name)} holds itself, without end.")
        if key not in self._known and len(within) < _limits.BLOCK_DEPTH:
            self._known[key] = self._measure(self._document.blocks.get(name) or (), (*within, key))
        if key not in self._known or len(within) + self._known[key][1] >= _limits.BLOCK_DEPTH:
            raise InputError(
                f"{self._path}: the block {shown(name)} is nested deeper than the limit of "
                f"{_limits.BLOCK_DEPTH}."
            )
        return self._known[key]

"""The checkpoint file: a NumPy .npz archive of plain arrays, one of which holds JSON."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gpu_aco._errors import InputError
from gpu_aco._files.output import write_atomically
from gpu_aco._files.values import Value, check_format

# Format 1 lacks the cell, and has trails that refining ants no longer lay. Format 2 has no series.
FORMAT = 3


def write_checkpoint(path: Path, state: Mapping[str, Any]) -> None:
    arrays = {name: value for name, value in state.items() if isinstance(value, np.ndarray)}
    rest = {name: value for name, value in state.items() if name not in arrays}
    arrays["header"] = np.frombuffer(json.dumps({"format": FORMAT, **rest}).encode(), np.uint8)
    stream = io.BytesIO()
    # Trails are mostly at their floor, so even the quickest compression shrinks them a lot.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    write_atomically(path, stream.getvalue())


def read_checkpoint(path: Path, *, with_arrays: bool = True) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist() if with_arrays else ["header.npy"]
            arrays = {name.removesuffix(".npy"): _read_array(archive, name) for name in names}
        header = dict(json.loads(arrays.pop("header").tobytes()))
    except Exception as error:  # damage can show anywhere in zipfile, zlib, NumPy or json
        cause = getattr(error, "strerror", None) or "it is damaged, or is not a checkpoint"
        raise InputError(
            f"{path}: cannot be resumed: {cause}. To start afresh, choose another file."
        ) from None
    check_format(Value(header, str(path)), FORMAT)
    return header | arrays


def _read_array(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        if member.read(1):  # reading a member to its end is also what checks its CRC
            raise ValueError("it is longer than its array")
    return array

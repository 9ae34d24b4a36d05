"""The floor as a few large bins, for sketches."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import Bins
from gpu_aco._packing.bitboards import Bitboards
from gpu_aco._tensors.tensors import Records, Tensors
from gpu_aco._tuning import TUNING

BIN_AREA = 1024  # in the units of `Bins.areas`
MOST_BINS = 4096


def bin_counts(tensors: Tensors) -> tuple[int, int]:
    """Along x and y."""
    side = float(np.sqrt(TUNING.sketching.machines_in_a_bin * _areas(tensors).mean()))
    return max(1, round(tensors.width / side)), max(1, round(tensors.height / side))


def divide_into_bins(tensors: Tensors, coarse: Tensors) -> Bins:
    """`coarse` is the same problem, on a grid whose cells can be looked at one by one."""
    columns, rows = bin_counts(tensors)
    size = np.array([tensors.width / columns, tensors.height / rows])
    ys, xs = np.divmod(np.arange(rows * columns), columns)
    centres = (np.stack([xs, ys], axis=1) + 0.5) * size * tensors.resolution
    room = np.maximum(_room(coarse, columns, rows), TUNING.sketching.least_room)
    return Bins(
        columns=columns,
        rows=rows,
        swap_reach=int(tensors.movable * TUNING.sketching.swap_reach),
        centres=centres.astype(np.int32),
        areas=np.ceil(_areas(tensors) / size.prod() * BIN_AREA).astype(np.int32),
        stiffness=(1 / room).astype(np.float32),
        admits=_admits(coarse, columns, rows),
    )


def bins_of(tensors: Tensors, layout: Records, bins: Bins) -> NDArray[np.int32]:
    """[movable]: where each machine's centre is."""
    places = layout[: tensors.movable]
    orientations = tensors.orientations[places["orientation"]]
    xs, ys = places["x"] + orientations["width"] // 2, places["y"] + orientations["height"] // 2
    return _bin_at(tensors, bins.columns, bins.rows, xs, ys).astype(np.int32)


def _bin_at(
    tensors: Tensors, columns: int, rows: int, xs: NDArray[np.int64], ys: NDArray[np.int64]
) -> NDArray[np.int64]:
    row = ys.astype(np.int64) * rows // tensors.height
    return row * columns + xs.astype(np.int64) * columns // tensors.width


def _areas(tensors: Tensors) -> NDArray[np.float64]:
    """[movable], in cells. Neighbours can share their clearances, so half of each counts."""
    orientations = tensors.first_orientations
    x0, y0, x1, y1 = orientations["extent"].T
    width, height = (orientations["width"] + x1 - x0) / 2, (orientations["height"] + y1 - y0) / 2
    areas: NDArray[np.float64] = width * height
    return areas


def _room(coarse: Tensors, columns: int, rows: int) -> NDArray[np.float64]:
    """[bin]: the share of it that machines could cover."""
    boards = Bitboards(coarse)
    ys, xs = np.indices((coarse.height, coarse.width)).reshape(2, -1)
    bins = _bin_at(coarse, columns, rows, xs, ys)
    coverable = np.bincount(bins[boards.numbers(boards.coverable())], minlength=rows * columns)
    return coverable / np.maximum(np.bincount(bins, minlength=rows * columns), 1)


def _admits(coarse: Tensors, columns: int, rows: int) -> NDArray[np.uint8]:
    """[movable, bin]: whether its centre can be there. A machine without bars can be anywhere."""
    admits = np.zeros((coarse.movable, rows * columns), np.uint8)
    for machine, record in enumerate(coarse.machines[: coarse.movable]):
        for orientation in range(
            record["first_orientation"], record["first_orientation"] + record["turns"]
        ):
            corners = coarse.corners[orientation - coarse.count]
            if not len(corners.bars):
                admits[machine] = 1
                break
            ys, xs = corners.mask(coarse.width, coarse.height).nonzero()
            xs += coarse.orientations["width"][orientation] // 2
            ys += coarse.orientations["height"][orientation] // 2
            admits[machine, _bin_at(coarse, columns, rows, xs, ys)] = 1
    return admits

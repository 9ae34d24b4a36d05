"""Which locations are free: the footprint's box filter over every ant's bitmaps.

As in the kernel, a bitmap is one flat run of words. What spills in from another column or another
bitmap reaches only locations that stick out of the floor, and `allowed` has none of those.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from gpu_aco._model.shapes import KEEPS_OFF
from gpu_aco._tensors.conflicts import Ints, barred
from gpu_aco._tensors.tensors import WORD, Records, Tensors, span_bits

Bitmaps = NDArray[np.uint32]  # [..., word, y]


def boxes(tensors: Tensors, sides: Ints) -> Bitmaps:
    """`sides` is [..., 4]."""
    x0, y0, x1, y1 = np.moveaxis(sides, -1, 0)
    rows = np.arange(tensors.height)
    inside = (y0[..., None] <= rows) & (rows < y1[..., None])
    return np.asarray(span_bits(x0, x1, tensors.words)[..., None] * inside[..., None, :])


def occupy(ants: Ants, places: Records) -> None:
    for pieces in ants.tensors.shapes_at(places).swapaxes(0, 1):
        for envelope, off_limits in enumerate(ants.off_limits):
            off_limits |= boxes(ants.tensors, pieces[:, KEEPS_OFF[envelope]])


def find_free(ants: Ants, machines: NDArray[np.intp], orientations: Ints) -> Bitmaps:
    """[ant, turn, word, y], for `orientations` of shape [ant, turn]."""
    tensors = ants.tensors
    free = tensors.allowed[orientations - tensors.count]
    for pieces in np.moveaxis(tensors.shapes[orientations], 2, 0):
        for envelope, off_limits in enumerate(ants.off_limits):
            x0, y0, x1, y1 = np.moveaxis(pieces[:, :, envelope], -1, 0)
            met = _dilate(off_limits, x1 - x0, y1 - y0)
            free &= ~(_shifted(met, x0, y0) if x0.any() or y0.any() else met)
    if tensors.machines["widest_gap"][machines].any():
        gaps = tensors.gaps[machines]
        is_placed = ants.places["orientation"][:, : tensors.movable] >= 0
        ant, other = np.nonzero((gaps > 0) & is_placed)
        theirs = ants.places[ant, other, None]
        bars = barred(tensors, orientations[ant], theirs, gaps[ant, other, None])
        np.bitwise_and.at(free, ant, ~np.bitwise_or.reduce(boxes(tensors, bars), axis=2))
    return free


def _dilate(bitmaps: Bitmaps, widths: Ints, heights: Ints) -> Bitmaps:
    """Marks each corner from which a box would cover a set cell. Each pass doubles the reach."""
    hit = np.repeat(bitmaps[:, None], widths.shape[1], axis=1)
    for doubling in range(int(heights.max() - 1).bit_length()):
        reach = 1 << doubling
        hit |= _words_from(hit, np.minimum(np.maximum(heights - reach, 0), reach))
    for doubling in range(int(widths.max() - 1).bit_length()):
        reach = 1 << doubling
        hit |= _shifted(hit, np.minimum(np.maximum(widths - reach, 0), reach), 0)
    return hit


def _shifted(bitmaps: Bitmaps, dx: Ints, dy: Ints | int) -> Bitmaps:
    """The bitmaps that show, at each cell, the cell dx and dy further on."""
    height = bitmaps.shape[-1]
    offsets = (dx >> 5) * height + dy
    bit = (dx & (WORD - 1)).astype(np.uint32)[..., None, None]
    near = _words_from(bitmaps, offsets) if offsets.any() else bitmaps
    shifted: Bitmaps = near >> bit | _words_from(bitmaps, offsets + height) << (WORD - bit)
    return shifted


def _words_from(bitmaps: Bitmaps, offsets: NDArray[Any]) -> Bitmaps:
    """Each bitmap, read from its own offset on."""
    size = bitmaps.shape[-2] * bitmaps.shape[-1]
    margin = int(np.abs(offsets).max())
    flat = np.empty(bitmaps.size + 2 * margin, np.uint32)
    flat[margin : margin + bitmaps.size] = bitmaps.ravel()
    windows = np.ndarray((flat.size - size + 1, size), np.uint32, flat.data, strides=(4, 4))
    starts = np.arange(margin, margin + bitmaps.size, size) + offsets.ravel()
    return np.asarray(windows[starts]).reshape(bitmaps.shape)

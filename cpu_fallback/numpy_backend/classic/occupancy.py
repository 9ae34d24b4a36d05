"""Which locations are free: the footprint's box filter over every ant's bitmaps.

As in the kernel, a bitmap is one flat run of words. What spills in from another column or another
bitmap reaches only locations that stick out of the floor, and `allowed` has none of those.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from gpu_aco._tensors.conflicts import Ints, barred
from gpu_aco._tensors.tensors import WORD, Records, Tensors, span_bits

Bitmaps = NDArray[np.uint32]  # [..., word, y]


def boxes(tensors: Tensors, x0: Ints, y0: Ints, x1: Ints, y1: Ints) -> Bitmaps:
    rows = np.arange(tensors.height)
    inside = (y0[..., None] <= rows) & (rows < y1[..., None])
    return span_bits(x0, x1, tensors.words)[..., None] * inside[..., None, :]


def occupy(ants: Ants, places: Records) -> None:
    tensors = ants.tensors
    orientations = tensors.orientations[places["orientation"]]
    x0, y0 = places["x"], places["y"]
    x1, y1 = x0 + orientations["width"], y0 + orientations["height"]
    ants.claimed |= boxes(
        tensors,
        x0 - orientations["left"],
        y0 - orientations["front"],
        x1 + orientations["right"],
        y1 + orientations["back"],
    )
    if tensors.has_clearances:
        ants.bodies |= boxes(tensors, x0, y0, x1, y1)


def find_free(ants: Ants, machines: NDArray[np.intp], orientations: Ints) -> Bitmaps:
    """[ant, turn, word, y], for `orientations` of shape [ant, turn]."""
    tensors = ants.tensors
    records = tensors.orientations[orientations]
    free = tensors.allowed[orientations - tensors.count] & ~_dilate(
        ants.claimed, records["width"], records["height"]
    )
    across, up = records["left"] + records["right"], records["front"] + records["back"]
    if (across | up).any():
        hit = _dilate(ants.bodies, records["width"] + across, records["height"] + up)
        free &= ~_shifted(hit, -records["left"], -records["front"])
    if tensors.machines["widest_gap"][machines].any():
        gaps = tensors.gaps[machines]
        ant, other = np.nonzero(
            (gaps > 0) & (ants.places["orientation"][:, : tensors.movable] >= 0)
        )
        near = barred(tensors, records[ant], ants.places[ant, other, None], gaps[ant, other, None])[
            0
        ]
        np.bitwise_and.at(free, ant, ~boxes(tensors, *near))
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

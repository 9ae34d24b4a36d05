"""Walls, however they are drawn, become a floor with blocked areas."""

import math

import numpy as np
import pytest
import shapely

from gpu_aco._formats.drawings.opening import reading
from tests.support.drawings import Drawing, corners, covers, footprints, imported
from tests.support.tables import warnings


def gated(out):
    """A 20 × 12 hall's face, so far outward, with a gap of 3 in the south."""
    south_west, south_east, north_east, north_west = corners(-out, -out, 20 + 2 * out, 12 + 2 * out)
    return [(8, -out), south_west, north_west, north_east, south_east, (11, -out)]


def single(drawing):
    drawing.lines(gated(0), "W")


def double_without_jambs(drawing):
    single(drawing)
    drawing.lines(gated(0.4), "W")


def hatched(drawing):
    hatch = drawing.space.add_hatch(dxfattribs={"layer": "W"})
    hatch.paths.add_polyline_path([*gated(0), *gated(0.4)[::-1]])


def wide_polyline(drawing):
    drawing.space.add_lwpolyline(gated(0.15), dxfattribs={"layer": "W", "const_width": 0.3})


def pieces_that_miss_each_other(drawing):
    for piece in ((0.01, -0.2, 19.98, 0.2), (0.01, 12, 19.98, 0.2), (-0.2, 0.01, 0.2, 11.98)):
        drawing.ring(corners(*piece), "W")
    drawing.ring(corners(20, 0, 0.2, 4), "W")
    drawing.ring(corners(20, 9, 0.2, 3), "W")


def in_a_frame(drawing):
    drawing.ring(corners(0, 0, 20, 12), "W")
    drawing.ring(corners(-10, -10, 50, 40), "W")


@pytest.mark.parametrize(
    "walls",
    [single, double_without_jambs, hatched, wide_polyline, pieces_that_miss_each_other, in_a_frame],
)
@pytest.mark.parametrize("angle", [0, 31.7])
def test_the_hall_is_within_the_inner_faces(tmp_path, walls, angle):
    drawing = Drawing(hall=None)
    walls(drawing)
    drawing.machine("Saw", 0, 2, 3, 1.5)
    problem = imported(drawing.save(tmp_path, units=4, scale=1000, angle=angle, origin=(7e8, 5e9)))
    assert (problem.floor.box, problem.floor.blocked) == ((0, 0, 20, 12), ())
    assert footprints(problem) == {"Saw": (0, 2, 3, 3.5)}


def test_inner_walls_and_columns_are_blocked_and_doors_stay_open(tmp_path):
    drawing = Drawing()
    for x in (5, 5.25):  # two lines, with nothing across their ends
        drawing.lines([(x, 0), (x, 4)], "W")
        drawing.lines([(x, 5), (x, 12)], "W")
    drawing.space.add_arc((5, 4), 1, 90, 180, dxfattribs={"layer": "W"})
    drawing.lines([(5, 4), (4, 4)], "W")
    drawing.lines([(15, 12), (15, 7)], "W")
    drawing.machine("Saw", 13, 8, 2, 2)
    drawing.space.add_circle((10, 3), 0.25, {"layer": "W"})
    drawing.ring(corners(8, 7, 3, 3), "W")
    drawing.space.add_circle((17, 3), 0.3, {"layer": "B"})
    problem = drawing.imported(tmp_path)
    blocked = problem.floor.blocked
    assert all(covers(blocked, *at) for at in ((5.1, 2), (15, 7.5), (10, 3), (9, 8), (17.2, 3)))
    assert not any(covers(blocked, *at) for at in ((5.1, 4.5), (4.3, 4.7), (4.5, 4), (15, 6)))
    assert not any(x0 < 15 and x1 > 13 and y0 < 10 and y1 > 8 for x0, y0, x1, y1 in blocked)


def test_slants_and_curves_are_covered_on_the_safe_side(tmp_path):
    drawing = Drawing(hall=None)
    outline = [(0, 0, 0), (20, 0, 0), (20, 6, math.tan(math.pi / 8)), (14, 12, 0), (5, 12, 0)]
    drawing.space.add_lwpolyline(
        [*outline, (0, 8, 0)], "xyb", close=True, dxfattribs={"layer": "W"}
    )
    blocked = drawing.imported(tmp_path).floor.blocked
    for x, y in np.random.default_rng(0).uniform((0, 6), (20, 12), (1500, 2)):
        beyond = max(math.hypot(x - 14, y - 6) - 6 if x > 14 else -9, (y - 8 - 0.8 * x) / 1.28)
        assert covers(blocked, x, y) or beyond < 0.003
        assert not covers(blocked, x, y) or beyond > -0.15
    assert len(blocked) < 200


def test_a_yard_between_two_wings_is_no_floor(tmp_path):
    drawing = Drawing(hall=None)
    wings = [(3, 0), (0, 0), (0, 12), (9, 12), (9, 5), (11, 5), (11, 12), (20, 12), (20, 0), (6, 0)]
    drawing.lines(wings, "W")
    assert drawing.imported(tmp_path).floor.blocked == ((9, 5, 11, 12),)


def test_aisles_as_outlines_edges_and_centre_lines(tmp_path, caplog):
    drawing = Drawing((40, 30))
    drawing.ring(corners(1, 1, 16, 16), "A")
    drawing.ring(corners(3, 3, 12, 12), "A")
    drawing.lines([(22, 2), (38, 2)], "A")
    drawing.lines([(22, 5), (38, 5)], "A")
    drawing.lines([(22, 25), (38, 25)], "A")
    aisles = drawing.imported(tmp_path).floor.aisles
    assert "--aisle-width 2." in warnings(caplog)[-1]
    assert all(covers(aisles, *at) for at in ((2, 9), (30, 3.5), (30, 25.9)))
    assert not any(covers(aisles, *at) for at in ((9, 9), (30, 5.2), (30, 26.1)))
    assert covers(drawing.imported(tmp_path, aisle_width=3).floor.aisles, 30, 26.4)


@pytest.mark.parametrize("ending", ["png", "svg"])
def test_a_hall_without_machines_has_a_picture(tmp_path, ending):
    drawing = Drawing()
    drawing.ring(corners(4, 4, 1, 1), "B")
    assert not drawing.imported(tmp_path, picture=tmp_path / f"hall.{ending}").machines
    assert (tmp_path / f"hall.{ending}").stat().st_size > 1000


def test_shapely_warns_nobody(tmp_path):
    with reading(tmp_path):  # the tests take a RuntimeWarning for an error
        assert shapely.linestrings([(0, math.nan), (1, 1)])

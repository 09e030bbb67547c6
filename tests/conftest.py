import http.server
import os
import threading
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

# The tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Else each of the hundreds of processes that they start would compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Long tests and those on outside data are no unit tests. The longest test starts first."""
    items.sort(key=lambda item: item.name != "test_a_whole_run")
    for item in items:
        if "data" in item.fixturenames or item.get_closest_marker("long"):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def data():
    """The folder of outside data."""
    folder = os.environ.get("RIT_TEST_DATA")
    if not folder:
        pytest.skip("set RIT_TEST_DATA to the folder of outside images")
    return Path(folder).resolve()


@pytest.fixture
def server(tmp_path, monkeypatch):
    """The address of a loopback server, and the folder it serves."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    folder = tmp_path / "served"
    folder.mkdir()
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}", folder
        httpd.shutdown()

import csv
import http.server
import os
import threading
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

# The tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Else each of the hundreds of processes that they start would compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Long tests and those on outside data are no unit tests."""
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


@pytest.fixture(scope="session")
def rit():
    """A function that runs the command line in this process."""
    from radial_tomography.cli import app

    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="session")
def table():
    """A function that gives the rows of a CSV file."""

    def rows(path):
        with path.open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    return rows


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

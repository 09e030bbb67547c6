"""A kept reading of a source is the one that parsing would give."""

import pytest

from radial_tomography.pipeline import syntax

SOURCE = b'import a.b\nfrom . import c\nfrom ..d import e\nPAGE = "f.html"\n'


@pytest.fixture
def read(tmp_path, monkeypatch):
    """As a new process would read."""
    monkeypatch.setattr(syntax, "KEPT", tmp_path / "kept")
    return syntax.read_python.__wrapped__


def test_it_names_the_imports_and_the_data_files(read):
    reading = read(SOURCE)
    assert reading.modules == ["a.b", ".", ".c", "..d", "..d.e"]
    assert reading.data_files == ["f.html"]


def test_only_a_change_of_meaning_changes_the_digest(read):
    meaning = read(SOURCE).meaning
    assert read(b'"""Words."""\n' + SOURCE + b"# More.\n").meaning == meaning
    assert read(SOURCE.replace(b"f.html", b"g.html")).meaning != meaning


def test_a_source_is_parsed_once(read, monkeypatch):
    first = read(SOURCE)
    monkeypatch.delattr(syntax, "_parse")
    assert read(SOURCE) == first


def test_a_broken_or_unwritable_store_changes_nothing(read, monkeypatch):
    first = read(SOURCE)
    (kept,) = syntax.KEPT.iterdir()
    kept.write_text('{"meaning": ')
    assert read(SOURCE) == first
    monkeypatch.setattr(syntax, "KEPT", kept / "under a file")
    assert read(SOURCE) == first

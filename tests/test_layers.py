"""Data flows one way, so that the tracer cannot see the truth."""

import pytest

from radial_tomography.dependencies import PACKAGE, library_files


def reached(package):
    return {
        path.relative_to(PACKAGE).parts[0]
        for path in library_files(*(PACKAGE / package).glob("*.py"))
    }


def test_inference_imports_no_sibling():
    assert reached("inference") == {"inference"}


@pytest.mark.parametrize(
    ("package", "other"), [("imaging", "simulation"), ("simulation", "imaging")]
)
def test_imaging_and_simulation_never_meet(package, other):
    assert "inference" in reached(package)
    assert other not in reached(package)


def test_templates_count_as_code():
    assert PACKAGE / "report/templates/base.html" in library_files(PACKAGE / "report/folder.py")

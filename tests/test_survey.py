"""Public photographs and other groups' simulations, graded against model-labelled answers."""

import json
from collections import Counter

import numpy as np
import pytest

from radial_tomography import analyze


def grade(result, truth):
    if not result.flows:
        return "refused" if truth["expect"] == "trace" else "right"
    surplus = len(result.strains) - truth["strains"]
    misread = (result.geometry == "linear") != (truth["shape"] == "linear")
    if surplus > 0 or misread or result.verdict == "cyclic" or truth["expect"] == "abstain":
        return "wrong"
    if truth["expect"] != "trace":
        return "right"
    known = result.center and truth["center"]
    off = np.hypot(*np.subtract(result.center, truth["center"])) if known else 0
    return "wrong" if surplus < 0 or off > 0.06 * min(result.provenance["size"]) else "traced"


def graded(data, *shapes):
    return {
        truth["name"]: grade(analyze(next(data.glob(f"survey/{truth['name']}.*"))), truth)
        for truth in json.loads((data / "survey/truth.json").read_text())
        if truth["shape"] in shapes
    }


def test_round_colonies_are_traced_and_not_wrong(data):
    grades = graded(data, "round")
    count = Counter(grades.values())
    assert len(grades) == 20
    assert count["traced"] >= 8, grades
    assert count["wrong"] <= 1, grades


def test_fronts_parts_and_small_colonies_are_traced_and_not_wrong(data):
    grades = graded(data, "linear", "part", "small")
    count = Counter(grades.values())
    assert count["traced"] >= 4, grades
    assert count["wrong"] == 0, grades


@pytest.mark.parametrize("name", ["sim_comets_2b", "aif_wedge", "korolev_ecoli_linear"])
@pytest.mark.long
def test_the_lobes_of_one_colony_are_no_colonies(data, name):
    result = analyze(data / f"survey/{name}.png")
    assert not result.colonies
    assert "other_colonies" not in {warning.code for warning in result.warnings}

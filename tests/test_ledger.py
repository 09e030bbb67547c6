import json
import re

import pytest
import yaml
from workspace import ROOT

from radial_tomography.pipeline.dependencies import library_files
from radial_tomography.pipeline.paper.fields import find, lookup
from radial_tomography.pipeline.paper.ledger import claims_of, findings_of, modules_of
from radial_tomography.pipeline.paper.macros import macros

REFERENCE = ROOT / "results/reference/quick"


def table(name):
    return yaml.safe_load((ROOT / f"resources/{name}.yaml").read_text())


@pytest.mark.parametrize(
    ("claim", "resized", "status"),
    [
        ({"paper": 0.52, "within": 0.03}, [], "reproduced"),
        ({"paper": 0.54, "within": 0.03}, [], "differs"),
        ({"paper": 0.5}, [], "not comparable"),
        ({"paper": 0.5, "within": 0.03}, ["study"], "not comparable"),
        ({"paper": 0.6, "size": True}, [], "other size"),
        ({"paper": 0.5, "size": True}, ["study"], "same size"),
        (
            {"paper": 0.5, "within": 0, "needs": {"field": "value", "is": 1, "else": "x"}},
            [],
            "not run",
        ),
        ({"paper": 0.5, "within": 0, "file": "absent.json"}, [], "not run"),
    ],
)
def test_each_status(tmp_path, claim, resized, status):
    (tmp_path / "study.json").write_text('{"value": 0.5}')
    (tmp_path / "absent.json").write_text(json.dumps({"status": "not run", "reason": "No data."}))
    group = {"title": "", "file": "study.json", "sizes": ["study"], "omitted": "The model."}
    group["claims"] = {"one": {"says": "", "field": "value"} | claim}
    assert claims_of(tmp_path, [group], resized)[0].status == status


@pytest.mark.parametrize(
    ("claim", "test", "resized", "verdict"),
    [
        ({"within": 0.5}, None, [], "holds"),
        ({"within": 0.1}, None, [], "fails"),
        ({"within": 0.1}, {"at_least": 0.4}, [], "holds"),
        ({}, None, [], ""),
        ({}, {"at_least": 0.4, "at_most": 0.6}, [], "holds"),
        ({}, {"at_most": 0.4}, [], "fails"),
        ({}, {"over": "other", "at_most": 0.4}, [], "holds"),
        ({}, {"field": "other", "is": 2}, [], "holds"),
        ({}, {"field": "lost", "at_least": 0}, [], "fails"),
        ({}, {"at_least": 0.4}, ["study"], ""),
        ({"missing": "No GPU."}, {"at_least": 0.4}, [], ""),
        ({"size": True, "paper": 0.5}, None, [], ""),
    ],
)
def test_each_verdict(tmp_path, claim, test, resized, verdict):
    (tmp_path / "study.json").write_text('{"value": 0.5, "other": 2}')
    group = {"title": "", "file": "study.json", "sizes": ["study"], "omitted": "The model."}
    group["claims"] = {"one": {"says": "", "field": "value", "paper": 0.9} | claim}
    group["tests"] = {"one": test and test | {"says": "It is so"}}
    (found,) = claims_of(tmp_path, [group], resized)
    assert (found.claim, bool(found.criterion)) == (verdict, bool(verdict))


def test_every_test_belongs_to_a_result_and_finds_its_field():
    for group in table("claims"):
        for name, test in group.get("tests", {}).items():
            assert "size" not in group["claims"][name]
            if "field" in test:
                assert find(REFERENCE, {"file": group["file"]} | test).value is not None, name


def test_a_path_picks_by_place_and_by_value():
    content = {"rows": [{"n": 8, "v": [1, 2]}, {"n": 32.0, "v": [3]}]}
    found = [lookup(content, f"rows.{path}") for path in ("[n=32].v.0", "*.n", "1:.v.*", "[n=9].v")]
    assert found == [3, [8, 32], [3], None]
    assert lookup([{"n": 0.5, "v": 7}], "[n=0.5].v") == 7


# The quick scale has no 3072 px and no pools, and four findings need outside data.
def test_every_entry_of_a_study_that_ran_finds_its_field():
    run, unfilled, left_out = REFERENCE, ["resolution_change"], 5
    claims = claims_of(run, table("claims"), [])
    assert len({claim.name for claim in claims}) == len(claims)
    lost = [claim.name for claim in claims if claim.ours is None and claim.status != "not run"]
    assert lost == unfilled
    parts = modules_of(run, table("requirements"))
    rows = [row for part in parts for row in part["requirements"]]
    assert [row for row in rows if row["ours"] is None and row["status"] != "not run"] == []
    assert len(findings_of(run, table("findings"))) == len(table("findings")) - left_out


def test_every_tolerance_has_its_reason():
    claims = [claim for group in table("claims") for claim in group["claims"].values()]
    assert [claim for claim in claims if "within" in claim and not claim.get("why")] == []


def test_every_decimal_of_section_seven_is_claimed(data):
    text = (data / "paper.tex").read_text()
    section = text[text.index("{Experimental validation") : text.index(r"\begin{figure}")]
    versions = {"12.8", "2.3", "1.6", "000005845.2"}
    mantissas = {
        f"{claim['paper']:e}".split("e")[0]
        for group in table("claims")
        for claim in group["claims"].values()
        if type(claim["paper"]) in (int, float)
    }
    numbers = set(re.findall(r"\d+\.\d+", section)) - versions
    assert {"2.86", "0.667"} <= numbers
    assert {n for n in numbers if f"{float(n):e}".split("e")[0] not in mantissas} == set()


def test_no_study_reads_the_papers_numbers():
    for script in ROOT.glob("scripts/*/*.py"):
        if script.parent.name != "paper":
            assert not [path for path in library_files(script) if path.parent.name == "paper"]


def test_a_macro_keeps_text_as_text():
    assert macros({"a_b": 1.5e-7, "name": r"50% of \x_1", "gone": None}).splitlines() == [
        r"\newcommand{\ritAB}{\ensuremath{1.5\times10^{-7}}}",
        r"\newcommand{\ritName}{50\% of \textbackslash{}x\_1}",
        r"\newcommand{\ritGone}{\textit{not run}}",
    ]

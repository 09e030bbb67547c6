import json
import re

import pytest
import yaml
from workspace import ROOT

from radial_tomography.pipeline.dependencies import library_files
from radial_tomography.pipeline.paper.fields import lookup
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
        ({"paper": 0.6, "size": True}, [], "differs"),
        ({"paper": 0.6, "size": True}, ["study"], "not comparable"),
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


def test_a_path_picks_by_place_and_by_value():
    content = {"rows": [{"n": 8, "v": [1, 2]}, {"n": 32.0, "v": [3]}]}
    found = [lookup(content, f"rows.{path}") for path in ("[n=32].v.0", "*.n", "1:.v.*", "[n=9].v")]
    assert found == [3, [8, 32], [3], None]


# The quick scale has no 3072 px, and three findings need outside data.
def test_every_entry_of_a_study_that_ran_finds_its_field():
    run, unfilled, left_out = REFERENCE, ["resolution_change"], 3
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

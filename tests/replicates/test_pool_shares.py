"""Pools of plates that have shares, with or without flows."""

import re
import shutil
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from fixtures.stored import store
from scipy import stats

from radial_tomography.inference.outcomes import Change
from radial_tomography.io.files import read_json
from radial_tomography.replicates.changes import joint_score, pooled_changes
from radial_tomography.replicates.plates import Replicate
from radial_tomography.replicates.pool import pool
from radial_tomography.replicates.reading import read_replicates
from radial_tomography.report.pool import terminal_lines

AB = "a", "b"
USUAL, SWAPPED = {"a": "gfp", "b": "rfp"}, {"a": "rfp", "b": "gfp"}


def plates(scores, label="", *, fade_proof=None, start=0.5, flows=None, **same):
    """Every other plate lists its strains the other way round."""
    made = []
    for k, z in enumerate(scores):
        left, end = z if fade_proof is None else fade_proof[k], float(stats.norm.cdf(z / 4))
        change = Change("a", "b", start, end, 20, z, left)
        if k % 2:
            change = Change("b", "a", 1 - start, 1 - end, 20, -z, -left)
        own = {AB: flows[k]} if flows else {}
        changes = {(change.i, change.j): change}
        made.append(Replicate(f"{label}{k}", own, {}, changes=changes, **same))
    return made


def pooled(replicates):
    return pool(replicates, alpha=0.05, margin=0.02)


def wins(replicates):
    return [(own.winner, own.basis) for own in pooled(replicates).outcomes]


def test_calm_scores_join_as_stouffers():
    scores = [1.2, 0.4, 1.9, 0.8]
    expected = stats.combine_pvalues(stats.norm.sf(scores), method="stouffer").statistic
    assert joint_score([scores]) == pytest.approx(expected)


def test_one_plate_does_not_decide_against_the_rest():
    assert wins(plates([40, 0, -0.5, 0.2])) == []
    assert wins(plates([-40, *[3] * 8])) == [("a", "composition")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "drift", "fading", "cost"),
    [
        ((6, 0), 1, 0, 0),
        ((6, 0), 1, 5, 0),
        ((40, 0), 1, 5, 0),
        ((4, 5), 1, 0, 0),
        ((4, 5), 2, 0, 0),
        ((4, 5), 1, 5, 0),
        ((10, 1), 1, 0, 1),
        ((10, 2), 1, 0, 4),
    ],
)
def test_equal_strains_get_a_winner_no_oftener_than_alpha(counts, drift, fading, cost):
    """A dye's fading moves only the plain score, and its cost in growth moves both."""
    rng, found = np.random.default_rng(0), []
    for _ in range(1000):
        replicates = []
        for count, dyes, sign in zip(counts, (USUAL, SWAPPED), (1, -1), strict=True):
            true = rng.normal(sign * cost, drift, count)
            seen = true + sign * fading
            for z, left in zip(seen, np.where(seen * true > 0, true, 0), strict=True):
                changes = {AB: Change(*AB, 0.5, 0.5, 20, z, left)}
                replicates.append(Replicate("", {}, {}, changes=changes, dyes=dyes))
        found.append(next(pooled_changes(replicates, 0.05)).winner is not None)
    # Plates that scatter twice as much as they claim are judged by a normal law, and not by t.
    assert np.mean(found) <= (0.05 if drift == 1 else 0.075)


def test_a_swap_decides_what_fading_alone_leaves_open():
    usual, swapped = (
        plates([2.5] * 3, label, fade_proof=[0] * 3, dyes=dyes)
        for label, dyes in (("u", USUAL), ("s", SWAPPED))
    )
    assert wins(usual) == []
    assert "add plates with swapped dyes" in next(terminal_lines(pooled(usual)))
    (outcome,) = pooled(usual + swapped).outcomes
    assert (outcome.winner, outcome.loser) == AB
    assert outcome.p_value == pytest.approx(4 * stats.norm.sf(2.5 * 3**0.5))


def test_a_dye_that_wins_is_no_strain():
    result = pooled(plates([9] * 8, "u", dyes=USUAL) + plates([-9] * 2, "s", dyes=SWAPPED))
    assert not result.outcomes
    assert "follows the dye" in next(terminal_lines(result))


def test_strains_that_each_gain_when_rare_have_no_winner():
    assert wins(plates([5] * 20, "a", start=0.1) + plates([-5] * 2, "b", start=0.9)) == []


def test_flows_decide_unless_the_shares_of_all_plates_say_the_opposite():
    traced = plates([2] * 3, "t", flows=[0.1, 0.11, 0.12], dyes=USUAL)
    assert wins(traced + plates([0, -1], dyes=USUAL)) == [("a", "boundaries")]
    for others in plates([-5] * 20, dyes=USUAL), plates([-5] * 3, dyes=SWAPPED):
        result = pooled(traced + others)
        assert (result.outcomes, result.warnings[0].code) == ((), "flows_and_shares_disagree")
        assert "gains on" not in " ".join(terminal_lines(result))
    (flow,) = result.flows
    assert flow.q == pytest.approx(0.11)
    np.testing.assert_array_equal(flow.values, [np.nan] * 3 + [0.1, 0.11, 0.12])
    assert result.plates[3:] == ("t0", "t1", "t2")


def test_where_every_plate_has_a_flow_only_shares_that_each_shows_alone_decide():
    undecided = {"flows": [0.02, 0.021, 0.019, 0.02], "systematic": {AB: 0.03}}
    assert wins(plates([1.8] * 4)) == [("a", "composition")]
    assert wins(plates([1.8] * 4, **undecided)) == []
    assert wins(plates([3] * 4, **undecided)) == [("a", "composition")]


def test_each_condition_has_its_outcomes():
    warm = plates([4] * 3, "w", condition="warm")
    result = pooled(warm + plates([-4] * 3, "c", condition="cold"))
    assert [part.outcomes[0].winner for part in result.conditions.values()] == ["b", "a"]
    assert result.outcomes == ()
    assert wins(warm + plates([4] * 3, "c", condition="cold")) == [("a", "composition")]


def store_shares(folder, end, z, *, lost=None, code="sectors_too_fine", **keys):
    """A plate without flows, on which strain 1 starts with 5%."""
    shares = [
        {"strain": name, "start": first, "end": last, "lost_at": 30 if name == lost else None}
        for name, first, last in (("1", 0.05, end), ("2", 0.95, 1 - end))
    ]
    changes = [asdict(Change("1", "2", 0.05, end, 30, z, z))]
    reason = {"code": code, "message": "No flows."}
    store(folder, "12", shares=shares, changes=changes, reason=reason, center=[9, 9], **keys)


@pytest.mark.parametrize(
    ("plate", "extinct"),
    [
        ({"code": "one_strain"}, True),
        ({"code": "background_not_fitted"}, False),
        ({"code": "sectors_too_fine", "lost": "1", "end": 0}, True),
        ({"code": "one_strain", "lost": "2", "end": 1}, False),
        ({"code": "one_strain", "end": 0.05}, False),
    ],
)
def test_only_a_plate_that_lacks_the_rare_strain_is_its_extinction(tmp_path, plate, extinct):
    """Each starts with 5%. Three end with 6.67%, so with one extinction nothing is gained."""
    gain = 2 * np.pi * 0.05 / 3 / 4
    lucky = Replicate("", {("1", "2"): gain}, {}, exposure={("1", "2"): 4.0})
    lucky = [replace(lucky, name=name, start={"1": 0.05, "2": 0.95}) for name in "abc"]
    if "end" in plate:
        store_shares(tmp_path, z=0, **plate)
    else:
        store(tmp_path, "", reason={"message": "No flows.", **plate})
    (flow,) = pooled(lucky + read_replicates([tmp_path])).flows
    assert flow.q == pytest.approx(0 if extinct else gain)


@pytest.fixture
def experiment(tmp_path):
    """The mutant wins as strain 1 on u0 to u2, and as strain 2 on s0 and s1; `old` has a flow."""
    for k in range(3):
        store_shares(tmp_path / f"in/u{k}", 0.9 + k / 100, 3 + k)
    for k in range(2):
        store_shares(tmp_path / f"in/s{k}", 0, -4 - k, lost="1")
    store(tmp_path / "in/old", "12", [("1", "2", -0.25, 0.1)], chirality={"q": 0, "se": 0.1})
    shutil.copytree(tmp_path / "in/u0", tmp_path / "in/u0_again")
    store_shares(tmp_path / "in/u1_resaved", 0.91, 4)
    rows = dict.fromkeys(("u0", "u1", "u2", "u0_again"), "wt=2, <i>mutant=1")
    return rows | dict.fromkeys(("s0", "s1", "old"), "wt=1, <i>mutant=2")


def run_pool(rit, folder, rows):
    lines = [f'{name},"{dyes}","wt=0.5, <i>mutant=0.5"' for name, dyes in rows.items()]
    (folder / "s.csv").write_text("\n".join(["sample,strain_dyes,start", *lines]))
    run = rit("pool", folder / "in", "--sheet", folder / "s.csv", "--out", folder / "out")
    assert run.exit_code == 0
    return run.stdout, read_json(folder / "out/pool.json")


@pytest.mark.slow
def test_the_command_ends_with_the_winner_and_counts_a_copy_once(rit, tmp_path, experiment):
    said, result = run_pool(rit, tmp_path, experiment)
    assert re.fullmatch(
        r"<i>mutant wins against wt, under both dyes \(6 plates, p . [\d.]+\)\.",
        said.splitlines()[-2],
    )
    assert "flow" not in said.replace(str(tmp_path), "") and "abstain" not in said
    assert sorted(name.rpartition("/")[2] for name in result["excluded"]) == [
        "u0_again",
        "u1_resaved",
    ]
    assert [(o["winner"], o["basis"]) for o in result["outcomes"]] == [("<i>mutant", "composition")]
    (change,) = result["changes"]
    assert [own["z"] for own in change["plates"]] == [2.5, 4, 5, 3, 4, 5]
    assert [own["end"] for own in change["arrangements"]] == pytest.approx([0.91, 1])
    (row,) = pd.read_csv(tmp_path / "out/shares.csv").itertuples()
    assert (row.winner, row.plates, row.under_both_dyes) == ("<i>mutant", 6, True)
    assert (row.z, row.p_value) == pytest.approx((change["z"], change["p_value"]), rel=1e-4)
    page = (tmp_path / "out/pool.html").read_text()
    assert "<i>" not in page and "Stouffer" in page and 'class="changes"' in page


def test_a_sheet_may_name_a_numbered_channel_as_the_reports_do(rit, tmp_path, experiment):
    worded = {
        k: v.replace("=1", "=Strain 1").replace("=2", "=dye 2") for k, v in experiment.items()
    }
    first, second = (run_pool(rit, tmp_path, rows)[1] for rows in (experiment, worded))
    assert first["changes"] == second["changes"]


def test_copies_that_the_sheet_tells_apart_are_both_left_out(rit, tmp_path, experiment):
    said, result = run_pool(rit, tmp_path, experiment | {"u0_again": experiment["s0"]})
    assert said.count("u0 and u0_again are one picture, but the sheet gives them different") == 2
    assert len(result["plates"]) == 5

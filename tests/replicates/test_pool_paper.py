"""From plates to the statistics, tables and figure of a paper."""

import json
import re
import shutil
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from fixtures.plates import shoot
from PIL import Image
from scipy import stats

import radial_tomography
from radial_tomography import InputError, analyze, pool, pool_tables, write_pool
from radial_tomography.report.pool import terminal_lines
from radial_tomography.report.pool_figure import pool_figure
from radial_tomography.simulation.plates import hierarchy_game


def table(q, i="a", j="b", se=0.03, label="p", **columns):
    names = [f"{label}{k}" for k in range(len(q))]
    return pd.DataFrame({"plate": names, "i": i, "j": j, "q": q, "se": se} | columns)


def said(pooled):
    return "\n".join(terminal_lines(pooled))


def test_two_plates_that_each_show_a_flow_show_it_together_and_keep_the_papers_figures():
    (flow,) = pool(table([0.17, 0.12])).flows
    test = stats.ttest_1samp([0.17, 0.12], 0)
    assert flow.bonferroni and not flow.benjamini_hochberg
    assert flow.t_p_value == flow.p_benjamini_hochberg == pytest.approx(test.pvalue)
    assert flow.t_interval == pytest.approx(tuple(test.confidence_interval()))


def test_a_vague_plate_counts_for_little_and_one_without_an_error_as_the_vaguest():
    assert pool(table([0.1, 0.1, 0.9], se=[0.02, 0.02, 1])).flows[0].q < 0.11
    blank, given = (pool(table([0.1, 0.1, 0.3], se=[0.02, 0.2, se])) for se in (None, 0.2))
    assert blank.flows[0].interval == given.flows[0].interval


@pytest.mark.parametrize("column", ["dish", "day"])
@pytest.mark.parametrize("se", [0.03, None])
def test_colonies_of_one_dish_or_day_are_no_independent_replicates(column, se):
    q = np.random.default_rng(0).normal(np.repeat([0.09, 0.01], 12), 0.03)
    assert pool(table(q, se=se)).outcomes
    nested = pool(table(q, se=se, **{column: np.repeat(["x", "y"], 12)}))
    assert not nested.outcomes
    assert (nested.flows[0].plates, nested.flows[0].dishes) == (24, 2)
    assert pool(table(q, se=se, **{column: "NA"})).outcomes


def test_a_day_that_both_conditions_share_cancels_in_their_difference():
    q = np.repeat([0.3, 0, -0.3, 0.1, -0.1], 2) + np.tile([0.1, 0], 5)
    plates = table(q, se=0.02, condition=["x", "y"] * 5)
    assert not pool(plates).differences[0].significant
    (paired,) = pool(plates.assign(dish=np.arange(10) // 2)).differences
    assert paired.significant and paired.q == pytest.approx(0.1)


def test_dishes_that_are_numbered_anew_under_each_condition_are_not_the_same():
    q = np.repeat([0.1, 0.02, 0.0, -0.04], 10) + np.random.default_rng(0).normal(0, 0.03, 40)
    plates = table(q, condition=np.repeat(["x", "y"], 20))
    anew, through = (
        pool(plates.assign(dish=np.repeat(dishes, 10))).differences[0]
        for dishes in ([1, 2, 1, 2], [1, 2, 3, 4])
    )
    assert anew.interval == pytest.approx(through.interval)


def test_the_reference_is_second_everywhere_and_no_sign_flips(tmp_path):
    plates = pd.concat([table([0.2, 0.22], "anc", n, label=n) for n in ("mut", "zed")])
    pooled = pool(plates, reference="ANC")
    assert [(f.i, f.j, round(f.q, 2)) for f in pooled.flows] == [
        ("mut", "anc", -0.21),
        ("zed", "anc", -0.21),
    ]
    assert "anc gains on mut: the flow of mut on anc is -0.210" in said(pooled)
    frames = pool_tables(pooled)
    assert (frames["per_plate"].q < 0).all() and (frames["per_plate"].j == "anc").all()
    assert frames["ranking"].advantage.round(2).tolist() == [0, -0.21, -0.21]
    assert pool(plates.assign(reference="anc")).to_dict()["flows"] == pooled.to_dict()["flows"]
    with pytest.raises(InputError, match=r"'mutt', only anc, mut, zed; did you mean 'mut'"):
        pool(plates, reference="mutt")


def saturating(dose):
    return -0.15 + 0.4 * dose / (dose + 1.5)  # zero at 0.9


DOSES = np.repeat([16, 0, 2, 0.5, 4, 1], 3)


@pytest.mark.parametrize("se", [0.01, None])
def test_a_saturating_series_gets_its_crossover_and_no_pairwise_tests(se, tmp_path):
    q = np.random.default_rng(0).normal(saturating(DOSES), 0.01)
    pooled = pool(table(q, se=se, dose=[f"{dose:g} mM" if dose else "0" for dose in DOSES]))
    (response,) = pooled.to_dict()["dose_response"]
    assert 0.6 < response["low"] < 0.9 < response["high"] < 1.3
    assert response["slope"] == pytest.approx((saturating(16) + 0.15) / 16, abs=2 * response["se"])
    assert [part.dose for part in pooled.conditions.values()] == [0, 0.5, 1, 2, 4, 16]
    assert not pooled.differences
    assert "The winner changes from b to a at dose 0." in said(pooled)
    write_pool(pooled, tmp_path)
    assert "dose (mM)" in (tmp_path / "figure.svg").read_text()


@pytest.mark.parametrize(
    ("response", "words"),
    [
        (lambda dose: 0.1 + 0.01 * dose, "Only a is shown to win"),
        (lambda dose: 0 * dose, "chance could explain"),
        (lambda dose: np.where(abs(dose - 2) < 1.5, 0.2, -0.2), "is b, then a, then b"),
    ],
)
def test_no_crossover_is_given_where_there_is_none_or_several(response, words):
    pooled = pool(table(np.random.default_rng(0).normal(response(DOSES), 0.02), dose=DOSES))
    assert pooled.dose_response[0].crossover is None
    assert words in said(pooled)


def test_one_plate_a_dose_is_enough_and_each_drug_has_its_series():
    doses = np.array([0, 1, 2, 3, 4, 6])
    plates = pd.concat(
        table(0.1 * (doses - zero), se=None, label=drug, dose=doses, condition=drug)
        for drug, zero in (("x", 1.5), ("y", 3.5))
    )
    found = {own.condition: own.crossover for own in pool(plates).dose_response}
    assert found == pytest.approx({"x": 1.5, "y": 3.5}, abs=0.05)


@pytest.mark.parametrize(
    ("doses", "message"),
    [
        (["1", None, "2"], "p1: its dose is blank"),
        (["1", "high", "2"], "p1: dose must be a number"),
        (["1", "1-2", "2"], "p1: dose must be a number"),
        (["1 mM", "500 µM", "0"], r"different units: mM \(p0\), µM \(p1\)"),
        (["1 mM", "2", "0"], r"different units: mM \(p0\), none \(p1\)"),
        (["1", "1,000", "2"], "could be 1000 or 1.000"),
    ],
)
def test_a_bad_dose_names_its_plate(doses, message):
    with pytest.raises(InputError, match=message):
        pool(table([0.1, 0.2, 0.3], dose=doses))


def test_doses_are_read_as_people_type_them():
    plates = table([0.1, 0.2, 0.3, 0.4], **{"Dose (µg/mL)": ["0,5", "2ug/ml", "1e1", "2.0"]})
    assert list(pool(plates).conditions) == [f"dose {dose} µg/mL" for dose in (0.5, 2, 10)]


def test_conditions_that_are_numbers_sort_as_numbers_and_get_a_note():
    pooled = pool(table(saturating(DOSES), condition=DOSES))
    assert list(pooled.conditions) == ["0.0", "0.5", "1.0", "2.0", "4.0", "16.0"]
    assert "conditions_like_doses" in [own.code for own in pooled.warnings]


def tournament(fitness, extra=None, plates=1):
    rng, extra = np.random.default_rng(0), extra or {}
    return pd.concat(
        table(
            rng.normal(extra.get(i + j, fitness[i] - fitness[j]), 0.02, plates), i, j, 0.02, i + j
        )
        for i, j in combinations(fitness, 2)
    )


def test_a_tournament_of_many_strains_is_ranked_from_one_plate_a_pair():
    fitness = {f"s{k}": 0.05 * k for k in range(24)}
    pooled = pool(tournament(fitness), reference="s0")
    assert [own.strain for own in pooled.ranking] == list(fitness)[::-1]
    for own in pooled.ranking:
        assert own.interval[0] <= fitness[own.strain] <= own.interval[1]
    assert not pooled.cycle_edges


def test_every_cycle_of_a_tournament_is_marked(tmp_path):
    fitness = dict(zip("abcdefg", [0.6] * 3 + [0.3] + [0.0] * 3, strict=True))
    loops = {"ab": 0.2, "bc": 0.2, "ac": -0.2, "ef": 0.2, "fg": 0.2, "eg": -0.2}
    pooled = pool(tournament(fitness, loops, plates=2))
    assert ["".join(edge) for edge in pooled.cycle_edges] == ["ab", "bc", "ca", "ef", "fg", "ge"]
    write_pool(pooled, tmp_path)
    ranking = pd.read_csv(tmp_path / "ranking.csv")
    assert ranking[~ranking.in_cycle].strain.tolist() == ["d"]
    assert said(pooled).count("in a cycle") == 6
    assert "wins that form a cycle" in (tmp_path / "figure.svg").read_text()


def test_strains_that_no_chain_joins_and_a_strain_on_one_plate_are_named():
    plates = [table([0.1, 0.1], i, j, label=i) for i, j in ("ab", "cd")]
    pooled = pool([*plates, table([0.3], "a", "lone", label="x")])
    assert [own.league for own in pooled.ranking] == [1, 1, 2, 2]
    assert "cannot be compared" in said(pooled)
    assert "'lone' is seen on one plate only, so it is left out. That plate is x0" in said(pooled)
    rows = pool_tables(pooled)["per_plate"]
    assert rows[~rows.used].plate.tolist() == ["x0"]


def test_the_selection_coefficient_is_the_one_speed_on_the_page(rit, data, tmp_path):
    assert rit("analyze", data / "colonies/eden_2strain_3sweeps_s010.png", "--out", tmp_path)
    (folder,) = tmp_path.glob("eden*")
    front = radial_tomography.read_result(folder).fronts[0]
    low, high = (front if front.s > 0 else front.reversed()).s_interval
    assert 0 < low < 0.1 < high
    page = (folder / "report.html").read_text()
    assert f"(95% interval {low:.3f} to {high:.3f})" in page
    assert "1.035" not in page


@pytest.fixture(scope="module")
def experiment(rit, tmp_path_factory):
    """Red gains 0.15; it is the mutant on the first two plates, and the wild type on the others."""
    folder = tmp_path_factory.mktemp("experiment")
    (folder / "in").mkdir()
    for k in range(4):
        game = hierarchy_game([0.15 if k < 2 else -0.15, 0])
        shot = shoot((0, 1) * 3, game, seed=k, wander=0.3, size=320)
        Image.fromarray(shot.image).save(folder / f"in/p{k}.png")
    dyes = ["mut=red, wt=green"] * 2 + ["mut=green, wt=red"] * 2
    columns = {"strain_dyes": dyes, "se": "=1+1", "note": list("wxyz")}
    pd.DataFrame({"sample": [f"p{k}" for k in range(4)]} | columns).to_csv(
        folder / "sheet.csv", index=False
    )
    rit("analyze", folder / "in", "--out", folder / "results", "--pixel-size", "10", "--jobs", "1")
    options = "--sheet", folder / "sheet.csv", "--reference", "mut", "--out", folder / "pool"
    assert rit("pool", folder / "results", *options).exit_code == 0
    return folder


@pytest.mark.slow
def test_python_gives_the_content_of_the_file(experiment):
    pooled = pool(experiment / "results", pd.read_csv(experiment / "sheet.csv"), reference="mut")
    assert pooled.to_dict() == json.loads((experiment / "pool/pool.json").read_text())
    fresh = pool([analyze(experiment / f"in/p{k}.png") for k in range(2)])
    assert fresh.flows[0].interval[0] < -0.15 < fresh.flows[0].interval[1] < 0
    with pytest.raises(InputError, match="must be paths, results or data frames"):
        pool([1, 2])


def test_each_plate_has_a_tidy_row_with_the_sheets_cells(experiment):
    rows = pd.read_csv(experiment / "pool/per_plate.csv")
    assert rows[["i", "j", "winner", "unit"]].drop_duplicates().values.tolist() == [
        ["wt", "mut", "mut", "µm"]
    ]
    assert rows.q.tolist() == pytest.approx([-0.15] * 4, abs=0.03)
    assert ((rows.low < rows.q) & (rows.q < rows.high) & (rows.share_end < rows.share_start)).all()
    assert rows.inoculum_radius.tolist() == pytest.approx([0.12 * 320 * 10] * 4, rel=0.15)
    assert (rows.note.tolist(), rows.sheet_se[0], rows.dye_j[3]) == (list("wxyz"), "'=1+1", "green")
    summary = pd.read_csv(experiment / "results/summary.csv")
    assert summary.winner.tolist() == ["red", "red", "green", "green"]
    np.testing.assert_allclose(summary[["flow", "low", "high"]], -rows[["q", "high", "low"]], 1e-6)


def test_the_caption_admits_its_choice_and_untraced_plates_get_no_count_of_sectors(experiment):
    def captions(pooled):
        return " ".join(caption for _, caption in pool_figure(pooled)[1])

    pooled = pool(experiment / "results", experiment / "sheet.csv")
    assert "chosen from the plates that show the winner" in captions(pooled)
    assert "Number of sectors" in captions(pooled)
    mixed = [(replace(plate, flows={}), group) for plate, group in pooled.members]
    assert not re.search("chosen|Number of sectors", captions(replace(pooled, _plates=mixed)))


def test_the_curves_follow_the_drawn_game(experiment):
    """Each of six boundaries takes 0.15 ln(r / r0) radians from the wild type."""
    curves = pd.read_csv(experiment / "pool/curves.csv")
    share = curves[(curves.strain == "wt") & (curves.measure == "share")]
    truth = 0.5 - 6 * 0.15 * np.log1p(share.distance / 384) / (2 * np.pi)
    np.testing.assert_allclose(share["mean"], truth, atol=0.025)
    mixing = curves[curves.measure == "heterozygosity"]
    np.testing.assert_allclose(mixing["mean"], 2 * truth * (1 - truth), atol=0.02)
    assert curves[curves.measure == "sectors"]["mean"].median() == 6
    assert (share.se > 0).all() and (share.plates == 4).all()


def test_the_figure_has_letters_a_scale_and_text_even_without_the_pictures(experiment, tmp_path):
    shutil.copytree(experiment / "results", tmp_path / "results")
    (experiment / "in").rename(experiment / "away")
    try:
        write_pool(pool(tmp_path / "results", experiment / "sheet.csv"), tmp_path / "pool")
    finally:
        (experiment / "away").rename(experiment / "in")
    for folder in experiment, tmp_path:
        svg = (folder / "pool/figure.svg").read_text()
        assert {*"abcdef", "500 µm", "flow q"} <= set(re.findall(r">([^<>]+)</text>", svg))
        assert 'width="518.4pt"' in svg and "<image" in svg
        assert b"/Type3" not in (folder / "pool/figure.pdf").read_bytes()

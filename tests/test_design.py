import json
from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from test_cli import rit

from radial_tomography.inference import design
from radial_tomography.inference.boundaries import Uncertainty
from radial_tomography.inference.graph import ContactGraph
from radial_tomography.inference.replicates import mean_flows, pooled_cycle_test
from radial_tomography.inference.verdict import infer
from radial_tomography.simulation.plates import Plate, cycle_game, grow


@pytest.mark.parametrize("strains", range(2, 13))
def test_orders_are_complete_and_separate_chirality(strains):
    graph = ContactGraph.from_order(design.separating_order(strains))
    assert len(graph.pairs.edges) == strains * (strains - 1) // 2
    assert len(graph.edges) == design.minimum_boundaries(strains) + 2 * (strains % 2)
    assert (
        np.linalg.matrix_rank(np.c_[graph.orientation, np.ones(len(graph.edges))])
        == len(graph.pairs.edges) + 1
    )
    assert Counter(ContactGraph.from_order(design.balanced_order(strains)).edges) == Counter(
        permutations(range(strains), 2)
    )


def test_three_strains_need_five_sectors_to_show_a_twist():
    for order in (*product(range(3), repeat=3), *product(range(3), repeat=4)):
        if all(a != b for a, b in zip(order, order[1:] + order[:1], strict=True)):
            graph = ContactGraph.from_order(order)
            assert not (len(graph.pairs.edges) == 3 and graph.separates_chirality)


def test_the_planned_number_of_plates_has_the_promised_power(tmp_path):
    assert rit("design", 3, "--strength", 0.06, "--out", tmp_path).exit_code == 0
    assert (tmp_path / "design.pdf").read_bytes().startswith(b"%PDF")
    minimum, shortest, balanced = json.loads((tmp_path / "design.json").read_text())["layouts"]
    assert minimum["plates"] is None
    assert shortest["plates"] > balanced["plates"] > 2

    rng, count = np.random.default_rng(0), balanced["plates"]
    plate = Plate(tuple(balanced["order"]), cycle_game(3, 0.06), wander=0.25, hurst=0.67)
    fits = [
        infer(grow(plate, rng=rng).boundaries, strains=3, uncertainty=Uncertainty(0, 0.5)).flows
        for _ in range(150)
    ]
    table = np.array([fit.flow for fit in fits])

    def power(plates):
        means = (mean_flows(fits[0].pairs, rng.choice(table, plates)) for _ in range(400))
        return np.mean(
            [pooled_cycle_test(m, alpha=0.05, margin=0.02)[1].p_value <= 0.05 for m in means]
        )

    assert power(count) > 0.7 > power(count - 2)


@pytest.mark.parametrize("arguments", [(1,), (3, "--strength", 0), (3, "--radius", 100)])
def test_an_impossible_plan_is_refused(tmp_path, arguments):
    run = rit("design", *arguments, "--out", tmp_path / "out")
    assert (run.exit_code, run.stderr.count("\n")) == (2, 1)

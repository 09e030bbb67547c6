"""The optimisers and inversions of the control layer, on problems with known answers."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import torch
from fixtures.plates import MIXED_GAME, shoot
from fixtures.stored import store
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy import signal

from radial_tomography import InputError, analyze, write_result
from radial_tomography.control import adjoint, bsde, frontier, identifiability, model, protocols
from radial_tomography.control.box import mean_history, outcome_of
from radial_tomography.control.chance import doubted, scenarios, score, shortlist
from radial_tomography.control.decisions import Prior, choose, hierarchy_of, menu
from radial_tomography.control.forcing import read_forcing
from radial_tomography.control.spectrum import Spectrum, invert
from radial_tomography.control.sweep import Candidates, lattice
from radial_tomography.simulation.plates import cycle_game

DESIGN, INDUCTION = np.array([0.8, 0.3, 2.0, 0.8]), model.induction_table(160)[4:5]
GAME, AIM = cycle_game(3, 0.2), model.aim_at(0, 3)


def test_the_forcing_is_the_planted_game_and_its_cycle(tmp_path):
    write_result(analyze(shoot(game=MIXED_GAME, chirality=0.05).image), tmp_path)
    forcing = read_forcing(tmp_path / "result.json", gain=2.0)
    assert set(forcing.strains[:3]) == {"red", "green", "blue"}
    assert forcing.interaction[[0, 1, 2], [1, 2, 0]].sum() == pytest.approx(3 * 0.28, abs=0.03)
    order = [["red", "green", "blue", "yellow"].index(name) for name in forcing.strains]
    np.testing.assert_allclose(forcing.game, 2 * MIXED_GAME[np.ix_(order, order)], atol=0.01)
    named = read_forcing(tmp_path / "result.json", gain=1.0, undesired="blue", beneficial="green")
    assert named.strains[:2] == ("blue", "green")
    with pytest.raises(InputError, match=r"forcing\.beneficial: 'teal' is no strain"):
        read_forcing(tmp_path / "result.json", gain=1.0, beneficial="teal")
    # A twist makes pairs unequally sure, and the residual lies most on the least sure.
    residual = np.triu(forcing.interaction) / forcing.gain
    assert np.linalg.norm(forcing.series.components.mean(axis=1)) == pytest.approx(
        np.linalg.norm(residual), abs=0.01
    )
    field = protocols.polar_field(forcing.series.angle, forcing.series.residual, 128)
    assert field.shape == (128, 128)
    assert np.abs(field[20:-20]).max() == pytest.approx(np.abs(residual).max(), abs=0.02)

    (tmp_path / "boundaries.csv").unlink()
    assert read_forcing(tmp_path / "result.json", gain=1.0).series is None
    with pytest.raises(InputError, match=r"lower forcing\.gain"):
        read_forcing(tmp_path / "result.json", gain=20.0)
    write_result(analyze(shoot((0, 1) * 2, np.zeros((2, 2))).image), tmp_path)
    with pytest.raises(InputError, match="no cyclic residual"):
        read_forcing(tmp_path / "result.json", gain=1.0)


def test_the_forcing_puts_the_residual_on_the_doubtful_pair(tmp_path):
    # Round a triangle, W splits the sum of the flows in proportion to their variances.
    rows = (
        ("a", "b", 0.1, 0.01),
        ("b", "c", 0.1, 0.01),
        ("c", "a", 0.4, 0.02),
        ("d", "a", 0.05, 0.01),
    )
    store(tmp_path, "abcd", rows)
    forcing = read_forcing(tmp_path / "result.json", gain=1.0)
    assert forcing.strains == tuple("cabd")
    np.testing.assert_allclose(forcing.interaction[[0, 1, 2], [1, 2, 0]], [0.4, 0.1, 0.1])
    np.testing.assert_allclose(forcing.game[3], [0.05, 0.05, 0.05, 0], atol=1e-12)
    assert forcing.game_se[0, 1] == 0.02 < 0.1 < forcing.game_se[3, 0]


def test_the_direction_of_a_strong_cycle_decides_the_target():
    """Harming a strain helps its prey, so the strain to hit is the one that beats b."""
    assert GAME[0, 1] > 0 and GAME[2, 1] < 0
    designs, rng = lattice([3, 2, 2, 3], 3), np.random.default_rng(0)
    among = scenarios(np.array([GAME, -GAME]) * 2.5, cells=4, rng=rng)
    picks = choose(designs, among, 2)
    assert [model.targets(3)[k] for k in designs.target[picks]] == [0, 2]
    np.testing.assert_array_equal(score(designs[picks], among).succeeded, np.eye(2, dtype=bool))


def test_the_objective_is_failure_with_soft_marks():
    # Far inside both marks, on one of them, and far outside each.
    found = model.Outcome(np.array([0, 0.6, 1.5, 0]), np.array([1, 1, 1, 0]), None)
    np.testing.assert_allclose(found.objective(1.0), [0, 0.5, 1, 1], atol=0.005)
    assert list(found.succeeded(1.0)) == [True, True, False, False]


def test_a_score_is_that_of_the_numpy_solver_in_each_scenario():
    rng = np.random.default_rng(0)
    among = scenarios(doubted(GAME, 0 * GAME + 0.1, 3, rng=rng), cells=4, rng=rng)
    designs = Candidates(np.c_[DESIGN, DESIGN / 2], np.array([4, 1]), np.array([0, 2]))
    pair = np.c_[DESIGN / 2 * among.factors[:, 2], model.BASELINE]
    induction = model.induction_table(among.steps)[[1, 1]]
    found = outcome_of(mean_history(pair, induction, among.games[2], np.array([0.5, 0, 0.5]), 4))
    expected = pytest.approx(found.objective(found.undesired[1])[0], abs=1e-5)
    assert score(designs, among).objective[1, 2] == expected
    assert score(designs, among, pairs=np.array([[0], [2]])).objective[1, 0] == expected


def test_a_shortlist_and_a_menu_keep_designs_that_differ():
    designs = Candidates(np.tile(np.arange(5.0), (4, 1)), np.zeros(5, int), np.array([0] * 4 + [1]))
    assert list(shortlist(designs, np.array([2, 1, 3, 4, 9]), 3)) == [1, 4, 0]
    # Design 1 is second on average, but only 2 and 3 add anything to design 0.
    objective = np.array([[0.3, 0.3], [0.31, 0.31], [0.1, 1], [1, 0], [1, 1]])
    assert list(menu(designs, objective, 4).parameters[0]) == [0, 4, 3, 2]


def test_a_hierarchy_has_no_cycle_and_stays_within_the_model():
    ranked = np.subtract.outer([0.3, 0.1, 0], [0.3, 0.1, 0])
    np.testing.assert_allclose(hierarchy_of(ranked + GAME), ranked, atol=1e-12)
    assert hierarchy_of(np.sign(ranked))[0, 2] == model.MAX_PAYOFF


@pytest.mark.parametrize("cyclic", [True, False])
def test_the_posterior_is_the_prior_weighed_by_the_likelihood(cyclic):
    prior, rng = Prior(4, 0.2, cyclic), np.random.default_rng(0)
    upper = (slice(None), *np.triu_indices(4, 1))
    games, seen = prior.draw(60000, rng=rng), Prior(4, 0.2, True).draw(1, rng=rng)
    se = 0.15 + 0.03 * np.add.outer(range(4), range(4))
    np.testing.assert_allclose(games[upper].std(axis=0), 0.2, rtol=0.02)
    assert np.allclose(hierarchy_of(games), games, atol=1e-9) != cyclic
    weights = np.exp(-0.5 * (((games - seen) / se)[upper] ** 2).sum(axis=1))
    drawn = prior.given(seen[0], se, 20000, rng=rng)[upper]
    np.testing.assert_allclose(drawn.mean(axis=0), np.average(games[upper], 0, weights), atol=0.005)
    np.testing.assert_allclose(np.cov(drawn.T), np.cov(games[upper].T, aweights=weights), atol=1e-3)


def test_gradients_match_finite_differences_of_the_numpy_solver():
    design = torch.tensor(DESIGN[:, None], requires_grad=True)
    objective = adjoint.unrolled(design, torch.tensor(INDUCTION), GAME, AIM, 6).objective(0.9)
    objective.backward()
    moved = DESIGN[:, None] + 1e-6 * np.c_[np.zeros(4), np.eye(4), -np.eye(4)]
    found = outcome_of(mean_history(moved, INDUCTION.repeat(9, axis=0), GAME, AIM, 6)).objective(
        0.9
    )
    assert objective.item() == pytest.approx(found[0], rel=1e-10)
    np.testing.assert_allclose(design.grad[:, 0], (found[1:5] - found[5:]) / 2e-6, rtol=1e-5)


def test_refinement_improves_a_poor_design():
    rng = np.random.default_rng(0)
    among = scenarios(doubted(GAME, 0 * GAME + 0.05, 8, rng=rng), cells=4, rng=rng)
    poor = Candidates(np.c_[[0.2, 0.5, 1.0, 0.8]], np.array([4]), np.array([0]))
    found = adjoint.refine(poor, among, steps=80, iterations=15, device="cpu")
    before, after = (score(designs, among) for designs in (poor, found.designs))
    assert after.objective.mean() == pytest.approx(found.objectives.min())
    assert after.succeeded.mean() > before.succeeded.mean() + 0.5


def test_neither_batches_nor_cores_change_a_refinement(monkeypatch):
    rng = np.random.default_rng(0)
    among = scenarios(doubted(GAME, 0 * GAME + 0.05, 2, rng=rng), cells=4, rng=rng)
    starts = Candidates(np.c_[[0.2, 0.5, 1.0, 0.8], DESIGN], np.array([4, 0]), np.array([0, 0]))
    refine = partial(adjoint.refine, starts, among, steps=80, iterations=2, device="cpu")
    together = refine().objectives
    monkeypatch.setattr(adjoint, "BATCH", 1)
    apart = refine().objectives
    np.testing.assert_allclose(apart, together, rtol=1e-4)
    np.testing.assert_array_equal(refine(cores=2).objectives, apart)


def test_hmc_recovers_planted_rates():
    rng, (production, decay), step = np.random.default_rng(0), (2.0, 15.0), 0.02
    # Euler steps of the stochastic equation, a hundred to a sample: not the formula that is fitted.
    kicks = production * (step / 100) ** 0.5 * rng.standard_normal((6, 51200))
    series = signal.lfilter([1], [1, decay * step / 100 - 1], kicks)[:, ::100]
    rates = invert(Spectrum.of(series, step), chains=3, draws=250, rng=rng)
    assert (rates.interval[:, 0] < [production, decay]).all() and (
        rates.interval[:, 1] > [production, decay]
    ).all()
    assert (np.ptp(rates.interval, axis=1) < [0.2, 5]).all()
    assert rates.r_hat.max() < 1.03 and rates.ess.min() > 200


@pytest.mark.slow
def test_the_bsde_solver_matches_the_linear_quadratic_regulator():
    """For dy = c dt + σ dW and cost ∫ c²/2 + y(1)²/2: V = y²/4 + σ² ln 2 / 2, c = −y / (2 − t)."""
    one, rng = torch.ones(1), np.random.default_rng(0)
    problem = bsde.Problem(
        one,
        torch.zeros_like,
        lambda y: torch.ones(len(y), 1, 1),
        lambda y: y[:, 0] ** 2 / 2,
        lambda y: y / 2,
        noise=0.7,
        price=1.0,
        low=-9 * one,
        high=9 * one,
        ramp=9.0,
        duration=1.0,
    )
    controller, increments = (
        bsde.train(problem, iterations=400, rng=rng),
        problem.increments(40000, rng),
    )
    exact = 0.25 + 0.49 * np.log(2) / 2
    with torch.no_grad():
        assert controller.value == pytest.approx(exact, rel=0.03)
        assert bsde.simulate(problem, controller.policy, increments).cost.mean() == pytest.approx(
            exact, rel=0.02
        )
        states = torch.tensor([[0.3], [0.8], [1.3]])
        np.testing.assert_allclose(controller.policy(0.5, states, None), -states / 1.5, atol=0.06)
        slow = bsde.simulate(replace(problem, ramp=0.1), controller.policy, increments).controls
    assert slow.diff(dim=0, prepend=0 * slow[:1]).abs().max() == pytest.approx(0.1)
    assert bsde.best_constant(problem, rng=rng).item() == pytest.approx(-0.5, abs=0.03)


def test_the_pareto_front_agrees_with_pymoo():
    gains = np.random.default_rng(0).normal(size=(300, 2))
    assert set(frontier.pareto_front(*gains.T)) == set(NonDominatedSorting().do(-gains)[0])


def test_the_searches_find_known_optima():
    target = np.linspace(-0.2, 1.2, frontier.KNOTS)
    knots, _ = frontier.shape_schedule(
        lambda k: ((k - target) ** 2).sum(axis=1), np.full(frontier.KNOTS, 0.5), 80
    )
    np.testing.assert_allclose(knots, target.clip(0, 1), atol=0.02)

    def simplex(designs):
        a, b, far, _ = (designs - model.LOW[:, None]) / (model.HIGH - model.LOW)[:, None]
        return np.column_stack([a * b, a * (1 - b), 1 - a]) + far[:, None]

    # The front is the unit simplex, which dominates five sixths of the unit cube.
    found = frontier.evolve(simplex, population=80, generations=60, seed=0)
    assert np.median(found.losses.sum(axis=1)) == pytest.approx(1, abs=0.05)
    assert 0.7 < found.hypervolume[-1] < 5 / 6


def test_geometry_barely_tells_production_from_permeability():
    """Only their product enters the dose; the two differ through small costs and diffusion."""
    geometry, calibration = identifiability.jacobians(
        np.array([0.8, 0.3, 2.0, 1.0]), INDUCTION[0], GAME, AIM, 4
    )
    alone, both = (
        identifiability.information(geometry),
        identifiability.information(np.r_[geometry, calibration]),
    )
    assert alone.condition_number > 5 * both.condition_number and both.rank == 4
    assert abs(alone.weakest_direction @ [0.5**0.5, 0, -(0.5**0.5), 0]) > 0.97


def test_a_protocol_stops_inducing_at_its_first_hit():
    times, means = protocols.first_hits(
        np.array([2.5, 0.3, 2.0, 0.8]),
        GAME / 2,
        AIM,
        count=5,
        steps=400,
        noise=0.1,
        key=np.uint64(1),
    )
    for time, (u, *_, e) in zip(times, means.transpose(2, 1, 0), strict=True):
        first = int((u <= protocols.THRESHOLD).argmax())
        assert time == pytest.approx((first + 1) * 0.05)
        np.testing.assert_allclose(e[first + 1 :] / e[first:-1], 1 - 0.3 * 0.05)


def test_the_downstream_state_under_constant_populations():
    assert protocols.downstream_index(np.tile([0.1, 0.05, 0], (9, 1))) == pytest.approx(
        0.2 * (1 - np.exp(-5))
    )

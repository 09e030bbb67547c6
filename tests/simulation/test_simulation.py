import numpy as np
import pytest
from fixtures.plates import SIX, shoot

from radial_tomography.simulation import nutrient, plates


@pytest.mark.parametrize("hurst", [0.5, 2 / 3])
def test_fractional_noise_spreads_with_its_exponent(hurst):
    walks = plates.fractional_noise((4000, 200), hurst, rng=np.random.default_rng(0)).cumsum(axis=1)
    np.testing.assert_allclose(
        walks.std(axis=0)[[0, 19, 199]], np.array([1, 20, 200]) ** hurst, rtol=0.04
    )


@pytest.mark.slow
@pytest.mark.parametrize("cells", [3.0, 30_000.0])
def test_births_on_a_nutrient_are_poisson_however_many_cells_a_site_holds(cells):
    food = np.full((nutrient.SIDE, nutrient.SIDE), 10.0)
    before, rng = np.ones((1, *food.shape)), np.random.default_rng(0)
    density = before.copy()
    nutrient._divide(density, food, np.array([0.01]), cells, (before, food.copy(), food), rng)
    births = cells * (density - before)[0, 1:-1, 1:-1]
    assert (births.mean(), births.var()) == pytest.approx((0.1 * cells,) * 2, rel=0.03)


def test_a_losing_sector_closes_where_the_spirals_meet():
    plate = plates.Plate(
        (0, 1, 2), plates.hierarchy_game([0.5, 0, 0.5]), start_angles=np.array([1, 2.0, 5])
    )
    colony = plates.grow(plate, rng=np.random.default_rng(0))
    lives = {(b.before, b.after): (b.radius[0], b.radius[-1]) for b in colony.boundaries}
    death = plate.inoculum * np.e
    expected = {
        (0, 1): (120, death),
        (1, 2): (120, death),
        (0, 2): (death, 440),
        (2, 0): (120, 440),
    }
    assert lives.keys() == expected.keys()
    for pair, life in lives.items():
        assert life == pytest.approx(expected[pair], abs=0.5)


@pytest.mark.parametrize("strains", [2, 3, 4])
def test_boundaries_never_cross_in_a_crowded_droplet(strains):
    rng = np.random.default_rng(strains)
    plate = plates.Plate(
        plates.droplet_order(strains, 80, rng=rng), np.zeros((strains,) * 2), wander=1.0
    )
    colony = plates.grow(plate, rng=rng)
    assert np.diff(colony.angle, prepend=colony.angle[:, -1:] - 2 * np.pi).min() >= -1e-12
    assert 0 < sum(b.radius[-1] == plate.radius for b in colony.boundaries) < 60


def test_positive_chirality_turns_counter_clockwise_on_screen():
    angles = np.arange(6) * np.pi / 3
    image = shoot(SIX, np.zeros((3, 3)), chirality=0.3, start_angles=angles).image
    # Red ends at angle 0, to the right of the centre; further out it has moved up the screen.
    assert image[255 - 30, 255 + 190].argmax() == 0
    assert image[255 - 10, 255 + 40].argmax() == 1


def test_speed_game_is_the_slope_of_equal_arrival_times():
    assert plates.speed_game([1.25, 1])[0, 1] == pytest.approx(0.75)

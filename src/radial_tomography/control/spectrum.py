"""Two rates from the Fourier spectrum of the cyclic residual, by Hamiltonian Monte Carlo.

The residual is read as an effector that is made at random and decays: dc = −k_deg c dρ + k_prod dW.
Sampled at a fixed step that is an AR(1) process, whose spectrum enters Whittle's likelihood.
"""

from dataclasses import dataclass

import mici
import numpy as np
from arviz_stats.base import array_stats
from scipy import optimize

PRIOR_MEAN, PRIOR_SD = np.log([3.0, 10.0]), 2.0  # of ln k_prod and ln k_deg: vague


@dataclass(frozen=True)
class Spectrum:
    """The mean periodogram of `series` independent series, without the frequency zero."""

    frequency: np.ndarray  # radians a sample
    power: np.ndarray
    series: int
    step: float

    @classmethod
    def of(cls, values: np.ndarray, step: float) -> "Spectrum":
        """From an array (series, samples)."""
        count = values.shape[1]
        harmonics = np.arange(1, (count + 1) // 2)
        power = np.abs(np.fft.rfft(values)[:, harmonics]) ** 2 / count
        return cls(2 * np.pi * harmonics / count, power.mean(axis=0), len(values), step)

    def log_model(self, log_rates: np.ndarray) -> np.ndarray:
        """ln of the expected power."""
        rate = np.exp(log_rates[1])
        keep = np.exp(-rate * self.step)
        innovation = -np.expm1(-2 * rate * self.step) / (2 * rate)
        return 2 * log_rates[0] + np.log(
            innovation / (1 - 2 * keep * np.cos(self.frequency) + keep**2)
        )

    def energy(self, log_rates: np.ndarray) -> np.ndarray:
        """Minus the log posterior of (ln k_prod, ln k_deg)."""
        expected = self.log_model(log_rates)
        prior = np.sum(((log_rates - PRIOR_MEAN) / PRIOR_SD) ** 2) / 2
        return self.series * np.sum(expected + self.power * np.exp(-expected)) + prior

    def gradient(self, log_rates: np.ndarray) -> np.ndarray:
        """By complex steps, which are exact to rounding."""
        return np.array([self.energy(log_rates + 1e-20j * axis).imag / 1e-20 for axis in np.eye(2)])


@dataclass(frozen=True)
class Rates:
    """The posterior of (k_prod, k_deg); `mode` is taken on the scale of their logarithms."""

    mode: np.ndarray
    interval: np.ndarray  # (2, 2): the central 95% of each
    r_hat: np.ndarray
    ess: np.ndarray
    acceptance: float
    divergences: int
    draws: np.ndarray  # (2, chains, draws)


def invert(spectrum: Spectrum, *, chains: int, draws: int, rng: np.random.Generator) -> Rates:
    """Run chains from scattered starts, with as many warm-up iterations as draws."""
    mode = optimize.minimize(
        spectrum.energy,
        PRIOR_MEAN,
        jac=spectrum.gradient,
        method="L-BFGS-B",
        bounds=[(-12, 12)] * 2,
    ).x
    adapters = [
        mici.adapters.DualAveragingStepSizeAdapter(0.95),
        mici.adapters.OnlineCovarianceMetricAdapter(),
    ]
    with np.errstate(all="ignore"):  # a wild proposal overflows, and is rejected
        _, traces, statistics = mici.sample_hmc_chains(
            draws,
            draws,
            list(mode + rng.normal(size=(chains, 2))),
            spectrum.energy,
            grad_neg_log_dens=spectrum.gradient,
            seed=rng,
            adapters=adapters,
            display_progress=False,
        )
    found = np.exp(np.moveaxis(np.array(traces["pos"]), 2, 0))
    return Rates(
        np.exp(mode),
        np.quantile(found, [0.025, 0.975], axis=(1, 2)).T,
        array_stats.rhat(found),
        array_stats.ess(found),
        float(np.mean(statistics["accept_stat"])),
        int(np.sum(statistics["diverging"])),
        found,
    )

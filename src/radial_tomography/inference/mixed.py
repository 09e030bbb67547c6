"""A Gaussian linear model with Gaussian priors and an unknown error scale, under many laws."""

from dataclasses import dataclass

import numpy as np
from scipy import special

STEP_FLOOR = 0.01  # px; no image locates a boundary better
MIN_DF = 3.0  # Student's law needs more than two degrees to have a variance


@dataclass(frozen=True)
class Posteriors:
    """One posterior for each candidate error law, along the first axis."""

    mean: np.ndarray
    covariance: np.ndarray
    scale: np.ndarray  # variance of a step
    residual_df: np.ndarray
    evidence: np.ndarray  # log of prior odds times marginal likelihood

    @property
    def weight(self) -> np.ndarray:
        """The posterior probability of each law."""
        return special.softmax(self.evidence)

    def averaged(self, contrast: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """Mean, covariance and degrees of freedom of `contrast` @ parameters, over all laws."""
        weight, means = self.weight, self.mean @ contrast.T
        covariances = contrast @ self.covariance @ contrast.T
        spread = means - weight @ means
        covariance = np.tensordot(weight, covariances, 1) + (spread.T * weight) @ spread
        # Satterthwaite: a variance whose logarithm has variance v has 2 / v degrees of freedom.
        level = np.log(np.diagonal(covariances, axis1=1, axis2=2)).mean(axis=1)
        doubt = weight @ (level - weight @ level) ** 2
        residual_df = max(weight @ self.residual_df, MIN_DF)
        df = max(2 / (doubt + 2 / residual_df), MIN_DF)
        return weight @ means, covariance * residual_df / (residual_df - 2), float(df)


def solve(gram: np.ndarray, prior: np.ndarray, offset: np.ndarray, count: int) -> Posteriors:
    """Fit each law by maximising its marginal likelihood over the error scale.

    `gram` (laws, p + 1, p + 1) is [X y]ᵀ K⁻¹ [X y] of `count` observations, `prior` (laws, p)
    the s.d. of each parameter, and `offset` (laws,) the log of prior odds over √|K|.
    """
    # In units of the prior s.d., the prior precision is the identity.
    values, vectors = np.linalg.eigh(gram[:, :-1, :-1] * prior[:, :, None] * prior[:, None, :])
    values, total = np.maximum(values, 0.0), gram[:, -1, -1]
    moment = ((gram[:, :-1, -1] * prior)[:, None, :] @ vectors)[:, 0]
    scale = np.maximum(total / count, STEP_FLOOR**2)
    for _ in range(12):  # MacKay's fixed point
        shrunk = values + scale[:, None]
        squares = total - (moment / shrunk * (2 * moment - values * moment / shrunk)).sum(axis=1)
        residual_df = np.maximum(count - (values / shrunk).sum(axis=1), 1.0)
        scale = np.maximum(squares / residual_df, STEP_FLOOR**2)
    shrunk = values + scale[:, None]
    deviance = (
        count * np.log(scale)
        + np.log(shrunk / scale[:, None]).sum(axis=1)
        + (total - (moment**2 / shrunk).sum(axis=1)) / scale
    )
    basis = vectors * prior[:, :, None]
    mean = (basis @ (moment / shrunk)[:, :, None])[:, :, 0]
    covariance = (basis * (scale[:, None] / shrunk)[:, None, :]) @ basis.mT
    return Posteriors(mean, covariance, scale, residual_df, offset - deviance / 2)

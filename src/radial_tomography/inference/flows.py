"""Pair flows and chirality, with errors that allow for wandering and imaging nuisances.

A Gaussian linear mixed model is fitted under every wandering law, and the fits are averaged by
their evidence, so the errors carry the doubt about the law too. See `docs/verdicts.md`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .boundaries import Uncertainty
from .gaussian import Significance
from .graph import ContactGraph
from .steps import BLOCKS, Steps
from .wandering import DATA, OFFSET, SHIFT_X, SHIFT_Y, Wandering, whiten

SLOPE_PRIOR = 10.0  # s.d.; flat for any real slope, yet proper where a pair is absent
# The stated error of the centre is usually right, and now and then far too small.
CENTER_SCALES, CENTER_ODDS = np.array([1.0, 5.0, 25.0]), np.array([0.9, 0.08, 0.02])
OFFSET_PER_BLUR = 0.25  # s.d. of how far a strain seems to spill over its neighbour
SLOPE_FLOOR = 3e-4  # s.d. of the tracer's systematic error on a clean boundary
STEP_FLOOR = 0.01  # px; no image locates a boundary better
MISFIT_LEVEL, MISFIT_PRIOR_DF = 0.01, 3


@dataclass(frozen=True)
class FlowFit:
    """Flows of `pairs` in one radial window, net of the chirality where that is known."""

    pairs: ContactGraph
    flow: np.ndarray
    covariance: np.ndarray
    error_df: float
    chirality: float | None
    chirality_se: float
    wandering: Wandering
    lack_of_fit: Significance | None  # disagreement between repeated contacts
    evidence: float  # log marginal likelihood, comparable between windows

    @property
    def se(self) -> np.ndarray:
        """Standard error of each flow."""
        return np.sqrt(np.diag(self.covariance))


class FlowModel:
    """The steps of one plate, ready to be fitted over any run of radial blocks."""

    def __init__(
        self, graph: ContactGraph, steps: Steps, uncertainty: Uncertainty, chirality: float | None
    ) -> None:
        self.graph, self.uncertainty, self.given_chirality = graph, uncertainty, chirality
        self.data = whiten(steps, blur=uncertainty.blur)
        self.fits_chirality = chirality is None and graph.separates_chirality
        self.whole, self._center_scale = self._fit(0, BLOCKS, np.arange(len(CENTER_SCALES)))

    def window(self, first: int, last: int) -> FlowFit:
        """Flows in blocks `first` to `last` − 1; those before and after are free to differ."""
        return self._fit(first, last, np.array([self._center_scale]))[0]

    def _fit(self, first: int, last: int, scales: np.ndarray) -> tuple[FlowFit, int]:
        """The fit averaged over the laws and some `CENTER_SCALES`, and the likeliest scale."""
        count = len(self.graph.pairs.edges)
        mapping, prior = self._parameters(first, last)
        flat = mapping.reshape(-1, mapping.shape[-1])
        laws = len(self.data.gram)
        gram = flat.T @ (self.data.gram @ mapping).reshape(laws, *flat.shape)
        mean, covariance, scale, residual_df, evidence = self._solve(gram, prior, scales)

        weight = special.softmax(evidence)
        estimate = weight @ mean
        spread = mean - estimate
        total = np.tensordot(weight, covariance, 1) + (spread.T * weight) @ spread
        # Satterthwaite: a variance with relative variance v has 2 / v degrees of freedom.
        level = np.log(np.diagonal(covariance, axis1=1, axis2=2)[:, :count]).mean(axis=1)
        error_df = 2 / (weight @ (level - weight @ level) ** 2 + 2 / (weight @ residual_df))

        best = int(weight.argmax())
        extra, lack_of_fit = self._boundary_errors(
            self.data.gram[best % laws] / scale[best], mapping, mean[best], covariance[best]
        )
        if lack_of_fit is not None and lack_of_fit.p_value < MISFIT_LEVEL:
            error_df = min(error_df, lack_of_fit.df + MISFIT_PRIOR_DF)
        total += extra

        chirality, chirality_se = self.given_chirality, 0.0
        if self.fits_chirality:
            chirality, chirality_se = float(estimate[count]), float(total[count, count] ** 0.5)
        law = np.arange(len(weight)) % laws
        fit = FlowFit(
            self.graph.pairs,
            estimate[:count],
            total[:count, :count],
            float(error_df),
            chirality,
            chirality_se,
            Wandering(
                float(np.exp(weight @ np.log(scale * self.data.amplitude[law]) / 2)),
                float(weight @ self.data.hurst[law]),
                float(np.sqrt(weight @ (scale * self.data.noise[law]))),
            ),
            lack_of_fit,
            float(special.logsumexp(evidence)),
        )
        return fit, int(scales[best // laws])

    def _parameters(self, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """The map from the parameters, then the data, to each boundary's columns; prior s.d.

        The order is: flows in the window, chirality, other flows, pair offsets, centre shift.
        """
        pairs = self.graph.orientation
        every = np.ones((len(pairs), 1))
        terms = [(slice(first, last), pairs, SLOPE_PRIOR)]
        if self.fits_chirality:
            terms.append((slice(0, BLOCKS), every, SLOPE_PRIOR))
        terms += [
            (slice(a, b), pairs, SLOPE_PRIOR) for a, b in ((0, first), (last, BLOCKS)) if a < b
        ]
        terms += [
            (slice(column, column + 1), values, max(deviation, 1e-3))
            for column, values, deviation in (
                (OFFSET, pairs, OFFSET_PER_BLUR * self.uncertainty.blur),
                (SHIFT_X, every, self.uncertainty.center),
                (SHIFT_Y, every, self.uncertainty.center),
            )
        ]
        prior = np.concatenate([np.full(values.shape[1], sd) for _, values, sd in terms])
        mapping = np.zeros((len(pairs), DATA + 1, len(prior) + 1))
        start = 0
        for rows, values, _ in terms:
            mapping[:, rows, start : start + values.shape[1]] = values[:, None, :]
            start += values.shape[1]
        mapping[:, DATA, -1] = 1.0
        mapping[:, :BLOCKS, -1] = -(self.given_chirality or 0.0)
        return mapping, prior

    def _solve(
        self, gram: np.ndarray, prior: np.ndarray, scales: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """Posterior mean, covariance, error scale, degrees and evidence, by centre prior and law."""
        laws, count = len(gram), self.data.count
        deviation = np.tile(prior, (len(scales) * laws, 1))
        deviation[:, -2:] *= np.repeat(CENTER_SCALES[scales], laws)[:, None]
        gram = np.tile(gram, (len(scales), 1, 1))
        # In units of the prior s.d., the prior precision is the identity.
        normal = gram[:, :-1, :-1] * deviation[:, :, None] * deviation[:, None, :]
        values, vectors = np.linalg.eigh(normal)
        values = np.maximum(values, 0.0)
        moment = ((gram[:, :-1, -1] * deviation)[:, None, :] @ vectors)[:, 0]
        scale = np.maximum(gram[:, -1, -1] / count, STEP_FLOOR**2)
        for _ in range(12):  # the fixed point of the marginal likelihood in the error scale
            rotated = moment / (values + scale[:, None])
            squares = gram[:, -1, -1] - (rotated * (2 * moment - values * rotated)).sum(axis=1)
            residual_df = np.maximum(count - (values / (values + scale[:, None])).sum(axis=1), 1.0)
            scale = np.maximum(squares / residual_df, STEP_FLOOR**2)
        shrunk = values + scale[:, None]
        deviance = (
            np.tile(self.data.log_determinant, len(scales))
            + count * np.log(scale)
            + np.log(shrunk / scale[:, None]).sum(axis=1)
            + (gram[:, -1, -1] - (moment**2 / shrunk).sum(axis=1)) / scale
        )
        basis = vectors * deviation[:, :, None]
        mean = (basis @ (moment / shrunk)[:, :, None])[:, :, 0]
        covariance = (basis * (scale[:, None] / shrunk)[:, None, :]) @ basis.mT
        return (
            mean,
            covariance,
            scale,
            residual_df,
            np.repeat(np.log(CENTER_ODDS[scales]), laws) - deviance / 2,
        )

    def _boundary_errors(
        self, gram: np.ndarray, mapping: np.ndarray, mean: np.ndarray, covariance: np.ndarray
    ) -> tuple[np.ndarray, Significance | None]:
        """Covariance added by slopes that belong to single boundaries, and the test for them.

        Ovals and lobes give a known part. Scatter between repeated contacts beyond that and
        the wandering is estimated by moments, as in DerSimonian and Laird's meta-analysis.
        """
        pull = np.einsum("bc,bcp->bp", gram[:, :BLOCKS].sum(axis=1), mapping)
        information = gram[:, :BLOCKS, :BLOCKS].sum(axis=(1, 2))
        residual = (pull[:, -1] - pull[:, :-1] @ mean) / information
        slope = mapping[:, :BLOCKS, :-1].mean(axis=1) @ mean + (self.given_chirality or 0.0)
        known = SLOPE_FLOOR**2 + self.uncertainty.tilt**2 + (self.uncertainty.shape * slope) ** 2
        df = len(self.graph.edges) - len(self.graph.pairs.edges) - self.fits_chirality
        lack_of_fit = None
        if df > 0:
            weight = 1 / (1 / information + known)
            statistic = float(weight @ residual**2)
            lack_of_fit = Significance(statistic, df, float(special.chdtrc(df, statistic)))
            known = known + max(0.0, statistic / df - 1) / weight.mean()
        sensitivity = pull[:, :-1] @ covariance
        return (sensitivity.T * known) @ sensitivity, lack_of_fit

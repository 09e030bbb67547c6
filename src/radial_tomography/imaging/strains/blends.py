"""Set the colours that were clustered against the dyes, of which they may be only blends."""

from itertools import pairwise

import numpy as np
from scipy import ndimage

from .mixture import Mixture

LEVELS = 24  # of blends between two dyes


def _on_scale(colors: Mixture, dyes: Mixture) -> tuple[np.ndarray, list[int]]:
    """The pixels at each level of the first dye's abundance, and each colour's usual level."""
    known = (colors.labels[::2, ::2] > 0) & (dyes.labels[::2, ::2] > 0)
    label, share = colors.labels[::2, ::2][known], dyes.abundance[0, ::2, ::2][known].clip(0, 0.999)
    level = (share * LEVELS).astype(int)
    count = ndimage.uniform_filter1d(np.bincount(level, minlength=LEVELS).astype(float), 3)
    return count, [int(np.median(level[label == k])) for k in np.unique(label)]


def contrast_of(colors: Mixture, dyes: Mixture) -> float:
    """How much more of the first of two dyes the first of two colours has; 0 for other numbers."""
    peaks = _on_scale(colors, dyes)[1]
    two = len(peaks) == len(colors.strains) == len(dyes.strains) == 2
    return (peaks[0] - peaks[1]) / (LEVELS - 1) if two else 0.0


def holds_a_blend(colors: Mixture, dyes: Mixture) -> bool:
    """Whether one of the `colors` is only a stretch of the scale of blends between two `dyes`.

    A strain of its own has a peak on that scale, with a trough on either side.
    """
    count, peaks = _on_scale(colors, dyes)
    return len(dyes.strains) == 2 and any(
        count[low : high + 1].min() > 0.6 * count[[low, high]].min()
        and min(abs(2 * peak / (LEVELS - 1) - 1) for peak in (low, high)) < 0.5
        for low, high in pairwise(sorted(peaks))
    )

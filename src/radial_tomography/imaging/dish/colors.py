"""The strains of a dish, from all its colonies at once. Colours are net of the agar."""

from collections.abc import Sequence

import numpy as np

from ...settings import MAX_STRAINS
from ..canvas import magnitude, sample
from ..frames import angles
from ..strains.colors.shades import SAME_STRAIN, shade_distance
from ..strains.colors.traits import as_mixture
from ..strains.unmix import told_by_hue, unmix_linear
from .discs import Disc

RINGS, SPOKES = np.linspace(0.5, 0.75, 4), 64  # clear of an inoculum, and of the rim
EVEN = 0.1  # change of colour between neighbouring samples, over the brightest strain's
MOST_SAMPLES = 6000
FEWEST, RAREST = 0.12, 0.002  # a strain fills this share of one colony, plus that of them all
DARK = 0.15  # of the brightest strain
EDGE = 0.4  # of a strain's own contrast
FOREIGN = 0.45


def _rings(net: np.ndarray, discs: Sequence[Disc]) -> np.ndarray:
    x, y, radius = np.array([(d.x, d.y, d.radius) for d in discs]).T[:, :, None, None]
    reach = radius * RINGS[:, None]
    return sample(net, x + reach * np.cos(angles(SPOKES)), y + reach * np.sin(angles(SPOKES)))


def even_samples(
    parts: Sequence[tuple[np.ndarray, Sequence[Disc]]], agar: np.ndarray
) -> tuple[np.ndarray, float]:
    """Colours (samples, channels) from within sectors, and how many samples one colony has.

    Each part is some planes, and the discs on them.
    """
    seen = np.concatenate([_rings(*part) for part in parts], axis=1)
    change = magnitude(np.roll(seen, 1, axis=3) - np.roll(seen, -1, axis=3))
    even = seen[:, change <= max(EVEN * np.quantile(magnitude(seen), 0.95), np.median(change))].T
    # Writing and shadows are only darker agar; so may most colonies be, but ink is darker still.
    along = even @ agar / (agar @ agar + 1e-12)
    ink = (along < 0) & (magnitude((even - along[:, None] * agar).T) < 0.4 * magnitude(even.T))
    if ink.mean() > 0.4:
        ink &= along < 2 * np.median(along[ink])
        ink &= ink.mean() < 0.1
    even = even[~ink]
    stride = -(-len(even) // MOST_SAMPLES)
    return even[::stride], len(RINGS) * SPOKES / stride


def _is_blend(color: np.ndarray, others: np.ndarray) -> bool:
    amounts, miss = as_mixture(color, others)
    return bool(miss < 0.15 and np.sum(amounts > 0.08) > 1 and 0.5 < amounts.sum() < 1.4)


def _is_shaded(color: np.ndarray, others: np.ndarray, agar: np.ndarray) -> bool:
    """Whether it is another colour in a shadow. Light scales the whole colour, not the net one."""
    seen, lit = color + agar, others + agar
    light = lit @ seen / (lit**2).sum(axis=1).clip(1e-9)
    miss = magnitude((seen - light[:, None] * lit).T)
    return bool(np.any((miss < 0.1) & (light > 0.5) & (light < 1)))


def learn_colors(
    samples: np.ndarray, each: float, known: np.ndarray, agar: np.ndarray, *, fewest: int = 1
) -> np.ndarray:
    """The `known` colours, then the commonest of those that are neither alike nor blends."""
    scale = float(np.quantile(magnitude(samples.T), 0.95)) + 1e-9
    colors = list(known / scale)
    for apart in (SAME_STRAIN, SAME_STRAIN / 2):  # closer only for the user's count
        left = samples / scale
        if colors:
            left = left[shade_distance(left, np.array(colors)).min(axis=1) > apart]
        while len(left):
            near = shade_distance(left, left[:: -(-len(left) // 300)]) < apart / 2.5
            own = near[:, near.sum(axis=0).argmax()]
            if own.sum() < FEWEST * each + RAREST * len(samples) and colors:
                break
            colors.append(np.median(left[own], axis=0))
            left = left[~own & (shade_distance(left, colors[-1][None])[:, 0] > apart)]
        for k in reversed(range(len(known), len(colors))):
            if len(colors) > max(fewest, 2) and (
                _is_blend(colors[k], np.delete(colors, k, axis=0))
                or (k and _is_shaded(colors[k], np.array(colors[:k]), agar / scale))
            ):
                del colors[k]
        if len(colors) >= fewest:
            break
    return (scale * np.array(colors[:MAX_STRAINS])).astype(np.float32)


def with_further(colors: np.ndarray, further: np.ndarray) -> np.ndarray:
    """`colors`, and those of `further` that are neither alike nor blends of them."""
    scale = magnitude(np.r_[colors, further].T).max() + 1e-9
    for color in further / scale:
        known = colors / scale
        alike = len(known) and shade_distance(color[None], known).min() < SAME_STRAIN
        if not (alike or _is_blend(color, known)):
            colors = np.r_[colors, [color * scale]]
    return colors


def without_fringes(colors: np.ndarray, net: np.ndarray, discs: Sequence[Disc]) -> np.ndarray:
    """Drop the paler mixtures that fill no colonies: a disc that is too wide shows a fading rim."""
    seen = _rings(net, discs).reshape(len(net), len(discs), -1, 1)
    nearest = magnitude(seen - colors.T[:, None, None]).argmin(axis=2)
    filled = [np.sum((nearest == k).mean(axis=1) > 0.75) for k in range(len(colors))]
    for k in reversed(range(1, len(colors))):
        miss = as_mixture(colors[k], np.delete(colors, k, axis=0))[1]
        if miss < FOREIGN * np.linalg.norm(colors[k]) and filled[k] < 0.05 * len(discs):
            colors = np.delete(colors, k, axis=0)
    return colors


def _lit(colors: np.ndarray) -> np.ndarray:
    """Which strains stand out from the agar."""
    return magnitude(colors.T) > DARK * magnitude(colors.T).max()


def cover_of(net: np.ndarray, colors: np.ndarray) -> np.ndarray:
    """Over a half where a pixel is mostly colony. Ink and shadows are of another colour."""
    colors = colors[_lit(colors)]
    hues = colors[:1]
    for color in colors[1:]:
        hues = np.r_[hues, [color]] if told_by_hue(np.r_[hues, [color]]) else hues
    fits = [as_mixture(color, hues) for color in colors]
    if len(hues) < min(len(colors), 2) or any(
        miss > 0.5 * FOREIGN * np.linalg.norm(c) for (_, miss), c in zip(fits, colors, strict=True)
    ):
        return (magnitude(net) / (2 * EDGE * magnitude(colors.T).min())).clip(max=1)
    seen = net.reshape(len(net), -1)
    amounts, left = unmix_linear(seen, hues)
    total = amounts.clip(0).sum(axis=0) / min(own.sum() for own, _ in fits)
    tolerance = (
        FOREIGN**2 * np.einsum("cn,cn->n", seen, seen) + (0.3 * magnitude(colors.T).min()) ** 2
    )
    return ((total / (2 * EDGE)).clip(max=1) * (left < tolerance)).reshape(net.shape[1:])

"""Colours that may well form sectors, and yet are no strains: blends, stages and second shades.

Each function gives a doubt for every colour: 0 for none, and most for the one to drop first.
"""

import numpy as np

from ..survey import Survey
from .sectors import Showing
from .shades import SAME_STRAIN, TWINS, Contacts, shade_distance
from .traits import BLEND, Traits, cosines

DRIFT = 0.6  # how far the colour of one strain may move with radius
NEAR_HUE = 0.94  # cosine: 20°
APART = 4.0  # two levels of one hue, over the sum of their spreads
CLEAN_SLANT = 0.4  # walls this straight are those of sectors, and not of a mottle


def blends(survey: Survey, traits: Traits, met: Contacts, showing: Showing) -> np.ndarray:
    """A mixture of two colours fades into them, where a strain meets them at walls."""
    lit = ~traits.unlit
    doubt = np.zeros(len(lit))
    gentle, sharp = met.gentle * np.outer(lit, lit), met.sharp * np.outer(lit, lit)
    touching = gentle + sharp
    for k in np.flatnonzero(lit) if lit.sum() > 2 else ():
        fading = gentle[k].sum() / max(sharp[k].sum(), 1)
        # A colour map may show a blend in any colour, but always between its two parents.
        a, b = np.argsort(touching[k])[-2:]
        between = touching[k, a] > 3 + 5 * touching[a, b]
        faded = fading > 0.5 and (between or traits.own_hue[k] < BLEND)
        # Smoothing and texture hide a fading, so there the colour of a blend is proof enough.
        hidden = survey.smoothed or showing.solid[k] < 0.5
        mottled = showing.slant[k] > CLEAN_SLANT and fading > (0.03 if between else 0.08)
        if faded or (traits.blend[k] and (hidden or mottled)):
            doubt[k] = 2 - traits.own_hue[k]
    return doubt


def stages(colors: np.ndarray, traits: Traits, met: Contacts, showing: Showing) -> np.ndarray:
    """With radius one strain may pass from colour to colour, with no wall between them."""
    lit, apart = ~traits.unlit, shade_distance(colors, colors)
    reach = np.where(np.outer(lit, lit), DRIFT + 0.25 * (met.gentle > 1.5 * met.sharp), SAME_STRAIN)
    often = np.maximum(met.sharp, 5 + 0.15 * met.sharp.sum(axis=1, keepdims=True))
    drifts = ((apart < reach) & (met.gentle > often)).any(axis=1) & (len(colors) > 2)
    # Colours this near are two strains only across a wall, and two that give no light never are.
    near = (apart < np.where(met.gentle >= 1, SAME_STRAIN, TWINS)) & ~met.walled
    twins = near | ((apart < SAME_STRAIN) & np.outer(~lit, ~lit))
    rarer = showing.share[:, None] < showing.share
    return np.where((twins & rarer).any(axis=1), 2.0, drifts * (2 - traits.own_hue * lit))


def wrinkles(colors: np.ndarray, traits: Traits, showing: Showing) -> np.ndarray:
    """Ridges and rims are a little off their strain's hue, and border on it in every direction."""
    outward, around = showing.changes
    lit = np.outer(~traits.unlit, ~traits.unlit)
    common = outward > 0.3 * outward.sum(axis=1, keepdims=True)
    ridge = (cosines(colors) > NEAR_HUE) & lit & common & (outward > 0.85 * around)
    rarer = showing.share[:, None] < showing.share
    return (ridge & rarer).any(axis=1).astype(float)


def second_shades(
    survey: Survey,
    nearest: np.ndarray,
    colors: np.ndarray,
    traits: Traits,
    met: Contacts,
    showing: Showing,
) -> np.ndarray:
    """Two colours of one hue are two strains only if each is an even level, and walls part them."""
    doubt, lit, cosine = np.zeros(len(colors)), ~traits.unlit, cosines(colors)
    grey = traits.alike[np.ix_(lit, lit)].all()
    for i, j in np.argwhere(np.triu(traits.alike, 1)):
        axis = colors[i] - colors[j]
        levels = [axis @ survey.color[:, survey.even & (nearest == k)] for k in (i, j)]
        spread = sum(np.ptp(np.quantile(level, [0.16, 0.84])) / 2 for level in levels if len(level))
        clear = axis @ axis > APART * spread / (1 if cosine[i, j] > 0.995 else 2)
        # In a grey picture the level is all there is; in a coloured one it seldom marks a strain.
        if grey:
            parted = met.walled[i, j] or (clear and (met.walled[i] & met.walled[j]).any())
        else:
            parted = met.walled[i, j] and clear
        if not parted or showing.solid[[i, j]].min() < 0.3:
            doubt[j if len(levels[1]) < len(levels[0]) else i] = 1.0
    return doubt

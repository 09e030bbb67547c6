"""What a picture says of errors that the boundaries' own scatter cannot show."""

import numpy as np

from ...inference.boundaries import Uncertainty
from ..canvas import magnitude, sample
from ..frames import Geometry, Strip, angles
from ..geometry.center import Estimate
from ..segment.scene import Scene
from ..strains.mixture import Mixture
from ..strains.model import Model


def _spill(model: Model) -> float:
    """A bound, in px, on how far one strain may seem to reach over another.

    Gamma and clipping are undone only roughly, and what is left tells most where the strains
    differ in brightness.
    """
    light = magnitude(model.colors.T).clip(0.1)
    unequal = min(float(np.log(light.max() / light.min())), 1.5)
    # Edges show the gamma only where the hue changes.
    bent = model.response.gamma != 1 or not model.by_hue
    clipped = bool((model.response.headroom > 1).any())
    return model.blur * (0.02 + 0.03 * unequal + (0.03 + 0.05 * unequal) * bent + 0.2 * clipped)


def _founder_spacing(mixture: Mixture, frame: Geometry, inner: float) -> float:
    """The px between founder cells, from their patches about the radius `inner`; 0 for a blend.

    Neighbouring founders differ in strain as often as any two do.
    """
    radius = inner * np.linspace(0.1, 1.4, 27, dtype=np.float32)
    x, y = frame.to_xy(radius[:, None], angles(360))
    if np.mean(mixture.purity(x, y)[radius < inner] > 0.9) < 0.7:
        return 0.0
    label = sample(mixture.abundance, x, y).argmax(axis=0)
    share = np.bincount(label.ravel()) / label.size
    walls = np.count_nonzero(label != np.roll(label, 1, axis=1))
    return float((1 - share @ share) * 2 * np.pi * radius.sum() / max(walls, 1))


def uncertainty_of(
    scene: Scene, mixture: Mixture, frame: Geometry, center: Estimate, inner: float, *, laid: bool
) -> Uncertainty:
    """For walls from the radius `inner` on, in the image's pixels. They may be `laid` as wedges."""
    zoom = scene.canvas.factor
    return Uncertainty(
        mixture.model.blur * zoom,
        0.0 if isinstance(frame, Strip) else center.error * zoom,
        scene.rim.shape_error,
        scene.rim.lobes,
        _spill(mixture.model) * zoom,
        0.0 if laid or scene.partial else zoom * _founder_spacing(mixture, frame, inner),
    )
